//! Every pairing of a baseline with a shape of bias, and how well each explains the slopes.
//!
//! Under one pairing the logs of the slopes are Gaussian, so with a flat prior `log H` is normal.

use super::baseline::{uncut, Baseline, Family};
use super::bias::{closeness, shapes, Shape};
use super::prior::{hypotheses, least_odds, Ceiling, Hypothesis};
use super::reader::Reader;
use super::slopes::Slopes;
use super::Purpose;
use crate::summary::curve::Curve;
use crate::support::gaussian::Factor;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};

/// A range of a parameter is split while it holds more than this share of the posterior.
const MOST_SHARE: f64 = 0.3;
const MOST_SPLITS: usize = 12;
/// The most times that the likeliest ranges of a cut are split before any is weighed.
const MOST_ZOOMS: usize = 12;
/// Pairings this far below the best of their side, in log weight, are forgotten.
const HOPELESS: f64 = 12.0;

/// A shape, with the factor of the covariance that it gives the slopes.
pub struct Factored {
    pub shape: Shape,
    pub factor: Factor,
    /// Ones and the covariances with the anchor, whitened.
    pub ones: DVector<f64>,
    with_anchor: DVector<f64>,
    /// The posterior variance of `log H`.
    pub variance: f64,
    log_weight: f64,
}

impl Factored {
    fn new(shape: Shape, slopes: &Slopes, closeness: &[f64]) -> Result<Self> {
        let len = slopes.len();
        let bias = shape.covariance(&slopes.positions, closeness);
        let factor = Factor::of(len, |i, j| slopes.noise[(i, j)] + bias(i, j))?;
        let ones = factor.whiten(DVector::repeat(len, 1.0));
        let with_anchor = factor.whiten(slopes.with_anchor.clone());
        let variance = ones.norm_squared().recip();
        let log_weight = (shape.probability * variance.sqrt()).ln() - factor.log_determinant();
        Ok(Self { shape, factor, ones, with_anchor, variance, log_weight })
    }

    /// The posterior covariance of the anchor's noise with `log H`, and the fall in its variance.
    pub fn anchor_moments(&self) -> (f64, f64) {
        let (shared, explained) =
            (self.ones.dot(&self.with_anchor), self.with_anchor.norm_squared());
        (-shared * self.variance, explained - shared * shared * self.variance)
    }
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub hypothesis: usize,
    pub shape: usize,
    pub log_weight: f64,
    /// The posterior means of `log H` and of the noise at the anchor.
    pub level: f64,
    pub anchor_noise: f64,
}

pub struct Model {
    pub curve: Curve,
    pub slopes: Slopes,
    pub shapes: Vec<Factored>,
    pub hypotheses: Vec<Hypothesis>,
    pub candidates: Vec<Candidate>,
    pub ceiling: Ceiling,
    pub purpose: Purpose,
}

impl Model {
    pub fn new(curve: Curve, slopes: Slopes, ceiling: Ceiling, purpose: Purpose) -> Result<Self> {
        let closeness = closeness(&slopes.positions, purpose);
        let last = &slopes.positions[slopes.len() - 2..];
        let top = last[0] + slopes.last_share * (last[1] - last[0]);
        let shapes =
            shapes(top, purpose).into_iter().map(|shape| Factored::new(shape, &slopes, &closeness));
        let mut model = Self {
            shapes: shapes.collect::<Result<_>>()?,
            hypotheses: hypotheses(&curve, slopes.has_values(), ceiling, purpose),
            candidates: Vec::new(),
            curve,
            slopes,
            ceiling,
            purpose,
        };
        let mut reader = Reader::new(&model.slopes, &model.curve);
        let mut hypotheses = std::mem::take(&mut model.hypotheses);
        model.zoom(&mut reader, &mut hypotheses);
        let mut candidates = model.weigh(&mut reader, &hypotheses, 0);
        for _ in 0..MOST_SPLITS {
            let Some(index) = too_coarse(&hypotheses, &candidates) else {
                break;
            };
            let parts = hypotheses[index].split();
            candidates.retain(|candidate| candidate.hypothesis != index);
            candidates.extend(model.weigh(&mut reader, &hypotheses[index..=index], index));
            candidates.extend(model.weigh(&mut reader, &parts, hypotheses.len()));
            hypotheses.extend(parts);
        }
        (model.hypotheses, model.candidates) = (hypotheses, candidates);
        if model.power().next().is_none() {
            return Err(Error::TooFewScales);
        }
        Ok(model)
    }

