//! Effects that are sums of terms in the covariates.

use super::columns::{placed, term_count, Columns};
use super::design::Design;
use super::form::{Effect, EFFECTS, SHAPE, SIZE, SPREAD};
use super::links::{Links, LINKS};
use super::sample::Sample;
use super::sandwich::{excess, weighed};
use super::scoring::{settle, Damping, Effects, Round, Scored, Scoring, TASK};
use super::settings::{self, PartPrior};
use super::shrinkage::{variance_of, Likelihood, Normal, Part};
use super::wald::{free_fit, Free};
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};
use std::ops::Range;

struct Terms<'a> {
    sample: &'a Sample,
    design: &'a Design<'a>,
    sets: &'a [Columns],
    /// One for each effect and within that for each set, and last the links.
    parts: Vec<Part>,
    /// The own coefficients of each effect, and last the links.
    estimate: DVector<f64>,
    links: Links,
    tables: Vec<Vec<Effect>>,
    /// The information in the coefficients, and the length of the steps since it was summed.
    information: DMatrix<f64>,
    staleness: f64,
    /// What any clusters add to the variance of the gradient.
    excess: Option<DMatrix<f64>>,
    posterior: Option<Normal>,
    damping: Damping,
}

pub struct Fit {
    pub scoring: Scoring,
    pub effects: Vec<Effect>,
    /// The coefficients of one effect after another. The first of each is not used.
    pub shrunk: Normal,
    /// Those of its covariance.
    pub axes: DMatrix<f64>,
    /// A further error, which goes one way only.
    pub pull: DVector<f64>,
    pub free: Free,
    /// For each term, the coefficients that it is worth in each effect.
    pub worth: Vec<Effect>,
    /// For each term, whether the others can stand in for one of its plain columns.
    pub is_collinear: Vec<bool>,
}

/// For each term, whether it has a plain column that the other such columns all but span.
fn find_collinear(sets: &[Columns], products: &DMatrix<f64>) -> Result<Vec<bool>> {
    const MOST_INFLATION: f64 = 1e5;
    let plain = placed(sets).filter(|(set, _)| !set.is_curve && !set.is_random);
    let (terms, columns): (Vec<usize>, Vec<usize>) =
        plain.flat_map(|(set, columns)| columns.map(|column| (set.term, column))).unzip();
    let products = products.select_rows(&columns).select_columns(&columns);
    let wide = products.diagonal().map(|x| 1e9 / x.max(1e-200));
    let inverse = Normal::of(&products, &wide, &wide)?.covariance;
    let mut is_collinear = vec![false; term_count(sets)];
    for (i, &term) in terms.iter().enumerate() {
        is_collinear[term] |= inverse[(i, i)] * products[(i, i)] > MOST_INFLATION;
    }
    Ok(is_collinear)
}

impl<'a> Terms<'a> {
    fn new(
        design: &'a Design<'a>,
        sets: &'a [Columns],
        products: &DMatrix<f64>,
        sample: &'a Sample,
    ) -> Self {
        let (width, count) = (design.width(), EFFECTS * design.width());
        let of_effect = |effect: usize| {
            placed(sets).map(move |(_, own)| effect * width + own.start..effect * width + own.end)
        };
        let links = (count..count + LINKS).map(|link| link..link + 1);
        Self {
            sample,
            design,
            sets,
            parts: (0..EFFECTS).flat_map(of_effect).chain(links).map(Part::new).collect(),
            estimate: DVector::zeros(count + LINKS),
            links: Links::none(width),
            tables: design.tables(&DVector::zeros(count)),
            information: products.clone(),
            staleness: f64::INFINITY,
            excess: None,
            posterior: None,
            damping: Damping::default(),
        }
    }

    fn coefficients(&self) -> DVector<f64> {
        &self.links.map * &self.estimate
    }

