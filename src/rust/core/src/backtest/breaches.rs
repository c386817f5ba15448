//! The tests of Kupiec (1995) and Christoffersen (1998) on a sequence of breaches, in exact forms.

use crate::support::error::require;
use crate::support::stop;
use crate::Result;

/// Outcomes that are equally extreme but for this relative rounding error count as equal.
const ROUNDING: f64 = 1e-7;
/// Outcomes with a lower log chance add nothing to a p-value.
const NEGLIGIBLE: f64 = -50.0;
/// Where each kind of pair is expected so often, the chi-squared law serves for conditional coverage.
const MANY_PAIRS: f64 = 50.0;

/// How often each state, breach or not, is followed by each.
type Pairs = [[usize; 2]; 2];

pub struct BreachTests {
    pub tested: usize,
    pub breaches: usize,
    pub in_a_row: usize,
    pub p_rate: f64,
    pub p_clustering: f64,
    pub p_coverage: f64,
}

/// A row with a NaN is not tested.
pub fn test(values: &[f64], limits: &[f64], exceedance: f64) -> Result<BreachTests> {
    require(values.len() == limits.len() && 0.0 < exceedance && exceedance < 1.0)?;
    let states =
        || values.iter().zip(limits).map(|(x, limit)| x.partial_cmp(limit).map(|o| o.is_gt()));
    let tested = states().flatten().count();
    let breaches = states().flatten().filter(|&is_breach| is_breach).count();
    let neighbours = count_pairs(states());
    let (p_rate, p_coverage) = if tested == 0 {
        (f64::NAN, f64::NAN)
    } else {
        // Right forecasts have independent breaches, so the gaps may be closed.
        let closed = count_pairs(states().filter(Option::is_some));
        (rate(tested, breaches, exceedance), coverage(tested, closed, exceedance)?)
    };
    let (in_a_row, p_clustering) = (neighbours[1][1], clustering(neighbours));
    Ok(BreachTests { tested, breaches, in_a_row, p_rate, p_clustering, p_coverage })
}

fn count_pairs(states: impl Iterator<Item = Option<bool>> + Clone) -> Pairs {
    let mut pairs = Pairs::default();
    for (first, second) in states.clone().zip(states.skip(1)).filter_map(|(a, b)| a.zip(b)) {
        pairs[usize::from(first)][usize::from(second)] += 1;
    }
    pairs
}

fn log_choose(n: usize, k: usize) -> f64 {
    let log_factorial = |n: usize| libm::lgamma(n as f64 + 1.0);
    n.checked_sub(k)
        .map_or(f64::NEG_INFINITY, |rest| log_factorial(n) - log_factorial(k) - log_factorial(rest))
}

/// The log chance of one sequence with so many breaches.
fn log_sequence(n: usize, breaches: usize, chance: f64) -> f64 {
    breaches as f64 * chance.ln() + (n - breaches) as f64 * (-chance).ln_1p()
}

/// The binomial chance of a count that is no likelier than this one.
fn rate(n: usize, breaches: usize, chance: f64) -> f64 {
    let log_chance = |count| log_choose(n, count) + log_sequence(n, count, chance);
    let most = log_chance(breaches) + ROUNDING;
    (0..=n).map(log_chance).filter(|&log| log <= most).map(f64::exp).sum::<f64>().min(1.0)
}

/// Fisher's test, against breaches that follow each other too often.
fn clustering([[calm, starts], [ends, in_a_row]]: Pairs) -> f64 {
    let (after_calm, after_breach, breaches) = (calm + starts, ends + in_a_row, starts + in_a_row);
    let all = log_choose(after_calm + after_breach, breaches);
    let ways = |both| log_choose(after_breach, both) + log_choose(after_calm, breaches - both);
    (in_a_row..=breaches).map(|both| (ways(both) - all).exp()).sum::<f64>().min(1.0)
}

/// Twice the log likelihood ratio of a Markov chain to independent breaches of this `chance`.
fn coverage_statistic(pairs: Pairs, chance: f64) -> f64 {
    let term = |count: usize, expected: f64| match count {
        0 => 0.0,
        _ => 2.0 * count as f64 * (count as f64 / expected).ln(),
    };
    let after = |[calm, breaches]: [usize; 2]| {
        let count = (calm + breaches) as f64;
        term(calm, count * (1.0 - chance)) + term(breaches, count * chance)
    };
    after(pairs[0]) + after(pairs[1])
}

/// The log of the number of ways to cut so many rows into so many runs.
fn log_cuts(rows: usize, runs: usize) -> f64 {
    match (rows, runs) {
        (0, 0) => 0.0,
        (0, _) | (_, 0) => f64::NEG_INFINITY,
        _ => log_choose(rows - 1, runs - 1),
    }
}

/// The chance of a statistic as large as that of these `pairs`. A sequence's pairs follow from its
/// number of breaches, its number of runs of them, and whether it starts and ends with one.
fn coverage(n: usize, pairs: Pairs, chance: f64) -> Result<f64> {
    let observed = coverage_statistic(pairs, chance);
    if n as f64 * chance.min(1.0 - chance).powi(2) >= MANY_PAIRS {
        return Ok((-observed / 2.0).exp());
    }
    let mut p_value = 0.0;
    for breaches in 0..=n {
        let (each, calm) = (log_sequence(n, breaches, chance), n - breaches);
        if log_choose(n, breaches) + each < NEGLIGIBLE {
            continue;
        }
        stop::check()?;
        for (first, last) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut previous = f64::NEG_INFINITY;
            for runs in (first.max(last)..=breaches.min(calm + 1)).rev() {
                let gaps = runs + 1 - first - last;
                let log_chance = each + log_cuts(breaches, runs) + log_cuts(calm, gaps);
                // The chances rise to one peak and then fall.
                if log_chance < NEGLIGIBLE.min(previous) {
                    break;
                }
                previous = log_chance;
                if log_chance >= NEGLIGIBLE {
                    let pairs = [[calm - gaps, runs - first], [runs - last, breaches - runs]];
                    if coverage_statistic(pairs, chance) >= observed * (1.0 - ROUNDING) - ROUNDING {
                        p_value += log_chance.exp();
                    }
                }
            }
        }
    }
    Ok(p_value.min(1.0))
}
