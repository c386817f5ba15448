//! Whether a regression fits all its rows: large residuals should be as common among the rows that it
//! takes to be small as among those that it takes to be large.

use super::form::{Effect, SIZE};
use super::sample::Sample;
use super::settings::{MISFIT_BANDS, MISFIT_RATIO, MISFIT_STATISTIC, MISFIT_TOP};
use crate::support::memory::collect;
use crate::Result;

/// A long sample is judged on about this many rows.
const MOST_ROWS: usize = 50_000;

/// The value that this share of the `values` lie below.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let rank = ((share * values.len() as f64) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// If some band of rows plainly has too many or too few large residuals, the least and the greatest
/// ratio of their number to what is due. `usual` has each row's value and entry as a usual row. Rows
/// that entered late, or were censored low, do not show whether they are large, so with those there is
/// no check.
pub fn misfit(sample: &Sample, effects: &[Effect], usual: &[[f64; 2]]) -> Result<Option<[f64; 2]>> {
    let rows = || (0..usual.len()).step_by(usual.len().div_ceil(MOST_ROWS) | 1);
    let (share, count) = MISFIT_TOP;
    let share = share.max(count / sample.effective).min(0.25);
    let high = quantile(&mut collect(rows().map(|i| usual[i][0]))?, 1.0 - share);
    let is_hidden =
        |&i: &usize| usual[i][1].is_finite() || !sample.rows[i].is_event && usual[i][0] <= high;
    if 100 * rows().filter(is_hidden).count() > rows().count() {
        return Ok(None);
    }
    let mut sizes = collect(rows().map(|i| effects[i][SIZE]))?;
    let edges = MISFIT_BANDS.map(|share| quantile(&mut sizes, share));
    // For each band: the mass of its large rows, that of all, and the sum of the squared weights.
    let mut bands = [[0.0; 3]; MISFIT_BANDS.len() + 1];
    for i in rows() {
        let (row, band) = (sample.rows[i], edges.partition_point(|&edge| edge < effects[i][SIZE]));
        let own = [f64::from(usual[i][0] > high), 1.0, row.weight];
        bands[band] = std::array::from_fn(|sum| bands[band][sum] + own[sum] * row.mass());
    }
    let total = |sum: usize| bands.iter().map(|band| band[sum]).sum::<f64>();
    let chance = total(0) / total(1);
    let (mut statistic, mut ratios) = (0.0, [1.0_f64; 2]);
    for &[large, mass, squares] in bands.iter().filter(|band| band[1] > 0.0) {
        statistic += (large - chance * mass).powi(2) / (chance * (1.0 - chance) * squares);
        let ratio = large / (chance * mass);
        ratios = [ratios[0].min(ratio), ratios[1].max(ratio)];
    }
    let is_large = ratios[1] > MISFIT_RATIO || ratios[0] < MISFIT_RATIO.powi(-2);
    Ok((statistic > MISFIT_STATISTIC && is_large).then_some(ratios))
}
