//! The inner loop of a scan, which adds each row of a task to its bucket.

use super::bucket::{Sums, OFFSET_MASK, ONE_ROW, TILE};
use super::grid::{Grid, LINE, OFFSET_BITS};
use super::rows::Rows;
use super::sorter::Sorter;
use crate::support::memory::prefetch;
use crate::support::wide::widely;
use crate::Result;
use std::hint::black_box;
use std::ops::Range;

/// Memory is asked for this many rows before it is read.
const AHEAD: usize = 4 * TILE;

/// A grid, and the buckets whose events are sorted instead. That list may be empty.
pub struct Layout {
    pub grid: Grid,
    pub marked: Vec<bool>,
}

impl Layout {
    #[inline(always)]
    pub fn diverts(&self, rows: &Rows, index: usize, place: u64) -> bool {
        self.marked.get((place >> OFFSET_BITS) as usize) == Some(&true) && rows.kind(index) == 0
    }
}

/// The rows of a task that fill whole tiles.
pub fn tiled(range: &Range<usize>) -> Range<usize> {
    range.start..range.end - range.len() % TILE
}

/// Every row that finds its bucket empty comes here. The buckets whose rows are sorted instead are
/// kept empty, so one test in the inner loop serves for all that is rare.
pub struct Door<'a> {
    pub layout: &'a Layout,
    /// The first value of each bucket.
    pub firsts: Vec<f64>,
    pub outside: Sorter<'a>,
    /// The first failure waits here, which keeps the way out of the inner loop short.
    pub outcome: Result<()>,
}

impl Door<'_> {
    #[cold]
    #[inline(never)]
    fn enter<S: Sums>(&mut self, index: usize, bucket: usize, slot: &mut S) {
        let (rows, grid) = (self.outside.job.rows, &self.layout.grid);
        let value = rows.side.orient(rows.values.get(index));
        let place = grid.place_or_spare(value);
        if (place >> OFFSET_BITS) as usize == grid.buckets
            || self.layout.diverts(rows, index, place)
        {
            *slot = S::EMPTY;
            self.outcome = self.outcome.and_then(|()| self.outside.push(index));
        } else {
            self.firsts[bucket] = value;
        }
    }
}

pub fn fastest_pass<S: Sums>(range: Range<usize>, sums: &mut [S], door: &mut Door) -> Result<()> {
    let grid = door.layout.grid;
    assert_eq!(sums.len(), (grid.buckets + 1) * door.outside.job.rows.kinds());
    match grid.quick_places(ONE_ROW) {
        Some(place_of) => widely(
            #[inline(always)]
            || pass(range, sums, door, place_of),
        ),
        None => widely(
            #[inline(always)]
            || pass(range, sums, door, move |x| grid.place_or_spare(x) + ONE_ROW),
        ),
    }
}

#[repr(align(64))]
struct Aligned([u64; TILE]);

/// The places of the next tile are worked out while those of this one are counted, as the two use
/// different parts of the processor. Each has [`ONE_ROW`] added.
#[inline(always)]
fn pass<S: Sums>(
    range: Range<usize>,
    sums: &mut [S],
    door: &mut Door,
    place_of: impl Fn(f64) -> u64,
) -> Result<()> {
    // A shift by a variable needs no copy of the place first.
    let bits = black_box(OFFSET_BITS);
    let (rows, scale) = (*door.outside.job.rows, door.outside.job.scale);
    let tiles = tiled(&range);
    let (mut spare, mut prepared) = ([0.0; TILE], [S::EMPTY; TILE]);
    let Aligned(places) = &mut Aligned([0; TILE]);
    if !tiles.is_empty() {
        let first = rows.values.tile(tiles.start, rows.side, &mut spare);
        places.iter_mut().zip(first).for_each(|(place, &x)| *place = place_of(x));
    }
    for start in tiles.clone().step_by(TILE) {
        if let Some(flags) = rows.censored.get(start..start + TILE) {
            for (place, &flag) in places.iter_mut().zip(flags) {
                *place += (*place & !OFFSET_MASK & !ONE_ROW) + ((flag as u64 & 1) << OFFSET_BITS);
            }
        }
        S::prepare(&mut prepared, places, &rows, start, scale);
        let next = rows.values.tile((start + TILE).min(tiles.end - TILE), rows.side, &mut spare);
        let ahead = rows.values.address(start + AHEAD);
        for line in (0..TILE).step_by(LINE) {
            prefetch(ahead.0, ahead.1 * line);
            S::prefetch(&rows, start + AHEAD + line);
            for i in line..line + LINE {
                let bucket = ((places[i] >> bits) - (ONE_ROW >> OFFSET_BITS)) as usize;
                debug_assert!(bucket < sums.len());
                // SAFETY: no place lies past the spare bucket, and `sums` reaches that.
                let slot = unsafe { sums.get_unchecked_mut(bucket) };
                if slot.add(places[i], &prepared[i]) {
                    door.enter(start + i, bucket, slot);
                }
            }
            // With the line copied first, the compiler knows that it may use vector instructions.
            let values: [f64; LINE] = std::array::from_fn(|i| next[line + i]);
            for i in 0..LINE {
                places[line + i] = place_of(values[i]);
            }
        }
        door.outcome?;
    }
    (tiles.end..range.end).try_for_each(|index| door.outside.push(index))
}
