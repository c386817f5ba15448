//! Special functions that libm lacks.

use super::wide::take_exps;
use std::sync::OnceLock;

pub const EULER: f64 = 0.577_215_664_901_532_9;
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

/// The log of the gamma function, less Stirling's approximation.
pub fn stirling_error(x: f64) -> f64 {
    if x < 30.0 {
        return libm::lgamma(x) - (x - 0.5) * x.ln() + x - std::f64::consts::TAU.ln() / 2.0;
    }
    let square = (x * x).recip();
    (1.0 / 12.0 - square * (1.0 / 360.0 - square / 1260.0)) / x
}

/// For positive `x`, by recurrence up to where the asymptotic series is exact.
pub fn digamma(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 16.0 {
        (sum, x) = (sum - x.recip(), x + 1.0);
    }
    let s = (x * x).recip();
    sum + x.ln() - 0.5 / x - s * (1.0 / 12.0 - s * (1.0 / 120.0 - s * (1.0 / 252.0 - s / 240.0)))
}

pub fn trigamma(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 16.0 {
        (sum, x) = (sum + (x * x).recip(), x + 1.0);
    }
    let s = (x * x).recip();
    sum + s / 2.0 + (1.0 + s * (1.0 / 6.0 - s * (1.0 / 30.0 - s * (1.0 / 42.0 - s / 30.0)))) / x
}

pub fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

/// The normal distribution function and density to about 1e-12, by a Taylor step from a table.
/// It is several times faster than `erfc`, and a fit spends much of its time here.
#[inline]
pub fn normal_with_density(z: f64) -> (f64, f64) {
    const REACH: f64 = 8.5;
    const DENSITY: f64 = 64.0;
    static TABLE: OnceLock<Vec<(f64, f64)>> = OnceLock::new();
    if z.abs() >= REACH {
        return (f64::from(z > 0.0), 0.0);
    }
    let at = |index: usize| index as f64 / DENSITY - REACH;
    let table = TABLE.get_or_init(|| {
        let entry = |z: f64| (normal_cdf(z), (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt());
        (0..=(2.0 * REACH * DENSITY) as usize).map(|index| entry(at(index))).collect()
    });
    let index = ((z + REACH) * DENSITY + 0.5) as u32 as usize;
    let ((below, density), x, h) = (table[index], at(index), z - at(index));
    let terms = [-x * h, (x * x - 1.0) * h * h / 2.0, x * (3.0 - x * x) * h * h * h * (1.0 / 6.0)];
    let integral = 1.0 + terms[0] / 2.0 + terms[1] * (1.0 / 3.0) + terms[2] / 4.0;
    (below + density * h * integral, density * (1.0 + terms[0] + terms[1] + terms[2]))
}

/// The normal value that is exceeded with probability `exp(-hazard)`, to within 0.0005: formula
/// 26.2.23 of Abramowitz and Stegun.
pub fn rough_normal(hazard: f64) -> f64 {
    let upper = |hazard: f64| {
        let t = (2.0 * hazard).sqrt();
        t - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
    };
    if hazard >= std::f64::consts::LN_2 {
        upper(hazard)
    } else {
        -upper(-(-(-hazard).exp_m1()).ln())
    }
}

/// The normal value at the middle of the share `rank`, from 0, of `count` equal ones.
pub fn normal_score(rank: usize, count: usize) -> f64 {
    if 2 * rank + 1 == count {
        return 0.0;
    }
    rough_normal(-(((count - rank) as f64 - 0.5) / count as f64).ln())
}

/// The normal value beyond which a two-sided interval of this level ends.
pub fn critical_value(level: f64) -> f64 {
    let (tail, mut z) = ((1.0 - level) / 2.0, rough_normal(-((1.0 - level) / 2.0).ln()));
    for _ in 0..3 {
        z += (normal_cdf(-z) - tail) * (z * z / 2.0).exp() * std::f64::consts::TAU.sqrt();
    }
    z
}

/// The integral of `exp(rate * t)` from 0 to `width`.
pub fn growth_integral(rate: f64, width: f64) -> f64 {
    if rate == 0.0 {
        width
    } else {
        (rate * width).exp_m1() / rate
    }
}

/// A log weight this far below the best is forgotten.
pub const HOPELESS: f64 = 12.0;

/// From items with log weights to those that matter, with their shares of the total weight.
pub fn normalised<T>(items: impl Iterator<Item = (f64, T)> + Clone) -> Vec<(f64, T)> {
    let best = items
        .clone()
        .fold(f64::NEG_INFINITY, |best, item| if item.0 > best { item.0 } else { best });
    let mut shares = Vec::with_capacity(items.size_hint().1.unwrap_or(0));
    items.filter(|item| item.0 > best - HOPELESS).for_each(|item| shares.push(item));
    let mut weights: Vec<f64> = shares.iter().map(|share| share.0 - best).collect();
    take_exps(&mut weights);
    let inverse = weights.iter().sum::<f64>().recip();
    shares.iter_mut().zip(weights).for_each(|(share, weight)| share.0 = weight * inverse);
    shares
}

/// The chance that a Poisson number with this `mean` is `count` or more, to about 1e-15.
pub fn poisson_tail(count: f64, mean: f64) -> f64 {
    let (mut log_term, mut below) = (-mean, 0.0);
    for number in 1..=count as usize {
        below += log_term.exp();
        log_term += (mean / number as f64).ln();
    }
    (1.0 - below).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gamma_family_has_its_known_values() {
        assert!((digamma(1.0) + EULER).abs() < 1e-13);
        assert!((trigamma(1.0) - PI_SQUARED_OVER_6).abs() < 1e-13);
        assert!((stirling_error(30.0) - stirling_error(30.0 - 1e-12)).abs() < 1e-13);
        assert!((critical_value(0.95) - 1.959_963_984_540_054).abs() < 1e-14);
        for z in [-3.0, -0.2, 0.0, 1.0, 7.0] {
            assert!((normal_with_density(z + 0.007).0 - normal_cdf(z + 0.007)).abs() < 1e-12);
            assert!((rough_normal(-normal_cdf(-z).ln()) - z).abs() < 5e-4);
        }
    }

    #[test]
    fn agrees_with_the_power_series() {
        for x in [0.0_f64, 1e-12, 0.1, 0.5, 0.51, 0.9] {
            let slow: f64 = (1..600).rev().map(|k| x.powi(k) / f64::from(k * k)).sum();
            assert!((dilog(x) - slow).abs() <= 1e-15 * slow, "at {x}");
        }
    }
}
