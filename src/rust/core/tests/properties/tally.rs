//! The tally against the sorted values that it stands for.

use crate::common::{close, heavy, order_free, plain, seeded};
use maxspectrum_core::analysis::{analyse, Options};

use maxspectrum_core::summary::disjoint::Spectrum;
use maxspectrum_core::summary::largest::RUNNERS_UP;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::tally::atoms::{self, Atom};
use maxspectrum_core::summary::tally::rows::Rows;
use maxspectrum_core::summary::tally::{Tally, EXACT};
use maxspectrum_core::support::workers::Serial;
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Each takes two uniform numbers.
const LAWS: [fn(f64, f64) -> f64; 9] = [
    |u, _| u.powf(-0.5),
    |u, _| (-u.ln()).powf(-0.05),
    |u, _| u.powf(-30.0),
    |u, _| (std::f64::consts::PI * u).tan(),
    |u, _| u.powf(-0.7).floor(),
    |u, _| (10.0 / u).round() / 10.0,
    |u, v| if v < 0.3 { 1.7 } else { u.recip() },
    |u, v| if v < 0.5 { 1e3 + u } else { 1e6 * u.powf(-0.4) },
    |u, v| if v < 0.6 { 0.0 } else { -u.ln() },
];

fn uniforms(seed: u64) -> impl FnMut() -> f64 {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || 1.0 - generator.random::<f64>()
}

/// The distance between two fits, in standard errors of the second.
fn distance(tally: &Tally, exact: &Tally) -> f64 {
    let [fit, exact] = [tally, exact].map(|tally| analyse(tally, Options::PLAIN).unwrap().fit);
    (fit.slope - exact.slope).abs() / exact.covariance[(0, 0)].sqrt()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_law_order_unit_shift_or_chunking_moves_the_fit(
        law in 0..LAWS.len(),
        seed: u64,
        n in EXACT + 1..400_000,
        order in 0..3,
        unit in -80.0..80.0,
        shift in prop::sample::select(vec![0.0, 0.0, 30.0, 1e4, 1e9]),
        chunks in 2..12_usize,
    ) {
        let mut uniform = uniforms(seed);
        let mut values: Vec<f64> =
            (0..n).map(|_| (LAWS[law](uniform(), uniform()) + shift) * 10_f64.powf(unit)).collect();
        match order {
            0 => values.sort_by(f64::total_cmp),
            1 => values.sort_by(|a, b| b.total_cmp(a)),
            _ => {}
        }
        let exact = Tally { events: atoms::of_values(values.iter().copied()).unwrap(), ..Tally::default() };
        let whole = Tally::of_values(&values, Side::Right).unwrap();
        let parts = values.chunks(n / chunks + 1).map(|chunk| Tally::of_values(chunk, Side::Right).unwrap());
        let pooled = parts.reduce(|a, b| a.pool(b).unwrap()).unwrap();
        // A shifted law with two tails is measured from its median, which is itself among the joined values.
        let has_two_tails = LAWS[law](0.75, 0.5) < 0.0;
        let most = if has_two_tails && shift > 0.0 { 0.03 } else { 0.01 };
        for summary in [whole, pooled] {
            prop_assert_eq!(summary.positive_rows(), exact.positive_rows());
            prop_assert_eq!(summary.events.last(), exact.events.last());
            prop_assert!(summary.events.len() <= EXACT);
            prop_assert!(distance(&summary, &exact) < most, "{}", distance(&summary, &exact));
        }
    }

    #[test]
    fn counts_stand_for_repeats(values in heavy(2..200), seed: u64) {
        let mut uniform = uniforms(seed);
        let counts: Vec<f64> = values.iter().map(|_| (40.0 * uniform()).floor()).collect();
        let repeated: Vec<f64> =
            values.iter().zip(&counts).flat_map(|(&x, &count)| vec![x; count as usize]).collect();
        let rows = Rows { counts: &counts, ..plain(&values) };
        prop_assert_eq!(Tally::of(&rows, &Serial).unwrap(), Tally::of_values(&repeated, Side::Right).unwrap());
        // Ties that are pulled apart by a hair take the other path through the spectrum.
        let apart: Vec<f64> = repeated.iter().zip(0..).map(|(x, i)| x * (1.0 + 1e-15 * f64::from(i))).collect();
        let means = |values| order_free(values, Side::Right).unwrap().means;
        prop_assert!(close(&means(&repeated), &means(&apart), 1e-9));
    }

    #[test]
    fn the_papers_spectrum_keeps_the_largest_values(values in heavy(1..20_000), digits in 0..4) {
        let mut values: Vec<f64> = values.iter().map(|x| (x * 10_f64.powi(digits)).round()).collect();
        let spectrum = Spectrum::default().append(&values, Side::Right, &Serial).unwrap();
        values.sort_by(|a, b| b.total_cmp(a));
        let next: Vec<f64> = values.iter().copied().filter(|&x| x < values[0]).take(RUNNERS_UP).collect();
        prop_assert_eq!(&spectrum.largest().runners_up, &next);
        prop_assert_eq!(spectrum.largest().sum, values.iter().sum::<f64>());
    }
}

