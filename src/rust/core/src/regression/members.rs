//! What is settled before groups are pooled: their origin, and which of them can take part.

use super::sample::{Row, Sample};
use super::settings;
use crate::support::error::require;
use crate::Result;

/// For each group, the sum over its values of what `of` makes of the group and the row.
fn sums(sample: &Sample, index: &[i32], count: usize, of: impl Fn(usize, &Row) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; count];
    for (row, &group) in sample.rows.iter().zip(index) {
        sums[group as usize - 1] += row.count * of(group as usize - 1, row);
    }
    sums
}

/// Where a group is mostly negative, by three standard errors, the origin goes below all values. Gives
/// the rows of each group. `index` has the group of each row, from 1 to `count`.
pub fn place_origin(sample: &mut Sample, index: &[i32], count: usize) -> Result<Vec<f64>> {
    require(index.len() == sample.rows.len() && count > 0)?;
    require(index.iter().all(|&group| group >= 1 && group as usize <= count))?;
    let rows = sums(sample, index, count, |_, _| 1.0);
    let negative = sums(sample, index, count, |_, row| f64::from(row.value < 0.0));
    let is_negative = |(negative, rows): (&f64, &f64)| *negative > 0.6 * rows + 1.5 * rows.sqrt();
    if sample.is_mostly_negative || negative.iter().zip(&rows).any(is_negative) {
        let least = sample.rows.iter().fold(0.0, |least, row| row.value.min(least));
        sample.move_origin(sample.low_origins()[0].min(least));
    }
    Ok(rows)
}

/// For each group, its share of values above the origin over that of all groups, raised by two
/// standard errors.
fn positive_shares(sample: &Sample, index: &[i32], count: usize) -> Vec<f64> {
    let rows = sums(sample, index, count, |_, _| 1.0);
    let above = sums(sample, index, count, |_, row| f64::from(row.logs[0].is_finite()));
    let all = above.iter().sum::<f64>() / rows.iter().sum::<f64>();
    let share = |above: f64, rows: f64| above / rows + 2.0 * (all * (1.0 - all) / rows).sqrt();
    above.into_iter().zip(rows).map(|(above, rows)| share(above, rows) / all).collect()
}

/// How much more hazard than the usual group any has plainly passed at the origin.
pub fn lift(sample: &Sample, index: &[i32], count: usize) -> f64 {
    -positive_shares(sample, index, count).into_iter().fold(1.0, f64::min).ln()
}

/// For each group, whether its logs are spread on another scale than most groups' are, or it has far
/// more zeros. Scoring cannot bring such a group into line, and would take that for a shape.
pub fn uneven(sample: &mut Sample, index: &[i32], count: usize) -> Result<Vec<bool>> {
    place_origin(sample, index, count)?;
    let spreads = plain_spreads(sample, index, count, settings::UNEVEN_SPREAD);
    let is_uneven = |(spread, share)| spread != 0.0 || share < settings::UNEVEN_POSITIVE;
    Ok(spreads.into_iter().zip(positive_shares(sample, index, count)).map(is_uneven).collect())
}

/// For each group, the log of the spread of its logs over the median group's. It is taken for zero
/// unless it is plainly beyond the `least`.
pub fn plain_spreads(sample: &Sample, index: &[i32], count: usize, least: f64) -> Vec<f64> {
    let sum = |of: &dyn Fn(usize, f64) -> f64| {
        let of_row = |group, row: &Row| row.logs[0].is_finite().then(|| of(group, row.logs[0]));
        sums(sample, index, count, |group, row| of_row(group, row).unwrap_or(0.0))
    };
    let rows = sum(&|_, _| 1.0);
    let means = sum(&|group, log| log / rows[group]);
    let distances = sum(&|group, log| (log - means[group]).abs() / rows[group]);
    let usual = *distances.clone().select_nth_unstable_by(count / 2, f64::total_cmp).1;
    let plain = |(distance, rows): (&f64, &f64)| {
        let gap = (distance / usual).ln();
        let is_plain = gap.is_finite() && gap.abs() > least + settings::SPREAD_NOISE / rows.sqrt();
        if is_plain {
            gap
        } else {
            0.0
        }
    };
    distances.iter().zip(&rows).map(plain).collect()
}
