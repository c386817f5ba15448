//! The adaptive fit of each of many windows.

use crate::analysis::{analyse, Options};
use crate::summary::side::Side;
use crate::summary::tally::atoms::Atom;
use crate::summary::tally::rows::{Numbers, Rows};
use crate::summary::tally::{Tally, EXACT};
use crate::support::error::require;
use crate::support::memory::reserve;
use crate::support::workers::{Serial, Workers};
use crate::{Error, Result};
use std::ops::Range;

/// Windows in one task, which sorts its first and slides to the rest.
const RUN: usize = 32;

/// NaN throughout for a window that cannot be fitted.
pub struct Window {
    /// The estimate of `H`, and its limits.
    pub slope: [f64; 3],
    pub p_value: f64,
    /// The number of values that equal the largest.
    pub ties: f64,
    pub has_outliers: bool,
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
            let overlaps =
                last.start <= window.start && window.start < last.end && last.end <= window.end;
            // A move costs a shift of half the atoms, so a long step is better sorted afresh.
            if overlaps
                && window.len().max(last.len()) <= EXACT
                && window.end - last.end + window.start - last.start <= 64
            {
                values[last.start..window.start]
                    .iter()
                    .for_each(|&x| change(&mut tally.events, x, -1.0));
                values[last.end..window.end]
                    .iter()
                    .for_each(|&x| change(&mut tally.events, x, 1.0));
            } else {
                tally = Tally::of(
                    &Rows::plain(Numbers::Doubles(&values[window.clone()]), Side::Right),
                    &Serial,
                )?;
            }
            last = window.clone();
            match analyse(&tally, Options { is_left, ..Options::PLAIN }) {
                Ok(found) => {
                    let limit =
                        |sign: f64| found.fit.posterior.quantile((1.0 + sign * level) / 2.0).exp();
                    Ok(Window {
                        slope: [found.fit.slope, limit(-1.0), limit(1.0)],
                        p_value: found.evidence.p_value,
                        ties: found.top.map_or(0.0, |top| top.rows),
                        has_outliers: found.outliers.is_some(),
                    })
                }
                Err(Error::TooFewScales) => Ok(Window {
                    slope: [f64::NAN; 3],
                    p_value: f64::NAN,
                    ties: f64::NAN,
                    has_outliers: false,
                }),
                Err(error) => Err(error),
            }
        };
        windows.iter().skip(task * RUN).take(RUN).map(fit).collect()
    });
    let mut all = reserve(windows.len())?;
    for run in runs {
        all.extend(run?);
    }
    Ok(all)
}
