//! Normal scores for the errors that a draw has beside its path. They are fixed by a seed of their
//! own, so no figure depends on R's random numbers.

use super::laws::{Column, DRAWS};
use crate::posterior::falling_scores;
use nalgebra::{DMatrix, DVector};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub const PAIRS: usize = DRAWS / 2;
/// So many columns are made exactly uncorrelated. Many more would no longer be normal.
const MOST_UNCORRELATED: usize = PAIRS / 2;

/// The numbers of the draws, in the order that goes with a seed.
pub fn shuffled(seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..DRAWS).collect();
    order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    order
}

/// Half of each of `count` columns of standard normal scores; see [`mirrored`].
pub fn half_scores(seed: u64, count: usize) -> DMatrix<f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(!seed);
    let mut scores = DMatrix::zeros(PAIRS, count);
    let mut sizes = falling_scores()[..PAIRS].to_vec();
    for index in 0..count {
        sizes.shuffle(&mut generator);
        let signed = sizes.iter().map(|&size| if generator.random() { size } else { -size });
        let mut column = DVector::from_iterator(PAIRS, signed);
        let length = column.norm();
        if index < MOST_UNCORRELATED {
            let earlier = scores.columns(0, index);
            column -= earlier * earlier.tr_mul(&column) / (length * length);
        }
        scores.set_column(index, &(column.normalize() * length));
    }
    scores
}

/// Neighbouring paths are alike, and take an error with opposite signs, so it is nearly uncorrelated
/// with them. The last draw and the fitted law take none.
pub fn mirrored<'a>(half: impl IntoIterator<Item = &'a f64>) -> Column {
    let mut column = [0.0; DRAWS + 1];
    mirror_into(&mut column, half);
    column
}

#[inline(always)]
pub fn mirror_into<'a>(column: &mut Column, half: impl IntoIterator<Item = &'a f64>) {
    for (pair, &error) in column.chunks_exact_mut(2).zip(half) {
        pair.copy_from_slice(&[error, -error]);
    }
}

/// Columns of independent standard normal scores.
pub fn scores<const COUNT: usize>(seed: u64) -> [Column; COUNT] {
    let half = half_scores(seed, COUNT);
    std::array::from_fn(|index| mirrored(half.column(index).iter()))
}
