//! Rows into atoms: by sorting where they are few, and in one pass over buckets where they are many.

use super::atoms::{self, Atom};
use super::grid::{Grid, OFFSET_BITS};
use super::rows::Rows;
use super::EXACT;
use crate::support::memory::{filled, reserve};
use crate::support::ranks::sort_key;
use crate::support::workers::Workers;
use crate::{Error, Result};
use std::ops::Range;

/// Rows whose buckets are worked out together, in vector instructions.
const TILE: usize = 64;
/// A task reads from this many places in turn. Memory serves several streams faster than one,
/// and sorted values then do not all wait for the same bucket.
const STREAMS: usize = 4;
/// The most rows in a task, which a packed bucket can count.
const LONGEST_TASK: usize = (1 << 22) - 1;
/// Tasks whose buckets are in memory at once.
const WAVE: usize = 4;
/// A bucket of unequal values is reread if it holds more than this share of the rows above it.
const TOO_FULL: f64 = 1.0 / 96.0;
const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;

/// The events, and the censored rows.
pub type Lists = [Vec<Atom>; 2];

/// `scale` multiplies the weights.
pub fn atoms_of(rows: &Rows, scale: f64, workers: &impl Workers) -> Result<Lists> {
    let n = rows.values.len();
    if n <= EXACT {
        let mut sorter = Sorter::new(rows, scale, n)?;
        (0..n).try_for_each(|index| sorter.push(index))?;
        return sorter.finish();
    }
    let grid = Grid::plan(rows)?;
    let (buckets, mut lists) = if rows.is_even() {
        fill::<Packed>(rows, scale, &grid, workers)?
    } else {
        fill::<Weighted>(rows, scale, &grid, workers)?
    };

    let kinds = kinds(rows);
    let mut above: f64 =
        lists.iter().flatten().filter(|a| a.value > grid.high).map(|a| a.rows).sum();
    let mut reread = filled(false, grid.buckets + 1)?;
    let mut found: Lists = [reserve(grid.buckets)?, reserve(grid.buckets * (kinds - 1))?];
    for (index, both) in buckets.chunks(kinds).enumerate().take(grid.buckets).rev() {
        let crowded = |b: &Weighted| b.atom.rows > (TOO_FULL * above).max(1.0) && !b.is_tied(&grid);
        reread[index] = both.iter().any(crowded);
        for (bucket, list) in both.iter().zip(&mut found).filter(|(b, _)| b.atom.rows > 0.0) {
            above += bucket.atom.rows;
            if !reread[index] {
                let mean = || grid.value_at(index, bucket.offsets / bucket.atom.mass);
                let value = if bucket.is_tied(&grid) { bucket.atom.value + 0.0 } else { mean() };
                list.push(Atom { value, ..bucket.atom });
            }
        }
    }
    found.iter_mut().for_each(|list| list.reverse());
    add(&mut lists, &found)?;
    if reread.contains(&true) {
        in_waves(
            n,
            workers,
            |range| sort_buckets(rows, scale, &grid, &reread, range),
            |more| add(&mut lists, &more),
        )?;
    }
    lists.iter_mut().for_each(|list| atoms::thin(list, EXACT / 2));
    Ok(lists)
}

fn kinds(rows: &Rows) -> usize {
    1 + usize::from(!rows.censored.is_empty())
}

fn add(lists: &mut Lists, more: &Lists) -> Result<()> {
    for (list, more) in lists.iter_mut().zip(more).filter(|(_, more)| !more.is_empty()) {
        atoms::merge(list, more)?;
        if list.len() > EXACT {
            atoms::thin(list, EXACT / 2);
        }
    }
    Ok(())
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

fn sort_buckets(
    rows: &Rows,
    scale: f64,
    grid: &Grid,
    wanted: &[bool],
    range: Range<usize>,
) -> Result<Lists> {
    let mut sorter = Sorter::new(rows, scale, EXACT / 2)?;
    // The rest were sorted the first time.
    for index in range.start..range.start + STREAMS * stride(&range) {
        let place = grid.place_or_spare(rows.side.orient(rows.values.get(index)));
        if wanted[(place >> OFFSET_BITS) as usize] {
            sorter.push(index)?;
        }
    }
    sorter.finish()
}

/// Sorts the rows that it is given, a batch at a time.
struct Sorter<'a> {
    rows: &'a Rows<'a>,
    scale: f64,
    waiting: Vec<usize>,
    lists: Lists,
}

impl<'a> Sorter<'a> {
    fn new(rows: &'a Rows<'a>, scale: f64, batch: usize) -> Result<Self> {
        Ok(Self { rows, scale, waiting: reserve(batch)?, lists: Lists::default() })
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
        let rows = self.rows;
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
                    (rows.atom(index, value(index), self.scale), &mut batch[rows.kind(index)]);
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
        add(&mut self.lists, &batch)
    }

