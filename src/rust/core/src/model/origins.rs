//! Where the origin of a Pareto or a Frechet law may lie, if not at zero.
//!
//! With a free origin these are the generalised Pareto and extreme value laws. As the origin moves
//! down from the data, the shape falls towards zero. At infinity the tail is exponential, and an
//! origin that comes back from above is the upper end of a bounded law.

use super::baseline::{Bend, Family};
use super::prior::{Prior, BOUNDED_CELLS, FAR_SHAPE, POWER_CELLS, SHAPES, START};
use crate::summary::curve::Curve;
use std::f64::consts::LN_2;

/// An upper end keeps at least `exp(-CLOSEST)` of the range of the data clear of them.
const CLOSEST: f64 = 25.0;
/// Data whose logs span more than this are not shifted by anything that a double can hold.
const WIDEST: f64 = 500.0;
/// A cell whose middle is this near to a shape of zero is not split.
const LEAST_PLACE: f64 = 0.05;

/// What turns a shape into an origin, for one curve.
#[derive(Clone, Copy, Debug)]
pub struct Origins {
    /// The log of the value at which the data start.
    from: f64,
    /// As shares of that value: how far above it the median lies, the last point, and the largest
    /// value that a row is known to reach.
    spread: f64,
    last: f64,
    largest: f64,
    /// The same for the bound that no value can pass, which may be infinite.
    bound: f64,
    /// The hazard from the start to the last point.
    span: f64,
    usual_shape: f64,
}

/// A range of origins. At the `place` `v`, the straightened curve rises by `usual_shape * sinh(v)`
/// for each unit of hazard, which is about the shape.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    origins: Origins,
    place: f64,
    pub width: f64,
}

/// The log value at a hazard, between the points.
fn log_at(curve: &Curve, hazard: f64) -> f64 {
    let points = &curve.points;
    let next = points.partition_point(|point| point.hazard < hazard).clamp(1, points.len() - 1);
    let (low, high) = (points[next - 1], points[next]);
    low.log
        + (high.log - low.log)
            * ((hazard - low.hazard) / (high.hazard - low.hazard)).clamp(0.0, 1.0)
}

impl Origins {
    /// There are none if the values are too tied, or too far apart, to show a shift.
    pub fn of(curve: &Curve, prior: &Prior) -> Option<Self> {
        let (from, start) = (log_at(curve, START), curve.points[0].hazard.max(START));
        let top = curve.points[curve.points.len() - 1];
        let excess = |log: f64| (log - from).exp_m1();
        // The spread reaches the median, or further among ties.
        let mut spreads =
            (1..8).map(|octaves| excess(log_at(curve, start + f64::from(octaves) * LN_2)));
        let spread = spreads.find(|&spread| spread > 1e-14)?;
        (curve.largest_log - from < WIDEST && top.hazard > start).then(|| Self {
            from,
            spread,
            last: excess(top.log),
            largest: excess(curve.largest_log),
            bound: excess(curve.log_bound),
            span: top.hazard - start,
            usual_shape: prior.usual_shape,
        })
    }

    /// The chance that the origin of a power tail is not zero.
    pub fn chance(&self, prior: &Prior) -> f64 {
        let farness = (1.0 + (prior.far * self.spread).powi(2)).recip();
        prior.shift_chance + (prior.far_chance - prior.shift_chance) * farness
    }

    /// The law that ends just at the bound, and its odds against a power tail. A bound that lies
    /// far beyond the data is less likely to be where they are heading.
    pub fn at_bound(self, prior: &Prior) -> Option<(Cell, f64)> {
        let shape = (-self.largest / self.bound).ln_1p() / self.span;
        let cell = Cell { origins: self, place: (shape / self.usual_shape).asinh(), width: 0.0 };
        (shape < 0.0).then(|| (cell, prior.bound_odds / (1.0 + (FAR_SHAPE / shape).powi(2))))
    }

    /// The cells, each with its odds against all those of a power tail.
    pub fn cells(self, prior: &Prior) -> Vec<(Cell, f64)> {
        let side = |shape: f64, count: u32, odds: f64| {
            let step = (shape / self.usual_shape).asinh() / f64::from(count);
            (0..count).map(move |index| {
                let place = step * (f64::from(index) + 0.5);
                (Cell { origins: self, place, width: step.abs() }, odds / f64::from(count))
            })
        };
        let exponential = (Cell { origins: self, place: 0.0, width: 0.0 }, prior.exponential_odds);
        let bounded = side(SHAPES[0], BOUNDED_CELLS, prior.bounded_odds);
        side(SHAPES[1], POWER_CELLS, 1.0).chain([exponential]).chain(bounded).collect()
    }
}

impl Cell {
    pub fn family(&self) -> Family {
        match self.place {
            place if place > 0.0 => Family::Power,
            place if place < 0.0 => Family::Bounded,
            _ => Family::Exponential,
        }
    }

    pub fn bend(&self) -> Bend {
        let Origins { from, last, largest, bound, span, usual_shape, .. } = self.origins;
        let rise = (usual_shape * self.place.sinh() * span).clamp(-CLOSEST, WIDEST);
        let depth = if rise < 0.0 { largest } else { last } / rise.exp_m1();
        Bend::Shift { from, depth: depth.max(-bound) }
    }

    pub fn can_split(&self) -> bool {
        self.place.abs() > LEAST_PLACE
    }

    /// The cell that lies this many of its widths further on.
    pub fn moved(self, widths: f64) -> Self {
        Self { place: self.place + widths * self.width, ..self }
    }

    /// The variance of the log of the shape within a cell of a power tail, which the middle hides.
    pub fn log_variance(&self) -> f64 {
        (self.width / self.place.tanh()).powi(2) / 12.0
    }
}
