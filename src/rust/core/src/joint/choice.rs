//! What a draw has chosen of all that is uncertain about the dependence.

use super::settings::{DEPTHS, FITTED_QUANTILES, RESAMPLES};
use crate::posterior::{GENERATORS, PATHS};
use crate::support::special::rough_normal;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Choice {
    /// The data as they are, and an average over the depths and the beliefs.
    Fitted,
    Drawn(usize),
}

fn lattice(draw: usize, axis: usize) -> f64 {
    ((draw * GENERATORS[axis] % PATHS) as f64 + 0.5) / PATHS as f64
}

impl Choice {
    /// The fitted law has the number after the last draw's.
    pub fn of(draw: usize) -> Self {
        if draw < PATHS {
            Self::Drawn(draw)
        } else {
            Self::Fitted
        }
    }

    /// The number of its sample of the rows.
    pub fn sample(self) -> usize {
        let Self::Drawn(draw) = self else { return 0 };
        1 + draw / DEPTHS % RESAMPLES
    }

    pub fn depths(self) -> Range<usize> {
        let Self::Drawn(draw) = self else { return 0..DEPTHS };
        draw % DEPTHS..draw % DEPTHS + 1
    }

    /// Where it stands in every pair's belief, from the weakest dependence to the strongest.
    pub fn quantiles(self) -> impl ExactSizeIterator<Item = f64> {
        let count = if matches!(self, Self::Fitted) { FITTED_QUANTILES } else { 1 };
        (0..count).map(move |index| match self {
            Self::Fitted => (index as f64 + 0.5) / count as f64,
            Self::Drawn(draw) => lattice(draw, 0),
        })
    }

    /// A normal score for the error of a figure that is measured on the rows as they are.
    pub fn score(self) -> f64 {
        let Self::Drawn(draw) = self else { return 0.0 };
        rough_normal(-lattice(draw, 1).ln())
    }

    /// One depth and one quantile that stand for it.
    pub fn middle(self) -> (usize, f64) {
        let (depths, mut quantiles) = (self.depths(), self.quantiles());
        (depths.start + depths.len() / 2, quantiles.nth(quantiles.len() / 2).unwrap_or(0.5))
    }
}
