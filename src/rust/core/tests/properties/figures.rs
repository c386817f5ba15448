//! What laws and their figures must keep to, whatever the data.

use crate::common::{figures, heavy, seeded};
use maxspectrum_core::analysis::Options;
use maxspectrum_core::figure::Figure;
use maxspectrum_core::law::{Law, Move, Moved, Table};
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::tally::Tally;
use proptest::prelude::*;

/// The area by the midpoint rule.
fn slow_area(law: &dyn Law, from: f64, to: f64) -> f64 {
    let step = (to - from) / 20_000.0;
    (0..20_000).map(|i| law.chance(from + (f64::from(i) + 0.5) * step) * step).sum()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn figures_are_monotone_and_agree(values in heavy(64..2000), power in 0.1..1.5) {
        let values: Vec<f64> = values.iter().map(|x| x.powf(power)).collect();
        let tally = Tally::of_values(&values, Side::Right).unwrap();
        let ask = |figure, at: &[f64]| figures(&tally, Options::PLAIN, figure, at, &[], 0.95).unwrap();
        let exceedances: Vec<f64> = (1..60).map(|i| 0.8_f64.powi(i)).collect();
        let quantiles = ask(Figure::Quantile, &exceedances);
        prop_assert!(quantiles.windows(2).all(|pair| (0..3).all(|i| pair[0][i] <= pair[1][i])));
        let shortfalls = ask(Figure::Shortfall, &exceedances);
        for ((&p, quantile), shortfall) in exceedances.iter().zip(quantiles).zip(shortfalls) {
            // A long request sweeps the draws from point to point, and a short one sorts them all.
            prop_assert_eq!(ask(Figure::Quantile, &[p])[0], quantile);
            prop_assert!(quantile[1] <= quantile[0] && quantile[0] <= quantile[2]);
            prop_assert!(shortfall[0] >= quantile[0]);
            let back = ask(Figure::Probability, &quantile[..1])[0][0];
            prop_assert!(back <= p * (1.0 + 1e-6) && back > p - 1.01 / values.len() as f64);
        }
    }

    #[test]
    fn a_moved_table_agrees_with_itself(
        below in -1.0..2.0, size in -1.0..1.0, stretch in 0.3..2.0, floor in -4.0..4.0, from in -6.0..6.0,
    ) {
        let mut table = Table::standard(|_, hazard| (0.4 * hazard).exp() - below);
        table.low_slope = if below < 1.0 { 0.5 } else { 0.0 };
        let law = Moved::new(&table, Move { origin: -1.0, size, shift: size, stretch }, floor);
        for hazard in [0.01, 0.7, 5.0, 80.0] {
            prop_assert!((law.hazard(law.value(hazard)) - hazard).abs() < 1e-9);
        }
        prop_assert!(law.value(0.0) >= floor);
        prop_assert!((law.area(from, from + 9.0) - slow_area(&law, from, from + 9.0)).abs() < 1e-3);
        let [first, second] = [law.area(from, from + 2.0), law.area(from + 2.0, from + 9.0)];
        prop_assert!((first + second - law.area(from, from + 9.0)).abs() < 1e-10);
    }
}
