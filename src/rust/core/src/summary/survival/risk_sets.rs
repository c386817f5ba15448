//! The curve from the rows at risk, where no interval overlaps another row.

use super::{events_in, rise, Gap, Step, Survival};
use crate::summary::tally::atoms::{distance, Atom};
use crate::summary::tally::Tally;
use crate::support::memory::{collect, filled, reserve};
use crate::Result;

/// The hazard that is put across a gap may be off by this share of itself.
const GAP_DOUBT: f64 = 0.5;
/// The events from which the rate above a gap is judged.
const RATE_EVENTS: f64 = 50.0;

/// The weight of a typical row of the atom, when rows are drawn by weight. The bounds hold for any
/// weights, and so mend only sums that have underflowed or cancelled.
fn typical_weight(atom: &Atom) -> f64 {
    let mean = atom.mass / atom.rows;
    (atom.squares / atom.mass).max(mean).min(atom.mass.max(mean))
}

/// The step of these events, of which `risk` holds the rows at risk.
#[inline(always)]
fn step(low: f64, events: &Atom, risk: &Atom) -> Step {
    if risk.mass == risk.rows && risk.squares == risk.rows && events.mass == events.rows {
        let tied = Step::tied(events.value, events.rows, risk.rows);
        return Step { low, is_joined: events.is_joined, ..tied };
    }
    let at_risk = if risk.rows > events.rows { risk.mass.max(events.mass) } else { events.mass };
    let (own, usual) = (typical_weight(events), typical_weight(&Atom { mass: at_risk, ..*risk }));
    // Rounding must not turn a whole number of events into a fraction.
    let count = Some(events.mass / own).filter(|count| count < &(events.rows * (1.0 - 1e-9)));
    let count = count.unwrap_or(events.rows);
    let (hazard, variance) = rise(count, (at_risk / own).clamp(count, 1e100));
    Step {
        low,
        high: events.value,
        is_joined: events.is_joined,
        events: events.mass,
        at_risk,
        count,
        count_at_risk: at_risk / usual,
        hazard,
        // The events' own weights are right for a short stretch but noisy. Those of all the rows
        // at risk are steady, and are what a long stretch feels.
        variance: variance * (1.0 + (usual / own).min(1e100)) / 2.0,
    }
}

/// What lies between two steps, in logs of the value.
#[derive(Clone, Copy, Default)]
struct Stretch {
    /// The part with no row at risk: its length and its ends.
    unseen: f64,
    ends: Option<(f64, f64)>,
    /// Of the rest, the sum of each length over the number at risk, and the largest such reciprocal.
    thinness: f64,
    thinnest: f64,
}

/// A walk down the values. Summing from the top keeps the tail's small numbers exact.
struct Walk<'a> {
    censored: &'a [Atom],
    entries: &'a [Atom],
    value: f64,
    risk: Atom,
    stretch: Stretch,
    /// Only late entry can leave a stretch thinly watched.
    has_entries: bool,
}

impl Walk<'_> {
    /// Moves to `value`, past the rows that are censored or enter at or above it.
    #[inline(always)]
    fn descend(&mut self, value: f64) {
        loop {
            let top = |list: &[Atom]| list.last().copied().filter(|atom| atom.value >= value);
            match (top(self.censored), top(self.entries)) {
                (Some(atom), entry) if entry.map_or(true, |entry| entry.value <= atom.value) => {
                    self.advance(atom.value);
                    self.risk.absorb(&atom);
                    self.censored = &self.censored[..self.censored.len() - 1];
                }
                (_, Some(atom)) => {
                    self.advance(atom.value);
                    self.risk.absorb(&atom.part(-atom.rows));
                    if self.risk.rows == 0.0 {
                        self.risk = Atom::default();
                    }
                    self.entries = &self.entries[..self.entries.len() - 1];
                }
                _ => return self.advance(value),
            }
        }
    }

    #[inline]
    fn advance(&mut self, value: f64) {
        let from = std::mem::replace(&mut self.value, value);
        if !self.has_entries || value >= from || from == f64::INFINITY {
            return;
        }
        let length = if value > 0.0 { distance(value, from) } else { f64::INFINITY };
        let stretch = &mut self.stretch;
        if self.risk.rows < 0.5 || self.risk.mass <= 0.0 {
            stretch.unseen += length;
            stretch.ends = Some((value, stretch.ends.map_or(from, |ends| ends.1)));
        } else {
            let inverse = typical_weight(&self.risk) / self.risk.mass;
            stretch.thinness += length * inverse;
            stretch.thinnest = stretch.thinnest.max(inverse);
        }
    }
}

/// An atom of joined events stands for values on both sides of it. For each, this gives what a
/// censored or entering atom among those values adds to the weight at risk, beyond what their
/// order alone would say. Without it, lists that share their buckets would bias the hazard.
fn straddles(tally: &Tally) -> Result<Vec<f64>> {
    let events = &tally.events;
    if tally.censored.len() + tally.entries.len() == 0 || !events.iter().any(|atom| atom.is_joined)
    {
        return Ok(Vec::new());
    }
    let mut changes = filled(0.0, events.len())?;
    for (list, sign) in [(&tally.censored, 1.0), (&tally.entries, -1.0)] {
        for other in list {
            let next = events.partition_point(|atom| atom.value < other.value);
            if next == 0 || next == events.len() || events[next].value == other.value {
                continue;
            }
            let (below, above) = (&events[next - 1], &events[next]);
            // The number of events between the middles of the two atoms that it has passed.
            let share = (other.value - below.value) / (above.value - below.value);
            let passed = share * (below.rows + above.rows) / 2.0 - below.rows / 2.0;
            let index = if passed < 0.0 { next - 1 } else { next };
            if events[index].is_joined && passed.is_finite() {
                changes[index] += sign * other.mass * passed / events[index].rows;
            }
        }
    }
    Ok(changes)
}

