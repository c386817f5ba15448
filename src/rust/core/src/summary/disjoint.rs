//! The spectrum on disjoint blocks, as a small state that can be extended and pooled.
//!
//! The state is a binary counter. Where bit `j` of the count is set, a block of `2^j` values
//! waits for a partner; two such blocks join into one at scale `j + 1`, like a carry.

use crate::summary::kernel::{Kernel, TILE};
use crate::summary::largest::{Largest, Top};
use crate::summary::log_sum::LogSum;
use crate::summary::side::Side;
use crate::support::error::require;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::{Error, Result};

/// The largest count that a double holds exactly.
pub const MAX_COUNT: u64 = 1 << 53;
const LEVELS: usize = 54;
/// Values in one task of a parallel scan.
const SEGMENT: usize = 1 << 19;

/// The top scale of `n` values.
pub fn scale_count(n: u64) -> usize {
    n.checked_ilog2().unwrap_or(0) as usize
}

#[derive(Clone, Debug)]
pub struct Spectrum {
    n: u64,
    /// Element `j - 1` sums the finished blocks at scale `j`.
    sums: [LogSum; LEVELS],
    /// Element `j` is the maximum of the waiting block of `2^j` values, or 0 if there is none.
    waiting: [f64; LEVELS],
    largest: Largest,
}

impl Default for Spectrum {
    fn default() -> Self {
        Self {
            n: 0,
            sums: [LogSum::ZERO; LEVELS],
            waiting: [0.0; LEVELS],
            largest: Largest::default(),
        }
    }
}

impl Spectrum {
    /// Rebuilds a state from what the accessors of the same names gave.
    pub fn restore(n: u64, sums: &[LogSum], waiting: &[f64], largest: Largest) -> Result<Self> {
        let scales = scale_count(n);
        require(n <= MAX_COUNT && largest.top.count <= n)?;
        require(sums.len() == scales && waiting.len() == scales + 1)?;
        require(waiting.iter().all(|x| x.is_finite()))?;
        require(sums.iter().all(|sum| {
            sum.exponent.is_finite()
                && (sum.mantissa.is_nan() || (1.0..2.0).contains(&sum.mantissa))
        }))?;
        let mut state = Self { n, largest, ..Self::default() };
        state.sums[..scales].copy_from_slice(sums);
        state.waiting[..=scales].copy_from_slice(waiting);
        Ok(state)
    }

    pub fn n(&self) -> u64 {
        self.n
    }

    pub fn sums(&self) -> &[LogSum] {
        &self.sums[..scale_count(self.n)]
    }

    pub fn waiting(&self) -> &[f64] {
        &self.waiting[..=scale_count(self.n)]
    }

    pub fn largest(&self) -> &Largest {
        &self.largest
    }

    /// The mean `log2` block maximum at scales 1, 2, ...
    pub fn means(&self) -> impl Iterator<Item = f64> + '_ {
        self.sums().iter().zip(1..).map(|(sum, scale)| sum.mean(self.n >> scale))
    }

    /// The spectrum of `values`, computed on this thread and without its runners-up.
    pub fn of(values: &[f64], side: Side, kernel: &mut Kernel) -> Result<Self> {
        let mut state = Self::default();
        state.feed(values, side, kernel)?;
        Ok(state)
    }

    /// The spectrum of the series so far followed by `values`.
    pub fn append(mut self, values: &[f64], side: Side, workers: &impl Workers) -> Result<Self> {
        self.check_room(values.len() as u64)?;
        let before = std::mem::take(&mut self.largest);
        let to_boundary = (self.n.wrapping_neg() % SEGMENT as u64) as usize;
        let (head, body) = values.split_at(to_boundary.min(values.len()));
        let mut tiles = self.feed(head, side, &mut Kernel::detect())?;
        // Pooling at a multiple of the segment length rearranges nothing.
        let segments = workers.map(body.len().div_ceil(SEGMENT), |i| {
            stop::check()?;
            let segment = &body[i * SEGMENT..body.len().min((i + 1) * SEGMENT)];
            let mut state = Self::default();
            state.feed(segment, side, &mut Kernel::detect()).map(|tiles| (state, tiles))
        });
        for segment in segments {
            let (state, more) = segment?;
            self = self.pool(&state)?;
            tiles.extend(more);
        }
        self.largest.runners_up.clear();
        self.largest.search(tiles, side);
        self.largest.merge(&before);
        Ok(self)
    }

    /// Adds the waiting blocks of `other`, longest first, each joining an equal one if it can.
    pub fn pool(mut self, other: &Self) -> Result<Self> {
        self.check_room(other.n)?;
        for (sum, more) in self.sums.iter_mut().zip(other.sums()) {
            sum.merge(*more);
        }
        for level in (0..LEVELS).rev().filter(|level| other.n >> level & 1 == 1) {
            self.push(level, other.waiting[level]);
        }
        self.largest.merge(&other.largest);
        Ok(self)
    }

    fn check_room(&self, more: u64) -> Result<()> {
        if more > MAX_COUNT - self.n {
            return Err(Error::TooManyValues);
        }
        Ok(())
    }

    /// Gives each tile with its maximum.
    fn feed<'a>(
        &mut self,
        mut values: &'a [f64],
        side: Side,
        kernel: &mut Kernel,
    ) -> Result<Vec<(f64, &'a [f64])>> {
        let mut tiles = Vec::new();
        // Ties are counted late, so that a tile whose maximum is soon beaten is never reread.
        let (mut best, mut best_tile): (f64, &[f64]) = (self.largest.top.value, &[]);
        while !values.is_empty() {
            let level = self.n.trailing_zeros().min(values.len().min(TILE).ilog2()) as usize;
            let (tile, rest) = values.split_at(1 << level);
            let (max, sum) = kernel.reduce(tile, side, &mut self.sums)?;
            self.largest.sum += sum;
            tiles.push((max, tile));
            self.push(level, max);
            if max > best {
                (best, best_tile) = (max, tile);
            } else if max == best {
                self.largest.top.merge(Top::within(tile, side, max));
            }
            values = rest;
        }
        self.largest.top.merge(Top::within(best_tile, side, best));
        Ok(tiles)
    }

    /// Takes in a block of `2^level` values that is already in the sums up to that scale.
    fn push(&mut self, level: usize, mut max: f64) {
        let mut at = level;
        while self.n >> at & 1 == 1 {
            max = max.max(std::mem::take(&mut self.waiting[at]));
            self.sums[at].add(max);
            at += 1;
        }
        self.waiting[at] = max;
        self.n += 1 << level;
    }
}