    /// The parts other than the links, each with its effect and its set.
    fn own_parts(&self) -> impl Iterator<Item = (usize, &Columns, &Part)> {
        let kinds = (0..EFFECTS).flat_map(|effect| self.sets.iter().map(move |set| (effect, set)));
        kinds.zip(&self.parts).map(|((effect, set), part)| (effect, set, part))
    }

    /// A covariate that moves the size is likelier to bend, and to move the other effects.
    fn prior_of(&self, effect: usize, set: &Columns, round: &Round) -> PartPrior {
        let kin =
            || self.own_parts().filter(|(own, other, _)| *own == SIZE && other.term == set.term);
        let matters = kin().fold(0.0, |most, (_, _, part)| part.chance.max(most));
        let is_smooth = kin().any(|(_, other, _)| other.is_curve || other.is_random);
        let ((odds, typical, spread), kin) = match (effect, set.is_curve) {
            (SIZE, false) if !is_smooth => (settings::PLAIN_SIZE, 0.0),
            (SIZE, false) => (settings::SIZE, 0.0),
            (SIZE, true) => (settings::SIZE_CURVE, settings::KIN_OF_CURVE),
            (SPREAD, false) => (settings::SPREAD, settings::KIN_OF_SIZE),
            (SPREAD, true) => (settings::SPREAD_CURVE, settings::KIN_OF_SIZE),
            (_, false) => (settings::SHAPE, settings::KIN_OF_SIZE),
            (_, true) => (settings::SHAPE_CURVE, settings::KIN_OF_SIZE),
        };
        let unit = [round.scale, 1.0, settings::shape_unit(round.usual.shape)][effect];
        let trust =
            if effect == SIZE { 1.0 } else { settings::trust_in(round.scores.len() as f64) };
        (odds * trust * (1.0 + kin * matters), typical * unit, spread)
    }

    /// A part with no odds keeps the variance that it is given here.
    fn set_priors(&mut self, round: &Round) {
        let own = |(effect, set, _): (usize, &Columns, _)| {
            let fixed = if !set.moves[effect] || effect != SIZE && !round.moves_all {
                Some(0.0)
            } else {
                set.is_free.then(|| settings::free_errors(round.scale)[effect].powi(2))
            };
            (self.prior_of(effect, set, round), fixed)
        };
        let (odds, typical, spread) = settings::SHAPE_LINK;
        let unit = settings::power_shape(round.usual) * self.links.units[1];
        let mut of_spread = settings::SPREAD_LINK;
        of_spread.0 *= settings::trust_in(round.scores.len() as f64);
        let links = [of_spread, (odds, typical * unit, spread)];
        let links = links.map(|prior| (prior, (!round.moves_all).then_some(0.0)));
        let priors: Vec<_> = self.own_parts().map(own).chain(links).collect();
        for (part, (prior, fixed)) in self.parts.iter_mut().zip(priors) {
            (part.odds, part.typical, part.spread) = prior;
            if let Some(variance) = fixed {
                (part.odds, part.variance, part.chance) =
                    (0.0, variance, f64::from(variance > 0.0));
            } else if round.is_start {
                part.variance = part.typical.powi(2);
            }
        }
    }

    fn variances(&self, scale: f64) -> DVector<f64> {
        let (width, free) = (self.design.width(), settings::free_errors(scale));
        let mut variances = DVector::zeros(self.estimate.len());
        (0..EFFECTS).for_each(|effect| variances[effect * width] = free[effect].powi(2));
        for part in &self.parts {
            variances.rows_range_mut(part.columns.clone()).fill(variance_of(part));
        }
        variances
    }

