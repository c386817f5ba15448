//! The buckets of one scan, laid out from a sample of its values.
//!
//! A bucket is a run of the bits of `|x - centre| + soft`: even near the centre and logarithmic
//! far from it. The centre is zero unless the data sit on a large constant. The layout affects
//! speed alone, as the scan rereads any bucket that turns out too full.

use super::atoms::{self, Atom};
use super::rows::Rows;
use crate::support::memory::{prefetch, reserve};
use crate::{Error, Result};

const SAMPLE: usize = 4096;
/// A bucket should hold at most this share of the values above it. Twice as much is faster, but
/// can move a fit by over a hundredth of its standard error.
const SHARE: f64 = 1.0 / 256.0;
/// About this many of the largest values stay out of the buckets.
const EXACT_TOP: usize = 2048;
const MOST_BUCKETS: u64 = 1 << 15;
/// Distinct sample values over which the density is judged.
const WINDOW: usize = 32;
/// The bits of a place that lie within its bucket.
pub const OFFSET_BITS: u32 = 20;
/// The values in a line of the cache.
pub const LINE: usize = 8;

#[derive(Clone, Copy)]
pub struct Grid {
    centre: f64,
    soft: f64,
    /// The key at which the first bucket starts, and the bits of a key that a bucket spans.
    origin: i64,
    shift: u32,
    /// The range of the values that have a bucket.
    pub low: f64,
    pub high: f64,
    pub buckets: usize,
}

/// The power of two at or below `x`, or 1 if that is not positive.
pub fn power_of_two_below(x: f64) -> f64 {
    if x > 0.0 {
        f64::from_bits(x.to_bits() >> 52 << 52).max(f64::MIN_POSITIVE)
    } else {
        1.0
    }
}

/// Some of `n` rows.
pub fn sampled(n: usize) -> impl ExactSizeIterator<Item = usize> {
    spread_over(n, SAMPLE)
}

