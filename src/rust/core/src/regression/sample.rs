//! The rows of a regression, as logs over an origin, and as a sample from the common law.

use super::form::Form;
use super::settings;
use crate::summary::clusters::Clusters;
use crate::summary::tally::atoms::Atom;
use crate::summary::tally::rows::Rows;
use crate::summary::tally::Tally;
use crate::support::memory::collect;
use crate::support::workers::Workers;
use crate::{Error, Result};

/// A value is taken for a rounded one if its rows are this share of those above it.
const HEAVY_TIE: f64 = 0.01;
/// An origin other than zero lies between these many spreads below the median.
const FAR: f64 = 10.0;
const NEAR: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Row {
    pub value: f64,
    /// The value above which it could be seen.
    pub entry: f64,
    /// Their logs over the origin, or minus infinity.
    pub logs: [f64; 2],
    pub count: f64,
    /// Over the mean weight.
    pub weight: f64,
    pub is_event: bool,
}

impl Row {
    pub fn mass(&self) -> f64 {
        self.count * self.weight
    }
}

pub struct Sample {
    pub rows: Vec<Row>,
    /// For pooled groups they are the parts of clusters that lie in one group, which is their stratum.
    pub clusters: Option<Clusters>,
    pub origin: f64,
    /// How much more hazard some rows have at the origin than the usual one.
    pub lift: f64,
    /// The hazard just above each heap.
    pub heaps: Vec<f64>,
    /// The number of unweighted rows that these are worth.
    pub effective: f64,
    /// The mass that is worth one such row.
    pub row_mass: f64,
    /// The values below which lie a half and nine tenths of the mass.
    median: f64,
    high: f64,
    /// Or else cut off among its negative values, which an origin of zero could not allow for.
    pub is_mostly_negative: bool,
}

fn is_rounded(atom: &Atom, rows_above: f64) -> bool {
    !atom.is_joined && atom.rows > 2.0 + HEAVY_TIE * rows_above
}

/// The half-width of the cell round a value that many rows share.
fn half_cell(events: &[Atom], above: &[f64], value: f64) -> f64 {
    let at = events.partition_point(|atom| atom.value < value);
    let is_heavy = |atom: &&Atom| atom.value == value && is_rounded(atom, above[at]);
    if value == 0.0 || events.get(at).filter(is_heavy).is_none() {
        return 0.0;
    }
    let gap = |other: Option<&Atom>| other.map_or(f64::INFINITY, |atom| (atom.value - value).abs());
    gap(events.get(at.wrapping_sub(1))).min(gap(events.get(at + 1))).min(value.abs()) / 2.0
}

/// A heap is a value with a large share of the rows that reach it, such as a fixed sum or a coarsely
/// rounded value. No covariate moves it, so the rows round it give a false picture of the effects.
fn heaps(tally: &Tally) -> Vec<f64> {
    let (total, mut rows, mut mass) = (tally.total().mass, 0.0, 0.0);
    let end = |atom: Atom| {
        let hazard = (total / mass).ln();
        (rows, mass) = (rows + atom.rows, mass + atom.mass);
        let is_heap =
            |atom: &Atom| !atom.is_joined && atom.rows > 2.0 + settings::HEAP_SHARE * rows;
        // Censored rows may share a value, as they are not taken to lie there.
        (is_heap(&atom) && tally.event_at(atom.value).is_some_and(is_heap)).then_some(hazard)
    };
    tally.exits().filter_map(end).collect()
}

impl Sample {
    /// The rows of a rounded value are spread evenly over its cell. Left tied,
    /// the least effect of a covariate would seem to sort them.
    pub fn of(rows: &Rows, workers: &impl Workers) -> Result<Self> {
        let tally = Tally::of(&Rows { observed_above: &[], ..*rows }, workers)?;
        rows.check(workers)?;
        let total = tally.total();
        if tally.events.len() < 3 {
            return Err(Error::TooFewScales);
        }
        let mut left = total.rows;
        let above = collect(tally.events.iter().map(|atom| {
            left -= atom.rows;
            left
        }))?;
        let has_ties =
            tally.events.iter().zip(&above).any(|(atom, &above)| is_rounded(atom, above));
        let scale = total.rows / total.mass / tally.unit;
        let row = |index: usize| {
            let (written, is_event) =
                (rows.side.orient(rows.values.get(index)), rows.kind(index) == 0);
            let entry = rows.limits(index).0;
            let half =
                if has_ties && is_event { half_cell(&tally.events, &above, written) } else { 0.0 };
            // Golden-ratio steps fill the cell evenly, with no random numbers.
            let share = (index as f64 * 0.618_033_988_749_894_9 + 0.25).fract();
            let low = (written - half).max(entry);
            Row {
                value: if half > 0.0 { low + share * (written + half - low) } else { written },
                entry,
                logs: [0.0; 2],
                count: rows.count(index),
                weight: rows.weights.get(index).map_or(1.0, |weight| weight * scale),
                is_event,
            }
        };
        let top = |share: f64| {
            let mut mass = 0.0;
            let reaches = |atom: &Atom| {
                mass += atom.mass;
                mass >= share * total.mass
            };
            tally.exits().find(reaches).map_or(0.0, |atom| atom.value)
        };
        let negative = tally.exits().filter(|atom| atom.value < 0.0).map(|atom| atom.mass);
        let negative: f64 = negative.sum();
        let (median, largest) = (top(0.5), top(0.0));
        let all = collect((0..rows.values.len()).map(row))?;
        let effective = total.mass * total.mass / total.squares;
        let mut sample = Self {
            row_mass: all.iter().map(Row::mass).sum::<f64>() / effective,
            rows: all,
            clusters: None,
            origin: f64::NAN,
            lift: 0.0,
            heaps: heaps(&tally),
            effective,
            median,
            high: Some(top(0.1)).filter(|&high| high > median).unwrap_or(largest),
            is_mostly_negative: negative > 0.6 * total.mass
                || negative > 0.0
                    && rows.observed_above.iter().any(|&entry| entry < 0.0 && entry.is_finite()),
        };
        sample.move_origin(0.0);
        Ok(sample)
    }

    /// The farthest and the nearest origin below the values. At the first, an effect on their log is
    /// nearly one on themselves.
    pub fn low_origins(&self) -> [f64; 2] {
        [self.median - FAR * self.spread(), self.median.min(0.0) - NEAR * self.spread()]
    }

    pub fn additive_origin(&self) -> f64 {
        self.median - settings::ADDITIVE_DISTANCE * self.spread()
    }

    fn spread(&self) -> f64 {
        (self.high - self.median).max(1e-9 * self.median.abs())
    }

    pub fn move_origin(&mut self, origin: f64) {
        if origin == self.origin {
            return;
        }
        self.origin = origin;
        let log = |x: f64| if x > origin { (x - origin).ln() } else { f64::NEG_INFINITY };
        self.rows.iter_mut().for_each(|row| row.logs = [row.value, row.entry].map(log));
    }

    /// What the value and the entry of a row would be, had it the `usual` form.
    pub fn moved(&self, row: &Row, own: Form, usual: Form) -> [f64; 2] {
        [(row.value, row.logs[0]), (row.entry, row.logs[1])].map(|(value, log)| {
            if log.is_finite() {
                self.origin + usual.log(own.residual(log)).min(700.0).exp()
            } else {
                self.origin + (value - self.origin) * (usual.size - own.size).exp()
            }
        })
    }
}
