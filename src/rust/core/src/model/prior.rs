//! The table of prior settings. `vignette("model")` has the same table, under the same names.

use super::baseline::Law;

macro_rules! settings {
    ($($(#[$about:meta])* $name:ident = $value:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Prior {
            $($(#[$about])* pub $name: f64,)*
            /// The mean and the standard deviation of the shape, if the user has stated them.
            pub stated_shape: Option<[f64; 2]>,
        }

        impl Prior {
            pub const DEFAULT: Self = Self { $($name: $value,)* stated_shape: None };

            pub const NAMES: &'static [&'static str] = &[$(stringify!($name),)*];

            /// Each setting, in the order of its names, so that its effect can be measured.
            pub fn settings(&mut self) -> impl Iterator<Item = &mut f64> {
                [$(&mut self.$name,)*].into_iter()
            }
        }
    };
}

settings! {
    /// The odds of a Burr or a Student law, against the Pareto and the Frechet together.
    smooth_odds = 0.04,
    /// The chance that the origin of a power tail is not zero, for data that start near it and for
    /// data that start far from it. Halfway between is `far` times their spread from zero.
    shift_chance = 0.3,
    far_chance = 0.6,
    far = 5.0,
    /// The prior of the shape of a shifted law is flat up to about this size, and falls as one over
    /// the size beyond.
    usual_shape = 0.3,
    /// The odds of an exponential and of a bounded tail, against a shifted power.
    exponential_odds = 0.3,
    bounded_odds = 0.6,
    /// The odds that the law ends just at a bound that the user has stated, against a power.
    bound_odds = 2.0,
    /// The odds of a lighter tail, against a power.
    light_odds = 0.15,
    /// The shares of the lighter tails that are Weibull, and that are cut off. The rest are lognormal.
    weibull_share = 0.35,
    cut_off_share = 0.1,
    /// A Weibull law is likelier by this power of one over its shape, which is held from 0.71 to 2.
    /// The usual power laws have bodies like an exponential or a normal one, and not a stretched one.
    stretch = 2.0,
    /// The chance that only the top of a lognormal or a Weibull law is seen.
    part_seen = 0.05,

    /// The odds of each kind of bias, against none.
    decay_odds = 0.6,
    knee_odds = 1.5,
    slow_odds = 0.06,
    /// A shift takes up much of a bend, so the odds of a bias beside it are less by this factor.
    shifted_bias = 0.4,
    /// The chance that a plain law with no bias holds for the lowest values too.
    holds_low = 0.5,
    /// The standard deviation of each at the first slope.
    decay_size = 0.5,
    mild_knee = 0.15,
    strong_knee = 1.5,
    slow_size = 0.3,
    /// The middle rate of decay. Second-order theory gives a bias like `2^(-rate * j)`, with a rate
    /// of 1/2 for Student's t with 4 degrees of freedom, and of 1 with 2.
    decay_rate = 0.78,
    /// The number of scales over which the bias below a knee changes.
    smoothness = 3.0,
    /// How many scales past the last slope a knee may lie.
    last_knee = 3.0,
    /// Independent noise in each slope, as a share of its variance. The covariance is nearly
    /// singular, so its finest contrasts deserve no trust.
    nugget = 0.008,

    /// A body can fit a law well, and yet lie under a tail that has hardly begun to show. This is the
    /// chance of that, and the mean and the standard deviation of what it adds to `H`. Their unit is
    /// `1 + H` over the fourth root of the events, which is about the error of the top on its own.
    hidden_chance = 0.25,
    hidden_lean = 0.2,
    hidden_spread = 0.42,

    /// The odds that the top follows the law below it, if that has no knee, and if it has one.
    follow_odds = 1.5,
    knee_follow_odds = 0.33,
    /// The same for a lognormal or a Weibull law, which many other tails resemble for a long way.
    light_follow_odds = 0.08,
    /// With this many events a law has been tried too little, and those chances are halved.
    few_events = 50.0,
    /// The events above the middle threshold of a top on its own, over the root of all events.
    top_size = 2.2,
    /// The mean of its `xi` is this times its `sigma`. The variance has a fixed part, and one that
    /// goes with `sigma`; these are their roots.
    xi_lean = 0.27,
    xi_spread = 0.25,
    xi_widening = 0.2,
    /// Those are instead this mean and standard deviation, if the law below it is bounded.
    bounded_xi = -0.2,
    bounded_xi_spread = 0.15,
    /// The odds that it is instead from a law that reaches down to the uniform's -1.
    short_odds = 0.07,
}

// The grids over which those chances are spread.

/// The usual laws whose power tail sets in slowly. A Burr law whose rate is `H` is the generalised
/// Pareto.
pub const SMOOTH_LAWS: [Law; 7] = [
    Law::Burr(0.25),
    Law::Burr(0.5),
    Law::Burr(1.0),
    Law::Burr(2.0),
    Law::Student2,
    Law::Student4,
    Law::Student6,
];
/// The shapes of shifted laws lie between about these, in so many cells on either side of zero.
pub const SHAPES: [f64; 2] = [-1.4, 5.0];
pub const BOUNDED_CELLS: u32 = 4;
pub const POWER_CELLS: u32 = 7;
/// A law that would end at a bound with a shape nearer to zero than this has less than half its odds.
pub const FAR_SHAPE: f64 = 0.05;
/// The mean and the standard deviation of the shape of a short top.
pub const SHORT_TOP: [f64; 2] = [-0.7, 0.3];
/// The hazard at which the data are taken to start.
pub const START: f64 = 0.02;
/// The hazard from which a light law is seen, if it is not seen whole.
pub const SEEN_FROM: f64 = 1.5;
/// The chances that rounded values were rounded down, and up.
pub const ROUNDED: [(f64, f64); 2] = [(1.0, 0.3), (-1.0, 0.05)];
/// Below a ceiling, the odds of the share that is lost go up to this. Past 1 the share is uniform.
pub const MOST_ODDS: f64 = 150.0;
/// The rates of decay, over the middle one.
pub const RATES: [f64; 5] = [1.0 / 1.69, 1.0 / 1.3, 1.0, 1.3, 1.69];
/// A slow bias halves within this many scales.
pub const SLOW_HALVING: f64 = 4.0;
/// Knees lie this many scales apart.
pub const KNEE_STEP: f64 = 3.0;
/// The standard deviation of the log of the lowest slope round a law that holds there, beyond its
/// noise, and round one that does not.
pub const LOW_DOUBT: f64 = 0.1;
pub const LOW_FREEDOM: f64 = 2.0;
/// The events above each threshold, over those above the middle one, and their greatest share of all.
pub const TOP_SIZES: [f64; 3] = [0.5, 1.0, 2.0];
pub const LARGEST_TOP: f64 = 0.6;

// How a fit is reported.

/// The line describes a slope whose log is off by at most this much, plus so many standard errors.
pub const LINE_SLACK: f64 = 0.1;
pub const LINE_ERRORS: f64 = 2.0;
/// The local slopes allow for a cut if its chance is above this.
pub const LIKELY_CUT: f64 = 0.5;
/// A law is mostly cut off if more than this share of it is lost.
pub const MOSTLY_CUT: f64 = 0.9;
/// In the variance of the log of a quantile, no draw counts as further below the estimate than this. A draw
/// may lie under the origin, and then has no log.
pub const LEAST_LOG_RATIO: f64 = -3.0;

// The paths.

/// Between these distances past the data, in hazard, a heavy tail turns to a slope from the
/// posterior of `H`. So `H` is the shape, given that it is positive.
pub const TURN: [f64; 2] = [6.0, 14.0];
/// Under dependence, an upper limit of `H` from this value on allows an infinite mean. It is a little
/// under 1, as other resamples give a slightly different interval.
pub const DOUBTFUL_MEAN: f64 = 0.9;
/// The most that the errors of a slope and of the body go together.
pub const MOST_CORRELATION: f64 = 0.7;
/// The tenth of the paths whose normal value is above this take the rival scale of recording.
pub const RIVAL_SCALE: f64 = 1.28;
/// What a row under a bound counts for. Many paths end just beyond the data, and any bound favours
/// those. At full weight, the upper limit for the chance of passing a bound would lie far under the
/// binomial one.
pub const BOUNDED_ROW_WEIGHT: f64 = 0.5;
/// If the weighed paths are worth fewer than this, the bounds count for less, so that no interval
/// collapses.
pub const FEWEST_PATHS: f64 = 100.0;

// Comparisons of shapes.

/// The error above a shape heeds the draws at the ends of this central share, which in a normal law lie
/// so many standard deviations out.
pub const OUTER_LEVEL: f64 = 0.97;
pub const OUTER_ERRORS: f64 = 2.17;
/// Many draws may have one shape, such as zero. So an error is at least this share of that range.
pub const LEAST_COMPARED_ERROR: f64 = 0.08;
/// A tail that nears its limit very slowly leaves a bias that no sample shows. A shape has a further
/// error of this share of itself.
pub const LASTING_BIAS: f64 = 0.05;
