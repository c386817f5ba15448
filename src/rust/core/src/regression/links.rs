//! How the effects go together. The spread follows the size if effects fade in the tail, or add. The
//! shape follows the spread if the values are raised to a power, and not if they are stretched.

use super::columns::{placed, Columns};
use super::form::{EFFECTS, SHAPE, SIZE, SPREAD};
use super::scoring::Round;
use super::settings;
use nalgebra::{DMatrix, DVector};

/// After the own coefficients of each effect, an estimate has the link of the spread and of the shape.
pub const LINKS: usize = 2;

pub struct Links {
    /// The map from an estimate to the coefficients.
    pub map: DMatrix<f64>,
    /// The root mean square of the effect that each link follows, which is its unit.
    pub units: [f64; LINKS],
}

impl Links {
    pub fn none(width: usize) -> Self {
        let count = EFFECTS * width;
        Self { map: DMatrix::identity(count, count + LINKS), units: [1.0; LINKS] }
    }

    /// The links that follow these `coefficients`. `size_of` gives the root mean square of an effect.
    pub fn of(
        sets: &[Columns],
        coefficients: &DVector<f64>,
        round: &Round,
        size_of: impl Fn(DVector<f64>) -> f64,
    ) -> Self {
        let width = coefficients.len() / EFFECTS;
        let of_effect = |effect: usize| coefficients.rows(effect * width, width).into_owned();
        let units = [
            size_of(of_effect(SIZE)).hypot(settings::LINK_FLOOR * round.scale),
            size_of(of_effect(SPREAD)).max(1e-6),
        ];
        let (mut map, first) = (Self::none(width).map, EFFECTS * width);
        let share = settings::POWER_SHARE * settings::power_shape(round.usual);
        for (set, columns) in placed(sets) {
            for [size, spread, shape] in columns.map(|i| [i, width + i, 2 * width + i]) {
                if set.moves[SPREAD] {
                    map[(spread, first)] = coefficients[size] / units[0];
                }
                if set.moves[SHAPE] {
                    map[(shape, spread)] = share;
                    map[(shape, first)] = share * map[(spread, first)];
                    map[(shape, first + 1)] = coefficients[spread] / units[1];
                }
            }
        }
        Self { map, units }
    }

    /// Changes the own coefficients of an `estimate` so that it gives these `coefficients`.
    pub fn keep(&self, coefficients: &DVector<f64>, estimate: &mut DVector<f64>) {
        let count = coefficients.len();
        let mut own = coefficients - self.map.columns(count, LINKS) * estimate.rows(count, LINKS);
        self.map.columns(0, count).solve_lower_triangular_mut(&mut own);
        estimate.rows_mut(0, count).copy_from(&own);
    }
}
