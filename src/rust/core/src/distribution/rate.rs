//! The number of events in a year, which each draw has beside its law.

use super::laws::{Column, DRAWS};
use super::scores::{half_scores, mirror_into, scores};
use crate::support::error::require;
use crate::support::gamma::Gamma;
use crate::Result;
use nalgebra::{DMatrix, DVectorView};

/// It keeps the errors of a rate apart from the others that have a law's seed.
const SEED_SHIFT: u64 = 3;
/// Less variation than this moves no chance by a hundredth, and so the chance stays Poisson's.
const FAINT_VARIATION: f64 = 0.035;
/// With fewer degrees of freedom, some drawn variations would leave nearly every year without an event.
const LEAST_FREEDOM: f64 = 3.0;
/// The numbers of a row that come before its loadings.
const LEADING: usize = 6;

/// How the yearly counts of a record vary: their variance over that of Poisson's, its degrees of
/// freedom, and the variation of the rate that adds 1 to it. All are zero if there is no record.
pub type Scatter = [f64; 3];

#[derive(Clone, Copy)]
pub struct Rate {
    pub per_year: f64,
    /// The standard error of its log.
    pub error: f64,
    /// The variance of a single year's rate, as a share of the square of its mean.
    pub variation: f64,
    pub scatter: Scatter,
    /// Whether each value is the largest of its year, and not one event among others.
    pub is_of_maxima: bool,
}

impl Rate {
    /// The log of each draw's rate, over the fitted one.
    pub fn errors(&self, seed: u64) -> Column {
        match self.error > 0.0 {
            true => scores::<1>(seed.wrapping_add(SEED_SHIFT))[0].map(|score| self.error * score),
            false => [0.0; DRAWS + 1],
        }
    }

    /// Each draw's variation. Its counts vary at least as much as Poisson's.
    pub fn variations(&self, seed: u64) -> Column {
        let ([ratio, freedom, unit], mut all) = (self.scatter, [self.variation; DRAWS + 1]);
        if freedom > 0.0 {
            let chi_squared = Gamma::new(2.0 / freedom.max(LEAST_FREEDOM));
            let scores = &scores::<2>(seed.wrapping_add(SEED_SHIFT))[1];
            for (own, &score) in all[..DRAWS].iter_mut().zip(scores) {
                *own = unit * (ratio / chi_squared.log_at(score).exp() - 1.0).max(0.0);
            }
        }
        all
    }

    /// Minus the log of the chance that a year has no event of a kind, if one value is of that kind with
    /// this `chance`. The rates of the years are drawn from a gamma law.
    pub fn yearly_hazard(&self, chance: f64) -> f64 {
        let each = if self.is_of_maxima { -(-chance.min(1.0)).ln_1p() } else { chance };
        let (mean, variation) = (self.per_year * each, self.variation);
        if variation > FAINT_VARIATION {
            (variation * mean).ln_1p() / variation
        } else {
            mean
        }
    }
}

/// Rates that differ between the rows of a regression. One row after another has its rate, its variation,
/// the number of its source, its [`Scatter`], and then the loadings of its log on normal scores. Rows of
/// one source share those scores.
pub struct RowRates<'a> {
    numbers: &'a [f64],
    width: usize,
    seed: u64,
    /// The last source, with its scores.
    last: (f64, DMatrix<f64>),
    errors: Column,
}

impl<'a> RowRates<'a> {
    pub fn new(numbers: &'a [f64], rows: usize, seed: u64) -> Result<Self> {
        let width = numbers.len() / rows.max(1);
        require(width > LEADING && width * rows == numbers.len())?;
        let last = (f64::NAN, DMatrix::zeros(0, 0));
        Ok(Self { numbers, width, seed, last, errors: [0.0; DRAWS + 1] })
    }

    /// The rate of a row, which is otherwise as the `usual` one, and the errors of its draws.
    pub fn of(&mut self, row: usize, usual: Rate) -> (Rate, &Column) {
        let (own, loadings) = self.numbers[row * self.width..][..self.width].split_at(LEADING);
        let [per_year, variation, source] = [own[0], own[1], own[2]];
        let scatter = [own[3], own[4], own[5]];
        if self.last.0 != source {
            let seed = self.seed.wrapping_add(SEED_SHIFT).wrapping_add((source as u64) << 40);
            self.last = (source, half_scores(seed, loadings.len()));
        }
        let loadings = DVectorView::from_slice(loadings, loadings.len());
        mirror_into(&mut self.errors, &(&self.last.1 * loadings));
        (Rate { per_year, error: loadings.norm(), variation, scatter, ..usual }, &self.errors)
    }
}
