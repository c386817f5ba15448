//! The extremal index, from the gap between the ordered and the order-free spectrum.
//!
//! Where extremes come in clusters of mean size `1 / theta`, `m` neighbours are worth fewer
//! scattered values: about `theta * m`, plus a constant for the clusters that the block's ends
//! cut. Both spectra are taken of rank scores, whose slope is 1, so their gap gives that worth.
//! `theta` is what each further value adds to it, from one scale to the next.

use crate::series::batch_means::BatchMeans;
use crate::series::gaps::Gaps;
use crate::summary::disjoint::scale_count;
use crate::summary::order_free::mean_maxima;
use crate::summary::ranks::Scores;
use crate::summary::side::Side;
use crate::support::memory::{collect, filled};
use crate::support::stop;
use crate::{Error, Result};
use std::f64::consts::LN_2;

/// A scale is estimated only if the series holds this many disjoint blocks.
const FEWEST_BLOCKS: u64 = 16;

/// The estimate at one scale.
pub struct Estimate {
    pub log_theta: f64,
    /// The standard error of `log_theta`, and its degrees of freedom.
    pub std_error: f64,
    pub df: f64,
}

/// Estimates at scales 1, 2, ... for a series in which NaN marks a missing value.
pub fn with_gaps(values: &[f64], side: Side) -> Result<Vec<Estimate>> {
    if !values.iter().any(|x| x.is_nan()) {
        return by_scale(values, side);
    }
    let (filled, gaps) = Gaps::fill(values, side)?;
    let mut estimates = by_scale(&filled, Side::Right)?;
    for estimate in &mut estimates {
        let (log_theta, rate) = gaps.correct(estimate.log_theta);
        (estimate.log_theta, estimate.std_error) = (log_theta, rate * estimate.std_error);
    }
    Ok(estimates)
}

/// Estimates at scales 1, 2, ...
pub fn by_scale(values: &[f64], side: Side) -> Result<Vec<Estimate>> {
    let n = values.len();
    let scales = scale_count(n as u64 / FEWEST_BLOCKS);
    if scales == 0 {
        return Err(Error::TooFewScales);
    }
    let gaps_of = |half: &[f64]| -> Result<Vec<f64>> {
        let mut blocks = SlidingBlocks::new(half, side)?;
        (0..scales).map(|_| blocks.double()).collect()
    };
    let (first, second) = (gaps_of(&values[..n / 2])?, gaps_of(&values[n / 2..])?);

    let mut blocks = SlidingBlocks::new(values, side)?;
    // A single value is worth exactly one.
    let (mut worth_below, mut errors_below) = (1.0, filled(0.0, n)?);
    let mut estimates = Vec::new();
    for scale in 1..=scales {
        let size = (1_u64 << scale) as f64;
        // Ranks within clusters bias the gap by about 1 / n, and so each half's by twice that.
        let gap = 2.0 * blocks.double()? - (first[scale - 1] + second[scale - 1]) / 2.0;
        let worth = size * gap.exp2();
        let added = (worth - worth_below).max(1.0 / n as f64);
        let errors = blocks.influence().zip(&mut errors_below).map(|(influence, below)| {
            (worth * influence - std::mem::replace(below, worth * influence)) / added
        });
        let BatchMeans { std_error, df } = BatchMeans::of(errors, (n >> scale) / 2);
        estimates.push(Estimate { log_theta: (2.0 * added / size).ln(), std_error, df });
        worth_below = worth;
    }
    Ok(estimates)
}

/// The lowest scale whose blocks are worth `sqrt(n) / 6` values, or else the top one. Blocks must
/// outgrow the clusters while their number grows too, and the root shares `n` between the two.
pub fn select_scale(estimates: &[Estimate], n: usize) -> usize {
    let wanted = (n as f64).sqrt() / 6.0;
    let enough =
        |scale: &usize| estimates[scale - 1].log_theta.exp() * (1_u64 << scale) as f64 >= wanted;
    (1..estimates.len()).find(enough).unwrap_or(estimates.len())
}

/// The maxima of the blocks that start at every value, round the series as a circle. Sliding
/// blocks vary less than disjoint ones.
struct SlidingBlocks {
    scores: Scores,
    order_free: Vec<f64>,
    scale: usize,
    /// As places among the ascending scores.
    maxima: Vec<usize>,
    spare: Vec<usize>,
}

impl SlidingBlocks {
    fn new(values: &[f64], side: Side) -> Result<Self> {
        let scores = Scores::of(values.iter().map(|&x| side.orient(x)))?;
        let descending = scores.ascending.iter().rev().map(|&score| (score, 1.0));
        Ok(Self {
            order_free: mean_maxima(descending, values.len() as f64),
            scale: 0,
            maxima: collect(scores.places.iter().copied())?,
            spare: filled(0, values.len())?,
            scores,
        })
    }

    /// Goes up a scale, and returns the ordered spectrum less the order-free one there.
    fn double(&mut self) -> Result<f64> {
        stop::check()?;
        let (start, rest) = self.maxima.split_at(1 << self.scale);
        let pairs = self.maxima.iter().zip(rest.iter().chain(start));
        self.spare.iter_mut().zip(pairs).for_each(|(max, (a, b))| *max = *a.max(b));
        std::mem::swap(&mut self.maxima, &mut self.spare);
        self.scale += 1;
        let sum: f64 = self.maxima.iter().map(|&place| self.scores.ascending[place]).sum();
        Ok(sum / self.maxima.len() as f64 - self.order_free[self.scale - 1])
    }

    /// Up to a constant, the part of each time in the error of the gap, in natural logs.
    fn influence(&mut self) -> impl ExactSizeIterator<Item = f64> + '_ {
        let Scores { ascending, places, in_order: pull } = &mut self.scores;
        rank_pull(&self.maxima, ascending, pull);
        self.maxima.iter().zip(places).map(|(&max, own)| LN_2 * ascending[max] - pull[*own])
    }
}

/// By place, how much a value lowers the log scores of all the maxima that it outranks. Ranks
/// are estimated, and this is their part in the error.
fn rank_pull(maxima: &[usize], ascending: &[f64], pull: &mut [f64]) {
    let n = pull.len() as f64;
    pull.fill(0.0);
    for &place in maxima {
        pull[place] += 1.0;
    }
    let mut sum = 0.0;
    for (slot, score) in pull.iter_mut().zip(ascending) {
        if *slot > 0.0 {
            // The derivative of -ln(-ln(u)) at the share u of values below.
            let depth = (-score).exp2();
            sum += *slot * depth.exp() / (depth * n);
        }
        *slot = sum;
    }
}
