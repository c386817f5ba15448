//! The exact curves from which a tail may depart by a bias.
//!
//! Under a baseline, the straightened log value is `H` times the level of its hazard, plus a constant.

use crate::support::special::rough_normal;
use crate::support::wide::take_logs;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Pareto,
    Frechet,
    /// The slope nears its limit from above, as this power of the survival.
    Burr(f64),
    /// The size of Student's t, with twice this many degrees of freedom.
    Student(i32),
    /// Each light law is seen from this hazard on, as data above a threshold would be.
    Lognormal(f64),
    Weibull(f64),
}

/// A change to the values themselves. Its numbers are logs in the unit of the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bend {
    None,
    /// The values were rounded down (1) or up (-1), and not to the nearest.
    Rounded(f64),
    /// The origin lies below the value `exp(from)`, by `depth` times that value. If that is
    /// negative it lies above, as an upper end, and if it is infinite the values are their own logs.
    Shift {
        from: f64,
        depth: f64,
    },
}

/// How far a value lies from a shift's origin, as a multiple of how far `from` does, if it exceeds
/// that by this share. The few values at or beyond the origin stay just short of it.
#[inline]
fn from_origin(excess: f64, depth: f64) -> f64 {
    (1.0 + excess / depth).max(if depth > 0.0 { 0.1 } else { f64::MIN_POSITIVE })
}

/// The straightened log of such a value.
#[inline]
fn shifted(excess: f64, depth: f64) -> f64 {
    match depth {
        f64::INFINITY => excess,
        _ => depth.signum() * from_origin(excess, depth).ln(),
    }
}

/// The rises of that log from each of these `excesses` to the next.
pub fn shifted_rises(excesses: &[f64], depth: f64) -> Vec<f64> {
    let mut rises = excesses.to_vec();
    if depth != f64::INFINITY {
        rises.iter_mut().for_each(|excess| *excess = from_origin(*excess, depth));
        take_logs(&mut rises);
    }
    for i in 1..rises.len() {
        rises[i - 1] = depth.signum() * (rises[i] - rises[i - 1]);
    }
    rises.pop();
    rises
}

/// Kept out of line, or the compiler takes it ahead of the test for a shift, on the unset bytes of
/// another bend. That is harmless, but valgrind reports it.
#[cold]
#[inline(never)]
fn far_log(depth: f64) -> f64 {
    depth.ln()
}

impl Bend {
    /// What it adds to the log of a value that has this `slack`; see `Point`.
    #[inline]
    pub fn offset(self, slack: f64) -> f64 {
        match self {
            Self::Rounded(direction) => (direction * slack).ln_1p(),
            _ => 0.0,
        }
    }

    #[inline]
    pub fn straighten(self, log: f64) -> f64 {
        match self {
            Self::None | Self::Rounded(_) => log,
            Self::Shift { from, depth } => shifted((log - from).min(700.0).exp_m1(), depth),
        }
    }

    /// The inverse of `straighten`.
    pub fn restore(self, straight: f64) -> f64 {
        match self {
            Self::None | Self::Rounded(_) => straight,
            Self::Shift { from, depth: f64::INFINITY } => from + straight.ln_1p(),
            Self::Shift { from, depth } if depth < 0.0 => {
                from + (depth * (-straight).exp_m1()).ln_1p()
            }
            Self::Shift { from, depth } if straight > 200.0 => straight + from + far_log(depth),
            Self::Shift { from, depth } => from + (depth * straight.exp_m1()).ln_1p(),
        }
    }
}

/// What a baseline says that the tail is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Power,
    Lognormal,
    Weibull,
    CutOff,
    Exponential,
    Bounded,
}

