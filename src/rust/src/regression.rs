//! Regressions and pooled groups, to and from R lists.

use crate::clusters::{clusters_of, membership_of};
use crate::convert::Input;
use crate::fit::{mixture_of, mixture_to_r};
use crate::pool::Pool;
use crate::tally::rows_of;
use crate::value::{column, exports, record, Value};
use maxspectrum_core::regression::columns::Columns;
use maxspectrum_core::regression::design::{Block, Design};
use maxspectrum_core::regression::sample::Sample;
use maxspectrum_core::regression::{groups, index, members, misfit, origin, usual, Scoring};
use maxspectrum_core::support::error::require;
use maxspectrum_core::{Error, Result};

/// Fewer rows are scored in less time than threads take to start.
const PARALLEL_FROM: usize = 1 << 15;

fn sample_of(columns: Input, tail: Input, threads: i32) -> Result<(Sample, Pool)> {
    let rows = rows_of(columns, 0, tail.side()?)?;
    let pool = Pool::new(threads, rows.values.len() >= PARALLEL_FROM);
    let (mut sample, of) = (Sample::of(&rows, &pool)?, membership_of(columns, 0, false)?);
    sample.clusters = (!of.clusters.is_empty()).then(|| clusters_of(&rows, of)).transpose()?;
    Ok((sample, pool))
}

fn block_of(block: Input) -> Result<Block> {
    let (values, width) = (block.get("values").doubles()?, block.get("width").index()?);
    Block::new(values, width, block.get("index").integers()?)
}

fn set_of(set: Input) -> Result<Columns> {
    let is = |name: &str| set.get(name).number().map(|flag| flag == 1.0);
    let (count, term) = (set.get("count").index()?, set.get("term").index()?);
    require(count > 0 && term > 0)?;
    Ok(Columns {
        count,
        term: term - 1,
        is_curve: is("is_curve")?,
        is_random: is("is_random")?,
        moves: [true, is("moves_spread")?, is("moves_shape")?],
        is_free: is("is_free")?,
    })
}

/// What a regression and pooled groups both give.
fn common_to_r(sample: &Sample, rows: &[[f64; 2]], scoring: &Scoring) -> Value {
    record! {
        origin: sample.origin,
        pivot: scoring.usual.size,
        form: [scoring.usual.spread, scoring.usual.shape].as_slice(),
        pivot_hazard: scoring.pivot_hazard,
        has_settled: scoring.has_settled,
        values: column(rows, |row| row[0]),
        entries: rows.iter().any(|row| row[1] > f64::NEG_INFINITY).then(|| column(rows, |row| row[1])),
    }
}

exports!(
    mod regression;

    /// `columns` is as for `rs_tally`. `design` has the `blocks`, each with its `values`, their `width`
    /// and its `index`; the `sets` of columns, each as `Columns` has it; and `may_move`.
    fn rs_regression(columns: Input, tail: Input, design: Input, threads: i32) -> Result<Value> {
        let (mut sample, pool) = sample_of(columns, tail, threads)?;
        let (sets, may_move) = (design.get("sets").each(set_of)?, design.get("may_move").number()?);
        let design = Design::new(design.get("blocks").each(block_of)?, sample.rows.len())?;
        let fit = origin::fit(&mut sample, &design, &sets, may_move == 1.0, &pool)?;
        let (free, tests) = (&fit.free, fit.free.tests.concat());
        let rows = usual::usual_rows(&sample, &fit.effects, &fit.scoring)?;
        Ok(record! {
            common: common_to_r(&sample, &rows, &fit.scoring),
            misfit: misfit::misfit(&sample, &fit.effects, &rows)?.map(Vec::from),
            coefficients: fit.shrunk.mean.as_slice(),
            covariance: fit.shrunk.covariance.as_slice(),
            axes: fit.axes.as_slice(),
            pull: fit.pull.as_slice(),
            free_coefficients: free.coefficients.mean.as_slice(),
            free_covariance: free.coefficients.covariance.as_slice(),
            fading: free.fading.as_slice(),
            statistics: column(&tests, |test| test[0]),
            df: column(&tests, |test| test[1]),
            ncp: column(&tests, |test| test[2]),
            spread: [fit.scoring.scale.ln(), free.spread_error()].as_slice(),
            worth: fit.worth.concat(),
            is_collinear: fit.is_collinear,
        })
    }

    /// `index` has the group of each row, from 1 to `count`.
    fn rs_pool_groups(
        columns: Input,
        tail: Input,
        index: Input,
        count: i32,
        threads: i32,
    ) -> Result<Value> {
        let (mut sample, pool) = sample_of(columns, tail, threads)?;
        let fit = groups::fit(&mut sample, index.integers()?, count.max(0) as usize, &pool)?;
        let rows = usual::usual_rows(&sample, &fit.without_own, &fit.scoring)?;
        Ok(record! {
            common: common_to_r(&sample, &rows, &fit.scoring),
            effects: fit.effects.concat(),
            covariances: fit.covariances.iter().flatten().copied().collect::<Vec<f64>>(),
            pulls: fit.pulls().concat(),
            variation: fit.variation.as_slice(),
            is_named: fit.named_apart(),
            apart: fit.apart,
        })
    }

    /// Which groups cannot be pooled. The arguments are those of `rs_pool_groups`.
    fn rs_uneven_groups(
        columns: Input,
        tail: Input,
        index: Input,
        count: i32,
        threads: i32,
    ) -> Result<Vec<bool>> {
        let (mut sample, _) = sample_of(columns, tail, threads)?;
        members::uneven(&mut sample, index.integers()?, count.max(0) as usize)
    }

    /// For groups of these sizes and this median shape: the share of each answer that is the group's own,
    /// and the weight of its rows in the common law.
    fn rs_own_shares(rows: Input, shape: f64) -> Result<Value> {
        let rows = rows.doubles()?;
        Ok(record! {
            share: column(rows, |&rows| groups::own_share(rows, shape)),
            weight: column(rows, |&rows| groups::common_weight(rows)),
        })
    }

    /// The posterior of a pooled group's `log H`. `effect` has the mean and the standard deviation of what
    /// it adds to the shape, and `share` is that of its `own` posterior.
    fn rs_pooled_index(usual: Input, effect: Input, own: Input, share: f64) -> Result<Value> {
        let effect = effect.doubles()?.try_into().or(Err(Error::Invalid))?;
        let own = (share > 0.0).then(|| mixture_of(own)).transpose()?;
        let own = own.as_ref().map(|own| (own, share));
        Ok(mixture_to_r(&index::pooled_index(&mixture_of(usual)?, effect, own)?))
    }
);
