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
/// Neighbours must be both large this much oftener than rows that are so far apart.
const LEAST_RATIO: f64 = 1.15;
const FAR: usize = 64;
/// With fewer rises than this, or fewer falls, the rows are sorted and their order is not time.
const SORTED: f64 = 0.05;

/// Whether large values are neighbours at least half as often again as by chance, and by five standard
/// errors. Sorted rows do not count, nor do files that were put end to end.
pub fn is_dependent(values: Numbers, side: Side) -> Result<bool> {
    let n = values.len();
    // rustc 1.95 miscompiles `n.min(runs * run)` in a crate of several codegen units.
    let (runs, run, count) =
        if n > RUNS * RUN { (RUNS, RUN, RUNS * RUN) } else { (1, n.max(1), n) };
    let row = |i: usize| i / run * (n / runs) + i % run;
    let seen = collect((0..count).map(|i| side.orient(values.get(row(i)))))?;
    let [rises, falls] = [f64::lt, f64::gt]
        .map(|test| seen.windows(2).filter(|pair| test(&pair[0], &pair[1])).count() as f64);
    if seen.len() < 10 * LAGS || rises.min(falls) <= SORTED * (rises + falls) {
        return Ok(false);
    }
    let rank = ((1.0 - LARGE) * seen.len() as f64) as usize;
    let threshold = *seen.clone().select_nth_unstable_by(rank, f64::total_cmp).1;
    let share = seen.iter().filter(|&&x| x > threshold).count() as f64 / seen.len() as f64;
    // The pairs that are both large, and all the pairs.
    let count = |first: usize| {
        let lags =
            seen.chunks(run).flat_map(|part| (first..first + LAGS).map(move |lag| (part, lag)));
        lags.fold([0.0; 2], |[together, pairs], (part, lag)| {
            let both = |(&a, &b): (&f64, &f64)| usize::from((a > threshold) & (b > threshold));
            let found: usize = part.iter().zip(&part[lag..]).map(both).sum();
            [together + found as f64, pairs + (part.len() - lag) as f64]
        })
    };
    let [together, pairs] = count(1);
    let expected = (pairs * share * share).max(1e-9);
    if together < 1.5 * expected || score(together, expected, share) < 5.0 {
        return Ok(false);
    }
    let far = count(FAR.min(run / 4));
    Ok(together >= LEAST_RATIO * pairs * far[0] / far[1])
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
    let mut copy = collect(values.iter().copied())?;
    let threshold =
        *copy.select_nth_unstable_by(((1.0 - LARGE) * n as f64) as usize, f64::total_cmp).1;
    let rows: Vec<usize> = (0..n).filter(|&row| values[row] > threshold).collect();
    let within = |lag: usize| -> f64 {
        let later =
            |(i, &row): (usize, &usize)| rows[i + 1..].partition_point(|&next| next - row <= lag);
        rows.iter().enumerate().map(later).sum::<usize>() as f64
    };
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
