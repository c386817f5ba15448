//! Effects that are sums of terms in the covariates.

use super::design::Design;
use super::sample::Sample;
use super::scoring::{settle, Damping, Effect, Effects, Round, Scoring, TASK};
use super::settings;
use super::shrinkage::{variance_of, Normal, Part};
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};
use std::ops::Range;

/// A test frees this many of a curve's smoothest columns.
const TESTED_OF_CURVE: usize = 2;
/// The standard deviation of a coefficient that is left free, in its own unit.
const FREE: f64 = 30.0;
/// If every row enters late, only the bend of the law tells of the size, and that is roughly known.
/// The errors of the size's free coefficients are then taken to be so many times larger.
const LATE_DOUBT: f64 = 2.0;

/// Columns that are shrunk together, and whose effect has a mean square of 1 if their coefficients do.
pub struct Columns {
    pub count: usize,
    pub term: usize,
    /// Whether they are the bends of a smooth, from the smoothest on.
    pub is_curve: bool,
    /// Whether they are one for each level of a factor, and so sum to a constant.
    pub is_random: bool,
}

impl Columns {
    /// The number of them that a test frees.
    fn plainest(&self) -> usize {
        if self.is_curve {
            TESTED_OF_CURVE
        } else {
            self.count
        }
    }
}

struct Terms<'a> {
    design: &'a Design<'a>,
    columns: &'a [Columns],
    /// Those of the size, those of the heaviness, and last the link.
    parts: Vec<Part>,
    /// The coefficients of the size, those of the heaviness, and last the link.
    estimate: DVector<f64>,
    /// What a link of 1 adds to the coefficients of the heaviness: those of the size, in their own
    /// unit.
    link: DVector<f64>,
    link_scale: f64,
    tables: Vec<Vec<Effect>>,
    /// The information in the coefficients, and the length of the steps since it was summed.
    information: DMatrix<f64>,
    staleness: f64,
    is_long: bool,
    collinear: Vec<usize>,
    posterior: Option<Normal>,
    damping: Damping,
}

pub struct Fit {
    pub scoring: Scoring,
    pub effects: Vec<Effect>,
    /// The coefficients of the size and then of the heaviness. The first of each is not used.
    pub shrunk: Normal,
    /// Those of its covariance.
    pub axes: DMatrix<f64>,
    /// A further error, which goes one way only.
    pub pull: DVector<f64>,
    /// The same with no shrinkage of any term's plainest columns.
    pub free: Normal,
    /// For each term: Wald's statistics for the size, the heaviness and both, and the columns of each.
    pub tests: Vec<[f64; 4]>,
    /// For each term, the coefficients that it is worth in the size and in the heaviness.
    pub worth: Vec<Effect>,
    /// For each term, whether the others can stand in for one of its plain columns.
    pub is_collinear: Vec<bool>,
    /// The change in the heaviness for a unit of size, and its standard error.
    pub link: [f64; 2],
}

impl<'a> Terms<'a> {
    fn new(design: &'a Design<'a>, columns: &'a [Columns], n: usize) -> Self {
        let width = design.width();
        let ranges = |offset: usize| {
            columns.iter().scan(offset + 1, |next, own| {
                *next += own.count;
                Some(*next - own.count..*next)
            })
        };
        let link = std::iter::once(2 * width..2 * width + 1);
        Self {
            design,
            columns,
            parts: ranges(0).chain(ranges(width)).chain(link).map(Part::new).collect(),
            estimate: DVector::zeros(2 * width + 1),
            link: DVector::zeros(width),
            link_scale: 1.0,
            tables: design.tables(&DMatrix::zeros(width, 2)),
            information: DMatrix::zeros(0, 0),
            staleness: f64::INFINITY,
            is_long: n > TASK,
            collinear: Vec::new(),
            posterior: None,
            damping: Damping::default(),
        }
    }

