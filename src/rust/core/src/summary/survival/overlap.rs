//! The curve where an interval overlaps another, or holds a value or a limit.
//!
//! The values are cut into cells, and the rise of the hazard in each is found by maximum
//! likelihood. With few different ends the cells are Turnbull's, and so is the estimate. With many,
//! a cell holds several and the law within it is a power, which keeps the information matrix sound.

use super::{Gap, Shared, Step, Survival};
use crate::summary::tally::atoms::{self, distance, Atom};
use crate::summary::tally::intervals::{self, Interval};
use crate::summary::tally::Tally;
use crate::support::memory::reserve;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};

const MOST_CELLS: usize = 128;
/// Each cell is given this many events at the rate that the ranks of the ends suggest. That settles
/// what the data leave open, and leaves it a wide error.
const PRIOR_EVENTS: f64 = 0.1;
const SLIVER: f64 = 0.03;
const MOST_ROUNDS: usize = 200;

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

/// A value's cell, and how far through it the value lies.
type Place = (usize, f64);

/// Cell `i` ends at `tops[i]`. The first takes all that lies below, and the last all above.
struct Cells {
    tops: Vec<f64>,
    /// Heavily tied values, each of which has a cell to itself.
    ties: Vec<f64>,
    /// For each cell, a rough rise of the hazard and a typical weight.
    guesses: Vec<(f64, f64)>,
}

fn just_below(x: f64) -> f64 {
    x - (x.abs() * f64::EPSILON).max(f64::MIN_POSITIVE)
}

/// Where two intervals barely overlap, as ends that were rounded apart do, the likelihood would put
/// the rows of both into the overlap. So a cell with no exact value joins the next if it is far
/// narrower than every interval that holds it.
fn without_slivers(tally: &Tally, tops: Vec<f64>) -> Vec<f64> {
    let is_sliver = |low: f64, high: f64| {
        let next = tally.events.get(tally.events.partition_point(|atom| atom.value <= low));
        let over = tally.intervals.iter().filter(|one| one.lower < high && one.atom.value > low);
        let width =
            |from: f64, to: f64| if low > 0.0 { distance(from.max(1e-300), to) } else { to - from };
        let narrowest = over.map(|one| width(one.lower, one.atom.value)).reduce(f64::min);
        let own = width(low, high);
        next.map_or(true, |next| next.value > high)
            && narrowest.is_some_and(|narrowest| {
                own < SLIVER * narrowest.min(width(low, high + high.abs()))
            })
    };
    let mut kept: Vec<f64> = Vec::new();
    for top in tops.into_iter().rev() {
        if kept.last().map_or(true, |&above| !is_sliver(top, above)) {
            kept.push(top);
        }
    }
    kept
}

impl Cells {
    fn of(tally: &Tally) -> Result<Self> {
        let mut exits = intervals::ends(&tally.intervals)?;
        atoms::merge(&mut exits, &tally.events)?;
        atoms::merge(&mut exits, &tally.censored)?;
        let mut marks = exits.clone();
        atoms::merge(&mut marks, &tally.entries)?;
        // No row is known to pass this value, so the data say nothing of the hazard beyond it.
        let lowers = tally.intervals.iter().map(|interval| interval.lower);
        let end = lowers.chain(tally.exits().next().map(|top| top.value)).fold(f64::MIN, f64::max);
        let marks = &marks[..marks.partition_point(|atom| atom.value <= end)];
        let lowest = marks.first().ok_or(Error::TooFewScales)?.value;

        let (mut tops, mut share) = (atoms::class_tops(marks, 0.0), 1.0 / 32.0);
        while tops.len() > MOST_CELLS {
            (tops, share) = (atoms::class_tops(marks, share), share * 1.2);
        }
        let mut tops = without_slivers(tally, tops);
        let is_tie = |x: &f64| {
            let found = tally.events.binary_search_by(|atom| atom.value.total_cmp(x));
            found.is_ok_and(|index| tally.events[index].rows > 1.0)
        };
        let ties: Vec<f64> = atoms::heavy_ties(&exits).filter(is_tie).take(MOST_CELLS).collect();
        tops.extend(ties.iter().flat_map(|&x| [just_below(x), x]).filter(|&x| x > lowest));
        tops.extend([lowest, f64::INFINITY]);
        tops.sort_unstable_by(f64::total_cmp);
        tops.dedup();

        let (mut guesses, mut above) = (Vec::new(), Atom::new(0.0, 0.0, 0.0));
        for cell in (0..tops.len()).rev() {
            let from =
                cell.checked_sub(1).map_or(0, |i| exits.partition_point(|a| a.value <= tops[i]));
            let own = atoms::gathered(0.0, &exits.split_off(from));
            let late = &tally.entries[tally.entries.partition_point(|a| a.value < tops[cell])..];
            let survivors = (above.rows - atoms::gathered(0.0, late).rows).max(0.0);
            let rise = (own.rows.max(0.5) / (survivors + 0.5)).ln_1p();
            above.absorb(&own);
            guesses.push((rise, if above.rows > 0.0 { above.mass / above.rows } else { 1.0 }));
        }
        guesses.reverse();
        Ok(Self { tops, ties, guesses })
    }

    fn place(&self, x: f64) -> Place {
        let cell = self.tops.partition_point(|&top| top < x);
        if cell == 0 || cell + 1 == self.tops.len() {
            return (cell, f64::from(x > f64::NEG_INFINITY));
        }
        let (low, high) = (self.tops[cell - 1], self.tops[cell]);
        (cell, if x < high { distance(low, x) / distance(low, high) } else { 1.0 })
    }
}

