//! The adaptive fit, which is this package's own method and not the paper's.
//!
//! The log of each local slope is `log H` plus a bias plus noise of known covariance. Under one
//! Gaussian law for the bias (see [`crate::fit::bias_prior`]) and a flat prior, `log H` has a normal
//! posterior. The fit is the mixture of these posteriors, weighted by how well each law explains
//! the slopes.

use crate::fit::bias_prior::{baselines, shapes};
use crate::fit::gls::Regression;
use crate::fit::mixture::{Component, Mixture};
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector, Matrix2, Vector2};

/// The top scales rest on one or two values, and their slopes are far from log-normal.
const TOP_SCALES_LEFT_OUT: usize = 2;
const FEWEST_SLOPES: usize = 2;
/// A slope this small is rounding error over tied values.
const FLAT: f64 = 1e-10;
/// Independent noise added to each slope, as a share of its variance. The covariance is exact
/// only for Frechet data and nearly singular, so its finest contrasts deserve no trust.
const NUGGET: f64 = 0.003;
/// The line counts as describing a scale if it is off by at most two standard errors plus this
/// many times `H`, which is a tenth in tail probability.
const SLACK: f64 = 0.15;

pub struct Adaptive {
    /// The posterior median of `H`.
    pub slope: f64,
    pub intercept: f64,
    /// The posterior covariance of the slope and the intercept.
    pub covariance: Matrix2<f64>,
    /// The posterior of `log H`.
    pub posterior: Mixture,
    /// The scale from which the line describes the spectrum.
    pub j1: usize,
    /// The top scale that was used.
    pub j2: usize,
    /// Element `j - 1` is the posterior mean weight of the slope from scale `j` to `j + 1`.
    pub slope_weights: Vec<f64>,
}

/// The local slopes as the model sees them.
struct Slopes {
    lowest: usize,
    /// Logs, corrected for the bias that taking logs brings.
    logs: DVector<f64>,
    noise: DMatrix<f64>,
    /// The covariance of each slope with the spectrum at the anchor, its top scale.
    with_anchor: DVector<f64>,
    anchor_variance: f64,
}

impl Slopes {
    fn of(regression: &Regression) -> Result<Self> {
        let (y, noise) = (regression.spectrum(), regression.noise());
        let lowest = regression.lowest_defined();
        let usable = y.get(lowest - 1..y.len().saturating_sub(TOP_SCALES_LEFT_OUT)).unwrap_or(&[]);
        let slopes: Vec<f64> = usable
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .take_while(|&slope| slope > FLAT)
            .collect();
        let len = slopes.len();
        if len < FEWEST_SLOPES {
            return Err(Error::TooFewScales);
        }
        let anchor = lowest - 1 + len;
        let with_scale =
            |i: usize, index: usize| noise[(lowest + i, index)] - noise[(lowest + i - 1, index)];
        let mut between = DMatrix::from_fn(len, len, |i, j| {
            with_scale(i, lowest + j) - with_scale(i, lowest + j - 1)
        });
        let logs = DVector::from_fn(len, |i, _| slopes[i].ln() + between[(i, i)] / 2.0);
        between.set_diagonal(&(between.diagonal() * (1.0 + NUGGET)));
        Ok(Self {
            lowest,
            logs,
            noise: between,
            with_anchor: DVector::from_fn(len, |i, _| with_scale(i, anchor)),
            anchor_variance: noise[(anchor, anchor)],
        })
    }
}

/// The posterior, under one law for the bias, of `log H` and of the noise at the anchor.
struct Candidate {
    log_evidence: f64,
    mean: Vector2<f64>,
    covariance: Matrix2<f64>,
    weights: DVector<f64>,
}

fn candidates(slopes: &Slopes) -> Result<Vec<Candidate>> {
    let len = slopes.logs.len();
    // Centring keeps the quadratic forms small whatever H is.
    let centre = slopes.logs[0];
    let curves =
        baselines(slopes.lowest, len).map(|baseline| (&slopes.logs - baseline).add_scalar(-centre));
    let mut candidates = Vec::new();
    for shape in shapes(len) {
        let factor = (shape.covariance + &slopes.noise).cholesky().ok_or(Error::Invalid)?;
        let solved = factor.solve(&DVector::repeat(len, 1.0));
        let variance = 1.0 / solved.sum();
        let weights = solved * variance;
        let shared = weights.dot(&slopes.with_anchor);
        let explained =
            slopes.with_anchor.dot(&factor.solve(&slopes.with_anchor)) - shared * shared / variance;
        let covariance =
            Matrix2::new(variance, -shared, -shared, slopes.anchor_variance - explained);
        for curve in &curves {
            let level = weights.dot(curve);
            let residuals = curve.add_scalar(-level);
            let scaled = factor.solve(&residuals);
            let deviance = residuals.dot(&scaled) + factor.ln_determinant() - variance.ln();
            candidates.push(Candidate {
                log_evidence: shape.probability.ln() - deviance / 2.0,
                mean: Vector2::new(centre + level, slopes.with_anchor.dot(&scaled)),
                covariance,
                weights: weights.clone(),
            });
        }
    }
    Ok(candidates)
}

pub fn fit(regression: &Regression) -> Result<Adaptive> {
    let slopes = Slopes::of(regression)?;
    let candidates = candidates(&slopes)?;
    let best = candidates.iter().map(|c| c.log_evidence).fold(f64::NEG_INFINITY, f64::max);
    let total: f64 = candidates.iter().map(|c| (c.log_evidence - best).exp()).sum();
    let weighted = || candidates.iter().map(|c| ((c.log_evidence - best).exp() / total, c));

    let posterior = Mixture::new(
        weighted()
            .map(|(weight, c)| Component {
                weight,
                mean: c.mean[0],
                sd: c.covariance[(0, 0)].sqrt(),
            })
            .collect(),
    )?;
    let mean: Vector2<f64> = weighted().map(|(weight, c)| c.mean * weight).sum();
    let spread: Matrix2<f64> = weighted()
        .map(|(weight, c)| (c.covariance + (c.mean - mean) * (c.mean - mean).transpose()) * weight)
        .sum();
    let mut slope_weights = vec![0.0; regression.spectrum().len()];
    for (weight, candidate) in weighted() {
        for (sum, share) in slope_weights[slopes.lowest - 1..].iter_mut().zip(&candidate.weights) {
            *sum += weight * share;
        }
    }

    // The line passes through the spectrum at the anchor, less the noise that the slopes reveal.
    let slope = posterior.quantile(0.5).exp();
    let j2 = slopes.lowest + slopes.logs.len();
    let y = regression.spectrum();
    let intercept = y[j2 - 1] - slope * (mean[1] + j2 as f64);
    let jacobian = Matrix2::new(1.0, 0.0, -(mean[1] + j2 as f64), -1.0) * slope;
    let describes = |j: &usize| {
        let tolerance = slope * (SLACK + 2.0 * regression.noise()[(j - 1, j - 1)].sqrt());
        (y[j - 1] - intercept - slope * *j as f64).abs() <= tolerance
    };
    Ok(Adaptive {
        slope,
        intercept,
        covariance: jacobian * spread * jacobian.transpose(),
        posterior,
        j1: (slopes.lowest..j2).rev().take_while(describes).last().unwrap_or(j2 - 1),
        j2,
        slope_weights,
    })
}
