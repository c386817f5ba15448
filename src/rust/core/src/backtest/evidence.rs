//! Limits and p-values for a difference of losses and for a rate of breaches.
//!
//! Both rest on a few large values. A sample that happens to lack them has a small standard error
//! too, so a plain t interval would be too sure that high forecasts waste their margin. As in
//! Wilson's interval for a share, the variance is therefore taken at the value under test.

use super::jackknife::{effective_groups, Mean, Sums};
use super::loss::from_top;
use super::student;
use crate::support::memory::collect;
use crate::Result;

/// Clusters vary in size, and the largest make most of the skewness. So in that the excess of the
/// design effect counts so many times.
const CLUSTER_SKEW: f64 = 3.0;
/// The samples that mislead are those that show too little skew, so it counts so many times.
const SKEW_MARGIN: f64 = 1.5;

/// Sums over the pairs of one method's forecasts and the values that test them.
pub struct Scores {
    pub pairs: Sums,
    pub loss: Sums,
    /// Values above the forecast, and those at or above it.
    pub passed: Sums,
    pub reached: Sums,
}

impl Scores {
    pub fn new(groups: usize, are_ordered: bool) -> Result<Self> {
        let sums = || Sums::new(groups, are_ordered);
        Ok(Self { pairs: sums()?, loss: sums()?, passed: sums()?, reached: sums()? })
    }
}

pub struct Finding {
    pub mean: Mean,
    pub limits: [f64; 2],
    pub p_value: f64,
}

pub struct Row {
    pub loss: Mean,
    /// The loss less that of the reference.
    pub difference: Finding,
    /// The rate of breaches over the exceedance.
    pub ratio: Finding,
    /// The independent breaches that a right forecast would have, and the independent groups.
    pub effective_breaches: f64,
    pub effective_groups: f64,
}

/// The quantile of all the values, which shows how their largest ones fall into groups.
pub fn hindsight(values: &[f64], exceedance: f64) -> Result<f64> {
    let rank = ((values.len() as f64 * exceedance) as usize).min(values.len() - 1);
    Ok(from_top(&mut collect(values.iter().copied())?, rank))
}

/// How much the values can tell about one quantile.
#[derive(Clone, Copy)]
pub struct Evidence {
    exceedance: f64,
    breaches: f64,
    /// What a cluster of breaches that the sample lacks would add to their ratio.
    step: f64,
    groups: f64,
    critical: f64,
}

impl Evidence {
    /// `hindsight` has the scores of that quantile, and `sizes` the number of values in each group.
    pub fn new(hindsight: &Scores, sizes: &[f64], exceedance: f64, level: f64) -> Self {
        let count: f64 = sizes.iter().sum();
        let rate = hindsight.reached.over(&hindsight.pairs);
        let design_effect = (rate.std_error.powi(2) * count / rate.value).max(1.0);
        let groups = effective_groups(sizes);
        let critical = student::critical(level, (groups - 1.0).max(1.0));
        let expected = count * exceedance;
        let step = (1.0 + CLUSTER_SKEW * (design_effect - 1.0)) / expected;
        Self { exceedance, breaches: expected / design_effect, step, groups, critical }
    }

    pub fn or_less(self, other: Self) -> Self {
        Self {
            breaches: self.breaches.min(other.breaches),
            step: self.step.max(other.step),
            ..self
        }
    }

    /// `gap` is how far the reference's forecasts lie above this method's, on the loss's scale.
    pub fn row(&self, scores: &Scores, reference: &Scores, gap: f64) -> Result<Row> {
        let difference = scores.loss.minus(&reference.loss)?.over(&scores.pairs);
        Ok(Row {
            loss: scores.loss.over(&scores.pairs),
            difference: self.score_test(difference, gap * self.step, 0.0),
            ratio: self.ratio(scores),
            effective_breaches: self.breaches,
            effective_groups: self.groups,
        })
    }

    fn p_value(&self, distance: f64, std_error: f64) -> f64 {
        let t = if distance == 0.0 { 0.0 } else { distance / std_error };
        student::two_sided(t, (self.groups - 1.0).max(1.0))
    }

    /// One more large value would move the mean by `step`, so in that direction the variance grows
    /// by `step` for each unit. A rare bad forecast does the same, and shows in the mean's skew.
    fn score_test(&self, mean: Mean, step: f64, null: f64) -> Finding {
        let variance = mean.std_error.powi(2);
        let growth = |side: f64| (side * step).max(side * SKEW_MARGIN * mean.skew).max(0.0);
        let limits = [-1.0, 1.0].map(|side: f64| {
            let shift = growth(side) * self.critical.powi(2) / 2.0;
            mean.value + side * (shift + (shift * shift + self.critical.powi(2) * variance).sqrt())
        });
        let at_null = variance + growth((null - mean.value).signum()) * (null - mean.value).abs();
        Finding { mean, limits, p_value: self.p_value(mean.value - null, at_null.sqrt()) }
    }

    /// A few low forecasts can have most of the breaches, so the limits are at least as wide as
    /// those of the logarithm.
    fn one_ratio(&self, breaches: &Sums, pairs: &Sums) -> Finding {
        let rate = breaches.over(pairs);
        let [value, std_error, skew] =
            [rate.value, rate.std_error, rate.skew].map(|x| x / self.exceedance);
        let mut found = self.score_test(Mean { value, std_error, skew }, self.step, 1.0);
        if value > 0.0 && std_error.is_finite() {
            let factor = (self.critical * std_error / value).exp();
            found.limits = [value / factor, found.limits[1].max(value * factor)];
            let by_logs = self.p_value(value.ln(), std_error / value);
            found.p_value = if value > 1.0 { by_logs } else { found.p_value.max(by_logs) };
        }
        found
    }

    /// Where values are tied, the true quantile is passed less often than the exceedance and reached
    /// more often. So breaches are too few only if they are so with the ties counted in.
    fn ratio(&self, scores: &Scores) -> Finding {
        let passed = self.one_ratio(&scores.passed, &scores.pairs);
        let reached = self.one_ratio(&scores.reached, &scores.pairs);
        let p_value = if passed.mean.value > 1.0 {
            passed.p_value
        } else if reached.mean.value < 1.0 {
            reached.p_value
        } else {
            1.0
        };
        let upper = passed.limits[1].max(reached.limits[1]);
        Finding { mean: passed.mean, limits: [passed.limits[0], upper], p_value }
    }
}
