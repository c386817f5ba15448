//! How much clusters add to the variance of the survival curve, from its body to its top.

use super::members::Clusters;
use crate::summary::levels::Levels;
use crate::summary::survival::Inflation;
use crate::support::dispersion::Dispersion;
use crate::Result;
use nalgebra::{DMatrix, DVector};

/// A level is measured if this many times the root of all the rows lie above it, and at least so many.
const MEASURED_SHARE: f64 = 0.5;
const FEWEST_MEASURED: f64 = 8.0;
/// The top takes the greatest factor of the last so many levels that are measured.
const TOP_LEVELS: usize = 3;
/// The clusters that reach a level are taken to give it at least so many degrees of freedom.
const LEAST_FREEDOM: f64 = 4.0;

/// Two statistics of a level, as weights of the cells: the chance of passing it, and the mean number of
/// further levels that are then passed, which stands for the slope. `masses` are those of the cells.
fn statistics(level: usize, masses: &DVector<f64>) -> [DVector<f64>; 2] {
    let passes = DVector::from_fn(masses.len(), |cell, _| f64::from(cell > level));
    let further = DVector::from_fn(masses.len(), |cell, _| cell.saturating_sub(level + 1) as f64);
    let above = passes.dot(masses);
    [passes.add_scalar(-above / masses.sum()), &further - &passes * (further.dot(masses) / above)]
}

/// The mass of each cell, and the variance of those masses: for independent rows, and for these clusters.
fn cell_variances(
    levels: &Levels,
    clusters: &Clusters,
) -> Result<(DVector<f64>, [DMatrix<f64>; 2])> {
    let count = levels.count() + 1;
    let (mut masses, mut alone) = (DVector::zeros(count), DMatrix::zeros(count, count));
    let (cells, mut shares) = (levels.plain_cells()?, DVector::zeros(count));
    let together = clusters.variance(count, |row, sums| {
        let [mass, squares] = levels.mass_and_squares(row);
        if let Some(cell) = cells[row].map(usize::from) {
            sums[cell] += mass;
            masses[cell] += mass;
            alone[(cell, cell)] += squares;
        } else {
            levels.shares(row, shares.as_mut_slice());
            sums.iter_mut().zip(&shares).for_each(|(sum, share)| *sum += mass * share);
            masses.axpy(mass, &shares, 1.0);
            alone.ger(squares, &shares, &shares, 1.0);
        }
    })?;
    Ok((masses, [alone, together]))
}

/// With it come the degrees of freedom on which it rests.
pub fn design_effect(levels: &Levels, clusters: &Clusters) -> Result<(Inflation, f64)> {
    let (masses, variances) = cell_variances(levels, clusters)?;
    let freedom = clusters.freedom(|row| levels.mass_and_squares(row)[1]);
    let factor = |level: usize| {
        let of = |weights: DVector<f64>| {
            let [alone, together] = variances.each_ref().map(|own| weights.dot(&(own * &weights)));
            // Few clusters reach a high level, however many there are in all.
            let reaching = (levels.rows_above(level) * alone / together).max(LEAST_FREEDOM);
            Dispersion {
                freedom: freedom.min(reaching),
                ..Dispersion::new(together / alone, freedom)
            }
        };
        statistics(level, &masses).map(|own| of(own).factor()).into_iter().fold(1.0, f64::max)
    };
    let fewest = (MEASURED_SHARE * levels.rows().sqrt()).max(FEWEST_MEASURED);
    let is_measured = |level: &usize| *level == 0 || levels.rows_above(*level) >= fewest;
    let mut factors: Vec<f64> = (0..levels.count()).take_while(is_measured).map(factor).collect();
    // The error at a level sums those below it, so each has the greatest factor from there up.
    for level in (1..factors.len()).rev() {
        factors[level - 1] = factors[level - 1].max(factors[level]);
    }
    factors.truncate(factors.len().saturating_sub(TOP_LEVELS) + 1);
    Ok((Inflation::new(&factors)?, freedom))
}
