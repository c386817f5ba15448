//! A quantile function beyond the data's own part: the log value, linear in the hazard between knots.
//!
//! One figure needs few of the knots, so the log at each is worked out when it is first wanted.

use crate::support::special::growth_integral;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::Arc;

/// The last knot lies this far on, so that the piece before it has the slope at infinity.
pub const FAR: f64 = 1e9;
/// That slope is at least this.
const LEAST_SLOPE: f64 = 1e-12;
const UNKNOWN: u64 = u64::MAX;

/// A straight piece of a curve, which holds as far as `end`.
pub struct Line {
    pub intercept: f64,
    pub slope: f64,
    pub end: f64,
}

type Logs = dyn Fn(&[f64], usize, usize) -> f64 + Send + Sync;

/// The knots of several tails.
struct Knots<F: ?Sized> {
    offsets: Vec<f64>,
    /// The bits of the logs, by knot and within that by tail.
    known: Vec<AtomicU64>,
    count: usize,
    log: F,
}

#[derive(Clone)]
pub struct Tail {
    /// The hazard at the first knot.
    pub start: f64,
    pub unit: f64,
    /// The signed shape. If it is negative, the tail ends at its last knot.
    pub shape: f64,
    number: usize,
    knots: Arc<Knots<Logs>>,
}

impl Tail {
    /// A tail for each start and shape, whose knots lie `offsets` further on. From those, a tail's
    /// number and a knot's, `log` gives the log of the value over `unit`, which never falls.
    pub fn several(
        starts_and_shapes: impl ExactSizeIterator<Item = [f64; 2]>,
        unit: f64,
        offsets: &[f64],
        log: impl Fn(&[f64], usize, usize) -> f64 + Send + Sync + 'static,
    ) -> Vec<Self> {
        let count = starts_and_shapes.len();
        let known = (0..count * offsets.len()).map(|_| AtomicU64::new(UNKNOWN)).collect();
        let knots: Arc<Knots<Logs>> =
            Arc::new(Knots { offsets: offsets.to_vec(), known, count, log });
        let tail = |(number, [start, shape]): (usize, [f64; 2])| Self {
            start,
            unit,
            shape,
            number,
            knots: Arc::clone(&knots),
        };
        starts_and_shapes.enumerate().map(tail).collect()
    }

    /// A tail with knots as far apart as this one's. `log` is given the hazard of a knot, and its
    /// number.
    pub fn like(
        &self,
        start: f64,
        log: impl Fn(f64, usize) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let log = move |offsets: &[f64], _, knot: usize| log(start + offsets[knot], knot);
        Self::several([[start, self.shape]].into_iter(), self.unit, self.offsets(), log).remove(0)
    }

    fn offsets(&self) -> &[f64] {
        &self.knots.offsets
    }

    #[inline(always)]
    fn log(&self, knot: usize) -> f64 {
        let known = &self.knots.known[knot * self.knots.count + self.number];
        match known.load(Relaxed) {
            UNKNOWN => {
                let log = (self.knots.log)(self.offsets(), self.number, knot);
                known.store(log.to_bits(), Relaxed);
                log
            }
            bits => f64::from_bits(bits),
        }
    }

    fn last_piece(&self) -> usize {
        self.offsets().len() - 2
    }

    #[inline(always)]
    fn slope(&self, knot: usize) -> f64 {
        let width = self.offsets()[knot + 1] - self.offsets()[knot];
        let slope = (self.log(knot + 1) - self.log(knot)) / width;
        slope.max(if knot == self.last_piece() { LEAST_SLOPE } else { 0.0 })
    }

    fn piece_at(&self, offset: f64) -> usize {
        self.offsets()[1..=self.last_piece()].iter().filter(|&&at| at <= offset).count()
    }

    /// The log against the hazard, from this one on.
    pub fn line(&self, hazard: f64) -> Line {
        let knot = self.piece_at(hazard - self.start);
        let [from, to] = [knot, knot + 1].map(|own| self.start + self.offsets()[own]);
        if hazard < self.start || hazard >= to {
            let intercept = self.log_at(hazard.max(self.start));
            return Line { intercept, slope: 0.0, end: hazard };
        }
        let slope = self.slope(knot);
        Line { intercept: self.log(knot) - slope * from, slope, end: to }
    }

    /// Before the first knot, it carries the first slope back.
    pub fn log_at(&self, hazard: f64) -> f64 {
        let offset = hazard - self.start;
        let knot = self.piece_at(offset);
        let log = self.log(knot) + (offset - self.offsets()[knot]) * self.slope(knot);
        if knot == self.last_piece() {
            return log.min(self.log_end());
        }
        log
    }

    fn log_end(&self) -> f64 {
        if self.shape < 0.0 {
            self.log(self.last_piece() + 1)
        } else {
            f64::INFINITY
        }
    }

    pub fn value(&self, hazard: f64) -> f64 {
        self.unit * self.log_at(hazard.max(self.start)).exp()
    }

    fn log_of(&self, x: f64) -> f64 {
        Some(x / self.unit)
            .filter(|ratio| ratio.is_normal())
            .map_or_else(|| x.ln() - self.unit.ln(), f64::ln)
    }

    /// The last piece that starts at or below this log.
    fn piece_of(&self, log: f64) -> Option<usize> {
        let (mut low, mut high) = (0, self.last_piece() + 1);
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if self.log(middle) <= log { (middle + 1, high) } else { (low, middle) };
        }
        low.checked_sub(1)
    }

    fn hazard_in(&self, knot: usize, log: f64) -> f64 {
        self.start + self.offsets()[knot] + (log - self.log(knot)) / self.slope(knot)
    }

    /// At least `start`.
    pub fn hazard(&self, x: f64) -> f64 {
        let log = self.log_of(x);
        match self.piece_of(log) {
            None => self.start,
            Some(knot) if knot == self.last_piece() && log >= self.log_end() => self.start + FAR,
            Some(knot) => self.hazard_in(knot, log),
        }
    }

    /// The same curve with knots from a later `start`.
    pub fn starting_at(&self, start: f64) -> Self {
        let own = self.clone();
        self.like(start, move |hazard, _| own.log_at(hazard))
    }

    /// With its logs raised by `shift`, and none below `least`.
    pub fn shifted(&self, shift: f64, least: f64) -> Self {
        let own = self.clone();
        self.like(self.start, move |_, knot| least.max(own.log(knot) + shift))
    }

    /// The integral of the chance of exceeding, between two positive values.
    pub fn area(&self, from: f64, to: f64) -> f64 {
        let before = to.min(self.unit * self.log(0).exp()) - from;
        let (from, to) = (self.log_of(from), self.log_of(to).min(self.log_end()));
        let piece = |knot: usize| {
            let end = if knot == self.last_piece() { to } else { self.log(knot + 1).min(to) };
            let begin = from.max(self.log(knot));
            if begin >= end {
                return 0.0;
            }
            let growth = growth_integral(1.0 - self.slope(knot).recip(), end - begin);
            (begin - self.hazard_in(knot, begin)).exp() * growth
        };
        let knots = self.piece_of(from).unwrap_or(0)..=self.last_piece();
        let within: f64 = knots.take_while(|&knot| self.log(knot) < to).map(piece).sum();
        before.max(0.0) * (-self.start).exp() + self.unit * within
    }
}
