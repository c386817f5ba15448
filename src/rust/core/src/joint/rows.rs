//! The empirical copula of three or more columns, from the rows in which all are known.

use super::cells::{share_within, Edges};
use super::settings::{FEWEST_ROWS, GROUPS, RESAMPLES};
use super::table::{weights, Table, Weights};
use crate::support::error::require;
use crate::support::memory::{filled, reserve};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    All,
    Any,
}

impl When {
    pub fn holds(self, mut passes: impl Iterator<Item = bool>) -> bool {
        match self {
            Self::All => passes.all(|own| own),
            Self::Any => passes.any(|own| own),
        }
    }
}

pub fn complete_rows(table: &Table) -> Result<Vec<u32>> {
    require(u32::try_from(table.len()).is_ok())?;
    let mut rows = reserve(table.len())?;
    rows.extend((0..table.len() as u32).filter(|&row| table.is_complete(row as usize)));
    if rows.len() < FEWEST_ROWS {
        return Err(Error::TooFewScales);
    }
    Ok(rows)
}

pub struct Rows<'a> {
    table: &'a Table<'a>,
    pub complete: Vec<u32>,
    /// That of each row of the table.
    groups: Vec<u8>,
    /// For each column, and within that for each sample.
    edges: Vec<Vec<Edges>>,
    totals: Weights,
    /// As for a pair: the least of any two of the columns.
    concordance: f64,
}

/// The weight of some rows in each sample, from their number in each group.
fn weighed(counts: &[f64]) -> Weights {
    std::array::from_fn(|i| counts.iter().zip(weights()).map(|(count, own)| count * own[i]).sum())
}

impl<'a> Rows<'a> {
    pub fn new(table: &'a Table<'a>, concordance: f64) -> Result<Self> {
        let (complete, mut sizes) = (complete_rows(table)?, [0.0; GROUPS]);
        let (grouping, mut groups) = (table.grouping(), filled(0, table.len())?);
        for (place, &row) in complete.iter().enumerate() {
            let group = grouping(row as usize, place);
            groups[row as usize] = group as u8;
            sizes[group] += 1.0;
        }
        let edges = |column: usize| {
            let mut counts = vec![[0.0; GROUPS]; table.cell_count(column)];
            for row in complete.iter().map(|&row| row as usize) {
                counts[usize::from(table.columns[column][row])][usize::from(groups[row])] += 1.0;
            }
            let cells: Vec<Weights> = counts.iter().map(|own| weighed(own)).collect();
            (0..=RESAMPLES).map(|i| Edges::of_counts(cells.iter().map(|cell| cell[i]))).collect()
        };
        let edges = (0..table.width()).map(edges).collect();
        Ok(Self { table, complete, groups, edges, totals: weighed(&sizes), concordance })
    }

    fn locate(&self, sample: usize, hazards: impl Iterator<Item = f64>) -> Vec<(u8, f64)> {
        let places = self.edges.iter().zip(hazards).map(|(own, h)| own[sample].locate((-h).exp()));
        places.map(|(cell, share)| (cell as u8, share)).collect()
    }

    /// Ever fewer rows that lie ever further out towards these `hazards`, so that a count near them need
    /// not look at all the rows.
    pub fn towards(&self, hazards: &[f64], when: When) -> Result<Region<'_>> {
        const RUNGS: usize = 24;
        let last = (self.complete.len() as f64).ln();
        let pick = if when == When::All { f64::max } else { f64::min };
        let leading = hazards.iter().copied().reduce(pick).unwrap_or(0.0);
        let mut rungs: Vec<(Vec<u8>, Vec<u32>)> = Vec::new();
        for rung in 1..=RUNGS {
            let level = last * rung as f64 / RUNGS as f64;
            let point = hazards.iter().map(|&own| match when {
                When::All => own.min(1e9) * level / leading.clamp(1e-9, 1e9),
                When::Any => own.min(1e9) - leading.min(1e9) + level,
            });
            let floors: Vec<u8> = self.locate(0, point).iter().map(|place| place.0).collect();
            let wider = rungs.last().map_or(&self.complete, |rung| &rung.1);
            let cells = |row: u32| self.table.columns.iter().map(move |own| own[row as usize]);
            let is_inside =
                |&&row: &&u32| when.holds(cells(row).zip(&floors).map(|(a, &b)| a >= b));
            let mut inside = reserve(wider.iter().filter(is_inside).count())?;
            inside.extend(wider.iter().filter(is_inside));
            rungs.push((floors, inside));
        }
        Ok(Region { rows: self, rungs })
    }
}

pub struct Region<'a> {
    rows: &'a Rows<'a>,
    /// The least cell of each column, and the rows that reach all of them, or any.
    rungs: Vec<(Vec<u8>, Vec<u32>)>,
}

impl Region<'_> {
    /// The weighted mean of `of_row`, which is zero for a row that does not reach the `places`.
    fn mean(
        &self,
        sample: usize,
        places: &[(u8, f64)],
        mut of_row: impl FnMut(usize) -> f64,
    ) -> f64 {
        let holds = |floors: &[u8]| floors.iter().zip(places).all(|(&floor, own)| floor <= own.0);
        let rung = self.rungs.iter().rev().find(|rung| holds(&rung.0));
        let (Rows { groups, complete, totals, .. }, weights) = (self.rows, weights());
        let term = |&row: &u32| match of_row(row as usize) {
            0.0 => 0.0,
            part => part * weights[usize::from(groups[row as usize])][sample],
        };
        rung.map_or(complete, |rung| &rung.1).iter().map(term).sum::<f64>() / totals[sample]
    }

    /// The share of a sample's rows in which all the columns pass their `hazards`.
    pub fn share_of_all(&self, sample: usize, hazards: impl Iterator<Item = f64>) -> f64 {
        let (places, close) = (self.rows.locate(sample, hazards), self.rows.concordance);
        self.mean(sample, &places, |row| {
            let mut part = 1.0;
            for (column, &(cell, share)) in self.rows.table.columns.iter().zip(&places) {
                if column[row] < cell {
                    return 0.0;
                } else if column[row] == cell {
                    part = if part < 1.0 { share_within(close, [part, share]) } else { share };
                }
            }
            part
        })
    }

    /// The share in which any does, if each excess is only `kept` with some chance; over that chance.
    pub fn share_of_any(
        &self,
        sample: usize,
        hazards: impl Iterator<Item = f64>,
        kept: f64,
    ) -> f64 {
        let (places, close) = (self.rows.locate(sample, hazards), self.rows.concordance);
        let mut shares = Vec::with_capacity(places.len());
        self.mean(sample, &places, |row| {
            let reached =
                self.rows.table.columns.iter().zip(&places).filter(|(own, at)| own[row] >= at.0);
            shares.clear();
            shares.extend(reached.map(|(own, at)| if own[row] > at.0 { 1.0 } else { at.1 }));
            shares.sort_unstable_by(f64::total_cmp);
            let nested = shares.iter().fold(0.0, |sum, share| share + (1.0 - kept) * sum);
            let spread = shares.iter().fold(0.0, |sum, share| sum + share * (1.0 - kept * sum));
            close * nested + (1.0 - close) * spread
        })
    }
}
