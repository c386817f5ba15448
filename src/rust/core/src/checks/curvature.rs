//! A check for light tails, whose spectrum never straightens but keeps flattening.

use crate::fit::gls::Regression;
use crate::Result;

/// A fall must exceed this many standard errors...
const Z_LIMIT: f64 = 2.0;
/// ...and this share of the fall for exponential data. Power tails flatten a little too, and in
/// a large sample that little is significant.
const SHARE_LIMIT: f64 = 0.4;

/// The slope from a low scale to the top, against that from a middle scale to the top.
pub struct Curvature {
    pub low: usize,
    pub middle: usize,
    pub low_slope: f64,
    pub middle_slope: f64,
    pub z: f64,
    pub flagged: bool,
}

/// `None` where there are too few scales to compare.
pub fn check(regression: &Regression) -> Result<Option<Curvature>> {
    let top = regression.spectrum().len();
    let low = (top / 3).max(regression.lowest_defined());
    let middle = (top / 2).max(low + 2);
    if middle + 2 > top {
        return Ok(None);
    }
    let (from_low, from_middle) = (regression.line(low, top)?, regression.line(middle, top)?);
    if from_low.slope <= 0.0 {
        return Ok(None);
    }
    let fall = 1.0 - from_middle.slope / from_low.slope;
    let z = fall / regression.slope_gap_sd(&from_low, &from_middle);
    // The maximum of 2^j exponential values is near (j + 1) ln 2, so slopes go as 1 / (j + 1).
    let exponential_fall = 1.0 - (low + 1) as f64 / (middle + 1) as f64;
    Ok(Some(Curvature {
        low,
        middle,
        low_slope: from_low.slope,
        middle_slope: from_middle.slope,
        z,
        flagged: z > Z_LIMIT && fall > SHARE_LIMIT * exponential_fall,
    }))
}
