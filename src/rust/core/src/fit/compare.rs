//! Whether several estimates are equal, or lie on a sloping line.
//!
//! Each estimate has its own standard error on either side, so a skewed interval keeps its shape.
//! The misfit of a line is then a convex sum of squares, and differences in it are chi-squared.

#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub error_below: f64,
    pub error_above: f64,
    /// Where it lies along the line.
    pub key: f64,
}

const HALVINGS: usize = 60;

/// The point at which `is_past` turns true, between one where it is false and one where it is true.
fn boundary(mut before: f64, mut past: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = (before + past) / 2.0;
        *(if is_past(middle) { &mut past } else { &mut before }) = middle;
    }
    (before + past) / 2.0
}

/// The best intercept for this slope, the misfit there, and the misfit's derivative in the slope.
fn profile(estimates: &[Estimate], slope: f64) -> [f64; 3] {
    let offsets = || estimates.iter().map(|e| e.value - slope * e.key);
    let pulls = |intercept: f64| {
        estimates.iter().zip(offsets()).map(move |(e, offset)| {
            let gap = intercept - offset;
            (gap / if gap > 0.0 { e.error_above } else { e.error_below }.powi(2), gap, e.key)
        })
    };
    let (low, high) =
        (offsets().fold(f64::INFINITY, f64::min), offsets().fold(f64::NEG_INFINITY, f64::max));
    let intercept =
        boundary(low, high, |intercept| pulls(intercept).map(|pull| pull.0).sum::<f64>() >= 0.0);
    pulls(intercept).fold([intercept, 0.0, 0.0], |sums, (pull, gap, key)| {
        [intercept, sums[1] + pull * gap, sums[2] + pull * key]
    })
}

/// The common value, and its misfit.
pub fn equality(estimates: &[Estimate]) -> [f64; 2] {
    let [common, misfit, _] = profile(estimates, 0.0);
    [common, misfit]
}

/// The best slope, its limits at `z` standard errors, and the misfit that it saves. The keys
/// should be centred.
pub fn trend(estimates: &[Estimate], z: f64) -> [f64; 4] {
    let largest = |of: fn(&Estimate) -> f64| estimates.iter().map(of).fold(0.0, f64::max);
    let reach = 1e6 * largest(|e| e.value.abs()) / largest(|e| e.key.abs());
    let slope = boundary(-reach, reach, |slope| profile(estimates, slope)[2] >= 0.0);
    let least = profile(estimates, slope)[1];
    let is_out = |slope: f64| profile(estimates, slope)[1] > least + z * z;
    let limit =
        |end: f64| if is_out(end) { boundary(slope, end, is_out) } else { end * f64::INFINITY };
    [slope, limit(-reach), limit(reach), (equality(estimates)[1] - least).max(0.0)]
}
