//! The laws of a row with effects. Each is a draw of the usual row's law, with a draw of the row's
//! size, spread and shape.

use super::effects::{Effects, Errors, Half};
use super::laws::{Column, Drawn, Hazards, Laws, DRAWS, FITTED};
use super::scores::{mirror_into, PAIRS};
use super::usual::Usual;
use crate::law::{Move, Moved, Reshaped, Reshaping, PIECE_STEP};
use crate::posterior::falling_scores;
use crate::regression::form::{Effect, EFFECTS, SHAPE, SIZE, SPREAD};
use crate::regression::index::moved_index;
use crate::regression::settings::{limited, INDEX_DOUBT, SHAPE_MISFIT, SIZE_MISFIT, UNSEEN_SHAPE};
use crate::support::mixture::Mixture;
use crate::support::wide::{fused_exp, widely};
use std::sync::OnceLock;

/// So many draws are summed together, which keeps their sums in registers.
const TILE: usize = 20;
const _: () = assert!(PAIRS % TILE == 0);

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

/// So many numbers of a column, from the `first`.
#[inline(always)]
fn tile_of<const N: usize>(column: &[f64], first: usize) -> [f64; N] {
    std::array::from_fn(|i| column[first..][..N][i])
}

#[inline(always)]
fn weighted_sum(errors: &[(f64, &Half)]) -> Half {
    let mut sums = [0.0; PAIRS];
    for (number, tile) in sums.chunks_exact_mut(TILE).enumerate() {
        let mut own = [0.0_f64; TILE];
        for &(factor, error) in errors {
            let error: [f64; TILE] = tile_of(error, number * TILE);
            own = std::array::from_fn(|i| error[i].mul_add(factor, own[i]));
        }
        tile.copy_from_slice(&own);
    }
    sums
}

/// Sets the `sums` of so many draws, from the `first`, to the polynomials in their `ratios`.
#[inline(always)]
fn sum_pieces<const N: usize>(sums: &mut Column, rises: &[Column], ratios: &Column, first: usize) {
    let (ratios, mut own) = (tile_of::<N>(ratios, first), [0.0_f64; N]);
    for rises in rises.iter().rev() {
        let rises: [f64; N] = tile_of(rises, first);
        own = std::array::from_fn(|i| own[i].mul_add(ratios[i], rises[i]));
    }
    sums[first..][..N].copy_from_slice(&own);
}

/// As [`Reshaped`] does for one draw. The sum over the pieces is a polynomial in the ratio of their
/// factors.
#[inline(always)]
fn reshape(values: &mut Column, rises: &[Column], effects: &[Column; EFFECTS], usual: &Usual) {
    let [sizes, spreads, shapes] = effects;
    let mut ratios = [0.0; DRAWS + 1];
    ratios.iter_mut().zip(shapes).for_each(|(ratio, shape)| *ratio = fused_exp(shape * PIECE_STEP));
    for tile in 0..DRAWS / TILE {
        sum_pieces::<TILE>(values, rises, &ratios, tile * TILE);
    }
    sum_pieces::<{ DRAWS % TILE + 1 }>(values, rises, &ratios, DRAWS / TILE * TILE);
    for ((value, spread), shape) in values.iter_mut().zip(spreads).zip(shapes) {
        *value *= fused_exp(spread + shape * PIECE_STEP / 2.0);
    }
    let (origin, pivot) = (usual.origin, usual.pivot.exp());
    values
        .iter_mut()
        .zip(sizes)
        .for_each(|(value, &size)| *value = origin + fused_exp(size) * (pivot + *value));
}

impl<'a> Row<'a> {
    /// `columns` are those of the row in the model matrix.
    pub fn new(shared: Shared<'a>, columns: &'a [f64], offset: f64) -> Self {
        let [size, spread, shape] = shared.effects.of(columns);
        let effect = [size, limited(spread), limited(shape)];
        Self { shared, columns, offset, effect, drawn: OnceLock::new() }
    }

    /// The errors of an effect that go both ways, each with its factor in this row.
    fn two_sided_errors(&self, effect: usize) -> Vec<(f64, &Half)> {
        let Shared { effects, usual, may_misfit, .. } = self.shared;
        let Errors { coefficients, misfits, .. } = effects.errors();
        let own = coefficients.iter().skip(effect * self.columns.len());
        let mut errors = Vec::with_capacity(self.columns.len() + misfits.len());
        errors.extend(self.columns.iter().copied().zip(own).filter(|(x, _)| *x != 0.0));
        let size_share = self.effect[SIZE].tanh();
        if may_misfit && effect == SIZE {
            errors.push((SIZE_MISFIT * size_share, &misfits[0]));
        }
        if may_misfit && effect == usual.last_effect() {
            let unseen = f64::from(effects.may_reshape) * UNSEEN_SHAPE * usual.unit * size_share;
            errors
                .extend([(SHAPE_MISFIT * self.effect[effect], &misfits[1]), (unseen, &misfits[2])]);
        }
        errors
    }

    #[inline(always)]
    fn draw_effects(&self) -> Box<[Column; EFFECTS]> {
        let effects = self.shared.effects;
        let (means, pulls) = (self.with_offset(), effects.pull_on(self.columns));
        let mut drawn = Box::new([[0.0; DRAWS + 1]; EFFECTS]);
        for (effect, own) in drawn.iter_mut().enumerate() {
            mirror_into(own, &weighted_sum(&self.two_sided_errors(effect)));
            for (x, score) in own.iter_mut().zip(&effects.errors().pulls) {
                let moved = score.mul_add(pulls[effect], *x + means[effect]);
                *x = if effect == SIZE { moved } else { limited(moved) };
            }
        }
        drawn
    }

    fn with_offset(&self) -> Effect {
        [self.effect[SIZE] + self.offset, self.effect[SPREAD], self.effect[SHAPE]]
    }

    fn drawn(&self) -> &[Column; EFFECTS] {
        self.drawn.get_or_init(|| {
            widely(
                #[inline(always)]
                || self.draw_effects(),
            )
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
