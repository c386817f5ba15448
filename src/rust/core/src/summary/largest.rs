//! The few largest values of a stream, and its sum, for the checks of outliers and caps.

use super::side::Side;
use super::tally::atoms::{self, Atom};
use crate::Result;

/// The number of values that are kept below the largest.
pub const RUNNERS_UP: usize = 48;
/// Only where the largest value recurs all through the data do more tiles hold it than this. The
/// runners-up are then those of a part of the data.
const MOST_TILES: usize = 128;

/// The largest value and how often it occurs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Top {
    pub value: f64,
    pub count: u64,
}

impl Top {
    pub fn merge(&mut self, other: Self) {
        if other.value > self.value {
            *self = other;
        } else if other.value == self.value {
            self.count += other.count;
        }
    }

    pub fn within(values: &[f64], side: Side, value: f64) -> Self {
        let count = values.iter().filter(|&&x| side.orient(x) == value).count() as u64;
        Self { value, count }
    }
}

#[derive(Clone, Debug)]
pub struct Largest {
    pub top: Top,
    /// The next largest values, downwards and with their repeats.
    pub runners_up: Vec<f64>,
    /// NaN if the stream began before these were kept.
    pub sum: f64,
}

impl Default for Largest {
    fn default() -> Self {
        Self { top: Top { value: f64::NEG_INFINITY, count: 0 }, runners_up: Vec::new(), sum: 0.0 }
    }
}

impl Largest {
    pub fn merge(&mut self, other: &Self) {
        let beaten = if other.top.value < self.top.value { other.top } else { self.top };
        self.top.merge(other.top);
        self.sum += other.sum;
        if beaten.value < self.top.value {
            self.runners_up.extend((0..beaten.count.min(RUNNERS_UP as u64)).map(|_| beaten.value));
        }
        self.runners_up.extend(&other.runners_up);
        self.keep_the_best();
    }

    /// Gives the value that a newcomer must beat.
    fn keep_the_best(&mut self) -> f64 {
        if self.runners_up.len() > RUNNERS_UP {
            self.runners_up.select_nth_unstable_by(RUNNERS_UP, |a, b| b.total_cmp(a));
            self.runners_up.truncate(RUNNERS_UP);
        }
        self.runners_up.sort_unstable_by(|a, b| b.total_cmp(a));
        self.runners_up.get(RUNNERS_UP - 1).copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// Finds the runners-up in tiles whose maxima are known, and so rereads only a few of them.
    pub fn search(&mut self, mut tiles: Vec<(f64, &[f64])>, side: Side) {
        let downwards = |a: &(f64, &[f64]), b: &(f64, &[f64])| b.0.total_cmp(&a.0);
        if tiles.len() > MOST_TILES {
            tiles.select_nth_unstable_by(MOST_TILES, downwards);
            tiles.truncate(MOST_TILES);
        }
        tiles.sort_unstable_by(downwards);
        let top = self.top.value;
        // Each tile below the top holds at least its own maximum.
        let assured = tiles.iter().filter(|tile| tile.0 < top).nth(RUNNERS_UP - 1);
        let mut bar = self.keep_the_best();
        let floor = assured.map_or(f64::NEG_INFINITY, |tile| tile.0);
        for (max, tile) in tiles {
            if max <= bar || max < floor {
                break;
            }
            for run in tile.chunks(32) {
                // The sign of a difference is the cheapest test that every processor vectorises.
                let least = bar.max(floor);
                let signs = run.iter().fold(!0, |all, &x| all & (side.orient(x) - least).to_bits());
                if signs >> 63 == 0 {
                    let counts = |x: &f64| *x > bar && *x >= floor && *x < top;
                    self.runners_up
                        .extend(run.iter().map(|&x| side.orient(x) + 0.0).filter(counts));
                    if self.runners_up.len() >= 3 * RUNNERS_UP {
                        bar = self.keep_the_best();
                    }
                }
            }
        }
        self.keep_the_best();
    }

    /// The values with their counts, downwards.
    pub fn atoms(&self) -> Result<Vec<Atom>> {
        let mut atoms = atoms::of_values(self.runners_up.iter().copied())?;
        atoms.push(Atom::new(self.top.value, self.top.count as f64, 1.0));
        atoms.reverse();
        Ok(atoms)
    }
}
