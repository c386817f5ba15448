//! Values in sorted order, or replaced by their ranks on a scale where the spectrum has slope 1.

use crate::summary::side::Side;
use crate::support::memory::{collect, filled};
use crate::support::stop;
use crate::{Error, Result};
use std::sync::OnceLock;

/// Orients the values and puts the largest first.
pub fn sort_descending(values: &mut [f64], side: Side) -> Result<()> {
    values.iter_mut().for_each(|x| *x = side.orient(*x));
    stop::sort_by_key(values, |&x| !sort_key(x))
}

/// `log2` Frechet quantiles at the ranks. Tied values share the score of their middle rank.
pub struct Scores {
    pub in_order: Vec<f64>,
    pub ascending: Vec<f64>,
    /// For each value, its place in `ascending`; tied values share the lowest.
    pub places: Vec<usize>,
}

/// The score of `tied` values that have so many of `n` below them.
fn score(below: usize, tied: usize, n: usize) -> f64 {
    -(-((below as f64 + tied as f64 / 2.0) / n as f64).ln()).log2()
}

/// The order check of every long sample has this many values, whose scores are worked out once.
pub const USUAL_COUNT: usize = 1 << 14;

fn untied_scores(n: usize) -> Option<&'static [f64]> {
    static SCORES: OnceLock<Vec<f64>> = OnceLock::new();
    let all = || (0..n).map(|below| score(below, 1, n)).collect();
    (n == USUAL_COUNT).then(|| SCORES.get_or_init(all).as_slice())
}

impl Scores {
    pub fn of(values: impl ExactSizeIterator<Item = f64>) -> Result<Self> {
        let mut keyed = collect(values.enumerate().map(|(index, x)| (sort_key(x), index)))?;
        let n = keyed.len();
        stop::sort_by_key(&mut keyed, |pair| pair.0)?;
        let finite = sort_key(f64::MIN)..=sort_key(f64::MAX);
        if keyed.first().into_iter().chain(keyed.last()).any(|pair| !finite.contains(&pair.0)) {
            return Err(Error::NotFinite);
        }
        let mut scores =
            Self { in_order: filled(0.0, n)?, ascending: filled(0.0, n)?, places: filled(0, n)? };
        let (mut below, untied) = (0, untied_scores(n));
        for tied in keyed.chunk_by(|a, b| a.0 == b.0) {
            let score = match (tied.len(), &untied) {
                (1, Some(untied)) => untied[below],
                (len, _) => score(below, len, n),
            };
            stop::check()?;
            scores.ascending[below..below + tied.len()].fill(score);
            for &(_, index) in tied {
                scores.in_order[index] = score;
                scores.places[index] = below;
            }
            below += tied.len();
        }
        Ok(scores)
    }
}

/// An integer that sorts as the number does, and is the same for both zeros.
pub fn sort_key(x: f64) -> i64 {
    let bits = (x + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}
