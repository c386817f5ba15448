//! The exact curves from which a tail may depart by a bias.
//!
//! Under a baseline, the straightened log value is `H` times the level of its hazard, plus a constant.

use crate::support::special::rough_normal;
use crate::support::wide::{exp, ln, ln_1p, replace_each};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Pareto,
    Frechet,
    /// The slope nears its limit from above, as this power of the survival.
    Burr(f64),
    /// The size of Student's t, by its degrees of freedom.
    Student2,
    Student4,
    Student6,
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

/// Takes the `excesses` of values, as shares of the `from` of a shift, and puts their straightened logs in
/// their place. The few values at or beyond the origin stay just short of it.
#[inline(always)]
pub fn take_shifted(excesses: &mut [f64], depth: f64) {
    let least = if depth > 0.0 { 0.1 } else { f64::MIN_POSITIVE };
    if depth != f64::INFINITY {
        replace_each!(excesses, |own| depth.signum() * ln((1.0 + own / depth).max(least)));
    }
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
            Self::Shift { from, depth } => {
                let mut own = [(log - from).min(700.0).exp_m1()];
                take_shifted(&mut own, depth);
                own[0]
            }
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
/// `(1 - x / sqrt(x^2 + 2 M)) / 2`, half the survival is the incomplete beta function of `y` with both
/// shapes `M`. That is a multiple of `y^M` times a polynomial, and Newton's steps solve it for `y`.
#[inline(always)]
fn student_level<const M: usize>(hazard: f64) -> f64 {
    let half = M as f64;
    let ways: f64 = (1..M).map(|k| (M + k) as f64 / k as f64).product();
    let target = -hazard.max(1e-9) - (2.0 * ways).ln();
    // The polynomial is 1 far out, where `y` has this value. The `ratio` is that of `y` to it.
    let far = exp(target / half);
    // From this first guess, three steps give ten digits at any hazard. For `M = 1` it is exact.
    let mut ratio = 1.0 + far * (half - 1.0) / (half + 1.0) * (1.0 + 3.5 * far);
    for _ in 0..if M == 1 { 0 } else { 3 } {
        let (y, mut term, mut polynomial) = (far * ratio, half, 1.0);
        for k in 1..M {
            term *= -y * ((M - k) as f64 / k as f64);
            polynomial += term * ((M + k) as f64).recip();
        }
        let slope = half * (ratio * (1.0 - y)).powi(M as i32 - 1);
        ratio -= (ratio.powi(M as i32) * polynomial - 1.0) / slope;
    }
    let y = far * ratio;
    half * ln((1.0 - 2.0 * y).max(1e-12).powi(2) / ((1.0 - y) * ratio)) - target
}

impl Law {
    /// Puts its level in place of each hazard.
    #[inline(always)]
    pub fn take_levels(self, all: &mut [f64]) {
        match self {
            Self::Pareto => (),
            Self::Frechet => {
                replace_each!(all, |own| if own < 40.0 { -ln(-ln_1p(-exp(-own))) } else { own })
            }
            Self::Burr(rate) => replace_each!(all, |own| own + ln(1.0 - exp(-rate * own)) / rate),
            Self::Student2 => replace_each!(all, |own| student_level::<1>(own)),
            Self::Student4 => replace_each!(all, |own| student_level::<2>(own)),
            Self::Student6 => replace_each!(all, |own| student_level::<3>(own)),
            Self::Lognormal(start) => {
                replace_each!(all, |own| rough_normal((start + own).max(1e-300)))
            }
            Self::Weibull(start) => replace_each!(all, |own| ln(start + own)),
        }
    }

    pub fn level(self, mut hazard: f64) -> f64 {
        self.take_levels(std::slice::from_mut(&mut hazard));
        hazard
    }
}

impl Baseline {
    /// Whether it is an unbent Pareto or Frechet law, or like the first starts at a threshold.
    pub fn is_plain(&self) -> bool {
        self.bend == Bend::None
            && match self.law {
                Law::Pareto | Law::Frechet => true,
                Law::Lognormal(start) | Law::Weibull(start) => start > 0.0,
                _ => false,
            }
    }

    /// Puts its level in place of each hazard of the part that can be seen.
    pub fn take_levels(&self, hazards: &mut [f64]) {
        if self.cut > 0.0 {
            // This is `uncut()`, in vectors.
            replace_each!(hazards, |own| -ln(self.cut + (1.0 - self.cut) * exp(-own)));
        }
        self.law.take_levels(hazards);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_level_of_students_t_is_the_log_of_its_quantile() {
        // Two-sided quantiles at these chances, from R's `qt()`.
        for (law, freedom, quantiles) in [
            (Law::Student2, 2.0, [1.414214269480e-03, 8.164965809277e-01, 3.159905457644e+01]),
            (Law::Student4, 4.0, [1.333333827161e-03, 7.406970841127e-01, 8.610301581379e+00]),
            (Law::Student6, 6.0, [1.306394963014e-03, 7.175581964914e-01, 5.958816178819e+00]),
        ] {
            let levels = [0.999_f64, 0.5, 0.001].map(|chance| law.level(-chance.ln()));
            let rests = [0, 1, 2].map(|i| levels[i] - freedom * f64::ln(quantiles[i]));
            assert!(rests.iter().all(|rest| (rest - rests[0]).abs() < 1e-8), "{rests:?}");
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