/// The log likelihood of the rises `h`: the sum over cells of `events * ln(h) - exposure * h`, and
/// over intervals of `weight * ln(1 - exp(-rise across it))`.
struct Likelihood {
    events: DVector<f64>,
    exposures: DVector<f64>,
    intervals: Vec<(Place, Place, f64)>,
}

impl Likelihood {
    /// `weight` gives what an atom counts for.
    fn of(tally: &Tally, cells: &Cells, weight: fn(&Atom) -> f64) -> Result<Self> {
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

    /// Adds the prior, with a typical weight raised to this `power`.
    fn with_prior(mut self, cells: &Cells, power: i32) -> Self {
        for (cell, (rise, weight)) in cells.guesses.iter().enumerate() {
            self.events[cell] += PRIOR_EVENTS * weight.powi(power);
            self.exposures[cell] += PRIOR_EVENTS * weight.powi(power) / rise;
        }
        self
    }

    /// Each interval's ends, with the first and minus the second derivative of its term.
    fn terms<'a>(
        &'a self,
        h: &'a DVector<f64>,
    ) -> impl Iterator<Item = (Place, Place, f64, f64)> + 'a {
        let mut below = vec![0.0];
        h.iter().for_each(|rise| below.push(below[below.len() - 1] + rise));
        self.intervals.iter().map(move |&(from, to, weight)| {
            let across = below[to.0] - below[from.0] + (to.1 * h[to.0] - from.1 * h[from.0]);
            let odds = across.max(1e-100).exp_m1().recip();
            (from, to, weight * odds, weight * odds * (1.0 + odds))
        })
    }

    /// The gradient and the information.
    fn derivatives(&self, h: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let len = h.len();
        let mut gradient = self.events.component_div(h) - &self.exposures;
        let mut information = DMatrix::from_diagonal(&self.events.zip_map(h, |d, h| d / h / h));
        let mut shares = DVector::zeros(len);
        for (from, to, slope, curvature) in self.terms(h) {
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
    fn maximise(
        &self,
        mut h: DVector<f64>,
        weights: &DVector<f64>,
    ) -> Result<(DVector<f64>, DMatrix<f64>)> {
        for _ in 0..MOST_ROUNDS {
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

pub fn survival(tally: &Tally) -> Result<Survival> {
    let cells = Cells::of(tally)?;
    let len = cells.tops.len();
    let guess =
        |of: fn(&(f64, f64)) -> f64| DVector::from_iterator(len, cells.guesses.iter().map(of));
    let data = Likelihood::of(tally, &cells, |atom| atom.mass)?;
    // The cells in which an event can lie.
    let mut is_open: Vec<bool> = data.events.iter().map(|&events| events > 0.0).collect();
    for (from, to, _) in &data.intervals {
        is_open[(from.0 + from.1 as usize).min(to.0)..=to.0].fill(true);
    }
    let is_unseen: Vec<bool> = (0..len)
        .map(|i| i > 0 && !is_open[i] && data.exposures[i] < 1e-6 * cells.guesses[i].1)
        .collect();
    let (h, inverse) = data.with_prior(&cells, 1).maximise(guess(|g| g.0), &guess(|g| g.1))?;
    // With weights the covariance is a sandwich, filled with the information under their squares.
    let squares = Likelihood::of(tally, &cells, |atom| atom.squares)?.with_prior(&cells, 2);
    let covariance = &inverse * squares.derivatives(&h).1 * &inverse;

    let rows = Likelihood::of(tally, &cells, |atom| atom.rows)?;
    let mut at_risk = rows.exposures.clone();
    for &(from, to, count) in &rows.intervals {
        // Of an interval's rows, those that its lower cells have not taken.
        let rises = || {
            (from.0..=to.0).map(|i| {
                h[i] * (if i == to.0 { to.1 } else { 1.0 } - if i == from.0 { from.1 } else { 0.0 })
            })
        };
        let (whole, mut passed) = (rises().sum::<f64>().max(1e-100), 0.0);
        for (cell, rise) in (from.0..).zip(rises()) {
            at_risk[cell] +=
                count * f64::exp(-passed) * f64::exp_m1(-rise) / f64::exp_m1(-whole) / h[cell];
            passed += rise;
        }
    }

    let kept: Vec<usize> = (0..len - 1).filter(|&i| is_open[i] || is_unseen[i]).collect();
    let mut survival = Survival::default();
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
        let count = if is_open[cell] { (at_risk[cell] * hazard).max(1e-9) } else { 0.0 };
        // What the rise would vary by, had every value been seen.
        let variance = (hazard * hazard.exp_m1() / count).min(covariance[(cell, cell)]);
        let at_risk = count.max(1e-9) / fall;
        let step = Step {
            low,
            high,
            events: count,
            at_risk,
            count,
            count_at_risk: at_risk,
            hazard,
            variance,
            is_joined: false,
        };
        survival.steps.push(step);
    }
    let sums = DMatrix::from_fn(kept.len(), kept.len(), |i, j| f64::from(j <= i));
    let covariance = &sums * covariance.select_rows(&kept).select_columns(&kept) * sums.transpose();
    let (nodes, own): (Vec<f64>, Vec<f64>) = survival.cumulative().unzip();
    survival.shared = Shared::beyond(&nodes, &own, |i, j| covariance[(i, j)])?;
    Ok(survival)
}
