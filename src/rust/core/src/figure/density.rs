//! The density of a law. Where its values are tied, as the data's own are, that is a histogram.

use crate::law::{standard_hazards, Law};

/// The step in the hazard over which a slope is taken, as a share of that hazard.
const STEP: f64 = 1e-5;

/// The density at `x`, if the law rises smoothly through it.
fn smooth_density(law: &dyn Law, x: f64) -> Option<f64> {
    let hazard = law.hazard(x);
    let [before, after] = [1.0 - STEP, 1.0 + STEP].map(|factor| law.value(factor * hazard));
    let is_smooth = before < x && x < after && law.hazard(after) < (1.0 + 2.0 * STEP) * hazard;
    is_smooth.then(|| (-hazard).exp() * 2.0 * STEP * hazard / (after - before))
}

pub fn densities<'a>(law: &'a dyn Law) -> impl Fn(f64) -> f64 + 'a {
    let hazards = standard_hazards();
    let mut ends: Vec<f64> = [0.0].iter().chain(&*hazards).map(|&at| law.value(at)).collect();
    ends.dedup();
    move |x| {
        smooth_density(law, x).unwrap_or_else(|| {
            let next = ends.partition_point(|&end| end < x).max(usize::from(x == ends[0]));
            let Some(&[low, high]) = next.checked_sub(1).and_then(|bin| ends.get(bin..=next))
            else {
                return 0.0;
            };
            let reaching = if next == 1 { 1.0 } else { law.chance(low) };
            (reaching - law.chance(high)) / (high - low)
        })
    }
}
