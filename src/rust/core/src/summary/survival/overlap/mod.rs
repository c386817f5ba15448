//! The curve where an interval overlaps another, or holds a value or a limit.
//!
//! The values are cut into cells, and the rise of the hazard in each is found by maximum
//! likelihood. With few different ends the cells are Turnbull's, and so is the estimate. With many,
//! a cell holds several and the law within it is a power, which keeps the information matrix sound.

mod cells;
mod likelihood;
mod ranks;

use super::{Gap, Shared, Step, Survival};
use crate::summary::tally::atoms::gathered;
use crate::summary::tally::intervals::{Interval, MOST_INTERVALS};
use crate::summary::tally::Tally;
use crate::{Error, Result};
use cells::Cells;
use likelihood::Likelihood;
use nalgebra::{DMatrix, DVector};
use ranks::Ranks;

/// A guess is too low if the fitted rise is this many times larger. A cell with no exact value has
/// a noisier rise, and takes the second factor.
const TOO_LOW: [f64; 2] = [1.5, 3.0];
const MOST_GUESSES: usize = 100;
/// Joining blurs the rows at risk in a cell if they are under this share of those that enter in it.
const LEAST_AT_RISK: f64 = 0.05;

pub fn is_present(tally: &Tally) -> bool {
    let holds_a_value = |interval: &Interval| {
        [&tally.events, &tally.censored, &tally.entries].iter().any(|list| {
            let next = list.get(list.partition_point(|atom| atom.value <= interval.lower));
            next.is_some_and(|atom| atom.value < interval.atom.value)
        })
    };
    tally.intervals.windows(2).any(|pair| pair[1].lower < pair[0].atom.value)
        || tally.intervals.iter().any(holds_a_value)
}

/// The rises of the hazard, and the inverse of their information. A prior at far too low a guess
/// would hold a rise down, so such a guess is raised and the fit repeated.
fn fit(data: &Likelihood, cells: &mut Cells) -> Result<(DVector<f64>, DMatrix<f64>)> {
    let (guesses, weights): (Vec<f64>, Vec<f64>) = cells.guesses.iter().copied().unzip();
    let (mut h, weights) = (DVector::from_vec(guesses), DVector::from_vec(weights));
    for _ in 0..MOST_GUESSES {
        let (fitted, inverse) = data.clone().with_prior(cells, 1).maximise(h, &weights)?;
        let mut is_settled = true;
        for (cell, (guess, _)) in cells.guesses.iter_mut().enumerate() {
            if fitted[cell] > TOO_LOW[usize::from(data.events[cell] == 0.0)] * *guess {
                (*guess, is_settled) = (fitted[cell], false);
            }
        }
        if is_settled {
            return Ok((fitted, inverse));
        }
        h = fitted;
    }
    Err(Error::NoEstimate)
}

/// The stretch in which the rows at risk may be lost in the error of joining close intervals. A row
/// that enters late and is then only known to lie below a bound is never at risk, but its entry and
/// its interval are joined to others apart, and so no longer cancel exactly.
fn blurred(tally: &Tally, cells: &Cells, data: &Likelihood, h: &DVector<f64>) -> Option<Gap> {
    let rows: f64 = tally.intervals.iter().map(|interval| interval.atom.rows).sum();
    if rows <= MOST_INTERVALS as f64 || tally.intervals.len() <= MOST_INTERVALS / 8 {
        return None;
    }
    let is_blurred = |&cell: &usize| {
        let [first, last] = [cell - 1, cell]
            .map(|i| tally.entries.partition_point(|entry| entry.value <= cells.tops[i]));
        data.exposures[cell] < LEAST_AT_RISK * gathered(0.0, &tally.entries[first..last]).mass
    };
    let found: Vec<usize> = (1..cells.tops.len() - 1).filter(is_blurred).collect();
    let (first, last) = (*found.first()?, *found.last()?);
    let hazard = h.rows_range(first..=last).sum();
    Some(Gap { from: cells.tops[first - 1], to: cells.tops[last], hazard })
}

pub fn survival(tally: &Tally) -> Result<Survival> {
    let ranks = Ranks::of(tally)?;
    let mut cells = Cells::of(tally, &ranks)?;
    let len = cells.tops.len();
    let data = Likelihood::of(tally, &cells, |atom| atom.mass)?;
    let is_open = data.open_cells();
    let is_unseen: Vec<bool> = (0..len)
        .map(|i| i > 0 && !is_open[i] && data.exposures[i] < 1e-6 * cells.guesses[i].1)
        .collect();
    let (h, inverse) = fit(&data, &mut cells)?;
    // With weights the covariance is a sandwich, filled with the information under their squares.
    let squares = Likelihood::of(tally, &cells, |atom| atom.squares)?.with_prior(&cells, 2);
    let covariance = &inverse * squares.derivatives(&h).1 * &inverse;

    let events_of =
        |tally| Ok(Likelihood::of(tally, &cells, |atom| atom.rows)?.expected_events(&h));
    // A row that is only known to lie among many others does not count as an event that was seen.
    let (events, seen) =
        (events_of(tally)?, events_of(&Tally { intervals: ranks.located, ..tally.clone() })?);

    let kept: Vec<usize> = (0..len - 1).filter(|&i| is_open[i] || is_unseen[i]).collect();
    let mut survival = Survival { gap: blurred(tally, &cells, &data, &h), ..Survival::default() };
    for &cell in &kept {
        let (high, hazard) = (cells.tops[cell], h[cell]);
        let is_below = || tally.intervals.iter().any(|interval| interval.lower < high);
        let low = match cell {
            0 if is_below() => f64::NEG_INFINITY,
            0 => high,
            _ if cells.ties.contains(&high) => high,
            _ => cells.tops[cell - 1],
        };
        if is_unseen[cell] {
            survival.note(Gap { from: low, to: high, hazard });
        }
        let fall = -(-hazard).exp_m1();
        let count = if is_open[cell] { seen[cell].max(1e-9) } else { 0.0 };
        // What the rise would vary by, had every value been seen: Greenwood's formula.
        let variance = (fall * hazard.exp_m1() / events[cell]).min(covariance[(cell, cell)]);
        let at_risk = count.max(1e-9) / fall;
        survival.steps.push(Step { low, hazard, variance, ..Step::tied(high, count, at_risk) });
    }
    let sums = DMatrix::from_fn(kept.len(), kept.len(), |i, j| f64::from(j <= i));
    let covariance = &sums * covariance.select_rows(&kept).select_columns(&kept) * sums.transpose();
    let (nodes, own): (Vec<f64>, Vec<f64>) = survival.cumulative().unzip();
    survival.shared = Shared::beyond(&nodes, &own, |i, j| covariance[(i, j)])?;
    Ok(survival)
}
