//! What is believed of two columns beyond their data.
//!
//! Along the diagonal, the chance that both pass the hazard `t` is a sum of two parts. The lasting one
//! falls as `exp(-t)`, as each column's own chance does. The fading one falls as `exp(-decay * t)`.

use super::choice::Choice;
use super::pair::Pair;
use super::settings::{
    decay_prior, CELL_WIDTH, DECAYS, DEPTHS, LASTING_SHARES, LOCKED_EXCESS, MOST_SHARE,
    SHARE_STEPS, SHORTAGE_SCALE, SLOWEST_FADING, STRETCH, SURE, TEMPERING,
};
use super::table::Table;
use crate::posterior::PATHS;
use crate::support::root::crossing;
use crate::support::special::{normal_score, normalised};
use crate::Result;

#[derive(Clone, Copy)]
pub struct Hypothesis {
    /// The share of the lasting part, at the anchor.
    pub lasting: f64,
    /// It is 2 for independent columns, and more for those that avoid each other.
    pub decay: f64,
    /// The limit of the chance that one is extreme, given that the other is as extreme.
    chi: f64,
}

impl Hypothesis {
    /// The share of the joint extremes that pass a point so much further on.
    fn passing(&self, further: f64) -> f64 {
        self.lasting * (-further).exp() + (1.0 - self.lasting) * (-self.decay * further).exp()
    }

    /// The same, as it is seen from an anchor so much further on.
    fn moved(self, further: f64) -> Self {
        let lasting = self.lasting * (-further).exp() / self.passing(further);
        Self { lasting: (lasting * SHARE_STEPS).round() / SHARE_STEPS, ..self }
    }

    /// The correlation of normal columns whose joint chance decays as the fading part does.
    pub fn correlation(&self) -> f64 {
        2.0 / self.decay - 1.0
    }
}

/// The diagonal beyond the point from which the dependence is learnt.
struct Diagonal {
    /// The columns' own hazard at that point, and their joint one.
    start: f64,
    hazard: f64,
    /// The number of independent events that pass it, and each point a cell further on.
    counts: Vec<f64>,
}

/// The hazard that this `share` of the rows pass in both columns.
fn level_of(pair: &Pair, share: f64) -> f64 {
    crossing(|level| 1.0 - pair.share(0, [level; 2]) / share, [0.0, -share.ln()])
}

impl Diagonal {
    fn new(pair: &Pair, share: f64, storm_size: f64) -> Self {
        let start = level_of(pair, share);
        let count = TEMPERING * pair.rows / storm_size;
        let levels = (0..).map(|step| start + CELL_WIDTH * f64::from(step));
        let levels = levels.take_while(|level| level.exp() < pair.rows);
        let counts = levels.map(|level| count * pair.share(0, [level; 2])).collect();
        Self { start, hazard: -share.ln(), counts }
    }

    fn log_likelihood(&self, hypothesis: &Hypothesis) -> f64 {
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
    /// fading part's decay follows what that has been so far.
    fn prior(&self, lasting: f64) -> impl Iterator<Item = (f64, Hypothesis)> {
        let excess = (self.hazard - (1.0 - lasting.min(MOST_SHARE)).ln()) / self.start - 1.0;
        let shortage = (excess - 1.0).max(0.0) * self.start / SHORTAGE_SCALE;
        let weight = match lasting {
            0.0 => (excess / LOCKED_EXCESS).clamp(1e-6, 1.0).ln(),
            _ => (lasting.ln() - shortage * shortage) / 2.0,
        };
        let chi = (lasting * (self.start - self.hazard).exp()).min(1.0);
        let hypothesis = move |[share, mean, spread]: [f64; 3], index: usize| {
            let score = normal_score(index, DECAYS);
            let decay = (1.0 + mean + spread * STRETCH * score).max(SLOWEST_FADING);
            let own = share.ln() - score * score * (STRETCH * STRETCH - 1.0) / 2.0;
            (weight + own, Hypothesis { lasting, decay, chi })
        };
        let parts = decay_prior(excess).into_iter();
        parts.flat_map(move |part| (0..DECAYS).map(move |index| hypothesis(part, index)))
    }
}

/// The posterior at each depth: hypotheses from the weakest dependence to the strongest, each with the
/// weight up to and with it.
pub struct Belief {
    posteriors: [Vec<(f64, Hypothesis)>; DEPTHS],
    /// That of the pair's cells.
    pub concordance: f64,
    /// The chance that one passes the first anchor, given that the other does.
    pub overlap: f64,
}

/// The draws of a pair's coefficients.
pub struct Dependence {
    pub chi: Vec<f64>,
    pub eta: Vec<f64>,
    /// The posterior chance of a lasting part, and whether there is one if that is plain.
    pub lasting: f64,
    pub verdict: Option<bool>,
}

fn posterior(pair: &Pair, [learning, anchor]: [f64; 2], storm_size: f64) -> Vec<(f64, Hypothesis)> {
    /// Hypotheses are ranked by what they say of a point so much further on.
    const HORIZON: f64 = 3.0;
    let diagonal = Diagonal::new(pair, learning, storm_size);
    let further = level_of(pair, anchor) - diagonal.start;
    let prior = [0.0].into_iter().chain(LASTING_SHARES).flat_map(|share| diagonal.prior(share));
    let weighed =
        |(log, own)| (log + diagonal.log_likelihood(&own), Hypothesis::moved(own, further));
    let mut all = normalised(prior.map(weighed).collect::<Vec<_>>().into_iter());
    all.sort_by_cached_key(|own| own.1.passing(HORIZON).to_bits());
    (1..all.len()).for_each(|index| all[index].0 += all[index - 1].0);
    all
}

impl Belief {
    pub fn new(pair: &Pair, table: &Table) -> Self {
        let shares = |depth| table.shares(pair.rows, depth);
        Self {
            posteriors: std::array::from_fn(|i| posterior(pair, shares(i), table.storm_size)),
            concordance: pair.concordance,
            overlap: shares(0)[1] * level_of(pair, shares(0)[1]).exp(),
        }
    }

    pub fn of(table: &Table, pair: [usize; 2]) -> Result<Self> {
        Ok(Self::new(&Pair::new(&table.of_pair(pair), 1)?, table))
    }

    pub fn at(&self, depth: usize, quantile: f64) -> Hypothesis {
        let all = &self.posteriors[depth];
        all[all.partition_point(|own| own.0 < quantile).min(all.len() - 1)].1
    }

    pub fn dependence(&self) -> Dependence {
        let drawn = (0..PATHS).map(|draw| Choice::of(draw).middle());
        let drawn: Vec<_> = drawn.map(|(depth, quantile)| self.at(depth, quantile)).collect();
        let lasting = drawn.iter().filter(|own| own.chi > 0.0).count() as f64 / PATHS as f64;
        let eta = |own: &Hypothesis| if own.chi > 0.0 { 1.0 } else { own.decay.recip() };
        Dependence {
            chi: drawn.iter().map(|own| own.chi).collect(),
            eta: drawn.iter().map(eta).collect(),
            lasting,
            verdict: (lasting.max(1.0 - lasting) >= SURE).then_some(lasting > 0.5),
        }
    }
}
