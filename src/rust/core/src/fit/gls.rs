//! The paper's generalised least squares line through a range of scales.

use crate::fit::covariance::{covariance, Blocks};
use crate::summary::disjoint::{scale_count, MAX_COUNT};
use crate::support::error::require;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector, Matrix2, Matrix2xX, MatrixXx2};

/// A spectrum with the covariances that belong to it.
pub struct Regression<'a> {
    spectrum: &'a [f64],
    /// Sets the weights. The order-free covariance is so nearly singular that weights from it
    /// would amplify any departure from Frechet data, so this is always the disjoint one.
    weighting: DMatrix<f64>,
    /// Sets the variances.
    noise: DMatrix<f64>,
}

/// The line `intercept + slope * j`.
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
    /// The rows that turn the spectrum into the slope and the intercept; zero outside the range.
    pub weights: Matrix2xX<f64>,
}

impl<'a> Regression<'a> {
    pub fn new(spectrum: &'a [f64], n: u64, blocks: Blocks) -> Result<Self> {
        require(n <= MAX_COUNT && spectrum.len() == scale_count(n))?;
        let weighting = covariance(n, Blocks::Disjoint);
        let noise = match blocks {
            Blocks::Disjoint => weighting.clone(),
            Blocks::All => covariance(n, blocks),
        };
        Ok(Self { spectrum, weighting, noise })
    }

    pub fn spectrum(&self) -> &[f64] {
        self.spectrum
    }

    pub fn noise(&self) -> &DMatrix<f64> {
        &self.noise
    }

    /// The scale from which all are defined; one past the top if none is.
    pub fn lowest_defined(&self) -> usize {
        self.spectrum.iter().rposition(|y| !y.is_finite()).map_or(1, |index| index + 2)
    }

    pub fn line(&self, j1: usize, j2: usize) -> Result<Line> {
        require(j2 <= self.spectrum.len())?;
        if j1 >= j2 || j1 < self.lowest_defined() {
            return Err(Error::TooFewScales);
        }
        let (first, len) = (j1 - 1, j2 - j1 + 1);
        let block = self.weighting.view((first, first), (len, len));
        // Variances double with each scale; correlations keep the factorisation well scaled.
        let sd = DVector::from_fn(len, |i, _| block[(i, i)].sqrt());
        let correlation = DMatrix::from_fn(len, len, |i, j| block[(i, j)] / (sd[i] * sd[j]));
        let design = MatrixXx2::from_fn(len, |i, column| [i as f64, 1.0][column] / sd[i]);
        let solved = correlation.cholesky().ok_or(Error::Invalid)?.solve(&design);
        let inverse = design.tr_mul(&solved).try_inverse().ok_or(Error::Invalid)?;
        let from_scale_zero = Matrix2::new(1.0, 0.0, -(j1 as f64), 1.0);
        let scaled = from_scale_zero * inverse * solved.transpose();

        let mut weights = Matrix2xX::zeros(self.spectrum.len());
        let base = self.spectrum[first];
        let (mut slope, mut intercept) = (0.0, base);
        for i in 0..len {
            let weight = scaled.column(i) / sd[i];
            slope += weight[0] * (self.spectrum[first + i] - base);
            intercept += weight[1] * (self.spectrum[first + i] - base);
            weights.set_column(first + i, &weight);
        }
        Ok(Line { slope, intercept, weights })
    }

    /// The covariance of a line's slope and intercept.
    pub fn covariance_of(&self, line: &Line) -> Matrix2<f64> {
        (&line.weights * &self.noise * line.weights.transpose()) * line.slope.powi(2)
    }

    /// The standard deviation of the difference between two slopes, when `H = 1`.
    pub fn slope_gap_sd(&self, a: &Line, b: &Line) -> f64 {
        let gap = (a.weights.row(0) - b.weights.row(0)).transpose();
        gap.dot(&(&self.noise * &gap)).sqrt()
    }
}
