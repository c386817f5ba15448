//! The laws of a row with effects. Each is a draw of the usual row's law, with a draw of the row's
//! size, spread and shape.

use super::effects::Effects;
use super::laws::{Column, Drawn, Hazards, Laws, DRAWS, FITTED};
use super::usual::Usual;
use crate::law::{Move, Moved, Reshaped, Reshaping, PIECE_STEP};
use crate::posterior::falling_scores;
use crate::regression::form::{Effect, EFFECTS, SHAPE, SIZE, SPREAD};
use crate::regression::index::moved_index;
use crate::regression::settings::{limited, INDEX_DOUBT, SHAPE_MISFIT, SIZE_MISFIT, UNSEEN_SHAPE};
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
    /// Whether the effects have a form that may be wrong, as those of a regression do.
    pub may_misfit: bool,
}

pub struct Row<'a> {
    shared: Shared<'a>,
    columns: &'a [f64],
    offset: f64,
    /// Without the offset.
    effect: Effect,
    drawn: OnceLock<Box<[Column; EFFECTS]>>,
}

#[inline(always)]
fn add_multiple(sums: &mut Column, factor: f64, column: &Column) {
    sums.iter_mut().zip(column).for_each(|(sum, x)| *sum += factor * x);
}

/// As [`Reshaped`] does for one draw. The sum over the pieces is a polynomial in the ratio of their
/// factors.
#[inline(always)]
fn reshape(values: &mut Column, rises: &[Column], effects: &[Column; EFFECTS], usual: &Usual) {
    let [sizes, spreads, shapes] = effects;
    let mut ratios = *shapes;
    ratios.iter_mut().for_each(|ratio| *ratio = exp(*ratio * PIECE_STEP));
    values.fill(0.0);
    for rises in rises.iter().rev() {
        for ((value, ratio), rise) in values.iter_mut().zip(&ratios).zip(rises) {
            *value = *value * ratio + rise;
        }
    }
    for ((value, spread), shape) in values.iter_mut().zip(spreads).zip(shapes) {
        *value *= exp(spread + shape * PIECE_STEP / 2.0);
    }
    let (origin, pivot) = (usual.origin, usual.pivot.exp());
    values
        .iter_mut()
        .zip(sizes)
        .for_each(|(value, &size)| *value = origin + exp(size) * (pivot + *value));
}

impl<'a> Row<'a> {
    /// `columns` are those of the row in the model matrix.
    pub fn new(shared: Shared<'a>, columns: &'a [f64], offset: f64) -> Self {
        let [size, spread, shape] = shared.effects.of(columns);
        let effect = [size, limited(spread), limited(shape)];
        Self { shared, columns, offset, effect, drawn: OnceLock::new() }
    }

    #[inline(always)]
    fn add_errors(&self, drawn: &mut [Column; EFFECTS]) {
        let errors = self.shared.effects.errors();
        for (sums, errors) in drawn.iter_mut().zip(errors.coefficients.chunks(self.columns.len())) {
            for (&x, errors) in self.columns.iter().zip(errors).filter(|column| *column.0 != 0.0) {
                add_multiple(sums, x, errors);
            }
        }
        if self.shared.may_misfit {
            let (last, size_share) = (self.shared.usual.last_effect(), self.effect[SIZE].tanh());
            let unseen = f64::from(self.shared.effects.may_reshape)
                * UNSEEN_SHAPE
                * self.shared.usual.unit
                * size_share;
            add_multiple(&mut drawn[SIZE], SIZE_MISFIT * size_share, &errors.misfits[0]);
            add_multiple(&mut drawn[last], SHAPE_MISFIT * self.effect[last], &errors.misfits[1]);
            add_multiple(&mut drawn[last], unseen, &errors.misfits[2]);
        }
        drawn[SPREAD..].iter_mut().for_each(|own| own.iter_mut().for_each(|x| *x = limited(*x)));
    }

    fn with_offset(&self) -> Effect {
        [self.effect[SIZE] + self.offset, self.effect[SPREAD], self.effect[SHAPE]]
    }

    fn drawn(&self) -> &[Column; EFFECTS] {
        self.drawn.get_or_init(|| {
            let mut drawn = Box::new([[0.0; DRAWS + 1]; EFFECTS]);
            drawn.iter_mut().zip(self.with_offset()).for_each(|(own, mean)| own.fill(mean));
            widely(
                #[inline(always)]
                || self.add_errors(&mut drawn),
            );
            drawn
        })
    }

    #[inline]
    fn effect_of(&self, draw: usize) -> Effect {
        match draw {
            FITTED => self.with_offset(),
            _ => self.drawn().each_ref().map(|column| column[draw]),
        }
    }
}

impl Laws for Row<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        let (Shared { usual, floor, .. }, [size, spread, shape]) =
            (self.shared, self.effect_of(draw));
        let (Usual { origin, pivot, .. }, stretch) = (usual, spread.exp());
        let by = Move { origin: *origin, size, shift: size + pivot * (1.0 - stretch), stretch };
        let body = Moved::new(usual.table(draw), by, floor);
        let Some(top) = usual.top(draw) else { return Drawn::Moved(body) };
        let by = Reshaping {
            value: origin + (pivot + size).exp(),
            factor: (size + spread).exp(),
            shape,
        };
        Drawn::Reshaped(Reshaped::new(body, top, by))
    }

    fn values_together(&self, hazards: Hazards, values: &mut Column) -> bool {
        let Shared { usual, floor, .. } = self.shared;
        let Some(rises) = (floor == f64::NEG_INFINITY).then(|| usual.rises(&hazards)).flatten()
        else {
            return false;
        };
        let effects = self.drawn();
        widely(
            #[inline(always)]
            || reshape(values, &rises, effects, usual),
        );
        values[FITTED] = self.law(FITTED).value(hazards.fitted);
        true
    }

    fn index(&self, draw: usize) -> f64 {
        let score = falling_scores().get(draw).copied().unwrap_or(0.0);
        let usual = self.shared.index.map_or(f64::NAN, |index| index.at_score(score));
        let last = self.shared.usual.last_effect();
        let effect =
            self.effect[last] + INDEX_DOUBT * (self.effect_of(draw)[last] - self.effect[last]);
        if last == SHAPE { moved_index(usual, effect) } else { usual + effect }.exp()
    }

    fn data_end(&self) -> f64 {
        self.shared.usual.data_end()
    }
}
