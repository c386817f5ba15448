//! Risk figures of a distribution, to and from R lists.

use crate::convert::{doubles, Input};
use crate::distribution::{distribution_of, layers_of, policies_of};
use crate::pool::Pool;
use crate::value::{answer, column, record, Value};
use extendr_api::prelude::*;
use maxspectrum_core::distribution::DRAWS;
use maxspectrum_core::figure::compare::{self, Estimate};
use maxspectrum_core::figure::{self, Answers, Contrast, Figure, Request};
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::memory::collect;
use maxspectrum_core::{Error, Result};

fn figure_of(name: &[u8]) -> Result<Figure> {
    Ok(match name {
        b"quantile" => Figure::Quantile,
        b"shortfall" => Figure::Shortfall,
        b"probability" => Figure::Probability,
        b"density" => Figure::Density,
        b"layer" => Figure::Layer,
        b"level" => Figure::Level,
        b"period" => Figure::Period,
        b"chance" => Figure::Chance,
        b"sample" => Figure::Sample,
        b"alpha" => Figure::Alpha,
        b"shape" => Figure::Shape,
        _ => return Err(Error::Invalid),
    })
}

/// `given` has the members of a `Request`. Its book is the `limits` and their `shares`.
pub fn with_request<T>(given: Input, ask: impl FnOnce(&Request) -> Result<T>) -> Result<T> {
    let doubles = |name| given.get(name).doubles();
    ask(&Request {
        figure: figure_of(given.get("figure").text())?,
        each: given.get("each").index()?,
        at: doubles("at")?,
        spans: doubles("spans")?,
        book: &collect(policies_of(given)?)?,
        layers: &layers_of(given.get("layers"))?,
        level: given.get("level").number().ok(),
        picks: given.get("picks").integers()?,
        contrast: match given.get("contrast").text() {
            b"ratio" => Some(Contrast::Ratio),
            b"difference" => Some(Contrast::Difference),
            _ => None,
        },
        keeps_draws: given.get("draws").number() == Ok(1.0),
    })
}

pub fn answers_of(found: Answers) -> Value {
    record! {
        estimate: column(&found.intervals, |interval| interval[0]),
        lower: column(&found.intervals, |interval| interval[1]),
        upper: column(&found.intervals, |interval| interval[2]),
        fitted: found.fitted,
        exceedance: found.exceedances,
        draws: found.draws,
        has_undefined_draws: found.has_undefined_draws,
        data_end: found.data_ends,
    }
}

#[extendr]
fn rs_figures(laws: Robj, request: Robj, threads: i32) -> Robj {
    answer(|| {
        let (given, distribution) = (Input::from(&request), distribution_of((&laws).into())?);
        let pool =
            Pool::new(threads, true).showing_progress(given.get("progress").number() == Ok(1.0));
        with_request(given, |request| figure::answer(&distribution, request, &pool)).map(answers_of)
    })
}

/// `draws` are those of one estimate after another, and each has one of the centred `keys`. The
/// `request` has `z` for a trend, and the `level` of the limits of the differences if those are wanted.
#[extendr]
fn rs_compare(draws: Robj, keys: Robj, request: Robj) -> Robj {
    answer(|| {
        let (draws, keys, request) = (doubles(&draws)?, doubles(&keys)?, Input::from(&request));
        require(!keys.is_empty() && draws.len() == keys.len() * DRAWS)?;
        let estimates = draws.chunks(DRAWS).zip(keys).map(|(own, &key)| Estimate::new(own, key));
        let estimates: Vec<Estimate> = estimates.collect();
        let z = keys.iter().any(|&key| key != 0.0).then_some(request.get("z").number()?);
        let level = request.get("level").number().ok();
        Ok(record! {
            misfit: compare::misfit(&estimates),
            trend: z.map(|z| compare::trend(&estimates, z).to_vec()),
            differences: level.map(|level| compare::differences(&estimates, level).concat()),
        })
    })
}

extendr_module! {
    mod figures;
    fn rs_figures;
    fn rs_compare;
}
