//! The ways in which local slopes may approach their baseline.
//!
//! The bias at a scale is the log of its expected slope over the baseline's. Its prior is a mixture
//! of Gaussian laws with mean zero.

use super::prior::{Prior, KNEE_STEP, RATES, SLOW_HALVING};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    None,
    Decay(f64),
    /// Like `1 / log x`.
    Slow,
    /// The body does what it likes below this position, and the tail takes over above it.
    Knee(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Bias {
    pub kind: Kind,
    pub size: f64,
    pub probability: f64,
}

impl Bias {
    /// Its standard deviation at a position.
    fn envelope(&self, position: f64) -> f64 {
        self.size
            * match self.kind {
                Kind::None => 0.0,
                Kind::Decay(rate) => (-rate * position).exp2(),
                Kind::Slow => (1.0 + position / SLOW_HALVING).recip(),
                Kind::Knee(knee) => (1.0 + (position - knee).exp2()).recip(),
            }
    }

    /// Its covariance between two of the positions.
    pub fn covariance<'a>(
        &self,
        positions: &'a [f64],
        closeness: &'a [f64],
    ) -> impl Fn(usize, usize) -> f64 + 'a {
        let envelope: Vec<f64> = positions.iter().map(|&at| self.envelope(at.max(-1.0))).collect();
        let is_rigid = !matches!(self.kind, Kind::Knee(_));
        move |i, j| {
            envelope[i]
                * envelope[j]
                * if is_rigid { 1.0 } else { closeness[i * positions.len() + j] }
        }
    }
}

/// The correlation of a smooth curve between each pair of positions, by rows.
pub fn closeness(positions: &[f64], prior: &Prior) -> Vec<f64> {
    let row = |&a: &f64| positions.iter().map(move |b| (a - b) / prior.smoothness);
    positions.iter().flat_map(row).map(|lag| (-lag * lag / 2.0).exp()).collect()
}

/// The biases of slopes that reach the position `top`, with none first. They change smoothly with it.
pub fn biases(top: f64, prior: &Prior) -> Vec<Bias> {
    let total = 1.0 + prior.decay_odds + prior.knee_odds + prior.slow_odds;
    let bias = |kind, size, odds: f64| Bias { kind, size, probability: odds / total };
    let mut all =
        vec![bias(Kind::None, 0.0, 1.0), bias(Kind::Slow, prior.slow_size, prior.slow_odds)];
    all.extend(RATES.map(|rate| {
        let odds = prior.decay_odds / RATES.len() as f64;
        bias(Kind::Decay(rate * prior.decay_rate), prior.decay_size, odds)
    }));
    let knees = 1.0 + (top + prior.last_knee) / KNEE_STEP;
    for step in (0..knees.ceil() as u32).map(f64::from) {
        let (kind, share) = (Kind::Knee(step * KNEE_STEP), (knees - step).min(1.0) / (2.0 * knees));
        all.extend(
            [prior.mild_knee, prior.strong_knee]
                .map(|size| bias(kind, size, prior.knee_odds * share)),
        );
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_sum_to_one() {
        for top in [0.7, 4.0, 9.3] {
            let total: f64 = biases(top, &Prior::DEFAULT).iter().map(|bias| bias.probability).sum();
            assert!((total - 1.0).abs() < 1e-12);
        }
    }
}
