//! The table of settings. `vignette("model")` says what they do.

use super::form::{Effect, Form};

// The usual row.

/// Its shape has this prior mean and standard deviation, and is at least this.
pub const USUAL_SHAPE: (f64, f64) = (0.1, 0.5);
pub const LEAST_USUAL_SHAPE: f64 = -0.3;
/// Its spread is at least this share of the slope at the start of its top, which is at this hazard.
pub const LEAST_PIVOT_SLOPE: f64 = 0.2;
pub const TOP_HAZARD: f64 = 1.0;

/// The unit of an effect on the shape. Heavier tails differ more.
pub fn shape_unit(usual_shape: f64) -> f64 {
    0.35 + 0.5 * usual_shape.max(0.0)
}

/// What a unit of spread adds to the shape, if it comes from raising the values to a power.
pub fn power_shape(usual: Form) -> f64 {
    usual.log_slope(2.0)
}

// The thresholds, in hazard. For `n` rows the lowest is at `ln(1 + sqrt(n / THRESHOLD_ROWS))`.

pub const THRESHOLD_ROWS: f64 = 16_000.0;
/// It lies this far above the values at or under the origin, unless it is itself lower.
pub const CLEARANCE: f64 = 0.4;
/// The thresholds span this multiple of the lowest, up to a greatest span.
pub const SPAN_RATIO: f64 = 3.0;
pub const GREATEST_SPAN: f64 = 1.3;
/// They rise above a value that has this share of the rows that reach it, if there is room.
pub const HEAP_SHARE: f64 = 0.15;

// Shrinkage.

/// The prior of a part: the odds that it has an effect, the typical root mean square of that effect,
/// and the spread of its log. The unit is the scale of the residuals for the size, and the
/// [`shape_unit`] for the shape.
pub type PartPrior = (f64, f64, f64);

/// A plain term was put in the model on purpose, and so is hardly shrunk in the size.
pub const PLAIN_SIZE: PartPrior = (20.0, 0.6, 0.8);
pub const SIZE: PartPrior = (0.5, 0.3, 1.2);
pub const SIZE_CURVE: PartPrior = (0.2, 0.2, 1.0);
pub const SPREAD: PartPrior = (0.05, 0.15, 0.7);
pub const SPREAD_CURVE: PartPrior = (0.03, 0.15, 0.7);
pub const SHAPE: PartPrior = (0.02, 0.15, 0.7);
pub const SHAPE_CURVE: PartPrior = (0.01, 0.15, 0.7);
/// If a term surely moves the size, the odds that it bends, and that it moves the other effects, are
/// greater by these multiples of themselves.
pub const KIN_OF_CURVE: f64 = 2.0;
pub const KIN_OF_SIZE: f64 = 6.0;
/// The scores of a few rows are far from normal, and overstate effects on the spread and the shape. With
/// this many rows, the odds of those are halved.
const FEW_ROWS: f64 = 150.0;

/// What those odds are multiplied by.
pub fn trust_in(rows: f64) -> f64 {
    1.0 / (1.0 + (FEW_ROWS / rows).powi(2))
}

/// Of the part of the spread that goes with the size. It fades out for effects on the size that are
/// smaller than the floor.
pub const SPREAD_LINK: PartPrior = (0.3, 0.1, 0.7);
pub const LINK_FLOOR: f64 = 0.3;
/// The shape follows the spread by about this share of the [`power_shape`]. The rest has this prior.
pub const POWER_SHARE: f64 = 0.8;
pub const SHAPE_LINK: PartPrior = (10.0, 0.5, 0.3);

/// The standard deviation of a coefficient that is left free.
pub fn free_errors(scale: f64) -> Effect {
    [30.0 * scale, 1.0, 0.5]
}

/// An origin of zero is given up if the chance of a positive value varies by this share of itself,
/// or if plainly more than this share of the effects adds.
pub const SIGN_SPREAD: f64 = 0.2;
pub const ADDITIVE_SHARE: f64 = 0.35;
/// A bend in the size shows that only if it is this large, beside the scale of the residuals.
pub const PLAIN_BEND: f64 = 0.2;
/// The spread, and a bend, show it plainly beyond so many standard errors.
pub const SPREAD_ERRORS: f64 = 2.0;
pub const BEND_ERRORS: f64 = 4.0;
/// Any other origin stays unless the share that adds is plainly further than this from zero.
pub const ORIGIN_SLACK: f64 = 0.1;
/// From so many spreads below, effects add to within a percent or so.
pub const ADDITIVE_DISTANCE: f64 = 100.0;

