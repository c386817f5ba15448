//! Paths drawn from the adaptive model, by a fixed low-discrepancy design.

use super::body::{Body, Knowledge};
use super::tail::Tail;
use super::Path;
use crate::fit::adaptive::baseline::{uncut, Bend, Family};
use crate::fit::adaptive::bias::{closeness, Kind};
use crate::fit::adaptive::model::{normalised, Candidate, Model};
use crate::fit::adaptive::prior::Ceiling;
use crate::fit::adaptive::reader::Reader;
use crate::fit::mixture::Mixture;
use crate::summary::survival::rounding::End;
use crate::support::gaussian::Factor;
use crate::support::special::{normal_cdf, rough_normal};
use crate::Result;
use nalgebra::DVector;
use std::f64::consts::LN_2;
use std::rc::Rc;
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
/// The tenth of the paths whose normal value is above this take the rival scale of recording.
const RIVAL_SCALE: f64 = 1.28;

/// For each path, standard normal values: one for the body, one for each node, and one for
/// what lies inside a bin or a range of cuts.
fn design() -> &'static [[f64; NODES + 2]] {
    // A rank-1 lattice, built component by component.
    const GENERATORS: [usize; NODES + 2] = [221, 266, 146, 210, 93, 33];
    static DESIGN: OnceLock<Vec<[f64; NODES + 2]>> = OnceLock::new();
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

/// Where the tail's knots lie beyond the handover, when the data go on for `reach` past it.
fn offsets(reach: f64) -> Rc<[f64]> {
    let (mut offsets, mut step) = (vec![0.0], 0.15);
    while offsets[offsets.len() - 1] < reach + TURN[1] {
        offsets.push(offsets[offsets.len() - 1] + step);
        step *= 1.2;
    }
    offsets.into()
}

/// What sets a path apart below the handover.
struct Departure {
    /// Standard normal values for the error of the curve, and for the inside of bins and cells.
    error: f64,
    inside: f64,
    /// The share of the law that lies above a ceiling.
    lost: f64,
    /// 1 if the values were rounded down, and -1 if up.
    rounding: f64,
}

impl Departure {
    fn hazard(&self, seen: f64, std_error: f64) -> f64 {
        uncut((seen - self.error * std_error).max(0.0), self.lost)
    }

    /// The path with this tail.
    fn path(&self, body: &Body, mut tail: Tail) -> Path {
        let mut hazards = vec![0.0; body.knots.len()];
        let (mut last, mut last_measured) = (0.0_f64, 0);
        for (index, knot) in body.knots.iter().enumerate() {
            match knot.knowledge {
                Knowledge::Inside(_) => continue,
                Knowledge::Measured { std_error } => {
                    last = last.max(self.hazard(knot.hazard, std_error));
                    for between in last_measured + 1..index {
                        if let Knowledge::Inside(inside) = body.knots[between].knowledge {
                            hazards[between] =
                                inside.hazard(hazards[last_measured], last, self.inside);
                        }
                    }
                    (last_measured, tail.start) = (index, last);
                }
                Knowledge::Modelled { spacing } => {
                    let rival = body.rival.filter(|_| self.inside > RIVAL_SCALE);
                    let own = [knot.value, knot.value + spacing];
                    let [low, high] = rival.map_or(own, |rival| rival.around(knot.value));
                    last = last.max(tail.hazard(low + (high - low) * (1.0 + self.rounding) / 2.0));
                }
            }
            hazards[index] = last;
        }
        if last > tail.start {
            tail = tail.moved_to(last);
        }
        if body.cell > 0.0 {
            let least = (body.top_value() / tail.unit).ln();
            let moved = body.cell * (self.inside - self.rounding) / 2.0;
            tail.logs.iter_mut().for_each(|log| *log = least.max(*log + moved));
        }
        Path { chances: hazards.into_iter().map(|hazard| (-hazard).exp()).collect(), tail }
    }
}

