//! A total by simulation, where aggregate terms tie several sums of one year together. Each sum is an
//! account, which takes some spans of every claim.

use super::claims::{Claims, Spans};
use super::far::Near;
use super::settings::{Precision, BATCH, FEWEST_YEARS, LONGEST_PERIOD, RAREST_SIMULATED};
use super::years::{Luck, Years};
use crate::law::{Law, Move, Moved, Table};
use crate::support::gamma::Gamma;
use crate::support::gaussian::covariance_root;
use crate::support::memory::{collect, filled, reserve};
use crate::support::workers::{in_order, Workers};
use crate::Result;
use nalgebra::DMatrix;

/// Claims are tabulated at so many points to a unit of hazard, and the sums of smaller ones at every
/// so many of those.
const PER_UNIT: f64 = 64.0;
const STRIDE: usize = 4;
/// No claim is larger, so that a year's sum stays finite.
const LARGEST: f64 = 1e150;
/// The result keeps a year for about every step of this size in the hazard.
const KNOT_STEP: f64 = 0.01;

/// The claims up to some hazard, for each one of the whole law: their mean in each account, and a
/// root of their second moments.
struct Smaller {
    means: Vec<f64>,
    root: DMatrix<f64>,
}

/// One group's claims, ready to be looked up.
struct Tabulated {
    log_rate: f64,
    mixing: Option<Gamma>,
    /// A column for each account, with its part of the claim at each point.
    parts: DMatrix<f64>,
    smaller: Vec<Smaller>,
}

impl Tabulated {
    fn new(claims: &Claims, accounts: &[Spans], horizon: f64) -> Self {
        let mixing = (claims.variation > 0.0).then(|| Gamma::new(claims.variation));
        let log_rate = claims.per_year.ln();
        let busiest = log_rate + mixing.as_ref().map_or(0.0, |own| own.log_at(f64::INFINITY));
        let points_to = |hazard: f64| (hazard * PER_UNIT) as usize + 2 * STRIDE;
        let size = |point: usize| claims.law.value(point as f64 / PER_UNIT).clamp(0.0, LARGEST);
        let sizes: Vec<f64> = (0..points_to(busiest + LONGEST_PERIOD.ln())).map(size).collect();
        let parts = DMatrix::from_fn(sizes.len(), accounts.len(), |i, j| accounts[j].of(sizes[i]));

        let (mut moments, mut smaller) =
            (DMatrix::zeros(accounts.len(), accounts.len()), Vec::new());
        for point in 0..points_to(busiest - horizon.ln()) {
            let chance = (-(point as f64) / PER_UNIT).exp();
            if point % STRIDE == 0 {
                let mean = |own: &Spans| {
                    own.mean(&*claims.law, sizes[point]) - chance * own.of(sizes[point])
                };
                smaller.push(Smaller {
                    means: accounts.iter().map(mean).collect(),
                    root: covariance_root(&moments),
                });
            }
            let middle = parts.rows(point, 2.min(sizes.len() - point)).row_mean_tr();
            moments.ger(-chance * (-1.0 / PER_UNIT).exp_m1(), &middle, &middle, 1.0);
        }
        Self { log_rate, mixing, parts, smaller }
    }

    /// The claims come from the largest down, so after one that misses an account all do.
    fn add_largest(&self, log_rate: f64, rarities: &[f32], sums: &mut [f64]) {
        let (points, last) = (self.parts.nrows(), (self.parts.nrows() - 2) as u32);
        for (sum, parts) in sums.iter_mut().zip(self.parts.as_slice().chunks_exact(points)) {
            let mut own = 0.0;
            for &rarity in rarities {
                let place = (log_rate + f64::from(rarity)) * PER_UNIT;
                let point = (place as u32).min(last);
                let (low, high) = (parts[point as usize], parts[point as usize + 1]);
                if place <= 0.0 || high == 0.0 {
                    break;
                }
                own += low + (place - f64::from(point)) * (high - low);
            }
            *sum += own;
        }
    }

    /// The claims below a hazard are many, and small beside the others, so their sums are normal.
    fn add_smaller(&self, hazard: f64, per_year: f64, noises: &[f32], sums: &mut [f64]) {
        let place = hazard * PER_UNIT / STRIDE as f64;
        let node = (place as usize).min(self.smaller.len() - 2);
        let (low, high, share) =
            (&self.smaller[node], &self.smaller[node + 1], place - node as f64);
        let between = |low: f64, high: f64| low + share * (high - low);
        for (i, sum) in sums.iter_mut().enumerate() {
            let noise =
                |j: usize| between(low.root[(i, j)], high.root[(i, j)]) * f64::from(noises[j]);
            *sum += per_year * between(low.means[i], high.means[i])
                + per_year.sqrt() * (0..=i).map(noise).sum::<f64>();
        }
    }