    /// Shrinkage takes a faint effect for none, and is sure of it. This adds doubt from the posterior
    /// that the coefficients would have if the plainest columns of every term were known to matter, and
    /// gives the way towards that one.
    fn allow_for_overlooked(
        &self,
        shrunk: &mut Normal,
        likelihood: &Likelihood,
        mut variances: DVector<f64>,
    ) -> Result<DVector<f64>> {
        let mut shares = DVector::zeros(variances.len());
        for (effect, set, part) in self.own_parts().filter(|(_, _, part)| part.odds > 0.0) {
            shares.rows_range_mut(part.columns.clone()).fill(settings::UNSHRUNK_SHARES[effect]);
            for column in set.plainest(part.columns.clone()) {
                let broad = settings::UNSHRUNK_SPREAD * part.typical;
                variances[column] = variances[column].max(broad * broad);
            }
        }
        let broad = likelihood.with_prior(&variances)?;
        shrunk.covariance +=
            broad.covariance.map_with_location(|i, j, x| (shares[i] * shares[j]).sqrt() * x);
        let way = broad.mean - &shrunk.mean;
        Ok(way.zip_map(&shares, |x, own| x * f64::from(own > 0.0)) * settings::UNSHRUNK_PULL)
    }

    /// The way back from as much of each effect on the shape as a fading spread may have faked.
    fn faked(&self, mean: &DVector<f64>, fading: &DVector<f64>) -> DVector<f64> {
        let mut way = fading.clone();
        for (_, _, part) in self.own_parts() {
            let mut own = way.rows_range_mut(part.columns.clone());
            let along = -own.dot(&mean.rows_range(part.columns.clone()));
            own *= (along / own.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        }
        way
    }

    /// The coefficients that each term is worth.
    fn worth(&self, posterior: &Normal, variances: &DVector<f64>) -> Vec<Effect> {
        let mut worth = vec![[0.0; EFFECTS]; term_count(self.sets)];
        let kept = |i: usize| (1.0 - posterior.covariance[(i, i)] / variances[i]).max(0.0);
        for (effect, set, part) in self.own_parts() {
            worth[set.term][effect] += part.columns.clone().map(kept).sum::<f64>();
        }
        worth
    }

    /// The coefficients that are estimated are marked by a 1. The law of the residuals sets the
    /// intercepts.
    fn estimated(&self) -> DVector<f64> {
        let mut marks = DVector::zeros(self.links.map.nrows());
        for (_, _, part) in self.own_parts().filter(|(effect, set, _)| set.moves[*effect]) {
            marks.rows_range_mut(part.columns.clone()).fill(1.0);
        }
        marks
    }

    fn measure_clusters(
        &mut self,
        scores: &[Scored],
        doubt: f64,
        workers: &impl Workers,
    ) -> Result<()> {
        let Self { sample, design, information, .. } = &*self;
        let of = |clusters| excess(sample, clusters, design, scores, information * doubt, workers);
        self.excess = sample.clusters.as_ref().map(of).transpose()?;
        Ok(())
    }

    /// Its gradient is that at the present coefficients.
    fn likelihood(&self, scores: &[Scored], doubt: f64) -> Result<Likelihood> {
        weighed(&self.information, self.design.gradient(scores), doubt, self.excess.as_ref())
    }

    fn finish(
        mut self,
        scoring: Scoring,
        is_collinear: Vec<bool>,
        workers: &impl Workers,
    ) -> Result<Fit> {
        let posterior = self.posterior.take().ok_or(Error::NoEstimate)?;
        let (mean, doubt) = (self.coefficients(), scoring.dispersion[1]);
        self.information = self.design.information(&scoring.scores, workers)?;
        self.measure_clusters(&scoring.scores, doubt, workers)?;
        let mut likelihood = self.likelihood(&scoring.scores, doubt)?;
        likelihood.gradient += &likelihood.information * &mean;

        let (variances, marks) = (self.variances(scoring.scale), self.estimated());
        let own_variances = variances.rows(0, mean.len()).into_owned();
        let map = DMatrix::from_diagonal(&marks) * &self.links.map;
        let covariance = &map * posterior.widened(&self.parts)? * map.transpose();
        let mut shrunk = Normal { mean: mean.component_mul(&marks), covariance };
        let free = free_fit(self.sets, &likelihood, own_variances.clone(), &scoring)?;
        let mut pull = self.allow_for_overlooked(&mut shrunk, &likelihood, own_variances)?;
        pull += self.faked(&shrunk.mean, &free.fading) * settings::FAKED_PULL;
        Ok(Fit {
            effects: self.of_rows(0..scoring.scores.len()),
            axes: shrunk.axes(&likelihood)?,
            free,
            worth: self.worth(&posterior, &variances),
            shrunk,
            pull,
            is_collinear,
            scoring,
        })
    }

    /// The root mean square of the effect that these coefficients have, about its mean.
    fn size_of(&self, coefficients: DVector<f64>) -> f64 {
        let own = self.information.view((0, 0), (coefficients.len(), coefficients.len()));
        let (pull, total) = (own * &coefficients, own[0]);
        (pull.dot(&coefficients) / total - (pull[0] / total).powi(2)).max(0.0).sqrt()
    }

    /// The posterior of the estimate after this round, and the information in it.
    fn revised(&mut self, round: &Round) -> Result<(Normal, DMatrix<f64>)> {
        let coefficients = self.coefficients();
        self.links = Links::of(self.sets, &coefficients, round, |own| self.size_of(own));
        self.links.keep(&coefficients, &mut self.estimate);
        self.set_priors(round);

        let (map, own) = (&self.links.map, self.likelihood(round.scores, round.dispersion[1])?);
        let (information, gradient) =
            (map.tr_mul(&own.information) * map, map.tr_mul(&own.gradient));
        let at_zero = gradient + &information * &self.estimate;
        let mut posterior = Normal::of(&information, &at_zero, &self.variances(round.scale))?;
        for part in self.parts.iter_mut().filter(|part| part.odds > 0.0) {
            posterior.revise(part)?;
        }
        Ok((posterior, information))
    }

    /// The length of a step, over the longest that may be taken.
    fn stride(&self, step: &DVector<f64>, round: &Round) -> f64 {
        let (width, moved) = (self.design.width(), &self.links.map * step);
        let longest = settings::longest_step(round.scale, round.usual.shape);
        let of_effect = |effect: usize| {
            self.size_of(moved.rows(effect * width, width).into_owned()) / longest[effect]
        };
        [SIZE, SPREAD, SHAPE].map(of_effect).into_iter().fold(0.0, f64::max)
    }
}

impl Effects for Terms<'_> {
    fn of_rows(&self, rows: Range<usize>) -> Vec<Effect> {
        self.design.effects(&self.tables, rows)
    }

