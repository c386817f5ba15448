//! A column as the numbers of its cells, which are ranges of ranks that get narrow towards the top.
//! Tied values share a cell, so no figure depends on the unit or on how ties might be broken.

use super::settings::{CELL_WIDTH, LOWEST_ODDS};
use crate::summary::side::Side;
use crate::summary::tally::rows::Numbers;
use crate::support::memory::{collect, reserve};
use crate::support::stop;
use crate::Result;

/// The cell of a missing value. The others are numbered up from 0.
pub const MISSING: u8 = u8::MAX;

/// The values at which the cells end, from the lowest up. A value may end several.
fn quantiles(mut known: &mut [f64]) -> Result<Vec<f64>> {
    let (count, mut found, mut done) = (known.len(), Vec::new(), 0);
    for step in 0.. {
        stop::check()?;
        let odds = LOWEST_ODDS + CELL_WIDTH * f64::from(step);
        let above = (count as f64 / (1.0 + odds.exp())).round() as usize;
        if above == 0 {
            break;
        }
        if count - above > done {
            let (_, value, rest) =
                known.select_nth_unstable_by(count - above - done - 1, f64::total_cmp);
            found.push(*value);
            (known, done) = (rest, count - above);
        }
    }
    Ok(found)
}

/// A cell's end is a value, and whether that value is below it. A value that ends two cells has one to
/// itself.
fn ends_of(quantiles: &[f64]) -> Vec<(f64, bool)> {
    let runs = quantiles.chunk_by(|a, b| a == b);
    runs.flat_map(|run| [(run[0], false), (run[0], true)].into_iter().skip(2 - run.len().min(2)))
        .collect()
}

/// Missing values are NaN.
pub fn cells_of(values: Numbers, side: Side) -> Result<Vec<u8>> {
    let oriented = || (0..values.len()).map(|row| side.orient(values.get(row)));
    let mut known = reserve(values.len())?;
    known.extend(oriented().filter(|value| !value.is_nan()));
    let ends = ends_of(&quantiles(&mut known)?);
    drop(known);
    collect(oriented().map(|value| match value.is_nan() {
        true => MISSING,
        false => {
            ends.partition_point(|&(end, is_below)| value > end || value == end && !is_below) as u8
        }
    }))
}

/// The share of a cell that lies beyond these `shares` of it in both columns. This is Plackett's copula, whose
/// odds ratio gives the `concordance`. It is smooth, so a cell of many ties has no ridge that the data lack.
#[inline]
pub fn share_within(concordance: f64, [first, second]: [f64; 2]) -> f64 {
    let own = concordance.max(-1.0 + 1e-9);
    let (sum, product) = (1.0 - own + 2.0 * own * (first + second), (1.0 + own) * first * second);
    2.0 * product / (sum + (sum * sum - 8.0 * own * product).max(0.0).sqrt()).max(f64::MIN_POSITIVE)
}

/// For each cell, the share of the rows that lie in it or above it. A zero follows the last.
#[derive(Clone)]
pub struct Edges(pub Vec<f64>);

impl Edges {
    /// From the number, or the weight, of the rows in each cell.
    pub fn of_counts(counts: impl DoubleEndedIterator<Item = f64>) -> Self {
        let mut sums = vec![0.0];
        counts.rev().for_each(|count| sums.push(sums[sums.len() - 1] + count));
        Self(sums.iter().rev().map(|sum| sum / sums[sums.len() - 1]).collect())
    }

    /// The cell in which a chance of exceeding lies, and the share of that cell that is beyond it.
    #[inline]
    pub fn locate(&self, chance: f64) -> (usize, f64) {
        let chance = chance.clamp(f64::MIN_POSITIVE, 1.0);
        let cell = self.0.partition_point(|&edge| edge >= chance) - 1;
        (cell, (chance - self.0[cell + 1]) / (self.0[cell] - self.0[cell + 1]))
    }

    /// The inverse of that.
    pub fn chance(&self, cell: u8, share: f64) -> f64 {
        let (from, to) = (self.0[usize::from(cell) + 1], self.0[usize::from(cell)]);
        from + share * (to - from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_follow_the_values_and_a_large_tie_has_its_own() {
        let values: Vec<f64> = (0..1000).map(|i| f64::from(i * 7 % 1000 - 600).max(0.0)).collect();
        let cells = cells_of(Numbers::Doubles(&values), Side::Right).unwrap();
        for (a, b) in (0..1000).flat_map(|a| (0..1000).map(move |b| (a, b))) {
            assert!(values[a] > values[b] || cells[a] <= cells[b]);
            assert!(values[a] > 0.0 || values[b] == 0.0 || cells[a] < cells[b]);
        }
        let top = cells.iter().max().unwrap();
        assert_eq!(cells.iter().filter(|&cell| cell == top).count(), 1);
    }
}
