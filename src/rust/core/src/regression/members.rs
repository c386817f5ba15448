//! What is settled before groups are pooled: their origin, and which of them can take part.

use super::sample::Sample;
use super::settings;
use crate::support::error::require;
use crate::Result;

/// Where a group is mostly negative, by three standard errors, the origin goes below all values. Gives
/// the rows of each group. `index` has the group of each row, from 1 to `count`.
pub fn place_origin(sample: &mut Sample, index: &[i32], count: usize) -> Result<Vec<f64>> {
    require(index.len() == sample.rows.len() && count > 0)?;
    require(index.iter().all(|&group| group >= 1 && group as usize <= count))?;
    let mut by_sign = vec![[0.0; 2]; count];
    for (row, &group) in sample.rows.iter().zip(index) {
        by_sign[group as usize - 1][usize::from(row.value < 0.0)] += row.count;
    }
    let is_negative = |&[positive, negative]: &[f64; 2]| {
        negative > 0.6 * (positive + negative) + 1.5 * (positive + negative).sqrt()
    };
    if sample.is_mostly_negative || by_sign.iter().any(is_negative) {
        let least = sample.rows.iter().fold(0.0, |least, row| row.value.min(least));
        sample.move_origin(sample.low_origins()[0].min(least));
    }
    Ok(by_sign.iter().map(|own| own[0] + own[1]).collect())
}

/// For each group, its share of values above the origin over that of all groups, raised by two
/// standard errors.
fn positive_shares(sample: &Sample, index: &[i32], count: usize) -> Vec<f64> {
    let mut counts = vec![[0.0; 2]; count];
    for (row, &group) in sample.rows.iter().zip(index) {
        let own = &mut counts[group as usize - 1];
        *own = [own[0] + row.count * f64::from(row.logs[0].is_finite()), own[1] + row.count];
    }
    let total = |part: usize| counts.iter().map(|own| own[part]).sum::<f64>();
    let all = total(0) / total(1);
    let share = |[above, rows]: &[f64; 2]| above / rows + 2.0 * (all * (1.0 - all) / rows).sqrt();
    counts.iter().map(|own| share(own) / all).collect()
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
        let mut sums = vec![0.0; count];
        for (row, &group) in sample.rows.iter().zip(index).filter(|own| own.0.logs[0].is_finite()) {
            sums[group as usize - 1] += row.count * of(group as usize - 1, row.logs[0]);
        }
        sums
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
