//! The survival curve of a tally, and its covariance.
//!
//! Each row says that its value lies in an interval, and could have been seen in another. An exact
//! value, a rounded one, a bin and a censored value differ only in the first interval. The curve is
//! a list of [`Step`]s, each with the rise of the cumulative hazard across it. The errors of those
//! rises are independent, but for a [`Shared`] part.

mod bounds;
mod ceilings;
mod estimate;
mod inflation;
mod overlap;
mod risk_sets;
pub mod rounding;
mod shared;
mod sides;

use crate::support::special::{digamma, trigamma};
pub use bounds::Bound;
pub use inflation::{Inflation, OCTAVES};
pub use shared::Shared;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The recorded values lie above `low` and up to `high`, or at `high` if the two are equal.
    pub low: f64,
    pub high: f64,
    /// The weight of the events, and of the rows at risk before them.
    pub events: f64,
    pub at_risk: f64,
    /// The number of events, and of the rows at risk, were they of equal weight (after Kish).
    /// A stretch that is too poorly watched to show events has none.
    pub count: f64,
    pub count_at_risk: f64,
    /// What it adds to the cumulative hazard, by Nelson and Aalen's estimate with tied events taken
    /// one after another, and to the variance of that.
    pub hazard: f64,
    pub variance: f64,
    /// Whether `high` is the mean of close values that the tally has joined.
    pub is_joined: bool,
}

/// The rise of the cumulative hazard and of its variance over `count` of `at_risk` equal rows.
#[inline(always)]
fn rise(count: f64, at_risk: f64) -> (f64, f64) {
    if count == 1.0 {
        let hazard = at_risk.recip();
        return (hazard, hazard * hazard);
    }
    if count < 1e-6 * at_risk {
        let hazard = count / (at_risk - (count - 1.0) / 2.0);
        return (hazard, hazard * hazard / count);
    }
    let (before, after) = (at_risk + 1.0, at_risk - count + 1.0);
    (digamma(before) - digamma(after), trigamma(after) - trigamma(before))
}

impl Step {
    /// So many tied values of weight 1, among `at_risk`.
    #[inline(always)]
    pub fn tied(value: f64, count: f64, at_risk: f64) -> Self {
        let (hazard, variance) = rise(count, at_risk);
        let (low, high) = (value, value);
        Self {
            low,
            high,
            events: count,
            at_risk,
            count,
            count_at_risk: at_risk,
            hazard,
            variance,
            is_joined: false,
        }
    }

    pub fn is_interval(&self) -> bool {
        self.low < self.high
    }

    /// Whether no row outlasts it.
    pub fn is_final(&self) -> bool {
        self.count > 0.0 && self.at_risk - self.events <= 1e-9 * self.events
    }

    /// The number of rows that outlast it, were they of equal weight.
    pub fn survivors(&self) -> f64 {
        if self.count > 0.0 {
            self.count_at_risk * (1.0 - self.events / self.at_risk)
        } else {
            0.0
        }
    }

    /// Minus the log of the share that outlasts it, as Kaplan and Meier multiply them. Where that
    /// would end the curve at zero, it is the hazard.
    pub fn log_drop(&self) -> f64 {
        if self.survivors() > 0.5 {
            -(-self.events / self.at_risk).ln_1p()
        } else {
            self.hazard
        }
    }

    /// Its first `count` events, and the others.
    pub fn split(&self, count: f64) -> (Self, Self) {
        let at_risk = self.at_risk / self.events * self.count;
        let (whole, events) = (rise(self.count, at_risk).1, self.events / self.count * count);
        let part = |count: f64, at_risk: f64| {
            let (hazard, variance) = rise(count, at_risk);
            Self { count, hazard, variance: self.variance * variance / whole, ..*self }
        };
        let rest = part(self.count - count, at_risk - count);
        (
            Self { events, ..part(count, at_risk) },
            Self { events: self.events - events, at_risk: self.at_risk - events, ..rest },
        )
    }

    /// The events past the middle one of its ties, if it has ties.
    pub fn upper_half(&self) -> Option<Self> {
        (self.count > 1.0 && !self.is_interval()).then(|| self.split((self.count + 1.0) / 2.0).1)
    }

