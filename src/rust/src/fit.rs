//! Fits of a spectrum, as R lists. Each carries the curvature check, which shares the covariance.

use crate::convert::{answer, blocks, column, count, doubles, doubles_field, index};
use extendr_api::prelude::*;
use maxspectrum_core::check::curvature;
use maxspectrum_core::fit::adaptive;
use maxspectrum_core::fit::gls::Regression;
use maxspectrum_core::fit::mixture::{Component, Mixture};
use maxspectrum_core::fit::selection::{select, Selection};
use maxspectrum_core::Result;

fn regression<'a>(means: &'a Robj, n: f64, kind: &str) -> Result<Regression<'a>> {
    Regression::new(doubles(means)?, count(n)?, blocks(kind)?)
}

fn curvature_to_r(regression: &Regression) -> Result<Robj> {
    Ok(match curvature::check(regression)? {
        None => ().into(),
        Some(check) => list!(
            scales = vec![check.low as i32, check.middle as i32],
            slopes = vec![check.low_slope, check.middle_slope],
            z = check.z,
            flagged = check.flagged
        )
        .into(),
    })
}

/// A `j1` of 0 asks for the automatic choice.
#[extendr]
fn rs_gls(means: Robj, n: f64, kind: &str, j1: f64, j2: f64, z: f64, back_start: f64) -> Robj {
    answer(|| {
        let regression = regression(&means, n, kind)?;
        let Selection { j1, steps } = match index(j1)? {
            0 => select(&regression, index(j2)?, z, index(back_start)?)?,
            j1 => Selection { j1, steps: Vec::new() },
        };
        let line = regression.line(j1, index(j2)?)?;
        Ok(list!(
            H = line.slope,
            C = line.intercept,
            covariance = regression.covariance_of(&line).as_slice().to_vec(),
            j1 = j1 as i32,
            j2 = j2 as i32,
            curvature = curvature_to_r(&regression)?,
            weights = line.weights.as_slice().to_vec(),
            steps = list!(
                scale = column(&steps, |step| step.scale as i32),
                H_without = column(&steps, |step| step.slope_without),
                H_with = column(&steps, |step| step.slope_with),
                margin = column(&steps, |step| step.margin),
                accepted = column(&steps, |step| step.accepted)
            )
        ))
    })
}

#[extendr]
fn rs_adaptive(means: Robj, n: f64, kind: &str) -> Robj {
    answer(|| {
        let regression = regression(&means, n, kind)?;
        let fit = adaptive::fit(&regression)?;
        let components = fit.posterior.components();
        Ok(list!(
            H = fit.slope,
            C = fit.intercept,
            covariance = fit.covariance.as_slice().to_vec(),
            j1 = fit.j1 as i32,
            j2 = fit.j2 as i32,
            curvature = curvature_to_r(&regression)?,
            slope_weights = fit.slope_weights,
            posterior = list!(
                weight = column(components, |c| c.weight),
                mean = column(components, |c| c.mean),
                sd = column(components, |c| c.sd)
            )
        ))
    })
}

#[extendr]
fn rs_mixture_quantiles(mixture: Robj, probabilities: Robj) -> Robj {
    answer(|| {
        let (means, sds) = (doubles_field(&mixture, "mean")?, doubles_field(&mixture, "sd")?);
        let parts = doubles_field(&mixture, "weight")?.into_iter().zip(means).zip(sds);
        let mixture = Mixture::new(
            parts.map(|((weight, mean), sd)| Component { weight, mean, sd }).collect(),
        )?;
        Ok(column(doubles(&probabilities)?, |&p| mixture.quantile(p)))
    })
}

extendr_module! {
    mod fit;
    fn rs_gls;
    fn rs_adaptive;
    fn rs_mixture_quantiles;
}
