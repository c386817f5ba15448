//! What the property tests share.

use maxspectrum_core::analysis::Options;
use maxspectrum_core::distribution::{Distribution, Kind, Rate, Recipe, Sample};
use maxspectrum_core::figure::{answer, Figure, Request};
use maxspectrum_core::law::UNBOUNDED;
use maxspectrum_core::summary::order_free;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::summary::survival::Inflation;
use maxspectrum_core::summary::tally::rows::{Numbers, Rows};
use maxspectrum_core::summary::tally::Tally;
use maxspectrum_core::support::workers::Serial;
use maxspectrum_core::Result;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2011),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Pareto samples with `alpha = 1`.
pub fn heavy(lengths: std::ops::Range<usize>) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec((1e-9..1.0).prop_map(f64::recip), lengths)
}

/// Equal to within `tolerance`, and undefined at the same scales.
pub fn close(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance || (a.is_nan() && b.is_nan()))
}

pub fn plain(values: &[f64]) -> Rows<'_> {
    Rows::plain(Numbers::Doubles(values), Side::Right)
}

pub fn order_free(values: &[f64], side: Side) -> Result<order_free::OrderFree> {
    order_free::order_free(&Tally::of_values(values, side)?)
}

/// The estimate and the limits of each figure of one sample.
pub fn figures(
    tally: &Tally,
    options: Options,
    figure: Figure,
    at: &[f64],
    spans: &[f64],
    level: f64,
) -> Result<Vec<[f64; 3]>> {
    let sample = Sample { tally: tally.clone().into(), options, blocks: Inflation::NONE };
    let rate =
        Rate { per_year: 1.0, error: 0.0, variation: 0.0, scatter: [0.0; 3], is_of_maxima: false };
    let recipe = Recipe {
        kind: Kind::Sample(sample.into()),
        rate,
        bounds: UNBOUNDED,
        seed: 0,
        own_seed: 0,
        pairing: Vec::new(),
    };
    let laws =
        Distribution { recipes: vec![recipe], usual: None, rows: None, claims: None, joint: None };
    let request = Request {
        layers: &[],
        figure,
        each: at.len(),
        at,
        spans,
        book: &[[f64::INFINITY, 1.0]],
        level: Some(level),
        picks: &[],
        contrast: None,
        keeps_draws: false,
    };
    Ok(answer(&laws, &request, &Serial)?.intervals)
}
