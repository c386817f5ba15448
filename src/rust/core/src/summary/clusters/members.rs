//! Which rows belong together, and how much the sums over their clusters vary.

use crate::support::error::require;
use crate::support::memory::{filled, reserve};
use crate::support::stop;
use crate::Result;
use nalgebra::DMatrix;
use std::ops::Range;

/// The sums of so many clusters are multiplied together.
const TILE: usize = 128;
/// Neighbouring blocks may be correlated, so the products at three lags enter a variance. Centring
/// costs each a block, and they share the degrees of freedom.
const SERIAL_LAGS: f64 = 3.0;

/// Each column has a number for every row. The last two may be empty.
#[derive(Clone, Copy)]
pub struct Membership<'a> {
    /// The clusters of one stratum have neighbouring numbers, and blocks are numbered in time order.
    pub clusters: &'a [i32],
    pub strata: &'a [i32],
    /// How many clusters were drawn from the row's stratum, with those that have no row here.
    pub drawn: &'a [i32],
    pub is_serial: bool,
}

struct Stratum {
    clusters: Range<usize>,
    drawn: f64,
}

pub struct Clusters {
    /// One cluster's after another's, and where each starts. The end comes last.
    rows: Vec<u32>,
    starts: Vec<usize>,
    strata: Vec<Stratum>,
    is_serial: bool,
}

/// The rows that are `kept`, in the order of their clusters, and the start of each cluster among them.
fn sorted(clusters: &[i32], kept: impl Fn(usize) -> bool) -> Result<(Vec<u32>, Vec<usize>)> {
    let (least, most) =
        clusters.iter().fold((i32::MAX, i32::MIN), |(a, b), &x| (a.min(x), b.max(x)));
    let (span, all) = (least.abs_diff(most) as usize, || (0..clusters.len()).filter(|&i| kept(i)));
    if span > 2 * clusters.len() {
        let (mut rows, mut starts) = (reserve(clusters.len())?, reserve(clusters.len() + 1)?);
        rows.extend(all().map(|row| row as u32));
        rows.sort_unstable_by_key(|&row| (clusters[row as usize], row));
        let of = |place: usize| clusters[rows[place] as usize];
        starts.extend((0..rows.len()).filter(|&place| place == 0 || of(place) != of(place - 1)));
        starts.push(rows.len());
        return Ok((rows, starts));
    }
    let (mut places, code) = (filled(0, span + 2)?, |row: usize| clusters[row].abs_diff(least));
    all().for_each(|row| places[code(row) as usize + 1] += 1);
    (1..places.len()).for_each(|i| places[i] += places[i - 1]);
    let (mut rows, mut starts) = (filled(0, places[span + 1])?, reserve(places.len())?);
    starts.extend(&places);
    starts.dedup();
    for row in all() {
        let place = &mut places[code(row) as usize];
        rows[*place] = row as u32;
        *place += 1;
    }
    Ok((rows, starts))
}

/// A sum of the products `a b'` of pairs of vectors.
struct Products {
    sum: DMatrix<f64>,
    waiting: [DMatrix<f64>; 2],
    count: usize,
}

impl Products {
    fn new(len: usize) -> Self {
        let waiting = [DMatrix::zeros(len, TILE), DMatrix::zeros(TILE, len)];
        Self { sum: DMatrix::zeros(len, len), waiting, count: 0 }
    }

    fn add(&mut self, factor: f64, a: &[f64], b: &[f64]) -> Result<()> {
        let [left, right] = &mut self.waiting;
        left.column_mut(self.count).copy_from_slice(a);
        right.row_mut(self.count).iter_mut().zip(b).for_each(|(own, x)| *own = factor * x);
        self.count += 1;
        if self.count == TILE {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let ([left, right], count) = (&self.waiting, std::mem::take(&mut self.count));
        self.sum.gemm(1.0, &left.columns(0, count), &right.rows(0, count), 1.0);
        stop::check()
    }
}

impl Clusters {
    /// Those of `n` rows, of which some are `kept`.
    pub fn new(of: Membership, n: usize, kept: impl Fn(usize) -> bool) -> Result<Self> {
        require(of.clusters.len() == n && n > 0 && n <= u32::MAX as usize)?;
        require([of.strata, of.drawn].iter().all(|column| [0, n].contains(&column.len())))?;
        let (rows, starts) = sorted(of.clusters, kept)?;
        let first_row = |cluster: usize| rows[starts[cluster]] as usize;
        let stratum = |cluster: usize| of.strata.get(first_row(cluster));
        let (mut strata, mut first, count) = (Vec::new(), 0, starts.len() - 1);
        for end in (1..=count).filter(|&end| end == count || stratum(end) != stratum(end - 1)) {
            let drawn = of.drawn.get(first_row(first)).map_or(0.0, |&drawn| f64::from(drawn));
            strata.push(Stratum { clusters: first..end, drawn: drawn.max((end - first) as f64) });
            first = end;
        }
        Ok(Self { rows, starts, strata, is_serial: of.is_serial })
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn rows_of(&self, cluster: usize) -> impl Iterator<Item = usize> + '_ {
        self.rows[self.starts[cluster]..self.starts[cluster + 1]].iter().map(|&row| row as usize)
    }

