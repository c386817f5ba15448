//! The survival curve, and what rests on it, for rows that are described in every way.

use crate::common::{self, plain, seeded};
use maxspectrum_core::analysis::{analyse, Options};
use maxspectrum_core::figure::Figure;

use maxspectrum_core::summary::order_free::order_free;
use maxspectrum_core::summary::survival::Survival;
use maxspectrum_core::summary::tally::rows::Rows;
use maxspectrum_core::summary::tally::Tally;
use maxspectrum_core::support::workers::Serial;
use maxspectrum_core::{Error, Result};
use proptest::prelude::*;

fn chances(rows: &Rows) -> Vec<f64> {
    let survival = Survival::of(&Tally::of(rows, &Serial).unwrap()).unwrap();
    let mut drop = 0.0;
    let chance = |step: &maxspectrum_core::summary::survival::Step| {
        drop += step.log_drop();
        f64::exp(-drop)
    };
    survival.steps.iter().map(chance).collect()
}

#[test]
fn a_small_case_is_as_worked_by_hand() {
    // At 2, one of four leaves. At 4 the late row has entered, and one of three leaves.
    let rows = Rows {
        censored: &[0, 1, 0, 0, 1],
        observed_above: &[0.0, 0.0, 0.0, 3.0, 0.0],
        ..plain(&[2.0, 3.0, 4.0, 5.0, 6.0])
    };
    assert!(common::close(&chances(&rows), &[0.75, 0.5, 0.25], 1e-12));
}

#[test]
fn an_interval_shares_its_rows_as_the_others_do() {
    // The rows in (0, 2] go one to three, so 20% lie below 1 and 80% below 2.
    let rows = Rows {
        lower_ends: &[0.0, 1.0, 0.0, 2.0],
        counts: &[1e6, 3e6, 4e6, 2e6],
        ..plain(&[1.0, 2.0, 2.0, 3.0])
    };
    assert!(common::close(&chances(&rows), &[0.8, 0.2], 1e-6));
}

#[test]
fn huge_values_do_not_make_others_pass_for_ties() {
    let values: Vec<f64> = (0..100_000).map(|i| [-1e300, 139.0, 153.0, 1694.0][i % 4]).collect();
    let tally = Tally::of(&plain(&values), &Serial).unwrap();
    assert!(tally.events.iter().map(|atom| atom.rows).eq([25_000.0; 4]));
}

/// Uniform numbers for each row: its value, count, weight, censoring, interval, entry and ceiling.
type Draws = Vec<[f64; 7]>;

/// Bit `i` of `ways` says whether column `i` is used, and the last four bits shape the values.
fn figures(draws: &Draws, ways: u16, power: f64, unit: f64) -> Result<Vec<[f64; 3]>> {
    let has = |bit: usize| ways >> bit & 1 == 1;
    let value = |u: f64| {
        let x = u.powf(-power) - if has(7) { 2.0 } else { 0.0 };
        unit * if has(8) { x.round().min(if has(9) { 4.0 } else { f64::MAX }) } else { x }
    };
    let column = |bit: usize, of: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
        draws.iter().filter(|_| has(bit)).map(|row| of(value(row[0]), row[bit])).collect()
    };
    let values: Vec<f64> = draws.iter().map(|row| value(row[0])).collect();
    let counts = column(1, &|_, u| u.powf(-2.0).floor() - 1.0);
    let weights = column(2, &|_, u| u.powf(if has(0) { 60.0 } else { 1.0 }));
    let censored: Vec<i32> = column(3, &|_, u| u).iter().map(|&u| i32::from(u < 0.3)).collect();
    let below =
        |x: f64, u: f64| if u < 0.05 { f64::NEG_INFINITY } else { x - (x.abs() + unit) * u };
    let mut lower_ends = column(4, &|x, u| if u < 0.7 { below(x, u) } else { x });
    for ((lower, &x), _) in
        lower_ends.iter_mut().zip(&values).zip(&censored).filter(|row| *row.1 == 1)
    {
        *lower = x;
    }
    let (entries, ceilings) =
        (column(5, &below), column(6, &|x, u| x + (x.abs() + unit) * (1.0 / u - 1.0)));
    let rows = Rows {
        counts: &counts,
        weights: &weights,
        censored: &censored,
        lower_ends: &lower_ends,
        observed_above: &entries,
        observed_below: &ceilings,
        ..plain(&values)
    };
    let tally = Tally::of(&rows, &Serial)?;
    tally.check()?;
    order_free(&tally)?;
    let options = Options {
        trim: Some(f64::from(ways % 3)),
        seeks_ceiling: ways % 7 == 0,
        is_left: ways % 5 == 0,
        ..Options::PLAIN
    };
    let fit = analyse(&tally, options)?.fit;
    let ask = |figure, at, spans, level| common::figures(&tally, options, figure, at, spans, level);
    let (values, attachments) = ([-unit, 0.0, 2.0 * unit, 1e9 * unit], [0.0, 3.0 * unit]);
    let limits = [unit, f64::INFINITY];
    let mut figures = ask(Figure::Quantile, &[0.9, 0.3, 1e-3, 1e-9], &[], 0.95)?;
    figures.extend(ask(Figure::Probability, &values, &[], 0.999)?);
    figures.extend(ask(Figure::Layer, &attachments, &limits, 0.999)?);
    figures.extend(ask(Figure::Shortfall, &[0.5, 1e-4], &[], 0.95)?);
    figures.push([fit.slope, 0.0, f64::MAX]);
    Ok(figures)
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Valid rows may be refused, but never as damaged, and their figures are numbers in order.
    #[test]
    fn described_rows_give_figures_or_a_reason(
        draws in prop::collection::vec(prop::array::uniform7(1e-6..1.0), 1..300),
        ways in (0..1024_u16, 0..1024_u16).prop_map(|(a, b)| a & (b | 0b11_1011_1001)),
        power in 0.05..4.0,
        unit in prop::sample::select(vec![1.0, 1e-200, 1e200]),
    ) {
        match figures(&draws, ways, power, unit) {
            Ok(figures) => prop_assert!(figures.iter().all(|x| x[1] <= x[0] && x[0] <= x[2])),
            Err(error) => prop_assert!(
                [Error::TooFewScales, Error::MixedCeilings, Error::NoEstimate].contains(&error), "{error:?}"
            ),
        }
    }
}
