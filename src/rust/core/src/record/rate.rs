//! The number of events in a year, by a Poisson regression. Its errors allow for a rate that varies
//! from year to year, as negative binomial counts have.

use super::settings::{BENDS, MOST_ROUNDS, STRAIGHT_EFFECT, TOLERANCE};
use crate::regression::sandwich::weighed;
use crate::regression::shrinkage::{variance_of, Normal, Part};
use crate::support::dispersion::Dispersion;
use crate::support::error::require;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};

/// The prior variance of the intercept.
const FREE: f64 = 1e100;
/// With fewer degrees of freedom left, the years do not show how they vary.
const LEAST_FREEDOM: f64 = 0.9;

/// The time that was watched, in cells within which the covariates are about the same.
pub struct Cells<'a> {
    pub counts: &'a [f64],
    /// The years of each cell, times any exposure.
    pub exposures: &'a [f64],
    /// The year in which each lies, from 1.
    pub years: &'a [i32],
    /// One column after another. There may be none.
    pub columns: &'a [f64],
    /// For each column, the number from 1 of the covariate that it bends, or 0 if it is no bend.
    pub bends: &'a [i32],
    /// The variance of a count over its mean if events come independently: more than 1 for events that
    /// are weighted, or that come in clusters.
    pub compound: f64,
}

pub struct Rate {
    /// The intercept, and then the coefficients of the columns, in the log of the rate.
    pub coefficients: DVector<f64>,
    /// A root of their covariance.
    pub root: DMatrix<f64>,
    /// The variance of a single year's rate, as a share of the square of its mean.
    pub variation: f64,
    /// The variance of the yearly counts over Poisson's, its degrees of freedom, and the variation that
    /// adds 1 to it. All are zero if the years are too few.
    pub scatter: [f64; 3],
}

impl Cells<'_> {
    fn bend_parts(&self) -> Vec<Part> {
        let part = |covariate: i32| {
            let first = self.bends.iter().position(|&own| own == covariate)?;
            let count = self.bends[first..].iter().take_while(|&&own| own == covariate).count();
            let (odds, typical, spread) = BENDS;
            Some(Part { odds, typical, spread, ..Part::new(1 + first..1 + first + count) })
        };
        (1..=self.bends.len() as i32).filter_map(part).collect()
    }

    /// The sums of a matrix, which has a row for each cell, over each year that was watched.
    fn by_year(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        let count = self.years.iter().fold(0, |most, &year| most.max(year)) as usize;
        let (mut sums, mut is_watched) =
            (DMatrix::zeros(count, matrix.ncols()), vec![false; count]);
        for (cell, &year) in self.years.iter().enumerate() {
            let mut own = sums.row_mut(year as usize - 1);
            own += matrix.row(cell);
            is_watched[year as usize - 1] |= self.exposures[cell] > 0.0;
        }
        sums.select_rows(&(0..count).filter(|&year| is_watched[year]).collect::<Vec<_>>())
    }

    /// That of the yearly counts, with the variation of the rate that adds 1 to it. `sums` has the years'
    /// mean counts times each column. The `covariance` is that for Poisson counts.
    fn dispersion(&self, sums: &DMatrix<f64>, covariance: &DMatrix<f64>) -> (Dispersion, f64) {
        let counts = self.by_year(&DMatrix::from_column_slice(self.counts.len(), 1, self.counts));
        let means = sums.column(0).map(|mean| mean.max(f64::MIN_POSITIVE));
        let pearson =
            counts.column(0).zip_map(&means, |count, mean| (count - mean).powi(2) / mean).sum();
        // What the fit leaves of each year's error. A column that differs only within years takes none.
        let left = (sums * covariance).component_mul(sums).column_sum();
        let left = left.zip_map(&means, |taken, mean| (1.0 - taken / mean).max(0.0));
        if left.sum() < LEAST_FREEDOM {
            return (Dispersion::new(0.0, 0.0), 0.0);
        }
        let mut dispersion = Dispersion::new(pearson / left.sum() / self.compound, left.sum());
        // The busiest years say the most.
        dispersion.freedom *= means.mean().powi(2) / means.map(|mean| mean * mean).mean();
        (dispersion, self.compound * left.sum() / left.dot(&means))
    }

    fn check(&self) -> Result<()> {
        let len = self.counts.len();
        require(self.exposures.len() == len && self.years.len() == len)?;
        require(self.columns.len() == len * self.bends.len() && self.compound > 0.0)?;
        require(self.years.iter().all(|year| (1..=len as i32).contains(year)))
    }
}

fn prior_variances(width: usize, bends: &[Part]) -> DVector<f64> {
    let mut variances = DVector::repeat(width, STRAIGHT_EFFECT * STRAIGHT_EFFECT);
    variances[0] = FREE;
    for part in bends {
        variances.rows_range_mut(part.columns.clone()).fill(variance_of(part));
    }
    variances
}

pub fn rate(cells: &Cells) -> Result<Rate> {
    cells.check()?;
    let (len, width) = (cells.counts.len(), 1 + cells.bends.len());
    let design = DMatrix::from_column_slice(len, width - 1, cells.columns).insert_column(0, 1.0);
    let [counts, exposures] = [cells.counts, cells.exposures].map(DVector::from_column_slice);
    let usual = counts.sum() / exposures.sum();
    require(usual.is_normal())?;

    let (mut bends, mut estimate) = (cells.bend_parts(), DVector::zeros(width));
    for round in 1.. {
        let means = (&design * &estimate).map(f64::exp).component_mul(&exposures) * usual;
        let weighted = design.map_with_location(|cell, _, x| x * means[cell]);
        let (information, gradient) =
            (design.tr_mul(&weighted), design.tr_mul(&(&counts - &means)));
        let (sums, variances) = (cells.by_year(&weighted), prior_variances(width, &bends));
        let poisson = Normal::of(&information, &gradient, &variances)?.covariance;
        let (dispersion, unit) = cells.dispersion(&sums, &poisson);
        let allowed = (dispersion.factor() - 1.0) * unit;

        let excess = (allowed > 0.0).then(|| sums.tr_mul(&sums) * allowed);
        let mut own = weighed(&information, gradient, cells.compound, excess.as_ref())?;
        own.gradient += &own.information * &estimate;
        let mut posterior = own.with_prior(&variances)?;
        bends.iter_mut().try_for_each(|part| posterior.revise(part))?;
        let step = &posterior.mean - &estimate;
        if step.dot(&(own.information * &step)).sqrt() < TOLERANCE || round == MOST_ROUNDS {
            estimate[0] += usual.ln();
            let root = posterior.widened(&bends)?.cholesky().ok_or(Error::NoEstimate)?.unpack();
            let (variation, scatter) =
                (dispersion.excess() * unit, [dispersion.ratio, dispersion.freedom, unit]);
            return Ok(Rate { coefficients: estimate, root, variation, scatter });
        }
        // No step multiplies the rate of a cell by more than e.
        estimate += &step / (&design * &step).amax().max(1.0);
    }
    Err(Error::NoEstimate)
}
