//! A law that is given by its values at some hazards, and that law moved and stretched in logs.

use super::Law;
use crate::support::error::require;
use crate::support::memory::collect;
use crate::support::special::growth_integral;
use crate::Result;
use std::sync::{Arc, OnceLock};

/// No hazard beyond this has a chance that a double can hold.
pub const LAST_HAZARD: f64 = 700.0;
/// A last slope that is this near to 1 is taken for it, so that rounding gives no law a mean.
const SLOPE_ROUNDING: f64 = 1e-9;
/// The pieces in a block.
const BLOCK: usize = 64;

/// The hazards at which a fitted law is tabulated. Saved tables have a row for each.
pub fn standard_hazards() -> Arc<[f64]> {
    static HAZARDS: OnceLock<Arc<[f64]>> = OnceLock::new();
    let next = |&hazard: &f64| {
        (hazard < 45.0).then(|| hazard + f64::min(0.6 * hazard, 0.04 + 0.04 * hazard))
    };
    Arc::clone(HAZARDS.get_or_init(|| std::iter::successors(Some(1e-4), next).collect()))
}

/// After a positive value the log is linear in the hazard, and after any other the value itself is.
/// The last piece goes on for ever.
pub struct Table {
    hazards: Arc<[f64]>,
    /// The values up to the first positive one, and from there on their logs.
    heights: Vec<f64>,
    first_positive: usize,
    /// The values as they were given, if they were. A log would not give a whole number back.
    given: Vec<f64>,
    /// The slope of the log below the first knot, where the hazard may be negative.
    pub low_slope: f64,
    /// The signed shape, if that is not the slope of the last piece.
    shape: Option<f64>,
    /// The area over each block of pieces, with no move. A known law has very many pieces.
    blocks: OnceLock<Vec<f64>>,
}

impl Table {
    /// The hazards must rise.
    pub fn new(hazards: &[f64], values: &[f64]) -> Result<Self> {
        require(values.len() == hazards.len() && hazards.len() > 1)?;
        require(hazards.windows(2).all(|pair| pair[0] < pair[1]))?;
        let given = collect(values.iter().copied())?;
        Ok(Self { given: given.clone(), ..Self::of(hazards.into(), given) })
    }

    /// At the standard hazards. `value` is given the number of each, and the hazard.
    pub fn standard(value: impl Fn(usize, f64) -> f64) -> Self {
        let hazards = standard_hazards();
        let values = hazards.iter().enumerate().map(|(row, &hazard)| value(row, hazard)).collect();
        Self::of(hazards, values)
    }

    /// A value below the one before it is raised to that.
    fn of(hazards: Arc<[f64]>, mut heights: Vec<f64>) -> Self {
        let (mut last, mut first_positive) = (f64::MIN, 0);
        for height in &mut heights {
            last = height.max(last).min(1e300);
            first_positive += usize::from(last <= 0.0);
            *height = if last > 0.0 { last.ln() } else { last };
        }
        let (given, blocks) = Default::default();
        Self { hazards, heights, first_positive, given, low_slope: 0.0, shape: None, blocks }
    }

    /// Under a negative shape, the law ends where its last piece starts.
    pub fn with_shape(mut self, shape: f64) -> Self {
        let last = self.heights.len() - 1;
        if shape < 0.0 && self.given.is_empty() && self.first_positive < last {
            self.heights[last] = self.heights[last - 1];
        }
        Self { shape: Some(shape), ..self }
    }

    fn piece_at(&self, hazard: f64) -> usize {
        self.hazards.partition_point(|&at| at <= hazard).clamp(1, self.hazards.len() - 1) - 1
    }

    /// Of the logs, or else of the values, from this knot to the next.
    fn slope(&self, knot: usize) -> f64 {
        (self.heights[knot + 1] - self.heights[knot])
            / (self.hazards[knot + 1] - self.hazards[knot])
    }

    /// The value as it was given, if the hazard lies on a level piece.
    fn step_at(&self, hazard: f64) -> Option<f64> {
        let knot = (!self.given.is_empty()).then(|| self.piece_at(hazard))?;
        Some(self.given[knot]).filter(|&value| value == self.given[knot + 1])
    }

    /// The log of the value, unless the hazard lies before the first positive knot.
    pub fn log_at(&self, hazard: f64) -> Option<f64> {
        let knot = self.piece_at(hazard);
        (knot >= self.first_positive).then(|| {
            let beyond = hazard - self.hazards[knot];
            let slope = if beyond < 0.0 { self.low_slope } else { self.slope(knot) };
            self.heights[knot] + if slope > 0.0 { slope * beyond } else { 0.0 }
        })
    }
}

/// The log of a positive value `x` becomes `shift + stretch * ln x`. Any other value is multiplied by
/// `exp(size)`. Both are then measured from `origin`.
#[derive(Clone, Copy, PartialEq)]
pub struct Move {
    pub origin: f64,
    pub size: f64,
    pub shift: f64,
    pub stretch: f64,
}

impl Move {
    pub fn to(origin: f64) -> Self {
        Self { origin, size: 0.0, shift: 0.0, stretch: 1.0 }
    }
}

/// A table after a move, given that its value is above `floor`.
pub struct Moved<'a> {
    table: &'a Table,
    by: Move,
    floor: f64,
    /// The table's hazard at the floor.
    start: f64,
}

impl<'a> Moved<'a> {
    pub fn new(table: &'a Table, by: Move, floor: f64) -> Self {
        let mut law = Self { table, by, floor, start: 0.0 };
        if floor > f64::NEG_INFINITY {
            let least = if floor > by.origin && table.low_slope > 0.0 { -LAST_HAZARD } else { 0.0 };
            law.start = law.table_hazard(floor).clamp(least, LAST_HAZARD);
        }
        law
    }

