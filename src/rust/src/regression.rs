//! Regressions and pooled groups, to and from R lists.

use crate::convert::{side, Input};
use crate::pool::Pool;
use crate::tally::rows_of;
use crate::value::{answer, column, record, Value};
use extendr_api::prelude::*;
use maxspectrum_core::regression::design::{Block, Design};
use maxspectrum_core::regression::sample::Sample;
use maxspectrum_core::regression::terms::Columns;
use maxspectrum_core::regression::{groups, origin, usual, Effect, Scoring};
use maxspectrum_core::support::error::require;
use maxspectrum_core::Result;

/// Fewer rows are scored in less time than threads take to start.
const PARALLEL_FROM: usize = 1 << 15;

fn sample_of(columns: &Robj, tail: &Robj, threads: i32) -> Result<(Sample, Pool)> {
    let rows = rows_of(columns.into(), 0, side(tail)?)?;
    let pool = Pool::new(threads, rows.values.len() >= PARALLEL_FROM);
    Ok((Sample::of(&rows, &pool)?, pool))
}

/// What a regression and pooled groups both give.
fn common_to_r(sample: &Sample, effects: &[Effect], scoring: &Scoring) -> Result<Value> {
    let rows = usual::usual_rows(sample, effects, scoring)?;
    Ok(record! {
        origin: sample.origin,
        pivot: scoring.usual[0],
        pivot_hazard: scoring.pivot_hazard,
        has_settled: scoring.has_settled,
        values: column(&rows, |row| row[0]),
        entries: rows.iter().any(|row| row[1] > f64::NEG_INFINITY).then(|| column(&rows, |row| row[1])),
    })
}

/// `columns` is as for `rs_tally`. `design` has the `blocks`, each with its `values`, their `width`
/// and its `index`; the `sets` of columns, each as `Columns` has it; and `may_move`.
#[extendr]
fn rs_regression(columns: Robj, tail: Robj, design: Robj, threads: i32) -> Robj {
    answer(|| {
        let (mut sample, pool) = sample_of(&columns, &tail, threads)?;
        let given = Input::from(&design);
        let blocks = given.get("blocks").items().map(|block| {
            Block::new(
                block.get("values").doubles()?,
                block.get("width").index()?,
                block.get("index").integers()?,
            )
        });
        let design = Design::new(blocks.collect::<Result<_>>()?, sample.rows.len())?;
        let set = |set: Input| {
            let is = |name: &str| set.get(name).number().map(|flag| flag == 1.0);
            let (count, term) = (set.get("count").index()?, set.get("term").index()?);
            require(count > 0 && term > 0)?;
            Ok(Columns {
                count,
                term: term - 1,
                is_curve: is("is_curve")?,
                is_random: is("is_random")?,
            })
        };
        let sets: Vec<Columns> = given.get("sets").items().map(set).collect::<Result<_>>()?;
        let fit = origin::fit(
            &mut sample,
            &design,
            &sets,
            given.get("may_move").number()? == 1.0,
            &pool,
        )?;
        Ok(record! {
            common: common_to_r(&sample, &fit.effects, &fit.scoring)?,
            coefficients: fit.shrunk.mean.as_slice(),
            covariance: fit.shrunk.covariance.as_slice(),
            axes: fit.axes.as_slice(),
            pull: fit.pull.as_slice(),
            free_coefficients: fit.free.mean.as_slice(),
            free_covariance: fit.free.covariance.as_slice(),
            tests: fit.tests.concat(),
            worth: fit.worth.concat(),
            is_collinear: fit.is_collinear,
        })
    })
}

/// `index` has the group of each row, from 1 to `count`.
#[extendr]
fn rs_pool_groups(columns: Robj, tail: Robj, index: Robj, count: i32, threads: i32) -> Robj {
    answer(|| {
        let (mut sample, pool) = sample_of(&columns, &tail, threads)?;
        let fit = groups::fit(
            &mut sample,
            Input::from(&index).integers()?,
            count.max(0) as usize,
            &pool,
        )?;
        Ok(record! {
            common: common_to_r(&sample, &fit.without_own, &fit.scoring)?,
            effects: fit.effects.concat(),
            covariances: fit.covariances.iter().flat_map(|v| [v[0], v[1], v[3]]).collect::<Vec<f64>>(),
            spread: fit.spread,
        })
    })
}

/// For groups of these sizes: the share of each answer that is the group's own, and the weight of
/// its rows in the common law.
#[extendr]
fn rs_own_shares(rows: Robj) -> Robj {
    answer(|| {
        let rows = Input::from(&rows).doubles()?;
        Ok(record! {
            share: column(rows, |&rows| groups::own_share(rows)),
            weight: column(rows, |&rows| groups::common_weight(rows)),
        })
    })
}

extendr_module! {
    mod regression;
    fn rs_regression;
    fn rs_pool_groups;
    fn rs_own_shares;
}
