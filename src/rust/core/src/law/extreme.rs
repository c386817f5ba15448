//! The two classical laws of extremes. Both are written in the growth `(exp(xi t) - 1) / xi`.

use super::Law;
use crate::support::special::growth_integral;

#[derive(Clone, Copy)]
pub struct Parameters {
    pub location: f64,
    pub scale: f64,
    pub shape: f64,
}

impl Parameters {
    fn value_at(self, level: f64) -> f64 {
        self.location + self.scale * growth_integral(self.shape, level)
    }

    /// The inverse of that, which is infinite beyond an end of the law.
    #[inline]
    pub fn level_of(self, value: f64) -> f64 {
        let score = (value - self.location) / self.scale;
        match self.shape {
            0.0 => score,
            shape => (shape * score).max(-1.0).ln_1p() / shape,
        }
    }

    /// The integral over the values of `exp(-rate * level)`, between two levels.
    fn decaying_area(self, rate: f64, [low, high]: [f64; 2]) -> f64 {
        let rate = self.shape - rate;
        self.scale * (rate * low).exp() * growth_integral(rate, high - low)
    }
}

/// The generalised Pareto law, which starts at its location.
pub struct Gpd(pub Parameters);

impl Law for Gpd {
    fn value(&self, hazard: f64) -> f64 {
        self.0.value_at(hazard.max(0.0))
    }

    fn hazard(&self, value: f64) -> f64 {
        self.0.level_of(value).max(0.0)
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let below = (to.min(self.0.location) - from).max(0.0);
        let levels = [from, to].map(|value| self.hazard(value));
        below + if levels[0] < levels[1] { self.0.decaying_area(1.0, levels) } else { 0.0 }
    }

    fn shape(&self) -> f64 {
        self.0.shape
    }
}

/// The generalised extreme value law, whose distribution function is `exp(-exp(-level))`.
pub struct Gev(pub Parameters);

/// Under this level the chance of exceeding is 1 to seven digits.
const CERTAIN_LEVEL: f64 = -2.8;
/// Under this one it is 1 to all the digits of a double, and the law is taken to start.
const LOWEST_LEVEL: f64 = -3.7;

impl Law for Gev {
    fn value(&self, hazard: f64) -> f64 {
        let level = if hazard > 40.0 { hazard } else { -(-(-(-hazard).exp()).ln_1p()).ln() };
        self.0.value_at(level.max(LOWEST_LEVEL))
    }

    fn hazard(&self, value: f64) -> f64 {
        match self.0.level_of(value) {
            level if level > 40.0 => level,
            level => -(-(-(-level).exp()).exp_m1()).ln(),
        }
    }

    /// The chance of exceeding is a power series in `exp(-level)`, which is integrated term by term.
    fn area(&self, from: f64, to: f64) -> f64 {
        let below = (to.min(self.0.value_at(CERTAIN_LEVEL)) - from).max(0.0);
        let levels = [from, to].map(|value| self.0.level_of(value).max(CERTAIN_LEVEL));
        let (mut sum, mut factor) = (0.0_f64, -1.0);
        for power in (1..100).map(f64::from).take_while(|_| levels[0] < levels[1]) {
            factor /= -power;
            let term = factor * self.0.decaying_area(power, levels);
            sum += term;
            if sum.is_infinite() || term.abs() < 1e-13 * sum.abs() {
                break;
            }
        }
        below + sum
    }

    fn shape(&self) -> f64 {
        self.0.shape
    }
}
