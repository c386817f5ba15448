//! The tally: a summary of values that ignores their order, needs one pass and can be pooled.
//!
//! It is a few sorted lists of [`Atom`]s. Up to [`EXACT`] rows, it holds every value. Beyond,
//! neighbours are joined by rank and not by size, so that its accuracy owes nothing to the law,
//! the unit or the origin of the data.

pub mod atoms;
mod bucket;
mod grid;
pub mod rows;
mod scan;

use crate::summary::disjoint::MAX_COUNT;
use crate::support::error::require;
use crate::support::memory::{collect, reserve};
use crate::support::workers::Workers;
use crate::{Error, Result};
use atoms::{gathered, Atom};
use rows::{Numbers, Rows};

pub const EXACT: usize = 1 << 16;
/// The numbers that a saved tally may need, which keeps it under 2 MB.
const MOST_NUMBERS: usize = 240_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// Values that were seen. One that is known only by its bin stands at the bin's upper end.
    pub events: Vec<Atom>,
    pub censored: Vec<Atom>,
    /// The finite limits above which, and up to which, rows could be seen.
    pub entries: Vec<Atom>,
    pub ceilings: Vec<Atom>,
    /// The ends of the bins, upwards.
    pub bins: Vec<(f64, f64)>,
    /// The weight that a mass of 1 stands for: a power of two near the largest.
    pub unit: f64,
}

impl Default for Tally {
    fn default() -> Self {
        let none = Vec::new;
        let bins = Vec::new();
        Self {
            events: none(),
            censored: none(),
            entries: none(),
            ceilings: none(),
            bins,
            unit: 1.0,
        }
    }
}

/// Whether the masses differ from the rows, and whether any atom has several rows.
pub fn needs(atoms: &[Atom]) -> (bool, bool) {
    let weighted = atoms.iter().any(|atom| atom.mass != atom.rows || atom.squares != atom.rows);
    (weighted, atoms.iter().any(|atom| atom.rows != 1.0))
}

/// The power of two at or below a weight, or 1 if there is none.
pub fn unit_for(heaviest: f64) -> f64 {
    if heaviest > 0.0 {
        f64::from_bits(heaviest.to_bits() >> 52 << 52).max(f64::MIN_POSITIVE)
    } else {
        1.0
    }
}

impl Tally {
    pub fn of(rows: &Rows, workers: &impl Workers) -> Result<Self> {
        let unit = unit_for(rows.check(workers)?);
        let scan = |rows: &Rows, barriers| {
            scan::atoms_of(scan::Job { rows, scale: unit.recip(), barriers }, workers)
        };
        let by_row = |limits: &[f64]| -> Result<Vec<Atom>> {
            let of = |limits: &[f64]| {
                let plain = Rows::plain(Numbers::Doubles(limits), rows.side);
                scan(&Rows { counts: rows.counts, weights: rows.weights, ..plain }, Vec::new())
            };
            let [atoms, _] = match limits.len() {
                0 | 1 => Default::default(),
                _ => match of(limits) {
                    Err(Error::NotFinite) => {
                        of(&collect(limits.iter().map(|x| x.clamp(f64::MIN, f64::MAX)))?)?
                    }
                    other => other?,
                },
            };
            Ok(atoms)
        };
        let (mut entries, mut ceilings) =
            (by_row(rows.observed_above)?, by_row(rows.observed_below)?);
        let [events, censored] = scan(rows, atoms::piles(&entries).collect())?;
        for (atoms, limits) in
            [(&mut entries, rows.observed_above), (&mut ceilings, rows.observed_below)]
        {
            if let [limit] = limits {
                atoms.push(gathered(limit + 0.0, events.iter().chain(&censored)));
            }
            // An infinite limit is no limit.
            atoms.retain(|atom| atom.value.abs() < f64::MAX && atom.rows > 0.0);
        }
        let mut bins = reserve(rows.lower_ends.len())?;
        bins.extend(rows.lower_ends.iter().enumerate().filter_map(|(index, &lower)| {
            let upper = rows.values.get(index);
            (lower < upper && rows.atom(index, upper, 1.0).rows > 0.0).then_some((lower, upper))
        }));
        Self { events, censored, entries, ceilings, bins, unit }.settled()
    }

    /// From atoms in any order, such as a database's.
    pub fn from_parts(mut self) -> Result<Self> {
        self.lists().into_iter().for_each(atoms::settle);
        self.check()?;
        self.settled()
    }

