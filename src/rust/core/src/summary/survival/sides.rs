//! Laws with two long tails. No origin straightens the lower one, so they are measured from the median.

use super::Survival;

/// The chances below the outer quantile, the quartile and the median on either side.
const CHANCES: [f64; 5] = [0.01, 0.25, 0.5, 0.75, 0.99];
/// The lower and the upper tail are long if the outer quantile is so many times as far from the median
/// as the quartile. For the normal law that is 3.45, and for Gumbel's 2.7 and 4.8.
const LONG: [f64; 2] = [3.2, 3.8];
/// A median that lies within this share of the way to the upper quartile from zero is as good as zero.
const NEAR_ZERO: f64 = 0.25;
/// The upper half must have this many events.
const FEWEST_ABOVE: f64 = 32.0;

impl Survival {
    /// Measures the values from their median, if that is positive and both tails are long.
    pub fn centre_two_sides(&mut self) {
        let (mut hazard, mut next) = (0.0, 0);
        let reaching = |chance: f64| {
            while next < self.steps.len() && hazard < -(-chance).ln_1p() {
                hazard += self.steps[next].hazard;
                next += 1;
            }
            next.saturating_sub(1)
        };
        let places = CHANCES.map(reaching);
        let value = |place: usize| self.steps.get(place).map_or(f64::NAN, |step| step.high);
        let [least, lower, median, upper, most] = places.map(value);
        let is_long = |outer: f64, quartile: f64, long: f64| {
            quartile != median && (outer - median) / (quartile - median) > long
        };
        let above = || self.steps[places[2] + 1..].iter().map(|step| step.count).sum::<f64>();
        let has_two = is_long(least, lower, LONG[0]) && is_long(most, upper, LONG[1]);
        if has_two && median > NEAR_ZERO * (upper - median) && above() >= FEWEST_ABOVE {
            self.measure_from(median);
        }
    }
}
