//! Joint fits, to and from R lists.

use crate::convert::Input;
use crate::distribution::{distribution_of, table_of};
use crate::figures::answer_request;
use crate::pool::Pool;
use crate::value::{column, exports, record, Value};
use maxspectrum_core::distribution::{shuffled, Distribution, Margin, Pairing};
use maxspectrum_core::figure::{coefficient, Event, Samples};
use maxspectrum_core::joint::{cells_of, is_opposed, Dependence, Storms, When};
use maxspectrum_core::support::workers::Workers;
use maxspectrum_core::{Error, Result};

fn storms_of(storms: Input) -> Result<Storms> {
    let (gap, gap_rows) = (storms.get("gap").number()?, storms.get("gap_rows").number()?);
    Ok(Storms { times: storms.get("times").doubles()?, gap, gap_rows })
}

fn margins_of<'a>(laws: &'a Distribution, table: Input) -> Result<Vec<Margin<'a>>> {
    let draws = table.get("draws").each(Input::integers)?;
    (0..laws.count()).map(|j| laws.margin(j, draws.get(j).ok_or(Error::Invalid)?)).collect()
}

exports!(
    mod joint;

    /// A raw vector for each of the `columns`, whose `tails` are a list too.
    fn rs_joint_cells(columns: Input, tails: Input, threads: i32) -> Result<Vec<Value>> {
        let given = columns.items().zip(tails.items());
        let given: Vec<_> =
            given.map(|(x, tail)| Ok((x.numbers()?, tail.side()?))).collect::<Result<_>>()?;
        let pool = Pool::new(threads, given.iter().any(|own| own.0.len() > 100_000));
        let cells = pool.map(given.len(), |j| cells_of(given[j].0, given[j].1).map(Value::Bytes));
        cells.into_iter().collect()
    }

    /// What a fit keeps of its whole table. Columns and draws are numbered from 0.
    fn rs_joint_summary(table: Input) -> Result<Value> {
        let (storms, table) = (table.get("storms").optional(storms_of)?, table_of(table)?);
        let Pairing { order, draws } = Pairing::of(&table)?;
        Ok(record! {
            order: order,
            draws: draws.into_iter().map(Value::from).collect::<Vec<_>>(),
            storm_size: storms.map_or(Ok(1.0), |storms| storms.longest(&table))?,
            rows: table.pair_counts()?,
        })
    }

    /// The draws, from 0, in the order that goes with a seed.
    fn rs_shuffled(seed: Input) -> Result<Vec<usize>> {
        Ok(shuffled(seed.count()?))
    }

    /// For every two columns, by the later and within that by the earlier.
    fn rs_joint_dependence(
        table: Input,
        level: f64,
        keeps_draws: bool,
        threads: i32,
    ) -> Result<Value> {
        let table = table_of(table)?;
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
    }

    /// Whether the second of two columns is often at its lowest when the first is extreme.
    fn rs_joint_opposed(table: Input) -> Result<bool> {
        is_opposed(&table_of(table)?)
    }

    /// `event` has the `table`, the laws of its `margins` and of its `events`, and `when` it happens.
    fn rs_joint_figures(event: Input, request: Input, threads: i32) -> Result<Value> {
        let [margins, events, table] = ["margins", "events", "table"].map(|name| event.get(name));
        let (margins, events) = (distribution_of(margins)?, distribution_of(events)?);
        let event = Event {
            table: table_of(table)?,
            when: if event.get("when").text() == b"any" { When::Any } else { When::All },
            margins: margins_of(&margins, table)?,
            events: margins_of(&events, table)?,
            storms: table.get("storms").optional(storms_of)?,
        };
        answer_request(request, |request| event.answer(request, &Pool::new(threads, true)))
    }

    /// The values of each column in so many `rows`, for each of the request's `picks`. Those are draws from 1,
    /// or 0 for the fitted law.
    fn rs_joint_sample(
        table: Input,
        margins: Input,
        request: Input,
        threads: i32,
    ) -> Result<Vec<Vec<f64>>> {
        let laws = distribution_of(margins)?;
        let (rows, seed) = (request.get("rows").index()?, request.get("seed").count()?);
        let samples = Samples { rows, picks: request.get("picks").integers()?, seed };
        let margins = margins_of(&laws, table)?;
        samples.of(&table_of(table)?, &margins, &Pool::new(threads, true))
    }
);
