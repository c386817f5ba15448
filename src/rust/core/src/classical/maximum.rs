//! Newton's method for a maximum of the likelihood. Derivatives are taken along axes that are one standard
//! error long, so they suit a sample of any size, and a law that ends just beyond its data.

use super::likelihood::{Likelihood, Point};
use crate::support::stop;
use crate::Result;
use nalgebra::Matrix3;

const MOST_STEPS: usize = 150;
/// In standard errors: the step of a derivative, and how close to the maximum the search ends.
const DIFFERENCE: f64 = 0.004;
const PRECISION: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Maximum {
    pub point: Point,
    /// A root of the inverse of the observed information.
    pub axes: Matrix3<f64>,
}

/// The gradient and the information, along the axes.
fn derivatives(likelihood: &Likelihood, at: &Maximum, here: f64) -> (Point, Matrix3<f64>) {
    let sides =
        |way: Point| [1.0, -1.0].map(|sign| likelihood.at(&(at.point + way * (sign * DIFFERENCE))));
    let bend =
        |[ahead, behind]: [f64; 2]| (2.0 * here - ahead - behind) / (DIFFERENCE * DIFFERENCE);
    let along = [0, 1, 2].map(|i| sides(at.axes.column(i).into()));
    let mut information = Matrix3::from_diagonal(&along.map(bend).into());
    for (i, j) in [(0, 1), (0, 2), (1, 2)] {
        let both = bend(sides(at.axes.column(i) + at.axes.column(j)));
        information[(i, j)] = (both - information[(i, i)] - information[(j, j)]) / 2.0;
        information[(j, i)] = information[(i, j)];
    }
    (along.map(|[ahead, behind]| (ahead - behind) / (2.0 * DIFFERENCE)).into(), information)
}

/// The local maximum that is reached from a first guess, if there is one.
pub fn climb(likelihood: &Likelihood, mut at: Maximum) -> Result<Option<Maximum>> {
    for _ in 0..MOST_STEPS {
        stop::check()?;
        let here = likelihood.at(&at.point);
        let (gradient, information) = derivatives(likelihood, &at, here);
        if !information.iter().all(|own| own.is_finite()) {
            at.axes /= 4.0;
            continue;
        }
        let eigen = information.symmetric_eigen();
        // Where the likelihood bends the wrong way, the step still goes uphill.
        let lengths = eigen.eigenvalues.map(|own| own.abs().max(0.01).sqrt().recip());
        let turn = eigen.eigenvectors * Matrix3::from_diagonal(&lengths);
        let slopes = turn.tr_mul(&gradient);
        at.axes *= turn;
        let step = at.axes * slopes;
        if slopes.norm() < PRECISION && eigen.eigenvalues.iter().all(|own| (0.5..2.0).contains(own))
        {
            return Ok(Some(Maximum { point: at.point + step, ..at }));
        }
        let rounding = 1e-14 * here.abs();
        let mut tried = (0..40).map(|halvings| at.point + step * 0.5_f64.powi(halvings));
        match tried.find(|point| likelihood.at(point) >= here - rounding) {
            Some(point) => at.point = point,
            None => break,
        }
    }
    Ok(None)
}
