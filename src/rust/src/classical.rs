//! Classical fits, to and from R lists.

use crate::convert::Input;
use crate::pool::each;
use crate::value::{exports, record, Value};
use maxspectrum_core::classical::{fit_gev, fit_gpd, Atoms, Estimate, Family, Likelihood};
use maxspectrum_core::distribution::Classical;
use maxspectrum_core::figure::parameter_limits;
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::memory::collect;
use maxspectrum_core::Result;

fn atoms_to_r(Atoms { values, counts }: Atoms) -> Value {
    record! { values: values, counts: counts }
}

fn atoms_of(atoms: Input) -> Result<Atoms> {
    let [values, counts] = atoms.vectors(["values", "counts"])?;
    require(values.len() == counts.len())?;
    Ok(Atoms { values: collect(values.iter().copied())?, counts: collect(counts.iter().copied())? })
}

fn estimate_to_r(estimate: Estimate) -> Value {
    let (own, covariance) = (estimate.parameters(&estimate.point), estimate.covariance());
    record! {
        parameters: vec![own.location, own.scale, own.shape],
        covariance: covariance.as_slice(),
        log_likelihood: estimate.log_likelihood,
        likelihood: record! {
            family: Value::Text(if estimate.likelihood.family == Family::Gev { "gev" } else { "gpd" }),
            origin: estimate.origin,
            unit: estimate.unit,
            point: estimate.point.as_slice(),
            axes: estimate.axes.as_slice(),
            top: atoms_to_r(estimate.likelihood.atoms),
            body: atoms_to_r(estimate.body),
        },
    }
}

/// A `recipe` has the `likelihood` of a fit, and may have an `inflation`.
pub fn classical_of(recipe: Input) -> Result<Classical> {
    let own = recipe.get("likelihood");
    let family = if own.get("family").text() == b"gev" { Family::Gev } else { Family::Gpd };
    let [point, axes] = own.vectors(["point", "axes"])?;
    require(point.len() == 3 && axes.len() == 9)?;
    let column = |numbers: &[f64], number: usize| [0, 1, 2].map(|row| numbers[3 * number + row]);
    let estimate = Estimate {
        likelihood: Likelihood { family, atoms: atoms_of(own.get("top"))? },
        origin: own.get("origin").number()?,
        unit: own.get("unit").number()?,
        point: column(point, 0).into(),
        axes: [0, 1, 2].map(|number| column(axes, number)).into(),
        log_likelihood: f64::NAN,
        body: atoms_of(own.get("body"))?,
    };
    Ok(Classical::new(estimate, recipe.get("inflation").number().unwrap_or(1.0)))
}

/// It has finite `values`, and for a generalised Pareto fit a `threshold`.
fn sample_of(sample: Input<'_>) -> Result<(&[f64], Option<f64>)> {
    Ok((sample.get("values").doubles()?, sample.get("threshold").number().ok()))
}

exports!(
    mod classical;

    fn rs_classical(samples: Input, threads: i32) -> Result<Vec<Value>> {
        let samples: Vec<_> = samples.items().map(sample_of).collect();
        let fit = |(values, threshold): &(&[f64], Option<f64>), _: &_| {
            let values = &mut collect(values.iter().copied())?;
            match threshold {
                Some(threshold) => fit_gpd(values, *threshold).map(estimate_to_r),
                None => fit_gev(values).map(estimate_to_r),
            }
        };
        Ok(each(&samples, threads, |_| 0, fit))
    }

    /// The lower and the upper limit of the location, of the scale and of the shape.
    fn rs_classical_limits(recipe: Input, level: f64) -> Result<Vec<f64>> {
        Ok(parameter_limits(&classical_of(recipe)?, level).concat())
    }
);