/// No row's log spread or shape differs from the usual one by more than 7.
#[inline(always)]
pub fn limited(effect: f64) -> f64 {
    effect.clamp(-7.0, 7.0)
}

// What tests and draws allow for.

/// A difference in the log spread of the values may fade further out. It then takes up to this share
/// of itself from the shape, and at most this share of the [`shape_unit`].
pub const FADING_SHARE: f64 = 0.3;
pub const MOST_FADING: f64 = 0.2;
/// If every row enters late, only the bend of the law tells of the size, and that is roughly known.
/// The errors of the size's free coefficients are then taken to be so many times larger.
pub const LATE_DOUBT: f64 = 2.0;
/// No real effect has quite the model's form. Draws allow for errors of these shares of the effects on
/// the size and on the shape, and for this much shape going unseen beside a large effect on the size.
pub const SIZE_MISFIT: f64 = 0.04;
pub const SHAPE_MISFIT: f64 = 0.35;
pub const UNSEEN_SHAPE: f64 = 0.06;
/// Shrinkage may overlook an effect. So draws allow for a fit in which every term has a prior of so
/// many times its typical size. They have these shares of its variance in each effect, and half of them
/// are pulled towards it by this multiple of the way times a normal score.
pub const UNSHRUNK_SPREAD: f64 = 2.5;
pub const UNSHRUNK_SHARES: Effect = [0.3, 0.3, 0.05];
pub const UNSHRUNK_PULL: f64 = 1.4;
/// They are pulled back by this share of what a fading spread may have faked, times that score.
pub const FAKED_PULL: f64 = 0.6;
/// Where a power tail sets in slowly, the data show about half of an effect on `H`. So the error of the
/// shape counts so many times in the index.
pub const INDEX_DOUBT: f64 = 2.0;
/// An effect adds to `H` until that has fallen to this share of itself. From there `H` nears zero as
/// the reciprocal of the effect does.
pub const LINEAR_INDEX: f64 = 0.5;
/// A row's threshold may lie below all of the usual row's values. The law goes on down there at the
/// slope of its first so much hazard, and the log of that slope has this standard deviation.
pub const LOW_SPAN: f64 = 0.5;
pub const LOW_SLOPE_DOUBT: f64 = 0.3;
/// The pieces of a top go on for so much hazard past the data.
pub const TOP_REACH: f64 = 14.0;

// The check of fit.

/// Residuals are large if they are in this share at the top, or among so many if that is more.
pub const MISFIT_TOP: (f64, f64) = (0.05, 50.0);
/// The rows are cut into bands at these quantiles of their size.
pub const MISFIT_BANDS: [f64; 4] = [0.1, 0.35, 0.65, 0.9];
/// Pearson's statistic must pass this, as it does by chance once in 20,000 times. Some band must also
/// have so many times the large residuals that are due, or fewer by the square of that.
pub const MISFIT_STATISTIC: f64 = 25.0;
pub const MISFIT_RATIO: f64 = 2.0;

// Scoring.

/// In so many first rounds the size alone moves, as its misfit would pass for spread.
pub const SIZE_ROUNDS: usize = 2;
/// After so many the usual shape stays, and so does the variation between groups. Closely fitted effects
/// sharpen the law of the residuals, which would then call for closer ones still.
pub const SHAPE_ROUNDS: usize = 4;
/// The usual spread then changes by at most this factor at a time.
pub const LONGEST_RESCALING: f64 = 1.1;
/// Scoring ends with a step of under this many standard errors, or after so many rounds.
pub const TOLERANCE: f64 = 0.03;
pub const MOST_ROUNDS: usize = 40;
/// It has settled if its last step was of under this many.
pub const SETTLED: f64 = 1.0;
/// In a round the usual form is revised up to so many times, until the pivot and the changes in its
/// log spread and its shape are together this near to zero.
pub const MOST_RESCALINGS: usize = 8;
pub const RESCALING_TOLERANCE: f64 = 0.03;
/// In judging the dispersion, this share of all the information is added in each direction.
pub const RIDGE: f64 = 0.01;

