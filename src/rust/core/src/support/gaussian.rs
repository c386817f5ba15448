//! The covariance of a normal vector, as its Cholesky factor `L`.

use super::wide::widely;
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

    /// The same for each row of a matrix. nalgebra solves for one short column at a time, so this
    /// sweeps whole columns instead.
    pub fn whiten_rows(&self, matrix: &mut DMatrix<f64>) {
        for i in 0..self.0.nrows() {
            let (done, mut column) = matrix.columns_range_pair_mut(..i, i);
            let inverse = self.0[(i, i)].recip();
            widely(
                #[inline(always)]
                || {
                    let column = column.as_mut_slice();
                    for (j, before) in done.column_iter().enumerate() {
                        let (factor, before) = (self.0[(i, j)], before.as_slice());
                        column.iter_mut().zip(before).for_each(|(x, before)| *x -= factor * before);
                    }
                    column.iter_mut().for_each(|x| *x *= inverse);
                },
            );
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
    fn it_solves_for_columns_and_rows() {
        let matrix = DMatrix::from_fn(5, 5, |i, j| 1.0 / (1.0 + i.abs_diff(j) as f64));
        let factor = Factor::of(5, |i, j| matrix[(i, j)]).unwrap();
        let start = DVector::from_fn(5, |i, _| (i * i) as f64);
        let white = factor.whiten(start.clone());
        let mut rows = DMatrix::from_fn(2, 5, |_, j| start[j]);
        factor.whiten_rows(&mut rows);
        assert!((rows.row(1).transpose() - &white).norm() < 1e-12);
        assert!((&matrix * factor.solve_back(white) - start).norm() < 1e-12);
        assert!((2.0 * factor.log_determinant() - matrix.determinant().ln()).abs() < 1e-12);
    }
}
