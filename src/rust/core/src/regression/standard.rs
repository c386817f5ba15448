//! The form of the usual row, which is kept such that the top of the residuals is standard exponential.

use super::form::Form;
use super::settings;
use crate::support::special::growth_integral;
use nalgebra::{Matrix2, Vector2};

/// A rise counts as at most so many times the fitted one.
const MOST_RATIO: f64 = 10.0;

/// A point on the residuals' curve.
#[derive(Clone, Copy, Default)]
pub struct Knot {
    pub hazard: f64,
    pub residual: f64,
    /// The events up to it.
    pub events: f64,
}

/// The slope at the first knot and the shape of a generalised Pareto law through the `values` at the
/// knots, which lie evenly in hazard. It is a gamma regression of the rises on the hazard, with a normal
/// prior for the shape.
fn pareto_through(knots: &[Knot], values: &[f64], (mean, sd): (f64, f64)) -> [f64; 2] {
    let width = knots[1].hazard - knots[0].hazard;
    let mut fit = Vector2::new((values[1] - values[0]).ln(), mean);
    for _ in 0..30 {
        let mut gradient = Vector2::y() * (mean - fit[1]) / (sd * sd);
        let mut information = Matrix2::from_diagonal(&(Vector2::y() / (sd * sd)));
        for (index, (knots, values)) in knots.windows(2).zip(values.windows(2)).enumerate() {
            let (x, events) =
                (Vector2::new(1.0, width * index as f64), knots[1].events - knots[0].events);
            let ratio = (values[1] - values[0]) * (-x.dot(&fit)).exp();
            let ratio = ratio.min(MOST_RATIO);
            gradient += x * events * (ratio - 1.0);
            information += x * x.transpose() * events * ratio.max(1.0);
        }
        fit += information.try_inverse().unwrap_or_default() * gradient;
    }
    [fit[0].exp() / growth_integral(fit[1], width), fit[1]]
}

/// The form whose size lies at the residual `pivot`, and whose spread and shape are those of the `top`.
pub fn standard_form(form: Form, pivot: f64, top: &[Knot], keeps_shape: bool) -> Option<Form> {
    let size = form.log(pivot);
    let excess = |knot: &Knot| (form.log(knot.residual) - size).min(600.0).exp_m1();
    let values: Vec<f64> = top.iter().map(excess).collect();
    let free = || pareto_through(top, &values, settings::USUAL_SHAPE)[1];
    let shape = if keeps_shape { form.shape } else { free().max(settings::LEAST_USUAL_SHAPE) };
    let slope = pareto_through(top, &values, (shape, 1e-6))[0];
    let spread = (slope - shape * values[0]).max(settings::LEAST_PIVOT_SLOPE * slope);
    // Once rows have shapes of their own, a long step in the spread would change those too.
    let most = if keeps_shape { settings::LONGEST_RESCALING } else { f64::INFINITY };
    let spread = spread.clamp(form.spread / most, form.spread * most);
    let is_sound = size.is_finite() && spread.is_normal() && shape.is_finite();
    is_sound.then_some(Form { size, spread, shape })
}
