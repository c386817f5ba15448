//! Paths drawn from the posterior, by a fixed low-discrepancy design.

use super::body::Body;
use super::path::{Departure, Path};
use super::tail::Tail;
use crate::model::baseline::{uncut, Bend};
use crate::model::bias::{closeness, Kind};
use crate::model::evidence::Candidate;
use crate::model::hypotheses::Ceiling;
use crate::model::reader::Reader;
use crate::model::top::Top;
use crate::model::Model;
use crate::summary::survival::rounding::End;
use crate::support::mixture::Mixture;
use crate::support::special::{normal_cdf, rough_normal};
use nalgebra::DVector;
use std::borrow::Cow;
use std::f64::consts::LN_2;
use std::rc::Rc;
use std::sync::OnceLock;

/// A prime, for the lattice, and odd, so that one path is the median.
pub const PATHS: usize = 601;
/// Between these distances past the data, in hazard, a heavy tail turns to a slope from the
/// posterior of `H`. So a mean is infinite as often as `alpha` is at most 1.
const TURN: [f64; 2] = [6.0, 14.0];
/// The most that the errors of a slope and of the body go together.
const MOST_CORRELATION: f64 = 0.7;

/// For each path, standard normal values for the body, for the tail, and for what lies inside a
/// bin or a range of cuts.
fn design() -> &'static [[f64; 3]] {
    const GENERATORS: [usize; 3] = [221, 266, 33];
    static DESIGN: OnceLock<Vec<[f64; 3]>> = OnceLock::new();
    DESIGN.get_or_init(|| {
        let normal = |rank: usize| match 2 * rank + 1 {
            PATHS => 0.0,
            odd => rough_normal(-(odd as f64 / (2 * PATHS) as f64).ln()),
        };
        (0..PATHS)
            .map(|path| GENERATORS.map(|step| normal((path * step + PATHS / 2) % PATHS)))
            .collect()
    })
}

/// The design of a further `set` of paths: the lattice, moved round by an irrational share of each side.
fn moved_design(set: usize) -> Vec<[f64; 3]> {
    let shifts = [2.0, 3.0, 5.0].map(|prime| (set as f64 * f64::sqrt(prime)).fract());
    let moved =
        |score: f64, shift: f64| rough_normal(-(normal_cdf(score) + shift).fract().max(1e-9).ln());
    design().iter().map(|scores| std::array::from_fn(|i| moved(scores[i], shifts[i]))).collect()
}

/// All that makes a path.
#[derive(Clone)]
pub struct Draw {
    pub departure: Departure,
    pub tail: Tail,
}

impl Draw {
    pub fn path(&self, body: &Body) -> Path {
        self.departure.path(body, self.tail.clone())
    }
}

/// What the posterior of `log H` has to say far beyond the data.
pub struct Index {
    pub posterior: Mixture,
    /// Whether every heavy tail turns to it. If not, a top that is on its own keeps its shape.
    pub binds: bool,
}

/// A candidate for each path, in proportion to their weights, and whether the top follows it.
fn choose(model: &Model, has_top: bool) -> Vec<(&Candidate, bool)> {
    let mut parts = Vec::new();
    for (weight, candidate) in model.posterior(false) {
        let follows = if has_top { model.follows(candidate) } else { 1.0 };
        parts.extend([
            (weight * follows, candidate, true),
            (weight * (1.0 - follows), candidate, false),
        ]);
    }
    parts.sort_by_key(|(_, candidate, follows)| (!follows, candidate.hypothesis, candidate.bias));
    let (mut chosen, mut total) = (Vec::new(), 0.0);
    for (weight, candidate, follows) in parts {
        total += weight;
        chosen.resize(((total * PATHS as f64).round() as usize).min(PATHS), (candidate, follows));
    }
    chosen
}

/// Gives the posterior mean and standard deviation of a candidate's log slope at a hazard.
fn log_slopes(model: &Model, hazard: f64) -> impl FnMut(&Candidate) -> (f64, f64) + '_ {
    let Model { slopes, curve, .. } = model;
    let (len, position) = (slopes.len(), (hazard - curve.start - slopes.origin) / LN_2);
    let positions = [&slopes.positions[..], &[position]].concat();
    let closeness = closeness(&positions, &model.prior);
    let (mut reader, mut logs, mut read) = (Reader::new(slopes, curve), DVector::zeros(0), None);
    let mut by_bias = vec![None; model.biases.len()];
    move |candidate| {
        if read.replace(candidate.hypothesis) != Some(candidate.hypothesis) {
            logs = reader.logs(model.baseline(candidate));
        }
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
        (weights.dot(&logs), *sd)
    }
}

