//! Forecasts that were each made for one value of a series.

use super::evidence::{hindsight, Evidence, Row, Scores};
use super::loss::{quantile_loss, Scale};
use crate::support::error::require;
use crate::support::memory::{collect, filled};
use crate::Result;

/// A row for each method, with errors from so many `batches` of consecutive values. `forecasts` has
/// one for each value, method after method, and the first method is the reference.
pub fn compare(
    values: &[f64],
    forecasts: &[f64],
    batches: usize,
    exceedance: f64,
    level: f64,
) -> Result<Vec<Row>> {
    let (scale, count) = (Scale::of(values)?, values.len());
    require(!forecasts.is_empty() && forecasts.len() % count == 0)?;
    require(forecasts.iter().all(|x| x.is_finite()) && (1..=count).contains(&batches))?;
    let on_scale = |xs: &[f64]| collect(xs.iter().map(|&x| scale.at(x)));
    let (scaled, heights) = (on_scale(values)?, on_scale(forecasts)?);
    let batch = |row: usize| row * batches / count;
    let score = |heights: &[f64]| -> Result<Scores> {
        let mut scores = Scores::new(batches)?;
        for (row, (&x, &height)) in scaled.iter().zip(heights).enumerate() {
            let (groups, excess) = ([batch(row); 2], (x - height).max(0.0));
            scores.pairs.add(groups, 1.0);
            scores.loss.add(groups, quantile_loss(height, 1.0, x, excess, exceedance));
            scores.passed.add(groups, f64::from(x > height));
            scores.reached.add(groups, f64::from(x >= height));
        }
        Ok(scores)
    };
    let mut sizes = filled(0.0, batches)?;
    (0..count).for_each(|row| sizes[batch(row)] += 1.0);
    let best = score(&filled(hindsight(&scaled, exceedance)?, count)?)?;
    let evidence = Evidence::new(&best, &sizes, exceedance, level);
    let reference = score(&heights[..count])?;
    let row = |own: &[f64]| evidence.row(&score(own)?, &reference, gap(&heights[..count], own));
    heights.chunks(count).map(row).collect()
}

/// How far the `reference` lies above the `other`. Each row is weighted by its part in the variance.
fn gap(reference: &[f64], other: &[f64]) -> f64 {
    let moment = |power| reference.iter().zip(other).map(|(a, b)| (a - b).powi(power)).sum::<f64>();
    moment(3) / moment(2).max(f64::MIN_POSITIVE)
}
