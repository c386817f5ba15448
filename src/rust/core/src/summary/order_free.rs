//! The spectrum averaged exactly over every order of the values: the statistic of Wager (2014).

use super::curve::{Curve, MOST_EMPTY};
use super::disjoint::scale_count;
use super::survival::Survival;
use super::tally::Tally;
use crate::support::special::stirling_error;
use crate::Result;

const NEGLIGIBLE: f64 = 1e-18;

pub struct OrderFree {
    /// The spectrum of all the values.
    pub means: Vec<f64>,
    pub positive_count: f64,
    /// The spectrum of the positive values alone.
    pub positive_means: Vec<f64>,
}

/// Exact for a plain sample. For other data it is the spectrum of the estimated law.
pub fn order_free(tally: &Tally) -> Result<OrderFree> {
    let n = tally.rows();
    let events = &tally.events[tally.events.partition_point(|atom| atom.value <= 0.0)..];
    let positive_count = tally.positive_rows();
    if !tally.is_complete() {
        let curve = Curve::of(&Survival::of(tally)?);
        let slope = curve.top_slope();
        return Ok(OrderFree {
            means: curve.spectrum(n, (-curve.start).exp(), slope, 0.0),
            positive_count,
            positive_means: curve.spectrum(positive_count, 1.0, slope, 0.0),
        });
    }
    let of = |n| mean_maxima(events.iter().rev().map(|atom| (atom.value.log2(), atom.rows)), n);
    let means = of(n);
    let positive_means = if positive_count == n { means.clone() } else { of(positive_count) };
    Ok(OrderFree { means, positive_count, positive_means })
}

/// By scale, the mean maximum of a random block from `n` values, the largest of which come with
/// their counts. That is the top value, less each step down times the chance that the block lies
/// wholly below it.
pub fn mean_maxima(descending: impl Iterator<Item = (f64, f64)>, n: f64) -> Vec<f64> {
    let scales = scale_count(n as u64);
    let sizes: Vec<f64> = (1..=scales).map(|scale| (1_u64 << scale) as f64).collect();
    let (mut chances, mut descents) = (vec![1.0; scales], vec![0.0; scales]);
    let (mut top, mut previous, mut remaining, mut open) = (f64::NAN, f64::NAN, n, scales);
    for (value, count) in descending {
        if top.is_nan() {
            (top, previous) = (value, value);
        }
        let (step, inverse) = (previous - value, remaining.recip());
        let each = chances[..open].iter_mut().zip(&mut descents).zip(&sizes);
        if count == 1.0 {
            for ((chance, descent), size) in each {
                *descent += *chance * step;
                *chance *= (remaining - size) * inverse;
            }
        } else {
            for ((chance, descent), &size) in each {
                *descent += *chance * step;
                *chance *= chance_to_miss(remaining, count, size);
            }
        }
        (previous, remaining) = (value, remaining - count);
        while open > 0 && chances[open - 1] < NEGLIGIBLE {
            open -= 1;
        }
    }
    let mean =
        |(chance, descent): (f64, f64)| if chance > MOST_EMPTY { f64::NAN } else { top - descent };
    chances.into_iter().zip(descents).map(mean).collect()
}

/// The chance that two random sets of these sizes, among `n` things, do not meet.
fn chance_to_miss(n: f64, first: f64, second: f64) -> f64 {
    let (few, many) = (first.min(second), first.max(second));
    if few + many > n {
        return 0.0;
    }
    if few <= 16.0 {
        let (mut above, mut below) = (1.0, 1.0);
        for left in (0..few as u32).map(|i| n - f64::from(i)) {
            (above, below) = (above * (left - many), below * left);
        }
        return above / below;
    }
    if few < 1e-3 * (n - many) {
        // The logs of that product's terms lie nearly on a parabola.
        let middle = n - (few - 1.0) / 2.0;
        let bend = -many * (2.0 * middle - many) / (middle * (middle - many)).powi(2);
        return (few * ((-many / middle).ln_1p() + bend * (few * few - 1.0) / 24.0)).exp();
    }
    // Stirling's series for the four factorials, arranged so that nothing large cancels.
    let (all, rest) = (n + 1.0, n + 1.0 - few - many);
    let main = (rest - 0.5) * (few * many / (all * rest)).ln_1p()
        + many * (-few / all).ln_1p()
        + few * (-many / all).ln_1p();
    let error = stirling_error(all - few) + stirling_error(all - many);
    (main + error - stirling_error(all) - stirling_error(rest)).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_continues_the_product() {
        for (n, few, many) in
            [(60.0, 17, 43.0), (1e4, 40, 300.0), (1e15, 20, 1e13), (1e6, 980, 1e4), (1e6, 17, 9e5)]
        {
            let slow: f64 = (0..few).map(|i| 1.0 - many / (n - f64::from(i))).product();
            assert!((chance_to_miss(n, f64::from(few), many) / slow - 1.0).abs() < 1e-11);
        }
    }
}
