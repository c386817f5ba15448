//! A quantile function beyond the data's own part: the log value, linear in the hazard between knots.

use crate::support::special::growth_integral;
use std::rc::Rc;

#[derive(Clone)]
pub struct Tail {
    /// The hazard at the first knot, and how much further on each knot lies.
    pub start: f64,
    pub offsets: Rc<[f64]>,
    /// The logs of the values over `unit`, which never fall.
    pub logs: Vec<f64>,
    pub unit: f64,
    /// The slope past the last knot.
    pub slope: f64,
}

impl Tail {
    pub fn slope_from(&self, knot: usize) -> f64 {
        self.logs.get(knot + 1).map_or(self.slope, |next| {
            (next - self.logs[knot]) / (self.offsets[knot + 1] - self.offsets[knot])
        })
    }

    /// Before the first knot, it carries the first slope back.
    pub fn log_at(&self, hazard: f64) -> f64 {
        let offset = hazard - self.start;
        let knot = self.offsets.partition_point(|&at| at <= offset).max(1) - 1;
        self.logs[knot] + (offset - self.offsets[knot]) * self.slope_from(knot)
    }

    pub fn value(&self, chance: f64) -> f64 {
        self.unit * self.log_at((-chance.ln()).max(self.start)).exp()
    }

    fn log_of(&self, x: f64) -> f64 {
        Some(x / self.unit)
            .filter(|ratio| ratio.is_normal())
            .map_or(x.ln() - self.unit.ln(), f64::ln)
    }

    /// Minus the log of the chance of exceeding `x`, and at least `start`.
    pub fn hazard(&self, x: f64) -> f64 {
        let log = self.log_of(x);
        match self.logs.partition_point(|&at| at <= log).checked_sub(1) {
            None => self.start,
            Some(knot) => {
                self.start + self.offsets[knot] + (log - self.logs[knot]) / self.slope_from(knot)
            }
        }
    }

    /// Past the knot `first`, turns to this slope between two offsets.
    pub fn turn(&mut self, slope: f64, first: usize, [from, to]: [f64; 2]) {
        self.slope = slope;
        let mut before = self.logs[first];
        for knot in first + 1..self.logs.len() {
            let share = ((self.offsets[knot] - from) / (to - from)).min(1.0);
            let own = self.logs[knot] - std::mem::replace(&mut before, self.logs[knot]);
            let turned = slope * (self.offsets[knot] - self.offsets[knot - 1]);
            self.logs[knot] = self.logs[knot - 1] + own + share * (turned - own);
        }
    }

    /// The same curve with knots from a later `start`.
    pub fn moved_to(&self, start: f64) -> Self {
        Self {
            start,
            logs: self.offsets.iter().map(|offset| self.log_at(start + offset)).collect(),
            offsets: self.offsets.clone(),
            ..*self
        }
    }

    /// The integral of the chance of exceeding, between two positive values.
    pub fn area(&self, from: f64, to: f64) -> f64 {
        let before = to.min(self.unit * self.logs[0].exp()) - from;
        let (from, to) = (self.log_of(from), self.log_of(to));
        let piece = |knot: usize| {
            let end = self.logs.get(knot + 1).map_or(to, |next| next.min(to));
            let (begin, slope) = (from.max(self.logs[knot]), self.slope_from(knot));
            if begin >= end {
                return 0.0;
            }
            let hazard = self.start + self.offsets[knot] + (begin - self.logs[knot]) / slope;
            (begin - hazard).exp() * growth_integral(1.0 - slope.recip(), end - begin)
        };
        before.max(0.0) * (-self.start).exp()
            + self.unit * (0..self.logs.len()).map(piece).sum::<f64>()
    }
}
