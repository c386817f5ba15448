//! The table of prior settings. `vignette("model")` has the same table, under the same names.

macro_rules! settings {
    ($($(#[$about:meta])* $name:ident = $value:expr,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Prior {
            $($(#[$about])* pub $name: f64,)*
        }

        impl Prior {
            pub const DEFAULT: Self = Self { $($name: $value,)* };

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
    smooth_odds = 0.02,
    /// The chance that the origin is not zero, for data that start near it.
    shift_chance = 0.015,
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

    /// The odds that the top follows the law below it, if that has no knee, and if it has one.
    follow_odds = 1.5,
    knee_follow_odds = 0.33,
    /// With this many events a law has been tried too little, and those chances are halved.
    few_events = 50.0,
    /// The events above the middle threshold of a top on its own, over the root of all events.
    top_size = 2.0,
    /// The mean of its `xi` is this times its `sigma`. The variance has a fixed part, and one that
    /// goes with `sigma`; these are their roots.
    xi_lean = 0.22,
    xi_spread = 0.25,
    xi_widening = 0.2,
}
