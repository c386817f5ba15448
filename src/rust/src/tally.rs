//! Tallies and their order-free spectra, to and from R lists.

use crate::convert::Input;
use crate::pool::{each, Pool};
use crate::value::{column, exports, record, Value};
use maxspectrum_core::analysis::{prepare, Options};
use maxspectrum_core::model::prior::Prior;
use maxspectrum_core::summary::order_free::order_free;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::survival::{Inflation, Step, Survival};
use maxspectrum_core::summary::tally::atoms::{gathered, Atom};
use maxspectrum_core::summary::tally::cells::{crowded, Cell};
use maxspectrum_core::summary::tally::intervals::Interval;
use maxspectrum_core::summary::tally::rows::Rows;
use maxspectrum_core::summary::tally::{needs, Tally};
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::memory::collect;
use maxspectrum_core::Result;

const LISTS: [&str; 5] = ["events", "censored", "entries", "ceilings", "intervals"];

/// The tally within an R spectrum, not yet copied, and how it is to be read.
pub struct Saved<'a> {
    /// Values, rows, masses and squares. An empty column has its usual content.
    lists: [[&'a [f64]; 4]; 5],
    joined: [&'a [i32]; 5],
    lower_ends: &'a [f64],
    /// The ends of the bins, in format 2 alone.
    bins: [&'a [f64]; 2],
    unit: f64,
    pub options: Options,
}

pub fn options_of(spectrum: Input) -> Result<Options> {
    let (mut prior, given, trim) = (Prior::DEFAULT, spectrum.get("prior"), spectrum.get("trim"));
    for (name, value) in Prior::NAMES.iter().zip(prior.settings()).filter(|_| !given.is_null()) {
        *value = given.get(name).number().unwrap_or(*value);
    }
    prior.stated_shape = given.get("shape").doubles()?.try_into().ok();
    Ok(Options {
        prior,
        inflation: Inflation::new(spectrum.get("clusters").get("inflation").doubles()?)?,
        bound: f64::INFINITY,
        is_left: spectrum.get("tail").text() == b"left",
        trim: (trim.text() != b"auto").then(|| trim.number().unwrap_or(0.0)),
        seeks_ceiling: spectrum.flag("seeks_ceiling"),
    })
}

impl<'a> Saved<'a> {
    pub fn of(spectrum: Input<'a>) -> Result<Self> {
        let tally = spectrum.get("tally");
        let (mut lists, mut joined) = ([[&[][..]; 4]; 5], [&[][..]; 5]);
        for (index, columns) in lists.iter_mut().enumerate() {
            let list = tally.get(LISTS[index]);
            joined[index] = list.get("joined").integers()?;
            *columns = list.vectors(["value", "rows", "mass", "squares"])?;
            require(columns.iter().all(|column| [0, columns[0].len()].contains(&column.len())))?;
        }
        let (bins, options) =
            (tally.get("bins").vectors(["lower", "upper"])?, options_of(spectrum)?);
        let lower_ends = tally.get("intervals").get("lower").doubles()?;
        require(lower_ends.len() == lists[4][0].len())?;
        Ok(Self { lists, joined, lower_ends, bins, unit: tally.get("unit").number()?, options })
    }

    fn atoms(&self, list: usize) -> Result<Vec<Atom>> {
        let [values, rows, masses, squares] = self.lists[list];
        collect(values.iter().enumerate().map(|(index, &value)| {
            let rows = rows.get(index).copied().unwrap_or(1.0);
            let or_rows = |column: &[f64]| column.get(index).copied().unwrap_or(rows);
            let is_joined = self.joined[list].get(index) == Some(&1);
            Atom { value, mass: or_rows(masses), squares: or_rows(squares), rows, is_joined }
        }))
    }

    pub fn events(&self) -> Result<Vec<Atom>> {
        self.atoms(0)
    }

    fn unchecked(&self) -> Result<Tally> {
        let [events, censored, entries, ceilings, uppers] =
            std::array::from_fn(|list| self.atoms(list));
        let bins = collect(self.bins[0].iter().copied().zip(self.bins[1].iter().copied()))?;
        let interval = |(atom, &lower)| Interval { lower, atom };
        let tally = Tally {
            events: events?,
            censored: censored?,
            intervals: collect(uppers?.into_iter().zip(self.lower_ends).map(interval))?,
            entries: entries?,
            ceilings: ceilings?,
            unit: self.unit,
        };
        Ok(if bins.is_empty() { tally } else { tally.with_bins(&bins) })
    }

    pub fn tally(&self) -> Result<Tally> {
        let tally = self.unchecked()?;
        tally.check()?;
        Ok(tally)
    }
}

fn atoms_to_r(atoms: &[Atom], lower_ends: Option<Value>) -> Option<Value> {
    let (weighted, counted) = needs(atoms);
    (!atoms.is_empty()).then(|| {
        record! {
            value: column(atoms, |atom| atom.value),
            rows: counted.then(|| column(atoms, |atom| atom.rows)),
            mass: weighted.then(|| column(atoms, |atom| atom.mass)),
            squares: weighted.then(|| column(atoms, |atom| atom.squares)),
            joined: atoms.iter().any(|atom| atom.is_joined).then(|| column(atoms, |atom| atom.is_joined)),
            lower: lower_ends,
        }
    })
}

fn to_r(tally: &Tally) -> Result<Value> {
    let spectrum = order_free(tally)?;
    let uppers = collect(tally.intervals.iter().map(|interval| interval.atom))?;
    let top = tally.exits().next().into_iter().chain(uppers.last().copied());
    let top = top.max_by(|a, b| a.value.total_cmp(&b.value));
    let top = top.unwrap_or(Atom::new(f64::NEG_INFINITY, 0.0, 1.0));
    let all = tally.total();
    let effective = all.mass * all.mass / all.squares;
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
            n_bins: uppers.len() as f64,
            n_binned: gathered(0.0, &uppers).rows,
            floor: tally.floor(),
            ceiling: tally.ceiling(),
        }),
        tally: record! {
            events: atoms_to_r(&tally.events, None),
            censored: atoms_to_r(&tally.censored, None),
            entries: atoms_to_r(&tally.entries, None),
            ceilings: atoms_to_r(&tally.ceilings, None),
            intervals: atoms_to_r(&uppers, Some(column(&tally.intervals, |interval| interval.lower))),
            unit: tally.unit,
        },
    })
}

