//! The settings of the joint model. They were chosen on copulas with random parameters, which
//! `bench/joint-copulas.R` draws. Many do about as well there, and among those, real pairs of columns decided
//! for the ones that trust the likelihood less.

/// Columns need so many rows in which all of them are known. R's messages have it as `least_joint_rows`.
pub const FEWEST_ROWS: usize = 30;

/// The cells of a column are this wide in the log odds of exceeding. They reach down to the lowest.
pub const CELL_WIDTH: f64 = 0.25;
pub const LOWEST_ODDS: f64 = -4.0;

/// The rows are resampled in so many groups, and so many times.
pub const GROUPS: usize = 128;
pub const RESAMPLES: usize = 63;
/// The weights have this power, for the error that the ranks share with the margins.
pub const WEIGHT_POWER: f64 = 1.6;

/// The margins have one prior, and so are taken to share this much of the variance of their errors.
pub const SHARED_ERROR: f64 = 0.5;

/// The rest goes together as the events of being among this top share of `count` rows do.
pub fn large_share(count: f64) -> f64 {
    (2.0 / count.sqrt()).min(0.2)
}

/// A condition has come about, so no draw may hold it to be rarer than the fitted law does by more than the
/// exponential of this. Some would hold it impossible.
pub const MOST_SURPRISE: f64 = 5.0;

/// The model starts at each of three depths in turn.
pub const DEPTHS: usize = 3;

/// The number of storms, out of `count`, from which the dependence is learnt at a `depth`.
pub fn learning_count(count: f64, depth: usize) -> f64 {
    (1.25 * count.sqrt() * f64::from(1 << depth)).min(count / 3.0)
}

/// The number beyond which the model stands for the data.
pub fn anchor_count(count: f64, depth: usize) -> f64 {
    (2.0 * count.powf(0.25) * f64::from(1 << depth)).min(learning_count(count, depth))
}

/// Rare shocks may hit both columns, and show only in their top few storms. That is believed if the model
/// gives so many a smaller chance than this. The anchors then have these shares of them.
pub const SHOCK_LEVEL: f64 = 0.03;
pub const SHOCK_ANCHORS: [f64; DEPTHS] = [0.6, 0.8, 1.0];

/// Many columns may each go with every other, and yet seldom be extreme all together. That is believed if their
/// joint chance has fallen so many times faster than their pairs imply, over so great a ratio of chances before
/// the first anchor. It may not go on, so that factor has a power with this mean and standard deviation.
pub const LEAST_HASTE: f64 = 1.3;
pub const HASTE_SPAN: f64 = 8.0;
pub const HASTE_POWER: [f64; 2] = [0.5, 0.45];

/// For any of many columns the anchor has more rows, but no greater share than this.
pub const MOST_ANCHOR: f64 = 0.5;

/// Hypotheses are ranked by what they say of a point so much further on.
pub const HORIZON: f64 = 3.0;

/// How the hypotheses are weighed.
#[derive(Clone, Copy)]
pub struct Weighing {
    /// That of the likelihood.
    pub power: f64,
    /// This is added to the log odds of a lasting part.
    pub lasting_odds: f64,
    /// Those fall by so much for each unit by which the diagonal bends down before the learning starts.
    pub bend_weight: f64,
}

/// The model holds only roughly beyond the data, and the anchor uses the same rows.
pub const FOR_FIGURES: Weighing = Weighing { power: 0.3, lasting_odds: 0.0, bend_weight: 10.0 };
/// Dependence that fades very slowly gives the figures of lasting dependence, but must not get its name.
pub const FOR_VERDICTS: Weighing = Weighing { power: 1.0, lasting_odds: -0.8, bend_weight: 8.0 };

/// No bend counts for more than this.
pub const MOST_BEND: f64 = 0.2;

/// Beyond the data the decay may drift, with this standard deviation.
pub const DRIFT: f64 = 0.06;
/// Columns that avoid each other decay ever faster. What the decay has over 2 grows by this share, which has
/// the second number for its standard deviation.
pub const STEEPENING: [f64; 2] = [0.12, 0.1];
/// A hazard under 1 counts with this power in how much they do.
pub const REPELLING_POWER: f64 = 0.75;

/// The shares of the joint extremes that a lasting part may have. Against none, each has its root for
/// its prior weight.
pub const LASTING_SHARES: [f64; 5] = [0.3, 0.5, 0.7, 0.85, 1.0];
/// What is left beside a lasting part is seldom less than independent columns would give. The log of
/// any such shortage has this scale. It is measured as if the share were at most the second number.
pub const SHORTAGE_SCALE: f64 = 1.2;
pub const MOST_SHARE: f64 = 0.9;
/// If the decay so far passes 1 by less than this, the weight of having a fading part falls with it.
pub const LOCKED_EXCESS: f64 = 0.05;

/// The normal parts of the prior of the decay less 1, if so far that has been `excess`. Each has a weight,
/// a mean and a standard deviation. In the first the decay goes on as that of normal columns does, which
/// gets `steeper` if they avoid each other. In the second the dependence is about to vanish, and in the
/// third the joint extremes are.
pub fn decay_prior(excess: f64, steeper: f64) -> [[f64; 3]; 3] {
    let ahead = excess + steeper;
    let steady = [1.0, ahead * (1.0 - 0.4 * (1.0 - ahead).max(0.0)), 0.08 + 0.18 * ahead];
    let vanishing = [
        excess.clamp(1e-6, 1.0).powf(0.3) * 3.0,
        ahead + 0.8 * (1.0 - ahead),
        0.12 * (1.0 + steeper),
    ];
    let ending = [0.05 * excess.clamp(1e-6, 1.0), 1.0 + 2.0 * ahead, 0.3 + 0.6 * ahead];
    let total = steady[0] + vanishing[0] + ending[0];
    [steady, vanishing, ending].map(|[weight, mean, spread]| [weight / total, mean, spread])
}

/// No columns avoid each other more than normal ones of this correlation do.
pub const LEAST_CORRELATION: f64 = -0.98;

/// The share at an anchor is rounded to a multiple of one over this.
pub const SHARE_STEPS: f64 = 16.0;
/// Each part of the prior of the decay is tried at so many quantiles of a normal law that is so much wider.
pub const DECAYS: usize = 15;
pub const STRETCH: f64 = 1.5;
/// No fading dependence decays more slowly than this.
pub const SLOWEST_FADING: f64 = 1.02;

/// The fitted law averages so many quantiles of the belief at each depth.
pub const FITTED_QUANTILES: usize = 9;

/// A verdict needs this much of the posterior, so that it agrees with the 95% limits.
pub const SURE: f64 = 0.975;

/// The size of a storm is measured on the rows that are the largest, of which there are so many for each
/// root of their number. The log of a ratio of two such sizes has this standard error.
pub const STORM_ROWS: f64 = 1.0;
pub const STORM_DOUBT: f64 = 0.15;

/// Simulation makes the top of each column anew: this share of `count` rows.
pub fn donor_share(count: f64) -> f64 {
    (4.0 / count.sqrt()).min(0.25)
}

/// If there are shocks, it makes no more than so many rows for each.
pub const SHOCK_DONORS: f64 = 2.0;

/// A column is opposed to another if it is at its lowest so many times more often when that is large, and chance
/// would seldom give as much. Lowest values that are more than the last share are a tie at a true end.
pub const LEAST_OPPOSITION: f64 = 2.0;
pub const OPPOSITION_LEVEL: f64 = 0.003;
pub const MOST_LOWEST_SHARE: f64 = 0.05;
