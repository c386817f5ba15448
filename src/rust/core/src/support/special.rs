//! The dilogarithm.

pub const PI_SQUARED_OVER_6: f64 = std::f64::consts::PI * std::f64::consts::PI / 6.0;

/// `B(2k) / (2k + 1)!` for `k = 1, 2, ...`, where `B` are the Bernoulli numbers.
const SERIES: [f64; 8] = [
    1.0 / 6.0 / 6.0,
    -1.0 / 30.0 / 120.0,
    1.0 / 42.0 / 5_040.0,
    -1.0 / 30.0 / 362_880.0,
    5.0 / 66.0 / 39_916_800.0,
    -691.0 / 2_730.0 / 6_227_020_800.0,
    7.0 / 6.0 / 1_307_674_368_000.0,
    -3_617.0 / 510.0 / 355_687_428_096_000.0,
];

/// `Li2(x)` for `x` in `[0, 1]`, by its series in `-ln(1 - x)` and Euler's reflection.
pub fn dilog(x: f64) -> f64 {
    if x >= 1.0 {
        return PI_SQUARED_OVER_6;
    }
    if x > 0.5 {
        return PI_SQUARED_OVER_6 - x.ln() * (1.0 - x).ln() - dilog(1.0 - x);
    }
    let u = -(-x).ln_1p();
    let square = u * u;
    let rest = SERIES.iter().rev().fold(0.0, |sum, term| (sum + term) * square);
    u - square / 4.0 + u * rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_power_series() {
        for x in [0.0_f64, 1e-12, 0.1, 0.5, 0.51, 0.9] {
            let slow: f64 = (1..600).rev().map(|k| x.powi(k) / f64::from(k * k)).sum();
            assert!((dilog(x) - slow).abs() <= 1e-15 * slow, "at {x}");
        }
    }
}
