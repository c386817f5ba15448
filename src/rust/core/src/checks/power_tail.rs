//! The evidence for a power tail against a lighter one, from the adaptive model.

use crate::fit::adaptive::baseline::Family;
use crate::fit::adaptive::model::Model;

/// A power this steep looks exponential over any range that data reach, so the prior for `H`
/// falls away below it, down to the floor.
const STEEP: f64 = 0.1;
const STEEP_FLOOR: f64 = 1e-3;

pub struct Evidence {
    /// The posterior probabilities of a power tail, a lognormal, a Weibull and a cut-off. The
    /// three light ones share half of the prior.
    pub probabilities: [f64; 4],
    /// The log of the Bayes factor for a lighter tail.
    pub log_factor: f64,
}

pub fn evidence(model: &Model) -> Evidence {
    let mut best = [f64::NEG_INFINITY; 4];
    let mut sums = [0.0; 4];
    for candidate in &model.candidates {
        let family = model.baseline(candidate).family as usize;
        best[family] = best[family].max(candidate.log_weight);
    }
    for candidate in &model.candidates {
        let family = model.baseline(candidate).family;
        let mut log = candidate.log_weight - best[family as usize];
        if log > -10.0 {
            if family == Family::Power && candidate.level < (4.0 * STEEP).ln() {
                log +=
                    (1.0 + (STEEP / candidate.level.exp()).powi(4)).recip().max(STEEP_FLOOR).ln();
            }
            sums[family as usize] += log.exp();
        }
    }
    let logs: [f64; 4] = std::array::from_fn(|family| best[family] + sums[family].ln());
    let log_sum = |logs: &[f64]| {
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        top + logs.iter().map(|log| (log - top).exp()).sum::<f64>().max(1.0).ln()
    };
    let total = log_sum(&logs);
    Evidence {
        probabilities: logs.map(|log| (log - total).exp()),
        log_factor: log_sum(&logs[1..]) - logs[0],
    }
}