    /// The rows of the strata that have several clusters.
    pub fn comparable_rows(&self) -> impl Iterator<Item = usize> + '_ {
        let strata = self.strata.iter().filter(|stratum| stratum.drawn > 1.0);
        strata.flat_map(|stratum| stratum.clusters.clone()).flat_map(|own| self.rows_of(own))
    }

    /// The degrees of freedom of a variance between them, if each row has this `share` in it. Uneven
    /// clusters are worth fewer, after Kish.
    pub fn freedom(&self, share: impl Fn(usize) -> f64) -> f64 {
        let shares = (0..self.count()).map(|own| self.rows_of(own).map(&share).sum::<f64>());
        let [sum, squares] = shares.fold([0.0; 2], |[a, b], own| [a + own, b + own * own]);
        let centred = self.strata.iter().filter(|stratum| stratum.drawn > 1.0);
        let lost: f64 = centred.map(|own| own.clusters.len() as f64 / own.drawn).sum();
        let left = sum * sum / squares * (1.0 - lost / self.count() as f64);
        left / if self.is_serial { SERIAL_LAGS } else { 1.0 }
    }

    /// The variance of a total of `len` numbers, to which `add` adds those of a row. It holds for each
    /// sum of their multiples whose total is zero. A stratum of one cluster is set against that zero.
    pub fn variance(
        &self,
        len: usize,
        mut add: impl FnMut(usize, &mut [f64]),
    ) -> Result<DMatrix<f64>> {
        let mut products = Products::new(len);
        let [mut sum, mut before, mut total] = [(); 3].map(|()| vec![0.0; len]);
        let lags = if self.is_serial { SERIAL_LAGS } else { 1.0 };
        for Stratum { clusters, drawn } in &self.strata {
            let factor = drawn / (drawn - lags).max(1.0);
            total.fill(0.0);
            for cluster in clusters.clone() {
                std::mem::swap(&mut sum, &mut before);
                sum.fill(0.0);
                self.rows_of(cluster).for_each(|row| add(row, &mut sum));
                total.iter_mut().zip(&sum).for_each(|(total, own)| *total += own);
                products.add(factor, &sum, &sum)?;
                if self.is_serial {
                    products.add(2.0 * factor, &sum, &before)?;
                }
            }
            if *drawn > 1.0 {
                products.add(-factor / drawn, &total, &total)?;
            }
        }
        products.flush()?;
        Ok(products.sum.symmetric_part())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_vary_round_the_means_of_their_strata() {
        let values = [1.0, 5.0, 2.0, -4.0, -3.0, -1.0, 100.0];
        for step in [1, 1_000_000] {
            let clusters = [1, 2, 1, 3, 4, 4, 2].map(|number| number * step);
            let (strata, drawn) = (&[1, 1, 1, 2, 2, 2, 1], &[2, 2, 2, 3, 3, 3, 2]);
            let of = Membership { clusters: &clusters, strata, drawn, is_serial: false };
            let found = Clusters::new(of, 7, |row| row < 6).unwrap();
            // The sums are 3 and 5 in one stratum, and -4, -4 and 0 in the other.
            let variance = found.variance(1, |row, sum| sum[0] += values[row]).unwrap()[0];
            assert!((variance - (2.0 * 2.0 + 1.5 * 32.0 / 3.0)).abs() < 1e-12);
            assert_eq!(found.count(), 4);
        }
    }
}
