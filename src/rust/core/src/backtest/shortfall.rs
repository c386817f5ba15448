//! The test of McNeil and Frey (2000), that losses beyond the value at risk are no larger on average
//! than the expected shortfall says.
//!
//! Each excess is divided by the one that was forecast, so no volatility is needed. The test is
//! one-sided: excesses are skewed to the right, which makes a t test cautious on this side alone.

use super::student;

/// With fewer breaches there is no p-value.
const LEAST_BREACHES: f64 = 5.0;

pub struct ShortfallTest {
    /// The mean of the excesses over their forecasts, which should be 1.
    pub ratio: f64,
    pub p_value: f64,
}

/// Rows with a NaN are left out. Each shortfall must lie above its limit.
pub fn test(values: &[f64], limits: &[f64], shortfalls: &[f64]) -> ShortfallTest {
    let ratios = || {
        let rows = values.iter().zip(limits).zip(shortfalls);
        let breaches = rows.filter(|((x, limit), shortfall)| x > limit && !shortfall.is_nan());
        breaches.map(|((x, limit), shortfall)| (x - limit) / (shortfall - limit))
    };
    let count = ratios().count() as f64;
    let ratio = ratios().sum::<f64>() / count;
    if count < LEAST_BREACHES {
        return ShortfallTest { ratio, p_value: f64::NAN };
    }
    let variance = ratios().map(|x| (x - ratio).powi(2)).sum::<f64>() / (count - 1.0);
    let t = (ratio - 1.0) / (variance / count).sqrt();
    ShortfallTest { ratio, p_value: student::above(t, count - 1.0) }
}
