//! Risk figures of a distribution, to and from R lists.

use crate::convert::Input;
use crate::distribution::distribution_of;
use crate::pool::Pool;
use crate::value::{answer, column, record};
use extendr_api::prelude::*;
use maxspectrum_core::figure::{self, Contrast, Figure, Request};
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
        _ => return Err(Error::Invalid),
    })
}

/// `request` has the members of a `Request`. Its book is the `limits` and their `shares`.
#[extendr]
fn rs_figures(laws: Robj, request: Robj, threads: i32) -> Robj {
    answer(|| {
        let given = Input::from(&request);
        let doubles = |name| given.get(name).doubles();
        let policies = doubles("limits")?.iter().zip(doubles("shares")?);
        let request = Request {
            figure: figure_of(given.get("figure").text())?,
            each: given.get("each").index()?,
            at: doubles("at")?,
            spans: doubles("spans")?,
            book: &collect(policies.map(|(&limit, &share)| [limit, share]))?,
            level: given.get("level").number().ok(),
            picks: given.get("picks").integers()?,
            contrast: match given.get("contrast").text() {
                b"ratio" => Some(Contrast::Ratio),
                b"difference" => Some(Contrast::Difference),
                _ => None,
            },
            keeps_draws: given.get("draws").number() == Ok(1.0),
        };
        let distribution = distribution_of((&laws).into())?;
        let found = figure::answer(&distribution, &request, &Pool::new(threads, true))?;
        Ok(record! {
            estimate: column(&found.intervals, |interval| interval[0]),
            lower: column(&found.intervals, |interval| interval[1]),
            upper: column(&found.intervals, |interval| interval[2]),
            fitted: found.fitted,
            exceedance: found.exceedances,
            draws: found.draws,
            has_undefined_draws: found.has_undefined_draws,
            data_end: found.data_ends,
            threshold: found.thresholds,
        })
    })
}

extendr_module! {
    mod figures;
    fn rs_figures;
}
