//! Risk figures of a distribution, to and from R lists.

use crate::convert::Input;
use crate::distribution::{distribution_of, layers_of, policies_of};
use crate::pool::Pool;
use crate::value::{column, exports, record, Value};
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
pub fn answer_request(given: Input, ask: impl Fn(&Request) -> Result<Answers>) -> Result<Value> {
    let found = ask(&Request {
        figure: figure_of(given.get("figure").text())?,
        each: given.get("each").index()?,
        at: given.get("at").doubles()?,
        spans: given.get("spans").doubles()?,
        book: &collect(policies_of(given)?)?,
        layers: &layers_of(given.get("layers"))?,
        level: given.get("level").number().ok(),
        picks: given.get("picks").integers()?,
        contrast: match given.get("contrast").text() {
            b"ratio" => Some(Contrast::Ratio),
            b"difference" => Some(Contrast::Difference),
            _ => None,
        },
        keeps_draws: given.flag("draws"),
    })?;
    Ok(record! {
        estimate: column(&found.intervals, |interval| interval[0]),
        lower: column(&found.intervals, |interval| interval[1]),
        upper: column(&found.intervals, |interval| interval[2]),
        fitted: found.fitted,
        exceedance: found.exceedances,
        draws: found.draws,
        has_undefined_draws: found.has_undefined_draws,
        data_end: found.data_ends,
    })
}

exports!(
    mod figures;

    fn rs_figures(laws: Input, request: Input, threads: i32) -> Result<Value> {
        let laws = distribution_of(laws)?;
        let pool = Pool::new(threads, true).showing_progress(request.flag("progress"));
        answer_request(request, |request| figure::answer(&laws, request, &pool))
    }

    /// `found` has the figures of laws with these `origins`, and their draws.
    fn rs_log_moments(found: Input, origins: Input) -> Result<Value> {
        let ([estimates, draws], origins) =
            (found.vectors(["fitted", "draws"])?, origins.doubles()?);
        require(estimates.len() == origins.len() && draws.len() == origins.len() * DRAWS)?;
        let of_law = |(i, draws)| figure::log_moments(estimates[i], draws, origins[i]);
        let all = collect(draws.chunks(DRAWS).enumerate().map(of_law))?;
        Ok(record! { log: column(&all, |own| own[0]), variance: column(&all, |own| own[1]) })
    }

    /// `draws` are those of one estimate after another, and each has one of the centred `keys`. The
    /// `request` has `z` for a trend, and the `level` of the limits of the differences if those are wanted.
    fn rs_compare(draws: Input, keys: Input, request: Input) -> Result<Value> {
        let (draws, keys) = (draws.doubles()?, keys.doubles()?);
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
    }
);
