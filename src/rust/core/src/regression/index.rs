//! What an effect on the shape does to `H`, which is the shape given that the tail is a power.

use crate::support::mixture::{Component, Mixture};
use crate::Result;

/// An effect adds to `H` until that has fallen to this share of itself. From there `H` nears zero as
/// the reciprocal of the effect does.
const LEAST_SHARE: f64 = 0.5;

/// The log of `H`, when `effect` is added to the shape of a tail with this `log` of it.
pub fn moved_index(log: f64, effect: f64) -> f64 {
    let share = 1.0 + effect * (-log).exp();
    log + if share > LEAST_SHARE {
        share
    } else {
        LEAST_SHARE.powi(2) / (2.0 * LEAST_SHARE - share)
    }
    .ln()
}

/// The posterior of a pooled group's `log H`. It is the `usual` one, moved by an effect with this
/// `mean` and standard deviation, and then a share of the way to the group's `own`.
pub fn pooled_index(
    usual: &Mixture,
    [mean, sd]: [f64; 2],
    own: Option<(&Mixture, f64)>,
) -> Result<Mixture> {
    let share = own.map_or(0.0, |own| own.1);
    let moved = |part: &Component| {
        let at = |log: f64, effect: f64| moved_index(part.mean + log, mean + effect);
        let errors = [at(part.sd, 0.0) - at(-part.sd, 0.0), at(0.0, sd) - at(0.0, -sd)];
        let sd = (errors[0].hypot(errors[1]) / 2.0).max(1e-10);
        Component { weight: (1.0 - share) * part.weight, mean: at(0.0, 0.0), sd }
    };
    let own = own.iter().flat_map(|own| own.0.components());
    let own = own.map(|part| Component { weight: share * part.weight, ..*part });
    Mixture::new(usual.components().iter().map(moved).chain(own).collect())
}
