//! How a value follows from its residual, for a given size, spread and shape.

use crate::support::special::growth_integral;

/// What a row adds to the size, to the log of the spread and to the shape.
pub type Effect = [f64; EFFECTS];
pub const EFFECTS: usize = 3;
pub const SIZE: usize = 0;
pub const SPREAD: usize = 1;
pub const SHAPE: usize = 2;

/// Under a negative shape, the slope of the value in the residual falls to this share of its first.
/// It then stays, so that every value has a residual.
pub const LEAST_SLOPE: f64 = 0.15;

/// At the residual `t`, the value over the origin is `exp(size + spread * t)` if `t` is negative, and
/// otherwise `exp(size) * (1 + spread * (exp(shape * t) - 1) / shape)`.
#[derive(Clone, Copy)]
pub struct Form {
    pub size: f64,
    pub spread: f64,
    pub shape: f64,
}

impl Form {
    #[inline]
    pub fn with(self, [size, spread, shape]: Effect) -> Self {
        Self {
            size: self.size + size,
            spread: self.spread * spread.exp(),
            shape: self.shape + shape,
        }
    }

    /// The residual from which the value rises in a straight line.
    pub fn straight_from(self) -> f64 {
        if self.shape < 0.0 {
            LEAST_SLOPE.ln() / self.shape
        } else {
            f64::INFINITY
        }
    }

    /// That of a value with this `log` over the origin.
    #[inline]
    pub fn residual(self, log: f64) -> f64 {
        if log <= self.size {
            return (log - self.size) / self.spread;
        }
        let excess = (log - self.size).min(700.0).exp_m1() / self.spread;
        match self.shape * excess {
            growth if growth < LEAST_SLOPE - 1.0 => {
                self.straight_from() + (growth + 1.0 - LEAST_SLOPE) / self.shape / LEAST_SLOPE
            }
            _ if self.shape == 0.0 => excess,
            growth => growth.ln_1p() / self.shape,
        }
    }

    /// The inverse of `residual`.
    pub fn log(self, residual: f64) -> f64 {
        if residual <= 0.0 {
            return self.size + self.spread * residual;
        }
        let bent = residual.min(self.straight_from());
        let excess = growth_integral(self.shape, bent) + LEAST_SLOPE * (residual - bent);
        self.size + (self.spread * excess).ln_1p()
    }

    /// The slope of that log, at a positive residual.
    pub fn log_slope(self, residual: f64) -> f64 {
        self.spread
            / ((-self.shape * residual).exp()
                + self.spread * growth_integral(-self.shape, residual))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_residual_gives_its_value_back() {
        for shape in [-0.6, 0.0, 0.4] {
            let form = Form { size: 2.0, spread: 0.4, shape };
            for t in [-3.0, 0.0, 0.5, 3.0, 9.0] {
                assert!((form.residual(form.log(t)) - t).abs() < 1e-9);
            }
            assert!(
                (form.log_slope(1.0) - (form.log(1.001) - form.log(0.999)) / 0.002).abs() < 1e-6
            );
        }
    }

    #[test]
    fn a_shape_that_equals_the_spread_is_a_power() {
        assert!((Form { size: 2.0, spread: 0.4, shape: 0.4 }.log(5.0) - 4.0).abs() < 1e-12);
    }
}
