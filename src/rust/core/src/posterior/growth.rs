//! How the log of a path's value grows with the hazard, from the threshold to infinity.

use crate::model::baseline::{Bend, Law};
use crate::model::prior::TURN;
use crate::model::top::Pareto;

#[derive(Clone, Copy)]
pub enum Shape {
    /// The top has a generalised Pareto law of its own.
    Own(Pareto),
    /// It follows a baseline, from this `hazard` on, along which the straightened log is `intercept`
    /// plus `slope` times the level.
    Follows { law: Law, bend: Bend, hazard: f64, intercept: f64, slope: f64 },
}

/// The growth near the data.
#[derive(Clone, Copy)]
pub struct Growth {
    pub shape: Shape,
    /// The log of the threshold in the unit of the curve, and what rounding adds to it.
    pub base: f64,
    pub first: f64,
}

/// A baseline's level, a little above a hazard of zero at least.
pub fn level(law: Law, hazard: f64) -> f64 {
    law.level(hazard.max(1e-3))
}

impl Growth {
    /// The log over the threshold, when the hazard has risen so far past it.
    pub fn log(&self, rise: f64) -> f64 {
        match self.shape {
            Shape::Own(law) => self.first + law.growth(rise),
            Shape::Follows { law, bend, hazard, intercept, slope } => {
                let straight = intercept + slope * level(law, hazard + rise);
                self.first.max(bend.restore(straight) - self.base)
            }
        }
    }
}

/// How a heavy tail turns, far beyond the data, to a slope from the posterior of `H`.
#[derive(Clone, Copy)]
pub struct Turn {
    pub slope: f64,
    /// How far the data go on past the threshold, in hazard.
    pub span: f64,
}

impl Turn {
    /// The log at the last of these offsets, in a turn that starts at the first.
    pub fn log(&self, growth: &Growth, offsets: &[f64]) -> f64 {
        let mut own = growth.log(offsets[0]);
        let mut log = own;
        for pair in offsets.windows(2) {
            let share = ((pair[1] - self.span - TURN[0]) / (TURN[1] - TURN[0])).min(1.0);
            log += share * self.slope * (pair[1] - pair[0]);
            if share < 1.0 {
                let before = std::mem::replace(&mut own, growth.log(pair[1]));
                log += (1.0 - share) * (own - before);
            }
        }
        log
    }
}
