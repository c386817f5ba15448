//! The law of the usual row: its sample, and its posterior as a small table.

use super::sample::Sample;
use super::scoring::{with_usual, Effect, Scoring};
use crate::risk::{Figure, Posterior};
use crate::support::error::require;
use crate::support::memory::collect;
use crate::support::special::rough_normal;
use crate::Result;
use std::sync::OnceLock;

/// The table holds the estimate, and then a lower and an upper limit for each of these.
const LEVELS: [f64; 3] = [0.5, 0.9, 0.99];

/// The value and the entry that each row would have as a usual one. Entries are raised to where
/// enough rows are at risk, so a value may lie below its entry.
pub fn usual_rows(sample: &Sample, effects: &[Effect], scoring: &Scoring) -> Result<Vec<[f64; 2]>> {
    let usual = scoring.usual;
    let start = match scoring.start {
        f64::NEG_INFINITY => f64::NEG_INFINITY,
        start => sample.origin + (usual[0] + usual[1].exp() * start).exp(),
    };
    collect(sample.rows.iter().zip(effects).map(|(row, &effect)| {
        let [value, entry] = sample.moved(row, with_usual(effect, usual), usual);
        [value, entry.max(start)]
    }))
}

/// The hazards of the table's rows.
pub fn hazards() -> &'static [f64] {
    static HAZARDS: OnceLock<Vec<f64>> = OnceLock::new();
    let next = |&hazard: &f64| {
        (hazard < 45.0).then(|| hazard + f64::min(0.6 * hazard, 0.04 + 0.04 * hazard))
    };
    HAZARDS.get_or_init(|| std::iter::successors(Some(1e-4), next).collect())
}

/// Column after column.
pub fn table(posterior: &Posterior) -> Result<Vec<f64>> {
    let chances: Vec<f64> = hazards().iter().map(|hazard| (-hazard).exp()).collect();
    let mut table = Vec::new();
    for level in LEVELS {
        let figures = posterior.quantiles(&chances, level)?;
        for band in usize::from(!table.is_empty())..3 {
            table.extend(figures.iter().map(|figure| figure[band].min(1e300)));
        }
    }
    Ok(table)
}

pub fn normal_score(level: f64) -> f64 {
    rough_normal(-((1.0 - level) / 2.0).ln())
}

/// The estimate and the limits of the usual row's values over the origin, at one level.
pub struct Bands {
    /// Each value, and its log.
    rows: Vec<[[f64; 2]; 3]>,
}

impl Bands {
    /// Between the table's levels, and beyond them, a limit moves as a normal one does.
    pub fn of(table: &[f64], origin: f64, level: f64) -> Result<Self> {
        let len = hazards().len();
        require(table.len() == len * (1 + 2 * LEVELS.len()))?;
        let scores =
            [0.0, normal_score(LEVELS[0]), normal_score(LEVELS[1]), normal_score(LEVELS[2])];
        let next =
            scores.partition_point(|&score| score < normal_score(level)).clamp(1, LEVELS.len());
        let share = (normal_score(level) - scores[next - 1]) / (scores[next] - scores[next - 1]);
        let row = |row: usize| {
            let at = |level: usize, side: usize| {
                table[row + len * if level == 0 { 0 } else { 2 * level - 1 + side }] - origin
            };
            let limit = |side: usize| between([at(next - 1, side), at(next, side)], share);
            [at(0, 0), limit(0), limit(1)].map(|x| [x, x.ln()])
        };
        Ok(Self { rows: (0..len).map(row).collect() })
    }

    /// Each is a value and its log, which is NaN or minus infinity at or under the origin.
    pub fn at(&self, hazard: f64) -> [[f64; 2]; 3] {
        let hazards = hazards();
        let next = hazards.partition_point(|&at| at < hazard).clamp(1, hazards.len() - 1);
        let share = ((hazard - hazards[next - 1]) / (hazards[next] - hazards[next - 1])).max(0.0);
        std::array::from_fn(|band| match (self.rows[next - 1][band], self.rows[next][band]) {
            ([low, from], [_, to]) if low > 0.0 => [f64::NAN, from + share * (to - from)],
            ([low, _], [high, _]) => {
                [low + share * (high - low), (low + share * (high - low)).ln()]
            }
        })
    }

    pub fn values(&self, hazard: f64) -> Figure {
        self.at(hazard).map(|[value, log]| if log.is_finite() { log.exp() } else { value })
    }

    /// The hazards at which the estimate first reaches a value, and first passes it.
    pub fn hazards_of(&self, value: f64) -> [f64; 2] {
        let hazards = hazards();
        let is_under: [fn(&f64, &f64) -> bool; 2] = [f64::lt, f64::le];
        is_under.map(|is_under| {
            let next = self.rows.partition_point(|row| is_under(&row[0][0], &value));
            if next == 0 {
                return 0.0;
            }
            let next = next.min(hazards.len() - 1);
            let (low, high) = (self.rows[next - 1][0], self.rows[next][0]);
            let share = match low[0] > 0.0 {
                true => (value.ln() - low[1]) / (high[1] - low[1]),
                false => (value - low[0]) / (high[0] - low[0]),
            };
            (hazards[next - 1] + share * (hazards[next] - hazards[next - 1])).min(700.0)
        })
    }
}

/// In logs, if both are positive. Far out an upper limit overflows, and it then stays at the largest
/// double: a NaN would be taken for a low value.
pub fn between([from, to]: [f64; 2], share: f64) -> f64 {
    if from > 0.0 && to > 0.0 {
        let [from, to] = [from, to].map(|x| x.min(f64::MAX).ln());
        (from + share * (to - from)).exp().min(f64::MAX)
    } else {
        from + share * (to - from)
    }
}
