//! Rows into atoms: by sorting where they are few, and in one pass over buckets where they are many.

use super::atoms::{self, Atom};
use super::bucket::{Bucket, Packed, Weighted, LONGEST_TASK, OFFSET_MASK};
use super::grid::{sampled, Grid, OFFSET_BITS};
use super::resolution::Resolution;
use super::rows::Rows;
use super::EXACT;
use crate::summary::ranks::sort_key;
use crate::support::memory::{filled, reserve};
use crate::support::workers::Workers;
use crate::{Error, Result};
use std::ops::Range;

/// Rows whose buckets are worked out together, in vector instructions.
const TILE: usize = 64;
/// A task reads from this many places in turn. Memory serves several streams faster than one,
/// and sorted values then do not all wait for the same bucket.
const STREAMS: usize = 4;
/// Tasks whose buckets are in memory at once.
const WAVE: usize = 4;

/// The events, and the censored rows.
pub type Lists = [Vec<Atom>; 2];

/// What every part of a scan needs.
pub struct Job<'a> {
    pub rows: &'a Rows<'a>,
    /// Multiplies the weights.
    pub scale: f64,
    pub resolution: Resolution,
}

impl Job<'_> {
    /// Adds the jumps that a sample of the censored rows shows, and gives the buckets of all jumps.
    fn mark_jumps(&mut self, grid: &Grid) -> Result<Vec<bool>> {
        let (rows, jumps) = (self.rows, &mut self.resolution.jumps);
        let censored = sampled(rows.values.len()).filter(|&row| rows.kind(row) == 1);
        let values: Vec<f64> = censored.map(|row| rows.values.get(row)).collect();
        jumps.extend(atoms::heavy_ties(&atoms::of_values(values.into_iter())?));
        jumps.sort_unstable_by(f64::total_cmp);
        let mut marked = filled(false, if jumps.is_empty() { 0 } else { grid.buckets + 1 })?;
        for &jump in jumps.iter() {
            marked[(grid.place_or_spare(jump) >> OFFSET_BITS) as usize] = true;
        }
        Ok(marked)
    }

    fn add(&self, lists: &mut Lists, more: &Lists) -> Result<()> {
        for (list, more) in lists.iter_mut().zip(more).filter(|(_, more)| !more.is_empty()) {
            atoms::merge(list, more)?;
            if list.len() > EXACT {
                atoms::thin(list, EXACT / 2, &self.resolution);
            }
        }
        Ok(())
    }
}

/// A grid, and the buckets whose events are sorted instead. That list may be empty.
struct Layout {
    grid: Grid,
    marked: Vec<bool>,
}

impl Layout {
    #[inline(always)]
    fn diverts(&self, rows: &Rows, index: usize, place: u64) -> bool {
        self.marked.get((place >> OFFSET_BITS) as usize) == Some(&true) && rows.kind(index) == 0
    }
}

pub fn atoms_of(mut job: Job, workers: &impl Workers) -> Result<Lists> {
    let (rows, n) = (job.rows, job.rows.values.len());
    if n <= EXACT && rows.is_bare() {
        let events =
            atoms::of_values((0..n).map(|index| rows.side.orient(rows.values.get(index))))?;
        // What is not finite sorts to one end or the other.
        let is_finite =
            events.first().into_iter().chain(events.last()).all(|atom| atom.value.is_finite());
        return if is_finite { Ok([events, Vec::new()]) } else { Err(Error::NotFinite) };
    }
    if n <= EXACT {
        let mut sorter = Sorter::new(&job, n)?;
        (0..n).try_for_each(|index| sorter.push(index))?;
        return sorter.finish();
    }
    let grid = Grid::plan(rows)?;
    let layout = Layout { grid, marked: job.mark_jumps(&grid)? };
    let (buckets, mut lists) = if rows.is_even() {
        fill::<Packed>(&job, &layout, workers)?
    } else {
        fill::<Weighted>(&job, &layout, workers)?
    };

    let kinds = kinds(rows);
    let mut above: f64 =
        lists.iter().flatten().filter(|a| a.value > grid.high).map(|a| a.rows).sum();
    let mut reread = filled(false, grid.buckets + 1)?;
    let mut found: Lists = [reserve(grid.buckets)?, reserve(grid.buckets * (kinds - 1))?];
    for (index, both) in buckets.chunks(kinds).enumerate().take(grid.buckets).rev() {
        let end = |offset| grid.value_at(index, offset as f64);
        let ends = || (end(0), end(OFFSET_MASK));
        let crowded =
            |b: &Weighted| job.resolution.is_crowded(b.atom.rows, above, ends) && !b.is_tied(&grid);
        reread[index] = both.iter().any(crowded);
        for (bucket, list) in both.iter().zip(&mut found).filter(|(b, _)| b.atom.rows > 0.0) {
            above += bucket.atom.rows;
            if !reread[index] {
                let mean = || grid.value_at(index, bucket.offsets / bucket.atom.mass);
                let is_joined = !bucket.is_tied(&grid);
                let value = if is_joined { mean() } else { bucket.atom.value + 0.0 };
                list.push(Atom { value, is_joined, ..bucket.atom });
            }
        }
    }
    found.iter_mut().for_each(|list| list.reverse());
    job.add(&mut lists, &found)?;
    if reread.contains(&true) {
        in_waves(
            n,
            workers,
            |range| sort_buckets(&job, &layout, &reread, range),
            |more| job.add(&mut lists, &more),
        )?;
    }
    lists.iter_mut().for_each(|list| atoms::thin(list, EXACT / 2, &job.resolution));
    Ok(lists)
}

