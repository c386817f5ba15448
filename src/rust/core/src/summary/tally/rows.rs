//! The data as the user describes them: values, and what is known about each.

use super::atoms::Atom;
use crate::summary::side::Side;
use crate::support::error::require;
use crate::support::stop;
use crate::support::wide::widely;
use crate::support::workers::Workers;
use crate::{Error, Result};
use std::ops::Range;

/// A column of numbers, read where it lies.
#[derive(Clone, Copy)]
pub enum Numbers<'a> {
    Doubles(&'a [f64]),
    /// The least integer marks a missing value.
    Integers(&'a [i32]),
}

fn widen(x: i32) -> f64 {
    if x == i32::MIN {
        f64::NAN
    } else {
        f64::from(x)
    }
}

impl Numbers<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Doubles(values) => values.len(),
            Self::Integers(values) => values.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        match self {
            Self::Doubles(values) => values[index],
            Self::Integers(values) => widen(values[index]),
        }
    }

    /// Where the value at `index` lies, even past the end, and its size in bytes.
    #[inline(always)]
    pub fn address(&self, index: usize) -> (*const u8, usize) {
        match self {
            Self::Doubles(values) => (values.as_ptr().wrapping_add(index).cast(), 8),
            Self::Integers(values) => (values.as_ptr().wrapping_add(index).cast(), 4),
        }
    }

    /// The oriented values from `start` on, which are written to `spare` only if they must be.
    #[inline(always)]
    pub fn tile<'b, const N: usize>(
        &'b self,
        start: usize,
        side: Side,
        spare: &'b mut [f64; N],
    ) -> &'b [f64; N] {
        match self {
            Self::Doubles(values) => match values[start..].first_chunk() {
                Some(tile) if side == Side::Right => return tile,
                _ => spare
                    .iter_mut()
                    .zip(&values[start..start + N])
                    .for_each(|(out, &x)| *out = side.orient(x)),
            },
            Self::Integers(values) => {
                spare
                    .iter_mut()
                    .zip(&values[start..start + N])
                    .for_each(|(out, &x)| *out = side.orient(widen(x)));
            }
        }
        spare
    }
}

/// An empty column says nothing; any other has an element for each value.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub values: Numbers<'a>,
    pub side: Side,
    pub counts: &'a [f64],
    pub weights: &'a [f64],
    /// 1 where the true value is at least the one given, and otherwise 0.
    pub censored: &'a [i32],
    /// The limits of observation. Each may also be one number for all the rows.
    pub observed_above: &'a [f64],
    pub observed_below: &'a [f64],
    /// The true value lies above this and at most at the one given. Equal ends make it exact.
    pub lower_ends: &'a [f64],
}

impl<'a> Rows<'a> {
    pub fn plain(values: Numbers<'a>, side: Side) -> Self {
        Self {
            values,
            side,
            counts: &[],
            weights: &[],
            censored: &[],
            observed_above: &[],
            observed_below: &[],
            lower_ends: &[],
        }
    }

    /// Whether every row is one event of weight 1.
    pub fn is_bare(&self) -> bool {
        self.is_even() && self.censored.is_empty()
    }

    pub fn is_even(&self) -> bool {
        self.counts.is_empty() && self.weights.is_empty()
    }

    #[inline(always)]
    pub fn count(&self, index: usize) -> f64 {
        self.counts.get(index).copied().unwrap_or(1.0)
    }

    /// Row `index` at `value`, with its weight multiplied by `scale`.
    #[inline(always)]
    pub fn atom(&self, index: usize, value: f64, scale: f64) -> Atom {
        let weight = self.weights.get(index).map_or(1.0, |weight| weight * scale);
        Atom::new(value, if weight > 0.0 { self.count(index) } else { 0.0 }, weight)
    }

    /// The ends of the interval of row `index`, if it has one, as far as it could be seen.
    pub fn interval(&self, index: usize) -> Option<(f64, f64)> {
        let (lower, upper) = (*self.lower_ends.get(index)?, self.values.get(index));
        let (above, below) = self.limits(index);
        (lower < upper).then_some((lower.max(above), upper.min(below)))
    }

    pub fn limits(&self, index: usize) -> (f64, f64) {
        let of = |column: &[f64], none| column.get(index).or(column.first()).map_or(none, |&x| x);
        (of(self.observed_above, f64::NEG_INFINITY), of(self.observed_below, f64::INFINITY))
    }

