//! The laws of the usual row, which the rows of a regression, or pooled groups, all share.

use super::laws::{Column, Hazards, Laws, DRAWS, FITTED};
use super::sample::{Sample, SampleLaws};
use super::scores::scores;
use crate::law::{standard_hazards, Table, Top, PIECE_STEP};
use crate::regression::form::{Form, SHAPE, SPREAD};
use crate::regression::settings::{shape_unit, LOW_SLOPE_DOUBT, LOW_SPAN, TOP_REACH};
use crate::support::error::require;
use crate::support::special::rough_normal;
use crate::Result;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

/// A fit of format 3 has curves at the standard hazards: the estimate, and then a lower and an upper
/// limit for each of these levels.
const SAVED_LEVELS: [f64; 3] = [0.5, 0.9, 0.99];
/// The rises are kept for so many requests, as every row makes the same ones.
const MOST_KEPT: usize = 64;
/// A top has at most so many pieces between values, and as many between hazards.
const MOST_PIECES: f64 = 200.0;

enum Source {
    Sample(SampleLaws),
    Saved { curves: Vec<f64>, data_end: f64 },
}

/// For each piece of the tops, how far each draw rises in it.
type Rises = Option<Arc<[Column]>>;

/// The tops of the draws, and where their pieces lie; see [`Top::of`].
struct Tops {
    edges: Vec<f64>,
    more: usize,
    drawn: Vec<OnceLock<Top>>,
}

pub struct Usual {
    source: Source,
    tables: Vec<OnceLock<Table>>,
    /// A fit of format 3 has none: its spread stretches the logs all the way up.
    tops: Option<Tops>,
    rises: RwLock<Vec<(f64, Rises)>>,
    pub origin: f64,
    /// The log over the origin of the value at which the top starts.
    pub pivot: f64,
    /// That of an effect on the shape, or in format 3 on the spread.
    pub unit: f64,
}

impl Tops {
    /// The pieces are even in the residual as far as every draw follows the data.
    fn new(laws: &SampleLaws, origin: f64, form: Form) -> Self {
        let count = |span: f64| (span / PIECE_STEP).clamp(0.0, MOST_PIECES) as usize;
        let last = form.residual((laws.threshold() - origin).max(0.0).ln());
        let edge = |number: usize| origin + form.log(number as f64 * PIECE_STEP).exp();
        let edges: Vec<f64> = (0..=count(last)).map(edge).collect();
        let reached = laws.law(FITTED).hazard(edges[edges.len() - 1]);
        let more = count(laws.data_end() + TOP_REACH - reached).max(1);
        Self { edges, more, drawn: (0..=DRAWS).map(|_| OnceLock::new()).collect() }
    }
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
    pub fn of_sample(sample: &Sample, origin: f64, form: Form) -> Result<Self> {
        let laws = sample.laws()?;
        let (tops, unit) = (Some(Tops::new(&laws, origin, form)), shape_unit(form.shape));
        Ok(Self { tops, unit, ..Self::of_stretched(laws, origin, form.size) })
    }

    pub fn of_stretched(laws: SampleLaws, origin: f64, pivot: f64) -> Self {
        Self::new(Source::Sample(laws), origin, pivot)
    }

    pub fn of_saved(curves: &[f64], data_end: f64, origin: f64, pivot: f64) -> Result<Self> {
        require(curves.len() == standard_hazards().len() * (1 + 2 * SAVED_LEVELS.len()))?;
        Ok(Self::new(Source::Saved { curves: curves.to_vec(), data_end }, origin, pivot))
    }

    fn new(source: Source, origin: f64, pivot: f64) -> Self {
        let tables = (0..=DRAWS).map(|_| OnceLock::new()).collect();
        Self { source, tables, tops: None, rises: RwLock::default(), origin, pivot, unit: 1.0 }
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

    pub fn has_tops(&self) -> bool {
        self.tops.is_some()
    }

    /// The effect that reaches furthest out.
    pub fn last_effect(&self) -> usize {
        if self.has_tops() {
            SHAPE
        } else {
            SPREAD
        }
    }

    pub fn top(&self, draw: usize) -> Option<&Top> {
        let (Source::Sample(laws), Some(tops)) = (&self.source, &self.tops) else { return None };
        Some(tops.drawn[draw].get_or_init(|| Top::of(&*laws.law(draw), &tops.edges, tops.more)))
    }

    /// Those up to each draw's own hazard, if all of these lie within the bounded pieces.
    pub fn rises(&self, hazards: &Hazards) -> Rises {
        let known = self.rises.read().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, rises)) = known.iter().find(|known| known.0 == hazards.fitted) {
            return rises.clone();
        }
        drop(known);
        let rises = self.rises_afresh(hazards);
        let mut known = self.rises.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() < MOST_KEPT {
            known.push((hazards.fitted, rises.clone()));
        }
        rises
    }

    fn rises_afresh(&self, hazards: &Hazards) -> Rises {
        let mut by_piece: Vec<Column> = Vec::new();
        for draw in 0..DRAWS {
            for (piece, rise) in self.top(draw)?.rises_to((hazards.of_draw)(draw))?.enumerate() {
                by_piece.resize(by_piece.len().max(piece + 1), [0.0; DRAWS + 1]);
                by_piece[piece][draw] = rise;
            }
        }
        Some(by_piece.into())
    }
}
