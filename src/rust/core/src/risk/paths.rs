//! Quantile functions drawn from the adaptive model, by a fixed low-discrepancy design.

use super::body::Body;
use super::Path;
use crate::fit::adaptive::baseline::{uncut, Family};
use crate::fit::adaptive::bias::{closeness, Kind};
use crate::fit::adaptive::model::{normalised, Candidate, Model};
use crate::fit::adaptive::prior::Ceiling;
use crate::fit::adaptive::reader::Reader;
use crate::fit::mixture::Mixture;
use crate::support::gaussian::Factor;
use crate::support::special::rough_normal;
use crate::Result;
use nalgebra::DVector;
use std::f64::consts::LN_2;
use std::sync::OnceLock;

/// A prime, for the lattice, and odd, so that one path is the median.
const PATHS: usize = 601;
/// The bias is drawn at this many hazards, from the handover to this far past the data.
const NODES: usize = 4;
const OVERHANG: f64 = 1.5;
/// The prior odds of a lighter tail against a power: for a law that holds all through the data,
/// and for one that sets in above a knee.
const LIGHT_ODDS: f64 = 0.05;
const LIGHT_KNEE_ODDS: f64 = 4.0;
/// A steep slope is less likely to last, so those odds go as this power of the slope at the top,
/// over a usual one.
const STEEPNESS: f64 = 0.5;
const USUAL_SLOPE: f64 = 0.5;
/// Between these distances past the data, in log probability, a path turns to a slope from the
/// posterior of `H`. So a mean is infinite just as often as `alpha` is at most 1.
const TURN: [f64; 2] = [6.0, 14.0];
const BODY_KNOTS: u32 = 14;

/// For each path, standard normal values: one for the body, and one for each node.
fn design() -> &'static [[f64; NODES + 1]] {
    // A rank-1 lattice, built component by component.
    const GENERATORS: [usize; NODES + 1] = [221, 266, 146, 210, 93];
    static DESIGN: OnceLock<Vec<[f64; NODES + 1]>> = OnceLock::new();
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

/// The posterior of the log slope at the nodes, under one shape.
struct Prediction {
    /// The weights of the slopes' logs in the mean at each node.
    weights: [DVector<f64>; NODES],
    factor: Factor,
}

fn predict(
    model: &Model,
    shape: usize,
    positions: &[f64],
    closeness: &[f64],
) -> Result<Prediction> {
    let (own, len) = (&model.shapes[shape], model.slopes.len());
    let covariance = own.shape.covariance(positions, closeness);
    let white: [DVector<f64>; NODES] = std::array::from_fn(|node| {
        own.factor.whiten(DVector::from_fn(len, |i, _| covariance(len + node, i)))
    });
    let free = white.each_ref().map(|column| 1.0 - column.dot(&own.ones));
    let factor = Factor::of(NODES, |i, j| {
        let jitter =
            if i == j { 1e-9 * covariance(len + i, len + i) + 1e-6 * own.variance } else { 0.0 };
        covariance(len + i, len + j) - white[i].dot(&white[j])
            + own.variance * free[i] * free[j]
            + jitter
    })?;
    let weights = std::array::from_fn(|node| {
        own.factor.solve_back(&white[node] + &own.ones * (own.variance * free[node]))
    });
    Ok(Prediction { weights, factor })
}

/// A candidate for each path, in proportion to their weights.
fn choose(model: &Model) -> Vec<&Candidate> {
    let steepness = (model.curve.top_slope() / USUAL_SLOPE).clamp(0.5, 2.0).powf(STEEPNESS);
    let mut weighted = normalised(model.candidates.iter().map(|candidate| {
        let odds =
            match (model.baseline(candidate).family, model.shapes[candidate.shape].shape.kind) {
                (Family::Power, _) => 1.0,
                (_, Kind::Knee(_)) => steepness * LIGHT_KNEE_ODDS,
                _ => steepness * LIGHT_ODDS,
            };
        (candidate.log_weight + f64::ln(odds), candidate)
    }));
    weighted.sort_by_key(|(_, candidate)| (candidate.hypothesis, candidate.shape));
    let (mut chosen, mut total) = (Vec::new(), 0.0);
    for (weight, candidate) in weighted {
        total += weight;
        chosen.resize(((total * PATHS as f64).round() as usize).min(PATHS), candidate);
    }
    chosen
}

