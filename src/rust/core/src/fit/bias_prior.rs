//! What the adaptive fit assumes about the way in which local slopes approach `H`.
//!
//! The bias at a scale is the log of its expected local slope over `H`. The prior is a mixture
//! of Gaussian laws for that curve, from three families. Every constant of the prior is here.

use nalgebra::{DMatrix, DVector};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};

/// No bias, a geometric decay and a knee are equally likely.
const FAMILY: f64 = 1.0 / 3.0;
/// Second-order theory gives a bias proportional to `2^(-rate * j)`. Usual laws have rates from
/// about 1/3, as Student's t with 6 degrees of freedom has, to 2.
const RATES: [f64; 6] = [FRAC_1_SQRT_2 / 2.0, 0.5, FRAC_1_SQRT_2, 1.0, SQRT_2, 2.0];
/// Standard deviations of a mild and of a strong bias.
const SIZES: [f64; 2] = [0.25, 1.0];
/// How far a decay may stray from the geometric shape, relative to its size.
const STRAY: f64 = 0.2;
/// The number of scales over which a bias changes. Block maxima blur any sharper feature.
const SMOOTHNESS: f64 = 3.0;

/// A zero-mean Gaussian law for the bias.
pub struct Shape {
    pub probability: f64,
    pub covariance: DMatrix<f64>,
}

/// A smooth curve whose standard deviation at each scale is `envelope`.
fn smooth(envelope: &DVector<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(envelope.len(), envelope.len(), |i, j| {
        let lag = (i as f64 - j as f64) / SMOOTHNESS;
        envelope[i] * envelope[j] * (-lag * lag / 2.0).exp()
    })
}

/// The shapes for `len` consecutive local slopes.
pub fn shapes(len: usize) -> Vec<Shape> {
    let mut shapes = vec![Shape { probability: FAMILY, covariance: DMatrix::zeros(len, len) }];
    for size in SIZES {
        for rate in RATES {
            let decay = DVector::from_fn(len, |i, _| size * (-rate * i as f64).exp2());
            shapes.push(Shape {
                probability: FAMILY / (SIZES.len() * RATES.len()) as f64,
                covariance: &decay * decay.transpose() + smooth(&(&decay * STRAY)),
            });
        }
        // The body does what it likes below a knee, and the tail takes over above it.
        let knees = len + 2;
        for knee in 0..knees {
            let envelope =
                DVector::from_fn(len, |i, _| size / (1.0 + (i as f64 - knee as f64).exp2()));
            shapes.push(Shape {
                probability: FAMILY / (SIZES.len() * knees) as f64,
                covariance: smooth(&envelope),
            });
        }
    }
    shapes
}

/// The curves that a shape is added to, for `len` slopes from scale `lowest`: that of the Frechet
/// law, which has no bias, and that of the Pareto law. Both are exact power tails, and neither is
/// preferred.
pub fn baselines(lowest: usize, len: usize) -> [DVector<f64>; 2] {
    [DVector::zeros(len), DVector::from_fn(len, |i, _| pareto_bias(lowest + i))]
}

/// With `m = 2^scale`, the Pareto slope is `H (1 / (m + 1) + ... + 1 / (2 m)) / ln 2`.
fn pareto_bias(scale: usize) -> f64 {
    let m = 1_u64 << scale;
    let harmonic = if scale <= 8 {
        (m + 1..=2 * m).map(|i| 1.0 / i as f64).sum()
    } else {
        let quarter = 0.25 / m as f64;
        LN_2 - quarter + quarter * quarter
    };
    (harmonic / LN_2).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_sum_to_one() {
        let total: f64 = shapes(9).iter().map(|shape| shape.probability).sum();
        assert!((total - 1.0).abs() < 1e-12);
    }

    #[test]
    fn the_pareto_expansion_continues_the_sum() {
        let slope: f64 = (513..=1024).map(|i| 1.0 / f64::from(i)).sum();
        assert!((pareto_bias(9) - (slope / LN_2).ln()).abs() < 1e-11);
    }
}