/// Golden-ratio steps never fall in with a period in the data.
fn spread_over(n: usize, count: usize) -> impl ExactSizeIterator<Item = usize> {
    let turn = |i: usize| u128::from((i as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    (0..count).map(move |i| ((turn(i) * n as u128) >> 64) as usize)
}

impl Grid {
    pub fn plan(rows: &Rows) -> Result<Self> {
        let n = rows.values.len();
        let sample =
            atoms::of_values(sampled(n).map(|row| rows.side.orient(rows.values.get(row))))?;
        if sample.iter().any(|atom| !atom.value.is_finite()) {
            return Err(Error::NotFinite);
        }
        let mut left_out = (EXACT_TOP * SAMPLE / n).max(2) as f64;
        let top = sample.iter().rposition(|atom| {
            left_out -= atom.rows;
            left_out < 0.0
        });
        let sample = &sample[..=top.unwrap_or(0)];
        let positive = &sample[sample.partition_point(|atom| atom.value <= 0.0)..];
        let mut best = Self::around(0.0, sample);
        // Those grids leave the other values to be sorted, so they must be few or the need great.
        let few_others = positive.iter().map(|atom| atom.rows).sum::<f64>() > 0.95 * SAMPLE as f64;
        let most = if few_others { MOST_BUCKETS / 2 } else { 16 * MOST_BUCKETS };
        if best.1 > most && !positive.is_empty() {
            for centre in [positive[0].value, positive[positive.len() / 2].value] {
                let other = Self::around(centre, positive);
                if other.1 < best.1 / 2 {
                    best = other;
                }
            }
        }
        Ok(best.0)
    }

    /// Among millions of rows, too many lie beyond the ends of the sample, and sorting them would
    /// cost half as much as the pass. A larger sample carries the grid further out.
    pub fn widened(mut self, rows: &Rows) -> Result<Self> {
        const AHEAD: usize = 16;
        let (n, old) = (rows.values.len(), self);
        let lines = 2 * n / EXACT_TOP / LINE;
        if lines * LINE <= SAMPLE {
            return Ok(self);
        }
        let mut sample = reserve(lines * LINE)?;
        let later = spread_over(n - LINE, lines + AHEAD).skip(AHEAD);
        for (start, later) in spread_over(n - LINE, lines).zip(later) {
            prefetch(rows.values.address(later + LINE - 1).0, 0);
            prefetch(rows.values.address(later).0, 0);
            sample.extend((start..start + LINE).map(|row| rows.side.orient(rows.values.get(row))));
        }
        sample.retain(|x| (x.abs() < f64::MAX) & ((*x < old.low) | (*x > old.high)));
        sample.sort_unstable_by(f64::total_cmp);
        let apart = |low: f64, high: f64| old.key(high).abs_diff(old.key(low)) >> old.shift;
        let fits = |low: f64, high: f64| apart(low, high) < MOST_BUCKETS - 1;
        // From the third largest to the ninth, the rows above grow threefold. Too few buckets
        // between those two would be crowded.
        if let [.., ninth, _, _, _, _, _, third, _, _] = sample[..] {
            if ninth > old.high && apart(ninth, third) as f64 * SHARE > 1.0 && fits(old.low, third)
            {
                self.high = third;
            }
        }
        let is_lower = |&x: &f64| x < old.low && (x > 0.0) == (old.low > 0.0) && fits(x, self.high);
        self.low = sample.into_iter().find(is_lower).unwrap_or(old.low);
        Ok(self.with_shift(old.shift))
    }

    fn with_shift(mut self, shift: u32) -> Self {
        self.shift = shift;
        self.origin = self.key(self.low) >> shift << shift;
        self.buckets = (self.place(self.high) >> OFFSET_BITS) as usize + 1;
        self
    }

    /// The grid for this centre, and the number of buckets that the sample asks for.
    fn around(centre: f64, sample: &[Atom]) -> (Self, u64) {
        let (low, high) = (sample[0].value, sample[sample.len() - 1].value);
        // Half as wide as the window of values that lies nearest to the centre.
        let at = sample.partition_point(|atom| atom.value < centre);
        let near = &sample[at.saturating_sub(2 * WINDOW)..sample.len().min(at + 2 * WINDOW)];
        let distances = || near.iter().map(|atom| (atom.value - centre).abs()).filter(|&d| d > 0.0);
        let (nearest, farthest) =
            (distances().fold(f64::MAX, f64::min), distances().fold(0.0, f64::max));
        // One huge value in that window must not swamp the others, which would then pass for ties.
        let soft = (farthest / 2.0).min(1024.0 * nearest).clamp(f64::MIN_POSITIVE, 2_f64.powi(900));
        let soft = power_of_two_below(soft);
        let grid = Self { centre, soft, origin: 0, shift: 0, low, high, buckets: 0 };

        let gap = |low: f64, high: f64| grid.key(high).abs_diff(grid.key(low));
        let mut above = SAMPLE as f64;
        let mut width = f64::INFINITY;
        for window in sample.chunks(WINDOW).filter(|window| window.len() > 1) {
            let rows: f64 = window.iter().map(|atom| atom.rows).sum();
            let span = gap(window[0].value, window[window.len() - 1].value) as f64;
            // Near the top, the rows above fall quickly within a window.
            let room = SHARE * (above - rows).max(above / 2.0);
            let untied = window.iter().filter(|atom| atom.rows == 1.0).count() as f64;
            // Tied values need only to be kept apart.
            let apart = window.windows(2).map(|pair| gap(pair[0].value, pair[1].value)).min();
            width = width.min(if 2.0 * untied > window.len() as f64 {
                span * room / window.len() as f64
            } else {
                (apart.unwrap_or(0) as f64 / 2.0).max(span * room / rows / 2.0)
            });
            above -= rows;
        }
        // A value that the sample missed should not have to share a bucket.
        let span = gap(low, high);
        let mut shift = (width as u64).min(span >> 10).checked_ilog2().unwrap_or(0);
        let wanted = span >> shift;
        while span >> shift >= MOST_BUCKETS {
            shift += 1;
        }
        (grid.with_shift(shift), wanted)
    }

    /// An integer that never falls as `x` grows, and is negative up to the centre.
    #[inline(always)]
    fn key(&self, x: f64) -> i64 {
        let distance = x - self.centre;
        let size = (distance.abs() + self.soft).to_bits().wrapping_sub(self.soft.to_bits()) as i64;
        size ^ -i64::from(distance <= 0.0)
    }

    /// The bucket of `x` and, in the low bits, its offset. A value outside the range, or NaN,
    /// gets the bucket past the last.
    #[inline(always)]
    pub fn place_or_spare(&self, x: f64) -> u64 {
        // A mask, unlike a branch, lets the compiler use vector instructions.
        let inside = u64::from((x >= self.low) & (x <= self.high)).wrapping_neg();
        self.place(x) & inside | (self.buckets as u64) << OFFSET_BITS & !inside
    }

    #[inline(always)]
    fn place(&self, x: f64) -> u64 {
        let key = self.key(x).wrapping_sub(self.origin) as u64;
        key >> self.shift.saturating_sub(OFFSET_BITS) << OFFSET_BITS.saturating_sub(self.shift)
    }

    /// `place_or_spare` plus `added`, in fewer steps, for the usual grid over positive values.
    pub fn quick_places(&self, added: u64) -> Option<impl Fn(f64) -> u64> {
        let down = self.shift.checked_sub(OFFSET_BITS)?;
        let start = self.soft.to_bits().wrapping_add(self.origin as u64) >> down;
        let (soft, gain) = (self.soft, added.wrapping_sub(start));
        let spare = ((self.buckets as u64) << OFFSET_BITS) + added;
        // Positive doubles are ordered as their bits are, so one comparison tests both ends.
        let lift = i64::MIN.wrapping_sub(self.low.to_bits() as i64);
        let lifted = move |x: f64| (x.to_bits() as i64).wrapping_add(lift);
        let last = lifted(self.high);
        (self.centre == 0.0 && self.low > 0.0).then_some(move |x: f64| {
            let place = ((x + soft).to_bits() >> down).wrapping_add(gain);
            if lifted(x) > last {
                spare
            } else {
                place
            }
        })
    }

    /// The value at a mean offset within a bucket.
    pub fn value_at(&self, bucket: usize, offset: f64) -> f64 {
        let within = offset * 2_f64.powi(self.shift as i32 - OFFSET_BITS as i32);
        let start = self.origin.wrapping_add((bucket as i64) << self.shift);
        let key = start.wrapping_add(within.round() as i64);
        let size = if key < 0 { !key } else { key };
        let distance = f64::from_bits(size as u64 + self.soft.to_bits()) - self.soft;
        let value = if key < 0 {
            self.centre - distance
        } else {
            self.centre + distance.max(f64::from_bits(1))
        };
        value.clamp(self.low, self.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summary::side::Side;
    use crate::summary::tally::rows::Numbers;

    #[test]
    fn the_quick_places_are_the_plain_ones() {
        for (shift, scale, is_quick) in [(0.0, 1.0, true), (0.0, 1e-200, true), (-3.0, 1.0, false)]
        {
            let mut values: Vec<f64> =
                (1..=80_000).map(|i| shift + scale * 8e4 / f64::from(i)).collect();
            let grid = Grid::plan(&Rows::plain(Numbers::Doubles(&values), Side::Right)).unwrap();
            values.extend([f64::NAN, -f64::NAN, f64::INFINITY, 0.0, -0.0, -2.0, f64::MIN]);
            let quick = grid.quick_places(7);
            assert_eq!(quick.is_some(), is_quick);
            if let Some(quick) = quick {
                assert!(values.iter().all(|&x| quick(x) == grid.place_or_spare(x) + 7));
            }
        }
    }
}
