//! Fits of spectra with their checks, as R lists.

use crate::convert::Input;
use crate::disjoint;
use crate::pool::each;
use crate::tally::Saved;
use crate::value::{column, exports, record, Value};
use maxspectrum_core::analysis::{analyse, prepare, Options};
use maxspectrum_core::checks::outliers::{self, Outliers};
use maxspectrum_core::checks::power_tail::{evidence, Evidence};
use maxspectrum_core::checks::{curvature, leftover};
use maxspectrum_core::fit::adaptive::{self, Adaptive};
use maxspectrum_core::fit::covariance::Blocks;
use maxspectrum_core::fit::gls::Regression;
use maxspectrum_core::fit::hill;
use maxspectrum_core::fit::selection::{select, Selection};
use maxspectrum_core::model::prior::Prior;
use maxspectrum_core::model::Model;
use maxspectrum_core::summary::disjoint::Spectrum;
use maxspectrum_core::summary::tally::Tally;
use maxspectrum_core::support::mixture::{Component, Mixture};
use maxspectrum_core::Result;

/// A spectrum, with whichever summary it has. One of format 1 may have neither.
#[derive(Clone)]
pub struct Source<'a> {
    pub means: &'a [f64],
    pub n: u64,
    /// The share of all the values that `means` is of.
    pub share: f64,
    pub blocks: Blocks,
    pub state: Option<Spectrum>,
    pub tally: Option<(Tally, Options)>,
}

impl<'a> Source<'a> {
    /// All but its tally. The adaptive fit is of the `positive` values alone.
    fn of(spectrum: Input<'a>, positive: bool) -> Result<Self> {
        let blocks = spectrum.get("blocks").blocks()?;
        let part =
            if positive && blocks == Blocks::All { spectrum.get("positive") } else { spectrum };
        let n = part.get("n").count()?;
        Ok(Self {
            means: part.get("mean_log2_max").doubles()?,
            n,
            share: n as f64 / spectrum.get("n").number()?,
            blocks,
            state: (blocks == Blocks::Disjoint).then(|| disjoint::from_r(spectrum)).transpose()?,
            tally: None,
        })
    }

    /// The paper's fit if there are settings for it, and otherwise the adaptive one.
    pub fn fit(&self, gls: Option<&GlsSettings>) -> Result<Value> {
        gls.map_or_else(|| self.adaptive(), |settings| self.gls(settings))
    }

    fn regression(&self) -> Result<Regression<'a>> {
        Regression::new(self.means, self.n, self.blocks)
    }

    fn outliers(&self) -> Result<Value> {
        let found = match (&self.tally, self.state.as_ref().map(Spectrum::largest)) {
            (Some((tally, _)), _) => outliers::of_tally(tally),
            (_, Some(largest)) if !largest.sum.is_nan() => {
                outliers::find(largest.atoms()?.into_iter(), self.n as f64, largest.sum)
            }
            _ => None,
        };
        Ok(found.map(outliers_to_r).into())
    }

    fn gls(&self, &GlsSettings { j1, j2, z, back_start }: &GlsSettings) -> Result<Value> {
        let (regression, j2) = (self.regression()?, j2.unwrap_or(self.means.len()));
        let Selection { j1, steps } = match j1 {
            None => select(&regression, j2, z, back_start)?,
            Some(j1) => Selection { j1, steps: Vec::new() },
        };
        let line = regression.line(j1, j2)?;
        Ok(record! {
            H: line.slope,
            C: line.intercept,
            covariance: regression.covariance_of(&line).as_slice(),
            j1: j1,
            j2: j2,
            curvature: curvature::check(&regression)?.map(|check| record! {
                scales: vec![check.low, check.middle],
                slopes: vec![check.low_slope, check.middle_slope],
                z: check.z,
                flagged: check.flagged,
            }),
            outliers: self.outliers()?,
            leftover: self.state.as_ref().map(|state| leftover::slope_change(state, &line)),
            weights: line.weights.as_slice(),
            steps: record! {
                scale: column(&steps, |step| step.scale),
                H_without: column(&steps, |step| step.slope_without),
                H_with: column(&steps, |step| step.slope_with),
                margin: column(&steps, |step| step.margin),
                accepted: column(&steps, |step| step.accepted),
            },
        })
    }

    fn adaptive(&self) -> Result<Value> {
        let Some((tally, options)) = &self.tally else {
            let (regression, n) = (self.regression()?, self.n as f64);
            let model = Model::of_spectrum(self.means, regression.noise(), n, self.share)?;
            let fit = adaptive::fit(&model)?;
            return Ok(adaptive_to_r(fit, evidence(&model), self.outliers()?, Value::Null));
        };
        let found = analyse(tally, *options)?;
        let n = found.origin.map_or(self.n as f64, |origin| origin[1]);
        let spectrum =
            found.curve.map(|curve| curve.spectrum(n, 1.0, found.fit.slope, found.fit.cut[1]));
        let used = record! {
            n_trimmed: found.trimmed,
            origin: found.origin.map(|origin| origin[0]),
            n_above: found.origin.map(|_| n),
            largest: found.top.map(|top| top.value),
            n_largest: found.top.map_or(0.0, |top| top.rows),
            mean_log2_max: spectrum,
            gap: found.gap.map(|gap| vec![gap.from, gap.to]),
            censored_tie: found.censored_tie,
        };
        let outliers = found.outliers.map(outliers_to_r).into();
        Ok(adaptive_to_r(found.fit, found.evidence, outliers, used))
    }
}

