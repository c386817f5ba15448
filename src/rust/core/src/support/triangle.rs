//! Cholesky factors of small matrices. A fit needs dozens, each applied to dozens of columns, and
//! at these sizes a general library spends its time on allocation and on short inner loops.

use crate::{Error, Result};

/// A lower triangle by rows, with the reciprocals of its diagonal.
pub struct Triangle {
    len: usize,
    entries: Vec<f64>,
}

impl Triangle {
    pub fn cholesky(len: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Self> {
        let mut entries = vec![0.0; len * len];
        for i in 0..len {
            let (done, rest) = entries.split_at_mut(i * len);
            let row = &mut rest[..len];
            for (j, above) in done.chunks_exact(len).enumerate() {
                let sum: f64 = row[..j].iter().zip(above).map(|(a, b)| a * b).sum();
                row[j] = (entry(i, j) - sum) * above[j];
            }
            row[i] = (entry(i, i) - row[..i].iter().map(|a| a * a).sum::<f64>()).sqrt().recip();
            if !row[i].is_finite() {
                return Err(Error::Invalid);
            }
        }
        Ok(Self { len, entries })
    }

    /// Of the triangle, and so half that of the matrix.
    pub fn log_determinant(&self) -> f64 {
        -self.entries.iter().step_by(self.len + 1).product::<f64>().ln()
    }

    /// Multiplies by the inverse of the triangle.
    pub fn whiten(&self, column: &mut [f64]) {
        for (i, row) in self.entries.chunks_exact(self.len).enumerate() {
            let sum: f64 = column[..i].iter().zip(row).map(|(a, b)| a * b).sum();
            column[i] = (column[i] - sum) * row[i];
        }
    }

    /// The same for a matrix by rows that has `count` columns.
    pub fn whiten_columns(&self, matrix: &mut [f64], count: usize) {
        for (i, factors) in self.entries.chunks_exact(self.len).enumerate() {
            let (done, rest) = matrix.split_at_mut(i * count);
            let row = &mut rest[..count];
            for (above, factor) in done.chunks_exact(count).zip(factors) {
                row.iter_mut().zip(above).for_each(|(x, above)| *x -= factor * above);
            }
            row.iter_mut().for_each(|x| *x *= factors[i]);
        }
    }

    /// Multiplies by the inverse of its transpose.
    pub fn solve_back(&self, column: &mut [f64]) {
        for (i, row) in self.entries.chunks_exact(self.len).enumerate().rev() {
            column[i] *= row[i];
            let solved = column[i];
            column[..i].iter_mut().zip(row).for_each(|(x, factor)| *x -= factor * solved);
        }
    }

    /// Multiplies by the triangle.
    pub fn colour(&self, column: &mut [f64]) {
        for (i, row) in self.entries.chunks_exact(self.len).enumerate().rev() {
            column[i] =
                column[i] / row[i] + column[..i].iter().zip(row).map(|(a, b)| a * b).sum::<f64>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn it_agrees_with_the_library() {
        let matrix = DMatrix::from_fn(5, 5, |i, j| 1.0 / (1.0 + i.abs_diff(j) as f64));
        let (ours, theirs) =
            (Triangle::cholesky(5, |i, j| matrix[(i, j)]).unwrap(), matrix.cholesky().unwrap());
        let start = DVector::from_fn(5, |i, _| (i * i) as f64);
        let (mut solved, mut back) = (start.clone(), start.clone());
        ours.whiten(solved.as_mut_slice());
        ours.solve_back(solved.as_mut_slice());
        ours.whiten_columns(back.as_mut_slice(), 1);
        ours.colour(back.as_mut_slice());
        assert!((solved - theirs.solve(&start)).norm() < 1e-12 && (back - start).norm() < 1e-12);
        assert!((2.0 * ours.log_determinant() - theirs.ln_determinant()).abs() < 1e-12);
    }
}
