//! Drawing paths from the posterior.

use super::body::Body;
use super::departure::Departure;
use super::design::{design, Scores, PATHS};
use super::growth::{level, Growth, Shape, Turn};
use super::path::Path;
use super::tail::{Tail, FAR};
use crate::law::LAST_HAZARD;
use crate::model::baseline::{uncut, Bend, Family};
use crate::model::bias::{closeness, Kind};
use crate::model::evidence::Candidate;
use crate::model::hypotheses::Ceiling;
use crate::model::prior::{MOST_CORRELATION, TURN};
use crate::model::top::{Top, Under};
use crate::model::Model;
use crate::summary::survival::rounding::End;
use crate::support::mixture::Mixture;
use crate::support::special::{normal_cdf, normal_score};
use nalgebra::DVector;
use std::cell::OnceCell;
use std::f64::consts::LN_2;

/// A key by which to sort logs. Those that differ by rounding alone tie, or their order would depend on the unit.
fn rounded_log(log: f64) -> f64 {
    (log * 1e7).round() + 0.0
}

/// All that makes a path.
#[derive(Clone)]
pub struct Draw {
    pub departure: Departure,
    pub tail: Tail,
}

impl Draw {
    pub fn path(&self, body: &Body) -> Path {
        Path::new(body, self.departure, self.tail.clone())
    }
}

/// A draw whose tail has yet to be given its ending.
#[derive(Clone, Copy)]
struct Beginning {
    departure: Departure,
    growth: Growth,
    /// The signed shape. A positive one is yet to be drawn from the posterior of `H`.
    xi: f64,
}

/// A candidate for each path, in proportion to their weights, and whether the top follows it.
fn choose(model: &Model, has_top: bool) -> Vec<(&Candidate, bool)> {
    let mut candidates = model.posterior(false);
    candidates.sort_unstable_by_key(|(_, candidate)| (candidate.hypothesis, candidate.bias));
    let (mut chosen, mut total) = (Vec::with_capacity(PATHS), 0.0);
    let chance = |pair: &(f64, &Candidate)| if has_top { model.follows(pair.1) } else { 1.0 };
    let chances: Vec<f64> = candidates.iter().map(chance).collect();
    for follows in [true, false] {
        for (&(weight, candidate), &chance) in candidates.iter().zip(&chances) {
            total += weight * if follows { chance } else { 1.0 - chance };
            let reached = ((total * PATHS as f64).round() as usize).min(PATHS);
            chosen.resize(reached, (candidate, follows));
        }
    }
    chosen
}

/// Gives the posterior mean and standard deviation of a candidate's log slope at a hazard.
fn log_slopes(model: &Model, hazard: f64) -> impl FnMut(&Candidate) -> (f64, f64) + '_ {
    let Model { slopes, curve, .. } = model;
    let (len, position) = (slopes.len(), (hazard - curve.start - slopes.origin) / LN_2);
    let positions = [&slopes.positions[..], &[position]].concat();
    let closeness = closeness(&positions, &model.prior);
    let mut by_bias = vec![None; model.biases.len()];
    move |candidate| {
        let (weights, sd) = by_bias[candidate.bias].get_or_insert_with(|| {
            let own = &model.biases[candidate.bias];
            let covariance = own.bias.covariance(&positions, &closeness);
            let white = own.factor.whiten(DVector::from_fn(len, |i, _| covariance(len, i)));
            let free = 1.0 - white.dot(&own.ones);
            let variance = covariance(len, len) - white.norm_squared() + own.variance * free * free;
            (
                own.factor.solve_back(white + &own.ones * (own.variance * free)),
                variance.max(0.0).sqrt(),
            )
        });
        (weights.dot(&model.logs.column(candidate.hypothesis)), *sd)
    }
}

/// Where the tail's knots lie beyond the threshold, when the data go on for `span` past it.
fn offsets(span: f64) -> Vec<f64> {
    let (mut offsets, mut step) = (vec![0.0], 0.15);
    while offsets[offsets.len() - 1] < span + TURN[1] {
        offsets.push(offsets[offsets.len() - 1] + step);
        step *= 1.2;
    }
    while offsets[offsets.len() - 1] < LAST_HAZARD / 2.0 {
        offsets.push(3.0 * offsets[offsets.len() - 1]);
    }
    offsets.push(FAR);
    offsets
}

/// What all the draws of a posterior share.
pub struct Drawer<'a> {
    model: &'a Model,
    /// The posterior of `log H`.
    index: Mixture,
    body: &'a Body,
    /// That of the last step of the body, and its log in the unit of the curve.
    end: End,
    base: f64,
    /// How far the data go on past the body, in hazard.
    pub span: f64,
    /// Over a law that is not bounded, and over one that is. Most samples need only the first.
    tops: [OnceCell<Option<Top>>; 2],
}

impl<'a> Drawer<'a> {
    pub fn new(model: &'a Model, index: Mixture, body: &'a Body, end: End) -> Self {
        let curve = &model.curve;
        let span = (curve.start + curve.points[curve.points.len() - 1].hazard - body.top).max(0.0);
        let base = end.value.ln() - curve.log_unit;
        Self { model, index, body, end, base, span, tops: Default::default() }
    }

