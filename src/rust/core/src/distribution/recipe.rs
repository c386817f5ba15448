//! From the recipe of each kind of fit to its uncertain laws, which are made when they are asked for.

use super::effects::Effects;
use super::laws::{Column, Drawn, Laws};
use super::line::Line;
use super::pooled::PartlyPooled;
use super::rate::{Rate, RowRates};
use super::row::{Row, Shared};
use super::sample::Sample;
use super::usual::Usual;
use super::within::Within;
use crate::law::{Bounds, UNBOUNDED};
use crate::law::{Move, Moved, Table};
use crate::support::error::require;
use crate::support::mixture::Mixture;
use crate::{Error, Result};
use std::ops::Range;

pub enum Kind {
    Sample(Box<Sample>),
    Line(Line),
    Known(Table),
    /// The usual law, moved by effects. A pooled group may add its `own` sample, with its share.
    Moved {
        effects: Box<Effects>,
        floor: f64,
        own: Option<(Box<Sample>, f64)>,
        index: Option<Mixture>,
    },
}

pub struct Recipe {
    pub kind: Kind,
    pub rate: Rate,
    pub bounds: Bounds,
    /// Laws with one seed go together draw by draw, and those with different seeds are independent.
    pub seed: u64,
    /// The seed of the errors that are a law's own, although it shares the first seed with others.
    pub own_seed: u64,
}

/// The rows of a model matrix, one after another, with their offsets if there are any.
pub struct Rows<'a> {
    pub columns: &'a [f64],
    pub offsets: &'a [f64],
    pub count: usize,
    /// Where the rows differ in their rates; see [`RowRates`].
    pub rates: &'a [f64],
}

/// There is a law for each of the `rows`, which then share one recipe, or else for each recipe.
pub struct Distribution<'a> {
    pub recipes: Vec<Recipe>,
    pub usual: Option<Usual>,
    pub rows: Option<Rows<'a>>,
}

/// One element of a distribution.
pub struct Uncertain<'a> {
    pub laws: &'a dyn Laws,
    pub recipe: &'a Recipe,
    pub rate: Rate,
    /// Whether all the laws of its recipe have that rate.
    pub shares_rate: bool,
    /// The log of each draw's rate, over the fitted one.
    pub rate_errors: &'a Column,
}

impl Uncertain<'_> {
    /// A line that has an upper bound is no longer the paper's.
    pub fn line(&self) -> Option<&Line> {
        let Kind::Line(line) = &self.recipe.kind else { return None };
        (self.recipe.bounds[1] == f64::INFINITY).then_some(line)
    }

    /// Whether every draw is the fitted law.
    pub fn is_certain(&self) -> bool {
        matches!(self.recipe.kind, Kind::Known(_)) && self.rate.error == 0.0
    }
}

impl Laws for Table {
    fn law(&self, _draw: usize) -> Drawn<'_> {
        Drawn::Moved(Moved::new(self, Move::to(0.0), f64::NEG_INFINITY))
    }

    fn data_end(&self) -> f64 {
        f64::INFINITY
    }
}

type Visit<'a> = &'a mut dyn FnMut(usize, &dyn Laws) -> Result<()>;

impl Distribution<'_> {
    pub fn count(&self) -> usize {
        self.rows.as_ref().map_or(self.recipes.len(), |rows| rows.count)
    }

    /// Gives each of these elements to `visit`, with its number.
    pub fn visit(
        &self,
        elements: Range<usize>,
        mut visit: impl FnMut(usize, &Uncertain) -> Result<()>,
    ) -> Result<()> {
        let mut visit_recipe = |recipe: &Recipe, elements: Range<usize>| {
            let shared = &recipe.rate.errors(recipe.own_seed);
            let given = self.rows.as_ref().filter(|rows| !rows.rates.is_empty());
            let own = given.map(|rows| RowRates::new(rows.rates, rows.count, recipe.own_seed));
            let mut of_rows = own.transpose()?;
            self.visit_laws(recipe, elements, &mut |element, laws| {
                let within = Within { laws, bounds: recipe.bounds };
                let laws = if recipe.bounds == UNBOUNDED { laws } else { &within };
                let own = of_rows.as_mut().map(|rates| rates.of(element, recipe.rate));
                let (rate, rate_errors) = own.unwrap_or((recipe.rate, shared));
                visit(
                    element,
                    &Uncertain { laws, recipe, rate, shares_rate: own.is_none(), rate_errors },
                )
            })
        };
        match self.rows {
            Some(_) => visit_recipe(self.recipes.first().ok_or(Error::Invalid)?, elements),
            None => elements.into_iter().try_for_each(|i| visit_recipe(&self.recipes[i], i..i + 1)),
        }
    }

    fn visit_laws(&self, recipe: &Recipe, mut elements: Range<usize>, visit: Visit) -> Result<()> {
        let mut each = |laws: &dyn Laws| elements.try_for_each(|element| visit(element, laws));
        let (effects, floor, own, index) = match &recipe.kind {
            Kind::Sample(sample) => return each(&sample.laws()?),
            Kind::Line(line) => return each(line),
            Kind::Known(table) => return each(table),
            Kind::Moved { effects, floor, own, index } => (effects, *floor, own, index),
        };
        let usual = self.usual.as_ref().ok_or(Error::Invalid)?;
        let shared = Shared {
            usual,
            effects,
            floor,
            index: index.as_ref(),
            may_misfit: self.rows.is_some() || !usual.has_tops(),
        };
        let Some(rows) = &self.rows else {
            let pooled = Row::new(shared, &[1.0], 0.0);
            let Some((sample, share)) = own else { return each(&pooled) };
            let seed = recipe.own_seed;
            return each(&PartlyPooled::new(pooled, sample.laws()?, *share, usual.origin, seed));
        };
        let width = effects.count() / (usual.last_effect() + 1);
        require(width > 0 && rows.columns.len() == width * rows.count)?;
        elements.try_for_each(|row| {
            let offset = rows.offsets.get(row).copied().unwrap_or(0.0);
            visit(row, &Row::new(shared, &rows.columns[row * width..][..width], offset))
        })
    }
}
