//! A pair's joint chances never contradict each other, whatever its ranks.

use crate::common::seeded;
use maxspectrum_core::joint::{cells_of, Choice, PairCopula, Table, When};
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::tally::rows::Numbers;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_joint_chance_falls_with_each_hazard_and_stays_within_the_margins(
        rows in prop::collection::vec([0.0..1.0_f64, 0.0..1.0], 30..600),
        slope in -3.0..3.0_f64,
        floor in 0.0..0.95_f64,
        hazards in [0.0..12.0_f64, 0.0..12.0],
        draw in 0..602_usize,
    ) {
        let first: Vec<f64> = rows.iter().map(|row| row[0].max(floor)).collect();
        let second: Vec<f64> = rows.iter().map(|row| slope * row[0] + row[1]).collect();
        let cells = [first, second].map(|own| cells_of(Numbers::Doubles(&own), Side::Right).unwrap());
        let table = Table::new(vec![&cells[0], &cells[1]], false, 1.0).unwrap();
        let [pair, turned] = [[0, 1], [1, 0]].map(|order| PairCopula::new(&table, order).unwrap());
        let both = |at| pair.chance(Choice::of(draw), at, When::All);
        let ([a, b], found) = (hazards, both(hazards));
        prop_assert!(found >= 0.0 && found <= (-a.max(b)).exp());
        prop_assert!(both([a + 0.3, b]).max(both([a, b + 0.3])) <= found * (1.0 + 1e-9));
        let other = turned.chance(Choice::of(draw), [b, a], When::All);
        prop_assert!((other - found).abs() <= 1e-6 * found);
    }
}