    fn step(&mut self, round: &Round, workers: &impl Workers) -> Result<f64> {
        if !round.is_start && (round.scores.len() <= TASK || self.staleness > 0.1) {
            self.information = self.design.information(round.scores, workers)?;
            self.staleness = 0.0;
            if !round.is_late {
                self.measure_clusters(round.scores, round.dispersion[1], workers)?;
            }
        }
        let (posterior, information) = self.revised(round)?;
        let (width, mut step) = (self.design.width(), &posterior.mean - &self.estimate);
        // The law of the residuals sets the intercepts.
        (0..EFFECTS).for_each(|effect| step[effect * width] = 0.0);
        let (pull, stride) = (information * &step, self.stride(&step, round));
        let share = if round.is_start {
            1.0
        } else {
            self.damping.share(step.as_slice(), pull.as_slice()).min(stride.recip())
        };
        self.estimate += &step * share;
        self.staleness += share * stride;
        self.tables = self.design.tables(&self.coefficients());
        self.posterior = Some(posterior);
        Ok(share * (step.dot(&pull).max(0.0) / (self.parts.len() as f64).sqrt()).sqrt())
    }
}

/// `products` is the information of least squares.
pub fn fit(
    sample: &Sample,
    design: &Design,
    sets: &[Columns],
    products: &DMatrix<f64>,
    workers: &impl Workers,
) -> Result<Fit> {
    let is_collinear = find_collinear(sets, products)?;
    let mut terms = Terms::new(design, sets, products, sample);
    let scoring = settle(sample, &mut terms, sample.effective, workers)?;
    terms.finish(scoring, is_collinear, workers)
}
