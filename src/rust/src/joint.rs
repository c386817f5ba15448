//! Joint fits, to and from R lists.

use crate::convert::Input;
use crate::distribution::{distribution_of, paired_draws, table_of};
use crate::figures::{answers_of, with_request};
use crate::pool::Pool;
use crate::value::{answer, column, record, Value};
use extendr_api::prelude::*;
use maxspectrum_core::distribution::{Distribution, Margin, Pairing};
use maxspectrum_core::figure::{coefficient, Event, Samples};
use maxspectrum_core::joint::{cells_of, is_opposed, Dependence, Storms, When};
use maxspectrum_core::support::workers::Workers;
use maxspectrum_core::{Error, Result};

/// A raw vector for each of the `columns`, whose `tails` are a list too.
#[extendr]
fn rs_joint_cells(columns: Robj, tails: Robj, threads: i32) -> Robj {
    answer(|| {
        let given = Input::from(&columns).items().zip(Input::from(&tails).items());
        let given: Vec<_> =
            given.map(|(x, tail)| Ok((x.numbers()?, tail.side()?))).collect::<Result<_>>()?;
        let pool = Pool::new(threads, given.iter().any(|own| own.0.len() > 100_000));
        let cells = pool.map(given.len(), |j| cells_of(given[j].0, given[j].1).map(Value::Bytes));
        cells.into_iter().collect::<Result<Vec<_>>>()
    })
}

fn storms_of(table: Input) -> Result<Option<Storms>> {
    let storms = table.get("storms");
    if storms.is_null() {
        return Ok(None);
    }
    let [gap, gap_rows] = ["gap", "gap_rows"].map(|name| storms.get(name).number());
    Ok(Some(Storms { times: storms.get("times").doubles()?, gap: gap?, gap_rows: gap_rows? }))
}

/// What a fit keeps of its whole table. Columns and draws are numbered from 0.
#[extendr]
fn rs_joint_summary(table: Robj) -> Robj {
    answer(|| {
        let (storms, table) = (storms_of((&table).into())?, table_of((&table).into())?);
        let Pairing { order, draws } = Pairing::of(&table)?;
        Ok(record! {
            order: order,
            draws: draws.into_iter().map(Value::from).collect::<Vec<_>>(),
            storm_size: storms.map_or(Ok(1.0), |storms| storms.longest(&table))?,
            rows: table.pair_counts()?,
        })
    })
}

/// For every two columns, by the later and within that by the earlier.
#[extendr]
fn rs_joint_dependence(table: Robj, level: f64, keeps_draws: bool, threads: i32) -> Robj {
    answer(|| {
        let table = table_of((&table).into())?;
        let found = Dependence::of_all(&table, &Pool::new(threads, true))?;
        let figures = |draws: Vec<&[f64]>| {
            record! {
                limits: draws.iter().flat_map(|own| coefficient(own, level, [0.0, 1.0])).collect::<Vec<_>>(),
                draws: keeps_draws.then(|| draws.concat()),
            }
        };
        Ok(record! {
            chi: figures(found.iter().map(|own| &own.chi[..]).collect()),
            eta: figures(found.iter().map(|own| &own.eta[..]).collect()),
            lasting: column(&found, |own| own.lasting),
            verdict: column(&found, |own| own.verdict.map_or(f64::NAN, f64::from)),
        })
    })
}

/// Whether the second of two columns is often at its lowest when the first is extreme.
#[extendr]
fn rs_joint_opposed(table: Robj) -> Robj {
    answer(|| is_opposed(&table_of((&table).into())?))
}

fn margins_of<'a>(laws: &'a Distribution, table: Input) -> Result<Vec<Margin<'a>>> {
    let draws = paired_draws(table)?;
    (0..laws.count()).map(|j| laws.margin(j, draws.get(j).ok_or(Error::Invalid)?)).collect()
}

/// `event` has the `table`, the laws of its `margins` and of its `events`, and `when` it happens.
#[extendr]
fn rs_joint_figures(event: Robj, request: Robj, threads: i32) -> Robj {
    answer(|| {
        let given = Input::from(&event);
        let [margins, events] = ["margins", "events"].map(|name| distribution_of(given.get(name)));
        let (margins, events, table) = (margins?, events?, given.get("table"));
        let when = if given.get("when").text() == b"any" { When::Any } else { When::All };
        let event = Event {
            table: table_of(table)?,
            when,
            margins: margins_of(&margins, table)?,
            events: margins_of(&events, table)?,
            storms: storms_of(table)?,
        };
        with_request((&request).into(), |request| event.answer(request, &Pool::new(threads, true)))
            .map(answers_of)
    })
}

/// The values of each column in so many `rows`, for each of the request's `picks`. Those are draws from 1,
/// or 0 for the fitted law.
#[extendr]
fn rs_joint_sample(table: Robj, margins: Robj, request: Robj, threads: i32) -> Robj {
    answer(|| {
        let (given, request, laws) =
            (Input::from(&table), Input::from(&request), distribution_of((&margins).into())?);
        let (rows, seed) = (request.get("rows").index()?, request.get("seed").count()?);
        let picks = request.get("picks").integers()?;
        let samples = Samples { rows, picks, seed };
        let columns =
            samples.of(&table_of(given)?, &margins_of(&laws, given)?, &Pool::new(threads, true))?;
        Ok(columns.into_iter().map(Value::from).collect::<Vec<_>>())
    })
}

extendr_module! {
    mod joint;
    fn rs_joint_cells;
    fn rs_joint_summary;
    fn rs_joint_dependence;
    fn rs_joint_opposed;
    fn rs_joint_figures;
    fn rs_joint_sample;
}