pub fn survival(tally: &Tally) -> Result<Survival> {
    let (mut events, mut intervals) = (&tally.events[..], &tally.intervals[..]);
    if tally.censored.is_empty() && tally.entries.is_empty() && intervals.is_empty() {
        // Nothing lies between the events, so the walk would only cost time.
        let mut risk = Atom::default();
        let steps = collect(events.iter().rev().map(|atom| {
            risk.absorb(atom);
            step(atom.value, atom, &risk)
        }))?;
        return with_stretches(steps, &[]);
    }
    let straddles = straddles(tally)?;
    let mut walk = Walk {
        censored: &tally.censored,
        entries: &tally.entries,
        value: f64::INFINITY,
        risk: Atom::default(),
        stretch: Stretch::default(),
        has_entries: !tally.entries.is_empty(),
    };
    let mut steps: Vec<Step> = reserve(events.len() + intervals.len())?;
    // The stretches that may matter, each with the number of steps above it and its lower end.
    let mut stretches = Vec::new();
    let mut close = |walk: &mut Walk, steps: &[Step]| {
        let stretch = std::mem::take(&mut walk.stretch);
        let is_thin = |above: &Step| stretch.thinnest * above.count_at_risk > 4.0;
        if steps.last().is_some_and(|above| stretch.unseen > 0.0 || is_thin(above)) {
            stretches.push((steps.len(), walk.value, stretch));
        }
    };
    loop {
        let (low, atom, straddle) = match (events, intervals) {
            ([rest @ .., atom], _)
                if intervals.last().map_or(true, |i| i.atom.value <= atom.value) =>
            {
                events = rest;
                (atom.value, atom, straddles.get(rest.len()).copied().unwrap_or(0.0))
            }
            (_, [rest @ .., interval]) => {
                intervals = rest;
                (interval.lower, &interval.atom, 0.0)
            }
            _ => break,
        };
        walk.descend(atom.value);
        // Joined atoms can leave fewer rows at risk than there are events. Those say nothing.
        let is_possible = walk.risk.rows > -0.5;
        walk.risk.absorb(atom);
        if is_possible {
            close(&mut walk, &steps);
            let risk = &walk.risk;
            let is_small = atom.rows <= risk.rows / 64.0 && straddle.abs() <= risk.mass / 16.0;
            let risk = match straddle != 0.0 && is_small {
                true => risk.part(risk.rows * (1.0 + straddle / risk.mass)),
                false => *risk,
            };
            steps.push(step(low, atom, &risk));
        }
        if low < atom.value {
            walk.advance(low);
            walk.stretch = Stretch::default();
        }
    }
    walk.descend(tally.floor().unwrap_or(f64::NEG_INFINITY));
    close(&mut walk, &steps);
    with_stretches(steps, &stretches)
}

/// The hazard for each unit of the log of the value, from `low` through so many of the last
/// `events` of these steps, which go downwards.
fn lowest_rate(steps: &[Step], low: f64, events: f64) -> f64 {
    let (mut high, mut hazard, mut count) = (0.0, 0.0, 0.0);
    for step in steps.iter().rev() {
        (high, hazard, count) =
            (step.high, hazard + step.hazard, count + step.count.min(events / 3.0));
        if count >= events {
            break;
        }
    }
    Some(hazard / distance(low, high)).filter(|rate| low > 0.0 && rate.is_finite()).unwrap_or(1.0)
}

/// Turns the steps upwards, with one more for each stretch that leaves the hazard in doubt. Across
/// a gap the hazard goes on at its rate just above.
fn with_stretches(mut steps: Vec<Step>, stretches: &[(usize, f64, Stretch)]) -> Result<Survival> {
    let mut survival = Survival::default();
    if stretches.is_empty() {
        steps.reverse();
        return Ok(Survival { steps, ..survival });
    }
    // Among the top few rows the model takes over, and so no figure rests on a gap.
    let fewest = events_in(&steps).sqrt();
    let well_watched = steps.iter().position(|step| step.count_at_risk >= fewest).unwrap_or(0);
    survival.steps = reserve(steps.len() + stretches.len())?;
    for &(above, low, stretch) in stretches.iter().rev() {
        survival.steps.extend(steps.drain(above..).rev());
        let next = steps[above - 1];
        let bridge = lowest_rate(&steps, next.low, RATE_EVENTS) * stretch.unseen;
        let hazard = if bridge.is_finite() { bridge.min(10.0) } else { 1.0 };
        // With no event among r rows, the hazard that was missed is at most about 1 / r, and at
        // most what the next few events suggest for the whole stretch.
        let rate = lowest_rate(&steps, low, 3.0);
        let due = if low > 0.0 { rate * distance(low, next.low) } else { f64::INFINITY };
        let missed = (rate * stretch.thinness).min(stretch.thinnest.min(due).powi(2));
        let variance = missed + (GAP_DOUBT * hazard).powi(2);
        if let Some((from, to)) = stretch.ends.filter(|_| above > well_watched) {
            survival.note(Gap { from, to, hazard });
        }
        let (low, high) = stretch.ends.unwrap_or((low, next.low));
        if (hazard > 0.0 || variance * next.count_at_risk.powi(2) > 4.0) && low < high {
            let hazard = hazard.max(1e-9);
            let empty = Step::tied(high, 1.0, 1.0);
            survival.steps.push(Step { low, events: 0.0, count: 0.0, hazard, variance, ..empty });
        }
    }
    survival.steps.extend(steps.into_iter().rev());
    Ok(survival)
}
