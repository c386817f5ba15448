//! The two inner loops in plain Rust.

use super::lanes::{Lanes, Loops, Scale, Words, LANES, OFFSET, RANGE};
use std::array::from_fn;

pub(super) const LOOPS: Loops = Loops { spread, fill };

fn spread(words: &[Words], free: usize, places: &mut [Lanes]) {
    for (i, (words, places)) in words.iter().zip(places).enumerate() {
        let spacing = (free - i) as f64 / RANGE;
        let half = |lane: usize| (words[lane / 2] >> (lane % 2 * 32)) as i32;
        *places = from_fn(|lane| (f64::from(half(lane)) + OFFSET) * spacing);
    }
}

fn fill(scale: &mut Scale, logs: &[f64], places: &[Lanes]) {
    let (mut empty, mut sums) = (scale.empty, scale.sums);
    for (log, places) in logs.iter().zip(places) {
        for lane in 0..LANES {
            // A mask, since a branch here would be a coin toss.
            let first = u64::from(places[lane] < empty[lane]).wrapping_neg();
            empty[lane] -= f64::from_bits(scale.size.to_bits() & first);
            sums[lane] += f64::from_bits(log.to_bits() & first);
        }
    }
    (scale.empty, scale.sums) = (empty, sums);
}
