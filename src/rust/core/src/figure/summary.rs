//! From draws to an interval. Every limit of a figure is found here, but for the paper's own and those of a
//! profile likelihood.

use crate::distribution::DRAWS;
use crate::model::prior::LEAST_LOG_RATIO;
use crate::support::special::rough_normal;
use crate::support::wide::widely;
use nalgebra::DVector;

/// The estimate, the lower limit and the upper limit.
pub type Interval = [f64; 3];

/// Too few draws lie beyond this level to place a limit, which is then stretched as a normal one.
const HIGHEST_LEVEL: f64 = 0.99;

fn tail(level: f64) -> f64 {
    (1.0 - level) / 2.0
}

/// The rank of a limit among the draws, from 0 at its own end.
pub fn outer_rank(level: f64) -> usize {
    ((tail(level.min(HIGHEST_LEVEL)) * DRAWS as f64) as usize).min(DRAWS / 2)
}

/// Turns a draw so that the lower (0) or the upper (1) `side` is the low one. A draw that is not a
/// number counts against both.
#[inline(always)]
pub fn signed(draw: f64, side: usize) -> f64 {
    let turned = if side == 0 { draw } else { -draw };
    if turned > f64::NEG_INFINITY {
        turned
    } else {
        f64::NEG_INFINITY
    }
}

#[inline(always)]
fn outer_draw(draws: &[f64], side: usize, rank: usize) -> f64 {
    const LANES: usize = 32;
    let ranked = |draws: &mut [f64]| *draws.select_nth_unstable_by(rank, f64::total_cmp).1;
    // The least draws of several lanes are different ones, so they bound that of a low rank.
    let mut least = [f64::INFINITY; LANES];
    for row in draws.chunks_exact(LANES) {
        for (least, draw) in least.iter_mut().zip(row.iter().map(|&draw| signed(draw, side))) {
            *least = if draw < *least { draw } else { *least };
        }
    }
    let bound = if rank < LANES { ranked(&mut least) } else { f64::INFINITY };
    let mut kept = Vec::with_capacity(2 * LANES);
    for row in draws.chunks(64) {
        let is_kept = row.iter().map(|&draw| u64::from(signed(draw, side) <= bound));
        let mut bits = is_kept.enumerate().fold(0, |bits, (place, bit)| bits | bit << place);
        while bits != 0 {
            kept.push(signed(row[bits.trailing_zeros() as usize], side));
            bits &= bits - 1;
        }
    }
    signed(ranked(&mut kept), side)
}

/// The draws that are the limits.
pub fn outer_draws(draws: &[f64], level: f64) -> [f64; 2] {
    let rank = outer_rank(level);
    widely(
        #[inline(always)]
        || [outer_draw(draws, 0, rank), outer_draw(draws, 1, rank)],
    )
}

/// The numbers of those draws, which are often the `last` ones. No draw may be NaN.
pub fn outer_numbers(draws: &[f64], level: f64, last: [usize; 2]) -> [usize; 2] {
    let rank = outer_rank(level);
    widely(
        #[inline(always)]
        || {
            let mut numbers = last;
            for (side, number) in numbers.iter_mut().enumerate() {
                let (sign, mut beyond) = ([1.0, -1.0][side], 0);
                let own = sign * draws[*number];
                for draw in draws {
                    beyond += usize::from(sign * draw < own);
                }
                if beyond != rank {
                    let found = outer_draw(draws, side, rank);
                    *number = draws.iter().position(|&draw| draw == found).unwrap_or(*number);
                }
            }
            numbers
        },
    )
}

/// The log of an `estimate` over its `origin`, and the variance of that among the `draws`.
pub fn log_moments(estimate: f64, draws: &[f64], origin: f64) -> [f64; 2] {
    let log = |value: f64| (value - origin).clamp(f64::MIN_POSITIVE, f64::MAX).ln();
    let logs = draws.iter().map(|&draw| (log(draw) - log(estimate)).max(LEAST_LOG_RATIO));
    [log(estimate), DVector::from_iterator(draws.len(), logs).variance()]
}

/// The interval holds the estimate, and lies in the `range` of the figure.
pub fn interval(estimate: f64, outer: [f64; 2], level: f64, range: [f64; 2]) -> Interval {
    let limits = [outer[0].min(estimate), outer[1].max(estimate)];
    let [lower, upper] = limits.map(|limit| {
        if level <= HIGHEST_LEVEL || !estimate.is_finite() {
            return limit;
        }
        let stretch = rough_normal(-tail(level).ln()) / rough_normal(-tail(HIGHEST_LEVEL).ln());
        if limit >= 0.0 && estimate > 0.0 {
            estimate * (limit / estimate).powf(stretch)
        } else {
            estimate + stretch * (limit - estimate)
        }
    });
    [estimate, lower.max(range[0]), upper.min(range[1])]
}
