//! How far the data let each part of a model move.
//!
//! The coefficients of a part are independent and normal round zero. Their variance is zero, or is
//! drawn from a broad law. Each part in turn is averaged over that variance, given the others.

use crate::support::special::normalised;
use crate::support::stop;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};
use std::ops::Range;

/// The standard deviations that are tried lie these many spreads from the typical one, in logs.
const STEPS: Range<i32> = -5..9;
const STEP: f64 = 0.5;
/// Stands for a standard deviation of zero, as a share of the typical one.
const NOTHING: f64 = 1e-4;

#[derive(Clone)]
pub struct Part {
    pub columns: Range<usize>,
    /// The prior odds that it has an effect, and that effect's typical size and spread in logs.
    pub odds: f64,
    pub typical: f64,
    pub spread: f64,
    /// The variance of the normal prior that shrinks it as far as the average does.
    pub variance: f64,
    /// The posterior chance that it has an effect.
    pub chance: f64,
    /// What the doubt about its variance adds to its covariance.
    pub doubt: DMatrix<f64>,
}

impl Part {
    pub fn new(columns: Range<usize>) -> Self {
        let doubt = DMatrix::zeros(columns.len(), columns.len());
        Self { columns, odds: 0.0, typical: 1.0, spread: 1.0, variance: 0.0, chance: 0.5, doubt }
    }

    fn least_variance(&self) -> f64 {
        (NOTHING * self.typical).powi(2)
    }

    /// Averages over the variance. Along independent directions, the data have this `information`
    /// and `gradient` at zero. Gives the covariance of the average in those directions.
    fn average(&mut self, information: &DVector<f64>, gradient: &DVector<f64>) -> DMatrix<f64> {
        let kept = |variance: f64| information.map(|x| variance / (1.0 + variance * x));
        let explained = |variance: f64| kept(variance).dot(&gradient.component_mul(gradient));
        let evidence = |variance: f64| {
            (explained(variance) - information.map(|x| (variance * x).ln_1p()).sum()) / 2.0
        };
        // The law of the log has the long tails of Student's t with 3 degrees of freedom.
        let density = |step: i32| (1.0 + (STEP * f64::from(step)).powi(2) / 3.0).powi(-2);
        let total: f64 = STEPS.map(density).sum();
        let slab = STEPS.map(|step| {
            let variance = (self.typical * (self.spread * STEP * f64::from(step)).exp()).powi(2);
            ((self.odds * density(step) / total).ln() + evidence(variance), variance)
        });
        let choices: Vec<_> = slab.chain([(0.0, 0.0)]).collect();
        let choices = normalised(choices.into_iter());
        self.chance = choices.iter().filter(|choice| choice.1 > 0.0).map(|choice| choice.0).sum();

        let (mut mean, len) = (DVector::zeros(gradient.len()), gradient.len());
        let mut covariance = DMatrix::zeros(len, len);
        for &(weight, variance) in &choices {
            let own = kept(variance).component_mul(gradient);
            covariance.ger(weight, &own, &own, 1.0);
            covariance.set_diagonal(&(covariance.diagonal() + kept(variance) * weight));
            mean += own * weight;
        }
        covariance.ger(-1.0, &mean, &mean, 1.0);

        let wanted = mean.dot(gradient);
        let (mut low, mut high) =
            (self.least_variance(), choices.iter().fold(0.0, |most, choice| choice.1.max(most)));
        for _ in 0..30 {
            let middle = (low * high.max(low)).sqrt();
            *(if explained(middle) < wanted { &mut low } else { &mut high }) = middle;
        }
        self.variance = low;
        covariance
    }
}

/// What the data say of some coefficients: the information, and the gradient at zero.
pub struct Likelihood {
    pub information: DMatrix<f64>,
    pub gradient: DVector<f64>,
}

impl Likelihood {
    pub fn with_prior(&self, variances: &DVector<f64>) -> Result<Normal> {
        Normal::of(&self.information, &self.gradient, variances)
    }
}

/// A normal posterior.
pub struct Normal {
    pub mean: DVector<f64>,
    pub covariance: DMatrix<f64>,
}

impl Normal {
    /// From the data's information and their gradient at zero, and a prior variance for each.
    pub fn of(
        information: &DMatrix<f64>,
        gradient: &DVector<f64>,
        variances: &DVector<f64>,
    ) -> Result<Self> {
        let mut precision = information.clone();
        precision
            .set_diagonal(&(information.diagonal() * (1.0 + 1e-10) + variances.map(f64::recip)));
        let covariance = precision.cholesky().ok_or(Error::NoEstimate)?.inverse();
        Ok(Self { mean: &covariance * gradient, covariance })
    }