/// `columns` has, under the name of each column, a list with a vector for each part.
pub fn rows_of(columns: Input<'_>, part: usize, side: Side) -> Result<Rows<'_>> {
    let of = |name: &str| columns.get(name).item(part);
    Ok(Rows {
        counts: of("counts").doubles()?,
        weights: of("weights").doubles()?,
        censored: of("censored").integers()?,
        observed_above: of("observed_above").doubles()?,
        observed_below: of("observed_below").doubles()?,
        lower_ends: of("lower_ends").doubles()?,
        ..Rows::plain(of("x").numbers()?, side)
    })
}

pub fn parts_of(columns: Input<'_>, side: Side) -> Vec<Result<Rows<'_>>> {
    (0..columns.get("x").items().len()).map(|part| rows_of(columns, part, side)).collect()
}

exports!(
    mod tally;

    fn rs_tally(columns: Input, tail: Input, threads: i32) -> Result<Vec<Value>> {
        let summarise = |rows: &Rows, pool: &Pool| to_r(&Tally::of(rows, pool)?);
        Ok(each(&parts_of(columns, tail.side()?), threads, |rows| rows.values.len(), summarise))
    }

    /// Pools the tallies of spectra, whose atoms may come in any order.
    fn rs_pool_tallies(spectra: Input) -> Result<Value> {
        let mut pooled = Tally::default();
        for spectrum in spectra.items() {
            pooled = pooled.pool(Saved::of(spectrum)?.unchecked()?.from_parts()?)?;
        }
        to_r(&pooled)
    }

    /// Which of the `cells` of one list are too full, given the tally that all the lists make.
    fn rs_crowded(cells: Input, spectrum: Input) -> Result<Vec<bool>> {
        let [low, high, rows] = cells.vectors(["low", "high", "n"])?;
        let cells = low.iter().zip(high).zip(rows);
        let cells = collect(cells.map(|((&low, &high), &rows)| Cell { low, high, rows }))?;
        crowded(&cells, &Saved::of(spectrum)?.unchecked()?.sorted()?)
    }

    /// The survival curve that is fitted, at the end of each step: Nelson and Aalen's cumulative hazard
    /// with its variance, the same halfway through any ties, and Kaplan and Meier's chance of exceeding.
    fn rs_survival(spectrum: Input) -> Result<Value> {
        let saved = Saved::of(spectrum)?;
        let mut survival = Survival::of(&prepare(&saved.tally()?, saved.options)?.0)?;
        survival.inflate(&saved.options.inflation);
        let mut drop = 0.0;
        let row = |(step, (hazard, variance)): (&Step, (f64, f64))| {
            drop += step.log_drop();
            let later = step.upper_half().map_or((0.0, 0.0), |half| (half.hazard, half.variance));
            let middle = (hazard - later.0, variance - later.1);
            [step.high, hazard, variance, middle.0, middle.1, (-drop).exp(), step.count]
        };
        let rows = collect(survival.steps.iter().zip(survival.cumulative()).map(row))?;
        let of = |index: usize| column(&rows, |row| row[index]);
        Ok(record! {
            value: of(0),
            hazard: of(1),
            variance: of(2),
            middle_hazard: of(3),
            middle_variance: of(4),
            chance: of(5),
            count: of(6),
        })
    }
);
