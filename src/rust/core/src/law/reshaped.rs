//! A law whose top has been given another place, spread and shape.
//!
//! The top is cut into pieces. Each rises by a factor more than it did, and the factors grow from
//! piece to piece at a steady rate. That rate is what is added to the shape.

use super::{Law, Moved, LAST_HAZARD};
use crate::support::special::growth_integral;

/// The pieces lie this far apart, on a scale on which the top is about exponential.
pub const PIECE_STEP: f64 = 0.25;
/// A jump in the law is a piece of this width.
const LEAST_WIDTH: f64 = 1e-12;

/// A part of a generalised Pareto law.
#[derive(Clone, Copy)]
struct Piece {
    /// The hazard at its start, and the slope of the value in the hazard there.
    hazard: f64,
    slope: f64,
    rise: f64,
    /// The integral of the chance of exceeding over it.
    area: f64,
}

impl Piece {
    fn rise_to(&self, shape: f64, hazard: f64) -> f64 {
        self.slope * growth_integral(shape, hazard - self.hazard)
    }

    /// By how much the hazard has grown when the value has risen so far.
    fn width_of(&self, shape: f64, rise: f64) -> f64 {
        let plain = rise / self.slope;
        if shape == 0.0 {
            plain
        } else {
            (shape * plain).max(-1.0).ln_1p() / shape
        }
    }

    fn area_between(&self, shape: f64, rises: [f64; 2]) -> f64 {
        let [from, to] = rises.map(|rise| self.width_of(shape, rise));
        if from >= to {
            return 0.0;
        }
        let first = self.slope * ((shape - 1.0) * from - self.hazard).exp();
        first * growth_integral(shape - 1.0, to - from)
    }
}

/// The top of a law, whose last piece goes on for ever.
pub struct Top {
    pieces: Vec<Piece>,
    shape: f64,
}

impl Top {
    /// The first pieces lie between the `edges`, which are values. So many `more` are even in hazard.
    pub fn of(law: &dyn Law, edges: &[f64], more: usize) -> Self {
        let mut knots: Vec<[f64; 2]> = edges.iter().map(|&x| [law.hazard(x), x]).collect();
        for _ in 0..more {
            let [hazard, value] = knots[knots.len() - 1];
            let next = hazard + PIECE_STEP;
            knots.push([next, law.value(next).min(1e300).max(value)]);
        }
        let shape = law.shape();
        let piece = |pair: &[[f64; 2]]| {
            let ([hazard, value], [next, end]) = (pair[0], pair[1]);
            let (width, rise) = ((next - hazard).max(LEAST_WIDTH), end - value);
            let slope = rise / growth_integral(shape, width);
            let area = slope * (-hazard).exp() * growth_integral(shape - 1.0, width);
            Piece { hazard, slope, rise, area }
        };
        let mut pieces: Vec<Piece> = knots.windows(2).map(piece).collect();
        let slope = pieces[pieces.len() - 1].slope * (shape * PIECE_STEP).exp();
        let (hazard, slope) = (knots[knots.len() - 1][0], slope.max(f64::MIN_POSITIVE));
        pieces.push(Piece { hazard, slope, rise: f64::INFINITY, area: f64::NAN });
        Self { pieces, shape }
    }

    /// The hazard at which it starts.
    pub fn start(&self) -> f64 {
        self.pieces[0].hazard
    }

    fn piece_at(&self, hazard: f64) -> usize {
        self.pieces.partition_point(|piece| piece.hazard <= hazard).max(1) - 1
    }

    /// The rise within each piece up to a hazard, unless that lies before them or in the last.
    pub fn rises_to(&self, hazard: f64) -> Option<impl Iterator<Item = f64> + '_> {
        let last = self.piece_at(hazard);
        (hazard >= self.start() && last + 1 < self.pieces.len()).then(|| {
            let whole = self.pieces[..last].iter().map(|piece| piece.rise);
            whole.chain([self.pieces[last].rise_to(self.shape, hazard)])
        })
    }
}

/// The top starts at `value`. There it rises `factor` times as fast as it did, and its shape is
/// greater by `shape`.
#[derive(Clone, Copy)]
pub struct Reshaping {
    pub value: f64,
    pub factor: f64,
    pub shape: f64,
}

/// A piece after reshaping, and the value at which it starts.
struct Placed {
    piece: Piece,
    shape: f64,
    value: f64,
}

/// A reshaped `top` on a `body`, given that the value is above the body's floor.
pub struct Reshaped<'a> {
    body: Moved<'a>,
    top: &'a Top,
    by: Reshaping,
    /// The hazard at the floor, and the value at which the top takes over.
    start: f64,
    junction: f64,
}

impl<'a> Reshaped<'a> {
    pub fn new(body: Moved<'a>, top: &'a Top, by: Reshaping) -> Self {
        let (floor, start) = body.floor();
        let start = start.min(top.start());
        let mut law = Self { body, top, by, start, junction: by.value.max(floor) };
        if floor > by.value {
            law.start = law.top_hazard(floor).min(LAST_HAZARD);
        }
        law
    }

    /// Each bounded piece has the factor of its middle, and the last has a shape of its own.
    fn pieces(&self) -> impl Iterator<Item = Placed> + '_ {
        let half_ratio = (self.by.shape * PIECE_STEP / 2.0).exp();
        let (mut value, mut at_start) = (self.by.value, self.by.factor);
        self.top.pieces.iter().map(move |&Piece { hazard, slope, rise, area }| {
            let (factor, shape) = match rise {
                f64::INFINITY => (at_start, self.shape()),
                _ => (at_start * half_ratio, self.top.shape),
            };
            let [slope, rise, area] = [slope, rise, area].map(|own| factor * own);
            let placed = Placed { piece: Piece { hazard, slope, rise, area }, shape, value };
            (value, at_start) = (value + rise, factor * half_ratio);
            placed
        })
    }

    fn top_hazard(&self, value: f64) -> f64 {
        let holder = self.pieces().find(|own| value < own.value + own.piece.rise);
        holder.map_or(f64::INFINITY, |own| {
            own.piece.hazard + own.piece.width_of(own.shape, value - own.value)
        })
    }

    fn top_area(&self, from: f64, to: f64) -> f64 {
        let area = |Placed { piece, shape, value }| match value + piece.rise {
            end if end <= from => 0.0,
            end if from <= value && end <= to && piece.rise.is_finite() => piece.area,
            _ => piece.area_between(shape, [(from - value).max(0.0), (to - value).min(piece.rise)]),
        };
        self.pieces().take_while(|own| own.value < to).map(area).sum()
    }
}

impl Law for Reshaped<'_> {
    fn value(&self, hazard: f64) -> f64 {
        let whole = self.start + hazard;
        match self.pieces().nth(self.top.piece_at(whole)).filter(|_| whole >= self.top.start()) {
            Some(own) => (own.value + own.piece.rise_to(own.shape, whole)).max(self.junction),
            None => self.body.value(hazard).min(self.junction),
        }
    }

    fn hazard(&self, value: f64) -> f64 {
        let hazard = if value < self.junction {
            self.body.hazard(value).min(self.top.start() - self.start)
        } else {
            self.top_hazard(value) - self.start
        };
        hazard.max(0.0)
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let junction = self.junction;
        let below = if from < junction { self.body.area(from, to.min(junction)) } else { 0.0 };
        let above = if to > junction { self.top_area(from.max(junction), to) } else { 0.0 };
        below + self.start.exp() * above
    }

    fn shape(&self) -> f64 {
        self.top.shape + self.by.shape
    }
}
