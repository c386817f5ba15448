//! The data's own distribution, by Kaplan and Meier, up to where the model takes over.
//!
//! One coordinate runs through both. In the body it is the data's cumulative hazard, and past the
//! top it grows as the log of the value.

use crate::summary::survival::Step;
use crate::support::memory::reserve;
use crate::{Error, Result};

/// The data serve while this many times the root of their number are still at risk.
const HANDOVER: f64 = 1.0;

/// The events at one value, or in one bin.
struct Segment {
    low: f64,
    high: f64,
    start: f64,
    end: f64,
    /// The variance of `end`, and the part of the mean that lies below `start`.
    variance: f64,
    mean_below: f64,
}

impl Segment {
    /// Within a bin the law is taken to be a power, or uniform if it starts at zero or below.
    fn value(&self, coordinate: f64) -> f64 {
        if self.low == self.high {
            return self.high;
        }
        let coordinate = coordinate.clamp(self.start, self.end);
        if self.low > 0.0 {
            self.low
                * (self.high / self.low).powf((coordinate - self.start) / (self.end - self.start))
        } else {
            self.low
                + (self.high - self.low) * (self.start - coordinate).exp_m1()
                    / (self.start - self.end).exp_m1()
        }
    }

    /// The inverse, for a value within a bin.
    fn coordinate(&self, value: f64) -> f64 {
        if self.low > 0.0 {
            self.start
                + (self.end - self.start) * (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            self.start
                - ((value - self.low) / (self.high - self.low) * (self.start - self.end).exp_m1())
                    .ln_1p()
        }
    }

    fn mean_up_to(&self, coordinate: f64) -> f64 {
        let width = coordinate - self.start;
        let own = if self.low > 0.0 && self.low < self.high {
            self.low
                * decay_integral(1.0 - (self.high / self.low).ln() / (self.end - self.start), width)
        } else {
            (self.low / 2.0 + self.value(coordinate) / 2.0) * -(-width).exp_m1()
        };
        self.mean_below + own * (-self.start).exp()
    }
}

/// The integral of `exp(-rate * t)` from 0 to `width`.
fn decay_integral(rate: f64, width: f64) -> f64 {
    if rate == 0.0 {
        width
    } else {
        -(-rate * width).exp_m1() / rate
    }
}

pub struct Body {
    segments: Vec<Segment>,
    pub top: f64,
    pub top_value: f64,
}

impl Body {
    pub fn of(steps: &[Step], bins: &[(f64, f64)], inflation: f64) -> Result<Self> {
        let first = steps.partition_point(|step| step.value <= 0.0);
        let fewest = HANDOVER * steps[first..].iter().map(|step| step.events).sum::<f64>().sqrt();
        let last = steps
            .iter()
            .rposition(|step| step.at_risk - step.events >= fewest)
            .unwrap_or(0)
            .max(first);
        let mut segments: Vec<Segment> = reserve(last + 1)?;
        let (mut start, mut variance, mut mean_below) = (0.0, 0.0, 0.0);
        for step in steps.get(..=last).ok_or(Error::TooFewScales)? {
            let (hazard, noise) = step.rise(step.events);
            // Where late entry leaves no survivor, the product would end at zero.
            let survives = step.at_risk - step.events > 0.5;
            let end =
                start + if survives { -(-step.events / step.at_risk).ln_1p() } else { hazard };
            variance += inflation * noise;
            let bin = bins.get(bins.partition_point(|bin| bin.1 < step.value));
            let low = bin.filter(|bin| bin.1 == step.value).map_or(step.value, |bin| {
                if bin.0.is_finite() {
                    bin.0
                } else {
                    bin.1.min(0.0)
                }
            });
            let segment = Segment { low, high: step.value, start, end, variance, mean_below };
            (start, mean_below) = (end, segment.mean_up_to(end));
            segments.push(segment);
        }
        Ok(Self { segments, top: start, top_value: steps[last].value })
    }

    fn segment(&self, coordinate: f64) -> &Segment {
        let index =
            self.segments.partition_point(|segment| segment.end < coordinate * (1.0 - 1e-12));
        &self.segments[index.min(self.segments.len() - 1)]
    }

    /// The standard error of the cumulative hazard.
    pub fn std_error(&self, coordinate: f64) -> f64 {
        let segment = self.segment(coordinate);
        (segment.variance * (coordinate / segment.end).min(1.0)).sqrt()
    }

    pub fn value(&self, coordinate: f64) -> f64 {
        if coordinate > self.top {
            self.top_value * (coordinate - self.top).exp()
        } else {
            self.segment(coordinate).value(coordinate)
        }
    }

    /// The largest coordinate whose value is at most this.
    pub fn coordinate(&self, value: f64) -> f64 {
        match self.segments.get(self.segments.partition_point(|segment| segment.high <= value)) {
            None => self.top + (value / self.top_value).ln(),
            Some(segment) if value <= segment.low => segment.start,
            Some(segment) => segment.coordinate(value),
        }
    }

    /// The integral of `value * exp(-hazard)` between two hazards, while the coordinate goes up
    /// from `start` with this slope.
    pub fn partial_mean(&self, start: f64, slope: f64, from: f64, to: f64) -> f64 {
        if to <= from {
            return 0.0;
        }
        if start >= self.top {
            return self.top_value
                * (start - self.top - from).exp()
                * decay_integral(1.0 - slope, to - from);
        }
        let end = (start + slope * (to - from)).min(self.top);
        let split = if end < self.top { to } else { (from + (end - start) / slope).min(to) };
        let mean = if end - start > 1e-9 {
            let up_to = |coordinate| self.segment(coordinate).mean_up_to(coordinate);
            (up_to(end) - up_to(start)) / ((-start).exp() - (-end).exp())
        } else {
            self.value(end)
        };
        mean * ((-from).exp() - (-split).exp()) + self.partial_mean(self.top, slope, split, to)
    }
}
