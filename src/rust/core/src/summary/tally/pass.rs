//! The inner loop of a scan, which adds each row of a task to its bucket.

use super::bucket::{Sums, OFFSET_MASK, TILE};
use super::grid::{Grid, LINE, OFFSET_BITS};
use super::rows::Rows;
use super::scan::Sorter;
use crate::support::memory::prefetch;
use crate::Result;
use std::ops::Range;

/// Memory is asked for this many rows before it is read.
const AHEAD: usize = 3 * TILE;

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
}

impl Door<'_> {
    #[cold]
    #[inline(never)]
    fn admits(&mut self, index: usize, bucket: usize) -> Result<bool> {
        let (rows, grid) = (self.outside.job.rows, &self.layout.grid);
        let value = rows.side.orient(rows.values.get(index));
        let place = grid.place_or_spare(value);
        if (place >> OFFSET_BITS) as usize == grid.buckets
            || self.layout.diverts(rows, index, place)
        {
            return self.outside.push(index).map(|()| false);
        }
        self.firsts[bucket] = value;
        Ok(true)
    }
}

pub fn fastest_pass<S: Sums>(range: Range<usize>, sums: &mut [S], door: &mut Door) -> Result<()> {
    let grid = door.layout.grid;
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        unsafe fn wide<S: Sums, const SIMPLE: bool>(
            range: Range<usize>,
            sums: &mut [S],
            door: &mut Door,
        ) -> Result<()> {
            let grid = door.layout.grid;
            pass(range, sums, door, |values, places| grid.wide_places::<SIMPLE>(values, places))
        }
        let wide = if grid.is_simple() { wide::<S, true> } else { wide::<S, false> };
        // SAFETY: the processor has AVX2.
        return unsafe { wide(range, sums, door) };
    }
    pass(range, sums, door, |values, places| {
        places.iter_mut().zip(values).for_each(|(place, &x)| *place = grid.place_or_spare(x));
    })
}

/// The places of the next tile are worked out while those of this one are counted, as the two use
/// different parts of the processor.
#[inline(always)]
fn pass<S: Sums>(
    range: Range<usize>,
    sums: &mut [S],
    door: &mut Door,
    places_of: impl Fn(&[f64], &mut [u64]),
) -> Result<()> {
    let (rows, scale) = (*door.outside.job.rows, door.outside.job.scale);
    let tiles = tiled(&range);
    let (mut spare, mut places, mut prepared) = ([0.0; TILE], [0; TILE], [S::EMPTY; TILE]);
    if !tiles.is_empty() {
        let first = rows.values.tile(tiles.start, rows.side, &mut spare);
        first.chunks(LINE).zip(places.chunks_mut(LINE)).for_each(|pair| places_of(pair.0, pair.1));
    }
    for start in tiles.clone().step_by(TILE) {
        if let Some(flags) = rows.censored.get(start..start + TILE) {
            for (place, &flag) in places.iter_mut().zip(flags) {
                *place += (*place & !OFFSET_MASK) + ((flag as u64 & 1) << OFFSET_BITS);
            }
        }
        S::prepare(&mut prepared, &places, &rows, start, scale);
        let next = rows.values.tile((start + TILE).min(tiles.end - TILE), rows.side, &mut spare);
        let ahead = rows.values.address(start + AHEAD);
        for line in (0..TILE).step_by(LINE) {
            prefetch(ahead.0, ahead.1 * line);
            S::prefetch(&rows, start + AHEAD + line);
            for i in line..line + LINE {
                let bucket = (places[i] >> OFFSET_BITS) as usize;
                let slot = &mut sums[bucket];
                let mut own = *slot;
                if !own.is_empty() || door.admits(start + i, bucket)? {
                    own.add(places[i], &prepared[i]);
                    *slot = own;
                }
            }
            places_of(&next[line..line + LINE], &mut places[line..line + LINE]);
        }
    }
    (tiles.end..range.end).try_for_each(|index| door.outside.push(index))
}
