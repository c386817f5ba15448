//! Rows into atoms: by sorting where they are few, and in one pass over buckets where they are many.

use super::atoms::{self, Atom};
use super::bucket::{Bucket, Packed, Sums, Weighted, LONGEST_TASK, OFFSET_MASK, TILE};
use super::grid::{sampled, Grid, OFFSET_BITS};
use super::pass::{fastest_pass, tiled, Door, Layout};
use super::resolution::Resolution;
use super::rows::Rows;
use super::EXACT;
use crate::summary::ranks::sort_key;
use crate::support::memory::{filled, reserve};
use crate::support::workers::{in_order, Workers};
use crate::{Error, Result};
use std::ops::Range;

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

    /// Leaves the lists as sorted runs, until they grow long.
    fn add(&self, lists: &mut Lists, more: &Lists) -> Result<()> {
        for (list, more) in lists.iter_mut().zip(more).filter(|(_, more)| !more.is_empty()) {
            list.try_reserve(more.len()).map_err(|_| Error::OutOfMemory)?;
            list.extend_from_slice(more);
            if list.len() > 2 * EXACT {
                self.settle(list);
            }
        }
        Ok(())
    }

    fn settle(&self, list: &mut Vec<Atom>) {
        atoms::settle(list);
        atoms::thin(list, EXACT / 2, &self.resolution);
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
    // Where limits differ between rows, the risk sets at the ends are too small for any bucket.
    let grid = if job.resolution.is_even() { grid.widened(rows)? } else { grid };
    let layout = Layout { grid, marked: job.mark_jumps(&grid)? };
    let (buckets, mut lists) = if rows.is_even() {
        fill::<Packed>(&job, &layout, workers)?
    } else {
        fill::<Weighted>(&job, &layout, workers)?
    };

    let kinds = rows.kinds();
    let mut above: f64 =
        lists.iter().flatten().filter(|a| a.value > grid.high).map(|a| a.rows).sum();
    let mut reread = filled(false, grid.buckets + 1)?;
    let mut found: Lists = [reserve(grid.buckets)?, reserve(grid.buckets * (kinds - 1))?];
    for (index, both) in buckets.chunks(kinds).enumerate().take(grid.buckets).rev() {
        let end = |offset| grid.value_at(index, offset as f64);
        let ends = || (end(0), end(OFFSET_MASK));
        let crowded =
            |b: &Bucket| job.resolution.is_crowded(b.atom.rows, above, ends) && !b.is_tied(&grid);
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
        in_tasks(
            n,
            workers,
            |range| sort_buckets(&job, &layout, &reread, range),
            |more| job.add(&mut lists, &more),
        )?;
    }
    lists.iter_mut().for_each(|list| job.settle(list));
    Ok(lists)
}

/// Cuts `n` rows into tasks by their number alone, and takes the results in order.
fn in_tasks<T: Send>(
    n: usize,
    workers: &impl Workers,
    task: impl Fn(Range<usize>) -> Result<T> + Send + Sync,
    take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let length = n.div_ceil(4 * n.div_ceil(4 * LONGEST_TASK)).max(4 * EXACT);
    let rows = |index: usize| index * length..n.min((index + 1) * length);
    in_order(workers, n.div_ceil(length), |index| task(rows(index)), take)
}

fn sort_buckets(job: &Job, layout: &Layout, wanted: &[bool], range: Range<usize>) -> Result<Lists> {
    let mut sorter = Sorter::new(job, EXACT / 2)?;
    let (rows, grid) = (job.rows, layout.grid);
    // Crowded buckets mostly lie near the top, so one comparison passes over most rows.
    let first = wanted.iter().position(|&is_wanted| is_wanted).unwrap_or(0);
    let below = grid.value_at(first.saturating_sub(1), 0.0);
    let is_below = ((grid.place_or_spare(below) >> OFFSET_BITS) as usize) < first;
    let least = if is_below { below } else { f64::NEG_INFINITY };
    let mut spare = [0.0; TILE];
    // The rest were sorted the first time.
    for start in tiled(&range).step_by(TILE) {
        let tile = (start..).zip(rows.values.tile(start, rows.side, &mut spare));
        for (index, &value) in tile.filter(|row| *row.1 >= least) {
            let place = grid.place_or_spare(value);
            if wanted[(place >> OFFSET_BITS) as usize] && !layout.diverts(rows, index, place) {
                sorter.push(index)?;
            }
        }
    }
    sorter.finish()
}

/// Sorts the rows that it is given, a batch at a time.
pub struct Sorter<'a> {
    pub job: &'a Job<'a>,
    /// Each with its value, which would have left the cache by the time that it is sorted.
    waiting: Vec<(f64, usize)>,
    lists: Lists,
}

impl<'a> Sorter<'a> {
    fn new(job: &'a Job<'a>, batch: usize) -> Result<Self> {
        Ok(Self { job, waiting: reserve(batch)?, lists: Lists::default() })
    }

    #[inline]
    pub fn push(&mut self, index: usize) -> Result<()> {
        if self.waiting.len() == self.waiting.capacity() {
            self.flush()?;
        }
        let rows = self.job.rows;
        self.waiting.push((rows.side.orient(rows.values.get(index)) + 0.0, index));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let rows = self.job.rows;
        if !self.waiting.iter().all(|row| row.0.is_finite()) {
            return Err(Error::NotFinite);
        }
        let mut batch = Lists::default();
        if rows.is_bare() {
            batch[0] = atoms::of_values(self.waiting.iter().map(|row| row.0))?;
        } else {
            let count = self.waiting.len();
            self.waiting.sort_unstable_by_key(|row| sort_key(row.0));
            batch = [reserve(count)?, reserve(count * (rows.kinds() - 1))?];
            for &(value, index) in &self.waiting {
                let (atom, list) =
                    (rows.atom(index, value, self.job.scale), &mut batch[rows.kind(index)]);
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
fn fill<S: Sums>(
    job: &Job,
    layout: &Layout,
    workers: &impl Workers,
) -> Result<(Vec<Bucket>, Lists)> {
    let (rows, size) = (job.rows, (layout.grid.buckets + 1) * job.rows.kinds());
    let (mut total, mut lists) = (filled(Bucket::EMPTY, size)?, Lists::default());
    let task = |range: Range<usize>| {
        let mut sums = filled(S::EMPTY, size)?;
        let mut door = Door {
            layout,
            firsts: filled(0.0, size)?,
            outside: Sorter::new(job, EXACT / 4)?,
            outcome: Ok(()),
        };
        fastest_pass(range, &mut sums, &mut door)?;
        Ok((sums, door.firsts, door.outside.finish()?))
    };
    in_tasks(rows.values.len(), workers, task, |(sums, firsts, outside)| {
        for (index, own) in sums.iter().enumerate().filter(|own| !own.1.is_empty()) {
            total[index].merge(own.unpack(index), firsts[index]);
        }
        job.add(&mut lists, &outside)
    })?;
    Ok((total, lists))
}
