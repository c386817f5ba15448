//! The spectra against their definitions.

use crate::common::{close, heavy, order_free, seeded};
use maxspectrum_core::summary::disjoint::{scale_count, Spectrum};
use maxspectrum_core::summary::kernel::Kernel;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::support::workers::Serial;
use maxspectrum_core::Error;
use proptest::prelude::*;
use proptest::sample::Index;

fn largest(block: &[f64]) -> f64 {
    block.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

fn by_definition(values: &[f64], side: Side) -> Vec<f64> {
    let values: Vec<f64> = values.iter().map(|&x| side.orient(x)).collect();
    let log = |max: f64| if max > 0.0 { max.log2() } else { f64::NAN };
    (1..=scale_count(values.len() as u64))
        .map(|j| {
            let sum: f64 = values.chunks_exact(1 << j).map(largest).map(log).sum();
            sum / (values.len() >> j) as f64
        })
        .collect()
}

fn scan(values: &[f64]) -> Spectrum {
    Spectrum::default().append(values, Side::Right, &Serial).unwrap()
}

fn means(spectrum: &Spectrum) -> Vec<f64> {
    spectrum.means().collect()
}

fn sides() -> impl Strategy<Value = Side> {
    prop::sample::select(vec![Side::Right, Side::Left, Side::Both])
}

/// Samples that take the fast path, and each of the ways out of it.
fn awkward() -> impl Strategy<Value = Vec<f64>> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    let lengths = 0..9000_usize;
    prop_oneof![
        heavy(lengths.clone()),
        prop::collection::vec(POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, lengths.clone()),
        prop::collection::vec(POSITIVE | SUBNORMAL, lengths.clone()),
        prop::collection::vec(1e308..f64::MAX, lengths.clone()),
        prop::collection::vec((0..4).prop_map(f64::from), lengths),
    ]
}

/// The runs of a part, longest first.
fn runs(mut part: &[f64]) -> Vec<Vec<f64>> {
    let mut runs = Vec::new();
    while !part.is_empty() {
        let (run, rest) = part.split_at(1 << part.len().ilog2());
        runs.push(run.to_vec());
        part = rest;
    }
    runs
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn both_kernels_follow_the_definition(values in awkward(), side in sides()) {
        let expected = by_definition(&values, side);
        for mut kernel in [Kernel::detect(), Kernel::portable()] {
            let spectrum = Spectrum::of(&values, side, &mut kernel).unwrap();
            prop_assert!(close(&means(&spectrum), &expected, 1e-10));
        }
    }

    #[test]
    fn both_kernels_find_a_value_that_is_not_finite(
        mut values in heavy(1..9000),
        at in any::<Index>(),
        bad in prop::sample::select(vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY]),
        side in sides(),
    ) {
        *at.get_mut(&mut values) = bad;
        for mut kernel in [Kernel::detect(), Kernel::portable()] {
            prop_assert_eq!(Spectrum::of(&values, side, &mut kernel).err(), Some(Error::NotFinite));
        }
    }

    #[test]
    fn ties_at_the_top_are_counted(values in awkward()) {
        let (top, max) = (scan(&values).largest().top, largest(&values));
        prop_assert_eq!(top.value, max);
        prop_assert_eq!(top.count as usize, values.iter().filter(|&&x| x == max).count());
    }

    #[test]
    fn chunking_changes_nothing(values in awkward(), cuts in any::<[Index; 5]>()) {
        let mut cuts = cuts.map(|cut| cut.index(values.len() + 1)).to_vec();
        cuts.extend([0, values.len()]);
        cuts.sort_unstable();
        let streamed = cuts.windows(2).fold(Spectrum::default(), |state, cut| {
            let saved = Spectrum::restore(state.n(), state.sums(), state.waiting(), state.largest().clone());
            saved.unwrap().append(&values[cut[0]..cut[1]], Side::Right, &Serial).unwrap()
        });
        let whole = scan(&values);
        prop_assert!(close(&means(&streamed), &means(&whole), 1e-11));
        prop_assert_eq!(streamed.largest().top, whole.largest().top);
        prop_assert_eq!(&streamed.largest().runners_up, &whole.largest().runners_up);
    }

    #[test]
    fn pooling_is_the_spectrum_of_carried_runs(parts in prop::collection::vec(heavy(0..300), 1..5)) {
        let mut held: Vec<Vec<f64>> = Vec::new();
        for mut run in parts.iter().flat_map(|part| runs(part)) {
            while let Some(equal) = held.iter().position(|other| other.len() == run.len()) {
                run.extend(held.remove(equal));
            }
            held.push(run);
        }
        held.sort_by_key(|run| std::cmp::Reverse(run.len()));
        let pooled = parts.iter().fold(scan(&[]), |all, part| all.pool(&scan(part)).unwrap());
        prop_assert!(close(&means(&pooled), &by_definition(&held.concat(), Side::Right), 1e-11));
    }

    #[test]
    fn the_order_free_spectrum_is_the_mean_over_all_blocks(values in heavy(2..13)) {
        let expected: Vec<f64> = (1..=scale_count(values.len() as u64))
            .map(|j| {
                let blocks = (0..1_u32 << values.len()).filter(|set| set.count_ones() == 1 << j);
                let logs = blocks.map(|set| {
                    let members = (0..values.len()).filter(|i| set >> i & 1 == 1);
                    members.map(|i| values[i].log2()).fold(f64::NEG_INFINITY, f64::max)
                });
                logs.clone().sum::<f64>() / logs.count() as f64
            })
            .collect();
        prop_assert!(close(&order_free(&values, Side::Right).unwrap().means, &expected, 1e-11));
    }

    #[test]
    fn the_order_free_spectrum_ignores_order(
        (values, shuffled) in heavy(0..300).prop_flat_map(|x| (Just(x.clone()), Just(x).prop_shuffle()))
    ) {
        let of = |values| order_free(values, Side::Right).unwrap().means;
        prop_assert_eq!(of(&values), of(&shuffled));
    }
}

#[test]
fn segments_join_up_from_any_start() {
    let values: Vec<f64> = (1..1_600_000).map(|i| 1.0 / (f64::from(i).sin().abs())).collect();
    let streamed = scan(&values[..77]).append(&values[77..], Side::Right, &Serial).unwrap();
    assert!(close(&means(&streamed), &by_definition(&values, Side::Right), 1e-10));
}

#[test]
fn counts_stop_where_doubles_do() {
    let mut spectrum = scan(&[2.0, 4.0]);
    while spectrum.n() < 1 << 53 {
        spectrum = spectrum.clone().pool(&spectrum).unwrap();
    }
    assert_eq!(means(&spectrum), vec![2.0; 53]);
    assert_eq!(spectrum.pool(&scan(&[1.0])).err(), Some(Error::TooManyValues));
}