    /// A root of the covariance whose columns are its principal axes, measured by the
    /// `information`, from the longest down. Each points along the `gradient`. So the axes, and the
    /// draws that are made of them, do not depend on how the terms were coded.
    pub fn axes(&self, Likelihood { information, gradient }: &Likelihood) -> Result<DMatrix<f64>> {
        let mut metric = information.clone();
        metric
            .set_diagonal(&information.diagonal().add_scalar(1e-9 * information.diagonal().max()));
        let root = metric.cholesky().ok_or(Error::NoEstimate)?.l();
        let parts = (root.tr_mul(&self.covariance) * &root).try_symmetric_eigen(1e-15, 1 << 20);
        let parts = parts.ok_or(Error::NoEstimate)?;
        let mut axes = parts.eigenvectors;
        root.tr_solve_lower_triangular_unchecked_mut(&mut axes);
        for (mut axis, variance) in axes.column_iter_mut().zip(&parts.eigenvalues) {
            axis *= variance.max(0.0).sqrt().copysign(axis.dot(gradient));
        }
        let mut order: Vec<usize> = (0..axes.ncols()).collect();
        order.sort_by(|&a, &b| parts.eigenvalues[b].total_cmp(&parts.eigenvalues[a]));
        Ok(axes.select_columns(&order))
    }

    /// The regression of all the coefficients on those of a part, and the precision of these.
    fn given(&self, columns: &Range<usize>) -> Result<(DMatrix<f64>, DMatrix<f64>)> {
        let (first, len) = (columns.start, columns.len());
        let own = self.covariance.view((first, first), (len, len)).into_owned();
        let precision = own.cholesky().ok_or(Error::NoEstimate)?.inverse();
        Ok((self.covariance.columns(first, len) * &precision, precision))
    }

    /// Gives a part the variance that the data and the other parts now ask for.
    pub fn revise(&mut self, part: &mut Part) -> Result<()> {
        stop::check()?;
        let (first, len) = (part.columns.start, part.columns.len());
        let (regression, precision) = self.given(&part.columns)?;
        let before = self.mean.rows(first, len).into_owned();
        let from_data = &precision - DMatrix::identity(len, len) / variance_of(part);
        let eigen = from_data.symmetric_eigen();
        let (directions, information) = (eigen.eigenvectors, eigen.eigenvalues.map(|x| x.max(0.0)));
        let gradient = directions.tr_mul(&(precision * &before));
        let averaged = part.average(&information, &gradient);

        let kept = information.map(|x| part.variance / (1.0 + part.variance * x));
        let turned = |matrix: DMatrix<f64>| &directions * matrix * directions.transpose();
        let own = turned(DMatrix::from_diagonal(&kept));
        part.doubt = turned(averaged) - &own;
        let change = own - self.covariance.view((first, first), (len, len));
        self.covariance.gemm(1.0, &(&regression * change), &regression.transpose(), 1.0);
        self.mean += regression * (directions * kept.component_mul(&gradient) - before);
        Ok(())
    }

    /// The covariance, with the doubt about each part's variance.
    pub fn widened(&self, parts: &[Part]) -> Result<DMatrix<f64>> {
        let mut covariance = self.covariance.clone();
        for part in parts {
            let regression = self.given(&part.columns)?.0;
            // Only what widens is added, so the sum stays a covariance.
            let mut eigen = part.doubt.clone().symmetric_eigen();
            eigen.eigenvalues.apply(|x| *x = x.max(0.0));
            covariance += &regression * eigen.recompose() * regression.transpose();
        }
        Ok(covariance)
    }
}

pub fn variance_of(part: &Part) -> f64 {
    part.variance.max(part.least_variance())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn revising_a_part_gives_the_posterior_for_its_new_variance() {
        let information = DMatrix::from_fn(4, 4, |i, j| 50.0 / (1.0 + i.abs_diff(j) as f64));
        for (pull, is_kept) in [(1.0, false), (60.0, true)] {
            let gradient = DVector::from_vec(vec![0.0, pull, -pull, 0.0]);
            let mut part = Part { odds: 0.5, variance: 0.3, ..Part::new(1..3) };
            let prior = |own: f64| DVector::from_vec(vec![1.0, own, own, 1.0]);
            let mut revised = Normal::of(&information, &gradient, &prior(0.3)).unwrap();
            revised.revise(&mut part).unwrap();
            let fresh = Normal::of(&information, &gradient, &prior(part.variance)).unwrap();
            assert!((revised.mean - fresh.mean).norm() < 1e-7);
            assert!((revised.covariance - fresh.covariance).norm() < 1e-9);
            assert_eq!(part.chance > 0.5, is_kept);
        }
    }
}