    /// The map from the estimate to the coefficients.
    fn unlinked(&self) -> DMatrix<f64> {
        let width = self.link.len();
        let mut map = DMatrix::identity(2 * width, 2 * width + 1);
        map.view_mut((width, 2 * width), (width, 1)).copy_from(&self.link);
        map
    }

    /// A covariate that moves the size is likelier to bend, and to move the heaviness.
    fn set_priors(&mut self, round: &Round) {
        let count = self.columns.len();
        let mut matters = vec![0.0_f64; count];
        for (index, own) in self.columns.iter().enumerate() {
            let kin = self.columns.iter().zip(&self.parts).enumerate();
            let kin = kin.filter(|(_, (other, _))| other.term == own.term);
            matters[index] = kin.fold(0.0, |most, (_, (_, part))| part.chance.max(most));
        }
        for (index, part) in self.parts.iter_mut().enumerate() {
            let (is_curve, matters) =
                (self.columns[index % count].is_curve, matters[index % count]);
            let (prior, kin, scale) = match (index / count, is_curve) {
                _ if index == 2 * count => (settings::LINK, 0.0, 1.0),
                (0, false) => (settings::SIZE, 0.0, round.scale),
                (0, true) => (settings::SIZE_CURVE, settings::KIN_OF_CURVE, round.scale),
                (_, false) => (settings::HEAVINESS, settings::KIN_OF_HEAVINESS, 1.0),
                (_, true) => (settings::HEAVINESS_CURVE, settings::KIN_OF_HEAVINESS, 1.0),
            };
            (part.odds, part.typical, part.spread) =
                (prior.0 * (1.0 + kin * matters), prior.1 * scale, prior.2);
            if index >= count && !round.moves_heaviness {
                (part.odds, part.variance) = (0.0, 0.0);
            } else if round.is_start {
                part.variance = part.typical.powi(2);
            }
        }
    }

    fn variances(&self, scale: f64) -> DVector<f64> {
        let mut variances = DVector::repeat(self.estimate.len(), FREE * FREE);
        variances[0] *= scale * scale;
        for part in &self.parts {
            variances.rows_range_mut(part.columns.clone()).fill(variance_of(part));
        }
        variances
    }

    /// The columns of the size that a term's test frees.
    fn tested(&self, term: usize) -> Vec<usize> {
        let own = self.columns.iter().zip(&self.parts).filter(|pair| pair.0.term == term);
        own.flat_map(|(own, part)| part.columns.clone().take(own.plainest())).collect()
    }

    /// The terms with a plain column that the other such columns all but span.
    fn find_collinear(&self) -> Result<Vec<usize>> {
        const MOST_INFLATION: f64 = 1e5;
        let plain = self
            .columns
            .iter()
            .zip(&self.parts)
            .filter(|pair| !pair.0.is_curve && !pair.0.is_random);
        let (terms, columns): (Vec<usize>, Vec<usize>) = plain
            .flat_map(|(own, part)| part.columns.clone().map(|column| (own.term, column)))
            .unzip();
        let products = self.information.select_rows(&columns).select_columns(&columns);
        let wide = products.diagonal().map(|x| 1e9 / x.max(1e-200));
        let inverse = Normal::of(&products, &wide, &wide)?.covariance;
        let is_inflated = |&i: &usize| inverse[(i, i)] * products[(i, i)] > MOST_INFLATION;
        Ok((0..terms.len()).filter(is_inflated).map(|i| terms[i]).collect())
    }

    /// Shrinkage takes a faint effect for none, and is sure of it. This is the posterior that the
    /// coefficients would have if the plainest columns of every term were known to matter.
    fn unshrunk(
        &self,
        information: &DMatrix<f64>,
        gradient: &DVector<f64>,
        shrinking: &DVector<f64>,
    ) -> Result<Normal> {
        let mut variances = shrinking.rows(0, information.nrows()).into_owned();
        for (own, part) in self.columns.iter().cycle().zip(&self.parts[..2 * self.columns.len()]) {
            for column in part.columns.clone().take(own.plainest()) {
                let broad = settings::UNSHRUNK_SPREAD * part.typical;
                variances[column] = variances[column].max(broad * broad);
            }
        }
        Normal::of(information, gradient, &variances)
    }