/// The hazards of the knots, the paths through them and the hazard at which the data end.
/// `limit` is the posterior of `log H`.
pub fn draw(model: &Model, limit: &Mixture, body: &Body) -> Result<(Vec<f64>, Vec<Path>, f64)> {
    let curve = &model.curve;
    let edge = (curve.start + curve.points[curve.points.len() - 1].hazard).max(body.top);
    let mut hazards: Vec<f64> = (0..=BODY_KNOTS)
        .map(|knot| body.top * (f64::from(knot) / f64::from(BODY_KNOTS)).powi(2))
        .collect();
    let (mut hazard, mut step) = (body.top, 0.15);
    while hazard < edge + TURN[1] {
        (hazard, step) = (hazard + step, step * 1.2);
        hazards.push(hazard);
    }
    let errors: Vec<f64> = hazards.iter().map(|&hazard| body.std_error(hazard)).collect();

    let spacing = (edge + OVERHANG - body.top) / (NODES - 1) as f64;
    let node = |index: usize| {
        (body.top + spacing * index as f64 - curve.start - model.slopes.origin) / LN_2
    };
    let positions: Vec<f64> =
        model.slopes.positions.iter().copied().chain((0..NODES).map(node)).collect();
    let closeness = closeness(&positions, model.purpose);
    let mut predictions: Vec<Option<Prediction>> = model.shapes.iter().map(|_| None).collect();
    let mut reader = Reader::new(&model.slopes, curve);
    let (mut logs, mut read) = (Vec::new(), usize::MAX);
    let top_log = body.top_value.ln() - curve.log_unit;

    let mut paths = Vec::with_capacity(PATHS);
    for (candidate, normals) in choose(model).into_iter().zip(design()) {
        let baseline = model.baseline(candidate);
        if read != candidate.hypothesis {
            (logs, read) = (reader.logs(baseline).collect(), candidate.hypothesis);
        }
        let prediction = match &mut predictions[candidate.shape] {
            Some(prediction) => prediction,
            empty => empty.insert(predict(model, candidate.shape, &positions, &closeness)?),
        };
        let mut slopes = DVector::from_column_slice(&normals[1..]);
        // Where the slope rests on the body too, the errors of the two go together.
        let own = &model.shapes[candidate.shape];
        if own.shape.kind == Kind::None {
            let shared = (body.top - curve.start) * own.variance.sqrt() / errors[errors.len() - 1];
            let shared = shared.min(0.7);
            slopes[0] = shared * normals[0] + (1.0 - shared * shared).sqrt() * slopes[0];
        }
        let mut slopes = prediction.factor.colour(&slopes);
        for (slope, weights) in slopes.iter_mut().zip(&prediction.weights) {
            *slope = (*slope
                + weights.iter().zip(&logs).map(|(weight, log)| weight * log).sum::<f64>())
            .exp();
        }
        let slope_at = |hazard: f64| {
            let place = ((hazard - body.top) / spacing).clamp(0.0, (NODES - 1) as f64);
            let index = (place as usize).min(NODES - 2);
            slopes[index] + (slopes[index + 1] - slopes[index]) * (place - index as f64)
        };

        // Below a ceiling, the law goes on where the data stop. Without one, a cut is its true end.
        let lost =
            if model.ceiling == Ceiling::None { 0.0 } else { baseline.cut * (-curve.start).exp() };
        let level = |hazard: f64| {
            let hazard = (hazard - curve.start).max(1e-3);
            if lost > 0.0 {
                baseline.law.level(hazard)
            } else {
                baseline.level_at(hazard)
            }
        };
        let handover = uncut(body.top, lost);
        let mut straight = baseline.bend.straighten(top_log);
        let (mut last, mut last_level, mut coordinate) = (handover, level(handover), 0.0_f64);
        let coordinates = hazards.iter().zip(&errors).map(|(hazard, error)| {
            let own = hazard + normals[0] * error;
            if own > last {
                let reached = level(own);
                straight += slope_at((last + own) / 2.0) * (reached - last_level);
                (last, last_level) = (own, reached);
                coordinate = coordinate.max(body.top + baseline.bend.restore(straight) - top_log);
            } else if own <= handover {
                let seen =
                    if lost > 0.0 { -(((-own).exp() - lost) / (1.0 - lost)).ln() } else { own };
                coordinate = coordinate.max(seen);
            }
            coordinate
        });
        paths.push(Path { coordinates: coordinates.collect(), slope: 0.0 });
    }
    turn_to_limit(&mut paths, &hazards, edge, limit);
    Ok((hazards, paths, edge))
}

/// The higher a path is where the turn starts, the larger the `H` that it gets.
fn turn_to_limit(paths: &mut [Path], hazards: &[f64], edge: f64, limit: &Mixture) {
    let first = hazards.partition_point(|&hazard| hazard < edge + TURN[0]).min(hazards.len() - 1);
    paths.sort_by(|a, b| a.coordinates[first].total_cmp(&b.coordinates[first]));
    let logs = limit.even_quantiles(paths.len());
    for (path, log) in paths.iter_mut().zip(logs) {
        path.slope = log.exp();
        let mut before = path.coordinates[first];
        for knot in first + 1..hazards.len() {
            let share = ((hazards[knot] - edge - TURN[0]) / (TURN[1] - TURN[0])).min(1.0);
            let own =
                path.coordinates[knot] - std::mem::replace(&mut before, path.coordinates[knot]);
            let turned = path.slope * (hazards[knot] - hazards[knot - 1]);
            path.coordinates[knot] = path.coordinates[knot - 1] + own + share * (turned - own);
        }
    }
}
