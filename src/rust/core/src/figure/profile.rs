//! The profile-likelihood limits of a classical fit's figures.

use super::question::Question;
use crate::classical::{Place, Region};
use crate::distribution::{Classical, Uncertain, FITTED};
use crate::law::Held;
use crate::support::special::critical_value;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;

fn radius(fit: &Classical, level: f64) -> f64 {
    critical_value(level) * fit.inflation.sqrt()
}

/// For each of the `questions`. The `fit` is that of the `law`.
pub fn figure_limits(
    fit: &Classical,
    law: &Uncertain,
    questions: &[Question],
    level: f64,
    workers: &impl Workers,
) -> Result<Vec<[f64; 2]>> {
    let region = Region::new(&fit.estimate);
    let edge = region.edge(radius(fit, level), law.rate.error > 0.0);
    let rate_error = law.rate.error / fit.inflation.sqrt();
    let limits = |number: usize| {
        stop::check()?;
        Ok(edge.limits(|Place { point, rate_score }| {
            let own = Held { law: fit.law_at(&point), bounds: law.recipe.bounds };
            questions[number].at_rate(&own, law, FITTED, rate_score * rate_error)
        }))
    };
    workers.map(questions.len(), limits).into_iter().collect()
}

/// Those of the location, the scale and the shape.
pub fn parameter_limits(fit: &Classical, level: f64) -> [[f64; 2]; 3] {
    let region = Region::new(&fit.estimate);
    let edge = region.edge(radius(fit, level), false);
    [0, 1, 2].map(|index| {
        edge.limits(|place| {
            let own = fit.estimate.parameters(&place.point);
            [own.location, own.scale, own.shape][index]
        })
    })
}
