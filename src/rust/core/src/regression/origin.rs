//! The origin of a regression's logs. At zero, effects multiply the values. Far below, they add.

use super::additivity::additivity;
use super::columns::Columns;
use super::design::Design;
use super::form::{SIZE, SPREAD};
use super::sample::{Row, Sample};
use super::scoring::Scored;
use super::settings;
use super::shrinkage::Normal;
use super::terms::{self, Fit};
use crate::support::error::require;
use crate::support::memory::collect;
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::DMatrix;

const MOST_MOVES: usize = 3;

/// The standard deviation of the chance of a positive value over the rows, as a share of its mean.
/// `products` is the information of least squares.
fn sign_spread(sample: &Sample, design: &Design, products: &DMatrix<f64>) -> Result<f64> {
    let (mass, width) = (products[0], design.width());
    let positive =
        sample.rows.iter().filter(|row| row.value > 0.0).map(Row::mass).sum::<f64>() / mass;
    if positive > 0.99 {
        return Ok(0.0);
    }
    let score = |row: &Row| Scored::of_squares(row.mass(), f64::from(row.value > 0.0) - positive);
    let gradient =
        design.gradient(&collect(sample.rows.iter().map(score))?).rows(0, width).into_owned();
    let products = products.view((0, 0), (width, width)).into_owned();
    let wide = products.diagonal().map(|x| 1e6 / x.max(1e-200));
    let explained = Normal::of(&products, &gradient, &wide)?.mean.dot(&gradient) / mass;
    let by_chance =
        positive * (1.0 - positive) * (width as f64 + 3.0 * (2.0 * width as f64).sqrt())
            / sample.effective;
    Ok((explained - by_chance).max(0.0).sqrt() / positive)
}

/// The share of the effects that adds, if a plain bend in the size shows it. A bend may have other
/// causes, but one that is as large as the noise hides the spread.
fn share_by_bend(fit: &Fit, [share, error]: [f64; 2]) -> Option<f64> {
    let sizes = fit.effects.iter().map(|effect| effect[SIZE].powi(2));
    let bend = share * sizes.sum::<f64>() / fit.effects.len() as f64 / 2.0;
    let adds = share - settings::BEND_ERRORS * error > settings::ADDITIVE_SHARE;
    (adds && bend > settings::PLAIN_BEND * fit.scoring.scale).then_some(share)
}

/// The origin to which the data plainly point from that of this fit, if they do. It `is_between` if its
/// effects neither add nor multiply.
fn better_origin(origin: f64, is_between: bool, fit: &Fit) -> Option<f64> {
    let [[share, error], by_bend] = additivity(&fit.effects, &fit.scoring);
    let usual = fit.scoring.usual.size.exp();
    let moved_by = |share: f64| origin + usual - usual / (1.0 - share).max(1e-3);
    if let Some(share) = share_by_bend(fit, by_bend) {
        return Some(moved_by(share));
    }
    let margin = settings::SPREAD_ERRORS * error;
    if origin == 0.0 {
        return (share - margin > settings::ADDITIVE_SHARE).then(|| moved_by(share));
    }
    let is_off = share.abs() > margin + settings::ORIGIN_SLACK;
    // Effects that do not simply add are taken to multiply, if they may.
    let may_multiply = origin + usual > 0.0 && (share - origin / (origin + usual)).abs() < margin;
    if (is_off || is_between) && may_multiply {
        return Some(0.0);
    }
    is_off.then(|| moved_by(share))
}

/// A fit from another origin, unless it failed or did not settle.
fn settled(found: Result<(f64, Fit)>) -> Result<Option<(f64, Fit)>> {
    match found {
        Ok(found) => Ok(found.1.scoring.has_settled.then_some(found)),
        Err(Error::TooFewScales | Error::NoEstimate) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The origin starts at zero unless the signs rule that out, and then goes where the data point.
/// Effects start by adding if no term may move the spread, and for values that lie far from zero
/// beside their spread, as temperatures do.
pub fn fit(
    sample: &mut Sample,
    design: &Design,
    columns: &[Columns],
    may_move: bool,
    workers: &impl Workers,
) -> Result<Fit> {
    let width = 1 + columns.iter().map(|own| own.count).sum::<usize>();
    require(!columns.is_empty() && width == design.width())?;
    let masses = collect(sample.rows.iter().map(|row| Scored::of_squares(row.mass(), 0.0)))?;
    let products = design.information(&masses, workers)?;
    drop(masses);
    let fit_at = |sample: &mut Sample, origin: f64| {
        sample.move_origin(origin);
        let fit = terms::fit(sample, design, columns, &products, workers)?;
        Ok((origin, fit))
    };
    let [far, near] = sample.low_origins();
    let signs = sign_spread(sample, design, &products)?;
    let adds = sample.is_mostly_negative
        || signs > settings::SIGN_SPREAD && sample.rows.iter().any(|row| row.value < 0.0);
    let suits_zero = !may_move || far >= 0.0 || !adds;
    if suits_zero {
        sample.lift = -(1.0 - 2.0 * signs).max(0.25).ln();
    }
    let lowest = sample.additive_origin().min(0.0);
    // A model with no terms has one column of zeros.
    let has_terms = (1..width).any(|column| products[(column, column)] > 0.0);
    let starts_adding = has_terms && (far > 0.0 || columns.iter().all(|set| !set.moves[SPREAD]));
    let first = match suits_zero {
        _ if may_move && starts_adding => lowest,
        true => 0.0,
        false => far,
    };
    let (mut origin, mut fit) = match fit_at(sample, first) {
        Err(Error::TooFewScales | Error::NoEstimate) if suits_zero && may_move && far < 0.0 => {
            fit_at(sample, far)?
        }
        other => other?,
    };
    // Effects that add, beside a heavy tail, may be too far from multiplying ones to settle.
    if !fit.scoring.has_settled && may_move && origin > lowest {
        if let Some(added) = settled(fit_at(sample, lowest))? {
            (origin, fit) = added;
        }
    }
    let highest = if suits_zero { 0.0 } else { near.max(lowest) };
    for _ in 0..if may_move && far < 0.0 { MOST_MOVES } else { 0 } {
        let is_between = suits_zero && origin > lowest;
        let next = better_origin(origin, is_between, &fit)
            .map_or(origin, |next| next.clamp(lowest, highest));
        if next == origin {
            break;
        }
        let Some(moved) = settled(fit_at(sample, next))? else { break };
        (origin, fit) = moved;
    }
    sample.move_origin(origin);
    Ok(fit)
}
