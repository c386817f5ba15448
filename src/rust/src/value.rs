//! Results as plain Rust values, which any thread can build, and their one conversion to R.
//!
//! extendr registers every object that it makes with the garbage collector. For the thousands of
//! small lists in a fit by group, that would cost more than the fits.

use extendr_api::prelude::*;
use extendr_api::SEXP;
use maxspectrum_core::support::stop;
use maxspectrum_core::{Error, Result};
use std::ffi::c_char;

// A SEXP is an opaque pointer; the lint objects only to how extendr marks its target.
#[allow(improper_ctypes)]
extern "C" {
    static R_NilValue: SEXP;
    static R_NamesSymbol: SEXP;
    fn Rf_allocVector(kind: u32, len: isize) -> SEXP;
    fn Rf_protect(x: SEXP) -> SEXP;
    fn Rf_unprotect(count: i32);
    fn Rf_setAttrib(x: SEXP, name: SEXP, value: SEXP) -> SEXP;
    fn Rf_mkCharLen(text: *const c_char, len: i32) -> SEXP;
    fn SET_VECTOR_ELT(x: SEXP, index: isize, value: SEXP) -> SEXP;
    fn SET_STRING_ELT(x: SEXP, index: isize, value: SEXP);
    fn REAL(x: SEXP) -> *mut f64;
    fn RAW(x: SEXP) -> *mut u8;
    fn INTEGER(x: SEXP) -> *mut i32;
}

pub const LOGICAL: u32 = 10;
pub const INTEGERS: u32 = 13;
pub const DOUBLES: u32 = 14;
pub const STRINGS: u32 = 16;
pub const LIST: u32 = 19;
pub const BYTES: u32 = 24;

pub enum Value {
    Null,
    Text(&'static str),
    /// NaN becomes `NA`.
    Doubles(Vec<f64>),
    Integers(u32, Vec<i32>),
    Bytes(Vec<u8>),
    /// The names are empty, or one for each item.
    List(&'static [&'static str], Vec<Value>),
}

/// A named list.
macro_rules! record {
    ($($name:ident: $value:expr),* $(,)?) => {
        $crate::value::Value::List(&[$(stringify!($name)),*], vec![$($value.into()),*])
    };
}
pub(crate) use record;

macro_rules! convert {
    ($($from:ty, $x:ident => $to:expr;)*) => {
        $(impl From<$from> for Value {
            fn from($x: $from) -> Self {
                $to
            }
        })*
    };
}

convert! {
    f64, x => Self::Doubles(vec![x]);
    usize, x => vec![x].into();
    bool, x => vec![x].into();
    Vec<f64>, x => Self::Doubles(x);
    &[f64], x => Self::Doubles(x.to_vec());
    Vec<usize>, x => Self::Integers(INTEGERS, x.into_iter().map(|x| x as i32).collect());
    Vec<bool>, x => Self::Integers(LOGICAL, x.into_iter().map(i32::from).collect());
    Vec<Value>, x => Self::List(&[], x);
    Vec<Vec<f64>>, x => Self::List(&[], x.into_iter().map(Self::from).collect());
    Error, x => Self::Text(match x {
        Error::NotFinite => "not_finite",
        Error::BadRow => "bad_row",
        Error::MixedCeilings => "mixed_ceilings",
        Error::OutOfMemory => "out_of_memory",
        Error::TooManyValues => "too_many_values",
        Error::TooFewScales => "too_few_scales",
        Error::NoEstimate => "no_estimate",
        Error::Interrupted => "interrupted",
        Error::Invalid => "invalid",
    });
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(x: Option<T>) -> Self {
        x.map_or(Self::Null, Into::into)
    }
}

/// A failure is its name, as a string. No result is itself a string.
impl<T: Into<Value>> From<Result<T>> for Value {
    fn from(x: Result<T>) -> Self {
        x.map_or_else(Into::into, Into::into)
    }
}

/// One member of each item, as an R vector.
pub fn column<T, V>(items: &[T], member: impl Fn(&T) -> V) -> Value
where
    Vec<V>: Into<Value>,
{
    items.iter().map(member).collect::<Vec<V>>().into()
}

/// Gives R the functions of the module that is named first. Each returns its result through [`answer`].
macro_rules! exports {
    (
        mod $module:ident;
        $($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),* $(,)?) -> $result:ty $body:block)*
    ) => {
        use extendr_api::prelude::*;
        $(
            $(#[$doc])*
            #[extendr]
            fn $name($($arg: $kind),*) -> Robj {
                $crate::value::answer(|| -> $result { $body })
            }
        )*
        extendr_module! { mod $module; $(fn $name;)* }
    };
}
pub(crate) use exports;

pub fn answer<T: Into<Value>>(work: impl FnOnce() -> Result<T>) -> Robj {
    stop::watch(crate::interrupt::is_pending);
    let result = work();
    // A job of many parts gives the failure of each, so a stop must be made the failure of all.
    let value = stop::check().and(result).into();
    // SAFETY: this is R's own thread, and the object is protected before anything else is made.
    unsafe { Robj::from_sexp(build(value, &mut Vec::new())) }
}

unsafe fn strings(texts: &[&str]) -> SEXP {
    let vector = Rf_protect(Rf_allocVector(STRINGS, texts.len() as isize));
    for (index, text) in texts.iter().enumerate() {
        let string = Rf_mkCharLen(text.as_ptr().cast(), text.len() as i32);
        SET_STRING_ELT(vector, index as isize, string);
    }
    Rf_unprotect(1);
    vector
}

/// Lists of one kind share their names, which the first of them keeps alive.
unsafe fn build(value: Value, known: &mut Vec<(&'static [&'static str], SEXP)>) -> SEXP {
    match value {
        Value::Null => R_NilValue,
        Value::Text(text) => strings(&[text]),
        Value::Doubles(numbers) => {
            let vector = Rf_allocVector(DOUBLES, numbers.len() as isize);
            let (start, missing) = (REAL(vector), f64::na());
            for (index, x) in numbers.into_iter().enumerate() {
                *start.add(index) = if x.is_nan() { missing } else { x };
            }
            vector
        }
        Value::Integers(kind, numbers) => {
            let vector = Rf_allocVector(kind, numbers.len() as isize);
            numbers.into_iter().enumerate().for_each(|(index, x)| *INTEGER(vector).add(index) = x);
            vector
        }
        Value::Bytes(bytes) => {
            let vector = Rf_allocVector(BYTES, bytes.len() as isize);
            bytes.into_iter().enumerate().for_each(|(index, x)| *RAW(vector).add(index) = x);
            vector
        }
        Value::List(names, items) => {
            let list = Rf_protect(Rf_allocVector(LIST, items.len() as isize));
            if !names.is_empty() {
                let seen = known.iter().position(|kind| std::ptr::eq(kind.0, names));
                if seen.is_none() {
                    known.push((names, strings(names)));
                }
                Rf_setAttrib(list, R_NamesSymbol, known[seen.unwrap_or(known.len() - 1)].1);
            }
            for (index, item) in items.into_iter().enumerate() {
                SET_VECTOR_ELT(list, index as isize, build(item, known));
            }
            Rf_unprotect(1);
            list
        }
    }
}