fn kinds(rows: &Rows) -> usize {
    1 + usize::from(!rows.censored.is_empty())
}

/// Cuts `n` rows into tasks by their number alone, and takes the results in order.
fn in_waves<T: Send>(
    n: usize,
    workers: &impl Workers,
    task: impl Fn(Range<usize>) -> Result<T> + Send + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let length = n.div_ceil(WAVE).clamp(4 * EXACT, LONGEST_TASK);
    for first in (0..n).step_by(WAVE * length) {
        let tasks = (n - first).div_ceil(length).min(WAVE);
        let start = |i: usize| n.min(first + i * length);
        for result in workers.map(tasks, |i| task(start(i)..start(i + 1))) {
            take(result?)?;
        }
    }
    Ok(())
}

/// The rows in each stream of a task.
fn stride(range: &Range<usize>) -> usize {
    range.len() / (STREAMS * TILE) * TILE
}

fn sort_buckets(job: &Job, layout: &Layout, wanted: &[bool], range: Range<usize>) -> Result<Lists> {
    let mut sorter = Sorter::new(job, EXACT / 2)?;
    let (rows, grid) = (job.rows, layout.grid);
    // The rest were sorted the first time.
    for index in range.start..range.start + STREAMS * stride(&range) {
        let place = grid.place_or_spare(rows.side.orient(rows.values.get(index)));
        if wanted[(place >> OFFSET_BITS) as usize] && !layout.diverts(rows, index, place) {
            sorter.push(index)?;
        }
    }
    sorter.finish()
}

/// Sorts the rows that it is given, a batch at a time.
struct Sorter<'a> {
    job: &'a Job<'a>,
    waiting: Vec<usize>,
    lists: Lists,
}

impl<'a> Sorter<'a> {
    fn new(job: &'a Job<'a>, batch: usize) -> Result<Self> {
        Ok(Self { job, waiting: reserve(batch)?, lists: Lists::default() })
    }

    #[inline]
    fn push(&mut self, index: usize) -> Result<()> {
        if self.waiting.len() == self.waiting.capacity() {
            self.flush()?;
        }
        self.waiting.push(index);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let rows = self.job.rows;
        let value = |index: usize| rows.side.orient(rows.values.get(index)) + 0.0;
        if !self.waiting.iter().all(|&index| value(index).is_finite()) {
            return Err(Error::NotFinite);
        }
        let mut batch = Lists::default();
        if rows.is_bare() {
            batch[0] = atoms::of_values(self.waiting.iter().map(|&index| value(index)))?;
        } else {
            let mut keyed = reserve(self.waiting.len())?;
            keyed.extend(self.waiting.iter().map(|&index| (sort_key(value(index)), index)));
            keyed.sort_unstable_by_key(|pair| pair.0);
            batch = [reserve(keyed.len())?, reserve(keyed.len() * (kinds(rows) - 1))?];
            for (_, index) in keyed {
                let (atom, list) =
                    (rows.atom(index, value(index), self.job.scale), &mut batch[rows.kind(index)]);
                match list.last_mut() {
                    Some(last) if last.value == atom.value => last.absorb(&atom),
                    _ if atom.rows > 0.0 => list.push(atom),
                    _ => {}
                }
            }
        }
        self.waiting.clear();
        if self.lists.iter().all(Vec::is_empty) {
            self.lists = batch;
            return Ok(());
        }
        self.job.add(&mut self.lists, &batch)
    }

