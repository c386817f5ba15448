//! Conversions between R values and the core's types.

use extendr_api::prelude::*;
use extendr_api::SEXP;
use maxspectrum_core::fit::covariance::Blocks;
use maxspectrum_core::summary::disjoint::MAX_COUNT;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::support::error::require;
use maxspectrum_core::{Error, Result};

// A SEXP is an opaque pointer; the lint objects only to how extendr marks its target.
#[allow(improper_ctypes)]
extern "C" {
    fn REAL_RO(x: SEXP) -> *const f64;
}

/// Borrows a double vector. extendr's own slice asks for write access, which makes R copy a
/// shared vector whose attributes were changed.
pub fn doubles(x: &Robj) -> Result<&[f64]> {
    require(x.is_real())?;
    if x.len() == 0 {
        return Ok(&[]);
    }
    // SAFETY: `x` is a double vector of this length, protected for as long as it is borrowed.
    Ok(unsafe { std::slice::from_raw_parts(REAL_RO(x.get()), x.len()) })
}

/// The element of a list with this name.
pub fn field(list: &Robj, name: &str) -> Result<Robj> {
    let list = list.as_list().ok_or(Error::Invalid)?;
    let found = list.iter().find(|(key, _)| *key == name);
    found.map(|(_, value)| value).ok_or(Error::Invalid)
}

pub fn doubles_field(list: &Robj, name: &str) -> Result<Vec<f64>> {
    Ok(doubles(&field(list, name)?)?.to_vec())
}

pub fn number_field(list: &Robj, name: &str) -> Result<f64> {
    match doubles_field(list, name)?[..] {
        [number] => Ok(number),
        _ => Err(Error::Invalid),
    }
}

pub fn count(x: f64) -> Result<u64> {
    require((0.0..=MAX_COUNT as f64).contains(&x) && x.fract() == 0.0)?;
    Ok(x as u64)
}

pub fn index(x: f64) -> Result<usize> {
    usize::try_from(count(x)?).map_err(|_| Error::Invalid)
}

pub fn side(tail: &str) -> Result<Side> {
    match tail {
        "right" => Ok(Side::Right),
        "left" => Ok(Side::Left),
        "both" => Ok(Side::Both),
        _ => Err(Error::Invalid),
    }
}

pub fn blocks(name: &str) -> Result<Blocks> {
    match name {
        "disjoint" => Ok(Blocks::Disjoint),
        "all" => Ok(Blocks::All),
        _ => Err(Error::Invalid),
    }
}

/// A double vector with R's `NA` where the core has NaN.
pub fn with_na(mut values: Vec<f64>) -> Robj {
    values.iter_mut().filter(|x| x.is_nan()).for_each(|x| *x = f64::na());
    values.into()
}

/// One member of each item, as an R vector.
pub fn column<T, V>(items: &[T], member: impl Fn(&T) -> V) -> Robj
where
    Vec<V>: Into<Robj>,
{
    items.iter().map(member).collect::<Vec<V>>().into()
}

/// The result of `work`, or the name of its failure as a string. No result is itself a string.
pub fn answer<T: Into<Robj>>(work: impl FnOnce() -> Result<T>) -> Robj {
    match work() {
        Ok(value) => value.into(),
        Err(Error::NotFinite) => "not_finite".into(),
        Err(Error::OutOfMemory) => "out_of_memory".into(),
        Err(Error::TooManyValues) => "too_many_values".into(),
        Err(Error::TooFewScales) => "too_few_scales".into(),
        Err(Error::Invalid) => "invalid".into(),
    }
}
