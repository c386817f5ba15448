//! A law that is worked out one rung at a time, as it is asked. Each rung reaches about twice as far as
//! the one below it, so no value is too small or too large for its grid.

use std::sync::Arc;

/// No double lies beyond the rungs with numbers of this size.
const OUTERMOST: i32 = 1000;
/// A jump is spread over so many steps each way, in which the curve falls so many times as far as
/// in the next ones.
const JUMP: f64 = 2.0;
const STEEP: f64 = 3.0;
/// The steps by which a curve must overhang its rung, to tell a jump at the very end.
pub const MARGIN: usize = 2 * JUMP as usize + 1;

/// The chance of exceeding, at evenly spaced values, and straight between them.
pub struct Curve {
    start: f64,
    step: f64,
    chances: Vec<f64>,
    /// The integral of the chance from zero to each of the values.
    areas: Vec<f64>,
}

impl Curve {
    /// `area` is that up to the `start`. Rounding is not let to raise any chance.
    pub fn new(start: f64, step: f64, mut chances: Vec<f64>, area: f64) -> Self {
        let mut areas = Vec::with_capacity(chances.len());
        areas.push(area);
        for (node, pair) in chances.windows(2).enumerate() {
            areas.push(areas[node] + step * (pair[0] + pair[1]) / 2.0);
        }
        let mut last = 1.0;
        for chance in &mut chances {
            last = chance.min(last).max(0.0);
            *chance = last;
        }
        Self { start, step, chances, areas }
    }

    /// The node before a value, and how many steps the value lies past it.
    fn place(&self, value: f64) -> (usize, f64) {
        let place = (value - self.start) / self.step;
        let node = (place as usize).min(self.chances.len() - 2);
        (node, place - node as f64)
    }

    pub fn chance(&self, value: f64) -> f64 {
        let (node, share) = self.place(value);
        self.chances[node] + share.clamp(0.0, 1.0) * (self.chances[node + 1] - self.chances[node])
    }

    /// The same, but a jump that the curve spreads round the value counts as lying at it.
    pub fn chance_past(&self, value: f64) -> f64 {
        let [far_below, below, at, above, far_above] =
            [-2.0, -1.0, 0.0, 1.0, 2.0].map(|times| self.chance(value + times * JUMP * self.step));
        let is_jump = below - above > STEEP * (far_below - below + above - far_above);
        at - if is_jump { (at - above - (above - far_above)).max(0.0) } else { 0.0 }
    }

    pub fn area_to(&self, value: f64) -> f64 {
        let (node, share) = self.place(value);
        self.areas[node] + share * self.step * (self.chances[node] + self.chance(value)) / 2.0
    }

    /// For a chance that the curve falls through.
    fn value(&self, chance: f64) -> f64 {
        let node = self.chances.partition_point(|&own| own > chance).max(1) - 1;
        let share = (self.chances[node] - chance) / (self.chances[node] - self.chances[node + 1]);
        self.start + self.step * (node as f64 + share)
    }
}

pub trait Ladder {
    /// The value at which a rung ends, and the next begins.
    fn end(&self, rung: i32) -> f64;
    fn curve(&self, rung: i32) -> Arc<Curve>;
    /// The number of a rung that ends above a positive value, and not much above.
    fn rung_above(&self, value: f64) -> f64;

    fn rung_of(&self, value: f64) -> i32 {
        let mut rung = (self.rung_above(value) as i32).clamp(-OUTERMOST, OUTERMOST);
        while rung > -OUTERMOST && self.end(rung - 1) > value {
            rung -= 1;
        }
        rung
    }

    /// The least value that is exceeded with at most this chance. The search takes ever longer
    /// strides from a `guess`, and then halves what is left.
    fn search(&self, chance: f64, guess: f64) -> f64 {
        let (mut rung, mut low, mut high) = (self.rung_of(guess), -OUTERMOST, OUTERMOST);
        for strides in 0_u32.. {
            let (curve, stride) = (self.curve(rung), 1 << strides.saturating_sub(1).min(12));
            if curve.chance(self.end(rung)) > chance {
                low = rung + 1;
                rung = (rung + stride).min(low + (high - low) / 2);
            } else if curve.chance(self.end(rung - 1)) <= chance {
                high = rung - 1;
                rung = (rung - stride).max(low + (high - low) / 2);
            } else {
                return curve.value(chance);
            }
            if low > high {
                break;
            }
        }
        match high {
            OUTERMOST => f64::INFINITY,
            _ if high < -OUTERMOST => 0.0,
            _ => self.end(high),
        }
    }
}
