//! Spreading the values that the tally has joined.
//!
//! Left at its mean, a joined step would put the curve off by half its hazard, which in a large
//! sample is many standard errors.

use crate::summary::survival::Step;
use crate::support::memory::reserve;
use crate::Result;

/// How many steps ahead a joined one may lie and still cover this one.
const LOOK_AHEAD: usize = 8;

/// The same curve, with each joined step spread from its `low` to its `high`.
pub fn spread(steps: &[Step]) -> Result<Vec<Step>> {
    let mut all = gathered(steps)?;
    let mut before: Option<Step> = None;
    for index in 0..all.len() {
        let step = all[index];
        // It shares the room up to a joined neighbour by their hazards.
        let reach = |other: Option<&Step>| {
            other.map_or(f64::INFINITY, |other| {
                let distance = f64::max(other.low - step.high, step.high - other.high);
                distance
                    * if other.is_joined { step.hazard / (step.hazard + other.hazard) } else { 0.9 }
            })
        };
        if step.is_joined {
            let (down, up) = (reach(before.as_ref()), reach(all.get(index + 1)));
            let (low, high) = (step.high - down.min(1.5 * up), step.high + up.min(1.5 * down));
            if low.is_finite() && high.is_finite() && (low > 0.0) == (high > 0.0) {
                (all[index].low, all[index].high) = (low, high);
            }
        }
        before = Some(step);
    }
    Ok(all)
}

/// Steps from different parts of the data lie over one another. This adds to each joined step the
/// lighter ones round it, so that neighbours are about equally heavy.
fn gathered(steps: &[Step]) -> Result<Vec<Step>> {
    let (mut all, mut rest) = (reserve(steps.len())?, steps);
    while let [first, ..] = rest {
        let joined = rest.iter().take(LOOK_AHEAD).filter(|step| step.is_joined);
        let heaviest = joined.fold(0.0, |most, step| step.hazard.max(most));
        let (mut hazard, is_positive) = (0.0, first.high > 0.0);
        let belongs = |step: &&Step| {
            let is_light = step.count > 0.0 && !step.is_interval() && step.hazard <= heaviest;
            let has_room = hazard < 0.9 * heaviest;
            hazard += step.hazard;
            is_light
                && has_room
                && (step.high > 0.0) == is_positive
                && (step.is_joined || step.count <= 2.0)
        };
        let (group, later) = rest.split_at(rest.iter().take_while(belongs).count().max(1));
        let sum = |of: fn(&Step) -> f64| group.iter().map(of).sum::<f64>();
        if group.len() > 1 && group.iter().any(|step| step.is_joined) {
            let (hazard, events) = (sum(|step| step.hazard), sum(|step| step.events));
            let value = group.iter().map(|step| step.hazard / hazard * step.high).sum();
            let at_risk = events / -(-sum(Step::log_drop)).exp_m1();
            let (count, variance) = (sum(|step| step.count), sum(|step| step.variance));
            all.push(Step {
                low: value,
                high: value,
                events,
                at_risk,
                count,
                hazard,
                variance,
                is_joined: true,
                ..*first
            });
        } else {
            all.extend_from_slice(group);
        }
        rest = later;
    }
    Ok(all)
}
