//! The model's answer to the question of the test: is the tail a power, or lighter?

use crate::model::baseline::Family;
use crate::model::Model;
use crate::support::special::HOPELESS;
use crate::support::wide::take_exps;

/// The log Bayes factor from which the test rejects at each level. A power tail that sets in slowly
/// can give a large one, so these are upper quantiles under the least favourable of many such laws.
/// Smaller levels have not been checked, and so no p-value is smaller.
const CRITICAL: [(f64, f64); 4] = [(2.0, 1.0), (3.0, 0.5), (4.35, 0.05), (5.6, 0.01)];

pub struct Evidence {
    /// The posterior probabilities of a power tail, a lognormal, a Weibull and a cut-off or bounded
    /// one, were the three light kinds to share about half of the prior.
    pub probabilities: [f64; 4],
    /// The log of the Bayes factor for a lighter tail.
    pub log_factor: f64,
    pub p_value: f64,
}

/// Its log is linear in the log of the Bayes factor, between the critical values.
fn p_value(log_factor: f64) -> f64 {
    let next = CRITICAL.partition_point(|pair| pair.0 <= log_factor);
    match (CRITICAL[next.max(1) - 1], CRITICAL.get(next).filter(|_| next > 0)) {
        ((from, p), Some((to, less))) => p * (less / p).powf((log_factor - from) / (to - from)),
        ((_, p), None) => p,
    }
}

fn log_sum(logs: &[f64]) -> f64 {
    let top = logs.iter().fold(f64::MIN, |top, &log| if log > top { log } else { top });
    let mut shares: Vec<f64> = logs.iter().map(|log| log - top).collect();
    shares.retain(|&log| log > -HOPELESS);
    take_exps(&mut shares);
    top + shares.iter().sum::<f64>().max(1.0).ln()
}

/// The place of a family among the kinds of tail. A shifted exponential law is the limit of ever
/// steeper powers, and so counts for neither side.
fn kind_of(family: Family) -> Option<usize> {
    match family {
        Family::Power => Some(0),
        Family::Lognormal => Some(1),
        Family::Weibull => Some(2),
        Family::CutOff | Family::Bounded => Some(3),
        Family::Exponential => None,
    }
}

pub fn evidence(model: &Model) -> Evidence {
    let mut by_kind = [(); 4].map(|()| Vec::with_capacity(model.candidates.len()));
    for candidate in &model.candidates {
        if let Some(kind) = kind_of(candidate.family) {
            by_kind[kind].push(candidate.log_weight);
        }
    }
    let logs: [f64; 4] = std::array::from_fn(|kind| {
        let odds = if kind == 0 { 1.0 } else { model.prior.light_odds };
        log_sum(&by_kind[kind]) - odds.ln()
    });
    let (total, log_factor) = (log_sum(&logs), log_sum(&logs[1..]) - logs[0]);
    let probabilities = logs.map(|log| (log - total).exp());
    Evidence { probabilities, log_factor, p_value: p_value(log_factor) }
}
