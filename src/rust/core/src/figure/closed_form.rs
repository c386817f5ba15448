//! The limits of a straight line's figures, which have closed forms and need no draws.

use super::question::{Figure, Question, LEAST_HAZARD};
use super::summary::Interval;
use crate::distribution::{Line, Rate};
use crate::law::Law;
use crate::model::prior::DOUBTFUL_MEAN;
use crate::support::special::critical_value;
use std::f64::consts::TAU;

/// The points round a confidence ellipse.
const ANGLES: usize = 360;

pub struct ClosedForm<'a> {
    line: &'a Line,
    rate: Rate,
    level: f64,
    z: f64,
}

impl<'a> ClosedForm<'a> {
    pub fn new(line: &'a Line, rate: Rate, level: f64) -> Self {
        Self { line, rate, level, z: critical_value(level) }
    }

    /// The variance of the line's log value at a hazard, and its covariance with the slope.
    fn spread(&self, hazard: f64) -> [f64; 2] {
        let v = self.line.log_covariance();
        [v[3] + 2.0 * hazard * v[1] + hazard * hazard * v[0], v[1] + hazard * v[0]]
    }

    /// `further` are margins of the log that add in squares, below and above.
    fn quantile(&self, estimate: f64, hazard: f64, further: [f64; 2]) -> [f64; 2] {
        let margins = further.map(|margin| margin.hypot(self.z * self.spread(hazard)[0].sqrt()));
        [estimate * (-margins[0]).exp(), estimate * margins[1].exp()]
    }

    /// The band of the quantiles reaches a value at the offsets `d` from its hazard that solve
    /// `(H d)^2 = z^2 var(line at hazard + d)`. Solving for `1 / d` keeps a side on which it never
    /// does, as a root of the wrong sign.
    fn probability(&self, value: f64) -> [f64; 2] {
        let Line { slope, sigma, .. } = *self.line;
        let hazard = (value.max(0.0).ln() - sigma.ln()) / slope;
        let [variance, covariance] = self.spread(hazard);
        let slack = (slope / self.z).powi(2) - self.line.log_covariance()[0];
        let root = (covariance * covariance + variance * slack).max(0.0).sqrt();
        if root == 0.0 {
            return [0.0, 1.0];
        }
        let offset = |sign: f64| sign * variance / (root - sign * covariance).max(0.0);
        [1.0, -1.0].map(|sign| (-hazard - offset(sign)).exp().min(1.0))
    }

    /// The extremes of a figure of the slope and `sigma` round the ellipse. The delta method would miss
    /// the pole at `H = 1`.
    fn extremes(&self, figure: impl Fn([f64; 2]) -> f64, is_unlimited: bool) -> [f64; 2] {
        let angles = (0..ANGLES).map(|step| TAU * step as f64 / ANGLES as f64);
        let points = angles.map(|angle| [self.z * angle.cos(), self.z * angle.sin()]);
        let figures = points.chain([[0.0; 2]]).map(|scores| figure(self.line.at(scores)));
        let [lower, upper] = figures
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)]);
        [lower, if is_unlimited && self.may_lack_mean() { f64::INFINITY } else { upper }]
    }

    /// The lower (-1) or the upper (1) limit of `H`, in an interval that is stretched by a factor.
    fn slope_limit(&self, sign: f64, stretch: f64) -> f64 {
        let Line { slope, covariance, posterior, .. } = self.line;
        match posterior {
            Some(logs) => {
                slope * (logs.quantile((1.0 + sign * self.level) / 2.0).exp() / slope).powf(stretch)
            }
            None => (slope + sign * stretch * self.z * covariance[0].sqrt()).max(0.0),
        }
    }

    fn may_lack_mean(&self) -> bool {
        let (upper, stretch) = (|stretch| self.slope_limit(1.0, stretch), self.line.stretch);
        upper(1.0) >= 1.0 || stretch.is_some_and(|stretch| upper(stretch) >= DOUBTFUL_MEAN)
    }

    /// The errors of the layer's pieces go together, so their limits add.
    fn layer(&self, question: &Question) -> [f64; 2] {
        question.widths().fold([0.0; 2], |sums, [width, share]| {
            let area = |point| Line::law_of(point).area(question.at, question.at + width);
            let limits = self.extremes(area, width == f64::INFINITY);
            [0, 1].map(|side| sums[side] + share * limits[side])
        })
    }

    /// The limits of a figure that is multiplied by the rate, whose error adds in squares of logs.
    fn with_rate(&self, estimate: f64, limits: [f64; 2]) -> [f64; 2] {
        let widened = |limit: f64, sign: f64| {
            let margin = (limit / estimate).ln().hypot(self.z * self.rate.error);
            let is_moved = self.rate.error > 0.0 && margin.is_finite();
            self.rate.per_year * if is_moved { estimate * (sign * margin).exp() } else { limit }
        };
        [widened(limits[0], -1.0), widened(limits[1], 1.0)]
    }

    pub fn interval(&self, question: &Question, estimate: f64) -> Interval {
        let (Line { slope, sigma, .. }, Question { at, hazard, .. }) = (self.line, *question);
        let Rate { per_year, error, .. } = self.rate;
        let events =
            || self.with_rate(Line::law_of([*slope, *sigma]).chance(at), self.probability(at));
        let [lower, upper] = match question.figure {
            Figure::Quantile if at == 0.0 => [f64::INFINITY; 2],
            Figure::Quantile => self.quantile(estimate, hazard, [0.0; 2]),
            Figure::Level => {
                let margin = self.z * error;
                let down = margin.min((hazard - LEAST_HAZARD).max(0.0));
                self.quantile(estimate, hazard, [slope * down, slope * margin])
            }
            Figure::Probability => self.probability(at),
            Figure::Shortfall => self.extremes(
                |[slope, sigma]| sigma * (slope * hazard).exp() / (1.0 - slope).max(0.0),
                true,
            ),
            Figure::Layer => self.with_rate(estimate / per_year, self.layer(question)),
            Figure::Period => [1, 0].map(|side| events()[side].recip()),
            Figure::Chance => {
                events().map(|rate| question.chance_within(rate / per_year, self.rate))
            }
            Figure::Shape => {
                let stretch = self.line.stretch.unwrap_or(self.line.inflation.sqrt());
                [-1.0, 1.0].map(|sign| self.slope_limit(sign, stretch))
            }
            Figure::Density | Figure::Sample | Figure::Alpha => [f64::NAN; 2],
        };
        [estimate, lower.min(estimate), upper.max(estimate)]
    }
}