/// The most that each effect moves in a round.
pub fn longest_step(scale: f64, usual_shape: f64) -> Effect {
    [1.5 * scale, 0.3, 0.3 * shape_unit(usual_shape)]
}

// Groups.

/// A group of this many rows takes half of its answer from its own fit, and no group counts for
/// more in the common law.
pub const OWN_ROWS: f64 = 500.0;
/// The errors of the effects blur a sharp upper end. So as the median of the groups' own shapes falls
/// from the first of these to the second, their own shares rise to all.
pub const SHARP_SHAPES: [f64; 2] = [-0.2, -0.35];
/// A share of its own that is this near to none, or to all, is taken for that.
pub const LEAST_OWN_SHARE: f64 = 0.02;
pub const MOST_OWN_SHARE: f64 = 0.99;
/// The standard deviation of the size between groups, over the scale of the residuals, is at least
/// this, and its log has this prior standard deviation.
pub const LEAST_SIZE_SPREAD: f64 = 0.1;
pub const SIZE_SPREAD_DOUBT: f64 = 2.0;
/// The typical standard deviation between groups of the spread and of the shape, each with that of its
/// log.
pub const GROUP_SPREAD: [f64; 2] = [0.1, 1.0];
pub const GROUP_SHAPE: [f64; 2] = [0.25, 0.6];
/// The scores of a few values are far from normal, and would overstate how much groups differ. So in
/// groups with fewer rows than these, the prior for each effect is narrower in proportion.
pub const TRUSTED_ROWS: Effect = [1.0, 12.0, 40.0];
/// The prior mean and standard deviation of the link of the spread to the size, and of that of the shape
/// to the spread, over the [`power_shape`].
pub const GROUP_SPREAD_LINK: [f64; 2] = [0.0, 0.12];
pub const GROUP_SHAPE_LINK: [f64; 2] = [0.8, 0.8];
/// Half of a group's draws add so many standard errors to its shape, times a normal score.
pub const GROUP_PULL: f64 = 0.7;
/// The chance that a group's shape stands apart, and its further standard deviation if so.
pub const APART_SHAPE_CHANCE: f64 = 0.05;
pub const APART_SHAPE: f64 = 0.6;
/// A group is named if the posterior chance of that is over this.
pub const NAMED_APART: f64 = 0.3;
/// The same for its spread, with or without the shape that a power would bring. The variance of its
/// size is then so many times the others', plus this much.
pub const APART_SPREAD_CHANCE: f64 = 0.025;
pub const APART_SPREAD: f64 = 0.8;
pub const APART_SIZE_FACTOR: f64 = 9.0;
pub const APART_SIZE_VARIANCE: f64 = 1.0;
/// It may also be shifted, which takes from its log spread what it adds to its size, by about this much.
pub const APART_SHIFT: f64 = 1.0;
/// A group's log spread is plain beyond this over the root of its rows. If it is further out by the first
/// of these, scoring starts from it, and if by the second, the group stays out of the pool.
pub const SPREAD_NOISE: f64 = 3.0;
pub const STARTING_SPREAD: f64 = 0.3;
pub const UNEVEN_SPREAD: f64 = 1.2;
/// So does a group whose share of positive values is plainly less than this part of all groups' share.
pub const UNEVEN_POSITIVE: f64 = 0.85;
/// The thresholds are as for groups of at least so many rows. Lower ones would align the minima.
pub const LEAST_GROUP_ROWS: f64 = 320.0;
/// The most that one row is taken to decide of its group's effect: as a share, and in each effect.
pub const MOST_LEVERAGE: f64 = 0.5;
pub const MOST_OWN_PART: Effect = [f64::INFINITY, 0.3, 0.05];
/// The longest step of any group is taken to be so many times their root mean square.
pub const WORST_GROUP_STEP: f64 = 3.0;

// Clusters.

/// A direction in which clusters add more than so many standard errors to the variance of the gradient
/// is taken for one of a term that differs only between clusters.
pub const PLAIN_EXCESS: f64 = 2.5;
