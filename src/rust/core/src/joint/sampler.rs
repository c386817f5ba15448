//! Random rows with the columns' dependence.
//!
//! A row of the data serves as it is, unless a column of it is extreme. It then gives way to a new row,
//! after Heffernan and Tawn: one column is drawn from beyond the threshold, and the others keep the
//! place beside it that they had in some row of the data. Lasting dependence carries them all the way,
//! and fading dependence only as far as its correlation does.

use super::belief::Belief;
use super::cells::Edges;
use super::choice::Choice;
use super::hypothesis::Hypothesis;
use super::rows::complete_rows;
use super::settings::{donor_share, SHOCK_DONORS};
use super::table::Table;
use crate::support::memory::{collect, filled, reserve};
use crate::support::special::{normal_cdf, rough_normal};
use crate::support::stop;
use crate::support::workers::Workers;
use crate::{Error, Result};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::FRAC_1_SQRT_2;

/// The margins are set right by ranks, among at least so many rows.
const LEAST_POOL: usize = 2000;

fn score(chance: f64) -> f64 {
    rough_normal(-chance.clamp(1e-300, 1.0 - 1e-12).ln())
}

fn odds(chance: f64) -> f64 {
    chance / (1.0 - chance).max(1e-12)
}

fn uniform(generator: &mut impl Rng) -> f64 {
    1.0 - generator.random::<f64>()
}

/// The rows in which one column passes the threshold, and each column's mean normal score in them.
struct Donors {
    rows: Vec<u32>,
    means: Vec<f64>,
    /// What each column would add to its chi with this one, if it always followed it all the way.
    following: Vec<f64>,
}

pub struct Sampler<'a> {
    table: &'a Table<'a>,
    rows: Vec<u32>,
    edges: Vec<Edges>,
    beliefs: Vec<Belief>,
    /// For each column, its greatest concordance with another.
    concordances: Vec<f64>,
    /// The chance of passing the threshold.
    threshold: f64,
    donors: Vec<Donors>,
}

impl<'a> Sampler<'a> {
    pub fn new(table: &'a Table<'a>, workers: &impl Workers) -> Result<Self> {
        let (rows, pairs, columns) = (complete_rows(table)?, table.pairs(), 0..table.width());
        let beliefs = Belief::of_all(table, workers)?;
        let numbers = || rows.iter().map(|&row| row as usize);
        let edges: Vec<Edges> = columns.clone().map(|j| table.edges(j, numbers())).collect();
        let count = rows.len() as f64;
        let shocks =
            Belief::common_shocks(&beliefs).map_or(1.0, |own| own * table.storm_size / count);
        let threshold = donor_share(count).min(SHOCK_DONORS * shocks);
        let donors = |leader: usize| {
            let floor = edges[leader].locate(threshold).0 as u8;
            let is_donor = |&&row: &&u32| table.columns[leader][row as usize] >= floor;
            let mut own = reserve(rows.iter().filter(is_donor).count())?;
            own.extend(rows.iter().filter(is_donor));
            let mean = |j: usize| {
                let middle = |&row: &u32| edges[j].chance(table.columns[j][row as usize], 0.5);
                own.iter().map(middle).map(score).sum::<f64>() / own.len() as f64
            };
            Ok(Donors { means: columns.clone().map(mean).collect(), rows: own, following: vec![] })
        };
        let concordance = |column: usize| {
            let own = pairs.iter().zip(&beliefs).filter(|own| own.0.contains(&column));
            own.map(|own| own.1.concordance).fold(0.0, f64::max)
        };
        let concordances = columns.clone().map(concordance).collect();
        let donors = columns.clone().map(donors).collect::<Result<_>>()?;
        let mut sampler = Self { table, rows, edges, beliefs, concordances, threshold, donors };
        for leader in columns {
            sampler.donors[leader].following = sampler.following(leader);
        }
        Ok(sampler)
    }

    /// A column that follows passes the leader's level as often as the ratio of their odds says. Rows in
    /// which it is the rarer are its own to lead.
    fn following(&self, leader: usize) -> Vec<f64> {
        let (rows, generator) =
            (&self.donors[leader].rows, &mut Xoshiro256PlusPlus::seed_from_u64(0));
        let (mut chances, mut sums) =
            (vec![0.0; self.table.width()], vec![0.0; self.table.width()]);
        for _ in 0..LEAST_POOL {
            self.place(rows, &mut chances, generator);
            for (sum, &chance) in
                sums.iter_mut().zip(&chances).filter(|own| *own.1 >= chances[leader])
            {
                *sum += odds(chances[leader]) / odds(chance) / LEAST_POOL as f64;
            }
        }
        sums
    }

