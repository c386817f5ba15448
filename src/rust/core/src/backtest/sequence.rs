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
    let score = |scaled: &[f64], heights: &[f64]| -> Result<Scores> {
        let mut scores = Scores::new(batches, true)?;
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
    // Forecasts that follow the volatility have breaches that cluster less than the largest values
    // do. So the evidence is that of the values which come nearest to a method's own forecasts.
    let evidence = |heights: &[f64]| -> Result<Evidence> {
        let margins = collect(scaled.iter().zip(heights).map(|(x, height)| x - height))?;
        let best = score(&margins, &filled(hindsight(&margins, exceedance)?, count)?)?;
        Ok(Evidence::new(&best, &sizes, exceedance, level))
    };
    let first = &heights[..count];
    let (reference, first_evidence) = (score(&scaled, first)?, evidence(first)?);
    let row = |own: &[f64]| {
        let lesser = evidence(own)?.or_less(first_evidence);
        lesser.row(&score(&scaled, own)?, &reference, gap(first, own))
    };
    heights.chunks(count).map(row).collect()
}

/// How far the `reference` lies above the `other`. Each row is weighted by its part in the variance.
fn gap(reference: &[f64], other: &[f64]) -> f64 {
    let moment = |power| reference.iter().zip(other).map(|(a, b)| (a - b).powi(power)).sum::<f64>();
    moment(3) / moment(2).max(f64::MIN_POSITIVE)
}
