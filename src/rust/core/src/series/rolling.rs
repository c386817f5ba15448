//! The adaptive fit of each of many windows.

use crate::analysis::{analyse, Options};
use crate::summary::side::Side;
use crate::summary::tally::atoms::Atom;
use crate::summary::tally::{Tally, EXACT};
use crate::support::error::require;
use crate::support::memory::reserve;
use crate::support::workers::Workers;
use crate::{Error, Result};
use std::ops::Range;

/// Windows in one task, which sorts its first and slides to the rest.
const RUN: usize = 32;

pub struct Window {
    /// The estimate of `H`, and its limits.
    pub slope: [f64; 3],
    pub p_value: f64,
    /// The number of values that equal the largest.
    pub ties: f64,
    pub has_outliers: bool,
}

const UNFITTED: Window =
    Window { slope: [f64::NAN; 3], p_value: f64::NAN, ties: f64::NAN, has_outliers: false };

impl Window {
    fn of(tally: &Tally, is_left: bool, level: f64) -> Result<Self> {
        let found = match analyse(tally, Options { is_left, ..Options::PLAIN }) {
            Err(Error::TooFewScales) => return Ok(UNFITTED),
            other => other?,
        };
        let limit = |sign: f64| found.fit.posterior.quantile((1.0 + sign * level) / 2.0).exp();
        Ok(Self {
            slope: [found.fit.slope, limit(-1.0), limit(1.0)],
            p_value: found.evidence.p_value,
            ties: found.top.map_or(0.0, |top| top.rows),
            has_outliers: found.outliers.is_some(),
        })
    }
}

/// Adds a value to sorted atoms, or with a `change` of -1 takes it away.
fn change(atoms: &mut Vec<Atom>, value: f64, change: f64) {
    let at = atoms.partition_point(|atom| atom.value < value);
    match atoms.get(at).filter(|atom| atom.value == value).map(|atom| atom.rows + change) {
        None => atoms.insert(at, Atom::new(value + 0.0, 1.0, 1.0)),
        Some(0.0) => drop(atoms.remove(at)),
        Some(rows) => atoms[at] = Atom::new(value + 0.0, rows, 1.0),
    }
}

/// A move costs a shift of half the atoms, so a long step is better sorted afresh.
fn can_slide(from: &Range<usize>, to: &Range<usize>) -> bool {
    let overlaps = from.contains(&to.start) && from.end <= to.end;
    overlaps && to.len().max(from.len()) <= EXACT && to.end - from.end + to.start - from.start <= 64
}

pub fn fits(
    values: &[f64],
    windows: &[Range<usize>],
    is_left: bool,
    level: f64,
    workers: &impl Workers,
) -> Result<Vec<Window>> {
    require(windows.iter().all(|window| window.start <= window.end && window.end <= values.len()))?;
    let runs = workers.map(windows.len().div_ceil(RUN), |task| -> Result<Vec<Window>> {
        let (mut tally, mut last) = (Tally::default(), 0..0);
        let fit = |window: &Range<usize>| {
            if can_slide(&last, window) {
                let atoms = &mut tally.events;
                values[last.start..window.start].iter().for_each(|&x| change(atoms, x, -1.0));
                values[last.end..window.end].iter().for_each(|&x| change(atoms, x, 1.0));
            } else {
                tally = Tally::of_values(&values[window.clone()], Side::Right)?;
            }
            last = window.clone();
            Window::of(&tally, is_left, level)
        };
        windows.iter().skip(task * RUN).take(RUN).map(fit).collect()
    });
    let mut all = reserve(windows.len())?;
    for run in runs {
        all.extend(run?);
    }
    Ok(all)
}
