//! What the fits must keep to, whatever the data.

use crate::common::{close, figures, heavy, order_free, seeded};
use maxspectrum_core::analysis::{analyse, Options};
use maxspectrum_core::checks::curvature;
use maxspectrum_core::checks::order;
use maxspectrum_core::figure::Figure;
use maxspectrum_core::fit::adaptive;
use maxspectrum_core::fit::covariance::Blocks;
use maxspectrum_core::fit::gls::Regression;
use maxspectrum_core::fit::selection::select;
use maxspectrum_core::model::Model;
use maxspectrum_core::resample::block_bootstrap::{BlockResamples, Statistic};
use maxspectrum_core::resample::permutation::Permutations;
use maxspectrum_core::resample::replicates::replicate;
use maxspectrum_core::series::extremal;
use maxspectrum_core::summary::disjoint::{scale_count, Spectrum};
use maxspectrum_core::summary::kernel::Kernel;
use maxspectrum_core::summary::ranks::sort_descending;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::tally::Tally;
use maxspectrum_core::support::workers::Serial;
use maxspectrum_core::Result;
use proptest::prelude::*;
use std::collections::BTreeMap;

fn descending_logs(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sort_descending(&mut sorted, Side::Right).unwrap();
    sorted.into_iter().map(|x| if x > 0.0 { x.log2() } else { f64::NAN }).collect()
}

fn paper_slope(values: &[f64]) -> Result<f64> {
    let means: Vec<f64> =
        Spectrum::of(values, Side::Right, &mut Kernel::detect())?.means().collect();
    let regression = Regression::new(&means, values.len() as u64, Blocks::Disjoint)?;
    let j1 = select(&regression, means.len(), 2.576, 4)?.j1;
    Ok(regression.line(j1, means.len())?.slope)
}

fn adaptive_fit(values: &[f64]) -> Result<adaptive::Adaptive> {
    Ok(analyse(&Tally::of_values(values, Side::Right)?, Options::PLAIN)?.fit)
}

