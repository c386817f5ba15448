//! Rows into atoms by sorting them, a batch at a time.

use super::atoms::{self, Atom};
use super::resolution::Resolution;
use super::rows::Rows;
use super::thinning::{thin, EXACT};
use crate::summary::ranks::sort_key;
use crate::support::memory::reserve;
use crate::{Error, Result};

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
    /// Leaves the lists as sorted runs, until they grow long.
    pub fn add(&self, lists: &mut Lists, more: &Lists) -> Result<()> {
        for (list, more) in lists.iter_mut().zip(more).filter(|(_, more)| !more.is_empty()) {
            list.try_reserve(more.len()).map_err(|_| Error::OutOfMemory)?;
            list.extend_from_slice(more);
            if list.len() > 2 * EXACT {
                self.settle(list);
            }
        }
        Ok(())
    }

    pub fn settle(&self, list: &mut Vec<Atom>) {
        atoms::settle(list);
        thin(list, EXACT / 2, &self.resolution);
    }
}

pub struct Sorter<'a> {
    pub job: &'a Job<'a>,
    /// Each with its value, which would have left the cache by the time that it is sorted.
    waiting: Vec<(f64, usize)>,
    lists: Lists,
}

impl<'a> Sorter<'a> {
    pub fn new(job: &'a Job<'a>, batch: usize) -> Result<Self> {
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

    pub fn finish(mut self) -> Result<Lists> {
        self.flush()?;
        Ok(self.lists)
    }
}
