//! R values, read where they lie.

use crate::value::{BYTES, DOUBLES, INTEGERS, LIST, LOGICAL, STRINGS};
use extendr_api::prelude::*;
use extendr_api::SEXP;
use maxspectrum_core::fit::covariance::Blocks;
use maxspectrum_core::summary::disjoint::MAX_COUNT;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::tally::rows::Numbers;
use maxspectrum_core::support::error::require;
use maxspectrum_core::{Error, Result};
use std::ffi::{c_char, CStr};
use std::marker::PhantomData;

// A SEXP is an opaque pointer; the lint objects only to how extendr marks its target.
#[allow(improper_ctypes)]
extern "C" {
    static R_NilValue: SEXP;
    static R_NamesSymbol: SEXP;
    fn TYPEOF(x: SEXP) -> u32;
    fn Rf_xlength(x: SEXP) -> isize;
    fn Rf_getAttrib(x: SEXP, name: SEXP) -> SEXP;
    fn VECTOR_ELT(x: SEXP, index: isize) -> SEXP;
    fn STRING_ELT(x: SEXP, index: isize) -> SEXP;
    fn R_CHAR(x: SEXP) -> *const c_char;
    // extendr's own slices ask for write access, which makes R copy a shared vector.
    fn REAL_RO(x: SEXP) -> *const f64;
    fn INTEGER_RO(x: SEXP) -> *const i32;
    fn RAW_RO(x: SEXP) -> *const u8;
}

/// An argument, or a part of one. It stays on R's thread; the slices that it gives need not.
#[derive(Clone, Copy)]
pub struct Input<'a>(SEXP, PhantomData<&'a Robj>);

impl<'a> From<&'a Robj> for Input<'a> {
    fn from(x: &'a Robj) -> Self {
        // SAFETY: the pointer is used only while `x` protects it.
        Self(unsafe { x.get() }, PhantomData)
    }
}

// SAFETY, throughout: each call follows a check of the object's type and length, and the object
// is kept alive by the argument that it is a part of.
impl<'a> Input<'a> {
    pub fn kind(self) -> u32 {
        unsafe { TYPEOF(self.0) }
    }

    fn len(self) -> usize {
        unsafe { Rf_xlength(self.0) as usize }
    }

    pub fn is_null(self) -> bool {
        self.kind() == 0
    }

    fn slice<T>(
        self,
        kinds: &[u32],
        start: unsafe extern "C" fn(SEXP) -> *const T,
    ) -> Result<&'a [T]> {
        require(self.is_null() || kinds.contains(&self.kind()))?;
        match self.len() {
            0 => Ok(&[]),
            len => Ok(unsafe { std::slice::from_raw_parts(start(self.0), len) }),
        }
    }

    /// `NULL` is empty.
    pub fn doubles(self) -> Result<&'a [f64]> {
        self.slice(&[DOUBLES], REAL_RO)
    }

    pub fn integers(self) -> Result<&'a [i32]> {
        self.slice(&[LOGICAL, INTEGERS], INTEGER_RO)
    }

    pub fn bytes(self) -> Result<&'a [u8]> {
        self.slice(&[BYTES], RAW_RO)
    }

    pub fn numbers(self) -> Result<Numbers<'a>> {
        self.doubles().map(Numbers::Doubles).or_else(|_| self.integers().map(Numbers::Integers))
    }

    pub fn number(self) -> Result<f64> {
        let numbers = self.numbers()?;
        require(numbers.len() == 1)?;
        Ok(numbers.get(0))
    }

    fn text_at(self, index: usize) -> &'a [u8] {
        unsafe { CStr::from_ptr(R_CHAR(STRING_ELT(self.0, index as isize))).to_bytes() }
    }

    /// Empty unless it is one string.
    pub fn text(self) -> &'a [u8] {
        if self.kind() == STRINGS && self.len() == 1 {
            self.text_at(0)
        } else {
            &[]
        }
    }

    /// The element of a list, or `NULL`.
    pub fn item(self, index: usize) -> Self {
        let is_there = self.kind() == LIST && index < self.len();
        if !is_there {
            return Self(unsafe { R_NilValue }, PhantomData);
        }
        Self(unsafe { VECTOR_ELT(self.0, index as isize) }, PhantomData)
    }

    pub fn items(self) -> impl ExactSizeIterator<Item = Self> {
        (0..self.len()).map(move |index| self.item(index))
    }

    /// What `read` makes of each element of a list.
    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items().map(read).collect()
    }

    /// What `read` makes of it, unless it is `NULL`.
    pub fn optional<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        (!self.is_null()).then(|| read(self)).transpose()
    }

    /// The element of a list with this name, or `NULL`.
    pub fn get(self, name: &str) -> Self {
        if self.kind() != LIST {
            return self.item(0);
        }
        let names = Self(unsafe { Rf_getAttrib(self.0, R_NamesSymbol) }, PhantomData);
        let found = (0..names.len()).find(|&index| names.text_at(index) == name.as_bytes());
        self.item(found.unwrap_or(usize::MAX))
    }

    /// The elements with these names, which are vectors of doubles.
    pub fn vectors<const N: usize>(self, names: [&str; N]) -> Result<[&'a [f64]; N]> {
        let mut vectors = [&[][..]; N];
        for (vector, name) in vectors.iter_mut().zip(names) {
            *vector = self.get(name).doubles()?;
        }
        Ok(vectors)
    }

    /// Whether the element with this name is there and true.
    pub fn flag(self, name: &str) -> bool {
        self.get(name).number() == Ok(1.0)
    }

    pub fn side(self) -> Result<Side> {
        match self.text() {
            b"right" => Ok(Side::Right),
            b"left" => Ok(Side::Left),
            b"both" => Ok(Side::Both),
            _ => Err(Error::Invalid),
        }
    }

    pub fn blocks(self) -> Result<Blocks> {
        match self.text() {
            b"disjoint" => Ok(Blocks::Disjoint),
            b"all" => Ok(Blocks::All),
            _ => Err(Error::Invalid),
        }
    }

    pub fn count(self) -> Result<u64> {
        count(self.number()?)
    }

    pub fn index(self) -> Result<usize> {
        index(self.number()?)
    }
}

pub fn count(x: f64) -> Result<u64> {
    require((0.0..=MAX_COUNT as f64).contains(&x) && x.fract() == 0.0)?;
    Ok(x as u64)
}

pub fn index(x: f64) -> Result<usize> {
    usize::try_from(count(x)?).map_err(|_| Error::Invalid)
}