    fn top(&self, under: Under) -> Option<&Top> {
        let Self { model, base, span, .. } = *self;
        self.tops[under as usize]
            .get_or_init(|| Top::of(&model.curve, under, &model.prior, base, span.max(1.0)))
            .as_ref()
    }

    /// Whether the top is varied enough to show a shape.
    pub fn has_top(&self) -> bool {
        self.top(Under::Unbounded).is_some()
    }

    /// The set of draws with this number, from the heaviest tail to the lightest.
    pub fn draw(&self, set: usize) -> Vec<Draw> {
        let mut log_slope = log_slopes(self.model, self.body.top + self.span / 2.0);
        let begin = |((candidate, follows), &scores): ((&Candidate, bool), &Scores)| {
            let departure = self.departure(candidate, scores);
            let first = self.model.baseline(candidate).bend.offset(self.end.share());
            let family = candidate.family;
            let under = if family == Family::Bounded { Under::Bounded } else { Under::Unbounded };
            let (shape, xi) = match (!follows).then(|| self.top(under)).flatten() {
                Some(top) => {
                    let own = top.quantile(normal_cdf(scores[1]));
                    (Shape::Own(own), own.xi)
                }
                None => {
                    let slope = self.slope(candidate, log_slope(candidate), scores);
                    let shape = self.following(candidate, slope, first, departure.lost);
                    (shape, family.shape(slope))
                }
            };
            Beginning { departure, growth: Growth { shape, base: self.base, first }, xi }
        };
        let chosen = choose(self.model, self.has_top());
        self.with_endings(
            &chosen.into_iter().zip(design(set).iter()).map(begin).collect::<Vec<_>>(),
        )
    }

    fn departure(&self, candidate: &Candidate, [error, _, inside]: Scores) -> Departure {
        let hypothesis = &self.model.hypotheses[candidate.hypothesis];
        // Below a ceiling, the law goes on where the data stop.
        let has_ceiling = self.model.ceiling != Ceiling::None;
        let cut = if has_ceiling { hypothesis.cut_at(normal_cdf(inside) - 0.5) } else { 0.0 };
        let rounding = if let Bend::Rounded(way) = hypothesis.baseline.bend { way } else { 0.0 };
        Departure { error, low_error: error, inside, lost: self.model.curve.lost(cut), rounding }
    }

    /// A slope with no bias rests on the body too, so the errors of the two go together.
    fn slope(&self, candidate: &Candidate, (mean, sd): (f64, f64), scores: Scores) -> f64 {
        let Self { model, body, .. } = self;
        let is_exact = f64::from(model.biases[candidate.bias].bias.kind == Kind::None);
        let shared =
            is_exact * ((body.top - model.curve.start) * sd / body.top_error).min(MOST_CORRELATION);
        (mean + sd * (shared * scores[0] + (1.0 - shared * shared).sqrt() * scores[1])).exp()
    }

    fn following(&self, candidate: &Candidate, slope: f64, first: f64, lost: f64) -> Shape {
        let baseline = self.model.baseline(candidate);
        let (law, bend) = (baseline.law, baseline.bend);
        let hazard = uncut(self.body.top, lost) - uncut(self.model.curve.start, lost);
        let intercept = bend.straighten(self.base + first) - slope * level(law, hazard);
        Shape::Follows { law, bend, hazard, intercept, slope }
    }

    /// The higher a heavy tail is where the turn starts, the larger the `H` that it gets.
    fn with_endings(&self, drawn: &[Beginning]) -> Vec<Draw> {
        let (span, offsets) = (self.span, offsets(self.span));
        let turn = offsets.partition_point(|&offset| offset < span + TURN[0]);
        let height = |(number, one): (usize, &Beginning)| {
            (one.xi > 0.0, rounded_log(one.growth.log(offsets[turn])), number)
        };
        let mut order: Vec<_> = drawn.iter().enumerate().map(height).collect();
        order.sort_unstable_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)).then(b.2.cmp(&a.2)));
        let mut sorted: Vec<Beginning> = order.iter().map(|place| drawn[place.2]).collect();
        // Under a stated shape every tail keeps its own.
        let is_turned = |one: &&Beginning| one.xi > 0.0 && self.model.prior.stated_shape.is_none();
        let heavy = drawn.iter().filter(is_turned).count();
        for (rank, one) in sorted[..heavy].iter_mut().enumerate() {
            one.xi = self.index.at_score(normal_score(heavy - 1 - rank, heavy)).exp();
        }
        let (departures, shapes): (Vec<Departure>, Vec<f64>) =
            sorted.iter().map(|one| (one.departure, one.xi)).unzip();
        let log = move |offsets: &[f64], rank: usize, knot: usize| {
            let Beginning { growth, xi, .. } = &sorted[rank];
            if knot <= turn || rank >= heavy {
                growth.log(offsets[knot])
            } else {
                Turn { slope: *xi, span }.log(growth, &offsets[turn..=knot])
            }
        };
        let body = self.body;
        let starts = departures.iter().map(|own| own.hazard(body, body.top, body.top_error));
        let tails =
            Tail::several(starts.zip(shapes).map(Into::into), self.end.value, &offsets, log);
        departures
            .into_iter()
            .zip(tails)
            .map(|(departure, tail)| Draw { departure, tail })
            .collect()
    }
}