    /// How each of the table's pairs goes on. The lasting share is that of the rows in which one column
    /// follows the other, so that they have the hypothesis's chi.
    fn hypotheses(&self, choice: Choice) -> Vec<Hypothesis> {
        let (depth, quantile) = choice.middle();
        let of_pair = |([j, k], belief): ([usize; 2], &Belief)| {
            let own = belief.at(depth, quantile);
            let most = (self.donors[j].following[k] + self.donors[k].following[j]).min(1.0);
            Hypothesis { lasting: (own.chi / most.max(1e-9)).min(1.0), ..own }
        };
        self.table.pairs().into_iter().zip(&self.beliefs).map(of_pair).collect()
    }

    /// The chances of exceeding of a random one of some `rows`, at a random place in its cells.
    fn place(&self, rows: &[u32], chances: &mut [f64], generator: &mut impl Rng) {
        let row = rows[generator.random_range(0..rows.len())] as usize;
        let [common, closeness] = [uniform(generator), uniform(generator)];
        for (j, chance) in chances.iter_mut().enumerate() {
            let share = if closeness <= self.concordances[j] { common } else { uniform(generator) };
            *chance = self.edges[j].chance(self.table.columns[j][row], share);
        }
    }

    /// A row in which the `leader` passes the threshold. `other` is room for a second donor.
    fn led_by(
        &self,
        leader: usize,
        hypotheses: &[Hypothesis],
        [chances, other]: [&mut [f64]; 2],
        generator: &mut impl Rng,
    ) {
        let Donors { rows, means, .. } = &self.donors[leader];
        self.place(rows, chances, generator);
        self.place(rows, other, generator);
        let (new, lot) = (self.threshold * uniform(generator), uniform(generator));
        let [old, new_score] = [chances[leader], score(new)];
        let leading = [score(old), score(other[leader])];
        for j in (0..chances.len()).filter(|&j| j != leader) {
            let own = hypotheses[j.max(leader) * (j.max(leader) - 1) / 2 + j.min(leader)];
            chances[j] = if lot <= own.lasting {
                1.0 / (1.0 + odds(old) / odds(new) / odds(chances[j]))
            } else {
                // Two donors' residuals are mixed, so that the new ones reach beyond those that were seen.
                let slope = own.correlation();
                let mean = means[j] - slope * means[leader];
                let both = score(chances[j]) + score(other[j]) - slope * (leading[0] + leading[1]);
                normal_cdf(-(slope * new_score + mean + (both - 2.0 * mean) * FRAC_1_SQRT_2))
            };
        }
        chances[leader] = new;
    }

    /// A row whose rarest column passes the threshold.
    fn extreme(&self, hypotheses: &[Hypothesis], room: [&mut [f64]; 2], generator: &mut impl Rng) {
        let [chances, other] = room;
        for _ in 0..100 * chances.len() {
            let leader = generator.random_range(0..chances.len());
            self.led_by(leader, hypotheses, [chances, other], generator);
            if chances.iter().all(|&chance| chance >= chances[leader] * (1.0 - 1e-9)) {
                return;
            }
        }
    }

    /// For each column, the chances of exceeding of `count` rows. They are exactly uniform.
    pub fn sample(&self, count: usize, choice: Choice, seed: u64) -> Result<Vec<Vec<f64>>> {
        let generator = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (hypotheses, width) = (self.hypotheses(choice), self.table.width());
        let pool = count.max(LEAST_POOL);
        let mut columns: Vec<_> = (0..width).map(|_| filled(0.0, pool)).collect::<Result<_>>()?;
        let (mut chances, mut other) = (vec![0.0; width], vec![0.0; width]);
        for row in 0..pool {
            if row % 4096 == 0 {
                stop::check()?;
            }
            self.place(&self.rows, &mut chances, generator);
            if chances.iter().any(|&chance| chance < self.threshold) {
                self.extreme(&hypotheses, [&mut chances, &mut other], generator);
            }
            columns.iter_mut().zip(&chances).for_each(|(column, &chance)| column[row] = chance);
        }
        let uniform = sorted_uniform(pool, generator)?;
        for column in &mut columns {
            let mut order = collect(column.iter().map(|chance| chance.to_bits()).zip(0..pool))?;
            stop::sort_by_key(&mut order, |&own| own)?;
            order.iter().zip(&uniform).for_each(|(own, &chance)| column[own.1] = chance);
            column.truncate(count);
        }
        Ok(columns)
    }
}

/// So many uniform numbers in rising order, from their exponential spacings.
fn sorted_uniform(count: usize, generator: &mut impl Rng) -> Result<Vec<f64>> {
    let mut sum = 0.0;
    let mut sums = collect((0..count.checked_add(1).ok_or(Error::OutOfMemory)?).map(|_| {
        sum -= uniform(generator).ln();
        sum
    }))?;
    sums.pop();
    sums.iter_mut().for_each(|own| *own /= sum);
    Ok(sums)
}
