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

/// The ranks, from 0, of the draws that are the limits.
pub fn outer_ranks(level: f64) -> [usize; 2] {
    let lower = ((tail(level.min(HIGHEST_LEVEL)) * DRAWS as f64) as usize).min(DRAWS / 2);
    [lower, DRAWS - 1 - lower]
}

/// The draw of a low `rank` once each is multiplied by `sign`. One that is not a number is the lowest.
fn low_draw(draws: &[f64], sign: f64, rank: usize) -> f64 {
    const LANES: usize = 32;
    let signed = |draw: f64| if draw.is_nan() { f64::NEG_INFINITY } else { sign * draw };
    // The least draws of several lanes are different ones, so they bound that of a low rank.
    let mut least = [f64::INFINITY; LANES];
    for row in draws.chunks_exact(LANES) {
        for (least, &draw) in least.iter_mut().zip(row) {
            *least = if sign * draw < *least { sign * draw } else { *least };
        }
    }
    let ranked = |draws: &mut [f64]| *draws.select_nth_unstable_by(rank, f64::total_cmp).1;
    let bound = if rank < LANES { ranked(&mut least) } else { f64::INFINITY };
    let (mut kept, mut count) = ([0.0; DRAWS], 0);
    for &draw in draws {
        kept[count] = draw;
        count += usize::from((sign * draw <= bound) | draw.is_nan());
    }
    kept[..count].iter_mut().for_each(|draw| *draw = signed(*draw));
    sign * ranked(&mut kept[..count])
}

/// The draws that are the limits. One that is not a number counts against both.
pub fn outer_draws(draws: &[f64], level: f64) -> [f64; 2] {
    [1.0, -1.0].map(|sign| low_draw(draws, sign, outer_ranks(level)[0]))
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
