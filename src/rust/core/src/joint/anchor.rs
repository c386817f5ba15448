//! How a joint chance is carried beyond the data.
//!
//! Where enough rows pass a point, its chance is their share. A point further out is drawn back to an
//! anchor, which just enough rows pass, and the model carries the chance from there. The anchor and the model
//! both move one way with every hazard, so the answers never contradict each other.

use crate::law::LAST_HAZARD;
use crate::support::root::crossing;
use std::cell::OnceCell;

pub fn mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    numbers.sum::<f64>() / count
}

/// It has the sign of `share - anchor`, and is nearly straight in the hazard.
pub fn surplus(share: f64, anchor: f64) -> f64 {
    ((share / anchor + 0.1) / 1.1).ln()
}

/// Where `rising` passes zero, between 0 and `high`. It is sought from there, as a share near the body of the
/// data takes long to count.
fn crossing_below(rising: impl Fn(f64) -> f64, mut high: f64) -> f64 {
    const SHRINK: f64 = 0.75;
    for _ in 0..8 {
        if rising(SHRINK * high) <= 0.0 {
            return crossing(rising, [SHRINK * high, high]);
        }
        high *= SHRINK;
    }
    crossing(rising, [0.0, high])
}

/// The same, from the `low` end.
fn crossing_above(rising: impl Fn(f64) -> f64, [mut low, high]: [f64; 2]) -> f64 {
    while low + 1.0 < high && rising(low + 1.0) < 0.0 {
        low += 1.0;
    }
    crossing(rising, [low, high.min(low + 1.0)])
}

/// A way to draw a point back towards the data.
#[derive(Clone, Copy)]
pub enum Retreat {
    /// Every hazard is multiplied by this. Fading dependence looks alike all along such a ray.
    Scaled(f64),
    /// All the odds of exceeding are multiplied by this. Lasting dependence looks alike all along that path.
    Shifted(f64),
}

impl Retreat {
    #[inline]
    pub fn of(self, hazard: f64) -> f64 {
        match self {
            Self::Scaled(factor) => factor * hazard,
            Self::Shifted(factor) => (hazard.exp_m1() / factor).ln_1p(),
        }
    }
}

/// The joint hazard of a point at which the greatest of the columns' own is `most`. `share_at` gives the
/// share of the rows that pass it after a retreat. `growth_over` gives the model's hazard for a fraction
/// of the ray, and is told that of columns which all move as one.
pub fn hazard_from(
    anchor: f64,
    most: f64,
    share_at: impl Fn(Retreat) -> f64,
    growth_over: impl Fn(f64, &dyn Fn() -> f64) -> f64,
) -> f64 {
    if most >= LAST_HAZARD {
        return f64::INFINITY;
    }
    let start = -anchor.ln();
    let seen = if most <= start { share_at(Retreat::Scaled(1.0)) } else { 0.0 };
    if seen >= anchor {
        return most.max(-seen.ln());
    }
    let surplus_at = |retreat| surplus(share_at(retreat), anchor);
    let fraction = crossing_below(|own| -surplus_at(Retreat::Scaled(own)), (start / most).min(1.0));
    let locked = || {
        let shift =
            crossing_above(|own| surplus_at(Retreat::Shifted(own.exp())), [0.0, most + 8.0]);
        Retreat::Shifted((-shift).exp()).of(start) - start
    };
    let found = OnceCell::new();
    most.max(start + growth_over(1.0 - fraction, &|| *found.get_or_init(locked)))
}
