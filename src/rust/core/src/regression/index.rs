//! What an effect on the shape does to `H`, which is the shape given that the tail is a power.

use super::settings::LINEAR_INDEX;
use crate::support::mixture::{Component, Mixture};
use crate::Result;

/// The log of `H`, after an effect on the shape.
pub fn moved_index(log: f64, effect: f64) -> f64 {
    let share = 1.0 + effect * (-log).exp();
    let fading = || LINEAR_INDEX.powi(2) / (2.0 * LINEAR_INDEX - share);
    log + f64::ln(if share > LINEAR_INDEX { share } else { fading() })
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
