//! Hill's estimate for any tally: the exposure above the `k`-th value, over the events there.

use crate::summary::tally::atoms::Atom;
use crate::summary::tally::Tally;
use crate::support::memory::{collect, reserve};
use crate::Result;

/// The sums over the rows above a value, and the rows at it.
struct Level {
    value: f64,
    rows_above: f64,
    exposure: f64,
    events_above: Atom,
    events: Atom,
    rows: f64,
}

fn levels(tally: &Tally) -> Result<Vec<Level>> {
    let mut levels = reserve(tally.events.len() + tally.censored.len())?;
    let (mut events, mut entries) =
        (tally.events.iter().rev().peekable(), tally.entries.iter().rev().peekable());
    let (mut rows_above, mut at_risk, mut exposure, mut last) = (0.0, 0.0, 0.0, f64::NAN);
    let mut events_above = Atom::default();
    for exit in tally.exits().take_while(|exit| exit.value > 0.0) {
        if rows_above > 0.0 {
            exposure += at_risk * (last.ln() - exit.value.ln());
        }
        while let Some(entry) = entries.next_if(|entry| entry.value > exit.value) {
            exposure -= entry.mass * (entry.value.ln() - exit.value.ln());
            at_risk -= entry.mass;
        }
        let own = events.next_if(|event| event.value == exit.value).copied().unwrap_or_default();
        levels.push(Level {
            value: exit.value,
            rows_above,
            exposure,
            events_above,
            events: own,
            rows: exit.rows,
        });
        events_above.absorb(&own);
        (rows_above, at_risk, last) = (rows_above + exit.rows, at_risk + exit.mass, exit.value);
    }
    Ok(levels)
}

/// The `H` at which a Pareto law, cut off at `span` in logs, has this mean log, and the share of
/// the information that the cut leaves. NaN if the logs are as spread out as uniform ones.
fn truncated(mean: f64, span: f64) -> (f64, f64) {
    if mean >= span / 2.0 {
        return (f64::NAN, f64::NAN);
    }
    let (mut low, mut high) = (1e-6, span / mean);
    for _ in 0..60 {
        let ratio = f64::sqrt(low * high);
        *(if 1.0 / ratio - 1.0 / ratio.exp_m1() > mean / span { &mut low } else { &mut high }) =
            ratio;
    }
    (span / low, 1.0 - (low / 2.0 / (low / 2.0).sinh()).powi(2))
}

/// The estimate and its standard error at each `k`; NaN where there is none. Rows tied with the
/// threshold make up the `k`, the events among them first.
pub fn path(tally: &Tally, ks: &[f64], ceiling: Option<f64>) -> Result<Vec<[f64; 2]>> {
    let levels = levels(tally)?;
    collect(ks.iter().map(|&k| {
        let Some(level) =
            levels.get(levels.partition_point(|level| level.rows_above + level.rows <= k))
        else {
            return [f64::NAN; 2];
        };
        let mut events = level.events_above;
        if level.events.rows > 0.0 {
            events.absorb(&level.events.part((k - level.rows_above).min(level.events.rows)));
        }
        let mean = level.exposure / events.mass;
        let (slope, share) =
            ceiling.map_or((mean, 1.0), |ceiling| truncated(mean, ceiling.ln() - level.value.ln()));
        [slope, slope * (events.squares / share).sqrt() / events.mass]
    }))
}