    fn finish(mut self) -> Result<Lists> {
        self.flush()?;
        Ok(self.lists)
    }
}

/// The buckets, with the kinds of row side by side, and the atoms that fell outside them.
fn fill<B: Bucket>(
    job: &Job,
    layout: &Layout,
    workers: &impl Workers,
) -> Result<(Vec<Weighted>, Lists)> {
    let (rows, size) = (job.rows, (layout.grid.buckets + 1) * kinds(job.rows));
    let (mut total, mut lists) = (filled(Weighted::EMPTY, size)?, Lists::default());
    let task = |range: Range<usize>| {
        let (mut buckets, mut outside) = (filled(B::EMPTY, size)?, Sorter::new(job, EXACT / 4)?);
        fastest_pass(layout, range, &mut buckets, &mut outside)?;
        Ok((buckets, outside.finish()?))
    };
    in_waves(rows.values.len(), workers, task, |(buckets, outside)| {
        total.iter_mut().zip(&buckets).for_each(|(sum, bucket)| sum.merge(&bucket.unpack()));
        job.add(&mut lists, &outside)
    })?;
    Ok((total, lists))
}

fn fastest_pass<B: Bucket>(
    layout: &Layout,
    range: Range<usize>,
    buckets: &mut [B],
    outside: &mut Sorter,
) -> Result<()> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        unsafe fn wide<B: Bucket>(
            g: &Layout,
            r: Range<usize>,
            b: &mut [B],
            o: &mut Sorter,
        ) -> Result<()> {
            pass(g, r, b, o)
        }
        // SAFETY: the processor has AVX2.
        return unsafe { wide(layout, range, buckets, outside) };
    }
    pass(layout, range, buckets, outside)
}

#[inline(always)]
fn pass<B: Bucket>(
    layout: &Layout,
    range: Range<usize>,
    buckets: &mut [B],
    outside: &mut Sorter,
) -> Result<()> {
    let (rows, scale, grid) = (*outside.job.rows, outside.job.scale, layout.grid);
    let stride = stride(&range);
    let spare = (grid.buckets as u64) << OFFSET_BITS;
    let (mut spares, mut places) = ([[0.0; TILE]; STREAMS], [[0; TILE]; STREAMS]);
    for first in (range.start..range.start + stride).step_by(TILE) {
        let mut tiles = [&[0.0; TILE]; STREAMS];
        for (stream, (spare_tile, places)) in spares.iter_mut().zip(&mut places).enumerate() {
            let start = first + stream * stride;
            tiles[stream] = rows.values.tile(start, rows.side, spare_tile);
            // Only the spare place makes this subtraction borrow.
            let mut borrows = 0;
            for (place, &x) in places.iter_mut().zip(tiles[stream]) {
                *place = grid.place_or_spare(x);
                borrows |= (spare - 1).wrapping_sub(*place);
            }
            if !layout.marked.is_empty() {
                for (index, place) in (start..).zip(places.iter_mut()) {
                    if layout.diverts(&rows, index, *place) {
                        (*place, borrows) = (spare, u64::MAX);
                    }
                }
            }
            if borrows >> 63 == 1 {
                (0..TILE)
                    .filter(|&i| places[i] == spare)
                    .try_for_each(|i| outside.push(start + i))?;
            }
            if let Some(flags) = rows.censored.get(start..start + TILE) {
                for (place, &flag) in places.iter_mut().zip(flags) {
                    *place += (*place & !OFFSET_MASK) + ((flag as u64 & 1) << OFFSET_BITS);
                }
            }
        }
        for line in (0..TILE).step_by(8) {
            // The next tiles arrive, a cache line at a time, while these are counted.
            (0..STREAMS)
                .for_each(|stream| rows.prefetch(first + stream * stride + 2 * TILE + line));
            for i in line..line + 8 {
                for stream in 0..STREAMS {
                    let (place, value) = (places[stream][i], tiles[stream][i]);
                    let atom = || rows.atom(first + stream * stride + i, value, scale);
                    let bucket = &mut buckets[(place >> OFFSET_BITS) as usize];
                    bucket.add(place & OFFSET_MASK, value, atom);
                }
            }
        }
    }
    (range.start + STREAMS * stride..range.end).try_for_each(|index| outside.push(index))
}
