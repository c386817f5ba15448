//! The laws of the usual row, which the rows of a regression, or pooled groups, all share.

use super::laws::{Column, Hazards, Laws, DRAWS, FITTED};
use super::sample::{Sample, SampleLaws};
use super::scores::scores;
use crate::law::{standard_hazards, Table};
use crate::regression::settings::{LOW_SLOPE_DOUBT, LOW_SPAN};
use crate::support::error::require;
use crate::support::special::rough_normal;
use crate::Result;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

/// A fit of format 3 has curves at the standard hazards: the estimate, and then a lower and an upper
/// limit for each of these levels.
const SAVED_LEVELS: [f64; 3] = [0.5, 0.9, 0.99];
/// The logs are kept for so many requests, as every row makes the same ones.
const MOST_KEPT: usize = 256;

enum Source {
    Sample(SampleLaws),
    Saved { curves: Vec<f64>, data_end: f64 },
}

type Logs = Option<Arc<Column>>;

pub struct Usual {
    source: Source,
    tables: Vec<OnceLock<Table>>,
    logs: RwLock<Vec<(f64, Logs)>>,
    pub origin: f64,
    /// The log over the origin round which the heaviness turns the law.
    pub pivot: f64,
}

/// A share of the way from one value to another: in logs, if both are positive.
pub fn between([from, to]: [f64; 2], share: f64) -> f64 {
    if from > 0.0 && to > 0.0 {
        let [from, to] = [from, to].map(|x| x.min(f64::MAX).ln());
        (from + share * (to - from)).exp()
    } else {
        from + share * (to - from)
    }
}

/// The draw that lies between saved curves as a normal value does between its limits.
fn saved_table(curves: &[f64], origin: f64, draw: usize) -> Table {
    let rank = if draw == FITTED { 0.5 } else { draw as f64 / (DRAWS - 1) as f64 };
    let score_of = |tail: f64| rough_normal(-tail.max(0.5 / DRAWS as f64).ln());
    let score = if rank == 0.5 { 0.0 } else { score_of(rank.min(1.0 - rank)) };
    let [inner, middle, outer] = SAVED_LEVELS.map(|level| score_of((1.0 - level) / 2.0));
    let scores = [0.0, inner, middle, outer];
    let next = scores.partition_point(|&own| own < score).clamp(1, SAVED_LEVELS.len());
    let share = (score - scores[next - 1]) / (scores[next] - scores[next - 1]);
    let columns = [next - 1, next].map(|level| (2 * level).saturating_sub(usize::from(rank > 0.5)));
    let rows = standard_hazards().len();
    Table::standard(|row, _| between(columns.map(|own| curves[row + rows * own] - origin), share))
}

impl Usual {
    pub fn of_sample(sample: &Sample, origin: f64, pivot: f64) -> Result<Self> {
        Ok(Self::new(Source::Sample(sample.laws()?), origin, pivot))
    }

    pub fn of_saved(curves: &[f64], data_end: f64, origin: f64, pivot: f64) -> Result<Self> {
        require(curves.len() == standard_hazards().len() * (1 + 2 * SAVED_LEVELS.len()))?;
        Ok(Self::new(Source::Saved { curves: curves.to_vec(), data_end }, origin, pivot))
    }

    fn new(source: Source, origin: f64, pivot: f64) -> Self {
        let tables = (0..=DRAWS).map(|_| OnceLock::new()).collect();
        Self { source, tables, logs: RwLock::default(), origin, pivot }
    }

    pub fn data_end(&self) -> f64 {
        match &self.source {
            Source::Sample(laws) => laws.data_end(),
            Source::Saved { data_end, .. } => *data_end,
        }
    }

    /// A draw's values over the origin. A table is smooth where the data are tied, and can be
    /// stretched.
    #[inline]
    pub fn table(&self, draw: usize) -> &Table {
        self.tables[draw].get_or_init(|| {
            static DOUBT: OnceLock<[Column; 1]> = OnceLock::new();
            let mut table = match &self.source {
                Source::Sample(laws) => {
                    let law = laws.law(draw);
                    Table::standard(|_, hazard| law.value(hazard) - self.origin)
                }
                Source::Saved { curves, .. } => saved_table(curves, self.origin, draw),
            };
            if let Some((low, high)) = table.log_at(0.0).zip(table.log_at(LOW_SPAN)) {
                let factor = (LOW_SLOPE_DOUBT * DOUBT.get_or_init(|| scores(2))[0][draw]).exp();
                table.low_slope = factor * ((high - low) / LOW_SPAN).max(1e-9);
            }
            table
        })
    }

    /// The log of each draw at its own hazard, unless some value is not above the origin.
    pub fn logs(&self, hazards: &Hazards) -> Logs {
        let known = self.logs.read().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, logs)) = known.iter().find(|known| known.0 == hazards.fitted) {
            return logs.clone();
        }
        drop(known);
        let log =
            |draw: usize| self.table(draw).log_at((hazards.of_draw)(draw)).unwrap_or(f64::NAN);
        let logs: Column = std::array::from_fn(log);
        let logs = logs.iter().all(|log| !log.is_nan()).then(|| Arc::new(logs));
        let mut known = self.logs.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() < MOST_KEPT {
            known.push((hazards.fitted, logs.clone()));
        }
        logs
    }
}
