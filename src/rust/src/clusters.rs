//! Clusters of rows, and what they add to the variance.

use crate::convert::Input;
use crate::pool::{each, Pool};
use crate::tally::parts_of;
use crate::value::{exports, record, Value};
use maxspectrum_core::summary::clusters::{design_effect, Clusters, Membership};
use maxspectrum_core::summary::levels::Levels;
use maxspectrum_core::summary::tally::rows::Rows;
use maxspectrum_core::Result;

/// That of one part of the `columns`, which are as for `rs_tally`.
pub fn membership_of(columns: Input<'_>, part: usize, is_serial: bool) -> Result<Membership<'_>> {
    let of = |name: &str| columns.get(name).item(part).integers();
    Ok(Membership {
        clusters: of("cluster")?,
        strata: of("stratum")?,
        drawn: of("drawn")?,
        is_serial,
    })
}

/// Rows of no weight are in no cluster.
pub fn clusters_of(rows: &Rows, membership: Membership) -> Result<Clusters> {
    let is_even = rows.is_even();
    Clusters::new(membership, rows.values.len(), |row| {
        is_even || rows.atom(row, 0.0, 1.0).rows > 0.0
    })
}

exports!(
    mod clusters;

    /// For each part of the `columns`. With `is_serial` the clusters are the blocks of a series.
    fn rs_design_effects(
        columns: Input,
        tail: Input,
        is_serial: bool,
        threads: i32,
    ) -> Result<Vec<Value>> {
        let parts = parts_of(columns, tail.side()?).into_iter().enumerate();
        let parts: Vec<_> =
            parts.map(|(i, rows)| Ok((rows?, membership_of(columns, i, is_serial)?))).collect();
        let measure = |(rows, membership): &(Rows, Membership), pool: &Pool| {
            let (levels, clusters) = (Levels::of(rows, pool)?, clusters_of(rows, *membership)?);
            let (inflation, freedom) = design_effect(&levels, &clusters)?;
            let count = clusters.count() as f64;
            Ok(record! { inflation: inflation.factors(), count: count, freedom: freedom })
        };
        Ok(each(&parts, threads, |part| part.0.values.len(), measure))
    }
);
