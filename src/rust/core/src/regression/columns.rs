//! The sets of columns into which a regression's terms are cut, and what each may do.

use super::form::EFFECTS;
use std::ops::Range;

/// A test frees this many of a curve's smoothest columns.
const TESTED_OF_CURVE: usize = 2;

/// Columns that are shrunk together, and whose effect has a mean square of 1 if their coefficients do.
pub struct Columns {
    pub count: usize,
    pub term: usize,
    /// Whether they are the bends of a smooth, from the smoothest on.
    pub is_curve: bool,
    /// Whether they are one for each level of a factor, and so sum to a constant.
    pub is_random: bool,
    /// Whether they may move the size, the spread and the shape.
    pub moves: [bool; EFFECTS],
    /// Whether they are not to be shrunk at all.
    pub is_free: bool,
}

impl Columns {
    /// Those of its `columns` that a test frees.
    pub fn plainest(&self, columns: Range<usize>) -> impl Iterator<Item = usize> {
        columns.take(if self.is_curve { TESTED_OF_CURVE } else { self.count })
    }
}

/// Each set with its columns in the design, which starts with an intercept.
pub fn placed(sets: &[Columns]) -> impl Iterator<Item = (&Columns, Range<usize>)> {
    sets.iter().scan(1, |next, own| {
        *next += own.count;
        Some((own, *next - own.count..*next))
    })
}

pub fn term_count(sets: &[Columns]) -> usize {
    sets.iter().map(|own| own.term + 1).max().unwrap_or(0)
}