    /// The mean, over its events, of the share of its hazard that is reached with each.
    pub fn mean_share_passed(&self) -> f64 {
        if self.count <= 1.0 {
            return 1.0;
        }
        let left = (self.at_risk / self.events - 1.0) * self.count;
        if self.count < 1e-4 * left {
            return (1.0 + self.count.recip()) / 2.0;
        }
        self.hazard.recip() - left / self.count
    }
}

fn events_in(steps: &[Step]) -> f64 {
    steps.iter().map(|step| step.count).sum()
}

/// A stretch of values in which no row was at risk, and the hazard that it was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub from: f64,
    pub to: f64,
    pub hazard: f64,
}

#[derive(Default)]
pub struct Survival {
    /// Upwards. The curve is of the values below the ceiling, if there is one.
    pub steps: Vec<Step>,
    pub shared: Shared,
    /// The one with the most hazard.
    pub gap: Option<Gap>,
    /// The value above which rows were lost. Where ceilings differ, it is typical of those that
    /// lie above the data.
    pub ceiling: Option<f64>,
    /// The lowest value above the last step at which rows were censored.
    pub censored_above: Option<f64>,
    /// The largest value that some row is known to pass.
    pub passed: Option<f64>,
    /// The rows that lie below a bound beyond the last step, upwards by that bound.
    pub bounds: Vec<Bound>,
    /// What has been taken from every value.
    pub origin: f64,
    /// What dependence between the rows has done to the steps.
    pub inflation: Inflation,
}

impl Survival {
    /// Where fewer than `fewest` values are positive and some are negative, measures the values from
    /// their median, or from as far below it as leaves that many above.
    pub fn move_origin(&mut self, fewest: f64) {
        let least = self.steps.first().map_or(0.0, |step| step.high);
        if least >= 0.0 || self.positive_count() >= fewest {
            return;
        }
        let total = events_in(&self.steps);
        let under = |count: f64| {
            let mut above = 0.0;
            let has_enough = |step: &&Step| {
                above += step.count;
                above - step.count >= count
            };
            self.steps.iter().rev().find(has_enough).map(|step| step.high)
        };
        let below_all =
            || 2.0 * least - under(total / 2.0 - 1.0).filter(|&x| x > least).unwrap_or(0.0);
        self.measure_from(under(fewest.max(total / 2.0)).unwrap_or_else(below_all));
    }

    fn measure_from(&mut self, origin: f64) {
        let ends = self.steps.iter_mut().flat_map(|step| [&mut step.low, &mut step.high]);
        let bounds = self.bounds.iter_mut().flat_map(|bound| [&mut bound.lower, &mut bound.upper]);
        let limits =
            self.ceiling.iter_mut().chain(&mut self.censored_above).chain(&mut self.passed);
        ends.chain(bounds).chain(limits).for_each(|x| *x -= origin);
        self.origin += origin;
    }

    /// The index of the first step that reaches above zero.
    pub fn first_positive(&self) -> usize {
        self.steps.partition_point(|step| step.high <= 0.0)
    }

    /// The number of positive events.
    pub fn positive_count(&self) -> f64 {
        events_in(&self.steps[self.first_positive()..])
    }

    /// The cumulative hazard at the end of each step, and its whole variance.
    pub fn cumulative(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + '_ {
        self.sums_over(&self.steps)
    }

    /// The same for its first steps, cut up in another way.
    pub fn sums_over<'a>(
        &'a self,
        steps: &'a [Step],
    ) -> impl ExactSizeIterator<Item = (f64, f64)> + 'a {
        let (mut hazard, mut variance) = (0.0, 0.0);
        steps.iter().map(move |step| {
            (hazard, variance) = (hazard + step.hazard, variance + step.variance);
            (hazard, variance + self.shared.variance(hazard))
        })
    }

    /// Multiplies the variances, as dependence between the rows does.
    pub fn inflate(&mut self, inflation: &Inflation) {
        if *inflation == Inflation::NONE {
            return;
        }
        let mut hazard = 0.0;
        for step in &mut self.steps {
            step.variance *= inflation.at(hazard);
            hazard += step.hazard;
        }
        self.shared.inflate(inflation.at(0.0));
        self.bounds.iter_mut().for_each(|bound| bound.count /= inflation.top());
        self.inflation = *inflation;
    }

    fn note(&mut self, gap: Gap) {
        if self.gap.map_or(true, |worst| gap.hazard > worst.hazard) {
            self.gap = Some(gap);
        }
    }
}
