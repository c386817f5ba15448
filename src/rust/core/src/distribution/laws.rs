//! An uncertain law: a fixed number of draws, each of which is a law, and the fitted law.

use crate::law::{Law, Moved, Pareto, Reshaped};
use crate::posterior::{PathLaw, Sweep, PATHS};
use std::ops::Deref;

pub const DRAWS: usize = PATHS;
/// The fitted law comes after the draws, and is asked as they are. It gives the estimates.
pub const FITTED: usize = DRAWS;

/// A number for each draw, and then for the fitted law.
pub type Column = [f64; DRAWS + 1];

pub enum Drawn<'a> {
    Path(PathLaw<'a>),
    Moved(Moved<'a>),
    Reshaped(Reshaped<'a>),
    Pareto(Pareto),
    Other(Box<dyn Law + 'a>),
}

impl<'a> Deref for Drawn<'a> {
    type Target = dyn Law + 'a;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Path(law) => law,
            Self::Moved(law) => law,
            Self::Reshaped(law) => law,
            Self::Pareto(law) => law,
            Self::Other(law) => &**law,
        }
    }
}

/// The hazard that each draw is asked at. Under one recipe they all follow from the `fitted` one.
pub struct Hazards<'a> {
    pub fitted: f64,
    pub of_draw: &'a dyn Fn(usize) -> f64,
}

pub trait Laws: Sync {
    fn law(&self, draw: usize) -> Drawn<'_>;

    /// Sets each draw's value at its own hazard, if there is a faster way than one by one.
    fn values_together(&self, _hazards: Hazards, _values: &mut Column) -> bool {
        false
    }

    /// A fast way to the order of the draws' values at many hazards, if there is one.
    fn sweep(&self) -> Option<Sweep<'_>> {
        None
    }

    /// The simulated value that goes with a uniform `chance`, if that is not the law's quantile.
    fn sample(&self, _draw: usize, _chance: f64) -> Option<f64> {
        None
    }

    /// Whether every draw is the fitted law.
    fn is_certain(&self) -> bool {
        false
    }

    /// Whether a draw takes long to work out, and keeps what it has found.
    fn is_costly(&self) -> bool {
        false
    }

    /// The extreme value index `H`, where it is a figure of each row's own.
    fn index(&self, _draw: usize) -> f64 {
        f64::NAN
    }

    /// The hazard at the largest value that was seen.
    fn data_end(&self) -> f64;
}

/// Laws that were made from a recipe, or that are the recipe itself.
pub enum Made<'a> {
    Own(Box<dyn Laws + 'a>),
    Lent(&'a dyn Laws),
}

impl<'a> Made<'a> {
    pub fn of(laws: impl Laws + 'a) -> Self {
        Self::Own(Box::new(laws))
    }
}

impl<'a> Deref for Made<'a> {
    type Target = dyn Laws + 'a;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Own(laws) => &**laws,
            Self::Lent(laws) => *laws,
        }
    }
}
