//! The table of settings. `vignette("model")` says what they do.

// The thresholds, in hazard. For `n` rows the lowest is at `ln(1 + sqrt(n / THRESHOLD_ROWS))`.

pub const THRESHOLD_ROWS: f64 = 3000.0;
/// It lies this far above the values at or under the origin, unless it is itself lower.
pub const CLEARANCE: f64 = 0.4;
/// The thresholds span this multiple of the lowest, up to a greatest span.
pub const SPAN_RATIO: f64 = 3.0;
pub const GREATEST_SPAN: f64 = 1.3;
/// They rise above a value that has this share of the rows that reach it, if there is room.
pub const HEAP_SHARE: f64 = 0.15;

/// The prior of a part: the odds that it has an effect, the typical root mean square of that effect,
/// and the spread of its log. For the size, the unit is the scale of the residuals.
pub type PartPrior = (f64, f64, f64);

pub const SIZE: PartPrior = (0.5, 0.3, 1.2);
pub const SIZE_CURVE: PartPrior = (0.2, 0.2, 1.0);
pub const HEAVINESS: PartPrior = (0.1, 0.15, 0.7);
pub const HEAVINESS_CURVE: PartPrior = (0.03, 0.15, 0.7);
/// Of the part of the heaviness that goes with the size.
pub const LINK: PartPrior = (0.3, 0.1, 0.7);
/// If a term surely moves the size, the odds that it bends, and that it moves the heaviness, are
/// greater by these multiples of themselves.
pub const KIN_OF_CURVE: f64 = 2.0;
pub const KIN_OF_HEAVINESS: f64 = 6.0;
/// The link fades out for effects on the size that are smaller than this.
pub const LINK_FLOOR: f64 = 0.3;

/// An origin of zero is given up if the chance of a positive value varies by this share of itself,
/// or if the link is plainly below this. A link of -1 means that effects add.
pub const SIGN_SPREAD: f64 = 0.2;
pub const ADDITIVE_LINK: f64 = -0.35;

/// No row is more than so many times heavier or lighter than the usual one, in logs.
pub const HEAVIEST: f64 = 3.0;

/// No real effect has quite the model's form. Intervals allow for errors of these shares of the two
/// effects, and for this much heaviness going unseen beside a large effect on the size.
pub const SIZE_MISFIT: f64 = 0.04;
pub const HEAVINESS_MISFIT: f64 = 0.35;
pub const UNSEEN_HEAVINESS: f64 = 0.1;
/// Shrinkage may overlook an effect. So draws allow for a fit in which every term has a prior of so
/// many times its typical size. They have these shares of its variance, in the size and in the
/// heaviness, and half of them are pulled towards it by this multiple of the way times a normal score.
pub const UNSHRUNK_SPREAD: f64 = 2.5;
pub const UNSHRUNK_SHARES: [f64; 2] = [0.3, 0.1];
pub const UNSHRUNK_PULL: f64 = 1.2;
/// Where a power tail sets in slowly, the data show about half of an effect on `log(H)`. So the error
/// of the heaviness counts so many times in the index.
pub const INDEX_DOUBT: f64 = 2.0;
/// A row's threshold may lie below all of the usual row's values. The law goes on down there at the
/// slope of its first so much hazard, and the log of that slope has this standard deviation.
pub const LOW_SPAN: f64 = 0.5;
pub const LOW_SLOPE_DOUBT: f64 = 0.3;

// Scoring.

/// In so many first rounds the size alone moves, as its misfit would pass for heaviness.
pub const SIZE_ROUNDS: usize = 2;
/// Scoring ends with a step of under this many standard errors, or after so many rounds.
pub const TOLERANCE: f64 = 0.03;
pub const MOST_ROUNDS: usize = 40;
/// It has settled if its last step was of under this many.
pub const SETTLED: f64 = 1.0;
/// In a round the residuals are rescaled up to so many times, until their pivot and the log of
/// their slope are together this near to zero.
pub const MOST_RESCALINGS: usize = 8;
pub const RESCALING_TOLERANCE: f64 = 0.03;
/// In judging the dispersion, this share of all the information is added in each direction.
pub const RIDGE: f64 = 0.01;
/// The gradients are taken to vary by at least this share of what their information says.
pub const LEAST_DISPERSION: f64 = 0.5;

// Groups.

/// A group of this many rows takes half of its answer from its own fit, and no group counts for
/// more in the common law.
pub const OWN_ROWS: f64 = 500.0;
/// A share of its own that is this near to none, or to all, is taken for that.
pub const LEAST_OWN_SHARE: f64 = 0.02;
pub const MOST_OWN_SHARE: f64 = 0.99;
/// The spread of the size between groups, over the scale of the residuals, is at least this, and its
/// log has this prior standard deviation.
pub const LEAST_SIZE_SPREAD: f64 = 0.1;
pub const SIZE_SPREAD_DOUBT: f64 = 2.0;
/// The typical standard deviation of the heaviness between groups, and that of its link to the size.
pub const GROUP_SPREAD: f64 = 0.1;
pub const GROUP_LINK: f64 = 0.12;
/// A group's shape may differ in its top alone, where the effects do not show it. The draws of its
/// heaviness have this further standard deviation.
pub const UNSEEN_GROUP_HEAVINESS: f64 = 0.07;
/// A few groups say little of how far groups differ. That adds this much, over the root of their
/// number.
pub const FEW_GROUPS_DOUBT: f64 = 0.3;
/// The chance that a group stands apart, and the further spread of its heaviness if so.
pub const APART_CHANCE: f64 = 0.03;
pub const APART_SPREAD: f64 = 0.8;
/// The variance of its size is then so many times the others', plus this much.
pub const APART_SIZE_FACTOR: f64 = 9.0;
pub const APART_SIZE_VARIANCE: f64 = 1.0;
/// The thresholds are as for groups of at least so many rows. Lower ones would align the minima.
pub const LEAST_GROUP_ROWS: f64 = 60.0;
/// The most that one row is taken to decide of its group's effect, as a share and in heaviness.
pub const MOST_LEVERAGE: f64 = 0.5;
pub const MOST_OWN_HEAVINESS: f64 = 0.3;
/// The most that a group moves in a round: in size, over the scale of its residuals, and in heaviness.
pub const LONGEST_SIZE_STEP: f64 = 1.5;
pub const LONGEST_HEAVINESS_STEP: f64 = 0.4;
/// The longest step of any group is taken to be so many times their root mean square.
pub const WORST_GROUP_STEP: f64 = 3.0;
