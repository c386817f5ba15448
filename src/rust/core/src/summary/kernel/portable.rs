//! The pass in plain Rust, laid out in lanes so that the compiler can vectorise it.

use super::{step_order, Gathered, Pass, LANES, STEP};
use crate::summary::log_sum::split;
use crate::summary::side::Side;
use std::array::from_fn;

struct Lanes {
    exponents: [u64; LANES],
    mantissas: [f64; LANES],
    least: [f64; LANES],
}

impl Lanes {
    const EMPTY: Self =
        Self { exponents: [0; LANES], mantissas: [1.0; LANES], least: [f64::INFINITY; LANES] };

    #[inline(always)]
    fn add(&mut self, maxima: [f64; LANES]) {
        for (lane, x) in maxima.into_iter().enumerate() {
            let (exponent, mantissa) = split(x);
            self.exponents[lane] += exponent;
            self.mantissas[lane] *= mantissa;
            self.least[lane] = if x < self.least[lane] { x } else { self.least[lane] };
        }
    }

    fn gather(self) -> Gathered {
        Gathered {
            biased_exponents: self.exponents.iter().sum(),
            mantissas: self.mantissas,
            least: self.least.into_iter().fold(f64::INFINITY, f64::min),
        }
    }
}

/// `f64::max` without its care for NaN, which the pass finds through its total.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b {
        a
    } else {
        b
    }
}

pub(super) fn pass(source: &[f64], side: Side, out: &mut [f64]) -> Pass {
    let (mut pairs, mut quads) = (Lanes::EMPTY, Lanes::EMPTY);
    let mut totals = [0.0; LANES];
    for at in step_order(source.len()) {
        let (step, out) = (&source[at * STEP..][..STEP], &mut out[at * LANES..][..LANES]);
        let x: [f64; STEP] = from_fn(|i| side.orient(step[i]));
        let first = from_fn(|lane| larger(x[4 * lane], x[4 * lane + 1]));
        let second = from_fn(|lane| larger(x[4 * lane + 2], x[4 * lane + 3]));
        let both = from_fn(|lane| larger(first[lane], second[lane]));
        pairs.add(first);
        pairs.add(second);
        quads.add(both);
        out.copy_from_slice(&both);
        for (lane, total) in totals.iter_mut().enumerate() {
            *total += (x[lane] + x[lane + 4]) + (x[lane + 8] + x[lane + 12]);
        }
    }
    Pass { pairs: pairs.gather(), quads: quads.gather(), total: totals.iter().sum() }
}
