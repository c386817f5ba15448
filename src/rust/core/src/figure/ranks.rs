//! The draw of one rank at each of many points, without computing every draw at every point.
//!
//! Every draw is monotone in the point. So between two points it lies between its figures at them, and
//! so does the draw of the rank. Only draws whose ranges overlap that one's need be followed further.

use crate::support::stop;
use crate::Result;

/// A draw's number, and its figures at the two ends of a stretch of points.
type Followed = (usize, [f64; 2]);

struct Follower<'a, F> {
    /// That of a draw at a point.
    figure: F,
    found: &'a mut [f64],
    followed: Vec<Followed>,
    scratch: Vec<f64>,
}

/// Fills `found`, for at least two points, with the figure of this `rank` among so many `draws`.
pub fn follow_rank(
    figure: impl Fn(usize, usize) -> f64,
    draws: usize,
    rank: usize,
    found: &mut [f64],
) -> Result<()> {
    // The draws must have an order, so one that is not a number counts as infinite.
    let figure = |draw, point| figure(draw, point).min(f64::INFINITY);
    let ends = [0, found.len() - 1];
    let followed = (0..draws).map(|draw| (draw, ends.map(|point| figure(draw, point)))).collect();
    let mut follower = Follower { figure, found, followed, scratch: Vec::with_capacity(draws) };
    for (side, point) in ends.into_iter().enumerate() {
        follower.scratch = follower.followed.iter().map(|draw| draw.1[side]).collect();
        follower.found[point] = follower.ranked(rank);
    }
    follower.between(ends, 0, rank)
}

impl<F: Fn(usize, usize) -> f64> Follower<'_, F> {
    fn ranked(&mut self, rank: usize) -> f64 {
        *self.scratch.select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// Finds the points between two that are known. The draws from `first` on in the list may have the
    /// rank there, and `rank` is among them. They are taken off the list.
    fn between(&mut self, [from, to]: [usize; 2], first: usize, mut rank: usize) -> Result<()> {
        let (low, high) =
            (self.found[from].min(self.found[to]), self.found[from].max(self.found[to]));
        if to - from < 2 || low == high {
            self.found[from + 1..to].fill(low);
            self.followed.truncate(first);
            return Ok(());
        }
        if to - from > 1000 {
            stop::check()?;
        }
        let (middle, mut kept) = ((from + to) / 2, first);
        self.scratch.clear();
        for index in first..self.followed.len() {
            let (draw, [start, end]) = self.followed[index];
            if start < low && end < low {
                rank -= 1;
            } else if !(start > high && end > high) {
                self.followed[kept] = (draw, [start, end]);
                self.scratch.push((self.figure)(draw, middle));
                kept += 1;
            }
        }
        self.followed.truncate(kept);
        for (index, &figure) in (first..kept).zip(&self.scratch) {
            let (draw, [start, end]) = self.followed[index];
            self.followed[index] = (draw, [figure, end]);
            self.followed.push((draw, [start, figure]));
        }
        self.found[middle] = self.ranked(rank);
        self.between([from, middle], kept, rank)?;
        self.between([middle, to], first, rank)
    }
}
