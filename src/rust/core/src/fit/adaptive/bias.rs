//! What the adaptive fit assumes about the way in which local slopes approach their baseline.
//!
//! The bias at a scale is the log of its expected slope over the baseline's. The prior is a
//! mixture of zero-mean Gaussian laws for that curve.

use super::Purpose;

/// The prior odds of each kind of bias, against none.
const DECAY_ODDS: f64 = 1.35;
const KNEE_ODDS: f64 = 1.0;
const SLOW_ODDS: f64 = 0.1;
const RISK_DECAY_ODDS: f64 = 1.1;
const RISK_SLOW_ODDS: f64 = 0.1;
/// Second-order theory gives a bias proportional to `2^(-rate * j)`. Usual laws have rates from
/// about 1/3, as Student's t with 6 degrees of freedom has, to 2.
const SLOWEST_RATE: f64 = 0.42;
const FASTEST_RATE: f64 = 1.33;
const RATES: usize = 5;
/// Standard deviations of a mild and of a strong bias.
const MILD_DECAY: f64 = 0.1;
const STRONG_DECAY: f64 = 0.4;
const MILD_KNEE: f64 = 0.125;
const STRONG_KNEE: f64 = 1.0;
/// A bias like `1 / log x` starts at about this size, and halves within this many scales.
const SLOW_SIZE: f64 = 0.23;
const SLOW_HALVING: f64 = 4.0;
/// How far a decay may stray from its shape, relative to its size.
const STRAY: f64 = 0.2;
/// The number of scales over which a bias changes. Block maxima blur any sharper feature.
const SMOOTHNESS: f64 = 2.93;
/// Risk figures let it change faster, so that the body has less say in the slopes at the top.
const RISK_SMOOTHNESS: f64 = 1.9;
/// Knees lie this many scales apart, up to this many past the last slope.
const KNEE_STEP: f64 = 2.0;
const KNEE_REACH: f64 = 3.5;
/// For risk figures, a tail above a knee may also keep drifting, by about this much a scale, at
/// these odds against one that has settled.
const DRIFT: f64 = 0.035;
const DRIFT_ODDS: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    None,
    Decay(f64),
    Slow,
    /// The body does what it likes below a knee, and the tail takes over above it.
    Knee(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub kind: Kind,
    pub size: f64,
    pub drift: f64,
    pub probability: f64,
}

impl Shape {
    /// The standard deviation of the bias at a position.
    fn envelope(&self, position: f64) -> f64 {
        self.size
            * match self.kind {
                Kind::None => 0.0,
                Kind::Decay(rate) => (-rate * position).exp2(),
                Kind::Slow => (1.0 + position / SLOW_HALVING).recip(),
                Kind::Knee(knee) => (1.0 + (position - knee).exp2()).recip(),
            }
    }

    /// The covariance of the bias between two of the positions.
    pub fn covariance<'a>(
        &self,
        positions: &'a [f64],
        closeness: &'a [f64],
    ) -> impl Fn(usize, usize) -> f64 + 'a {
        let envelope: Vec<f64> = positions.iter().map(|&at| self.envelope(at.max(-1.0))).collect();
        let (rigid, smooth) =
            if let Kind::Knee(_) = self.kind { (0.0, 1.0) } else { (1.0, STRAY * STRAY) };
        let drift = self.drift * self.drift;
        move |i, j| {
            envelope[i] * envelope[j] * (rigid + smooth * closeness[i * positions.len() + j])
                + drift * positions[i] * positions[j]
        }
    }
}

/// The correlation of a smooth curve between each pair of positions, by rows.
pub fn closeness(positions: &[f64], purpose: Purpose) -> Vec<f64> {
    let smoothness = purpose.pick(SMOOTHNESS, RISK_SMOOTHNESS);
    let len = positions.len();
    let mut all = vec![1.0; len * len];
    for i in 0..len {
        for j in 0..i {
            let lag = (positions[i] - positions[j]) / smoothness;
            all[i * len + j] = (-lag * lag / 2.0).exp();
            all[j * len + i] = all[i * len + j];
        }
    }
    all
}

/// The shapes for slopes that reach the position `top`. They change smoothly with it.
pub fn shapes(top: f64, purpose: Purpose) -> Vec<Shape> {
    let (decay_odds, slow_odds) =
        (purpose.pick(DECAY_ODDS, RISK_DECAY_ODDS), purpose.pick(SLOW_ODDS, RISK_SLOW_ODDS));
    let unit = (1.0 + decay_odds + KNEE_ODDS + slow_odds).recip();
    let shape = |kind, size, odds: f64| Shape { kind, size, drift: 0.0, probability: odds * unit };
    let mut shapes = vec![shape(Kind::None, 0.0, 1.0), shape(Kind::Slow, SLOW_SIZE, slow_odds)];
    for step in 0..RATES {
        let rate =
            SLOWEST_RATE * (FASTEST_RATE / SLOWEST_RATE).powf(step as f64 / (RATES - 1) as f64);
        let odds = decay_odds / (2 * RATES) as f64;
        shapes.extend([MILD_DECAY, STRONG_DECAY].map(|size| shape(Kind::Decay(rate), size, odds)));
    }
    let knees = 1.0 + (top + KNEE_REACH) / KNEE_STEP;
    for step in (0..knees.ceil() as u32).map(f64::from) {
        let odds = KNEE_ODDS * (knees - step).min(1.0) / (2.0 * knees);
        shapes.extend(
            [MILD_KNEE, STRONG_KNEE].map(|size| shape(Kind::Knee(step * KNEE_STEP), size, odds)),
        );
        if purpose != Purpose::Index {
            let kind = Kind::Knee(step * KNEE_STEP);
            shapes.push(Shape {
                drift: DRIFT,
                ..shape(kind, STRONG_KNEE / 2.0, 2.0 * DRIFT_ODDS * odds)
            });
        }
    }
    shapes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_sum_to_one() {
        for top in [0.7, 4.0, 9.3] {
            let total: f64 =
                shapes(top, Purpose::Index).iter().map(|shape| shape.probability).sum();
            assert!((total - 1.0).abs() < 1e-12);
        }
    }
}