    /// The coefficients with the doubt about effects that shrinkage may have overlooked, and the
    /// way from them towards the `unshrunk` ones. The law of the residuals sets the two intercepts.
    fn with_overlooked(&self, shrunk: Normal, unshrunk: &Normal) -> (Normal, DVector<f64>) {
        let width = self.link.len();
        let is_free = |i: usize| f64::from(i % width != 0);
        let weight = |i: usize| settings::UNSHRUNK_SHARES[i / width].sqrt();
        let covariance = shrunk.covariance.map_with_location(|i, j, own| {
            is_free(i) * is_free(j) * (own + weight(i) * weight(j) * unshrunk.covariance[(i, j)])
        });
        let pull = (&unshrunk.mean - &shrunk.mean).map_with_location(|i, _, x| is_free(i) * x);
        (Normal { covariance, ..shrunk }, pull * settings::UNSHRUNK_PULL)
    }

    fn finish(mut self, scoring: Scoring, n: usize, workers: &impl Workers) -> Result<Fit> {
        let (map, width, scale) = (self.unlinked(), self.link.len(), scoring.usual[1].exp());
        let posterior = self.posterior.take().ok_or(Error::NoEstimate)?;
        let (mean, covariance) = (&map * &self.estimate, posterior.widened(&self.parts)?);
        let terms = 0..self.columns.iter().map(|own| own.term + 1).max().unwrap_or(0);

        let doubt = scoring.dispersion[1];
        let information = self.design.information(&scoring.scores, workers)? / doubt;
        let gradient = self.design.gradient(&scoring.scores) / doubt + &information * &mean;
        let shrinking = self.variances(scale);
        let unshrunk = self.unshrunk(&information, &gradient, &shrinking)?;
        let covariance = &map * covariance * map.transpose();
        let (shrunk, pull) = self.with_overlooked(Normal { mean, covariance }, &unshrunk);
        let mut variances = shrinking.rows(0, 2 * width).into_owned();
        for column in terms.clone().flat_map(|term| self.tested(term)) {
            (variances[column], variances[width + column]) = ((FREE * scale).powi(2), 9.0);
        }
        let mut free = Normal::of(&information, &gradient, &variances)?;
        if scoring.start.is_finite() {
            free.covariance.rows_mut(0, width).scale_mut(LATE_DOUBT);
            free.covariance.columns_mut(0, width).scale_mut(LATE_DOUBT);
        }
        let wald = |columns: &[usize]| {
            let own = free.covariance.select_rows(columns).select_columns(columns);
            let mean = free.mean.select_rows(columns);
            own.cholesky().map_or(f64::NAN, |factor| mean.dot(&factor.solve(&mean)))
        };
        let test = |term: usize| {
            let size = self.tested(term);
            let heaviness: Vec<usize> = size.iter().map(|column| width + column).collect();
            [
                wald(&size),
                wald(&heaviness),
                wald(&[&size[..], &heaviness].concat()),
                size.len() as f64,
            ]
        };
        let worth = |term: usize| {
            [0, self.columns.len()].map(|offset| {
                let own = self
                    .columns
                    .iter()
                    .zip(&self.parts[offset..])
                    .filter(|pair| pair.0.term == term);
                let columns = own.flat_map(|pair| pair.1.columns.clone());
                columns.map(|i| (1.0 - posterior.covariance[(i, i)] / shrinking[i]).max(0.0)).sum()
            })
        };
        let last = 2 * width;
        let unshrunk = posterior.covariance[(last, last)].recip() - shrinking[last].recip();
        let link = [
            posterior.mean[last] / posterior.covariance[(last, last)] / unshrunk,
            unshrunk.sqrt().recip(),
        ];
        Ok(Fit {
            effects: self.of_rows(0..n),
            axes: shrunk.axes(&information, &gradient)?,
            shrunk,
            pull,
            tests: terms.clone().map(test).collect(),
            is_collinear: terms.clone().map(|term| self.collinear.contains(&term)).collect(),
            worth: terms.map(worth).collect(),
            link: link.map(|x| x / self.link_scale),
            free,
            scoring,
        })
    }
}

