//! The adaptive fit of a tally together with its checks: the steps in their order.

use crate::checks::censoring;
use crate::checks::outliers::{self, Outliers};
use crate::checks::power_tail::{evidence, Evidence};
use crate::fit::adaptive::{self, Adaptive};
use crate::model::prior::Prior;
use crate::model::Model;
use crate::posterior::Posterior;
use crate::summary::curve::Curve;
use crate::summary::survival::{Bound, Gap, Inflation, Survival};
use crate::summary::tally::atoms::Atom;
use crate::summary::tally::Tally;
use crate::{Error, Result};
use std::borrow::Cow;

const FEWEST_VALUES: f64 = 10.0;
/// With fewer positive values than this, a left tail is measured from another origin. A right tail
/// is so only where it could not be fitted from zero.
const FEWEST_FROM_ZERO: f64 = 32.0;

/// A gap with less hazard than this is covered by the intervals, and not worth a warning.
const LEAST_GAP: f64 = 0.05;

/// How a tally is to be read.
#[derive(Clone, Copy, PartialEq)]
pub struct Options {
    /// The number of largest rows that count by rank alone. `None` takes the outliers.
    pub trim: Option<f64>,
    /// Whether the data may stop at a value that is not known.
    pub seeks_ceiling: bool,
    /// Whether the values are those of a left tail, which need not reach zero.
    pub is_left: bool,
    /// The most that a value can be. It shapes the whole law, and not the index.
    pub bound: f64,
    /// What dependence between the rows adds to the variances.
    pub inflation: Inflation,
    pub prior: Prior,
}

impl Options {
    pub const PLAIN: Self = Self {
        trim: Some(0.0),
        seeks_ceiling: false,
        is_left: false,
        bound: f64::INFINITY,
        inflation: Inflation::NONE,
        prior: Prior::DEFAULT,
    };
}

/// The tally as it is fitted, and the number of rows that were trimmed.
pub fn prepare(tally: &Tally, options: Options) -> Result<(Cow<'_, Tally>, f64)> {
    let count =
        options.trim.unwrap_or_else(|| outliers::of_tally(tally).map_or(0.0, |found| found.rows()));
    let mut used = Cow::Borrowed(tally);
    if count > 0.0 {
        used.to_mut().trim(count)?;
    }
    Ok((used, count))
}

fn survival(tally: &Tally, options: Options) -> Result<Survival> {
    let rows = tally.rows();
    if rows < FEWEST_VALUES {
        return Err(Error::TooFewScales);
    }
    let mut survival = Survival::of(tally)?;
    survival.passed = tally.censored.last().map(|atom| atom.value);
    // Rows that are only known to lie below a bound beyond the data show nothing of the shape.
    let count = |is_unplaced: fn(&&Bound) -> bool| -> f64 {
        survival.bounds.iter().filter(is_unplaced).map(|bound| bound.count).sum()
    };
    let has_few = rows - count(|bound| bound.lower == f64::NEG_INFINITY) < FEWEST_VALUES;
    let positive = tally.positive_rows() - count(|bound| bound.lower <= 0.0 && bound.upper > 0.0);
    let has_few_positive = positive < FEWEST_VALUES;
    if options.is_left || has_few_positive {
        survival.move_origin(FEWEST_FROM_ZERO);
    }
    if survival.origin == 0.0 {
        survival.centre_two_sides();
    }
    let has_enough = if survival.origin < 0.0 { !has_few } else { !has_few_positive };
    has_enough.then_some(survival).ok_or(Error::TooFewScales)
}

/// Rows that are worth too few independent ones for a fit are taken for as few as it can have.
fn modelled(tally: &Tally, options: Options) -> Result<(Survival, Model)> {
    let mut survival = survival(tally, options)?;
    survival.inflate(&options.inflation);
    let model = Model::of_survival(&survival, options.seeks_ceiling, options.bound, options.prior);
    match (model, options.inflation.lessened()) {
        (Err(Error::TooFewScales), Some(inflation)) => {
            modelled(tally, Options { inflation, ..options })
        }
        (model, _) => Ok((survival, model?)),
    }
}

/// The posterior of the whole law.
pub fn posterior(tally: &Tally, options: Options) -> Result<Posterior> {
    let (survival, model) = modelled(&prepare(tally, options)?.0, options)?;
    Posterior::new(&survival, &model, adaptive::posterior(&model)?)
}

pub struct Analysis {
    pub fit: Adaptive,
    pub evidence: Evidence,
    pub trimmed: f64,
    /// If the values are not measured from zero: where from, and how many lie above that.
    pub origin: Option<[f64; 2]>,
    /// Unless trimming has dealt with them.
    pub outliers: Option<Outliers>,
    /// The largest value, if it is not censored.
    pub top: Option<Atom>,
    /// The stretch with no row at risk, if it leaves the figures above it in doubt.
    pub gap: Option<Gap>,
    /// The censored value whose ties with events matter most, if they do.
    pub censored_tie: Option<f64>,
    /// Present unless the spectrum of the tally is that of the true law as it stands.
    pub curve: Option<Curve>,
}

pub fn analyse(tally: &Tally, options: Options) -> Result<Analysis> {
    let (used, trimmed) = prepare(tally, options)?;
    let (survival, model) = modelled(&used, Options { bound: f64::INFINITY, ..options })?;
    let fit = adaptive::fit(&model)?;
    let is_top =
        |event: &&Atom| used.censored.last().map_or(true, |other| other.value < event.value);
    Ok(Analysis {
        evidence: evidence(&model),
        trimmed,
        origin: (survival.origin != 0.0)
            .then(|| [survival.origin, survival.positive_count().round()]),
        outliers: outliers::of_tally(tally)
            .filter(|found| found.are_extra || found.rows() > trimmed),
        top: used.events.last().filter(is_top).filter(|_| used.intervals.is_empty()).copied(),
        gap: survival.gap.filter(|gap| gap.hazard > LEAST_GAP),
        censored_tie: censoring::doubtful_tie(tally, &survival),
        curve: (fit.cut[0] > 0.0 || survival.origin != 0.0 || !used.is_complete())
            .then_some(model.curve),
        fit,
    })
}
