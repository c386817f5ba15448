//! Many groups from their rows to their fits in one call, with the results in columns.

use crate::columns::columns;
use crate::convert::Input;
use crate::disjoint::order_to_r;
use crate::fit::{GlsSettings, Source};
use crate::pool::Pool;
use crate::tally::{options_of, parts_of};
use crate::value::{exports, record, Value};
use maxspectrum_core::analysis::Options;
use maxspectrum_core::checks::order;
use maxspectrum_core::fit::covariance::Blocks;
use maxspectrum_core::series::clusters::is_dependent;
use maxspectrum_core::summary::disjoint::Spectrum;
use maxspectrum_core::summary::order_free::order_free;
use maxspectrum_core::summary::tally::rows::{Numbers, Rows};
use maxspectrum_core::summary::tally::Tally;
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::memory::{filled, reserve};
use maxspectrum_core::support::stop;
use maxspectrum_core::support::workers::{Serial, Workers};
use maxspectrum_core::{Error, Result};

/// Each task turns so many groups into columns, and so frees their lists on its own thread.
const TASK: usize = 250;

struct Job {
    blocks: Blocks,
    options: Options,
    /// `None` for the adaptive fit.
    gls: Option<GlsSettings>,
}

impl Job {
    /// The fit, and what the checks need to know of the spectrum.
    fn fit(&self, rows: &Rows) -> Result<Value> {
        stop::check()?;
        let (blocks, mut order, mut censored) = (self.blocks, Value::Null, 0.0);
        let (means, n, total, top, state, tally);
        if blocks == Blocks::All {
            let own = Tally::of(rows, &Serial)?;
            censored = own.censored.iter().map(|atom| atom.rows).sum();
            (total, top) = (own.rows(), own.exits().next().map_or(0.0, |top| top.rows));
            (means, n) = match self.gls {
                Some(_) => (order_free(&own)?.means, total),
                // The adaptive fit reads the tally alone, but a group must fail if its spectrum would.
                None if own.is_complete() => (Vec::new(), own.positive_rows()),
                None => (Vec::new(), order_free(&own)?.positive_count),
            };
            (state, tally) = (None, Some((own, self.options)));
        } else {
            let Numbers::Doubles(values) = rows.values else {
                return Err(Error::Invalid);
            };
            let own = Spectrum::default().append(values, rows.side, &Serial)?;
            order = order_to_r(&order::gather(values, rows.side, None)?);
            (total, top) = (own.n() as f64, own.largest().top.count as f64);
            (means, n) = (own.means().collect(), total);
            (state, tally) = (Some(own), None);
        }
        let source = Source { means: &means, n: n as u64, share: n / total, blocks, state, tally };
        Ok(record! {
            fit: source.fit(self.gls.as_ref())?,
            n: total,
            n_largest: top,
            n_censored: censored,
            order: order,
            is_dependent: self.gls.is_none() && is_dependent(rows.values, rows.side)?,
        })
    }
}

fn split<T: Copy>(
    values: &[T],
    number: &[i32],
    sizes: &[usize],
    wrap: impl Fn(Vec<T>) -> Value,
) -> Result<Vec<Value>> {
    require(values.len() == number.len())?;
    let mut parts: Vec<Vec<T>> = sizes.iter().map(|&size| reserve(size)).collect::<Result<_>>()?;
    values.iter().zip(number).for_each(|(&value, &group)| parts[group as usize - 1].push(value));
    Ok(parts.into_iter().map(wrap).collect())
}

exports!(
    mod groups;

    /// `parts` is as for `rs_tally`, and `options` as in a spectrum. `settings` is as for `rs_gls`, or
    /// `NULL` for the adaptive fit. Gives a batch of columns for each run of groups.
    fn rs_fit_groups(
        parts: Input,
        options: Input,
        settings: Input,
        threads: i32,
    ) -> Result<Vec<Value>> {
        let job = Job {
            blocks: options.get("blocks").blocks()?,
            options: options_of(options)?,
            gls: settings.optional(GlsSettings::of)?,
        };
        let rows = parts_of(parts, options.get("tail").side()?);
        let tasks: Vec<_> = rows.chunks(TASK).collect();
        Ok(Pool::new(threads, true).map(tasks.len(), |task| {
            let fit = |rows: &Result<Rows>| rows.and_then(|rows| job.fit(&rows)).into();
            columns(tasks[task].iter().map(fit).collect())
        }))
    }

    /// The elements of `x` for each of `count` groups, which `number` gives from 1.
    fn rs_split(x: Input, number: Input, count: Input) -> Result<Vec<Value>> {
        let number = number.integers()?;
        let mut sizes = filled(0, count.index()?)?;
        for &group in number {
            *sizes.get_mut((group as usize).wrapping_sub(1)).ok_or(Error::Invalid)? += 1;
        }
        match x.numbers()? {
            Numbers::Doubles(values) => split(values, number, &sizes, Value::Doubles),
            Numbers::Integers(values) => {
                split(values, number, &sizes, |part| Value::Integers(x.kind(), part))
            }
        }
    }
);