    /// `sums` has the accounts of one year after another.
    fn add_years(&self, luck: &Luck, horizon: f64, sums: &mut [f64]) {
        let (accounts, log_horizon) = (self.parts.ncols(), horizon.ln());
        let mut later = &luck.rarities[..];
        for (year, sums) in sums.chunks_exact_mut(accounts).enumerate() {
            let mixing = self.mixing.as_ref().map_or(0.0, |own| own.log_at(luck.rates[year]));
            let (log_rate, rarities) = (self.log_rate + mixing, &later[..luck.counts[year]]);
            later = &later[rarities.len()..];
            self.add_largest(log_rate, rarities, sums);
            if log_rate > log_horizon {
                let noises = &luck.noises[year * accounts..];
                self.add_smaller(log_rate - log_horizon, log_rate.exp(), noises, sums);
            }
        }
    }
}

/// The law of the simulated totals.
pub struct Simulated {
    table: Table,
    rarest: f64,
}

impl Simulated {
    /// `settle` gives a year's total from its `accounts`.
    pub fn new(
        groups: &[Claims],
        accounts: &[Spans],
        settle: impl Fn(&[f64]) -> f64 + Sync,
        years: &Years,
        precision: Precision,
        workers: &impl Workers,
    ) -> Result<Self> {
        let groups =
            collect(groups.iter().map(|claims| Tabulated::new(claims, accounts, years.horizon)))?;
        let batch = |number: usize| {
            let further = (number > 0).then(|| years.batch(number as u64)).transpose()?;
            let (years, mut sums) =
                (further.as_ref().unwrap_or(years), filled(0.0, BATCH * accounts.len())?);
            for (group, luck) in groups.iter().zip(&years.groups) {
                group.add_years(luck, years.horizon, &mut sums);
            }
            let totals = sums.chunks_exact(accounts.len()).map(&settle);
            collect(totals.zip(years.weights.iter().copied()))
        };
        let mut totals = reserve(BATCH * precision.batches())?;
        in_order(workers, precision.batches(), batch, |more| {
            totals.extend(more);
            Ok(())
        })?;
        totals.sort_unstable_by(|a: &(f64, f64), b| b.0.total_cmp(&a.0));
        Self::of_sorted(&totals)
    }

    /// From the largest down, each with its weight. A total that many years share keeps both its ends.
    fn of_sorted(totals: &[(f64, f64)]) -> Result<Self> {
        let all: f64 = totals.iter().map(|year| year.1).sum();
        let (mut hazards, mut values, mut rarest) = (Vec::new(), Vec::new(), None);
        let (mut above, mut squares, mut next_knot) = (0.0, 0.0, 0.0);
        for (index, &(total, weight)) in totals.iter().enumerate() {
            let chance = (above + weight / 2.0) / all;
            (above, squares) = (above + weight, squares + weight * weight);
            if chance >= RAREST_SIMULATED && above * above >= FEWEST_YEARS * squares {
                rarest.get_or_insert(chance);
            }
            let ties = |other: usize| totals.get(other).map(|year| year.0 == total);
            let is_end = ties(index.wrapping_sub(1)) != ties(index + 1);
            if chance >= next_knot || is_end {
                let hazard = -chance.ln();
                if hazards.last().map_or(true, |&last| hazard < last) {
                    hazards.push(hazard);
                    values.push(total);
                }
                next_knot = chance * (KNOT_STEP * hazard.clamp(0.01, 1.0)).exp();
            }
        }
        hazards.reverse();
        values.reverse();
        Ok(Self { table: Table::new(&hazards, &values)?, rarest: rarest.unwrap_or(1.0) })
    }

    fn law(&self) -> Moved<'_> {
        Moved::new(&self.table, Move::to(0.0), f64::NEG_INFINITY)
    }
}

impl Near for &Simulated {
    fn rarest(&self) -> f64 {
        self.rarest
    }

    fn value(&self, chance: f64) -> f64 {
        self.law().value(-chance.ln())
    }

    fn chance(&self, value: f64) -> f64 {
        self.law().chance(value)
    }

    fn area_to(&self, value: f64) -> f64 {
        self.law().area(0.0, value)
    }

    fn mean(&self) -> Option<f64> {
        None
    }
}
