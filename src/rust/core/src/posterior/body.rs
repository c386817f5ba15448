//! The data's own distribution, by Kaplan and Meier, up to where the model takes over.
//!
//! A path departs from it at a few knots. Between them its chance of exceeding is linear in the
//! data's, so it has the same ties and the same shape.

use super::bins::Inside;
use super::joined;
use super::segment::Segment;
use super::tail::Line;
use crate::summary::survival::rounding::{Pattern, Recordable};
use crate::summary::survival::{Step, Survival};
use crate::support::memory::reserve;
use crate::{Error, Result};

/// The data serve while this many times the root of their number are still at risk.
const FEWEST_AT_RISK: f64 = 1.0;
/// They serve further, to where the variance has fallen to this share and is that of two rows.
const BETTER_KNOWN: f64 = 0.8;
const MOST_VARIANCE: f64 = 0.75;
/// A knot is set once the variance has grown by this factor or the hazard by this much, and round
/// a wide step.
const KNOT_GROWTH: f64 = 1.6;
const KNOT_SPACING: f64 = 0.5;
const WIDE_STEP: f64 = 0.1;
/// The hazard of a value that only the model has seen. Each such value is a knot, so any would do.
const NOMINAL_STEP: f64 = 0.05;
/// Joined values are spread smoothly. That is off by about this share of their hazard, and by this
/// much if they were tied.
const JOINED_ERROR: f64 = 0.01;
const JOINED_TIES_ERROR: f64 = 0.125;
/// A line that is steeper than this is nearly a step, and would be lost in rounding.
const STEEPEST: f64 = 1e3;

/// What the data say of the cumulative hazard at a knot.
#[derive(Clone, Copy)]
pub enum Knowledge {
    /// The estimate is the knot's own.
    Measured { std_error: f64 },
    /// It lies in the bin between the last measured knot and the next.
    Inside(Inside),
    /// It is that of a value which could be recorded above the threshold. The next lies this far on.
    Modelled { spacing: f64 },
}

pub struct Knot {
    pub value: f64,
    pub hazard: f64,
    pub chance: f64,
    /// The number of segments up to here, and the area as for one.
    segments: usize,
    area: f64,
    pub knowledge: Knowledge,
}

fn is_bin(step: &Step) -> bool {
    step.is_interval() && !step.is_joined && step.count > 0.0
}

fn is_wide(step: &Step) -> bool {
    step.count == 0.0 || step.hazard > if is_bin(step) { WIDE_STEP / 10.0 } else { WIDE_STEP }
}

/// The last step that is the data's own. Where many rows share a bound, the curve is known better
/// at that bound than below it, and so serves up to there.
fn last_step(survival: &Survival) -> usize {
    let fewest = FEWEST_AT_RISK * (survival.positive_count() * survival.inflation.top()).sqrt();
    let last = survival.steps.iter().rposition(|step| step.survivors() >= fewest);
    let mut last_step = last.unwrap_or(0).max(survival.first_positive());
    if survival.shared.count() > 0 {
        let mut most = 0.0;
        for (index, (_, variance)) in survival.cumulative().enumerate().skip(last_step) {
            if variance < BETTER_KNOWN * most && variance < MOST_VARIANCE {
                (last_step, most) = (index, 0.0);
            }
            most = variance.max(most);
        }
    }
    last_step
}

pub struct Body {
    segments: Vec<Segment>,
    /// The first lies at the least value, with a hazard of zero.
    pub knots: Vec<Knot>,
    /// The last step that is the data's own, with the hazard there and its standard error.
    pub last_step: usize,
    pub top: f64,
    pub top_error: f64,
    /// The width in logs of the unknown cells to which values past the last knot are rounded.
    pub cell: f64,
    /// A coarser scale, on which they may be recorded instead.
    pub rival: Option<Pattern>,
}

