//! Laws with two long tails. No origin straightens the lower one, so they are measured from the median.

use super::{events_in, Survival};

/// The chances below the outer quantile, the quartile and the median on either side.
const CHANCES: [f64; 5] = [0.01, 0.25, 0.5, 0.75, 0.99];
/// The lower and the upper tail are long if the outer quantile is so many times as far from the median
/// as the quartile. For the normal law that is 3.45, and for Gumbel's 2.7 and 4.8.
const LONG: [f64; 2] = [3.2, 3.8];
/// Short normal samples often pass both tests by chance. So the ratio for both sides together must pass
/// the first of these, by a share that is the second over the root of the events.
const LONG_BOTH: f64 = 3.5;
const LONG_NOISE: f64 = 3.0;
/// If the upper quartile is over so many times as far out as the lower, the law has one tail and some
/// stray low values. For the exponential law that ratio is 1.7, and for Pareto laws more.
const MOST_LEAN: f64 = 1.7;
/// A median that lies within this share of the way to the upper quartile from zero is as good as zero.
const NEAR_ZERO: f64 = 0.25;
/// The upper half must have this many events.
const FEWEST_ABOVE: f64 = 32.0;

impl Survival {
    /// The steps at which the `CHANCES` are reached. Exact zeros, such as nil claims or dry days, are
    /// no tail, and are left out.
    fn quantile_steps(&self) -> [usize; 5] {
        let under = self.steps.partition_point(|step| step.high < 0.0);
        let zero = self.steps.get(under).filter(|step| step.high == 0.0 && !step.is_interval());
        let above = (-self.steps[..under].iter().map(|step| step.hazard).sum::<f64>()).exp();
        let zeros = zero.map_or(0.0, |step| -above * (-step.hazard).exp_m1());
        let (mut hazard, mut next) = (0.0, 0);
        CHANCES.map(|chance| {
            let others = chance * (1.0 - zeros);
            let below = if others > 1.0 - above { others + zeros } else { others };
            while next < self.steps.len() && hazard < -(-below).ln_1p() {
                hazard += self.steps[next].hazard;
                next += 1;
            }
            next.saturating_sub(1)
        })
    }

    /// Measures the values from their median, if that is positive and both tails are long.
    pub fn centre_two_sides(&mut self) {
        let places = self.quantile_steps();
        let value = |place: usize| self.steps.get(place).map_or(f64::NAN, |step| step.high);
        let [least, lower, median, upper, most] = places.map(value);
        let (down, up) = (median - lower, upper - median);
        let is_level = up > 0.0 && up < MOST_LEAN * down;
        let is_long = median - least > LONG[0] * down && most - median > LONG[1] * up;
        if !(is_level && is_long && median > NEAR_ZERO * up) {
            return;
        }
        let margin = 1.0 + LONG_NOISE / events_in(&self.steps).sqrt();
        let is_plain = most - least > LONG_BOTH * margin * (down + up);
        if is_plain && events_in(&self.steps[places[2] + 1..]) >= FEWEST_ABOVE {
            self.measure_from(median);
        }
    }
}
