//! The random numbers of simulated years. They serve every law alike, so draws differ only by their
//! laws.
//!
//! A year's claims, from the largest down, are the arrivals of a Poisson process: one that arrives at
//! `t` is of the size that `t` claims pass in such a year, on average. Half the years are given a
//! further, large claim, and all are weighted to undo that, so that rare totals are seen often.

use super::settings::{BATCH, FEWEST_CLAIMS, LARGEST_CLAIMS, LONGEST_PERIOD};
use crate::support::memory::{collect, reserve};
use crate::support::special::rough_normal;
use crate::Result;
use rand::distr::Open01;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

/// What chance gives one group, for one year after another.
pub struct Luck {
    /// Minus the logs of the arrivals, from the largest claim down, and how many each year has.
    pub rarities: Vec<f32>,
    pub counts: Vec<usize>,
    /// Normal scores for the year's rate, and for the sums of its smaller claims.
    pub rates: Vec<f64>,
    pub noises: Vec<f32>,
}

pub struct Years {
    pub groups: Vec<Luck>,
    pub weights: Vec<f64>,
    /// The arrivals stop here. Smaller claims are taken together.
    pub horizon: f64,
    pub seed: u64,
    /// The sums that a year keeps.
    pub accounts: usize,
}

/// A uniform number from each of `count` equal parts, in a random order.
fn stratified(generator: &mut Generator, count: usize) -> Vec<f64> {
    let within = |part| (part as f64 + generator.sample::<f64, _>(Open01)) / count as f64;
    let mut numbers: Vec<f64> = (0..count).map(within).collect();
    numbers.shuffle(generator);
    numbers
}

fn scores(generator: &mut Generator, count: usize) -> Vec<f64> {
    stratified(generator, count).into_iter().map(|chance| rough_normal(-chance.ln())).collect()
}

impl Years {
    pub fn new(seed: u64, groups: usize, accounts: usize) -> Result<Self> {
        let horizon = FEWEST_CLAIMS.max(LARGEST_CLAIMS / groups as f64);
        let mut years = Self { groups: Vec::new(), weights: Vec::new(), horizon, seed, accounts };
        let mut generator = Generator::seed_from_u64(seed);
        let further = stratified(&mut generator, BATCH / 2);
        // How much likelier each year is to be one with a further claim than a plain one.
        let (mut odds, span) = (vec![0.0; BATCH], LONGEST_PERIOD.ln());
        for group in 0..groups {
            let mut luck = Luck {
                // A year has about `horizon` arrivals, and perhaps a further one.
                rarities: reserve(BATCH * (horizon as usize + 2))?,
                counts: reserve(BATCH)?,
                rates: scores(&mut generator, BATCH),
                noises: collect(
                    scores(&mut generator, BATCH * accounts).iter().map(|&z| z as f32),
                )?,
            };
            for (year, first) in stratified(&mut generator, BATCH).into_iter().enumerate() {
                let next = |time: &f64| Some(time - generator.sample::<f64, _>(Open01).ln());
                let arrivals = std::iter::successors(Some(-first.ln()), next);
                let mut times: Vec<f64> = arrivals.take_while(|&time| time < horizon).collect();
                if let Some(share) = further.get(year).filter(|_| year % groups == group) {
                    let time = (-span * share).exp();
                    times.insert(times.partition_point(|&other| other < time), time);
                }
                let may_be_further = |time: &&f64| (1.0 / LONGEST_PERIOD..1.0).contains(*time);
                let density = |time: &f64| 1.0 / (time * span * groups as f64);
                odds[year] += times.iter().filter(may_be_further).map(density).sum::<f64>();
                luck.counts.push(times.len());
                luck.rarities.extend(times.iter().map(|time| -time.ln() as f32));
            }
            years.groups.push(luck);
        }
        years.weights = odds.into_iter().map(|odds| 2.0 / (1.0 + odds)).collect();
        Ok(years)
    }

    /// A further batch of the same kind.
    pub fn batch(&self, number: u64) -> Result<Self> {
        Self::new(self.seed.wrapping_add(number << 40), self.groups.len(), self.accounts)
    }
}