/// Where the tail's knots lie beyond the handover, when the data go on for `reach` past it.
fn offsets(reach: f64) -> Rc<[f64]> {
    let (mut offsets, mut step) = (vec![0.0], 0.15);
    while offsets[offsets.len() - 1] < reach + TURN[1] {
        offsets.push(offsets[offsets.len() - 1] + step);
        step *= 1.2;
    }
    offsets.into()
}

/// The hazard at which the data end.
pub fn edge(Model { curve, .. }: &Model, body: &Body) -> f64 {
    (curve.start + curve.points[curve.points.len() - 1].hazard).max(body.top)
}

/// The set of draws with this number. `end` is that of the step at which the body hands over.
pub fn draw(model: &Model, index: &Index, body: &Body, end: End, set: usize) -> Vec<Draw> {
    let curve = &model.curve;
    let design = if set == 0 { Cow::from(design()) } else { Cow::from(moved_design(set)) };
    let (reach, base) = (edge(model, body) - body.top, end.value.ln() - curve.log_unit);
    let offsets = offsets(reach);
    let top = Top::of(curve, &model.prior, |law| law.growth(base, reach.max(1.0)));
    let mut log_slope = log_slopes(model, body.top + reach / 2.0);

    let mut drawn = Vec::with_capacity(PATHS);
    for ((candidate, follows), &[error, score, inside]) in
        choose(model, top.is_some()).into_iter().zip(design.iter())
    {
        let hypothesis = &model.hypotheses[candidate.hypothesis];
        let (law, bend) = (hypothesis.baseline.law, hypothesis.baseline.bend);
        // Below a ceiling, the law goes on where the data stop.
        let cut =
            (model.ceiling != Ceiling::None).then(|| hypothesis.cut_at(normal_cdf(inside) - 0.5));
        let (lost, first) = (curve.lost(cut.unwrap_or(0.0)), bend.offset(end.share()));
        let (logs, is_heavy) = if let Some(top) = top.as_ref().filter(|_| !follows) {
            let own = top.quantile(normal_cdf(score));
            (
                offsets.iter().map(|&rise| first + own.growth(base, rise)).collect(),
                index.binds && own.xi > 0.0,
            )
        } else {
            let (mean, sd) = log_slope(candidate);
            // A slope with no bias rests on the body too, so the errors of the two go together.
            let is_exact = f64::from(model.biases[candidate.bias].bias.kind == Kind::None);
            let shared =
                is_exact * ((body.top - curve.start) * sd / body.top_error).min(MOST_CORRELATION);
            let slope =
                (mean + sd * (shared * error + (1.0 - shared * shared).sqrt() * score)).exp();
            let from = uncut(body.top, lost) - uncut(curve.start, lost);
            let level = |rise: f64| slope * law.level((from + rise).max(1e-3));
            let start = bend.straighten(base + first) - level(0.0);
            let log = |&rise: &f64| first.max(bend.restore(start + level(rise)) - base);
            (offsets.iter().map(log).collect(), model.is_power(candidate))
        };
        let rounding = if let Bend::Rounded(direction) = bend { direction } else { 0.0 };
        let departure = Departure { error, low_error: error, inside, lost, rounding };
        let start = departure.hazard(body, body.top, body.top_error);
        let tail = Tail { start, offsets: offsets.clone(), logs, unit: end.value, slope: 0.0 };
        drawn.push((departure, tail, is_heavy));
    }

    // The higher a heavy tail is where the turn starts, the larger the `H` that it gets.
    let first = offsets.partition_point(|&offset| offset < reach + TURN[0]).min(offsets.len() - 1);
    drawn.sort_by(|a, b| a.2.cmp(&b.2).then(a.1.logs[first].total_cmp(&b.1.logs[first])));
    let heavy = drawn.iter().filter(|path| path.2).count();
    let logs = index.posterior.even_quantiles(if index.binds { PATHS } else { heavy });
    let paths =
        drawn.into_iter().rev().zip(logs.into_iter().rev().chain(std::iter::repeat(f64::MAX)));
    let finish = |((departure, mut tail, is_heavy), log): ((Departure, Tail, bool), f64)| {
        if is_heavy {
            tail.turn(log.exp(), first, TURN.map(|distance| reach + distance));
        } else {
            tail.slope = tail.slope_from(offsets.len() - 2).min(log.exp()).max(1e-12);
        }
        Draw { departure, tail }
    };
    paths.map(finish).collect()
}
