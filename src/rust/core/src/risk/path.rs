//! One distribution from the posterior.

use super::body::{Body, Knowledge};
use super::tail::Tail;
use crate::model::baseline::uncut;

/// The tenth of the paths whose normal value is above this take the rival scale of recording.
const RIVAL_SCALE: f64 = 1.28;

/// Its chance of exceeding each knot of the body, and its tail.
pub struct Path {
    pub chances: Vec<f64>,
    pub tail: Tail,
}

impl Path {
    pub fn chance(&self, body: &Body, x: f64) -> f64 {
        if x > body.top_value() {
            (-self.tail.hazard(x)).exp()
        } else {
            body.chance(&self.chances, x)
        }
    }
}

/// What sets a path apart below the handover.
#[derive(Clone, Copy)]
pub struct Departure {
    /// Normal values for the error of the curve at the handover and far below it. They differ only
    /// where bounds have weighed the paths.
    pub error: f64,
    pub low_error: f64,
    /// A standard normal value for the inside of bins and cells.
    pub inside: f64,
    /// The share of the law that lies above a ceiling.
    pub lost: f64,
    /// 1 if the values were rounded down, and -1 if up.
    pub rounding: f64,
}

impl Departure {
    /// Its hazard where the `body` has the hazard `seen`.
    pub fn hazard(&self, body: &Body, seen: f64, std_error: f64) -> f64 {
        let correlation = f64::min(std_error / body.top_error, 1.0);
        let error = self.low_error + correlation * (self.error - self.low_error);
        uncut((seen - error * std_error).max(0.0), self.lost)
    }

    /// The path with this tail.
    pub fn path(&self, body: &Body, mut tail: Tail) -> Path {
        let mut hazards = vec![0.0; body.knots.len()];
        let (mut last, mut last_measured) = (0.0_f64, 0);
        for (index, knot) in body.knots.iter().enumerate() {
            match knot.knowledge {
                Knowledge::Inside(_) => continue,
                Knowledge::Measured { std_error } => {
                    last = last.max(self.hazard(body, knot.hazard, std_error));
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