impl Family {
    /// The signed shape of a tail that follows such a baseline at this slope.
    pub fn shape(self, slope: f64) -> f64 {
        match self {
            Self::Power | Self::CutOff => slope,
            Self::Lognormal | Self::Weibull | Self::Exponential => 0.0,
            Self::Bounded => -slope,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Baseline {
    pub family: Family,
    pub law: Law,
    pub bend: Bend,
    /// The share of the law that lies above the data's upper end.
    pub cut: f64,
}

/// The hazard of the whole law, from that of the part which can be seen.
pub fn uncut(hazard: f64, cut: f64) -> f64 {
    if cut == 0.0 {
        hazard
    } else {
        -(cut + (1.0 - cut) * (-hazard).exp()).ln()
    }
}

/// The degrees of freedom times the log of the value, up to a constant. With `y` for
/// `(1 - x / sqrt(x^2 + 2 m)) / 2`, half the survival is that of `m` or more successes in `2 m - 1`
/// trials with chance `y`. Newton's steps solve that for `ln y`.
fn student_level(m: i32, hazard: f64) -> f64 {
    let ways: f64 = (1..m).map(|k| f64::from(m + k) / f64::from(k)).product();
    let (half, target) = (f64::from(m), -hazard.max(1e-9) - (2.0 * ways).ln());
    let mut log = target / half;
    for _ in 0..30 {
        let y = log.exp();
        // The binomial terms, over the first.
        let sum = (1..m)
            .rev()
            .fold(1.0, |sum, k| 1.0 + sum * f64::from(m - k) / f64::from(m + k) * y / (1.0 - y));
        let step = (target - half * log - ((1.0 - y).powi(m - 1) * sum).ln()) * sum / half;
        log += step;
        if step < 1e-6 {
            break;
        }
    }
    let y = log.exp();
    half * (((1.0 - 2.0 * y).max(1e-12).powi(2) / (1.0 - y)).ln() - log)
}

impl Law {
    #[inline]
    pub fn level(self, hazard: f64) -> f64 {
        match self {
            Self::Frechet if hazard < 40.0 => -(-(-(-hazard).exp()).ln_1p()).ln(),
            Self::Pareto | Self::Frechet => hazard,
            Self::Burr(rate) => hazard + (-(-rate * hazard).exp()).ln_1p() / rate,
            Self::Student(half) => student_level(half, hazard),
            Self::Lognormal(start) => rough_normal((start + hazard).max(1e-300)),
            Self::Weibull(start) => (start + hazard).ln(),
        }
    }
}

impl Baseline {
    /// Whether it is an unbent Pareto or Frechet law, or like the first starts at a threshold.
    pub fn is_plain(&self) -> bool {
        self.bend == Bend::None
            && match self.law {
                Law::Pareto | Law::Frechet => true,
                Law::Lognormal(start) | Law::Weibull(start) => start > 0.0,
                Law::Burr(_) | Law::Student(_) => false,
            }
    }

    pub fn level_at(&self, hazard: f64) -> f64 {
        self.law.level(uncut(hazard, self.cut))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_level_of_students_t_is_the_log_of_its_quantile() {
        // Two-sided quantiles at 0.5 and 0.001, with 4 and 8 degrees of freedom.
        for (half, low, high) in [(2, 0.740_697_1_f64, 8.610_302), (4, 0.706_386_6, 5.041_305)] {
            let rise = student_level(half, 1e3_f64.ln()) - student_level(half, 2_f64.ln());
            assert!((rise - 2.0 * f64::from(half) * (high / low).ln()).abs() < 1e-5);
        }
    }

    #[test]
    fn restoring_undoes_straightening() {
        for bend in [Bend::None, Bend::Shift { from: -1.0, depth: 0.3 }] {
            for log in [-1.0, 0.0, 2.5, 9.0, 300.0] {
                assert!((bend.restore(bend.straighten(log)) - log).abs() < 1e-9);
            }
        }
        for depth in [f64::INFINITY, -40.0] {
            let bend = Bend::Shift { from: -1.0, depth };
            assert!((bend.restore(bend.straighten(2.5)) - 2.5).abs() < 1e-9);
        }
    }
}