    fn finish(mut self) -> Result<Lists> {
        self.flush()?;
        Ok(self.lists)
    }
}

trait Bucket: Copy + Send {
    const EMPTY: Self;
    fn add(&mut self, offset: u64, value: f64, atom: impl FnOnce() -> Atom);
    fn unpack(&self) -> Weighted;
}

/// For rows that count once: the count and the sum of the offsets share a word.
#[derive(Clone, Copy)]
struct Packed {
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
struct Weighted {
    atom: Atom,
    offsets: f64,
}

impl Weighted {
    /// Unequal values could pass only if their mean were the last of them, to many digits.
    fn is_tied(&self, grid: &Grid) -> bool {
        let last = grid.place_or_spare(self.atom.value) & OFFSET_MASK;
        (self.offsets / self.atom.mass - last as f64).abs() < 1e-3
    }

    #[inline(always)]
    fn merge(&mut self, other: &Self) {
        if other.atom.rows > 0.0 {
            self.atom.absorb(&other.atom);
            self.atom.value = other.atom.value;
            self.offsets += other.offsets;
        }
    }
}

impl Bucket for Weighted {
    const EMPTY: Self =
        Self { atom: Atom { value: 0.0, mass: 0.0, squares: 0.0, rows: 0.0 }, offsets: 0.0 };

    #[inline(always)]
    fn add(&mut self, offset: u64, _: f64, atom: impl FnOnce() -> Atom) {
        let atom = atom();
        self.merge(&Self { atom, offsets: atom.mass * f64::from(offset as u32) });
    }

    fn unpack(&self) -> Weighted {
        *self
    }
}

/// The buckets, with the kinds of row side by side, and the atoms that fell outside them.
fn fill<B: Bucket>(
    rows: &Rows,
    scale: f64,
    grid: &Grid,
    workers: &impl Workers,
) -> Result<(Vec<Weighted>, Lists)> {
    let size = (grid.buckets + 1) * kinds(rows);
    let (mut total, mut lists) = (filled(Weighted::EMPTY, size)?, Lists::default());
    let task = |range: Range<usize>| {
        let (mut buckets, mut outside) =
            (filled(B::EMPTY, size)?, Sorter::new(rows, scale, EXACT / 4)?);
        fastest_pass(grid, range, &mut buckets, &mut outside)?;
        Ok((buckets, outside.finish()?))
    };
    in_waves(rows.values.len(), workers, task, |(buckets, outside)| {
        total.iter_mut().zip(&buckets).for_each(|(sum, bucket)| sum.merge(&bucket.unpack()));
        add(&mut lists, &outside)
    })?;
    Ok((total, lists))
}

fn fastest_pass<B: Bucket>(
    grid: &Grid,
    range: Range<usize>,
    buckets: &mut [B],
    outside: &mut Sorter,
) -> Result<()> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        unsafe fn wide<B: Bucket>(
            g: &Grid,
            r: Range<usize>,
            b: &mut [B],
            o: &mut Sorter,
        ) -> Result<()> {
            pass(g, r, b, o)
        }
        // SAFETY: the processor has AVX2.
        return unsafe { wide(grid, range, buckets, outside) };
    }
    pass(grid, range, buckets, outside)
}

#[inline(always)]
fn pass<B: Bucket>(
    grid: &Grid,
    range: Range<usize>,
    buckets: &mut [B],
    outside: &mut Sorter,
) -> Result<()> {
    let (rows, scale, grid) = (*outside.rows, outside.scale, *grid);
    let stride = stride(&range);
    let spare = (grid.buckets as u64) << OFFSET_BITS;
    let (mut values, mut places) = ([[0.0; TILE]; STREAMS], [[0; TILE]; STREAMS]);
    for first in (range.start..range.start + stride).step_by(TILE) {
        for (stream, (values, places)) in values.iter_mut().zip(&mut places).enumerate() {
            let start = first + stream * stride;
            rows.values.read(start, rows.side, values);
            let mut any_outside = false;
            for (place, &x) in places.iter_mut().zip(&*values) {
                *place = grid.place_or_spare(x);
                any_outside |= *place == spare;
            }
            if any_outside {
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
        for i in 0..TILE {
            for stream in 0..STREAMS {
                let (place, value) = (places[stream][i], values[stream][i]);
                let atom = || rows.atom(first + stream * stride + i, value, scale);
                buckets[(place >> OFFSET_BITS) as usize].add(place & OFFSET_MASK, value, atom);
            }
        }
    }
    (range.start + STREAMS * stride..range.end).try_for_each(|index| outside.push(index))
}
