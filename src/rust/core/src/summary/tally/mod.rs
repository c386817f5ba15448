//! The tally: a summary of values that ignores their order, needs one pass and can be pooled.
//!
//! It is a few sorted lists of [`Atom`]s, and one of intervals. Up to [`EXACT`] rows, it holds
//! every value. Beyond, neighbours are joined by rank and not by size, so that its accuracy owes
//! nothing to the law, the unit or the origin of the data.

pub mod atoms;
mod bucket;
pub mod cells;
mod grid;
pub mod intervals;
mod pass;
mod resolution;
pub mod rows;
mod scan;
mod sorter;
mod thinning;
mod trim;

use crate::summary::disjoint::MAX_COUNT;
use crate::summary::side::Side;
use crate::support::error::require;
use crate::support::memory::collect;
use crate::support::workers::{Serial, Workers};
use crate::{Error, Result};
use atoms::{gathered, Atom};
use grid::power_of_two_below;
use intervals::Interval;
use resolution::Resolution;
use rows::{Numbers, Rows};
pub use thinning::EXACT;

/// The numbers that a saved tally may need. With its flags, that keeps it under 2 MB.
const MOST_NUMBERS: usize = 216_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// Rows whose value is known, is known to lie above the one given, or lies in an interval.
    pub events: Vec<Atom>,
    pub censored: Vec<Atom>,
    pub intervals: Vec<Interval>,
    /// The finite limits above which, and up to which, rows could be seen.
    pub entries: Vec<Atom>,
    pub ceilings: Vec<Atom>,
    /// The weight that a mass of 1 stands for: a power of two near the largest.
    pub unit: f64,
}

impl Default for Tally {
    fn default() -> Self {
        let [events, censored, entries, ceilings] = Default::default();
        Self { events, censored, entries, ceilings, intervals: Vec::new(), unit: 1.0 }
    }
}

/// Whether the masses differ from the rows, and whether any atom has several rows.
pub fn needs(atoms: &[Atom]) -> (bool, bool) {
    let weighted = atoms.iter().any(|atom| atom.mass != atom.rows || atom.squares != atom.rows);
    (weighted, atoms.iter().any(|atom| atom.rows != 1.0))
}

impl Tally {
    pub fn of(rows: &Rows, workers: &impl Workers) -> Result<Self> {
        let unit = power_of_two_below(rows.check(workers)?);
        let is_long = rows.values.len() > EXACT;
        let resolution = if is_long { Resolution::of_sample(rows)? } else { Resolution::default() };
        let scan = |rows: &Rows, jumps| {
            let mut job = sorter::Job { rows, scale: unit.recip(), resolution: resolution.clone() };
            job.resolution.jumps = jumps;
            scan::atoms_of(job, workers)
        };
        let of_limits = |limits: &[f64]| {
            let plain = Rows::plain(Numbers::Doubles(limits), rows.side);
            let limits = Rows { counts: rows.counts, weights: rows.weights, ..plain };
            scan(&limits, Vec::new()).map(|[atoms, _]| atoms)
        };
        let by_row = |limits: &[f64]| match (limits.len() > 1).then(|| of_limits(limits)) {
            None => Ok(Vec::new()),
            Some(Err(Error::NotFinite)) => {
                of_limits(&collect(limits.iter().map(|x| x.clamp(f64::MIN, f64::MAX)))?)
            }
            Some(other) => other,
        };
        let (entries, ceilings) = (by_row(rows.observed_above)?, by_row(rows.observed_below)?);
        let exact_count = |index| rows.interval(index).map_or(rows.count(index), |_| 0.0);
        let exact_counts = collect((0..rows.lower_ends.len()).map(exact_count))?;
        let counts = if exact_counts.is_empty() { rows.counts } else { &exact_counts };
        let [events, censored] =
            scan(&Rows { counts, ..*rows }, atoms::heavy_ties(&entries).collect())?;
        let intervals = intervals::of_rows(rows, unit.recip())?;
        let mut tally = Self { events, censored, intervals, unit, ..Self::default() };
        let finite = |mut atoms: Vec<Atom>, limits: &[f64]| {
            if let [limit] = limits {
                atoms.push(Atom { value: limit + 0.0, ..tally.total() });
            }
            // An infinite limit is no limit.
            atoms.retain(|atom| atom.value.abs() < f64::MAX && atom.rows > 0.0);
            atoms
        };
        (tally.entries, tally.ceilings) =
            (finite(entries, rows.observed_above), finite(ceilings, rows.observed_below));
        tally.settled()
    }

