//! Tallies and their order-free spectra, to and from R lists.

use crate::convert::{side, Input};
use crate::pool::each;
use crate::value::{answer, column, record, Value};
use extendr_api::prelude::*;
use maxspectrum_core::fit::adaptive::{prepare, Options};
use maxspectrum_core::summary::order_free::order_free;
use maxspectrum_core::summary::survival::steps;
use maxspectrum_core::summary::tally::atoms::{gathered, Atom};
use maxspectrum_core::summary::tally::rows::Rows;
use maxspectrum_core::summary::tally::{needs, Tally};
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::memory::collect;
use maxspectrum_core::Result;

const LISTS: [&str; 4] = ["events", "censored", "entries", "ceilings"];

/// The tally within an R spectrum, not yet copied, and how it is to be read.
pub struct Saved<'a> {
    /// Values, rows, masses and squares. An empty column has its usual content.
    lists: [[&'a [f64]; 4]; 4],
    bins: [&'a [f64]; 2],
    unit: f64,
    pub options: Options,
}

impl<'a> Saved<'a> {
    pub fn of(spectrum: Input<'a>) -> Result<Self> {
        let tally = spectrum.get("tally");
        let mut lists = [[&[][..]; 4]; 4];
        for (columns, list) in lists.iter_mut().zip(LISTS.map(|name| tally.get(name))) {
            for (column, name) in columns.iter_mut().zip(["value", "rows", "mass", "squares"]) {
                *column = list.get(name).doubles()?;
            }
            require(columns.iter().all(|column| [0, columns[0].len()].contains(&column.len())))?;
        }
        let (bins, trim) = (tally.get("bins"), spectrum.get("trim"));
        let options = Options {
            trim: (trim.text() != b"auto").then(|| trim.number().unwrap_or(0.0)),
            seeks_ceiling: spectrum.get("seeks_ceiling").number() == Ok(1.0),
        };
        let bins = [bins.get("lower").doubles()?, bins.get("upper").doubles()?];
        Ok(Self { lists, bins, unit: tally.get("unit").number()?, options })
    }

    fn unchecked(&self) -> Result<Tally> {
        let [events, censored, entries, ceilings] =
            self.lists.map(|[values, rows, masses, squares]| {
                collect(values.iter().enumerate().map(|(index, &value)| {
                    let rows = rows.get(index).copied().unwrap_or(1.0);
                    let or_rows = |column: &[f64]| column.get(index).copied().unwrap_or(rows);
                    Atom { value, mass: or_rows(masses), squares: or_rows(squares), rows }
                }))
            });
        let bins = collect(self.bins[0].iter().copied().zip(self.bins[1].iter().copied()))?;
        Ok(Tally {
            events: events?,
            censored: censored?,
            entries: entries?,
            ceilings: ceilings?,
            bins,
            unit: self.unit,
        })
    }

    pub fn tally(&self) -> Result<Tally> {
        let tally = self.unchecked()?;
        tally.check()?;
        Ok(tally)
    }
}

fn atoms_to_r(atoms: &[Atom]) -> Option<Value> {
    let (weighted, counted) = needs(atoms);
    (!atoms.is_empty()).then(|| {
        record! {
            value: column(atoms, |atom| atom.value),
            rows: counted.then(|| column(atoms, |atom| atom.rows)),
            mass: weighted.then(|| column(atoms, |atom| atom.mass)),
            squares: weighted.then(|| column(atoms, |atom| atom.squares)),
        }
    })
}

fn to_r(tally: &Tally) -> Result<Value> {
    let spectrum = order_free(tally)?;
    let top = tally.exits().next().unwrap_or(Atom::new(f64::NEG_INFINITY, 0.0, 1.0));
    let all = gathered(0.0, tally.events.iter().chain(&tally.censored));
    let effective = all.mass * all.mass / all.squares;
    let entry = tally.entries.first().filter(|_| gathered(0.0, &tally.entries).rows >= all.rows);
    let is_described =
        !tally.is_complete() || !tally.entries.is_empty() || !tally.ceilings.is_empty();
    Ok(record! {
        n: all.rows,
        mean_log2_max: spectrum.means,
        largest: top.value,
        n_largest: top.rows,
        positive: record! { n: spectrum.positive_count, mean_log2_max: spectrum.positive_means },
        described: is_described.then(|| record! {
            n_censored: gathered(0.0, &tally.censored).rows,
            n_effective: (effective < all.rows * (1.0 - 1e-9)).then_some(effective),
            n_entered: gathered(0.0, &tally.entries).rows,
            n_limited: gathered(0.0, &tally.ceilings).rows,
            n_bins: tally.bins.len() as f64,
            floor: entry.map(|entry| entry.value),
            ceiling: tally.ceiling(),
        }),
        tally: record! {
            events: atoms_to_r(&tally.events),
            censored: atoms_to_r(&tally.censored),
            entries: atoms_to_r(&tally.entries),
            ceilings: atoms_to_r(&tally.ceilings),
            bins: (!tally.bins.is_empty()).then(|| record! {
                lower: column(&tally.bins, |bin| bin.0),
                upper: column(&tally.bins, |bin| bin.1),
            }),
            unit: tally.unit,
        },
    })
}

/// `columns` has, under the name of each column, a list with a vector for each part.
#[extendr]
fn rs_tally(columns: Robj, tail: Robj, threads: i32) -> Robj {
    answer(|| {
        let (columns, side) = (Input::from(&columns), side(&tail)?);
        let names =
            ["counts", "weights", "observed_above", "observed_below", "lower_ends", "censored"];
        let [counts, weights, above, below, lower_ends, censored] =
            names.map(|name| columns.get(name));
        let rows = |(part, values): (usize, _)| {
            Ok(Rows {
                counts: counts.item(part).doubles()?,
                weights: weights.item(part).doubles()?,
                censored: censored.item(part).integers()?,
                observed_above: above.item(part).doubles()?,
                observed_below: below.item(part).doubles()?,
                lower_ends: lower_ends.item(part).doubles()?,
                ..Rows::plain(Input::numbers(values)?, side)
            })
        };
        let parts: Vec<_> = columns.get("x").items().enumerate().map(rows).collect();
        Ok(each(
            &parts,
            threads,
            |rows| rows.values.len(),
            |rows, pool| to_r(&Tally::of(rows, pool)?),
        ))
    })
}

/// Pools the tallies of spectra, whose atoms may come in any order.
#[extendr]
fn rs_pool_tallies(spectra: Robj) -> Robj {
    answer(|| {
        let mut pooled = Tally::default();
        for spectrum in Input::from(&spectra).items() {
            pooled = pooled.pool(Saved::of(spectrum)?.unchecked()?.from_parts()?)?;
        }
        to_r(&pooled)
    })
}

/// Nelson and Aalen's cumulative hazard at each value that is fitted, halfway through its ties.
#[extendr]
fn rs_hazards(spectrum: Robj) -> Robj {
    answer(|| {
        let saved = Saved::of((&spectrum).into())?;
        let steps = steps(&prepare(&saved.tally()?, saved.options)?.0)?;
        let (mut hazard, mut variance) = (0.0, 0.0);
        let sums = collect(steps.iter().map(|step| {
            let (own, whole) = (step.rise((step.events + 1.0) / 2.0), step.rise(step.events));
            let before = (hazard, variance);
            (hazard, variance) = (hazard + whole.0, variance + whole.1);
            if saved.bins[0].is_empty() {
                (before.0 + own.0, before.1 + own.1)
            } else {
                (hazard, variance)
            }
        }))?;
        Ok(record! {
            value: column(&steps, |step| step.value),
            hazard: column(&sums, |sum| sum.0),
            variance: column(&sums, |sum| sum.1),
        })
    })
}

extendr_module! {
    mod tally;
    fn rs_tally;
    fn rs_pool_tallies;
    fn rs_hazards;
}