    /// A limit may cut into an interval, and an empty bin may lie wholly outside its limits.
    fn could_be_seen(&self, index: usize) -> bool {
        let (value, (above, below)) = (self.values.get(index), self.limits(index));
        let lies_within = match self.interval(index) {
            Some((lower, upper)) => lower < upper,
            None => above < value && value <= below,
        };
        let is_empty = self.counts.get(index) == Some(&0.0);
        !above.is_nan() && !below.is_nan() && (lies_within || is_empty)
    }

    /// 0 for an event and 1 for a censored row.
    #[inline(always)]
    pub fn kind(&self, index: usize) -> usize {
        self.censored.get(index).map_or(0, |&flag| flag as usize & 1)
    }

    pub fn kinds(&self) -> usize {
        1 + usize::from(!self.censored.is_empty())
    }

    /// Checks everything but the values, which the scan checks. Gives the largest weight.
    pub fn check(&self, workers: &impl Workers) -> Result<f64> {
        let n = self.values.len();
        let whole = [self.counts, self.weights, self.lower_ends].map(<[f64]>::len);
        require(whole.iter().chain([&self.censored.len()]).all(|len| [0, n].contains(len)))?;
        let limits = [self.observed_above, self.observed_below, self.lower_ends];
        require(limits.iter().all(|column| column.len() <= 1 || column.len() == n))?;
        const PART: usize = 1 << 18;
        let is_plain = self.is_bare() && limits.iter().all(|column| column.is_empty());
        let parts = workers.map(if is_plain { 0 } else { n.div_ceil(PART) }, |i| {
            let part = self.part(i * PART..n.min((i + 1) * PART));
            widely(
                #[inline(always)]
                || part.check_cells(),
            )
        });
        parts.into_iter().try_fold(0.0, |heaviest, part| Ok(part?.max(heaviest)))
    }

    fn part(&self, range: Range<usize>) -> Self {
        fn cut<'b, T>(column: &'b [T], range: &Range<usize>) -> &'b [T] {
            if column.len() > 1 {
                &column[range.clone()]
            } else {
                column
            }
        }
        Self {
            values: match self.values {
                Numbers::Doubles(values) => Numbers::Doubles(cut(values, &range)),
                Numbers::Integers(values) => Numbers::Integers(cut(values, &range)),
            },
            side: self.side,
            counts: cut(self.counts, &range),
            weights: cut(self.weights, &range),
            censored: cut(self.censored, &range),
            observed_above: cut(self.observed_above, &range),
            observed_below: cut(self.observed_below, &range),
            lower_ends: cut(self.lower_ends, &range),
        }
    }

    #[inline(always)]
    fn check_cells(&self) -> Result<f64> {
        stop::check()?;
        // Folds that never leave early can be vectorised. Adding 2^52 rounds to a whole number.
        const ROUNDER: f64 = (1_u64 << 52) as f64;
        let is_count = |c: f64| {
            (0.0..=2.0 * ROUNDER).contains(&c) & ((c >= ROUNDER) | (c + ROUNDER - ROUNDER == c))
        };
        let heaviest =
            self.weights.iter().fold(0, |most, weight| (weight + 0.0).to_bits().max(most));
        let sound = self.counts.iter().fold(true, |ok, &count| ok & is_count(count))
            && heaviest < f64::INFINITY.to_bits()
            && self.censored.iter().fold(0, |bits, flag| bits | flag) & !1 == 0
            && (self.keeps_to(self.observed_above, |x, limit| x > limit)
                && self.keeps_to(self.observed_below, |x, limit| x <= limit)
                || (0..self.values.len()).all(|index| self.could_be_seen(index)))
            && self.keeps_to(self.lower_ends, |x, end| x >= end);
        sound.then_some(f64::from_bits(heaviest)).ok_or(Error::BadRow)
    }

    #[inline(always)]
    fn keeps_to(&self, limits: &[f64], test: impl Fn(f64, f64) -> bool) -> bool {
        match (limits, self.values) {
            ([], _) => true,
            (&[limit], Numbers::Doubles(values)) => {
                values.iter().fold(true, |ok, &x| ok & test(x, limit))
            }
            (_, Numbers::Doubles(values)) => {
                values.iter().zip(limits).fold(true, |ok, (&x, &limit)| ok & test(x, limit))
            }
            (_, values) => (0..values.len())
                .fold(true, |ok, i| ok & test(values.get(i), limits[i.min(limits.len() - 1)])),
        }
    }
}
