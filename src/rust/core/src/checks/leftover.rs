//! What the paper's fit loses by leaving the last rows out of its longest blocks.

use crate::fit::gls::Line;
use crate::summary::disjoint::Spectrum;

/// The change in the slope if, at each scale, the largest of the rows in no block took the place
/// of an average block maximum that it exceeds.
pub fn slope_change(spectrum: &Spectrum, line: &Line) -> f64 {
    let mut largest = 0.0_f64;
    let change = |((mean, &waiting), scale): ((f64, &f64), usize)| {
        largest = largest.max(waiting);
        line.weights[(0, scale - 1)] * (largest.log2() - mean).max(0.0)
            / (spectrum.n() >> scale) as f64
    };
    spectrum.means().zip(spectrum.waiting()).zip(1..).map(change).sum()
}
