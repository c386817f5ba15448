//! The empirical copula of two columns, from the counts of their cells.

use super::cells::{share_within, Edges, MISSING};
use super::settings::{FEWEST_ROWS, GROUPS};
use super::table::{weights, Table};
use crate::support::memory::filled;
use crate::{Error, Result};

pub struct Pair {
    /// For each corner of a cell and within that for each sample, the share of the rows beyond it.
    beyond: Vec<f64>,
    /// The corners along the second column, and the samples.
    sizes: [usize; 2],
    edges: Vec<[Edges; 2]>,
    /// The number of rows in which both are known.
    pub rows: f64,
    /// The rank correlation of Goodman and Kruskal in each sample, which is taken to hold within a cell too.
    pub concordances: Vec<f64>,
}

/// The weight of the rows in each cell and sample, and their number.
fn weighed(table: &Table, corners: [usize; 2], samples: usize) -> Result<(Vec<f64>, u64)> {
    let groups = if samples > 1 { GROUPS } else { 1 };
    let mut counts = filled(0_u32, corners[0] * corners[1] * groups)?;
    let rows = table.columns[0].iter().zip(table.columns[1]).enumerate();
    let complete = rows.filter(|(_, (&first, &second))| first != MISSING && second != MISSING);
    let grouping = (samples > 1).then(|| table.grouping());
    for (place, (row, (&first, &second))) in complete.enumerate() {
        let cell = usize::from(first) * corners[1] + usize::from(second);
        counts[cell * groups + grouping.as_ref().map_or(0, |group| group(row, place))] += 1;
    }
    let (mut sums, mut rows) = (filled(0.0, corners[0] * corners[1] * samples)?, 0);
    for (sums, counts) in sums.chunks_exact_mut(samples).zip(counts.chunks_exact(groups)) {
        for (&count, weights) in counts.iter().zip(weights()).filter(|own| *own.0 > 0) {
            sums.iter_mut().zip(weights).for_each(|(sum, own)| *sum += f64::from(count) * own);
            rows += u64::from(count);
        }
    }
    Ok((sums, rows))
}

/// Adds to each number those that follow it at steps of this `stride`.
fn add_later(numbers: &mut [f64], stride: usize) {
    for start in (stride..numbers.len()).step_by(stride).rev() {
        let (earlier, later) = numbers[start - stride..].split_at_mut(stride);
        earlier.iter_mut().zip(later).for_each(|(sum, more)| *sum += *more);
    }
}

impl Pair {
    /// The `table` has two columns. Only the first of the `samples` is the data as they are.
    pub fn new(table: &Table, samples: usize) -> Result<Self> {
        let corners = [0, 1].map(|column| table.cell_count(column) + 1);
        let (mut beyond, rows) = weighed(table, corners, samples)?;
        if rows < FEWEST_ROWS as u64 {
            return Err(Error::TooFewScales);
        }
        beyond.chunks_exact_mut(corners[1] * samples).for_each(|line| add_later(line, samples));
        add_later(&mut beyond, corners[1] * samples);
        let totals = beyond[..samples].to_vec();
        for corner in beyond.chunks_exact_mut(samples) {
            corner.iter_mut().zip(&totals).for_each(|(sum, total)| *sum /= total);
        }
        let sizes = [corners[1], samples];
        let mut pair =
            Self { beyond, sizes, edges: vec![], rows: rows as f64, concordances: vec![] };
        let edges = |sample| {
            let first = (0..corners[0]).map(|cell| pair.corner(cell, 0, sample));
            let second = (0..corners[1]).map(|cell| pair.corner(0, cell, sample));
            [Edges(first.collect()), Edges(second.collect())]
        };
        pair.edges = (0..samples).map(edges).collect();
        pair.concordances = (0..samples).map(|own| pair.rank_correlation(corners, own)).collect();
        Ok(pair)
    }

    #[inline]
    fn corner(&self, first: usize, second: usize, sample: usize) -> f64 {
        self.beyond[(first * self.sizes[0] + second) * self.sizes[1] + sample]
    }

    fn rank_correlation(&self, corners: [usize; 2], sample: usize) -> f64 {
        let (at, mut agree, mut differ) = (|j, k| self.corner(j, k, sample), 0.0, 0.0);
        for (j, k) in (1..corners[0]).flat_map(|j| (1..corners[1]).map(move |k| (j, k))) {
            let own = at(j - 1, k - 1) - at(j, k - 1) - at(j - 1, k) + at(j, k);
            agree += own * at(j, k);
            differ += own * (at(j, 0) - at(j, k - 1));
        }
        // Columns that are nearly always at their least may never be above it together, by chance alone.
        let agree = agree.max(differ.min(0.5 / self.rows));
        ((agree - differ) / (agree + differ).max(1e-300)).clamp(-1.0, 1.0)
    }

    /// The share of a sample's rows in which both columns pass their `hazards`.
    #[inline]
    pub fn share(&self, sample: usize, hazards: [f64; 2]) -> f64 {
        let [(j, a), (k, b)] = [0, 1].map(|i| self.edges[sample][i].locate((-hazards[i]).exp()));
        let at = |j, k| self.corner(j, k, sample);
        let (outside, first, second) = (at(j + 1, k + 1), at(j, k + 1), at(j + 1, k));
        let own = (at(j, k) - first - second + outside).max(0.0);
        let within = share_within(self.concordances[sample], [a, b]);
        outside + a * (first - outside) + b * (second - outside) + within * own
    }
}
