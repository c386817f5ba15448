//! The laws of a row with effects. Each is a draw of the usual row's law, moved by a draw of the size
//! and stretched by one of the heaviness.

use super::effects::Effects;
use super::laws::{Column, Drawn, Hazards, Laws, DRAWS, FITTED};
use super::usual::Usual;
use crate::law::{Move, Moved};
use crate::posterior::falling_scores;
use crate::regression::settings::{
    HEAVIEST, HEAVINESS_MISFIT, INDEX_DOUBT, SIZE_MISFIT, UNSEEN_HEAVINESS,
};
use crate::support::mixture::Mixture;
use crate::support::wide::{exp, widely};
use std::sync::OnceLock;

/// What the rows of one fit share.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub usual: &'a Usual,
    pub effects: &'a Effects,
    /// The value at or below which no row could be seen.
    pub floor: f64,
    /// The posterior of the usual row's `log H`.
    pub index: Option<&'a Mixture>,
}

pub struct Row<'a> {
    shared: Shared<'a>,
    columns: &'a [f64],
    offset: f64,
    size: f64,
    heaviness: f64,
    /// The size and the stretch of each draw.
    drawn: OnceLock<Box<[Column; 2]>>,
}

#[inline(always)]
fn add_multiple(sums: &mut Column, factor: f64, column: &Column) {
    sums.iter_mut().zip(column).for_each(|(sum, x)| *sum += factor * x);
}

#[inline(always)]
fn move_logs(
    values: &mut Column,
    logs: &Column,
    [sizes, stretches]: &[Column; 2],
    origin: f64,
    pivot: f64,
) {
    for ((value, log), (size, stretch)) in
        values.iter_mut().zip(logs).zip(sizes.iter().zip(stretches))
    {
        *value = size + pivot + stretch * (log - pivot);
    }
    values.iter_mut().for_each(|value| *value = origin + exp(*value));
}

impl<'a> Row<'a> {
    /// `columns` are those of the row in the model matrix.
    pub fn new(shared: Shared<'a>, columns: &'a [f64], offset: f64) -> Self {
        let [size, heaviness] = shared.effects.of(columns);
        let heaviness = heaviness.clamp(-HEAVIEST, HEAVIEST);
        Self { shared, columns, offset, size, heaviness, drawn: OnceLock::new() }
    }

    #[inline(always)]
    fn draw_effects(&self, [size, heaviness]: &mut [Column; 2]) {
        let (errors, size_share) = (self.shared.effects.errors(), self.size.tanh());
        for (index, &x) in self.columns.iter().enumerate().filter(|column| *column.1 != 0.0) {
            add_multiple(size, x, &errors.size[index]);
            add_multiple(heaviness, x, &errors.heaviness[index]);
        }
        add_multiple(size, SIZE_MISFIT * size_share, &errors.misfits[0]);
        add_multiple(heaviness, HEAVINESS_MISFIT * self.heaviness, &errors.misfits[1]);
        add_multiple(heaviness, UNSEEN_HEAVINESS * size_share, &errors.misfits[2]);
        for log in heaviness {
            *log = exp(log.clamp(-2.0 * HEAVIEST, 2.0 * HEAVIEST));
        }
    }

    fn drawn(&self) -> &[Column; 2] {
        self.drawn.get_or_init(|| {
            let mut drawn =
                Box::new([[self.size + self.offset; DRAWS + 1], [self.heaviness; DRAWS + 1]]);
            widely(
                #[inline(always)]
                || self.draw_effects(&mut drawn),
            );
            drawn
        })
    }

    #[inline]
    fn move_of(&self, draw: usize) -> Move {
        let [size, stretch] = match draw {
            FITTED => [self.size + self.offset, self.heaviness.exp()],
            _ => self.drawn().each_ref().map(|column| column[draw]),
        };
        let Usual { origin, pivot, .. } = *self.shared.usual;
        Move { origin, size, shift: size + pivot * (1.0 - stretch), stretch }
    }
}

impl Laws for Row<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        let Shared { usual, floor, .. } = self.shared;
        Drawn::Moved(Moved::new(usual.table(draw), self.move_of(draw), floor))
    }

    fn values_together(&self, hazards: Hazards, values: &mut Column) -> bool {
        let Shared { usual, floor, .. } = self.shared;
        let Some(logs) = (floor == f64::NEG_INFINITY).then(|| usual.logs(&hazards)).flatten()
        else {
            return false;
        };
        widely(
            #[inline(always)]
            || move_logs(values, &logs, self.drawn(), usual.origin, usual.pivot),
        );
        values[FITTED] = self.law(FITTED).value(hazards.fitted);
        true
    }

    fn index(&self, draw: usize) -> f64 {
        let score = falling_scores().get(draw).copied().unwrap_or(0.0);
        let usual = self.shared.index.map_or(f64::NAN, |index| index.at_score(score));
        let error = self.move_of(draw).stretch.ln() - self.heaviness;
        (usual + self.heaviness + INDEX_DOUBT * error).exp()
    }

    fn data_end(&self) -> f64 {
        self.shared.usual.data_end()
    }
}
