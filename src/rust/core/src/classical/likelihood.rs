//! The likelihood of either law, for values in a unit of their own so that no step depends on the user's.

use super::atoms::Atoms;
use crate::law::Parameters;
use nalgebra::Vector3;

/// The location, the log of the scale, and the shape. A generalised Pareto law starts at its threshold, and
/// the first is then a normal score for the share of the values that pass that.
pub type Point = Vector3<f64>;

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Gpd,
    Gev,
}

impl Family {
    pub fn parameters(self, point: &Point) -> Parameters {
        let location = if self == Self::Gev { point[0] } else { 0.0 };
        Parameters { location, scale: point[1].exp(), shape: point[2] }
    }
}

pub struct Likelihood {
    pub family: Family,
    pub atoms: Atoms,
}

impl Likelihood {
    /// Its log. Under a shape of -1 it has no bound, so such a shape counts as impossible.
    pub fn at(&self, point: &Point) -> f64 {
        let (law, is_gev) = (self.family.parameters(point), self.family == Family::Gev);
        let mut sum = if is_gev { 0.0 } else { point[0] * point[0] / 2.0 };
        for (&value, count) in self.atoms.values.iter().zip(&self.atoms.counts) {
            let level = law.level_of(value);
            let rest = if is_gev { (-level).exp() } else { 0.0 };
            sum += count * (point[1] + (1.0 + law.shape) * level + rest);
        }
        match sum.is_finite() && law.shape > -1.0 {
            true => -sum,
            false => f64::NEG_INFINITY,
        }
    }
}