fn slopes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let values: Vec<f64> = values.collect();
    [paper_slope(&values).unwrap(), adaptive_fit(&values).unwrap().slope]
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn units_leave_the_slope_alone(values in heavy(32..2000), power in -250.0..250.0) {
        let scaled = slopes(values.iter().map(|x| x * 10_f64.powf(power)));
        prop_assert!(close(&scaled, &slopes(values.into_iter()), 1e-8));
    }

    #[test]
    fn a_power_multiplies_the_papers_slope(values in heavy(32..2000), power in 0.05..20.0) {
        let raised: Vec<f64> = values.iter().map(|x| x.powf(power)).collect();
        prop_assert!((paper_slope(&raised).unwrap() / power - paper_slope(&values).unwrap()).abs() < 1e-8);
    }

    #[test]
    fn gls_weights_recover_any_line(bits in 2.0..53.0, from in 0.0..1.0) {
        let n = f64::exp2(bits) as u64;
        let top = scale_count(n);
        let means: Vec<f64> = (1..=top).map(|j| 3.0 + 0.5 * j as f64).collect();
        let j1 = 1 + (from * (top - 1) as f64) as usize;
        let line = Regression::new(&means, n, Blocks::Disjoint).unwrap().line(j1, top).unwrap();
        let moment = |row: usize, power: i32| -> f64 {
            (1..=top).map(|j| line.weights[(row, j - 1)] * (j as f64).powi(power)).sum()
        };
        let moments = [moment(0, 0), moment(0, 1), moment(1, 0), moment(1, 1)];
        prop_assert!(close(&moments, &[0.0, 1.0, 1.0, 0.0], 1e-9));
        prop_assert!(close(&[line.slope, line.intercept], &[0.5, 3.0], 1e-9));
    }

    #[test]
    fn adaptive_weights_sum_to_one(values in heavy(32..2000)) {
        let fit = adaptive_fit(&values).unwrap();
        prop_assert!((fit.weights.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        prop_assert!(fit.covariance.cholesky().is_some());
    }

    #[test]
    fn replicates_do_not_depend_on_batches(values in heavy(64..500), lowest in 1..6_usize) {
        let sorted = descending_logs(&values);
        let permutations = Permutations::new(&sorted, lowest).unwrap();
        let batch = |numbers| replicate(&permutations, 7, numbers, &Serial).unwrap();
        prop_assert!(close(&batch(0..100), &[batch(0..3), batch(3..100)].concat(), 0.0));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Each call may fail, but none may panic, and only bad values may be blamed.
    #[test]
    fn no_values_panic(
        values in prop_oneof![
            prop::collection::vec(prop::num::f64::ANY, 0..40),
            prop::collection::vec(any::<f64>(), 0..300),
            prop::collection::vec((-1..3).prop_map(f64::from), 0..300),
        ],
        size in 0..12_usize,
    ) {
        let mut failures = vec![
            paper_slope(&values).err(),
            adaptive_fit(&values).err(),
            Tally::of_values(&values, Side::Both)
                .and_then(|tally| {
                    let options = Options { trim: None, seeks_ceiling: size % 2 == 0, is_left: size % 3 == 0, ..Options::PLAIN };
                    figures(&tally, options, Figure::Layer, &[0.0, 2.0], &[1.0, f64::INFINITY], 0.999)
                })
                .err(),
            order::gather(&values, Side::Both, None).err(),
            extremal::by_scale(&values, Side::Left).err(),
        ];
        let sorted = descending_logs(&values);
        if let Ok(permutations) = Permutations::new(&sorted, size) {
            failures.push(replicate(&permutations, 1, 0..2, &Serial).err());
        }
        for statistic in [Statistic::Disjoint, Statistic::OrderFreeOfPositives] {
            if let Ok(resamples) = BlockResamples::new(&values, Side::Right, size, statistic) {
                failures.push(replicate(&resamples, 1, 0..2, &Serial).err());
            }
        }
        let blamed = failures.contains(&Some(maxspectrum_core::Error::NotFinite));
        prop_assert_eq!(blamed, values.iter().any(|x| !x.is_finite()));
    }

    #[test]
    fn no_spectrum_panics(
        means in prop::collection::vec(prop_oneof![9 => -9.0..9.0, 1 => prop::num::f64::ANY], 0..14),
        j2 in 0..16_usize,
        back_start in 0..16_usize,
    ) {
        let regression = Regression::new(&means, 1 << means.len(), Blocks::Disjoint).unwrap();
        if let Ok(selection) = select(&regression, j2, 2.0, back_start) {
            prop_assert!((regression.lowest_defined()..j2).contains(&selection.j1));
        }
        let model = Model::of_spectrum(&means, regression.noise(), f64::from(1 << means.len()), 1.0);
        if let Ok(fit) = model.and_then(|model| adaptive::fit(&model)) {
            prop_assert!(fit.slope > 0.0 && fit.j1 < fit.j2);
        }
        prop_assert!(curvature::check(&regression).is_ok());
    }
}

/// The mean over permutations is the order-free spectrum.
#[test]
fn permutations_average_to_the_order_free_spectrum() {
    let sorted: Vec<f64> = (1..=203).map(|rank| 203.0 / f64::from(rank)).collect();
    let exact = order_free(&sorted, Side::Right).unwrap().means;
    let logs = descending_logs(&sorted);
    for lowest in [1, 4] {
        let permutations = Permutations::new(&logs, lowest).unwrap();
        let spectra = replicate(&permutations, 1, 0..20_000, &Serial).unwrap();
        for scale in lowest - 1..exact.len() {
            let draws = || spectra.iter().skip(scale).step_by(exact.len());
            let mean = draws().sum::<f64>() / 20_000.0;
            let std_error = draws().map(|y| (y - mean).powi(2)).sum::<f64>().sqrt() / 20_000.0;
            assert!((mean - exact[scale]).abs() < 4.0 * std_error);
        }
    }
}

/// Seven values have a remainder at both scales, and few enough orders to list.
#[test]
fn permuted_spectra_have_the_joint_law_of_all_orders() {
    let logs = [64.0, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0];
    let key = |pairs: f64, quad: f64| ((3.0 * pairs).round() as u32, quad as u32);
    let mut expected = BTreeMap::new();
    for mut code in 0..5040 {
        let (mut left, mut x) = (logs.to_vec(), Vec::new());
        for choices in (1..=7).rev() {
            x.push(left.remove(code % choices));
            code /= choices;
        }
        let [a, b, c] = [0, 2, 4].map(|i| f64::max(x[i], x[i + 1]));
        *expected.entry(key((a + b + c) / 3.0, a.max(b))).or_insert(0.0) += 40.0;
    }
    let mut excess = expected.clone();
    let permutations = Permutations::new(&logs, 1).unwrap();
    for y in replicate(&permutations, 1, 0..40 * 5040, &Serial).unwrap().chunks(2) {
        *excess.get_mut(&key(y[0], y[1])).expect("a possible spectrum") -= 1.0;
    }
    let chi_squared: f64 = excess.values().zip(expected.values()).map(|(d, e)| d * d / e).sum();
    let cells = expected.len() as f64;
    assert!(chi_squared < cells + 4.0 * (2.0 * cells).sqrt());
}
