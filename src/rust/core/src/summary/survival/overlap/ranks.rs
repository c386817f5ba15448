//! A first, rough ranking of rows whose intervals overlap. The cells and their prior come from it.
//!
//! An interval that holds no value is put at its ends. One that holds many, as "under 20" may, does
//! not say that its rows lie near 20. They are spread over the rows that it holds, which for nested
//! intervals is Kaplan and Meier's estimate taken from the top down.

use crate::summary::tally::atoms::{self, Atom};
use crate::summary::tally::intervals::{self, Interval};
use crate::summary::tally::Tally;
use crate::support::memory::{collect, filled, reserve};
use crate::support::stop;
use crate::Result;

/// An end with fewer rows of its own than this marks nothing, and joins the next value.
const LIGHTEST_END: f64 = 0.2;
/// Each interval is compared with at most this many others.
const MOST_COMPARED: usize = 1000;

pub struct Ranks {
    /// Upwards: the values and the ends, each with about the number of rows that lie there.
    pub exits: Vec<Atom>,
    /// The intervals, each with as many of its rows as it locates by itself.
    pub located: Vec<Interval>,
    /// For each, the factor by which it multiplies the rows that it holds.
    pub growths: Vec<f64>,
}

/// The rows that an interval holds wholly, and those that cross one of its ends.
struct Overlap {
    held: f64,
    crossing: f64,
}

impl Overlap {
    /// `rows_up_to` counts the exact and the censored values. Without one of those inside it, an
    /// interval counts as holding nothing, since nothing shows how its rows are spread.
    fn of(own: &Interval, all: &[Interval], rows_up_to: impl Fn(f64) -> f64) -> Self {
        let (lower, upper) = (own.lower, own.atom.value);
        let mut overlap = Self { held: rows_up_to(upper) - rows_up_to(lower), crossing: 0.0 };
        if overlap.held == 0.0 {
            return overlap;
        }
        for other in &all[all.partition_point(|other| other.atom.value <= lower)..] {
            let is_held = other.lower >= lower && other.atom.value <= upper;
            let holds = other.lower <= lower && other.atom.value >= upper;
            let crosses = !is_held && !holds && other.lower < upper;
            overlap.held += f64::from(is_held && !holds) * other.atom.rows;
            overlap.crossing += f64::from(crosses) * other.atom.rows;
        }
        overlap
    }

    /// The share of the interval's rows that is spread. Its own ends count as one more row.
    fn spread_share(&self) -> f64 {
        self.held / (self.held + self.crossing + 1.0)
    }

    /// The factor by which everything within the interval grows, to take its `rows`.
    fn growth(&self, rows: f64) -> f64 {
        1.0 + rows * self.spread_share() / (self.held + self.crossing / 2.0).max(1.0)
    }
}

/// The fullest of each run of intervals, with the rows of the whole run.
fn sample_of(intervals: &[Interval]) -> Vec<Interval> {
    let stand_in = |run: &[Interval]| {
        let fullest = run.iter().max_by(|a, b| a.atom.rows.total_cmp(&b.atom.rows))?;
        let atom = atoms::gathered(fullest.atom.value, run.iter().map(|one| &one.atom));
        Some(Interval { atom, ..*fullest })
    };
    intervals.chunks(intervals.len() / MOST_COMPARED + 1).filter_map(stand_in).collect()
}

impl Ranks {
    pub fn of(tally: &Tally) -> Result<Self> {
        let mut values = collect(tally.events.iter().copied())?;
        atoms::merge(&mut values, &tally.censored)?;
        let mut total = 0.0;
        let totals = collect(values.iter().map(|atom| {
            total += atom.rows;
            total
        }))?;
        let rows_up_to = |x: f64| {
            values.partition_point(|atom| atom.value <= x).checked_sub(1).map_or(0.0, |i| totals[i])
        };

        let others = sample_of(&tally.intervals);
        let mut located = reserve(tally.intervals.len())?;
        let mut growths = reserve(tally.intervals.len())?;
        for interval @ Interval { atom, .. } in &tally.intervals {
            stop::check()?;
            let overlap = Overlap::of(interval, &others, rows_up_to);
            let growth = overlap.growth(atom.rows);
            let atom = atom.part(atom.rows * (1.0 - overlap.spread_share()) / growth);
            located.push(Interval { atom, ..*interval });
            growths.push(growth);
        }
        let mut exits = intervals::ends(&located)?;
        atoms::merge(&mut exits, &values)?;
        Ok(Self { exits: grown(exits, &located, &growths)?, located, growths })
    }
}

/// Multiplies the rows within each interval by its growth, and joins the light ends to the others.
fn grown(exits: Vec<Atom>, intervals: &[Interval], growths: &[f64]) -> Result<Vec<Atom>> {
    let mut log_changes = filled(0.0, exits.len() + 1)?;
    for (Interval { lower, atom }, growth) in intervals.iter().zip(growths) {
        log_changes[exits.partition_point(|exit| exit.value < *lower)] += growth.ln();
        log_changes[exits.partition_point(|exit| exit.value <= atom.value)] -= growth.ln();
    }
    let mut kept = reserve(exits.len())?;
    let (mut log_growth, mut carried) = (0.0, Atom::default());
    for (index, (exit, change)) in exits.iter().zip(log_changes).enumerate() {
        log_growth += change;
        carried.absorb(&exit.part(exit.rows * f64::exp(log_growth)));
        if exit.rows >= LIGHTEST_END || index == 0 || index + 1 == exits.len() {
            kept.push(Atom { value: exit.value, is_joined: exit.is_joined, ..carried });
            carried = Atom::default();
        }
    }
    Ok(kept)
}
