//! Whether the large values of a series come together, and the peaks of their clusters.

use crate::summary::side::Side;
use crate::summary::tally::rows::Numbers;
use crate::support::error::require;
use crate::support::memory::{collect, filled};
use crate::Result;

/// A long series is judged on this many evenly spaced runs of this length.
const RUNS: usize = 64;
const RUN: usize = 256;
/// The share of the values that count as large, and how far apart two are still neighbours.
const LARGE: f64 = 0.1;
const LAGS: usize = 4;
/// With fewer rises than this, or fewer falls, the rows are sorted and their order is not time.
const SORTED: f64 = 0.05;

/// How much oftener than by chance large values are neighbours, and the normal score of that. Both
/// are zero for sorted rows.
pub fn closeness(values: Numbers, side: Side) -> Result<[f64; 2]> {
    let n = values.len();
    let (runs, run) = if n > RUNS * RUN { (RUNS, RUN) } else { (1, n.max(1)) };
    let row = |i: usize| i / run * (n / runs) + i % run;
    let seen = collect((0..n.min(runs * run)).map(|i| side.orient(values.get(row(i)))))?;
    let [rises, falls] = [f64::lt, f64::gt]
        .map(|test| seen.windows(2).filter(|pair| test(&pair[0], &pair[1])).count() as f64);
    if seen.len() < 10 * LAGS || rises.min(falls) <= SORTED * (rises + falls) {
        return Ok([0.0; 2]);
    }
    let rank = ((1.0 - LARGE) * seen.len() as f64) as usize;
    let threshold = *seen.clone().select_nth_unstable_by(rank, f64::total_cmp).1;
    let share = seen.iter().filter(|&&x| x > threshold).count() as f64 / seen.len() as f64;
    let (mut together, mut pairs) = (0, 0);
    for (part, lag) in seen.chunks(run).flat_map(|part| (1..=LAGS).map(move |lag| (part, lag))) {
        let both = |(&a, &b): (&f64, &f64)| usize::from((a > threshold) & (b > threshold));
        together += part.iter().zip(&part[lag..]).map(both).sum::<usize>();
        pairs += part.len() - lag;
    }
    let expected = (pairs as f64 * share * share).max(1e-9);
    // The root of a count is nearly normal.
    let score = 2.0 * ((together as f64).sqrt() - expected.sqrt()) / (1.0 - share);
    Ok([together as f64 / expected, score])
}

/// Which values are the largest within `reach` of their time; of equal ones, the first. `times`
/// never fall.
pub fn peaks(values: &[f64], times: &[f64], reach: f64) -> Result<Vec<bool>> {
    require(values.len() == times.len())?;
    let mut is_peak = filled(true, values.len())?;
    // Earlier rows that no later one has passed, and so in falling order.
    let mut standing: Vec<usize> = Vec::new();
    for (row, (&value, &time)) in values.iter().zip(times).enumerate() {
        while let Some(&earlier) = standing.last() {
            let is_near = time - times[earlier] <= reach;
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
    fn a_peak_has_nothing_larger_within_reach() {
        let values: Vec<f64> = (0..300).map(|i| f64::from(i * i * 7 % 23)).collect();
        let times: Vec<f64> = (0..300).map(|i| f64::from(i + i / 40 * 9)).collect();
        let beats = |a: usize, b: usize| values[a] > values[b] || values[a] == values[b] && a < b;
        let is_peak =
            |b: usize| !(0..300).any(|a| (times[a] - times[b]).abs() <= 5.0 && beats(a, b));
        assert_eq!(peaks(&values, &times, 5.0).unwrap(), (0..300).map(is_peak).collect::<Vec<_>>());
    }
}
