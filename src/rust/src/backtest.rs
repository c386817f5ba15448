//! Backtests, as R lists.

use crate::convert::{index, Input};
use crate::value::{column, exports, record, Value};
use maxspectrum_core::backtest::evidence::Row;
use maxspectrum_core::backtest::parts::{Part, Sample};
use maxspectrum_core::backtest::{breaches, sequence, shortfall};
use maxspectrum_core::support::error::require;
use maxspectrum_core::Result;

fn table(rows: &[Row]) -> Value {
    record! {
        loss: column(rows, |row| row.loss.value),
        loss_error: column(rows, |row| row.loss.std_error),
        difference: column(rows, |row| row.difference.mean.value),
        difference_error: column(rows, |row| row.difference.mean.std_error),
        difference_lower: column(rows, |row| row.difference.limits[0]),
        difference_upper: column(rows, |row| row.difference.limits[1]),
        p_difference: column(rows, |row| row.difference.p_value),
        ratio: column(rows, |row| row.ratio.mean.value),
        ratio_error: column(rows, |row| row.ratio.mean.std_error),
        ratio_lower: column(rows, |row| row.ratio.limits[0]),
        ratio_upper: column(rows, |row| row.ratio.limits[1]),
        p_ratio: column(rows, |row| row.ratio.p_value),
        effective_breaches: column(rows, |row| row.effective_breaches),
        effective_groups: column(rows, |row| row.effective_groups),
    }
}

/// R counts groups and parts from one.
fn read_parts(parts: Input) -> Result<Vec<Part>> {
    let [sizes, groups, firsts] = parts.vectors(["size", "group", "first_tested"])?;
    require(sizes.len() == groups.len() && sizes.len() == firsts.len())?;
    let part = |i: usize| {
        let (group, first_tested) = (index(groups[i] - 1.0)?, index(firsts[i] - 1.0)?);
        Ok(Part { size: index(sizes[i])?, group, first_tested })
    };
    (0..sizes.len()).map(part).collect()
}

exports!(
    mod backtest;

    /// `forecasts` has a matrix for each exceedance, with a row for each part and a column for each method.
    fn rs_backtest_parts(
        x: Input,
        parts: Input,
        forecasts: Input,
        exceedances: Input,
        level: f64,
    ) -> Result<Value> {
        let parts = read_parts(parts)?;
        let sample = Sample::new(x.doubles()?, &parts)?;
        let mut rows = Vec::new();
        for (i, &exceedance) in exceedances.doubles()?.iter().enumerate() {
            let own = forecasts.item(i).doubles()?;
            rows.extend(sample.compare(own, exceedance, level)?);
        }
        Ok(table(&rows))
    }

    /// `forecasts` has a row for each value and a column for each method.
    fn rs_backtest_series(
        x: Input,
        forecasts: Input,
        batches: f64,
        exceedance: f64,
        level: f64,
    ) -> Result<Value> {
        let (x, forecasts) = (x.doubles()?, forecasts.doubles()?);
        Ok(table(&sequence::compare(x, forecasts, index(batches)?, exceedance, level)?))
    }

    /// `shortfalls` may be `NULL`.
    fn rs_breach_tests(
        x: Input,
        limits: Input,
        shortfalls: Input,
        exceedance: f64,
    ) -> Result<Value> {
        let (x, limits) = (x.doubles()?, limits.doubles()?);
        let tests = breaches::test(x, limits, exceedance)?;
        let shortfall = shortfall::test(x, limits, shortfalls.doubles()?);
        Ok(record! {
            n: tests.tested,
            breaches: tests.breaches,
            in_a_row: tests.in_a_row,
            p_rate: tests.p_rate,
            p_clustering: tests.p_clustering,
            p_coverage: tests.p_coverage,
            excess_ratio: shortfall.ratio,
            p_shortfall: shortfall.p_value,
        })
    }
);
