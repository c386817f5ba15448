//! The order of all the paths' values, at one hazard after another.
//!
//! In the tail a path's log value is linear in the hazard between knots. In the body its value is the
//! data's own at a chance that is linear in the path's. So each path has a *height* that rises with its
//! value, in the same way for all, and that takes two products to work out.

use super::{Posterior, PATHS};
use crate::support::wide::widely;

pub struct Sweep<'a> {
    posterior: &'a Posterior,
    /// The log of the body's top, in the unit of the tails. It has a height of zero.
    top: f64,
    /// For the piece that each path is on: the parts of its height, and the hazard at which it ends.
    constants: [f64; PATHS],
    by_hazard: [f64; PATHS],
    by_chance: [f64; PATHS],
    ends: [f64; PATHS],
}

impl<'a> Sweep<'a> {
    pub fn new(posterior: &'a Posterior) -> Self {
        let top = (posterior.body.top_value() / posterior.median.tail.unit).ln();
        let [constants, by_hazard, by_chance, ends] = [[f64::NEG_INFINITY; PATHS]; 4];
        Self { posterior, top, constants, by_hazard, by_chance, ends }
    }

    /// Puts the path with this number on the piece that holds a hazard, whose chance is given too.
    fn advance(&mut self, i: usize, hazard: f64, chance: f64) {
        let (path, body) = (&self.posterior.paths[i], &self.posterior.body);
        let in_body = path.is_in_body(hazard).then(|| body.line(path.chances(body), chance));
        if let Some(line) = in_body.flatten() {
            (self.constants[i], self.by_hazard[i], self.by_chance[i]) =
                (-line.intercept, 0.0, -line.slope);
            self.ends[i] = path.tail.start.min(-line.end.ln());
        } else {
            let line = path.tail.line(hazard);
            (self.constants[i], self.by_hazard[i], self.by_chance[i]) =
                (line.intercept - self.top, line.slope, 0.0);
            self.ends[i] = line.end;
        }
    }

    /// Sets the height of each path, at a hazard that is no lower than the last.
    pub fn heights(&mut self, hazard: f64, heights: &mut [f64; PATHS]) {
        let (chance, finite) = ((-hazard).exp(), hazard.min(f64::MAX));
        widely(
            #[inline(always)]
            || {
                for first in (0..PATHS).step_by(64) {
                    let has_ended =
                        self.ends[first..].iter().take(64).map(|&end| u64::from(end <= hazard));
                    let mut bits =
                        has_ended.enumerate().fold(0, |bits, (place, bit)| bits | bit << place);
                    while bits != 0 {
                        self.advance(first + bits.trailing_zeros() as usize, hazard, chance);
                        bits &= bits - 1;
                    }
                }
                for (i, height) in heights.iter_mut().enumerate() {
                    *height =
                        self.constants[i] + self.by_hazard[i] * finite + self.by_chance[i] * chance;
                }
            },
        );
    }
}
