//! The columns of a regression. A term keeps only its distinct rows, which spares the memory of a
//! whole model matrix.

use super::form::{Effect, EFFECTS};
use super::scoring::{in_tasks, pair_of, Scored, PAIRS};
use crate::support::error::require;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;
use nalgebra::{DMatrix, DMatrixView, DVector};
use std::ops::Range;

/// Rows that are multiplied together.
const TILE: usize = 256;

pub struct Block<'a> {
    values: DMatrixView<'a, f64>,
    /// For each row of the data, the row of `values`, from 1.
    index: &'a [i32],
}

impl<'a> Block<'a> {
    /// `values` has `columns` columns, one after another.
    pub fn new(values: &'a [f64], columns: usize, index: &'a [i32]) -> Result<Self> {
        let rows = values.len() / columns.max(1);
        require(rows * columns == values.len() && values.iter().all(|x| x.is_finite()))?;
        require(index.iter().all(|&row| row >= 1 && row as usize <= rows))?;
        Ok(Self { values: DMatrixView::from_slice(values, rows, columns), index })
    }
}

/// A column of ones comes before those of the blocks.
pub struct Design<'a> {
    blocks: Vec<Block<'a>>,
    n: usize,
}

impl<'a> Design<'a> {
    pub fn new(blocks: Vec<Block<'a>>, n: usize) -> Result<Self> {
        require(blocks.iter().all(|block| block.index.len() == n))?;
        Ok(Self { blocks, n })
    }

    pub fn width(&self) -> usize {
        1 + self.blocks.iter().map(|block| block.values.ncols()).sum::<usize>()
    }

    /// Each block with its first column.
    fn placed(&self) -> impl Iterator<Item = (usize, &Block<'a>)> {
        self.blocks.iter().scan(1, |next, block| {
            *next += block.values.ncols();
            Some((*next - block.values.ncols(), block))
        })
    }

    /// Sets the `columns` to those of a row.
    #[inline]
    pub fn row(&self, row: usize, columns: &mut [f64]) {
        columns[0] = 1.0;
        for (first, block) in self.placed() {
            let own = block.values.row(block.index[row] as usize - 1);
            columns[first..].iter_mut().zip(own.iter()).for_each(|(column, &x)| *column = x);
        }
    }

    /// For each block, the effects of its distinct rows, from the coefficients of one effect after another.
    pub fn tables(&self, coefficients: &DVector<f64>) -> Vec<Vec<Effect>> {
        let coefficients = DMatrixView::from_slice(coefficients.as_slice(), self.width(), EFFECTS);
        let table = |(first, block): (usize, &Block)| {
            let effects = block.values * coefficients.rows(first, block.values.ncols());
            effects.row_iter().map(|row| [row[0], row[1], row[2]]).collect()
        };
        self.placed().map(table).collect()
    }

    pub fn effects(&self, tables: &[Vec<Effect>], rows: Range<usize>) -> Vec<Effect> {
        let mut effects = vec![[0.0; EFFECTS]; rows.len()];
        for (block, table) in self.blocks.iter().zip(tables) {
            for (effect, &row) in effects.iter_mut().zip(&block.index[rows.clone()]) {
                let own = table[row as usize - 1];
                *effect = std::array::from_fn(|i| effect[i] + own[i]);
            }
        }
        effects
    }

    /// The gradient in the coefficients of one effect after another.
    pub fn gradient(&self, scores: &[Scored]) -> DVector<f64> {
        let mut gradient = DMatrix::zeros(self.width(), EFFECTS);
        (0..EFFECTS)
            .for_each(|j| gradient[(0, j)] = scores.iter().map(|own| own.gradient[j]).sum());
        for (first, block) in self.placed() {
            let mut sums = DMatrix::zeros(EFFECTS, block.values.nrows());
            for (score, &row) in scores.iter().zip(block.index) {
                (0..EFFECTS).for_each(|j| sums[(j, row as usize - 1)] += score.gradient[j]);
            }
            gradient
                .rows_mut(first, block.values.ncols())
                .copy_from(&(sums * block.values).transpose());
        }
        DVector::from_column_slice(gradient.as_slice())
    }

    /// The information in the same coefficients.
    pub fn information(&self, scores: &[Scored], workers: &impl Workers) -> Result<DMatrix<f64>> {
        let (width, height) = (self.width(), PAIRS.len() * self.width());
        let part = |range: Range<usize>| -> Result<_> {
            let mut sums = DMatrix::zeros(height, width);
            let [mut plain, mut weighted] = [width, height].map(|len| DMatrix::zeros(len, TILE));
            for start in range.clone().step_by(TILE) {
                stop::check()?;
                let rows = start..range.end.min(start + TILE);
                let count = rows.len();
                let columns = plain.as_mut_slice().chunks_mut(width);
                let columns = columns.zip(weighted.as_mut_slice().chunks_mut(height));
                for (row, (own, products)) in rows.zip(columns) {
                    self.row(row, own);
                    for (pair, weight) in products.chunks_mut(width).zip(&scores[row].information) {
                        pair.iter_mut().zip(&*own).for_each(|(product, x)| *product = weight * x);
                    }
                }
                let (left, right) = (weighted.columns(0, count), plain.columns(0, count));
                sums.gemm(1.0, &left, &right.transpose(), 1.0);
            }
            Ok(sums)
        };
        let mut sums = DMatrix::zeros(height, width);
        for part in in_tasks(self.n, workers, part) {
            sums += part?;
        }
        let entry = |i: usize, j: usize| {
            sums[(pair_of(i / width, j / width) * width + i % width, j % width)]
        };
        Ok(DMatrix::from_fn(EFFECTS * width, EFFECTS * width, entry))
    }
}
