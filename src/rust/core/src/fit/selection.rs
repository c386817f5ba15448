//! The paper's automatic choice of the lowest scale.

use crate::fit::gls::Regression;
use crate::Result;

/// One attempt to extend the range downwards.
pub struct Step {
    /// The scale that was tried.
    pub scale: usize,
    pub slope_without: f64,
    pub slope_with: f64,
    /// The largest change of slope that counts as noise.
    pub margin: f64,
    pub accepted: bool,
}

pub struct Selection {
    pub j1: usize,
    pub steps: Vec<Step>,
}

/// Starts `back_start` scales below `j2` and takes in lower scales, one at a time, while the
/// slope moves by at most `z` standard errors. It stops above an undefined scale.
pub fn select(regression: &Regression, j2: usize, z: f64, back_start: usize) -> Result<Selection> {
    let lowest = regression.lowest_defined();
    let mut j1 = j2.saturating_sub(back_start).max(lowest);
    let mut old = regression.line(j1, j2)?;
    let mut steps = Vec::new();
    while j1 > lowest {
        let new = regression.line(j1 - 1, j2)?;
        let margin = z * old.slope.abs() * regression.slope_gap_sd(&new, &old);
        let accepted = (new.slope - old.slope).abs() <= margin;
        steps.push(Step {
            scale: j1 - 1,
            slope_without: old.slope,
            slope_with: new.slope,
            margin,
            accepted,
        });
        if !accepted {
            break;
        }
        (j1, old) = (j1 - 1, new);
    }
    Ok(Selection { j1, steps })
}
