//! The settings of the rate and of the check for a trend. `vignette("model")` states them.

/// The prior standard deviation of what a column that is not a bend does to the log of the rate. A
/// numeric one is measured in its own standard deviations.
pub const STRAIGHT_EFFECT: f64 = 1.5;
/// The odds that a covariate bends the log of the rate, the typical size of each bend, and the spread
/// of that size in logs.
pub const BENDS: (f64, f64, f64) = (3.0, 0.4, 0.8);
/// Scoring stops after so many rounds, or at a step of this many standard errors.
pub const MOST_ROUNDS: usize = 60;
pub const TOLERANCE: f64 = 1e-4;

/// The size of each test for a trend.
pub const TREND_LEVEL: f64 = 0.01;
/// A trend matters if the end of the record differs from its mean by this factor.
pub const LEAST_TREND: f64 = 1.25;
/// Large values are counted at so many levels. The first has at most so many rows above it, or is the
/// one that an eighth of the law passes.
pub const LARGE_LEVELS: usize = 3;
pub const MOST_LARGE: f64 = 256.0;
pub const HIGHEST_FIRST_LEVEL: usize = 2;
