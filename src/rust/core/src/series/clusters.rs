//! Whether the large values of a series come together, and the peaks of their clusters.

use crate::summary::ranks::sort_key;
use crate::summary::side::Side;
use crate::summary::tally::rows::Numbers;
use crate::support::error::require;
use crate::support::memory::{collect, filled};
use crate::Result;

/// A long series is judged on this many evenly spaced runs of this length.
const RUNS: usize = 64;
const RUN: usize = 256;
/// The share of the values that count as large.
const LARGE: f64 = 0.1;
/// Rows that are up to so far apart must be both large so much oftener than by chance, and by so many
/// standard errors. The second pair is for spells that are long and faint.
const NEIGHBOURS: [(usize, f64); 2] = [(4, 1.5), (16, 1.2)];
const LEAST_ERRORS: f64 = 5.0;
/// They must also be so this much oftener than rows that are so far apart.
const LEAST_RATIO: f64 = 1.15;
const FAR: usize = 64;
/// With fewer rises than this, or fewer falls, the rows are sorted and their order is not time.
const SORTED: f64 = 0.05;
/// Values of which at least this share have each sign may be returns. Their sizes show wild spells best.
const SIGNED: f64 = 0.3;
const FEWEST_ROWS: usize = 40;

/// The values by which a series is judged, and the length of their runs.
fn judged(values: Numbers, side: Side) -> Result<(Vec<f64>, usize)> {
    let n = values.len();
    // rustc 1.95 miscompiles this count as a `min()`, in a crate of several codegen units.
    let (stride, run, count) =
        if n > RUNS * RUN { (n / RUNS, RUN, RUNS * RUN) } else { (RUN, n.max(1), n) };
    let row = |i: usize| i / RUN * stride + i % RUN;
    Ok((collect((0..count).map(|i| side.orient(values.get(row(i)))))?, run))
}

fn looks_sorted(seen: &[f64]) -> bool {
    let [rises, falls] = [f64::lt, f64::gt]
        .map(|test| seen.windows(2).filter(|pair| test(&pair[0], &pair[1])).count() as f64);
    rises.min(falls) <= SORTED * (rises + falls)
}

pub fn is_sorted(values: Numbers) -> Result<bool> {
    Ok(looks_sorted(&judged(values, Side::Right)?.0))
}

/// The rows of the large values.
fn large_rows(values: &[f64]) -> Result<Vec<usize>> {
    let rank = ((1.0 - LARGE) * values.len() as f64) as usize;
    let threshold = *collect(values.iter().copied().map(sort_key))?.select_nth_unstable(rank).1;
    Ok((0..values.len()).filter(|&row| sort_key(values[row]) > threshold).collect())
}

/// The pairs of these `rows` that are at most `lag` apart, in one `run`.
fn pairs_within(rows: &[usize], lag: usize, run: usize) -> f64 {
    let mut first = 0;
    let earlier = |(i, &row): (usize, &usize)| {
        let from = row - lag.min(row % run);
        while rows[first] < from {
            first += 1;
        }
        i - first
    };
    rows.iter().enumerate().map(earlier).sum::<usize>() as f64
}

fn come_together(seen: &[f64], run: usize) -> Result<bool> {
    let rows = large_rows(seen)?;
    let share = rows.len() as f64 / seen.len() as f64;
    // For so many lags after the first few: the pairs that are both large, and their number by chance.
    let pairs = |few: usize, lags: usize| {
        let all: usize = (few + 1..=few + lags).map(|lag| run - lag).sum();
        let found = pairs_within(&rows, few + lags, run) - pairs_within(&rows, few, run);
        [found, ((all * (seen.len() / run)) as f64 * share * share).max(1e-9)]
    };
    Ok(NEIGHBOURS.iter().any(|&(lags, least)| {
        let [found, expected] = pairs(0, lags);
        let far = || pairs(FAR.min(run / 4) - 1, lags);
        found >= least * expected
            && score(found, expected, share) >= LEAST_ERRORS
            && found / expected >= LEAST_RATIO * far()[0] / far()[1]
    }))
}

/// Whether large values are neighbours plainly more often than by chance. Sorted rows do not count,
/// nor do files that were put end to end.
pub fn is_dependent(values: Numbers, side: Side) -> Result<bool> {
    let (mut seen, run) = judged(values, side)?;
    if seen.len() < FEWEST_ROWS || looks_sorted(&seen) {
        return Ok(false);
    }
    if come_together(&seen, run)? {
        return Ok(true);
    }
    let negative = seen.iter().filter(|&&x| x < 0.0).count() as f64 / seen.len() as f64;
    if !(SIGNED..=1.0 - SIGNED).contains(&negative) {
        return Ok(false);
    }
    seen.iter_mut().for_each(|x| *x = x.abs());
    come_together(&seen, run)
}

/// The number of rows over which large values come together, up to `most`; zero if they do not. It is
/// twice the last of the doubling distances at which they are neighbours oftener than they are far
/// beyond, where only the seasons and slow changes are left.
pub fn cluster_length(values: &[f64], most: usize) -> Result<usize> {
    const LEAST_SCORE: f64 = 2.5;
    let n = values.len();
    if most == 0 || n <= 4 * most {
        return Ok(0);
    }
    let rows = large_rows(values)?;
    let within = |lag: usize| pairs_within(&rows, lag, n);
    let by_chance = (rows.len() as f64).powi(2) / n as f64;
    let usual = by_chance.max((within(2 * most) - within(most)) / most as f64);
    let (mut length, mut from) = (0, 0);
    while from < most {
        let to = (2 * from).clamp(1, most);
        let (found, expected) = (within(to) - within(from), usual * (to - from) as f64);
        if found >= LEAST_RATIO * expected && score(found, expected, LARGE) >= LEAST_SCORE {
            length = (2 * to).min(most);
        }
        from = to;
    }
    Ok(length)
}

/// The root of a count is nearly normal. `share` is that of the large values.
fn score(found: f64, expected: f64, share: f64) -> f64 {
    2.0 * (found.sqrt() - expected.sqrt()) / (1.0 - share)
}

/// Which values are the largest within `radius` of their time; of equal ones, the first. `times`
/// never fall.
pub fn peaks(values: &[f64], times: &[f64], radius: f64) -> Result<Vec<bool>> {
    require(values.len() == times.len())?;
    let mut is_peak = filled(true, values.len())?;
    // Earlier rows that no later one has passed, and so in falling order.
    let mut standing: Vec<usize> = Vec::new();
    for (row, (&value, &time)) in values.iter().zip(times).enumerate() {
        while let Some(&earlier) = standing.last() {
            let is_near = time - times[earlier] <= radius;
            if values[earlier] >= value {
                is_peak[row] &= !is_near;
                break;
            }
            is_peak[earlier] &= !is_near;
            standing.pop();
        }
        standing.push(row);
    }
    Ok(is_peak)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_has_nothing_larger_nearby() {
        let values: Vec<f64> = (0..300).map(|i| f64::from(i * i * 7 % 23)).collect();
        let times: Vec<f64> = (0..300).map(|i| f64::from(i + i / 40 * 9)).collect();
        let beats = |a: usize, b: usize| values[a] > values[b] || values[a] == values[b] && a < b;
        let is_peak =
            |b: usize| !(0..300).any(|a| (times[a] - times[b]).abs() <= 5.0 && beats(a, b));
        assert_eq!(peaks(&values, &times, 5.0).unwrap(), (0..300).map(is_peak).collect::<Vec<_>>());
    }
}