    /// A large sample fixes the cut of an unbiased law far more finely than the first ranges do. So
    /// for each law, this splits the two ranges that fit best until three fit about as well.
    fn zoom(&self, reader: &mut Reader, hypotheses: &mut Vec<Hypothesis>) {
        let unbiased = &self.shapes[0];
        let mut misfit = |hypothesis: &Hypothesis| {
            let logs = DVector::from_vec(reader.logs(&hypothesis.baseline).collect());
            let white = unbiased.factor.whiten(logs.add_scalar(-logs[0]));
            let misfit =
                white.norm_squared() - unbiased.variance * white.dot(&unbiased.ones).powi(2);
            misfit.min(f64::MAX)
        };
        let law = |hypothesis: &Hypothesis| (hypothesis.baseline.law, hypothesis.baseline.bend);
        let mut left: Vec<usize> = (0..hypotheses.len())
            .filter(|&i| hypotheses[i].cut_range > 0.0 && hypotheses[i].depth_range == 0.0)
            .collect();
        while let Some(first) = left.first().map(|&i| law(&hypotheses[i])) {
            let (own, others): (Vec<usize>, _) =
                left.iter().partition(|&&i| law(&hypotheses[i]) == first);
            left = others;
            let mut fits: Vec<_> = own.into_iter().map(|i| (misfit(&hypotheses[i]), i)).collect();
            for _ in 0..MOST_ZOOMS {
                fits.sort_by(|a, b| a.0.total_cmp(&b.0));
                if fits.len() < 3 || fits[2].0 - fits[0].0 < 3.0 {
                    break;
                }
                for index in [fits[0].1, fits[1].1] {
                    for part in hypotheses[index].split() {
                        fits.push((misfit(&part), hypotheses.len()));
                        hypotheses.push(part);
                    }
                }
            }
        }
    }

    /// The candidates for hypotheses that are numbered from `first`.
    fn weigh(
        &self,
        reader: &mut Reader,
        hypotheses: &[Hypothesis],
        first: usize,
    ) -> Vec<Candidate> {
        let (len, count) = (self.slopes.len(), hypotheses.len());
        // A row for each hypothesis. Centring keeps the sums of squares small whatever H is.
        let (mut logs, mut centres) = (DMatrix::zeros(count, len), vec![0.0; count]);
        for (row, hypothesis) in hypotheses.iter().enumerate() {
            for (column, log) in reader.logs(&hypothesis.baseline).enumerate() {
                if column == 0 {
                    centres[row] = log;
                }
                logs[(row, column)] = log - centres[row];
            }
        }
        let priors: Vec<f64> =
            hypotheses.iter().map(|hypothesis| hypothesis.probability.ln()).collect();
        let mut candidates = Vec::with_capacity(count * self.shapes.len());
        let mut white = logs.clone();
        let [mut totals, mut anchors, mut squares] = [(); 3].map(|()| DVector::zeros(count));
        let mut best = [f64::NEG_INFINITY; 2];
        for (index, shape) in self.shapes.iter().enumerate() {
            white.as_mut_slice().copy_from_slice(logs.as_slice());
            shape.factor.whiten_rows(&mut white);
            totals.gemv(1.0, &white, &shape.ones, 0.0);
            anchors.gemv(1.0, &white, &shape.with_anchor, 0.0);
            squares.fill(0.0);
            white.column_iter().for_each(|column| squares.cmpy(1.0, &column, &column, 1.0));
            let covariance = shape.anchor_moments().0;
            for (column, hypothesis) in hypotheses.iter().enumerate() {
                let offset = totals[column] * shape.variance;
                let mut log_weight = priors[column] + shape.log_weight
                    - (squares[column] - offset * totals[column]) / 2.0;
                let best = &mut best[usize::from(hypothesis.baseline.family == Family::Power)];
                let level = centres[column] + offset;
                if log_weight > *best - HOPELESS {
                    log_weight += self.gap_factor(hypothesis, level);
                }
                if log_weight > *best - HOPELESS && level.is_finite() {
                    *best = best.max(log_weight);
                    let anchor_noise = anchors[column] + covariance * totals[column];
                    candidates.push(Candidate {
                        hypothesis: first + column,
                        shape: index,
                        log_weight,
                        level,
                        anchor_noise,
                    });
                }
            }
        }
        candidates
    }

