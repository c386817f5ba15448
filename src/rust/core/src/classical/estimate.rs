//! From values to the maximum of their likelihood.

use super::atoms::Atoms;
use super::likelihood::{Family, Likelihood, Point};
use super::maximum::{climb, Maximum};
use crate::law::Parameters;
use crate::support::memory::collect;
use crate::support::special::growth_integral;
use crate::support::stop;
use crate::{Error, Result};
use nalgebra::Matrix3;
use std::f64::consts::LN_2;

/// The search starts from each of these shapes.
const FIRST_SHAPES: [f64; 5] = [0.1, -0.3, 0.6, 1.5, -0.7];
/// Limits come from runs of values, whose length is their distance from the nearer end over this. That
/// moves the shape by under 0.0001.
const RUN_DIVISOR: usize = 64;

pub struct Estimate {
    /// That of the values less `origin`, over `unit`.
    pub likelihood: Likelihood,
    pub origin: f64,
    pub unit: f64,
    /// The maximum, and a root of its covariance.
    pub point: Point,
    pub axes: Matrix3<f64>,
    /// That of the values as they are.
    pub log_likelihood: f64,
    /// The values that do not pass the threshold.
    pub body: Atoms,
}

impl Estimate {
    /// In the user's unit.
    pub fn parameters(&self, point: &Point) -> Parameters {
        let Parameters { location, scale, shape } = self.likelihood.family.parameters(point);
        Parameters { location: self.origin + self.unit * location, scale: self.unit * scale, shape }
    }

    /// That of the location, the scale and the shape, from the observed information.
    pub fn covariance(&self) -> Matrix3<f64> {
        let slopes = Point::new(self.unit, self.parameters(&self.point).scale, 1.0);
        let root = Matrix3::from_diagonal(&slopes) * self.axes;
        root * root.transpose()
    }
}

/// A law of this `shape` with about the values' median and spread, under which they are all possible.
fn first_guess(likelihood: &Likelihood, shape: f64) -> Maximum {
    let mut point = match likelihood.family {
        Family::Gpd => Point::new(0.0, -growth_integral(shape, LN_2).ln(), shape),
        Family::Gev => Point::new(-0.25, -0.4, shape),
    };
    while point[1] < 700.0 && likelihood.at(&point) < -1e3 * likelihood.atoms.total() {
        point[1] += LN_2;
    }
    Maximum { point, axes: Matrix3::identity() / likelihood.atoms.total().sqrt() }
}

fn estimate(
    family: Family,
    sorted: &[f64],
    [origin, unit]: [f64; 2],
    body: Atoms,
) -> Result<Estimate> {
    let values = collect(sorted.iter().map(|value| (value - origin) / unit))?;
    if values.first() == values.last() || !values.iter().all(|value| value.is_finite()) {
        return Err(Error::NoEstimate);
    }
    let likelihood =
        Likelihood { family, atoms: Atoms::of_runs(&values, |place| place / RUN_DIVISOR)? };
    let mut found = Vec::new();
    for shape in FIRST_SHAPES {
        found.extend(climb(&likelihood, first_guess(&likelihood, shape))?);
    }
    let height = |own: &Maximum| likelihood.at(&own.point);
    let best = found.into_iter().max_by(|a, b| height(a).total_cmp(&height(b)));
    let exact = Likelihood { family, atoms: Atoms::of_runs(&values, |_| 1)? };
    let Maximum { point, axes } =
        climb(&exact, best.ok_or(Error::NoEstimate)?)?.ok_or(Error::NoEstimate)?;
    let log_likelihood = exact.at(&point) - values.len() as f64 * unit.ln();
    Ok(Estimate { likelihood, origin, unit, point, axes, log_likelihood, body })
}

fn sort(values: &mut [f64]) -> Result<()> {
    // The bits of a double sort as it does, once those of a negative one are turned over.
    stop::sort_by_key(values, |value| {
        let bits = value.to_bits() as i64;
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    })
}

/// Fails with [`Error::NoEstimate`] if the likelihood has no maximum.
pub fn fit_gpd(values: &mut [f64], threshold: f64) -> Result<Estimate> {
    sort(values)?;
    let (body, top) = values.split_at(values.partition_point(|&value| value <= threshold));
    let unit = top.get(top.len() / 2).ok_or(Error::NoEstimate)? - threshold;
    // A run is far shorter than the standard error of its rank.
    let body = Atoms::of_runs(body, |place| (place as f64).sqrt() as usize / 32)?;
    estimate(Family::Gpd, top, [threshold, unit], body)
}

/// Likewise.
pub fn fit_gev(values: &mut [f64]) -> Result<Estimate> {
    sort(values)?;
    let last = values.len().checked_sub(1).ok_or(Error::NoEstimate)?;
    let [least, lower, median, upper, most] = [0, 1, 2, 3, 4].map(|part| values[last * part / 4]);
    let spread = if upper > lower { upper - lower } else { most - least };
    estimate(Family::Gev, values, [median, spread], Atoms::default())
}