    /// That of a plain sample, made on this thread.
    pub fn of_values(values: &[f64], side: Side) -> Result<Self> {
        Self::of(&Rows::plain(Numbers::Doubles(values), side), &Serial)
    }

    /// From atoms in any order, such as a database's.
    pub fn from_parts(self) -> Result<Self> {
        self.sorted()?.settled()
    }

    /// The same, but never thinned.
    pub fn sorted(mut self) -> Result<Self> {
        self.lists().into_iter().for_each(atoms::settle);
        intervals::settle(&mut self.intervals);
        self.check()?;
        Ok(self)
    }

    /// Reads the layout of format 2, in which the rows of a bin are events at its upper end.
    pub fn with_bins(mut self, bins: &[(f64, f64)]) -> Self {
        let floor = self.floor().unwrap_or(f64::NEG_INFINITY);
        self.events.retain(|&atom| {
            let bin = bins.get(bins.partition_point(|bin| bin.1 < atom.value));
            let bin = bin.filter(|bin| bin.1 == atom.value);
            self.intervals.extend(bin.map(|bin| Interval { lower: bin.0.max(floor), atom }));
            bin.is_none()
        });
        self
    }

    /// Fails if the parts cannot have come from data.
    pub fn check(&self) -> Result<()> {
        let positive = |x: f64| (x > 0.0) & (x < f64::INFINITY);
        let is_sound = |a: &Atom| positive(a.mass) & positive(a.rows) & (a.squares >= 0.0);
        let is_interval = |one: &Interval| {
            is_sound(&one.atom) && one.lower < one.atom.value && one.atom.value.is_finite()
        };
        require(positive(self.unit) && self.intervals.iter().all(is_interval))?;
        require(self.intervals.windows(2).all(|pair| pair[0].atom.value <= pair[1].atom.value))?;
        require([&self.events, &self.censored, &self.entries, &self.ceilings].iter().all(|list| {
            let (sound, top) = list.iter().fold((true, f64::NEG_INFINITY), |(sound, last), a| {
                (sound & (a.value > last) & is_sound(a), a.value)
            });
            sound && top < f64::INFINITY
        }))
    }

    fn lists(&mut self) -> [&mut Vec<Atom>; 4] {
        [&mut self.events, &mut self.censored, &mut self.entries, &mut self.ceilings]
    }

    pub fn pool(mut self, mut other: Self) -> Result<Self> {
        if self.rows() > MAX_COUNT as f64 - other.rows() {
            return Err(Error::TooManyValues);
        }
        let units = [&self, &other].map(|tally| if tally.rows() > 0.0 { tally.unit } else { 0.0 });
        let unit = power_of_two_below(units[0].max(units[1]));
        for tally in [&mut self, &mut other] {
            let factor = std::mem::replace(&mut tally.unit, unit) / unit;
            let Self { events, censored, intervals, entries, ceilings, .. } = tally;
            let lists = [events, censored, entries, ceilings].into_iter().flatten();
            for atom in lists.chain(intervals.iter_mut().map(|interval| &mut interval.atom)) {
                atom.mass = (atom.mass * factor).max(f64::MIN_POSITIVE);
                atom.squares *= factor * factor;
            }
        }
        for (list, more) in self.lists().into_iter().zip(other.lists()) {
            atoms::merge(list, more)?;
        }
        intervals::merge(&mut self.intervals, &other.intervals)?;
        self.settled()
    }

