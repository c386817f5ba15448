//! The origin of a regression's logs. At zero, effects multiply the values. Far below, they add.

use super::design::Design;
use super::sample::{Row, Sample};
use super::settings;
use super::shrinkage::Normal;
use super::terms::{self, Columns, Fit};
use crate::support::error::require;
use crate::support::memory::collect;
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::DMatrix;

/// The standard deviation of the chance of a positive value over the rows, as a share of its mean.
/// `products` is the information of least squares.
fn sign_spread(sample: &Sample, design: &Design, products: &DMatrix<f64>) -> Result<f64> {
    let (mass, width) = (products[0], design.width());
    let positive =
        sample.rows.iter().filter(|row| row.value > 0.0).map(Row::mass).sum::<f64>() / mass;
    if positive > 0.99 {
        return Ok(0.0);
    }
    let score =
        |row: &Row| [row.mass() * (f64::from(row.value > 0.0) - positive), 0.0, 0.0, 0.0, 0.0];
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

/// The origin stays at zero unless the signs rule that out, or the spread of the logs plainly falls
/// as their size rises. It then goes to where that spread is steady.
pub fn fit(
    sample: &mut Sample,
    design: &Design,
    columns: &[Columns],
    may_move: bool,
    workers: &impl Workers,
) -> Result<Fit> {
    require(
        !columns.is_empty()
            && 1 + columns.iter().map(|own| own.count).sum::<usize>() == design.width(),
    )?;
    let masses = collect(sample.rows.iter().map(|row| [0.0, 0.0, row.mass(), 0.0, 0.0]))?;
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
    let (mut origin, mut fit) = match fit_at(sample, if suits_zero { 0.0 } else { far }) {
        Err(Error::TooFewScales | Error::NoEstimate) if suits_zero && may_move && far < 0.0 => {
            fit_at(sample, far)?
        }
        other => other?,
    };
    for _ in 0..2 {
        let ([link, error], usual) = (fit.link, fit.scoring.usual[0].exp());
        let is_plain = if origin == 0.0 {
            link + 2.0 * error < settings::ADDITIVE_LINK
        } else {
            link.abs() > 2.0 * error + 0.1
        };
        let next = (origin + usual - usual / (1.0 + link).max(1e-3))
            .clamp(far, if suits_zero { far.max(0.0) } else { near.max(far) });
        if !may_move || !is_plain || far >= 0.0 || next == origin {
            break;
        }
        match fit_at(sample, next) {
            Ok(moved) if moved.1.scoring.has_settled => (origin, fit) = moved,
            Ok(_) | Err(Error::TooFewScales | Error::NoEstimate) => break,
            Err(error) => return Err(error),
        }
    }
    sample.move_origin(origin);
    Ok(fit)
}
