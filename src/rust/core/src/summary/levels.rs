//! The levels that a half, a quarter, an eighth and so on of a law pass, and where each row lies among
//! them. They cut the values into cells, of which the first lies below them all.

use super::survival::{Survival, OCTAVES};
use super::tally::rows::Rows;
use super::tally::Tally;
use crate::support::memory::collect;
use crate::support::workers::Workers;
use crate::Result;

/// A level has at least so many rows above it.
const FEWEST_ABOVE: f64 = 2.5;
/// The curve is kept in steps of this much hazard.
const KNOT_STEP: f64 = 0.02;
const LOW_LEVELS: usize = 6;

#[derive(Clone, Copy)]
struct Knot {
    value: f64,
    /// That of a larger value.
    chance: f64,
}

pub struct Levels<'a> {
    rows: Rows<'a>,
    /// It brings the weights to a size whose squares can be summed.
    scale: f64,
    curve: Vec<Knot>,
    levels: Vec<Knot>,
    /// Their values, and then infinities.
    values: [f64; OCTAVES],
    /// The rows in all and above each level, were they of equal weight.
    effective: f64,
    above: Vec<f64>,
    /// Whether every row is exact, and could have been seen anywhere on the curve.
    is_plain: bool,
}

impl<'a> Levels<'a> {
    pub fn of(rows: &Rows<'a>, workers: &impl Workers) -> Result<Self> {
        let tally = Tally::of(rows, workers)?;
        let (mut curve, mut levels, mut above) = (Vec::new(), Vec::new(), Vec::new());
        let (mut hazard, mut kept) = (0.0, f64::NEG_INFINITY);
        for step in Survival::of(&tally)?.steps {
            hazard += step.log_drop();
            let is_due =
                |count: usize| hazard >= (count + 1) as f64 * std::f64::consts::LN_2 - 1e-9;
            let is_level =
                |count| count < OCTAVES && is_due(count) && step.survivors() >= FEWEST_ABOVE;
            if is_level(levels.len()) || hazard > kept + KNOT_STEP {
                let knot = Knot { value: step.high, chance: (-hazard).exp() };
                kept = hazard;
                curve.push(knot);
                while is_level(levels.len()) {
                    levels.push(knot);
                    above.push(step.survivors());
                }
            }
        }
        let (total, limits) = (tally.total(), [rows.observed_above, rows.observed_below]);
        Ok(Self {
            rows: *rows,
            scale: tally.unit.recip(),
            values: std::array::from_fn(|i| levels.get(i).map_or(f64::INFINITY, |own| own.value)),
            effective: total.mass * total.mass / total.squares,
            is_plain: rows.censored.is_empty()
                && rows.lower_ends.is_empty()
                && limits.iter().all(|own| own.len() <= 1),
            curve,
            levels,
            above,
        })
    }

    pub fn count(&self) -> usize {
        self.levels.len()
    }

    pub fn rows(&self) -> f64 {
        self.effective
    }

    pub fn rows_above(&self, level: usize) -> f64 {
        self.above[level]
    }

    /// The weight of a row, and the sum of the squared weights of the values that it counts.
    #[inline]
    pub fn mass_and_squares(&self, row: usize) -> [f64; 2] {
        let atom = self.rows.atom(row, 0.0, self.scale);
        [atom.mass, atom.squares]
    }

    #[inline]
    fn cell_of(&self, row: usize) -> usize {
        let value = self.rows.side.orient(self.rows.values.get(row));
        // Nearly all rows lie in the first few cells, and are placed without a branch.
        let (low, high) = self.values.split_at(LOW_LEVELS);
        let passed = |levels: &[f64]| levels.iter().map(|&level| usize::from(value > level)).sum();
        match passed(low) {
            LOW_LEVELS => LOW_LEVELS + passed(high),
            cell => cell,
        }
    }

    fn chance(&self, value: f64) -> f64 {
        let passed = self.curve.partition_point(|knot| knot.value <= value);
        self.curve[..passed].last().map_or(1.0, |knot| knot.chance)
    }

    /// The chances of passing the two ends of the range in which a row could be seen.
    fn seen_between(&self, row: usize) -> [f64; 2] {
        let (above, below) = self.rows.limits(row);
        let is_open = self.curve.last().map_or(true, |last| below >= last.value);
        [self.chance(above), if is_open { 0.0 } else { self.chance(below) }]
    }

    /// The same for the range in which it lies, unless it is exact.
    fn lies_between(&self, row: usize) -> Option<[f64; 2]> {
        if self.rows.kind(row) == 1 {
            return Some([self.chance(self.rows.values.get(row)), self.seen_between(row)[1]]);
        }
        self.rows.interval(row).map(|(lower, upper)| [self.chance(lower), self.chance(upper)])
    }

    /// That of each exact row which could have been seen anywhere.
    pub fn plain_cells(&self) -> Result<Vec<Option<u8>>> {
        let is_plain =
            |row| self.lies_between(row).is_none() && self.seen_between(row) == [1.0, 0.0];
        let cell = |row| (self.is_plain || is_plain(row)).then(|| self.cell_of(row) as u8);
        collect((0..self.rows.values.len()).map(cell))
    }

    /// For each level, the chance that a row passes it, and what that chance was before the row was seen.
    pub fn passing(&self, row: usize) -> impl Iterator<Item = [f64; 2]> + '_ {
        let (cell, lies, seen) = match self.is_plain {
            true => (self.cell_of(row), None, [1.0, 0.0]),
            false => (self.cell_of(row), self.lies_between(row), self.seen_between(row)),
        };
        self.levels.iter().enumerate().map(move |(index, level)| {
            let within = |[from, to]: [f64; 2]| match from > to {
                true => (from.min(level.chance) - to.min(level.chance)) / (from - to),
                false => f64::from(index < cell),
            };
            [within(lies.unwrap_or_default()), within(seen)]
        })
    }

    /// A row's share in each cell. They have the mean of a plain row's, wherever it could be seen.
    pub fn shares(&self, row: usize, shares: &mut [f64]) {
        shares[0] = 1.0;
        for (index, [passes, due]) in self.passing(row).enumerate() {
            shares[index + 1] = passes - due + self.levels[index].chance;
            shares[index] -= shares[index + 1];
        }
    }
}
