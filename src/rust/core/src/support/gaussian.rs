//! The covariance of a normal vector, as its Cholesky factor `L`.

use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};

/// A lower triangular root of a covariance that may be singular. It is taken of the correlations, so
/// that it does not depend on the units.
pub fn covariance_root(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let errors = covariance.diagonal().map(|variance| variance.max(0.0).sqrt());
    let inverses = errors.map(|error| if error > 0.0 { error.recip() } else { 0.0 });
    let correlation = covariance.map_with_location(|i, j, x| x * inverses[i] * inverses[j]);
    let identity = DMatrix::identity(errors.len(), errors.len());
    let ridges = std::iter::successors(Some(1e-13), |ridge| Some(ridge * 100.0)).take(10);
    let found = ridges.filter_map(|ridge| (&correlation + &identity * ridge).cholesky()).next();
    found.map_or(identity, |root| root.l()).map_with_location(|i, _, x| x * errors[i])
}

pub struct Factor(DMatrix<f64>);

impl Factor {
    /// Reads the lower triangle alone.
    pub fn of(len: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Self> {
        let matrix = DMatrix::from_fn(len, len, |i, j| if i >= j { entry(i, j) } else { 0.0 });
        Ok(Self(matrix.cholesky().ok_or(Error::NoEstimate)?.unpack_dirty()))
    }

    /// Of `L`, and so half that of the covariance.
    pub fn log_determinant(&self) -> f64 {
        self.0.diagonal().product().ln()
    }

    /// Multiplies by the inverse of `L`.
    pub fn whiten(&self, mut column: DVector<f64>) -> DVector<f64> {
        self.0.solve_lower_triangular_unchecked_mut(&mut column);
        column
    }

    /// The same for several columns side by side, which nalgebra would solve for one at a time.
    #[inline(always)]
    pub fn whiten_lanes<const N: usize>(&self, columns: &[[f64; N]], white: &mut [[f64; N]]) {
        let (len, entries) = (columns.len(), self.0.as_slice());
        for (i, mut row) in columns.iter().copied().enumerate() {
            for (j, before) in white[..i].iter().enumerate() {
                let factor = entries[j * len + i];
                row.iter_mut().zip(before).for_each(|(x, before)| *x -= factor * before);
            }
            let inverse = entries[i * len + i].recip();
            white[i] = std::array::from_fn(|lane| row[lane] * inverse);
        }
    }

    /// Multiplies by the inverse of the transpose of `L`.
    pub fn solve_back(&self, mut column: DVector<f64>) -> DVector<f64> {
        self.0.tr_solve_lower_triangular_unchecked_mut(&mut column);
        column
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_for_one_column_or_several() {
        let matrix = DMatrix::from_fn(5, 5, |i, j| 1.0 / (1.0 + i.abs_diff(j) as f64));
        let factor = Factor::of(5, |i, j| matrix[(i, j)]).unwrap();
        let start = DVector::from_fn(5, |i, _| (i * i) as f64);
        let white = factor.whiten(start.clone());
        let mut lanes = [[0.0; 2]; 5];
        factor.whiten_lanes(&[0, 1, 2, 3, 4].map(|i| [1.0, start[i]]), &mut lanes);
        assert!((DVector::from_fn(5, |i, _| lanes[i][1]) - &white).norm() < 1e-12);
        assert!((&matrix * factor.solve_back(white) - start).norm() < 1e-12);
        assert!((2.0 * factor.log_determinant() - matrix.determinant().ln()).abs() < 1e-12);
    }
}
