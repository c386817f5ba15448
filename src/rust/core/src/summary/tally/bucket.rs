//! What a bucket adds up.

use super::atoms::Atom;
use super::grid::{Grid, OFFSET_BITS};

/// The most rows in a task, which a packed bucket can count.
pub const LONGEST_TASK: usize = (1 << 22) - 1;
pub const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;

pub trait Bucket: Copy + Send {
    const EMPTY: Self;
    fn add(&mut self, offset: u64, value: f64, atom: impl FnOnce() -> Atom);
    fn unpack(&self) -> Weighted;
}

/// For rows that count once: the count and the sum of the offsets share a word.
#[derive(Clone, Copy)]
pub struct Packed {
    sums: u64,
    last: f64,
}

impl Packed {
    const COUNT: u32 = OFFSET_BITS + LONGEST_TASK.ilog2() + 1;
}

impl Bucket for Packed {
    const EMPTY: Self = Self { sums: 0, last: 0.0 };

    #[inline(always)]
    fn add(&mut self, offset: u64, value: f64, _: impl FnOnce() -> Atom) {
        self.sums += 1 << Self::COUNT | offset;
        self.last = value;
    }

    fn unpack(&self) -> Weighted {
        let atom = Atom::new(self.last, (self.sums >> Self::COUNT) as f64, 1.0);
        Weighted { atom, offsets: (self.sums & ((1 << Self::COUNT) - 1)) as f64 }
    }
}

/// The atom's value is the last one seen, and `offsets` their weighted sum.
#[derive(Clone, Copy)]
pub struct Weighted {
    pub atom: Atom,
    pub offsets: f64,
}

impl Weighted {
    /// Unequal values could pass only if their mean were the last of them, to many digits.
    pub fn is_tied(&self, grid: &Grid) -> bool {
        let last = grid.place_or_spare(self.atom.value) & OFFSET_MASK;
        (self.offsets / self.atom.mass - last as f64).abs() < 1e-3
    }

    #[inline(always)]
    pub fn merge(&mut self, other: &Self) {
        if other.atom.rows > 0.0 {
            self.atom.absorb(&other.atom);
            self.atom.value = other.atom.value;
            self.offsets += other.offsets;
        }
    }
}

impl Bucket for Weighted {
    const EMPTY: Self = Self {
        atom: Atom { value: 0.0, mass: 0.0, squares: 0.0, rows: 0.0, is_joined: false },
        offsets: 0.0,
    };

    #[inline(always)]
    fn add(&mut self, offset: u64, _: f64, atom: impl FnOnce() -> Atom) {
        let atom = atom();
        self.merge(&Self { atom, offsets: atom.mass * f64::from(offset as u32) });
    }

    fn unpack(&self) -> Weighted {
        *self
    }
}
