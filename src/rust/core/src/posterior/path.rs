//! One law from the posterior: its chance of exceeding each knot of the body, and its tail.

use super::body::{Body, Knowledge};
use super::departure::Departure;
use super::tail::Tail;
use crate::law::{Law, LAST_HAZARD};
use std::sync::{Arc, OnceLock};

/// Where the chances come from. A figure in the tail has no need of them.
enum Source {
    Departure(Departure),
    Median(Arc<[Path]>),
}

pub struct Path {
    source: Source,
    chances: OnceLock<Vec<f64>>,
    pub tail: Tail,
}

fn chances_at(hazards: Vec<f64>) -> Vec<f64> {
    hazards.into_iter().map(|hazard| (-hazard).exp()).collect()
}

pub fn median(paths: &[Path], of: impl Fn(&Path) -> f64) -> f64 {
    let mut figures: Vec<f64> = paths.iter().map(of).collect();
    *figures.select_nth_unstable_by(paths.len() / 2, f64::total_cmp).1
}

impl Path {
    pub fn new(body: &Body, departure: Departure, mut tail: Tail) -> Self {
        tail.start = departure.measured(body).last().map_or(0.0, |knot| knot.1);
        let mut chances = OnceLock::new();
        // Where the values that could be recorded go on past the data's own, the tail starts after
        // them.
        if matches!(body.knots[body.knots.len() - 1].knowledge, Knowledge::Modelled { .. }) {
            let hazards = departure.hazards(body, &tail);
            if hazards[hazards.len() - 1] > tail.start {
                tail = tail.starting_at(hazards[hazards.len() - 1]);
            }
            chances = chances_at(hazards).into();
        }
        if body.cell > 0.0 {
            let least = (body.top_value() / tail.unit).ln();
            tail = tail.shifted(body.cell * (departure.inside - departure.rounding) / 2.0, least);
        }
        Self { source: Source::Departure(departure), chances, tail }
    }

    /// The path that has the median of these at each knot.
    pub fn median(body: &Body, paths: &Arc<[Path]>) -> Self {
        let (all, first) = (Arc::clone(paths), &paths[0].tail);
        let start = median(paths, |path| path.tail.start);
        let least = (body.top_value() / first.unit).ln();
        let log = move |hazard, _| median(&all, |path| path.tail.log_at(hazard)).max(least);
        let mut tail = first.like(start, log);
        tail.shape = median(paths, |path| path.tail.shape);
        Self { source: Source::Median(Arc::clone(paths)), chances: OnceLock::new(), tail }
    }

    pub fn is_in_body(&self, hazard: f64) -> bool {
        hazard.min(LAST_HAZARD) < self.tail.start + 1e-9
    }

    pub fn chances(&self, body: &Body) -> &[f64] {
        self.chances.get_or_init(|| match &self.source {
            Source::Departure(departure) => chances_at(departure.hazards(body, &self.tail)),
            Source::Median(paths) => (0..body.knots.len())
                .map(|knot| median(paths, |path| path.chances(body)[knot]))
                .collect(),
        })
    }

    pub fn chance(&self, body: &Body, x: f64) -> f64 {
        if x > body.top_value() {
            (-self.tail.hazard(x)).exp()
        } else {
            body.chance(self.chances(body), x)
        }
    }
}

/// A path with its body, whose values are measured from `origin`.
pub struct PathLaw<'a> {
    pub path: &'a Path,
    pub body: &'a Body,
    pub origin: f64,
}

impl Law for PathLaw<'_> {
    fn value(&self, hazard: f64) -> f64 {
        let Self { path, body, origin } = self;
        let own = path
            .is_in_body(hazard)
            .then(|| body.value(path.chances(body), (-hazard).exp()))
            .flatten();
        origin + own.unwrap_or_else(|| path.tail.value(hazard))
    }

    fn hazard(&self, value: f64) -> f64 {
        match value - self.origin {
            x if x > self.body.top_value() => self.path.tail.hazard(x),
            _ => -self.chance(value).ln(),
        }
    }

    fn chance(&self, value: f64) -> f64 {
        self.path.chance(self.body, value - self.origin)
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let Self { path, body, origin } = self;
        let (from, to, top) = (from - origin, to - origin, body.top_value());
        let below = (to.min(body.knots[0].value) - from).max(0.0);
        let within = if from < top { body.area(path.chances(body), from, to) } else { 0.0 };
        below + within + if to > top { path.tail.area(from.max(top), to) } else { 0.0 }
    }

    fn shape(&self) -> f64 {
        self.path.tail.shape
    }
}
