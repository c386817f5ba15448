//! A classical fit is a maximum of its likelihood, in any unit.

use crate::common::{heavy, seeded};
use maxspectrum_core::classical::{fit_gev, fit_gpd, Point};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_step_raises_the_likelihood_and_the_shape_has_no_unit(
        values in heavy(40..120),
        unit in (-200.0..200.0_f64).prop_map(f64::exp),
        step in [-0.02..0.02_f64, -0.02..0.02, -0.02..0.02],
    ) {
        let fits = |unit: f64| {
            let mut own: Vec<f64> = values.iter().map(|value| unit * value.sqrt()).collect();
            [fit_gpd(&mut own, unit).unwrap(), fit_gev(&mut own).unwrap()]
        };
        for (plain, scaled) in fits(1.0).iter().zip(fits(unit)) {
            let at = |point| plain.likelihood.at(&point);
            prop_assert!(at(plain.point + Point::from(step)) <= at(plain.point));
            prop_assert!((plain.point[2] - scaled.point[2]).abs() < 1e-6);
        }
    }
}
