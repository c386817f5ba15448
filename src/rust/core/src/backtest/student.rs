//! Student's law, for any positive degrees of freedom.

use crate::support::root::crossing;

/// The regularised incomplete beta function, by its continued fraction (DLMF 8.17.22).
fn incomplete_beta(x: f64, a: f64, b: f64) -> f64 {
    const DEPTH: usize = 300;
    if x > (a + 1.0) / (a + b + 2.0) {
        return 1.0 - incomplete_beta(1.0 - x, b, a);
    }
    let fraction = (0..DEPTH).rev().fold(1.0, |rest, m| {
        let m = m as f64;
        let odd = -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0));
        let even = (m + 1.0) * (b - m - 1.0) * x / ((a + 2.0 * m + 1.0) * (a + 2.0 * m + 2.0));
        1.0 + odd / (1.0 + even / rest)
    });
    let log_beta = libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b);
    (a * x.ln() + b * (-x).ln_1p() - log_beta).exp() / (a * fraction)
}

/// The chance of a value that is further from zero than `t`.
pub fn two_sided(t: f64, freedom: f64) -> f64 {
    incomplete_beta(freedom / (freedom + t * t), freedom / 2.0, 0.5)
}

/// The chance of a value above `t`.
pub fn above(t: f64, freedom: f64) -> f64 {
    let half = two_sided(t, freedom) / 2.0;
    if t > 0.0 {
        half
    } else {
        1.0 - half
    }
}

/// The upper end of the central interval of this `level`.
pub fn critical(level: f64, freedom: f64) -> f64 {
    crossing(|log_t| 1.0 - level - two_sided(log_t.exp(), freedom), [-30.0, 30.0]).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_and_two_degrees_have_their_closed_forms() {
        for t in [-3.0, 0.0, 0.2, 40.0_f64] {
            assert!((above(t, 1.0) - 0.5 + t.atan() / std::f64::consts::PI).abs() < 1e-12);
            assert!((above(t, 2.0) - 0.5 + t / (2.0 * (2.0 + t * t).sqrt())).abs() < 1e-12);
        }
        assert!((critical(0.5, 1.0) - 1.0).abs() < 1e-9);
    }
}