    /// The floor, and the table's hazard there.
    pub fn floor(&self) -> (f64, f64) {
        (self.floor, self.start)
    }

    /// Over the origin.
    fn knot_value(&self, knot: usize) -> f64 {
        match self.table.heights[knot] {
            log if knot >= self.table.first_positive => {
                (self.by.shift + self.by.stretch * log).exp()
            }
            value => value * self.by.size.exp(),
        }
    }

    /// Of the values, in a piece that starts at or under the origin.
    fn linear_slope(&self, knot: usize) -> f64 {
        let width = self.table.hazards[knot + 1] - self.table.hazards[knot];
        (self.knot_value(knot + 1) - self.knot_value(knot)) / width
    }

    /// The greatest hazard of the table at which the moved value is at most `value`.
    fn table_hazard(&self, value: f64) -> f64 {
        let Table { hazards, heights, first_positive, low_slope, .. } = self.table;
        let (value, last_piece) = (value - self.by.origin, hazards.len() - 2);
        let log = (value.ln() - self.by.shift) / self.by.stretch;
        let reached = if value > 0.0 {
            first_positive + heights[*first_positive..].partition_point(|&own| own <= log)
        } else {
            let unmoved = value * (-self.by.size).exp();
            heights[..*first_positive].partition_point(|&own| own <= unmoved)
        };
        let (knot, rise, slope) = match reached.checked_sub(1).map(|knot| knot.min(last_piece)) {
            None if value > 0.0 => (0, log - heights[0], *low_slope),
            None => return f64::NEG_INFINITY,
            Some(knot) if knot >= *first_positive => {
                (knot, log - heights[knot], self.table.slope(knot))
            }
            Some(knot) => (knot, value - self.knot_value(knot), self.linear_slope(knot)),
        };
        hazards[knot] + if slope > 0.0 { rise / slope } else { f64::INFINITY.copysign(rise) }
    }

    /// The area between two hazards of the table that lie in one piece.
    fn piece_area(&self, knot: usize, from: f64, to: f64) -> f64 {
        let table = self.table;
        if knot < table.first_positive {
            let from = from.max(table.hazards[0]).min(to);
            let fall = (self.start - from).exp() * growth_integral(-1.0, to - from);
            return self.linear_slope(knot) * fall;
        }
        let beyond = from - table.hazards[knot];
        let own_slope = if beyond < 0.0 { table.low_slope } else { table.slope(knot) };
        let log = self.by.shift + self.by.stretch * (table.heights[knot] + own_slope * beyond);
        let slope = self.by.stretch * own_slope;
        if to == f64::INFINITY && slope > 1.0 - SLOPE_ROUNDING {
            return to;
        }
        slope * (log + self.start - from).exp() * growth_integral(slope - 1.0, to - from)
    }

    /// The area over the block that starts at this knot, if that is kept and ends by the hazard `end`.
    fn block_area(&self, knot: usize, end: f64) -> Option<f64> {
        let Table { hazards, blocks, given, .. } = self.table;
        let is_kept = || !given.is_empty() && self.by == Move::to(0.0) && self.start == 0.0;
        let fits =
            knot % BLOCK == 0 && knot + BLOCK + 1 < hazards.len() && hazards[knot + BLOCK] <= end;
        let piece = |knot: usize| self.piece_area(knot, hazards[knot], hazards[knot + 1]);
        let block = |number: usize| (number * BLOCK..(number + 1) * BLOCK).map(piece).sum();
        let all = || (0..(hazards.len() - 1) / BLOCK).map(block).collect();
        (fits && is_kept()).then(|| blocks.get_or_init(all)[knot / BLOCK])
    }
}

impl Law for Moved<'_> {
    fn value(&self, hazard: f64) -> f64 {
        let (table, hazard) = (self.table, self.start + hazard);
        if hazard == f64::INFINITY && table.shape.is_some_and(|shape| shape >= 0.0) {
            return hazard;
        }
        if let Some(value) = table.step_at(hazard).filter(|_| self.by == Move::to(0.0)) {
            return value;
        }
        let over_origin = table.log_at(hazard).map_or_else(
            || {
                let knot = table.piece_at(hazard);
                let beyond = (hazard - table.hazards[knot]).max(0.0);
                self.knot_value(knot) + self.linear_slope(knot) * beyond.min(f64::MAX)
            },
            |log| (self.by.shift + self.by.stretch * log).exp(),
        );
        (self.by.origin + over_origin).max(self.floor)
    }

    fn hazard(&self, value: f64) -> f64 {
        if value < self.floor {
            return 0.0;
        }
        (self.table_hazard(value) - self.start).max(0.0)
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let (mut hazard, end) = (self.start + self.hazard(from), self.start + self.hazard(to));
        let mut area =
            if hazard > self.start { 0.0 } else { (to.min(self.value(0.0)) - from).max(0.0) };
        let hazards = &self.table.hazards;
        let mut next = hazards.partition_point(|&at| at <= hazard);
        while hazard < end {
            let piece_end = if next + 1 < hazards.len() { hazards[next].min(end) } else { end };
            area += self.piece_area(next.clamp(1, hazards.len() - 1) - 1, hazard, piece_end);
            hazard = piece_end;
            while let Some(block) = self.block_area(next, end) {
                next += BLOCK;
                (area, hazard) = (area + block, hazards[next]);
            }
            next += 1;
        }
        area
    }

    fn shape(&self) -> f64 {
        let table = self.table;
        self.by.stretch * table.shape.unwrap_or_else(|| table.slope(table.hazards.len() - 2))
    }
}
