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
    /// For the piece that each path is on: a constant, the factors of the hazard and of the chance, and
    /// the hazard at which it ends.
    pieces: [[f64; PATHS]; 4],
}

impl<'a> Sweep<'a> {
    pub fn new(posterior: &'a Posterior) -> Self {
        let top = (posterior.body.top_value() / posterior.median.tail.unit).ln();
        Self { posterior, top, pieces: [[f64::NEG_INFINITY; PATHS]; 4] }
    }

    fn piece(&self, number: usize, hazard: f64, chance: f64) -> [f64; 4] {
        let (path, body) = (&self.posterior.paths[number], &self.posterior.body);
        match path.is_in_body(hazard).then(|| body.line(path.chances(body), chance)).flatten() {
            Some([constant, factor, least]) => {
                [-constant, 0.0, -factor, path.tail.start.min(-least.ln())]
            }
            None => {
                let [constant, factor, end] = path.tail.line(hazard);
                [constant - self.top, factor, 0.0, end]
            }
        }
    }

    /// Sets the height of each path, at a hazard that is no lower than the last.
    pub fn heights(&mut self, hazard: f64, heights: &mut [f64; PATHS]) {
        let (chance, finite) = ((-hazard).exp(), hazard.min(f64::MAX));
        widely(
            #[inline(always)]
            || {
                for first in (0..PATHS).step_by(64) {
                    let ends = self.pieces[3][first..].iter().take(64);
                    let mut ended = ends
                        .enumerate()
                        .fold(0, |bits, (place, &end)| bits | u64::from(end <= hazard) << place);
                    while ended != 0 {
                        let number = first + ended.trailing_zeros() as usize;
                        let piece = self.piece(number, hazard, chance);
                        self.pieces.iter_mut().zip(piece).for_each(|(all, own)| all[number] = own);
                        ended &= ended - 1;
                    }
                }
                let [constants, by_hazard, by_chance, _] = &self.pieces;
                for (number, height) in heights.iter_mut().enumerate() {
                    *height =
                        constants[number] + by_hazard[number] * finite + by_chance[number] * chance;
                }
            },
        );
    }
}
