//! How a path departs from the data's own curve, up to where the model takes over.

use super::body::{Body, Knowledge};
use super::tail::Tail;
use crate::model::baseline::uncut;
use crate::model::prior::RIVAL_SCALE;

#[derive(Clone, Copy)]
pub struct Departure {
    /// Normal values for the error of the curve at the threshold and far below it. They differ only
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
        let mut error = self.error;
        if self.low_error != error {
            let correlation = f64::min(std_error / body.top_error, 1.0);
            error = self.low_error + correlation * (error - self.low_error);
        }
        uncut((seen - error * std_error).max(0.0), self.lost)
    }

    /// Each measured knot, with the hazard there, which never falls.
    pub fn measured<'a>(&'a self, body: &'a Body) -> impl Iterator<Item = (usize, f64)> + 'a {
        let mut last = 0.0_f64;
        body.knots.iter().enumerate().filter_map(move |(index, knot)| {
            let Knowledge::Measured { std_error } = knot.knowledge else { return None };
            last = last.max(self.hazard(body, knot.hazard, std_error));
            Some((index, last))
        })
    }

    /// The value, before rounding, from which a row is recorded above this one.
    fn cell_end(&self, body: &Body, value: f64, spacing: f64) -> f64 {
        let rival = body.rival.filter(|_| self.inside > RIVAL_SCALE);
        let [low, high] = rival.map_or([value, value + spacing], |rival| rival.around(value));
        low + (high - low) * (1.0 + self.rounding) / 2.0
    }

    /// The hazard at each knot. Those past the measured ones follow the `tail`.
    pub fn hazards(&self, body: &Body, tail: &Tail) -> Vec<f64> {
        let mut hazards = Vec::with_capacity(body.knots.len());
        let mut last = 0.0;
        for (index, hazard) in self.measured(body) {
            for knot in &body.knots[hazards.len()..index] {
                if let Knowledge::Inside(inside) = knot.knowledge {
                    hazards.push(inside.hazard(last, hazard, self.inside));
                }
            }
            last = hazard;
            hazards.push(last);
        }
        for knot in &body.knots[hazards.len()..] {
            if let Knowledge::Modelled { spacing } = knot.knowledge {
                last = last.max(tail.hazard(self.cell_end(body, knot.value, spacing)));
            }
            hazards.push(last);
        }
        hazards
    }
}
