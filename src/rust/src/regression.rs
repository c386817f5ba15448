//! Regressions, pooled groups and their risk figures, to and from R lists.

use crate::convert::{side, Input};
use crate::pool::Pool;
use crate::tally::{rows_of, Saved};
use crate::value::{answer, column, record, Value};
use extendr_api::prelude::*;
use maxspectrum_core::analysis::risk;
use maxspectrum_core::regression::conditional::{Common, Conditional};
use maxspectrum_core::regression::design::{Block, Design};
use maxspectrum_core::regression::reference::{self, Bands};
use maxspectrum_core::regression::sample::Sample;
use maxspectrum_core::regression::terms::Columns;
use maxspectrum_core::regression::{groups, origin, Effect, Scoring};
use maxspectrum_core::risk::{checked, Figure};
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::memory::collect;
use maxspectrum_core::support::workers::Workers;
use maxspectrum_core::{Error, Result};

/// Gives a row's figure for the request with this number.
type Compute<'a> = Box<dyn Fn(&Conditional, usize) -> Figure + Sync + 'a>;

/// Fewer rows are scored in less time than threads take to start.
const PARALLEL_FROM: usize = 1 << 15;

fn sample_of(columns: &Robj, tail: &Robj, threads: i32) -> Result<(Sample, Pool)> {
    let rows = rows_of(columns.into(), 0, side(tail)?)?;
    let pool = Pool::new(threads, rows.values.len() >= PARALLEL_FROM);
    Ok((Sample::of(&rows, &pool)?, pool))
}

/// What a regression and pooled groups both give.
fn common_to_r(sample: &Sample, effects: &[Effect], scoring: &Scoring) -> Result<Value> {
    let rows = reference::usual_rows(sample, effects, scoring)?;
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

/// The posterior of a spectrum's law, as a table.
#[extendr]
fn rs_reference(spectrum: Robj, inflation: f64) -> Robj {
    answer(|| {
        let saved = Saved::of((&spectrum).into())?;
        let posterior = risk(&saved.tally()?, saved.options, inflation)?;
        Ok(
            record! { table: reference::table(&posterior)?, edge: posterior.edge, threshold: posterior.threshold },
        )
    })
}

/// The least and the greatest hazard that each value has in the `law`'s estimate.
#[extendr]
fn rs_reference_hazards(law: Robj, values: Robj) -> Robj {
    answer(|| {
        let common = common_of((&law).into(), 0.5)?;
        let values = Input::from(&values).doubles()?.iter();
        let hazards = collect(values.map(|value| common.bands.hazards_of(value - common.origin)))?;
        Ok(
            record! { low: column(&hazards, |pair| pair[0]), high: column(&hazards, |pair| pair[1]) },
        )
    })
}

fn common_of(law: Input, level: f64) -> Result<Common> {
    let [origin, pivot, floor] = ["origin", "pivot", "floor"].map(|name| law.get(name).number());
    let bands = Bands::of(law.get("table").doubles()?, origin?, level)?;
    Ok(Common { bands, origin: origin?, pivot: pivot?, floor: floor?, level })
}

/// `rows` has the `effects` of each row and their `covariances`, and may have `offsets`, or the table of an `own`
/// fit with its `share`. `request` is as for `rs_risk`, with an element of `at` for each figure
/// wanted, and the `row` that it is for. For the figure `index`, `usual` has that of the usual row.
#[extendr]
fn rs_conditional(law: Robj, rows: Robj, request: Robj, threads: i32) -> Robj {
    answer(|| {
        let (rows, request) = (Input::from(&rows), Input::from(&request));
        let level = request.get("level").number()?;
        let common = common_of((&law).into(), level)?;
        let own = (!rows.get("own").is_null())
            .then(|| Bands::of(rows.get("own").doubles()?, common.origin, level));
        let own = own.transpose()?.zip(rows.get("share").number().ok());
        let (effects, covariances) =
            (rows.get("effects").doubles()?, rows.get("covariances").doubles()?);
        let [at, limits, usual] = ["at", "limit", "usual"].map(|name| request.get(name).doubles());
        let (at, limits, usual, which) = (at?, limits?, usual?, request.get("row").integers()?);
        let (figure, count) = (request.get("figure").text(), effects.len() / 2);
        require(which.len() == at.len() && covariances.len() == 3 * count)?;
        require(which.iter().all(|&row| row >= 1 && row as usize <= count))?;
        let compute: Compute = match figure {
            b"quantile" => Box::new(|row, i| row.quantile(at[i])),
            b"probability" => Box::new(|row, i| row.probability(at[i])),
            b"shortfall" => Box::new(|row, i| row.shortfall(at[i])),
            b"layer" if limits.len() == at.len() => Box::new(|row, i| row.layer(at[i], limits[i])),
            b"index" if usual.len() == 3 => {
                Box::new(|row, _| row.index([usual[0], usual[1], usual[2]]))
            }
            _ => return Err(Error::Invalid),
        };
        let offsets = rows.get("offsets").doubles()?;
        let one = |i: usize| {
            let row = which[i] as usize - 1;
            let covariance = std::array::from_fn(|j| covariances[3 * row + j]);
            let own = own.as_ref().map(|(bands, share)| (bands, *share));
            let (effect, offset) = ([effects[2 * row], effects[2 * row + 1]], offsets.get(row));
            compute(
                &Conditional::new(&common, effect, offset.copied().unwrap_or(0.0), covariance, own),
                i,
            )
        };
        const PART: usize = 1 << 10;
        let parts = Pool::new(threads, at.len() > 4 * PART).map(at.len().div_ceil(PART), |part| {
            checked((part * PART..at.len().min((part + 1) * PART)).map(one))
        });
        let figures = parts.into_iter().collect::<Result<Vec<_>>>()?.concat();
        Ok(record! {
            estimate: column(&figures, |figure| figure[0]),
            lower: column(&figures, |figure| figure[1]),
            upper: column(&figures, |figure| figure[2]),
        })
    })
}

extendr_module! {
    mod regression;
    fn rs_regression;
    fn rs_pool_groups;
    fn rs_own_shares;
    fn rs_reference;
    fn rs_reference_hazards;
    fn rs_conditional;
}
