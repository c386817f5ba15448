//! An uncertain law: a fixed number of draws, each of which is a law, and the fitted law.

use crate::law::{Held, Law, Moved, Pareto, Reshaped};
use crate::posterior::{PathLaw, PATHS};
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
    Held(Box<Held<Drawn<'a>>>),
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
            Self::Held(law) => &**law,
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

    /// The simulated value that goes with a uniform `chance`.
    fn sample(&self, draw: usize, chance: f64) -> f64 {
        self.law(draw).value(-chance.ln())
    }

    /// The extreme value index `H`, where it is a figure of each row's own.
    fn index(&self, _draw: usize) -> f64 {
        f64::NAN
    }

    /// The hazard at the largest value that was seen.
    fn data_end(&self) -> f64;

    /// The value from which a model stands for the data.
    fn threshold(&self) -> f64 {
        f64::NAN
    }
}
