//! How far the effects of a fit add to the values, where it takes them to multiply those.
//!
//! If a share of an effect `a` on the size adds, the log spread falls by that share of `a`, and the
//! size bends by that share of `-a^2 / 2`. One step of scoring from the fit estimates each.

use super::form::{Effect, SHAPE, SIZE, SPREAD};
use super::scoring::{pair_of, Scoring};
use nalgebra::{Matrix6, Vector6};

/// The effect that each coefficient moves, and the power of `a` by which it does.
const TERMS: [(usize, i32); 6] =
    [(SIZE, 0), (SIZE, 1), (SPREAD, 0), (SHAPE, 0), (SPREAD, 1), (SIZE, 2)];
const BY_SPREAD: usize = 4;
const BY_BEND: usize = 5;

/// The share that adds, and its standard error: as the spread shows it, and as the bend does.
pub fn additivity(effects: &[Effect], scoring: &Scoring) -> [[f64; 2]; 2] {
    let step = effects.len().div_ceil(50_000) | 1;
    let rows = || effects.iter().zip(&scoring.scores).step_by(step);
    let mean = rows().map(|row| row.0[SIZE]).sum::<f64>() / rows().count() as f64;
    let (mut information, mut gradient) = (Matrix6::identity() * 1e-12, Vector6::zeros());
    let (mut spreads, mut squares) = (0.0, f64::MIN_POSITIVE);
    for (effect, score) in rows() {
        let size = effect[SIZE] - mean;
        let columns = TERMS.map(|(_, power)| size.powi(power));
        let entry = |i: usize, j: usize| score.information[pair_of(TERMS[i].0, TERMS[j].0)];
        information += Matrix6::from_fn(|i, j| columns[i] * columns[j] * entry(i, j));
        gradient += Vector6::from_fn(|i, _| columns[i] * score.gradient[TERMS[i].0]);
        (spreads, squares) = (spreads + size * effect[SPREAD], squares + size * size);
    }
    // With two levels a bend is a straight line, and is left unknown.
    information.set_diagonal(&(information.diagonal() * (1.0 + 1e-9)));
    let Some(covariance) = information.cholesky().map(|factor| factor.inverse()) else {
        return [[0.0, f64::INFINITY]; 2];
    };
    let moved = covariance * gradient;
    let error = |i: usize| (scoring.dispersion[1] * covariance[(i, i)]).sqrt();
    [
        [-moved[BY_SPREAD] - spreads / squares, error(BY_SPREAD)],
        [-2.0 * moved[BY_BEND], 2.0 * error(BY_BEND)],
    ]
}
