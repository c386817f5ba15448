//! What clusters add to the variance of the gradients.

use super::design::Design;
use super::form::{EFFECTS, SIZE, SPREAD};
use super::sample::Sample;
use super::scoring::{Scored, PAIRS};
use super::settings;
use super::shrinkage::Likelihood;
use crate::summary::clusters::Clusters;
use crate::support::dispersion::Dispersion;
use crate::support::memory::{collect, filled};
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// That of a variance which may be singular.
fn factored(mut variance: DMatrix<f64>) -> Result<Cholesky<f64, Dyn>> {
    let diagonal = variance.diagonal();
    variance.set_diagonal(&(&diagonal * (1.0 + 1e-9)).add_scalar(1e-12 * diagonal.max()));
    variance.cholesky().ok_or(Error::NoEstimate)
}

fn freedom(sample: &Sample, clusters: &Clusters) -> f64 {
    clusters.freedom(|row| sample.rows[row].mass() * sample.rows[row].weight)
}

/// What the `clusters` add to the `variance` that the gradient of the coefficients would have without
/// them. It is judged in each of its own directions, so it does not depend on how terms are coded.
pub fn excess(
    sample: &Sample,
    clusters: &Clusters,
    design: &Design,
    scores: &[Scored],
    variance: DMatrix<f64>,
    workers: &impl Workers,
) -> Result<DMatrix<f64>> {
    let mut columns = vec![0.0; design.width()];
    let together = clusters.variance(variance.nrows(), |row, sums| {
        design.row(row, &mut columns);
        for (sums, gradient) in sums.chunks_mut(columns.len()).zip(scores[row].gradient) {
            sums.iter_mut().zip(&columns).for_each(|(sum, x)| *sum += gradient * x);
        }
    })?;
    let square = |own: &Scored| Scored {
        information: PAIRS.map(|(a, b)| own.gradient[a] * own.gradient[b]),
        ..*own
    };
    let mut added = together - design.information(&collect(scores.iter().map(square))?, workers)?;
    let root = factored(variance)?.unpack();
    for _ in 0..2 {
        root.solve_lower_triangular_unchecked_mut(&mut added);
        added.transpose_mut();
    }
    let mut parts = added.try_symmetric_eigen(1e-12, 1 << 20).ok_or(Error::NoEstimate)?;
    let all = freedom(sample, clusters);
    // Chance spreads the ratios more, the more directions there are.
    let noise = ((1 + root.nrows()) as f64 / all).sqrt();
    // A term that is the same throughout a cluster takes up one degree of freedom between clusters.
    let is_plain = |added: &&f64| **added > settings::PLAIN_EXCESS * noise;
    let taken = parts.eigenvalues.iter().filter(is_plain).count().div_ceil(EFFECTS) as f64;
    let freedom = (all + 1.0 - taken).clamp(all / 3.0, all);
    parts.eigenvalues.apply(|added| {
        let ratio = 1.0 + *added * all / freedom;
        *added = Dispersion { ratio, freedom, noise }.factor() - 1.0;
    });
    Ok(&root * parts.recompose() * root.transpose())
}

/// What the rows say, if their `gradient` has the variance of `doubt` times their `information`, and
/// any `excess` of that.
pub fn weighed(
    information: &DMatrix<f64>,
    gradient: DVector<f64>,
    doubt: f64,
    excess: Option<&DMatrix<f64>>,
) -> Result<Likelihood> {
    let Some(excess) = excess else {
        return Ok(Likelihood { information: information / doubt, gradient: gradient / doubt });
    };
    let weights = factored(information * doubt + excess)?.solve(information);
    let information = weights.tr_mul(information).symmetric_part();
    Ok(Likelihood { information, gradient: weights.tr_mul(&gradient) })
}

/// The factor by which clusters within groups add to the variance of a group's gradient. The groups
/// are the strata of the `clusters`. One factor serves them all, as each may have few clusters.
pub fn within_groups(sample: &Sample, clusters: &Clusters, scores: &[Scored]) -> Result<f64> {
    let mut alone = [0.0; EFFECTS];
    let mut is_compared = filled(false, scores.len())?;
    clusters.comparable_rows().for_each(|row| is_compared[row] = true);
    let together = clusters.variance(EFFECTS, |row, sums| {
        for (effect, gradient) in scores[row].gradient.into_iter().enumerate() {
            let gradient = gradient * f64::from(is_compared[row]);
            sums[effect] += gradient;
            alone[effect] += gradient * gradient / sample.rows[row].count;
        }
    })?;
    let freedom = freedom(sample, clusters);
    let factor = |own: usize| Dispersion::new(together[(own, own)] / alone[own], freedom).factor();
    Ok(factor(SIZE).max(factor(SPREAD)))
}
