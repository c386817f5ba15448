//! Rows into atoms: by sorting where they are few, and in one pass over buckets where they are many.

use super::atoms::{self, Atom};
use super::bucket::{Bucket, Packed, Sums, Weighted, LONGEST_TASK, OFFSET_MASK, TILE};
use super::grid::{sampled, Grid, OFFSET_BITS};
use super::pass::{fastest_pass, tiled, Door, Layout};
use super::sorter::{Job, Lists, Sorter};
use super::thinning::EXACT;
use crate::support::memory::{filled, reserve};
use crate::support::workers::{in_order, Workers};
use crate::{Error, Result};
use std::ops::Range;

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
    let layout = Layout { grid, marked: mark_jumps(&mut job, &grid)? };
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
        let sort = |range| sort_buckets(&job, &layout, &reread, range);
        in_tasks(n, workers, sort, |more| job.add(&mut lists, &more))?;
    }
    lists.iter_mut().for_each(|list| job.settle(list));
    Ok(lists)
}

/// Adds the jumps that a sample of the censored rows shows, and gives the buckets of all jumps.
fn mark_jumps(job: &mut Job, grid: &Grid) -> Result<Vec<bool>> {
    let (rows, jumps) = (job.rows, &mut job.resolution.jumps);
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

/// The buckets, with the kinds of row side by side, and the atoms that fell outside them.
fn fill<S: Sums>(
    job: &Job,
    layout: &Layout,
    workers: &impl Workers,
) -> Result<(Vec<Bucket>, Lists)> {
    let (rows, size) = (job.rows, (layout.grid.buckets + 1) * job.rows.kinds());
    let (mut total, mut lists) = (filled(Bucket::default(), size)?, Lists::default());
    let task = |range: Range<usize>| {
        let mut sums = filled(S::EMPTY, size)?;
        let (firsts, outside) = (filled(0.0, size)?, Sorter::new(job, EXACT / 4)?);
        let mut door = Door { layout, firsts, outside, outcome: Ok(()) };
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
