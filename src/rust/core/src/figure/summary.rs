//! From draws to an interval. Every limit of a figure but the paper's own is made here.

use crate::distribution::DRAWS;
use crate::support::special::rough_normal;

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
#[inline]
pub fn signed(draw: f64, side: usize) -> f64 {
    ([1.0, -1.0][side] * draw).max(f64::NEG_INFINITY)
}

fn outer_draw(draws: &[f64], side: usize, rank: usize) -> f64 {
    const LANES: usize = 32;
    let ranked = |draws: &mut [f64]| *draws.select_nth_unstable_by(rank, f64::total_cmp).1;
    let (mut kept, mut count) = ([0.0; DRAWS], 0);
    kept.iter_mut().zip(draws).for_each(|(own, &draw)| *own = signed(draw, side));
    // The least draws of several lanes are different ones, so they bound that of a low rank.
    let mut least = [f64::INFINITY; LANES];
    for row in kept.chunks_exact(LANES) {
        least = std::array::from_fn(
            |lane| if row[lane] < least[lane] { row[lane] } else { least[lane] },
        );
    }
    let bound = if rank < LANES { ranked(&mut least) } else { f64::INFINITY };
    for index in 0..DRAWS {
        let draw = kept[index];
        kept[count] = draw;
        count += usize::from(draw <= bound);
    }
    signed(ranked(&mut kept[..count]), side)
}

/// The draws that are the limits.
pub fn outer_draws(draws: &[f64], level: f64) -> [f64; 2] {
    [0, 1].map(|side| outer_draw(draws, side, outer_rank(level)))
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
