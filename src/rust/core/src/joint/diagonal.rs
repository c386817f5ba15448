//! What the rows that are large in both of two columns say of each hypothesis.

use super::hypothesis::Hypothesis;
use super::pair::Pair;
use super::settings::{
    decay_prior, CELL_WIDTH, DECAYS, LEAST_CORRELATION, LOCKED_EXCESS, MOST_BEND, MOST_SHARE,
    SHORTAGE_SCALE, SLOWEST_FADING, STRETCH,
};
use crate::support::root::crossing;
use crate::support::special::{normal_score, rough_normal};
use std::f64::consts::TAU;

/// The diagonal beyond the point from which the dependence is learnt.
pub struct Diagonal {
    /// The columns' own hazard at that point, and their joint one.
    pub start: f64,
    hazard: f64,
    /// By how much the decay would yet grow, if the columns were normal and avoid each other.
    steeper: f64,
    /// The number of independent events that pass it, and each point a cell further on.
    counts: Vec<f64>,
}

/// The hazard that this `share` of the rows pass in both columns.
pub fn level_of(pair: &Pair, share: f64) -> f64 {
    crossing(|level| 1.0 - pair.share(0, [level; 2]) / share, [0.0, -share.ln()])
}

/// By how much faster the joint chance has fallen up to where this `share` of the rows pass, than up to half
/// as far. Dependence that weakens already in the body of the data seldom lasts.
pub fn bend_before(pair: &Pair, share: f64) -> f64 {
    let decay = |level: f64| -pair.share(0, [level; 2]).ln() / level;
    let level = level_of(pair, share);
    (decay(level) - decay(level / 2.0)).clamp(-MOST_BEND, MOST_BEND)
}

/// The correlation, if it is negative, of normal columns that both pass a `level` in this `share` of the rows.
/// The chance is Sheppard's integral, by the midpoint rule.
fn negative_correlation(level: f64, share: f64) -> f64 {
    const STEPS: usize = 16;
    let square = rough_normal(level).powi(2);
    let surplus = |angle: f64| {
        let step = angle / STEPS as f64;
        let term = |index: usize| (-square / (1.0 + (step * (index as f64 + 0.5)).sin())).exp();
        (-2.0 * level).exp() + step * (0..STEPS).map(term).sum::<f64>() / TAU - share
    };
    crossing(surplus, [LEAST_CORRELATION.asin(), 0.0]).sin()
}

impl Diagonal {
    /// It starts where this `share` of the rows pass. Each row has this `weight`.
    pub fn new(pair: &Pair, share: f64, weight: f64) -> Self {
        let start = level_of(pair, share);
        let count = weight * pair.rows;
        let levels = (0..).map(|step| start + CELL_WIDTH * f64::from(step));
        let levels = levels.take_while(|level| level.exp() < pair.rows);
        let counts = levels.map(|level| count * pair.share(0, [level; 2])).collect();
        let (hazard, correlation) = (-share.ln(), negative_correlation(start, share));
        let steeper = (2.0 / (1.0 + correlation) - (hazard / start).max(2.0)).max(0.0);
        Self { start, hazard, steeper, counts }
    }

    pub fn log_likelihood(&self, hypothesis: &Hypothesis) -> f64 {
        let ratios = [1.0, hypothesis.decay].map(|decay| (-decay * CELL_WIDTH).exp());
        let (mut lasting, mut sum) = (hypothesis.lasting, 0.0);
        for counts in self.counts.windows(2).take_while(|counts| counts[0] > 1e-9) {
            let passing = (lasting * ratios[0] + (1.0 - lasting) * ratios[1]).max(1e-300);
            sum += counts[1] * passing.ln() + (counts[0] - counts[1]) * (-passing).ln_1p();
            lasting *= ratios[0] / passing;
        }
        sum
    }

    /// The hypotheses with this `lasting` share, and the logs of their prior weights. The prior of the
    /// fading part's decay follows what that has been so far. Any lasting part gains these `log_odds`.
    pub fn prior(&self, lasting: f64, log_odds: f64) -> impl Iterator<Item = (f64, Hypothesis)> {
        let excess = (self.hazard - (1.0 - lasting.min(MOST_SHARE)).ln()) / self.start - 1.0;
        let shortage = (excess - 1.0).max(0.0) * self.start / SHORTAGE_SCALE;
        let unlocked = ((self.hazard / self.start - 1.0) / LOCKED_EXCESS).clamp(1e-6, 1.0).ln();
        let weight = match lasting {
            0.0 => 0.0,
            _ => (lasting.ln() - shortage * shortage) / 2.0 + log_odds,
        } + if lasting < 1.0 { unlocked } else { 0.0 };
        let chi = (lasting * (self.start - self.hazard).exp()).min(1.0);
        let hypothesis = move |[share, mean, spread]: [f64; 3], index: usize| {
            let score = normal_score(index, DECAYS);
            let decay = (1.0 + mean + spread * STRETCH * score).max(SLOWEST_FADING);
            let own = share.ln() - score * score * (STRETCH * STRETCH - 1.0) / 2.0;
            (weight + own, Hypothesis { lasting, decay, chi })
        };
        let parts = decay_prior(excess, self.steeper).into_iter();
        parts.flat_map(move |part| (0..DECAYS).map(move |index| hypothesis(part, index)))
    }
}
