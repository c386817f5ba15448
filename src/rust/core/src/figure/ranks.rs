//! The draw of one low rank at each of many points, without computing every draw at every point.
//!
//! Every draw rises from point to point. So between two points it lies between its figures at them,
//! and so does the draw of the rank. Only draws that may come near that one need be followed further.

use crate::support::memory::filled;
use crate::support::stop;
use crate::Result;

/// A draw, and the least and the most that it can be over a stretch of points.
#[derive(Clone, Copy)]
struct Followed {
    draw: usize,
    least: f64,
    most: f64,
}

struct Follower<F> {
    /// That of a draw at a point.
    figure: F,
    found: Vec<f64>,
    /// A stack, with the draws of the present stretch on top.
    followed: Vec<Followed>,
    scratch: Vec<f64>,
}

/// The figure of this `rank` among so many `draws`, at each of two or more `points`.
pub fn follow_rank(
    figure: impl Fn(usize, usize) -> f64,
    draws: usize,
    rank: usize,
    points: usize,
) -> Result<Vec<f64>> {
    let (last, found) = (points - 1, filled(0.0, points)?);
    // Rounding must not make a draw fall.
    let follow = |draw| {
        let least = figure(draw, 0);
        Followed { draw, least, most: figure(draw, last).max(least) }
    };
    let followed: Vec<Followed> = (0..draws).map(follow).collect();
    let (mut firsts, mut lasts): (Vec<_>, Vec<_>) =
        followed.iter().map(|x| (x.least, x.most)).unzip();
    let mut follower = Follower { figure, found, followed, scratch: Vec::with_capacity(draws) };
    (follower.found[0], follower.found[last]) =
        (ranked(&mut firsts, rank), ranked(&mut lasts, rank));
    follower.between([0, last], 0, rank)?;
    Ok(follower.found)
}

fn ranked(figures: &mut [f64], rank: usize) -> f64 {
    *figures.select_nth_unstable_by(rank.min(figures.len() - 1), f64::total_cmp).1
}

impl<F: Fn(usize, usize) -> f64> Follower<F> {
    /// Finds the points between two that are known. The draws from `first` on in the stack may have the
    /// rank there, and `rank` is among them. They are taken off the stack.
    fn between(&mut self, [from, to]: [usize; 2], first: usize, rank: usize) -> Result<()> {
        let (low, high) = (self.found[from], self.found[to]);
        if to - from < 2 || low >= high {
            self.found[from + 1..to].fill(low);
            self.followed.truncate(first);
            return Ok(());
        }
        if to - from > 1000 {
            stop::check()?;
        }
        let rank = rank.saturating_sub(self.narrow(first, low, high));
        let (middle, end) = ((from + to) / 2, self.followed.len());
        self.followed.extend_from_within(first..);
        self.scratch.clear();
        // The draws that start lowest bound the figure, and a draw that starts above that has no say.
        self.compute(first..end, middle, |least| least <= low);
        let bound = ranked(&mut self.scratch, rank);
        self.compute(first..end, middle, |least| least > low && least <= bound);
        self.found[middle] = ranked(&mut self.scratch, rank).clamp(low, high);
        self.between([from, middle], end, rank)?;
        self.between([middle, to], first, rank)
    }

    /// Drops the draws that stay below `low` or above `high`, and counts those below.
    fn narrow(&mut self, first: usize, low: f64, high: f64) -> usize {
        let (mut kept, mut below) = (first, 0);
        for index in first..self.followed.len() {
            let one = self.followed[index];
            self.followed[kept] = one;
            kept += usize::from(one.most >= low && one.least <= high);
            below += usize::from(one.most < low);
        }
        self.followed.truncate(kept);
        below
    }

    /// Computes the wanted draws of the `later` half at its first point. Their copies for the earlier
    /// half come next in the stack.
    fn compute(
        &mut self,
        later: std::ops::Range<usize>,
        point: usize,
        is_wanted: impl Fn(f64) -> bool,
    ) {
        let (later, earlier) = self.followed[later.start..].split_at_mut(later.len());
        for (later, earlier) in later.iter_mut().zip(earlier).filter(|pair| is_wanted(pair.1.least))
        {
            let figure = (self.figure)(later.draw, point).min(later.most).max(later.least);
            (later.least, earlier.most) = (figure, figure);
            self.scratch.push(figure);
        }
    }
}
