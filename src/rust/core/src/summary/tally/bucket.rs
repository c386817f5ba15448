//! What a bucket adds up.

use super::atoms::Atom;
use super::grid::{Grid, OFFSET_BITS};
use super::rows::Rows;
use crate::support::memory::prefetch;

/// The most rows in a task, which a packed bucket can count.
pub const LONGEST_TASK: usize = 4_000_000;
pub const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;
/// More than all the offsets of a task.
pub const ONE_ROW: u64 = 1 << (OFFSET_BITS + LONGEST_TASK.ilog2() + 1);
/// Rows whose buckets are worked out together, in vector instructions.
pub const TILE: usize = 128;

/// The sums of a bucket, which are also what one row adds to them.
pub trait Sums: Copy + Send {
    const EMPTY: Self;
    /// Of the rows from `start` on, whose weights are multiplied by `scale`.
    fn prepare(
        tile: &mut [Self; TILE],
        places: &[u64; TILE],
        rows: &Rows,
        start: usize,
        scale: f64,
    );
    /// Says whether the bucket was empty.
    fn add(&mut self, place: u64, prepared: &Self) -> bool;
    fn is_empty(&self) -> bool;
    /// Asks for the memory that `prepare` will read for a row.
    fn prefetch(rows: &Rows, index: usize);
    fn unpack(&self, index: usize) -> Weighted;
}

/// For rows that count once: the count and the sum of the places share a word. It starts at
/// minus one, so that the carry of an addition tells of the first row at no cost.
#[derive(Clone, Copy)]
pub struct Packed(u64);

impl Sums for Packed {
    const EMPTY: Self = Self(u64::MAX);

    #[inline(always)]
    fn prepare(_: &mut [Self; TILE], _: &[u64; TILE], _: &Rows, _: usize, _: f64) {}

    #[inline(always)]
    fn add(&mut self, place: u64, _: &Self) -> bool {
        let was_empty;
        (self.0, was_empty) = self.0.overflowing_add(place);
        was_empty
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0 == Self::EMPTY.0
    }

    #[inline(always)]
    fn prefetch(_: &Rows, _: usize) {}

    fn unpack(&self, index: usize) -> Weighted {
        let each = ONE_ROW + ((index as u64) << OFFSET_BITS);
        let sum = self.0.wrapping_add(1);
        let rows = (sum / each) as f64;
        Weighted([rows, rows, rows, (sum % each) as f64])
    }
}

/// The rows, their mass, its squares, and the weighted sum of their offsets.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Weighted([f64; 4]);

impl Sums for Weighted {
    const EMPTY: Self = Self([0.0; 4]);

    #[inline(always)]
    fn prepare(
        tile: &mut [Self; TILE],
        places: &[u64; TILE],
        rows: &Rows,
        start: usize,
        scale: f64,
    ) {
        fn part(column: &[f64], start: usize) -> &[f64; TILE] {
            column.get(start..).and_then(<[f64]>::first_chunk).unwrap_or(&[1.0; TILE])
        }
        let (counts, weights) = (part(rows.counts, start), part(rows.weights, start));
        let scale = if rows.weights.is_empty() { 1.0 } else { scale };
        for i in 0..TILE {
            let weight = weights[i] * scale;
            let (count, mass) = (if weight > 0.0 { counts[i] } else { 0.0 }, counts[i] * weight);
            let offset = f64::from((places[i] & OFFSET_MASK) as i32);
            tile[i] = Self([count, mass, mass * weight, mass * offset]);
        }
    }

    #[inline(always)]
    fn add(&mut self, _: u64, prepared: &Self) -> bool {
        let was_empty = self.is_empty();
        self.0 = std::array::from_fn(|i| self.0[i] + prepared.0[i]);
        was_empty
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0[0].to_bits() == 0
    }

    #[inline(always)]
    fn prefetch(rows: &Rows, index: usize) {
        prefetch(if rows.weights.is_empty() { rows.counts } else { rows.weights }.as_ptr(), index);
    }

    fn unpack(&self, _: usize) -> Weighted {
        *self
    }
}

/// The atom's value is one of the bucket's, and `offsets` their weighted sum.
#[derive(Clone, Copy, Default)]
pub struct Bucket {
    pub atom: Atom,
    pub offsets: f64,
}

impl Bucket {
    pub fn merge(&mut self, Weighted([rows, mass, squares, offsets]): Weighted, value: f64) {
        self.atom.absorb(&Atom { value, mass, squares, rows, is_joined: false });
        self.atom.value = value;
        self.offsets += offsets;
    }

    /// Unequal values could pass only if their mean were that one of them, to many digits.
    pub fn is_tied(&self, grid: &Grid) -> bool {
        let own = grid.place_or_spare(self.atom.value) & OFFSET_MASK;
        (self.offsets / self.atom.mass - own as f64).abs() < 1e-3
    }
}