    /// The log chance of a range of cuts, given the gap between the largest value and a known
    /// ceiling. The number of values that were due in that gap is standard exponential.
    fn gap_factor(&self, hypothesis: &Hypothesis, level: f64) -> f64 {
        let (Ceiling::At(ceiling), true) = (self.ceiling, self.curve.reaches_top) else {
            return 0.0;
        };
        let Baseline { bend, cut, law, .. } = hypothesis.baseline;
        let last = self.curve.points[self.curve.points.len() - 1];
        let gap = bend.straighten(ceiling.ln() - self.curve.log_unit) - bend.straighten(last.log);
        let at = uncut(last.hazard, cut);
        let slope = level.exp() * (law.level(at + 0.1) - law.level(at)) / 0.1;
        let least = least_odds(&self.curve);
        // Values are often rounded, so the largest may lie at the ceiling itself.
        let rate = (gap / slope).clamp(0.0, 500.0).exp_m1() * 0.14 / least + 0.1;
        let width = hypothesis.cut_range;
        let odds = cut / (1.0 - cut);
        let (low, high) = if cut == 0.0 {
            (0.0, least)
        } else {
            (odds * (-width / 2.0).exp(), odds * (width / 2.0).exp())
        };
        // A law with a heavier tail than the exponential keeps one doubtful gap from deciding.
        let share = (1.0 + rate * low).recip() - (1.0 + rate * high).recip();
        (share * if cut > 0.0 { 1.0 / width } else { 1.0 }).ln()
    }

    pub fn baseline(&self, candidate: &Candidate) -> &Baseline {
        &self.hypotheses[candidate.hypothesis].baseline
    }

    /// The candidates that have a power tail.
    pub fn power(&self) -> impl Iterator<Item = &Candidate> + Clone {
        self.candidates.iter().filter(|candidate| self.baseline(candidate).family == Family::Power)
    }
}

/// The items with their shares of the total weight, less those that hardly have one.
pub fn normalised<T>(items: impl Iterator<Item = (f64, T)> + Clone) -> Vec<(f64, T)> {
    let best = items.clone().map(|item| item.0).fold(f64::NEG_INFINITY, f64::max);
    let kept = items.filter(|item| item.0 > best - HOPELESS);
    let mut shares: Vec<(f64, T)> = kept.map(|(log, item)| ((log - best).exp(), item)).collect();
    let total: f64 = shares.iter().map(|share| share.0).sum();
    shares.iter_mut().for_each(|share| share.0 /= total);
    shares
}

fn too_coarse(hypotheses: &[Hypothesis], candidates: &[Candidate]) -> Option<usize> {
    let power =
        candidates.iter().filter(|c| hypotheses[c.hypothesis].baseline.family == Family::Power);
    let (best, index) = power.clone().map(|c| (c.log_weight, c.hypothesis)).reduce(|a, b| {
        if b.0 > a.0 {
            b
        } else {
            a
        }
    })?;
    if hypotheses[index].depth_range + hypotheses[index].cut_range == 0.0 {
        return None;
    }
    let (mut own, mut total) = (0.0, 0.0);
    for candidate in power {
        let weight = (candidate.log_weight - best).exp();
        total += weight;
        own += if candidate.hypothesis == index { weight } else { 0.0 };
    }
    (own > MOST_SHARE * total).then_some(index)
}