/// The scales, if they are given, and `z` and `back_start` for the choice of `j1`.
pub struct GlsSettings {
    j1: Option<usize>,
    j2: Option<usize>,
    z: f64,
    back_start: usize,
}

impl GlsSettings {
    pub fn of(settings: Input) -> Result<Self> {
        let [j1, j2] = ["j1", "j2"].map(|name| settings.get(name).index().ok());
        let (z, back_start) = (settings.get("z").number()?, settings.get("back_start").index()?);
        Ok(Self { j1, j2, z, back_start })
    }
}

/// A tally is copied out of its R lists only by the thread that fits it.
fn fit_each(spectra: Input, gls: Option<&GlsSettings>, threads: i32) -> Vec<Value> {
    let read =
        |own| Ok((Source::of(own, gls.is_none())?, own.get("tally").optional(|_| Saved::of(own))?));
    let fit = |(source, saved): &(Source, Option<Saved>), _: &_| {
        let tally = saved.as_ref().map(|own| Ok((own.tally()?, own.options))).transpose()?;
        Source { tally, ..source.clone() }.fit(gls)
    };
    each(&spectra.items().map(read).collect::<Vec<_>>(), threads, |_| 0, fit)
}

fn outliers_to_r(found: Outliers) -> Value {
    record! {
        values: column(&found.atoms, |atom| atom.value),
        counts: column(&found.atoms, |atom| atom.rows),
        next_value: found.next,
        is_total: found.is_total,
        are_extra: found.are_extra,
    }
}

/// `tally` is what only the fit of a tally can say.
fn adaptive_to_r(fit: Adaptive, evidence: Evidence, outliers: Value, tally: Value) -> Value {
    let mut by_scale = vec![0.0; fit.j2];
    for (scale, weight) in fit.scales.iter().zip(&fit.weights) {
        by_scale[(scale.round().max(1.0) as usize).min(fit.j2) - 1] += weight;
    }
    record! {
        H: fit.slope,
        C: fit.intercept,
        covariance: fit.covariance.as_slice(),
        j1: fit.j1,
        j2: fit.j2,
        slope_weights: by_scale,
        slopes: record! { from: fit.scales, slope: fit.slopes, std_error: fit.std_errors, weight: fit.weights },
        posterior: mixture_to_r(&fit.posterior),
        evidence: record! { probabilities: evidence.probabilities.as_slice(), log_factor: evidence.log_factor, p_value: evidence.p_value },
        shift: fit.shift.as_slice(),
        cut: fit.cut.as_slice(),
        mostly_cut: fit.mostly_cut,
        outliers: outliers,
        used: tally,
    }
}

pub fn mixture_to_r(mixture: &Mixture) -> Value {
    let components = mixture.components();
    record! {
        weight: column(components, |c| c.weight),
        mean: column(components, |c| c.mean),
        sd: column(components, |c| c.sd),
    }
}

pub fn mixture_of(mixture: Input) -> Result<Mixture> {
    let [weights, means, sds] = mixture.vectors(["weight", "mean", "sd"])?;
    let parts = weights.iter().zip(means).zip(sds);
    Mixture::new(parts.map(|((&weight, &mean), &sd)| Component { weight, mean, sd }).collect())
}

exports!(
    mod fit;

    fn rs_gls(spectra: Input, settings: Input, threads: i32) -> Result<Vec<Value>> {
        Ok(fit_each(spectra, Some(&GlsSettings::of(settings)?), threads))
    }

    fn rs_adaptive(spectra: Input, threads: i32) -> Result<Vec<Value>> {
        Ok(fit_each(spectra, None, threads))
    }

    /// The prior settings, by name.
    fn rs_prior() -> Result<Value> {
        let mut prior = Prior::DEFAULT;
        Ok(Value::List(Prior::NAMES, prior.settings().map(|value| (*value).into()).collect()))
    }

    fn rs_mixture_quantiles(mixture: Input, probabilities: Input) -> Result<Value> {
        let mixture = mixture_of(mixture)?;
        Ok(column(probabilities.doubles()?, |&p| mixture.quantile(p)))
    }

    fn rs_mixture_variance(mixture: Input) -> Result<f64> {
        Ok(mixture_of(mixture)?.variance())
    }

    fn rs_hill(spectrum: Input, k: Input) -> Result<Value> {
        let saved = Saved::of(spectrum)?;
        let tally = saved.tally()?;
        let sought = tally.exits().next().filter(|_| saved.options.seeks_ceiling);
        let ceiling = sought.map(|top| top.value).or(tally.ceiling());
        let path = hill::path(&prepare(&tally, saved.options)?.0, k.doubles()?, ceiling)?;
        Ok(record! { H: column(&path, |row| row[0]), std_error: column(&path, |row| row[1]) })
    }
);