impl Body {
    pub fn of(survival: &Survival) -> Result<Self> {
        let last_step = last_step(survival);
        let steps = survival.steps.get(..=last_step).ok_or(Error::TooFewScales)?;
        let steps = joined::spread(steps)?;
        let segments = reserve(steps.len())?;
        let Recordable { values, cell, rival } = survival.recordable(last_step);
        let mut body =
            Self { cell, rival, segments, knots: Vec::new(), last_step, top: 0.0, top_error: 0.0 };

        body.follow(survival, &steps);
        for (triple, index) in values.windows(3).zip(1..) {
            body.add_segment(triple[1], triple[1], body.top + NOMINAL_STEP * f64::from(index));
            body.add_knot(Knowledge::Modelled { spacing: triple[2] - triple[1] });
        }
        body.integrate();
        Ok(body)
    }

    /// Adds the data's own `steps`.
    fn follow(&mut self, survival: &Survival, steps: &[Step]) {
        let has_ties = survival
            .steps
            .iter()
            .any(|step| !step.is_joined && step.count > 2.0 && step.high > 0.0);
        let joined_error = if has_ties { JOINED_TIES_ERROR } else { JOINED_ERROR };
        let (mut knot_hazard, mut knot_variance) = (0.0, 0.0);
        for (index, (step, (_, variance))) in
            steps.iter().zip(survival.sums_over(steps)).enumerate()
        {
            // A first bin that is open below is taken to start at zero.
            let low = if step.low.is_finite() { step.low } else { step.high.min(0.0) };
            let mut from = low;
            if index == 0 {
                let knowledge = Knowledge::Measured { std_error: 0.0 };
                self.knots.push(Knot {
                    value: low,
                    hazard: 0.0,
                    chance: 1.0,
                    segments: 0,
                    area: 0.0,
                    knowledge,
                });
            }
            let start = self.top;
            (self.top, self.top_error) = (start + step.log_drop(), variance.sqrt());
            if is_wide(step) && is_bin(step) && low < step.high {
                for (value, inside) in Inside::of(&survival.steps, step, low, self.top_error) {
                    self.add_segment(from, value, inside.hazard(start, self.top, 0.0));
                    self.add_knot(Knowledge::Inside(inside));
                    from = value;
                }
            }
            self.add_segment(from, step.high, self.top);
            // Near zero, a path's hazard may stop there, which bends it.
            let spacing = KNOT_SPACING.min(self.top.max(self.top_error) / 2.0).max(1e-3);
            if variance > KNOT_GROWTH * knot_variance
                || self.top > knot_hazard + spacing
                || steps.get(index + 1).map_or(true, is_wide)
                || is_wide(step)
            {
                let blur = if step.is_joined { joined_error * step.hazard } else { 0.0 };
                self.add_knot(Knowledge::Measured { std_error: self.top_error.hypot(blur) });
                (knot_hazard, knot_variance) = (self.top, variance);
            }
        }
    }

    fn add_segment(&mut self, low: f64, high: f64, end: f64) {
        let (start, least) = self.segments.last().map_or((0.0, low), |last| (last.end, last.high));
        let (low, high) = (low.max(least), high.max(least));
        let end = end.max(start);
        self.segments.push(Segment { low, high, start, end, chance: (-end).exp(), area: 0.0 });
    }

    /// At the end of the last segment.
    fn add_knot(&mut self, knowledge: Knowledge) {
        let last = &self.segments[self.segments.len() - 1];
        self.knots.push(Knot {
            value: last.high,
            hazard: last.end,
            chance: last.chance,
            segments: self.segments.len(),
            area: 0.0,
            knowledge,
        });
    }

    /// Outwards from zero, so that no huge value on one side costs the other its precision.
    fn integrate(&mut self) {
        let segments = &mut self.segments;
        let zero = segments.partition_point(|segment| segment.low < 0.0).min(segments.len() - 1);
        for i in zero + 1..segments.len() {
            segments[i].area = segments[i - 1].area + segments[i - 1].area_to(segments[i].low);
        }
        for i in (0..zero).rev() {
            segments[i].area = segments[i + 1].area - segments[i].area_to(segments[i + 1].low);
        }
        for i in 0..self.knots.len() {
            self.knots[i].area = self.area_to(self.knots[i].value);
        }
    }

    fn area_to(&self, x: f64) -> f64 {
        self.segment(x).map_or(0.0, |segment| segment.area + segment.area_to(x))
    }

