//! What a pass reads and what it gathers, on any processor.

use crate::summary::log_sum::{split, LogSum, EXPONENT_BIAS};
use crate::summary::side::Side;

pub const LANES: usize = 4;
/// Values that a pass takes in each step.
pub const STEP: usize = 4 * LANES;
pub const STREAMS: usize = 4;

/// The steps of a source of `len` values, a power of two, taken from each quarter in turn.
/// A core fetches several streams of memory faster than one.
#[inline]
pub fn step_order(len: usize) -> impl Iterator<Item = usize> {
    let steps = len / STEP;
    (0..steps).map(move |k| k % STREAMS * steps.div_ceil(STREAMS) + k / STREAMS)
}

/// What a pass has gathered about the maxima at one scale.
pub struct Gathered {
    pub biased_exponents: u64,
    pub mantissas: [f64; LANES],
    pub least: f64,
}

impl Gathered {
    /// `None` if a subnormal maximum spoiled the sum.
    #[inline]
    fn log_sum(&self, count: usize) -> Option<LogSum> {
        if self.least <= 0.0 {
            return Some(LogSum::UNDEFINED);
        }
        if self.least < f64::MIN_POSITIVE {
            return None;
        }
        let mut exponent = self.biased_exponents as i64 - (EXPONENT_BIAS as i64) * count as i64;
        let mut product = 1.0;
        for lane in self.mantissas {
            let (biased, mantissa) = split(lane);
            exponent += biased as i64 - EXPONENT_BIAS as i64;
            product *= mantissa;
        }
        let sum = LogSum::of(product);
        Some(LogSum { exponent: sum.exponent + exponent as f64, ..sum })
    }
}

pub struct Pass {
    pub pairs: Gathered,
    pub quads: Gathered,
    /// The sum of the source. It is finite only if every value is.
    pub total: f64,
}

impl Pass {
    #[inline]
    pub fn log_sums(&self, len: usize) -> Option<[LogSum; 2]> {
        if !self.total.is_finite() {
            return None;
        }
        Some([self.pairs.log_sum(len / 2)?, self.quads.log_sum(len / 4)?])
    }
}

/// Writes the maxima of each four values of the source, whose length is at least `STEP`.
/// Meanwhile it may ask for the memory at the last argument, and move that on.
pub type PassFn = fn(&[f64], Side, &mut [f64], &mut *const f64) -> Pass;
