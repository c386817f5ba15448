//! The part of the curve's error that its steps have in common.

use crate::{Error, Result};
use nalgebra::{DMatrix, RowDVector};

/// A direction with less than this share of the largest one's variance is left out.
const NEGLIGIBLE: f64 = 1e-9;

/// A sum of curves, each times its own standard normal value. They are functions of the
/// cumulative hazard: linear between the nodes, and level past the last.
#[derive(Default)]
pub struct Shared {
    nodes: Vec<f64>,
    /// A row for each node, and a column for each curve.
    curves: DMatrix<f64>,
    variances: Vec<f64>,
}

impl Shared {
    /// What must be added to independent steps, whose variances sum to `own` at the `nodes`, for
    /// the cumulative hazard to have at least this `covariance` there.
    pub fn beyond(
        nodes: &[f64],
        own: &[f64],
        covariance: impl Fn(usize, usize) -> f64,
    ) -> Result<Self> {
        let len = nodes.len();
        if len == 0 {
            return Ok(Self::default());
        }
        // On this scale the precise low nodes count as much as the others.
        let sd: Vec<f64> =
            (0..len).map(|i| covariance(i, i).max(own[i]).max(1e-300).sqrt()).collect();
        let excess =
            DMatrix::from_fn(len, len, |i, j| (covariance(i, j) - own[i.min(j)]) / sd[i] / sd[j]);
        if !excess.iter().all(|x| x.is_finite()) {
            return Err(Error::NoEstimate);
        }
        let eigen = excess.try_symmetric_eigen(f64::EPSILON, 100 * len).ok_or(Error::NoEstimate)?;
        let least = NEGLIGIBLE * eigen.eigenvalues.max().max(1.0);
        let kept: Vec<usize> = (0..len).filter(|&k| eigen.eigenvalues[k] > least).collect();
        let curves = DMatrix::from_fn(len, kept.len(), |i, k| {
            sd[i] * eigen.eigenvectors[(i, kept[k])] * eigen.eigenvalues[kept[k]].sqrt()
        })
        .insert_row(0, 0.0);
        Ok(Self {
            nodes: [&[0.0], nodes].concat(),
            variances: curves.row_iter().map(|row| row.norm_squared()).collect(),
            curves,
        })
    }

    pub fn count(&self) -> usize {
        self.curves.ncols()
    }

    /// The node that ends the stretch of this hazard, and how far along that it lies.
    fn place(&self, hazard: f64) -> (usize, f64) {
        let next = self.nodes.partition_point(|&node| node < hazard).clamp(1, self.nodes.len() - 1);
        let (from, to) = (self.nodes[next - 1], self.nodes[next]);
        (next, if hazard < to { (hazard - from) / (to - from) } else { 1.0 })
    }

    /// The value of each curve. There must be some.
    pub fn at(&self, hazard: f64) -> RowDVector<f64> {
        let (next, share) = self.place(hazard);
        self.curves.row(next - 1) * (1.0 - share) + self.curves.row(next) * share
    }

    pub fn variance(&self, hazard: f64) -> f64 {
        if self.count() == 0 {
            return 0.0;
        }
        let (next, share) = self.place(hazard);
        self.variances[next - 1] * (1.0 - share) + self.variances[next] * share
    }

    pub fn inflate(&mut self, factor: f64) {
        self.curves *= factor.sqrt();
        self.variances.iter_mut().for_each(|variance| *variance *= factor);
    }
}