impl Effects for Terms<'_> {
    fn of_rows(&self, rows: Range<usize>) -> Vec<Effect> {
        self.design.effects(&self.tables, rows)
    }

    fn step(&mut self, round: &Round, workers: &impl Workers) -> Result<f64> {
        let width = self.link.len();
        if !round.is_start && (!self.is_long || self.staleness > 0.1) {
            self.information = self.design.information(round.scores, workers)?;
            self.staleness = 0.0;
        }
        // The root mean square of the effect that some coefficients have.
        let size_of = |coefficients: DVector<f64>| {
            let own = self.information.view((0, 0), (width, width));
            let (pull, total) = (own * &coefficients, own[0]);
            (pull.dot(&coefficients) / total - (pull[0] / total).powi(2)).max(0.0).sqrt()
        };
        let before = self.unlinked() * &self.estimate;
        let sizes = before.rows(0, width).into_owned();
        let link_scale = size_of(sizes.clone()).hypot(settings::LINK_FLOOR * round.scale);
        (self.link, self.link_scale) = (sizes / link_scale, link_scale);
        let map = self.unlinked();
        let linked = self.link.clone() * self.estimate[2 * width];
        self.estimate.rows_mut(width, width).copy_from(&(before.rows(width, width) - linked));

        let information = map.tr_mul(&self.information) * &map / round.dispersion[1];
        let gradient = map.tr_mul(&self.design.gradient(round.scores)) / round.dispersion[1];
        self.set_priors(round);
        let at_zero = gradient + &information * &self.estimate;
        let mut posterior = Normal::of(&information, &at_zero, &self.variances(round.scale))?;
        for part in self.parts.iter_mut().filter(|part| part.odds > 0.0) {
            posterior.revise(part)?;
        }
        let mut step = &posterior.mean - &self.estimate;
        // The law of the residuals sets the two intercepts.
        let (intercepts, pull) = ([0, width], &information * &step);
        let moved = &map * &step;
        intercepts.iter().for_each(|&i| step[i] = 0.0);
        let pull = pull - information.select_columns(&intercepts) * moved.select_rows(&intercepts);
        let own = self.information.view((0, 0), (width, width));
        let size_of = |first: usize| {
            let mut change = moved.rows(first, width).into_owned();
            change[0] = 0.0;
            ((own * &change).dot(&change) / own[0]).sqrt()
        };
        // The step, over the longest that may be taken.
        let stride = (size_of(0) / round.scale / 2.0).max(size_of(width) / 0.3);
        let share = if round.is_start {
            1.0
        } else {
            self.damping.share(step.as_slice(), pull.as_slice()).min(stride.recip())
        };
        self.estimate += &step * share;
        self.staleness += share * stride;
        self.tables = self.design.tables(&DMatrix::from_column_slice(
            width,
            2,
            (map * &self.estimate).as_slice(),
        ));
        self.posterior = Some(posterior);
        Ok(share * (step.dot(&pull).max(0.0) / (self.parts.len() as f64).sqrt()).sqrt())
    }
}

/// `products` is the information of least squares.
pub fn fit(
    sample: &Sample,
    design: &Design,
    columns: &[Columns],
    products: &DMatrix<f64>,
    workers: &impl Workers,
) -> Result<Fit> {
    let n = sample.rows.len();
    let mut terms = Terms { information: products.clone(), ..Terms::new(design, columns, n) };
    terms.collinear = terms.find_collinear()?;
    let scoring = settle(sample, &mut terms, sample.effective, workers)?;
    terms.finish(scoring, n, workers)
}
