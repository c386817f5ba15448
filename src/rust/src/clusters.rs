//! Clusters of rows, and what they add to the variance.

use crate::convert::{side, Input};
use crate::pool::each;
use crate::tally::parts_of;
use crate::value::{answer, record};
use extendr_api::prelude::*;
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

/// For each part of the `columns`. With `is_serial` the clusters are the blocks of a series.
#[extendr]
fn rs_design_effects(columns: Robj, tail: Robj, is_serial: bool, threads: i32) -> Robj {
    answer(|| {
        let columns = Input::from(&columns);
        let parts = parts_of(columns, side(&tail)?).into_iter().enumerate();
        let parts: Vec<_> =
            parts.map(|(i, rows)| Ok((rows?, membership_of(columns, i, is_serial)?))).collect();
        Ok(each(
            &parts,
            threads,
            |part| part.0.values.len(),
            |(rows, membership), pool| {
                let (levels, clusters) = (Levels::of(rows, pool)?, clusters_of(rows, *membership)?);
                let (inflation, freedom) = design_effect(&levels, &clusters)?;
                Ok(
                    record! { inflation: inflation.factors(), count: clusters.count() as f64, freedom: freedom },
                )
            },
        ))
    })
}

extendr_module! {
    mod clusters;
    fn rs_design_effects;
}