    pub fn top_value(&self) -> f64 {
        self.knots[self.knots.len() - 1].value
    }

    /// The last segment that starts at or below `x`.
    fn segment(&self, x: f64) -> Option<&Segment> {
        self.segments[..self.segments.partition_point(|segment| segment.low <= x)].last()
    }

    /// The chance of exceeding `x`, on a path that has these `chances` at the knots.
    pub fn chance(&self, chances: &[f64], x: f64) -> f64 {
        // A value that was worked out from a pattern may be off in its last digits.
        let is_reached = |knot: &Knot| match knot.knowledge {
            Knowledge::Modelled { spacing } => knot.value <= x + 1e-6 * spacing,
            _ => knot.value <= x,
        };
        let next = self.knots.partition_point(is_reached);
        let x = self.knots[..next].last().map_or(x, |knot| knot.value.max(x));
        let (Some(segment), Some(after)) = (self.segment(x), self.knots.get(next)) else {
            return chances[next.max(1) - 1];
        };
        let share = ((-segment.hazard(x)).exp() - after.chance)
            / (self.knots[next - 1].chance - after.chance);
        chances[next] + (chances[next - 1] - chances[next]) * f64::min(share, 1.0).max(0.0)
    }

    /// The first knot at which a path has at most this chance, but for the very first.
    fn next_knot(chances: &[f64], chance: f64) -> usize {
        chances.partition_point(|&own| own > chance * (1.0 + 1e-12)).max(1)
    }

    /// The data's chance against a path's, down to some least chance, unless this one lies past the knots.
    pub fn line(&self, chances: &[f64], chance: f64) -> Option<Line> {
        let next = Self::next_knot(chances, chance);
        let (before, after) = (self.knots[next - 1].chance, self.knots.get(next)?.chance);
        let slope = (before - after) / (chances[next - 1] - chances[next]);
        let is_straight = slope < STEEPEST && (chances[next]..=chances[next - 1]).contains(&chance);
        Some(match is_straight {
            true => Line { intercept: after - slope * chances[next], slope, end: chances[next] },
            false => {
                Line { intercept: self.own_chance(chances, next, chance), slope: 0.0, end: chance }
            }
        })
    }

    /// The data's chance where a path has this one, on the way to the knot `next`.
    fn own_chance(&self, chances: &[f64], next: usize, chance: f64) -> f64 {
        let (before, after) = (self.knots[next - 1].chance, self.knots[next].chance);
        let share = (chance - chances[next]) / (chances[next - 1] - chances[next]);
        after + (before - after) * f64::min(share, 1.0).max(0.0)
    }

    /// The least value that is exceeded with at most this chance, unless it lies past the knots.
    pub fn value(&self, chances: &[f64], chance: f64) -> Option<f64> {
        let next = Self::next_knot(chances, chance);
        let (before, after) = (&self.knots[next - 1], self.knots.get(next)?);
        let seen = self.own_chance(chances, next, chance);
        let within = &self.segments[before.segments.saturating_sub(1)..after.segments];
        let index = within.partition_point(|segment| segment.chance > seen * (1.0 + 1e-11));
        let value = within[index.min(within.len() - 1)].value(seen);
        Some(value.clamp(before.value, after.value))
    }

    /// The integral of a path's chance of exceeding, over the part from `from` to `to` that lies
    /// within the knots.
    pub fn area(&self, chances: &[f64], from: f64, to: f64) -> f64 {
        let piece = |(pair, chances): (&[Knot], &[f64])| {
            let (low, high) = (from.max(pair[0].value), to.min(pair[1].value));
            if low >= high {
                return 0.0;
            }
            let area =
                |x: f64, knot: &Knot| if x == knot.value { knot.area } else { self.area_to(x) };
            let length = high - low;
            let upper_length =
                (area(high, &pair[1]) - area(low, &pair[0]) - pair[1].chance * length)
                    / (pair[0].chance - pair[1].chance);
            chances[1] * length + (chances[0] - chances[1]) * upper_length.min(length).max(0.0)
        };
        self.knots.windows(2).zip(chances.windows(2)).map(piece).sum()
    }
}
