//! One piece of the data's own distribution.

use crate::support::special::growth_integral;

/// The events at one value, or in a part of a bin. There the law is a power, or uniform if it
/// starts at zero or below.
pub struct Segment {
    pub low: f64,
    pub high: f64,
    /// The cumulative hazard at its ends.
    pub start: f64,
    pub end: f64,
    /// The chance of exceeding its end.
    pub chance: f64,
    /// The integral of the chance of exceeding, from near zero up to `low`.
    pub area: f64,
}

impl Segment {
    fn span(&self, x: f64) -> f64 {
        ((x - self.low) / self.low).ln_1p().min(1400.0)
    }

    /// For a value at or above `low`.
    pub fn hazard(&self, x: f64) -> f64 {
        if x >= self.high {
            self.end
        } else if self.low > 0.0 {
            self.start + (self.end - self.start) * self.span(x) / self.span(self.high)
        } else {
            let share = (x - self.low) / (self.high - self.low);
            self.start - (share * (self.start - self.end).exp_m1()).ln_1p()
        }
    }

    /// The value that is exceeded with this chance.
    pub fn value(&self, chance: f64) -> f64 {
        if self.low == self.high || chance <= self.chance {
            return self.high;
        }
        let passed = (-chance.ln() - self.start).max(0.0);
        if self.low > 0.0 {
            self.low * (self.span(self.high) * passed / (self.end - self.start)).exp()
        } else {
            self.low
                + (self.high - self.low) * (-passed).exp_m1() / (self.start - self.end).exp_m1()
        }
    }

    /// The integral of the chance of exceeding, from `low` to `x`.
    pub fn area_to(&self, x: f64) -> f64 {
        let top = x.min(self.high);
        let within = if top <= self.low {
            0.0
        } else if self.low > 0.0 {
            let rate = 1.0 - (self.end - self.start) / self.span(self.high);
            self.low * (-self.start).exp() * growth_integral(rate, self.span(top))
        } else {
            (top - self.low) * ((-self.start).exp() + (-self.hazard(top)).exp()) / 2.0
        };
        within + (x - top) * self.chance
    }
}