/// The paths, and the hazard at which the data end. `limit` is the posterior of `log H`, and `end`
/// is that of the step at which the body hands over.
pub fn draw(model: &Model, limit: &Mixture, body: &Body, end: End) -> Result<(Vec<Path>, f64)> {
    let curve = &model.curve;
    let edge = (curve.start + curve.points[curve.points.len() - 1].hazard).max(body.top);
    let offsets = offsets(edge - body.top);
    let spacing = (edge + OVERHANG - body.top) / (NODES - 1) as f64;
    let node = |index: usize| {
        (body.top + spacing * index as f64 - curve.start - model.slopes.origin) / LN_2
    };
    let positions: Vec<f64> =
        model.slopes.positions.iter().copied().chain((0..NODES).map(node)).collect();
    let closeness = closeness(&positions, model.purpose);
    let mut predictions: Vec<Option<Prediction>> = model.shapes.iter().map(|_| None).collect();
    let mut reader = Reader::new(&model.slopes, curve);
    let (mut logs, mut read) = (DVector::zeros(0), usize::MAX);

    let mut drawn = Vec::with_capacity(PATHS);
    for (candidate, normals) in choose(model).into_iter().zip(design()) {
        let hypothesis = &model.hypotheses[candidate.hypothesis];
        let baseline = &hypothesis.baseline;
        if read != candidate.hypothesis {
            (logs, read) =
                (DVector::from_vec(reader.logs(baseline).collect()), candidate.hypothesis);
        }
        let prediction = match &mut predictions[candidate.shape] {
            Some(prediction) => prediction,
            empty => empty.insert(predict(model, candidate.shape, &positions, &closeness)?),
        };
        let mut scores = DVector::from_column_slice(&normals[1..=NODES]);
        // Where the slope rests on the body too, the errors of the two go together.
        let own = &model.shapes[candidate.shape];
        if own.shape.kind == Kind::None {
            let shared = ((body.top - curve.start) * own.variance.sqrt() / body.top_error).min(0.7);
            scores[0] = shared * normals[0] + (1.0 - shared * shared).sqrt() * scores[0];
        }
        let mut slopes = prediction.factor.colour(&scores);
        for (slope, weights) in slopes.iter_mut().zip(&prediction.weights) {
            *slope = (*slope + weights.dot(&logs)).exp();
        }

        // Below a ceiling, the law goes on where the data stop. Without one, a cut is its true end.
        let (is_lost, inside) = (model.ceiling != Ceiling::None, normals[NODES + 1]);
        let lost =
            if is_lost { curve.lost(hypothesis.cut_at(normal_cdf(inside) - 0.5)) } else { 0.0 };
        let (handover, zero) = (uncut(body.top, lost), uncut(curve.start, lost));
        let level = |offset: f64| match (handover + offset - zero).max(1e-3) {
            hazard if is_lost => baseline.law.level(hazard),
            hazard => baseline.level_at(hazard),
        };
        let slope_at = |offset: f64| {
            let place = (offset / spacing).min((NODES - 1) as f64);
            let index = (place as usize).min(NODES - 2);
            slopes[index] + (slopes[index + 1] - slopes[index]) * (place - index as f64)
        };
        let first = baseline.bend.offset(end.share());
        let logs =
            climb(baseline.bend, end.value.ln() - curve.log_unit, first, &offsets, level, slope_at);
        let rounding = if let Bend::Rounded(direction) = baseline.bend { direction } else { 0.0 };
        let departure = Departure { error: normals[0], inside, lost, rounding };
        let start = departure.hazard(body.top, body.top_error);
        drawn.push((
            departure,
            Tail { start, offsets: offsets.clone(), logs, unit: end.value, slope: 0.0 },
        ));
    }
    turn_to_limit(&mut drawn, edge - body.top, limit);
    Ok((drawn.into_iter().map(|(departure, tail)| departure.path(body, tail)).collect(), edge))
}

/// The logs of a tail at its knots, less `base`, when it starts at `first`. The straightened log
/// rises as the `level` of the baseline does, times the slope.
fn climb(
    bend: Bend,
    base: f64,
    first: f64,
    offsets: &[f64],
    level: impl Fn(f64) -> f64,
    slope_at: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let (mut straight, mut last_level) = (bend.straighten(base + first), level(0.0));
    let mut logs = Vec::with_capacity(offsets.len());
    logs.push(first);
    for pair in offsets.windows(2) {
        let reached = level(pair[1]);
        straight += slope_at((pair[0] + pair[1]) / 2.0) * (reached - last_level);
        last_level = reached;
        logs.push(f64::max(logs[logs.len() - 1], bend.restore(straight) - base));
    }
    logs
}

/// The higher a path is where the turn starts, the larger the `H` that it gets. The data go on for
/// `reach` past the handover.
fn turn_to_limit(drawn: &mut [(Departure, Tail)], reach: f64, limit: &Mixture) {
    let offsets = drawn[0].1.offsets.clone();
    let first = offsets.partition_point(|&offset| offset < reach + TURN[0]).min(offsets.len() - 1);
    drawn.sort_by(|a, b| a.1.logs[first].total_cmp(&b.1.logs[first]));
    let logs = limit.even_quantiles(drawn.len());
    for ((_, tail), log) in drawn.iter_mut().zip(logs) {
        tail.slope = log.exp();
        let mut before = tail.logs[first];
        for knot in first + 1..offsets.len() {
            let share = ((offsets[knot] - reach - TURN[0]) / (TURN[1] - TURN[0])).min(1.0);
            let own = tail.logs[knot] - std::mem::replace(&mut before, tail.logs[knot]);
            let turned = tail.slope * (offsets[knot] - offsets[knot - 1]);
            tail.logs[knot] = tail.logs[knot - 1] + own + share * (turned - own);
        }
    }
}
