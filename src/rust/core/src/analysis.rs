//! The adaptive fit of a tally together with its checks: the steps in their order.

use crate::checks::censoring;
use crate::checks::outliers::{self, Outliers};
use crate::checks::power_tail::{evidence, Evidence};
use crate::fit::adaptive::{self, Adaptive, Options, Purpose};
use crate::summary::curve::Curve;
use crate::summary::survival::{Gap, Survival};
use crate::summary::tally::atoms::Atom;
use crate::summary::tally::Tally;
use crate::Result;

/// A gap with less hazard than this is covered by the intervals, and not worth a warning.
const LEAST_GAP: f64 = 0.05;

pub struct Analysis {
    pub fit: Adaptive,
    pub evidence: Evidence,
    pub trimmed: f64,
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
    let (used, trimmed) = adaptive::prepare(tally, options)?;
    let survival = Survival::of(&used)?;
    let model = adaptive::model_of_curve(&survival, &used, options, Purpose::Index)?;
    let fit = adaptive::fit(&model)?;
    let is_top =
        |event: &&Atom| used.censored.last().map_or(true, |other| other.value < event.value);
    Ok(Analysis {
        evidence: evidence(&model),
        trimmed,
        outliers: outliers::of_tally(tally)
            .filter(|found| found.are_extra || found.rows() > trimmed),
        top: used.events.last().filter(is_top).filter(|_| used.intervals.is_empty()).copied(),
        gap: survival.gap.filter(|gap| gap.hazard > LEAST_GAP),
        censored_tie: censoring::doubtful_tie(tally, &survival),
        curve: (fit.cut[0] > 0.0 || !used.is_complete()).then_some(model.curve),
        fit,
    })
}