    /// Checks the total, and thins the lists if they have outgrown their room.
    fn settled(mut self) -> Result<Self> {
        let count =
            self.atoms().fold(0_u64, |sum, atom| sum.saturating_add(atom.rows as i64 as u64));
        if count > MAX_COUNT {
            return Err(Error::TooManyValues);
        }
        let room = MOST_NUMBERS - 5 * self.intervals.len().min(intervals::MOST_INTERVALS);
        let numbers = |list: &&mut Vec<Atom>| {
            let (weighted, counted) = needs(list);
            list.len() * (1 + 2 * usize::from(weighted) + usize::from(counted))
        };
        let is_large = self.events.len() + self.censored.len() > EXACT;
        let may_overflow = self.lists().iter().map(|list| 4 * list.len()).sum::<usize>() > room;
        if is_large || may_overflow && self.lists().iter().map(numbers).sum::<usize>() > room {
            let filled = self.lists().iter().filter(|list| !list.is_empty()).count();
            let resolution = self.resolution()?;
            for list in self.lists() {
                thinning::thin(list, room / 4 / filled, &resolution);
            }
        }
        Ok(self)
    }

    fn resolution(&self) -> Result<Resolution> {
        Resolution::of([&self.events, &self.censored, &self.entries, &self.ceilings], self.rows())
    }

    /// Every row once, at its value or at the upper end of its interval.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let intervals = self.intervals.iter().map(|interval| &interval.atom);
        self.events.iter().chain(&self.censored).chain(intervals)
    }

    pub fn total(&self) -> Atom {
        gathered(0.0, self.atoms())
    }

    /// The sum of what `of` gives for each of those atoms.
    pub fn sum(&self, of: impl Fn(&Atom) -> f64) -> f64 {
        let intervals: f64 = self.intervals.iter().map(|interval| of(&interval.atom)).sum();
        atoms::sum_over(&self.events, &of) + atoms::sum_over(&self.censored, &of) + intervals
    }

    pub fn rows(&self) -> f64 {
        self.sum(|atom| atom.rows)
    }

    pub fn positive_rows(&self) -> f64 {
        self.sum(|atom| if atom.value > 0.0 { atom.rows } else { 0.0 })
    }

    /// Whether the rows are a plain sample: each value seen exactly, and all of one weight.
    pub fn is_complete(&self) -> bool {
        let Some(first) = self.events.first() else {
            return self.rows() == 0.0;
        };
        let weight = first.mass / first.rows;
        let even =
            |atom: &Atom| (atom.squares - atom.rows * weight * weight).abs() <= 1e-9 * atom.squares;
        self.censored.is_empty()
            && self.intervals.is_empty()
            && self.ceilings.len() <= 1
            && self.ceilings.iter().all(|_| self.ceiling().is_some())
            && self.entries.last().map_or(true, |entry| entry.value < first.value)
            && self.events.iter().all(even)
    }

    pub fn event_at(&self, value: f64) -> Option<&Atom> {
        self.events.get(self.events.binary_search_by(|atom| atom.value.total_cmp(&value)).ok()?)
    }

    /// The value at or below which no row could be seen, if there is one.
    pub fn floor(&self) -> Option<f64> {
        let lowest = self.entries.first()?;
        (gathered(0.0, &self.entries).rows >= self.rows()).then_some(lowest.value)
    }

    /// The value above which no row could be seen, if there is one.
    pub fn ceiling(&self) -> Option<f64> {
        let top = self.ceilings.last()?;
        (gathered(0.0, &self.ceilings).rows >= self.rows()).then_some(top.value)
    }

    /// The values of the events and the censored rows together, largest first.
    pub fn exits(&self) -> impl Iterator<Item = Atom> + '_ {
        let mut events = self.events.iter().rev().peekable();
        let mut censored = self.censored.iter().rev().peekable();
        std::iter::from_fn(move || {
            let next = events.peek().into_iter().chain(censored.peek());
            let top = next.map(|atom| atom.value).reduce(f64::max)?;
            let at_top = |atom: &&Atom| atom.value == top;
            Some(gathered(top, events.next_if(at_top).into_iter().chain(censored.next_if(at_top))))
        })
    }
}
