//! The pass in the two-lane vectors that every 64-bit processor has.

use super::pass::{step_order, Gathered, Pass, LANES, STEP};
use crate::summary::log_sum::{FRACTION_BITS, FRACTION_MASK, ONE_BITS};
use crate::summary::side::Side;
use wide::{f64x2, u64x2};

#[inline(always)]
fn splat(bits: u64) -> f64x2 {
    f64x2::splat(f64::from_bits(bits))
}

struct Lanes {
    exponents: u64x2,
    mantissas: [f64x2; 2],
    least: f64x2,
}

impl Lanes {
    fn empty() -> Self {
        let least = f64x2::splat(f64::INFINITY);
        Self { exponents: u64x2::splat(0), mantissas: [f64x2::ONE; 2], least }
    }

    #[inline(always)]
    fn add(&mut self, maxima: [f64x2; 2]) {
        let bits = |x: f64x2| u64x2::new(x.to_array().map(f64::to_bits));
        self.exponents += (bits(maxima[0]) >> FRACTION_BITS) + (bits(maxima[1]) >> FRACTION_BITS);
        for (product, x) in self.mantissas.iter_mut().zip(maxima) {
            *product *= (x & splat(FRACTION_MASK)) | splat(ONE_BITS);
        }
        self.least = self.least.fast_min(maxima[0].fast_min(maxima[1]));
    }

    fn gather(self) -> Gathered {
        let [[a, b], [c, d]] = self.mantissas.map(f64x2::to_array);
        Gathered {
            biased_exponents: self.exponents.to_array().iter().sum(),
            mantissas: [a, b, c, d],
            least: self.least.to_array().into_iter().fold(f64::INFINITY, f64::min),
        }
    }
}

/// Maxima ignore NaN, which the pass finds through its total.
#[inline(always)]
fn oriented(source: &[f64], orient: impl Fn(f64x2) -> f64x2, out: &mut [f64]) -> Pass {
    let (mut pairs, mut quads, mut total) = (Lanes::empty(), Lanes::empty(), f64x2::ZERO);
    for at in step_order(source.len()) {
        let (step, out) = (&source[at * STEP..][..STEP], &mut out[at * LANES..][..LANES]);
        // Each lane takes four values.
        let mut half = |x: &[f64]| {
            let lane = |i: usize| orient(f64x2::new([x[i], x[i + 4]]));
            let (a, b, c, d) = (lane(0), lane(1), lane(2), lane(3));
            total += (a + b) + (c + d);
            let (first, second) = (a.fast_max(b), c.fast_max(d));
            pairs.add([first, second]);
            first.fast_max(second)
        };
        let maxima = [half(&step[..STEP / 2]), half(&step[STEP / 2..])];
        quads.add(maxima);
        out[..2].copy_from_slice(&maxima[0].to_array());
        out[2..].copy_from_slice(&maxima[1].to_array());
    }
    Pass { pairs: pairs.gather(), quads: quads.gather(), total: total.reduce_add() }
}

pub(super) fn pass(source: &[f64], side: Side, out: &mut [f64], _: &mut *const f64) -> Pass {
    let (keep, flip) = side.masks();
    match side {
        Side::Right => oriented(source, |x| x, out),
        _ => oriented(source, |x| (x & splat(keep)) ^ splat(flip), out),
    }
}