#[test]
fn the_wider_grid_of_millions_of_rows_does_not_move_the_fit() {
    for (law, shift) in [(0, 0.0), (0, -3.0), (3, 0.0), (4, 0.0), (8, 0.0)] {
        let mut uniform = uniforms(law as u64);
        let values: Vec<f64> =
            (0..6_000_000).map(|_| LAWS[law](uniform(), uniform()) + shift).collect();
        let exact =
            Tally { events: atoms::of_values(values.iter().copied()).unwrap(), ..Tally::default() };
        let whole = Tally::of_values(&values, Side::Right).unwrap();
        assert_eq!((whole.rows(), whole.positive_rows()), (6e6, exact.positive_rows()));
        assert_eq!(whole.events.last(), exact.events.last());
        assert!(distance(&whole, &exact) < 0.01, "{law}: {}", distance(&whole, &exact));
    }
}

#[test]
fn millions_of_thresholds_keep_their_lowest_rows_apart() {
    let mut uniform = uniforms(2);
    let entries: Vec<f64> = (0..6_000_000).map(|_| uniform().recip()).collect();
    let values: Vec<f64> = entries.iter().map(|entry| entry / uniform()).collect();
    let tally = Tally::of(&Rows { observed_above: &entries, ..plain(&values) }, &Serial).unwrap();
    assert!(tally.events[..200].iter().chain(&tally.entries[..200]).all(|atom| atom.rows == 1.0));
}

#[test]
fn buckets_carry_weights_censoring_and_entry() {
    let mut uniform = uniforms(1);
    let mut column =
        |of: &dyn Fn(f64) -> f64| (0..200_000).map(|_| of(uniform())).collect::<Vec<f64>>();
    let (entries, weights) = (column(&|u| (4.0 * u).ceil()), column(&|u| 1.0 + u));
    let (sizes, limits) = (column(&|u| u.powf(-0.5)), column(&|u| u.powf(-0.1) * 5.0));
    let values: Vec<f64> = (0..sizes.len()).map(|i| entries[i] * sizes[i].min(limits[i])).collect();
    let censored: Vec<i32> =
        sizes.iter().zip(&limits).map(|(x, limit)| i32::from(x > limit)).collect();
    let rows =
        Rows { weights: &weights, censored: &censored, observed_above: &entries, ..plain(&values) };

    let mut exact = Tally::default();
    for (i, &weight) in weights.iter().enumerate() {
        let list = if censored[i] == 1 { &mut exact.censored } else { &mut exact.events };
        list.push(Atom::new(values[i], 1.0, weight));
        exact.entries.push(Atom::new(entries[i], 1.0, weight));
    }
    [&mut exact.events, &mut exact.censored, &mut exact.entries]
        .into_iter()
        .for_each(atoms::settle);
    let distance = distance(&Tally::of(&rows, &Serial).unwrap(), &exact);
    assert!(distance < 0.01, "{distance}");
}
