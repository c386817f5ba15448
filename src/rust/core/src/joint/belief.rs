//! What is believed of two columns beyond their data.

use super::anchor::mean;
use super::choice::Choice;
use super::diagonal::{bend_before, level_of, Diagonal};
use super::hypothesis::Hypothesis;
use super::pair::Pair;
use super::scope::Scope;
use super::settings::{
    Weighing, DEPTHS, DRIFT, FOR_FIGURES, FOR_VERDICTS, HORIZON, LASTING_SHARES, SHOCK_LEVEL,
    SLOWEST_FADING, STEEPENING, SURE,
};
use super::table::Table;
use crate::posterior::PATHS;
use crate::support::special::{normalised, poisson_tail, rough_normal};
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;

pub struct Posterior {
    pub scope: Scope,
    /// At each depth: hypotheses from the weakest dependence to the strongest, each with the weight up to and
    /// with it.
    ranked: [Vec<(f64, Hypothesis)>; DEPTHS],
}

impl Posterior {
    fn new(pair: &Pair, table: &Table, shocks: Option<f64>, weighing: Weighing) -> Self {
        let scope = Scope::new(pair.rows / table.storm_size, shocks);
        let bend = bend_before(pair, scope.learning[DEPTHS / 2]);
        let log_odds = weighing.lasting_odds - weighing.bend_weight * bend;
        let ranked = std::array::from_fn(|depth| {
            let diagonal =
                Diagonal::new(pair, scope.learning[depth], weighing.power / table.storm_size);
            let further = level_of(pair, scope.anchors[depth]) - diagonal.start;
            let shares = [0.0].into_iter().chain(LASTING_SHARES);
            let prior = shares.flat_map(|own| diagonal.prior(own, log_odds));
            let weighed = |(log, own): (f64, Hypothesis)| {
                (log + diagonal.log_likelihood(&own), own.moved(further))
            };
            let mut all = normalised(prior.map(weighed).collect::<Vec<_>>().into_iter());
            all.sort_by_cached_key(|own| own.1.passing(HORIZON).to_bits());
            (1..all.len()).for_each(|index| all[index].0 += all[index - 1].0);
            all
        });
        Self { scope, ranked }
    }

    fn at(&self, depth: usize, quantile: f64) -> Hypothesis {
        let all = &self.ranked[depth];
        all[all.partition_point(|own| own.0 < quantile).min(all.len() - 1)].1
    }

    /// The number of a pair's top storms that lie furthest beyond what this posterior expects, if they
    /// plainly do. It was learnt without shocks.
    fn shocks(&self, pair: &Pair, table: &Table) -> Option<f64> {
        let (depth, storms) = (DEPTHS - 1, pair.rows / table.storm_size);
        let anchor = self.scope.anchors[depth];
        let start = level_of(pair, anchor);
        let chance_of = |count: f64| {
            let further = level_of(pair, count / storms) - start;
            let expected = |q| anchor * storms * self.at(depth, q).passing(further);
            mean(Choice::Fitted.quantiles().map(|q| poisson_tail(count, expected(q))))
        };
        let counts = std::iter::successors(Some(2.0), |count: &f64| Some((count * 1.25).ceil()));
        let tried = counts.take_while(|&count| count < anchor * storms);
        let rarest =
            tried.map(|count| (chance_of(count), count)).min_by(|a, b| a.0.total_cmp(&b.0));
        rarest.filter(|own| own.0 < SHOCK_LEVEL).map(|own| own.1)
    }
}

/// What `describe` makes of every two columns of a table.
fn of_pairs<T: Send>(
    table: &Table,
    workers: &impl Workers,
    describe: fn(&Pair, &Table) -> T,
) -> Result<Vec<T>> {
    let pairs = table.pairs();
    let of_pair = |number: usize| {
        stop::check()?;
        Ok(describe(&Pair::new(&table.part(&pairs[number]), 1)?, table))
    };
    workers.map(pairs.len(), of_pair).into_iter().collect()
}

/// What carries a pair's chances beyond its data.
pub struct Belief {
    pub posterior: Posterior,
    /// The number of storms at the top that are unlike the rest, if there are such.
    pub shocks: Option<f64>,
    /// That of the pair's cells, if it is positive.
    pub concordance: f64,
    /// The chance that one passes the first anchor, given that the other does.
    pub overlap: f64,
}

impl Belief {
    pub fn new(pair: &Pair, table: &Table) -> Self {
        let learnt = |shocks| Posterior::new(pair, table, shocks, FOR_FIGURES);
        let usual = learnt(None);
        let shocks = usual.shocks(pair, table);
        let posterior = if shocks.is_some() { learnt(shocks) } else { usual };
        let anchor = posterior.scope.anchors[0];
        Self {
            posterior,
            shocks,
            concordance: pair.concordances[0].max(0.0),
            overlap: anchor * level_of(pair, anchor).exp(),
        }
    }

    pub fn of_all(table: &Table, workers: &impl Workers) -> Result<Vec<Self>> {
        of_pairs(table, workers, Self::new)
    }

    /// The shocks that most of some pairs have, if they do.
    pub fn common_shocks(beliefs: &[Self]) -> Option<f64> {
        let mut counts: Vec<f64> = beliefs.iter().filter_map(|own| own.shocks).collect();
        counts.sort_by(f64::total_cmp);
        counts.get(beliefs.len() / 2).copied()
    }

    pub fn at(&self, depth: usize, quantile: f64) -> Hypothesis {
        let own = self.posterior.at(depth, quantile);
        let repelled = (own.decay - 2.0).max(0.0);
        let drift = STEEPENING[0] * repelled
            + (DRIFT + STEEPENING[1] * repelled) * rough_normal(-quantile.ln());
        Hypothesis { decay: (own.decay + drift).max(SLOWEST_FADING), ..own }
    }
}

/// The draws of a pair's coefficients.
pub struct Dependence {
    pub chi: Vec<f64>,
    pub eta: Vec<f64>,
    /// The posterior chance of a lasting part, and whether there is one if that is plain.
    pub lasting: f64,
    pub verdict: Option<bool>,
}

impl Dependence {
    fn new(pair: &Pair, table: &Table) -> Self {
        let shocks = Posterior::new(pair, table, None, FOR_FIGURES).shocks(pair, table);
        let posterior = Posterior::new(pair, table, shocks, FOR_VERDICTS);
        let of_draw = |draw: usize| {
            let (depth, quantile) = Choice::of(draw).middle();
            let own = posterior.at(depth, quantile);
            // The level of the diagonal is known only from the storms that pass its start.
            let storms = posterior.scope.learning[depth] * pair.rows / table.storm_size;
            let error = ((1.0 - own.chi) / storms).sqrt() * Choice::of(draw).score();
            Hypothesis { chi: (own.chi * error.exp()).min(1.0), ..own }
        };
        let drawn: Vec<_> = (0..PATHS).map(of_draw).collect();
        let lasting = drawn.iter().filter(|own| own.chi > 0.0).count() as f64 / PATHS as f64;
        let eta = |own: &Hypothesis| if own.chi > 0.0 { 1.0 } else { own.decay.recip() };
        Self {
            chi: drawn.iter().map(|own| own.chi).collect(),
            eta: drawn.iter().map(eta).collect(),
            lasting,
            verdict: (lasting.max(1.0 - lasting) >= SURE).then_some(lasting > 0.5),
        }
    }

    pub fn of_all(table: &Table, workers: &impl Workers) -> Result<Vec<Self>> {
        of_pairs(table, workers, Self::new)
    }
}
