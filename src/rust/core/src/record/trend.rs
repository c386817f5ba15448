//! Whether events, or large values among them, have become more or less common.
//!
//! The record is cut into periods, and the slope of their counts is set against the scatter round it.
//! So clusters, and years that differ, are no trend.

use super::settings::{HIGHEST_FIRST_LEVEL, LARGE_LEVELS, LEAST_TREND, MOST_LARGE, TREND_LEVEL};
use crate::summary::levels::Levels;
use crate::support::dispersion::student;
use crate::support::error::require;
use crate::support::special::critical_value;
use crate::Result;

/// With fewer degrees of freedom, the scatter says too little.
const LEAST_FREEDOM: f64 = 2.0;

/// By period: what was counted, and what was due up to a factor. Those of several samples add.
pub struct Counts {
    pub found: Vec<f64>,
    pub due: Vec<f64>,
    /// The variance of all that was counted, if the rows are independent.
    pub variance: f64,
}

/// Counts the high levels that the rows pass. `periods` has that of each row, from 1 to `count`.
pub fn large_values(levels: &Levels, periods: &[i32], count: usize) -> Result<Counts> {
    require(periods.iter().all(|period| (1..=count as i32).contains(period)))?;
    let is_low =
        |level: &usize| *level < HIGHEST_FIRST_LEVEL && levels.rows_above(*level) > MOST_LARGE;
    let first = (0..levels.count().saturating_sub(1)).take_while(is_low).count();
    let mut counts = Counts { found: vec![0.0; count], due: vec![0.0; count], variance: 0.0 };
    for (row, &period) in periods.iter().enumerate() {
        let passing = levels.passing(row).skip(first).take(LARGE_LEVELS);
        let [found, due] = passing.fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
        let [mass, squares] = levels.mass_and_squares(row);
        counts.found[period as usize - 1] += mass * found;
        counts.due[period as usize - 1] += mass * due;
        counts.variance += squares * (found - due).powi(2);
    }
    Ok(counts)
}

/// How many times as common as on average the counted things are at the end, if that is a trend which
/// is plain and matters. The periods go round so many `seasons`, and so many `tests` are made.
pub fn trend(counts: &Counts, seasons: usize, tests: f64) -> Result<Option<f64>> {
    require(counts.found.len() == counts.due.len() && seasons > 0 && tests >= 1.0)?;
    // For each period: its time from the mean of its season, its count, and what a steady record has.
    let (mut periods, mut freedom) = (Vec::new(), -1.0);
    for season in 0..seasons {
        let own = || (season..counts.due.len()).step_by(seasons).filter(|&i| counts.due[i] > 0.0);
        let sum = |of: &dyn Fn(usize) -> f64| own().map(of).sum::<f64>();
        let (found, due) = (sum(&|i| counts.found[i]), sum(&|i| counts.due[i]));
        if found > 0.0 {
            let middle = sum(&|i| i as f64 * counts.due[i]) / due;
            periods.extend(
                own().map(|i| [i as f64 - middle, counts.found[i], counts.due[i] * found / due]),
            );
            freedom += own().count() as f64 - 1.0;
        }
    }
    if freedom < LEAST_FREEDOM {
        return Ok(None);
    }
    let sum = |of: &dyn Fn([f64; 3]) -> f64| periods.iter().copied().map(of).sum::<f64>();
    let information = sum(&|[time, _, steady]| time * time * steady);
    let slope = sum(&|[time, found, _]| time * found) / information;
    let miss = |[time, found, steady]: [f64; 3]| found - steady * (1.0 + slope * time);
    let pearson = sum(&|own| miss(own).powi(2) / own[2]) / freedom;
    // One storm at either end draws the line to itself. So each period is also set against the line of
    // the others.
    let left = |[time, _, steady]: [f64; 3]| (1.0 - time * time * steady / information).max(1e-3);
    let jackknifed = sum(&|own| (own[0] * miss(own) / left(own)).powi(2)) / information;
    let scatter = pearson.max(jackknifed).max(counts.variance / sum(&|[_, found, _]| found));
    let needed = student(critical_value(1.0 - TREND_LEVEL / tests), freedom);
    let latest = periods.iter().fold(0.0, |latest, own| own[0].max(latest));
    let change = (1.0 + slope * latest).max(0.0);
    let is_plain = slope.abs() * (information / scatter).sqrt() > needed;
    Ok((is_plain && change.ln().abs() > LEAST_TREND.ln()).then_some(change))
}
