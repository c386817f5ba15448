//! The fixed low-discrepancy design by which paths are drawn.

use crate::support::special::{normal_cdf, normal_score, rough_normal};
use std::borrow::Cow;
use std::sync::OnceLock;

/// A prime, for the lattice, and odd, so that one path is the median.
pub const PATHS: usize = 601;
/// From one path to the next, the rank of each score moves round by so many places.
pub const GENERATORS: [usize; 3] = [221, 266, 33];

/// Standard normal values for the body, for the tail, and for what lies inside a bin or a range of
/// cuts.
pub type Scores = [f64; 3];

/// The normal score of each rank among the paths, from the highest down.
pub fn falling_scores() -> &'static [f64] {
    static SCORES: OnceLock<Vec<f64>> = OnceLock::new();
    SCORES.get_or_init(|| (0..PATHS).rev().map(|rank| normal_score(rank, PATHS)).collect())
}

/// The scores of each path in a `set`. The first is a lattice, and each further one is that lattice
/// moved round by an irrational share of each side.
pub fn design(set: usize) -> Cow<'static, [Scores]> {
    static LATTICE: OnceLock<Vec<Scores>> = OnceLock::new();
    let point = |path| GENERATORS.map(|step| falling_scores()[(path * step + PATHS / 2) % PATHS]);
    let lattice = LATTICE.get_or_init(|| (0..PATHS).map(point).collect());
    if set == 0 {
        return lattice.into();
    }
    let shifts = [2.0, 3.0, 5.0].map(|prime| (set as f64 * f64::sqrt(prime)).fract());
    let moved =
        |score: f64, shift: f64| rough_normal(-(normal_cdf(score) + shift).fract().max(1e-9).ln());
    lattice.iter().map(|scores| std::array::from_fn(|i| moved(scores[i], shifts[i]))).collect()
}
