//! The spectrum averaged exactly over every order of the values.

use crate::summary::disjoint::{scale_count, Top};
use crate::summary::side::Side;
use crate::support::memory::reserve;
use crate::{Error, Result};

/// A scale is undefined if more than this share of its blocks have no positive value. Below
/// it, such blocks count as if their maximum were the smallest positive value.
pub const TOLERANCE: f64 = 1e-8;

pub struct OrderFree {
    /// The spectrum of all the values.
    pub means: Vec<f64>,
    pub positive_count: u64,
    /// The spectrum of the positive values alone, which is defined at every scale.
    pub positive_means: Vec<f64>,
    pub top: Top,
}

pub fn order_free(values: &[f64], side: Side) -> Result<OrderFree> {
    let mut logs = reserve(values.len())?;
    let mut top = Top::NONE;
    for x in values.iter().map(|&x| side.orient(x)) {
        if !x.is_finite() {
            return Err(Error::NotFinite);
        }
        top.merge(Top { value: x, count: 1 });
        if x > 0.0 {
            logs.push(x);
        }
    }
    // Positive doubles sort as their bits do.
    logs.sort_unstable_by_key(|x| x.to_bits());
    logs.iter_mut().for_each(|x| *x = x.log2());
    let means = mean_maxima(&logs, values.len());
    let positive_means =
        if logs.len() == values.len() { means.clone() } else { mean_maxima(&logs, logs.len()) };
    Ok(OrderFree { means, positive_count: logs.len() as u64, positive_means, top })
}

/// By scale, the mean maximum of a random block from `n` values whose largest are `ascending`.
pub fn mean_maxima(ascending: &[f64], n: usize) -> Vec<f64> {
    (1..=scale_count(n as u64)).map(|scale| mean_maximum(ascending, n, 1 << scale)).collect()
}

/// The top value, less each step down times the chance that the block lies wholly below it.
fn mean_maximum(ascending: &[f64], n: usize, size: usize) -> f64 {
    const NEGLIGIBLE: f64 = 1e-18;
    let Some(top) = ascending.last() else {
        return f64::NAN;
    };
    let size = size as f64;
    let (mut remaining, mut chance, mut descent) = (n as f64, 1.0, 0.0);
    for pair in ascending.windows(2).rev() {
        chance *= (remaining - size) / remaining;
        if chance < NEGLIGIBLE {
            return top - descent;
        }
        descent += chance * (pair[1] - pair[0]);
        remaining -= 1.0;
    }
    if chance * (remaining - size) / remaining > TOLERANCE {
        return f64::NAN;
    }
    top - descent
}