    /// Fails if the parts cannot have come from data.
    pub fn check(&self) -> Result<()> {
        let positive = |x: f64| (x > 0.0) & (x < f64::INFINITY);
        require(positive(self.unit) && self.bins.iter().all(|bin| bin.0 < bin.1))?;
        require([&self.events, &self.censored, &self.entries, &self.ceilings].iter().all(|list| {
            let (sound, top) = list.iter().fold((true, f64::NEG_INFINITY), |(sound, last), a| {
                (
                    sound
                        & (a.value > last)
                        & positive(a.mass)
                        & positive(a.rows)
                        & (a.squares >= 0.0),
                    a.value,
                )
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
        let unit = unit_for(units[0].max(units[1]));
        for tally in [&mut self, &mut other] {
            let factor = std::mem::replace(&mut tally.unit, unit) / unit;
            for atom in tally.lists().into_iter().flatten() {
                atom.mass = (atom.mass * factor).max(f64::MIN_POSITIVE);
                atom.squares *= factor * factor;
            }
        }
        for (list, more) in self.lists().into_iter().zip(other.lists()) {
            atoms::merge(list, more)?;
        }
        self.bins.extend(other.bins);
        self.settled()
    }

    /// Checks the total and the bins, and thins the lists if they have outgrown their room.
    fn settled(mut self) -> Result<Self> {
        let exits = self.events.iter().chain(&self.censored);
        if exits.fold(0_u64, |sum, atom| sum.saturating_add(atom.rows as i64 as u64)) > MAX_COUNT {
            return Err(Error::TooManyValues);
        }
        self.bins.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.total_cmp(&b.0)));
        self.bins.dedup();
        let holds_a_value = |&(lower, upper): &(f64, f64)| {
            [&self.events, &self.censored].iter().any(|list| {
                let next = list.get(list.partition_point(|atom| atom.value <= lower));
                next.is_some_and(|atom| atom.value < upper)
            })
        };
        if self.bins.windows(2).any(|pair| pair[1].0 < pair[0].1)
            || self.bins.iter().any(holds_a_value)
        {
            return Err(Error::Overlap);
        }
        let numbers = |list: &&mut Vec<Atom>| {
            let (weighted, counted) = needs(list);
            list.len() * (1 + 2 * usize::from(weighted) + usize::from(counted))
        };
        let is_large = self.events.len() + self.censored.len() > EXACT;
        let may_overflow =
            self.lists().iter().map(|list| 4 * list.len()).sum::<usize>() > MOST_NUMBERS;
        if is_large
            || may_overflow && self.lists().iter().map(numbers).sum::<usize>() > MOST_NUMBERS
        {
            let filled = self.lists().iter().filter(|list| !list.is_empty()).count();
            let mut barriers: Vec<f64> =
                atoms::piles(&self.entries).chain(atoms::piles(&self.censored)).collect();
            barriers.sort_unstable_by(f64::total_cmp);
            self.lists()
                .into_iter()
                .for_each(|list| atoms::thin(list, MOST_NUMBERS / 4 / filled, &barriers));
        }
        Ok(self)
    }

    pub fn rows(&self) -> f64 {
        self.events.iter().chain(&self.censored).map(|atom| atom.rows).sum()
    }

    pub fn positive_rows(&self) -> f64 {
        self.events
            .iter()
            .chain(&self.censored)
            .filter(|atom| atom.value > 0.0)
            .map(|atom| atom.rows)
            .sum()
    }

    /// Whether the rows are a plain sample: each value seen exactly, and all of one weight.
    pub fn is_complete(&self) -> bool {
        let Some(first) = self.events.first() else {
            return self.censored.is_empty();
        };
        let weight = first.mass / first.rows;
        let even =
            |atom: &Atom| (atom.squares - atom.rows * weight * weight).abs() <= 1e-9 * atom.squares;
        self.censored.is_empty()
            && self.bins.is_empty()
            && self.ceilings.len() <= 1
            && self.ceilings.iter().all(|_| self.ceiling().is_some())
            && self.entries.last().map_or(true, |entry| entry.value < first.value)
            && self.events.iter().all(even)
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
            let top = events
                .peek()
                .into_iter()
                .chain(censored.peek())
                .map(|a| a.value)
                .reduce(f64::max)?;
            let at_top = |atom: &&Atom| atom.value == top;
            Some(gathered(top, events.next_if(at_top).into_iter().chain(censored.next_if(at_top))))
        })
    }

    /// Censors the `count` largest rows at the next value, so that only their rank counts.
    pub fn trim(&mut self, count: f64) -> Result<()> {
        let mut left = count;
        let next = self.exits().find(|atom| {
            left -= atom.rows;
            left < 0.0
        });
        let next = next.ok_or(Error::TooFewScales)?;
        let mut moved = Atom::new(next.value, 0.0, 0.0);
        for list in [&mut self.events, &mut self.censored] {
            let kept = list.partition_point(|atom| atom.value <= next.value);
            list.drain(kept..).for_each(|atom| moved.absorb(&atom));
        }
        // Of the rows at that value, those already censored rank highest.
        let at_next = |atom: &Atom| atom.value == next.value;
        let tied = count
            - moved.rows
            - self.censored.last().filter(|a| at_next(a)).map_or(0.0, |a| a.rows);
        if let Some(last) = self.events.last_mut().filter(|last| at_next(last) && tied > 0.0) {
            moved.absorb(&last.part(tied));
            *last = last.part(last.rows - tied);
        }
        self.bins.retain(|bin| bin.1 <= next.value);
        if moved.rows > 0.0 {
            atoms::merge(&mut self.censored, &[moved])?;
        }
        Ok(())
    }
}
