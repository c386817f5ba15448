//! How much dependence between neighbours adds to the variance of a straight line. The limits of the
//! paper's fit never change, so it keeps this in place of `summary::clusters`.

use super::batch_means::BatchMeans;
use crate::summary::side::Side;
use crate::support::error::require;
use crate::Result;

/// The larger of the factors for the number of values above a positive threshold and for their
/// log excesses, and at least 1.
pub fn inflation(values: &[f64], side: Side, threshold: f64, block_length: usize) -> Result<f64> {
    let batches = values.len().checked_div(block_length).unwrap_or(0);
    require(batches > 3 && threshold > 0.0)?;
    let n = values.len() as f64;
    let factor = |of: &dyn Fn(f64) -> f64| {
        let series = || {
            values.iter().map(|&x| side.orient(x)).map(|x| if x > threshold { of(x) } else { 0.0 })
        };
        let mean = series().sum::<f64>() / n;
        let independent = series().map(|x| (x - mean).powi(2)).sum::<f64>() / (n * n);
        BatchMeans::of(series(), batches).std_error.powi(2) / independent
    };
    Ok(factor(&|_| 1.0).max(factor(&|x| x.ln() - threshold.ln())).max(1.0))
}
