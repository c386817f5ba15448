//! Risk figures from the tally of a spectrum.

use crate::convert::{doubles, Input};
use crate::tally::Saved;
use crate::value::{answer, column, record};
use extendr_api::prelude::*;
use maxspectrum_core::analysis::{risk, Options};
use maxspectrum_core::risk::Posterior;
use maxspectrum_core::summary::tally::Tally;
use maxspectrum_core::{Error, Result};
use std::cell::Cell;
use std::rc::Rc;

/// All that a posterior depends on. The number is the inflation.
type Key = (Tally, Options, f64);

/// A table or a plot asks one fit several questions, with and without an inflation. So the last two
/// posteriors are kept.
fn posterior_of(key: Key) -> Result<Rc<Posterior>> {
    thread_local!(static LAST: Cell<Vec<(Key, Rc<Posterior>)>> = const { Cell::new(Vec::new()) });
    let mut last = LAST.take();
    let posterior = match last.iter().position(|known| known.0 == key) {
        Some(index) => last.remove(index).1,
        None => Rc::new(risk(&key.0, key.1, key.2)?),
    };
    last.truncate(1);
    last.insert(0, (key, Rc::clone(&posterior)));
    LAST.set(last);
    Ok(posterior)
}

/// `request` has the `figure`, the numbers `at` which it is wanted, a layer's `limit`, and the `level`.
#[extendr]
fn rs_risk(spectrum: Robj, request: Robj, inflation: Robj) -> Robj {
    answer(|| -> Result<_> {
        let (saved, request) = (Saved::of((&spectrum).into())?, Input::from(&request));
        let inflation = doubles(&inflation)?.first().copied().unwrap_or(1.0);
        let posterior = posterior_of((saved.tally()?, saved.options, inflation))?;
        let (at, level) = (request.get("at").doubles()?, request.get("level").number()?);
        let figures = match request.get("figure").text() {
            b"quantile" => posterior.quantiles(at, level),
            b"probability" => posterior.probabilities(at, level),
            b"shortfall" => posterior.shortfalls(at, level),
            b"layer" => posterior.layers(at, request.get("limit").doubles()?, level),
            _ => Err(Error::Invalid),
        }?;
        Ok(record! {
            estimate: column(&figures, |figure| figure[0]),
            lower: column(&figures, |figure| figure[1]),
            upper: column(&figures, |figure| figure[2]),
            edge: posterior.edge,
            threshold: posterior.threshold,
        })
    })
}

extendr_module! {
    mod risk;
    fn rs_risk;
}
