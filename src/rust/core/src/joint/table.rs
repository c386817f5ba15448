//! The cells of some columns, and the weights by which their rows are resampled.

use super::cells::{Edges, MISSING};
use super::settings::{large_share, GROUPS, RESAMPLES, SHARED_ERROR, WEIGHT_POWER};
use crate::support::error::require;
use crate::support::stop;
use crate::Result;
use nalgebra::DMatrix;
use rand::seq::SliceRandom;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::sync::OnceLock;

/// A group's weight in each sample. The first sample is the data as they are.
pub type Weights = [f64; RESAMPLES + 1];

/// Those of the Bayesian bootstrap. Every group has the same quantiles of the exponential law, in an order of
/// its own.
pub fn weights() -> &'static [Weights] {
    static WEIGHTS: OnceLock<Vec<Weights>> = OnceLock::new();
    WEIGHTS.get_or_init(|| {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut own: Weights = std::array::from_fn(|sample| match sample {
            0 => 1.0,
            _ => (-((sample as f64 - 0.5) / RESAMPLES as f64).ln()).powf(WEIGHT_POWER),
        });
        let shuffled = |_| {
            own[1..].shuffle(&mut generator);
            own
        };
        (0..GROUPS).map(shuffled).collect()
    })
}

fn scrambled(number: u64) -> u64 {
    let once = (number ^ number >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (once ^ once >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32
}

#[derive(Clone)]
pub struct Table<'a> {
    pub columns: Vec<&'a [u8]>,
    /// Whether the rows are in time order. Neighbours are then resampled together.
    pub is_in_order: bool,
    /// The mean number of large values in a storm, by which the rows say less than independent ones.
    pub storm_size: f64,
}

impl<'a> Table<'a> {
    pub fn new(columns: Vec<&'a [u8]>, is_in_order: bool, storm_size: f64) -> Result<Self> {
        require(columns.first().is_some_and(|first| !first.is_empty()) && storm_size >= 1.0)?;
        require(columns.iter().all(|column| column.len() == columns[0].len()))?;
        Ok(Self { columns, is_in_order, storm_size })
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn len(&self) -> usize {
        self.columns[0].len()
    }

    /// Every two of the columns, by the later and within that by the earlier.
    pub fn pairs(&self) -> Vec<[usize; 2]> {
        (1..self.width()).flat_map(|k| (0..k).map(move |j| [j, k])).collect()
    }

    /// That of some of the `columns` alone.
    pub fn part(&self, columns: &[usize]) -> Self {
        Self { columns: columns.iter().map(|&column| self.columns[column]).collect(), ..*self }
    }

    /// The number of rows in which each pair is known.
    pub fn pair_counts(&self) -> Result<Vec<usize>> {
        let count = |pair: &[usize; 2]| stop::check().map(|()| self.part(pair).complete_count());
        self.pairs().iter().map(count).collect()
    }

    pub fn is_complete(&self, row: usize) -> bool {
        self.columns.iter().all(|column| column[row] != MISSING)
    }

    pub fn complete_count(&self) -> usize {
        (0..self.len()).filter(|&row| self.is_complete(row)).count()
    }

    /// What gives the group of a row, from that row and its place among the complete ones.
    pub fn grouping(&self) -> impl Fn(usize, usize) -> usize {
        let in_order = self.is_in_order.then(|| self.complete_count() as u64);
        move |row, place| match in_order {
            Some(count) => (place as u64 * GROUPS as u64 / count) as usize,
            None => scrambled(row as u64) as usize % GROUPS,
        }
    }

    pub fn cell_count(&self, column: usize) -> usize {
        // The missing cell wraps round to 0.
        self.columns[column].iter().map(|cell| cell.wrapping_add(1)).max().map_or(0, usize::from)
    }

    /// A column's edges among some `rows`, as the data are.
    pub fn edges(&self, column: usize, rows: impl Iterator<Item = usize>) -> Edges {
        let mut counts = [0.0; 256];
        rows.for_each(|row| counts[usize::from(self.columns[column][row])] += 1.0);
        Edges::of_counts(counts[..self.cell_count(column)].iter().copied())
    }

    /// A number that follows a column's ranks alone. It puts columns in an order of their own.
    pub fn fingerprint(&self, column: usize) -> f64 {
        let mix = |sum: u64, &cell: &u8| sum.wrapping_mul(0x0100_0000_01B3) ^ u64::from(cell);
        (self.columns[column].iter().fold(1, mix) >> 11) as f64
    }

    /// The correlations of the errors of the columns' own fits. Beside the part that all share, they are those
    /// of being among a column's largest values.
    pub fn error_correlations(&self) -> Result<DMatrix<f64>> {
        let (count, width) = (self.len() as f64, self.width());
        let floor =
            |column: usize| self.edges(column, 0..self.len()).locate(large_share(count)).0 as u8;
        let floors: Vec<u8> = (0..width).map(floor).collect();
        let (mut both, mut large) = (DMatrix::<f64>::zeros(width, width), Vec::new());
        for row in 0..self.len() {
            if row % 65_536 == 0 {
                stop::check()?;
            }
            large.clear();
            large.extend(
                (0..width).filter(|&j| (floors[j]..MISSING).contains(&self.columns[j][row])),
            );
            large.iter().for_each(|&j| large.iter().for_each(|&k| both[(j, k)] += 1.0));
        }
        let covariance = |j: usize, k: usize| both[(j, k)] - both[(j, j)] * both[(k, k)] / count;
        let correlation =
            |j, k| covariance(j, k) / (covariance(j, j) * covariance(k, k)).sqrt().max(1e-9);
        Ok(DMatrix::from_fn(width, width, |j, k| match j == k {
            true => 1.0,
            false => SHARED_ERROR + (1.0 - SHARED_ERROR) * correlation(j, k),
        }))
    }
}
