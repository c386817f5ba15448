//! The likelihood of the rise of the hazard in each cell.

use super::cells::{Cells, Place};
use crate::summary::tally::atoms::Atom;
use crate::summary::tally::intervals::Interval;
use crate::summary::tally::Tally;
use crate::support::memory::reserve;
use crate::support::stop;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};

/// Each cell is given this many events at the rate that the rough ranks suggest. That settles
/// what the data leave open, and leaves it a wide error.
const PRIOR_EVENTS: f64 = 0.1;
const MOST_ROUNDS: usize = 200;

/// The log likelihood of the rises `h`: the sum over cells of `events * ln(h) - exposure * h`, and
/// over intervals of `weight * ln(1 - exp(-rise across it))`.
#[derive(Clone)]
pub struct Likelihood {
    pub events: DVector<f64>,
    pub exposures: DVector<f64>,
    intervals: Vec<(Place, Place, f64)>,
}

impl Likelihood {
    /// `weight` gives what an atom counts for.
    pub fn of(tally: &Tally, cells: &Cells, weight: fn(&Atom) -> f64) -> Result<Self> {
        let len = cells.tops.len();
        let (mut events, mut exposures) = (DVector::zeros(len), DVector::zeros(len));
        let mut ending = vec![0.0; len];
        let mut survives = |x: f64, weight: f64| {
            let (cell, share) = cells.place(x);
            exposures[cell] += weight * share;
            ending[cell] += weight;
        };
        let mut intervals = reserve(tally.intervals.len() + cells.ties.len() + 1)?;
        let mut lies_in = |lower: f64, atom: &Atom| {
            intervals.push((cells.place(lower), cells.place(atom.value), weight(atom)));
            lower
        };
        for atom in &tally.events {
            let cell = cells.place(atom.value).0;
            let passed = if cell == 0 {
                lies_in(f64::NEG_INFINITY, atom)
            } else if cells.ties.contains(&atom.value) {
                lies_in(cells.tops[cell - 1], atom)
            } else {
                events[cell] += weight(atom);
                atom.value
            };
            survives(passed, weight(atom));
        }
        for Interval { lower, atom } in &tally.intervals {
            survives(lies_in(*lower, atom), weight(atom));
        }
        tally.censored.iter().for_each(|atom| survives(atom.value, weight(atom)));
        tally.entries.iter().for_each(|atom| survives(atom.value, -weight(atom)));
        let mut beyond = 0.0;
        for (exposure, ending) in exposures.iter_mut().zip(ending).rev() {
            // A cell in which nobody is at risk may be left a rounding error of either sign.
            *exposure = f64::max(*exposure + beyond, 0.0);
            beyond += ending;
        }
        Ok(Self { events, exposures, intervals })
    }

    /// The cells in which an event can lie.
    pub fn open_cells(&self) -> Vec<bool> {
        let mut is_open: Vec<bool> = self.events.iter().map(|&events| events > 0.0).collect();
        for (from, to, _) in &self.intervals {
            is_open[(from.0 + from.1 as usize).min(to.0)..=to.0].fill(true);
        }
        is_open
    }

    /// The events to be expected in each cell at these rises, had every value been seen.
    pub fn expected_events(&self, h: &DVector<f64>) -> DVector<f64> {
        let mut events = self.events.clone();
        for &(from, to, weight) in &self.intervals {
            let share =
                |i| if i == to.0 { to.1 } else { 1.0 } - if i == from.0 { from.1 } else { 0.0 };
            let rises = || (from.0..=to.0).map(|i| h[i] * share(i));
            let (whole, mut passed) = (rises().sum::<f64>().max(1e-100), 0.0);
            for (cell, rise) in (from.0..).zip(rises()) {
                events[cell] +=
                    weight * f64::exp(-passed) * f64::exp_m1(-rise) / f64::exp_m1(-whole);
                passed += rise;
            }
        }
        events
    }

    /// Adds the prior, with a typical weight raised to this `power`.
    ///
    /// So many exact values below a bound leave one more gap than their number, and each gap holds as
    /// much of the law. So the empty cell that ends at the bound is owed an event too, as far as the
    /// bounded rows outnumber the others.
    pub fn with_prior(mut self, cells: &Cells, power: i32) -> Self {
        for (cell, (rise, weight)) in cells.guesses.iter().enumerate() {
            let is_empty =
                cell > 0 && self.events[cell] == 0.0 && !cells.ties.contains(&cells.tops[cell]);
            let owed = if is_empty { 1.0 - cells.growths[cell].recip() } else { 0.0 };
            self.events[cell] += (PRIOR_EVENTS + owed) * weight.powi(power);
            self.exposures[cell] += PRIOR_EVENTS * weight.powi(power) / rise;
        }
        self
    }

    /// The gradient and the information.
    pub fn derivatives(&self, h: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let len = h.len();
        let mut gradient = self.events.component_div(h) - &self.exposures;
        let mut information = DMatrix::from_diagonal(&self.events.zip_map(h, |d, h| d / h / h));
        let mut shares = DVector::zeros(len);
        let mut below = vec![0.0];
        h.iter().for_each(|rise| below.push(below[below.len() - 1] + rise));
        for &(from, to, weight) in &self.intervals {
            let across = below[to.0] - below[from.0] + (to.1 * h[to.0] - from.1 * h[from.0]);
            let odds = across.max(1e-100).exp_m1().recip();
            // The first and minus the second derivative of the interval's term.
            let (slope, curvature) = (weight * odds, weight * odds * (1.0 + odds));
            let (first, count) = (from.0, to.0 + 1 - from.0);
            let mut shares = shares.rows_mut(0, count);
            shares.fill(1.0);
            shares[count - 1] = to.1;
            shares[0] -= from.1;
            gradient.rows_mut(first, count).axpy(slope, &shares, 1.0);
            information
                .view_mut((first, first), (count, count))
                .syger(curvature, &shares, &shares, 1.0);
        }
        information.fill_upper_triangle_with_lower_triangle();
        (gradient, information)
    }

    /// The likelihood is concave, so Newton's steps find its top if they keep every rise positive.
    /// Gives also the inverse of the information there.
    pub fn maximise(
        &self,
        mut h: DVector<f64>,
        weights: &DVector<f64>,
    ) -> Result<(DVector<f64>, DMatrix<f64>)> {
        for _ in 0..MOST_ROUNDS {
            stop::check()?;
            let (gradient, mut information) = self.derivatives(&h);
            let scales = information.diagonal();
            information.set_diagonal(&(&scales * (1.0 + 1e-12)));
            let factor = information.cholesky().ok_or(Error::NoEstimate)?;
            let change = factor.solve(&gradient);
            // The squared distance from the top, in standard errors.
            if change.component_mul(&gradient).component_div(weights).abs().sum() < 1e-8 {
                return Ok((h, factor.inverse()));
            }
            let steepest =
                change.component_div(&h).iter().fold(0.0, |most: f64, x| most.max(-x / 0.9));
            h += change / steepest.max(1.0);
        }
        Err(Error::NoEstimate)
    }
}
