//! From the recipe of each kind of fit to its uncertain laws, which are made when they are asked for.

use super::classical::Classical;
use super::effects::Effects;
use super::given::{Condition, Given};
use super::laws::{Column, Drawn, Laws, Made};
use super::line::Line;
use super::margin::{own_draws, Margin};
use super::pooled::PartlyPooled;
use super::predictive::Predictive;
use super::rate::{Rate, RowRates};
use super::row::{Row, Shared};
use super::sample::Sample;
use super::scores::shuffled;
use super::total::{Member, Terms, Totals};
use super::usual::Usual;
use super::within::Within;
use crate::law::{Bounds, UNBOUNDED};
use crate::law::{Move, Moved, Table};
use crate::support::error::require;
use crate::support::mixture::Mixture;
use crate::support::workers::{Serial, Workers};
use crate::{Error, Result};
use std::ops::Range;
use std::sync::OnceLock;

pub enum Kind {
    Sample(Box<Sample>),
    Line(Line),
    Classical(Box<Classical>),
    Known(Table),
    /// The usual law, moved by effects. A pooled group may add its `own` sample, with its share.
    Moved {
        effects: Box<Effects>,
        floor: f64,
        own: Option<(Box<Sample>, f64)>,
        index: Option<Mixture>,
    },
    /// A year's total of these elements of the distribution's claims.
    Total(Range<usize>),
    /// This column of the distribution's joint fit, under its condition.
    Given(usize),
}

pub struct Recipe {
    pub kind: Kind,
    pub rate: Rate,
    pub bounds: Bounds,
    /// Laws with one seed go together draw by draw, and those with different seeds are independent.
    pub seed: u64,
    /// The seed of the errors that are a law's own, although it shares the first seed with others.
    pub own_seed: u64,
    /// For a column of a joint fit, its draws in a `Pairing`. The seed is then that of the joint draws.
    pub pairing: Vec<i32>,
}

impl Recipe {
    /// The draws of its `laws`, in the order in which they go with those of other laws.
    pub fn order(&self, laws: &dyn Laws) -> Result<Vec<usize>> {
        let order = shuffled(self.seed);
        if self.pairing.is_empty() {
            return Ok(order);
        }
        let own = own_draws(laws, &self.pairing)?;
        Ok(order.into_iter().map(|draw| own[draw]).collect())
    }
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
    /// For totals: the claims that they are of, and their terms.
    pub claims: Option<Box<(Distribution<'a>, Terms<'a>)>>,
    /// For columns of which another is extreme: the laws of all the columns, and that condition.
    pub joint: Option<Box<(Distribution<'a>, Condition<'a>)>>,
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
    variations: OnceLock<Box<Column>>,
}

impl Uncertain<'_> {
    /// A line that has an upper bound is no longer the paper's.
    pub fn line(&self) -> Option<&Line> {
        let Kind::Line(line) = &self.recipe.kind else { return None };
        (self.recipe.bounds[1] == f64::INFINITY).then_some(line)
    }

    /// The fit whose likelihood gives the limits, if there is one.
    pub fn classical(&self) -> Option<&Classical> {
        let Kind::Classical(fit) = &self.recipe.kind else { return None };
        Some(fit)
    }

    /// Whether every draw is the fitted law.
    pub fn is_certain(&self) -> bool {
        self.laws.is_certain() && self.rate.error == 0.0
    }

    pub fn variation(&self, draw: usize) -> f64 {
        self.variations.get_or_init(|| self.rate.variations(self.recipe.own_seed).into())[draw]
    }
}

impl Laws for Table {
    fn law(&self, _draw: usize) -> Drawn<'_> {
        Drawn::Moved(Moved::new(self, Move::to(0.0), f64::NEG_INFINITY))
    }

    fn is_certain(&self) -> bool {
        true
    }

    fn data_end(&self) -> f64 {
        f64::INFINITY
    }
}

impl Distribution<'_> {
    pub fn count(&self) -> usize {
        self.rows.as_ref().map_or(self.recipes.len(), |rows| rows.count)
    }

    fn recipe(&self, element: usize) -> Result<&Recipe> {
        require(element < self.count())?;
        self.recipes.get(if self.rows.is_some() { 0 } else { element }).ok_or(Error::Invalid)
    }

    fn row_rates(&self, recipe: &Recipe) -> Result<Option<RowRates<'_>>> {
        let given = self.rows.as_ref().filter(|rows| !rows.rates.is_empty());
        given.map(|rows| RowRates::new(rows.rates, rows.count, recipe.own_seed)).transpose()
    }

    /// Gives each of these elements to `visit`, with its number. The `workers` are for laws that have
    /// work of their own to share out.
    pub fn visit(
        &self,
        elements: Range<usize>,
        workers: &impl Workers,
        mut visit: impl FnMut(usize, &Uncertain) -> Result<()>,
    ) -> Result<()> {
        let run = if self.rows.is_some() { elements.len().max(1) } else { 1 };
        for first in elements.step_by(run) {
            let recipe = self.recipe(first)?;
            let (shared, mut of_rows) =
                (&recipe.rate.errors(recipe.own_seed), self.row_rates(recipe)?);
            let mut laws = self.laws(recipe, first, workers)?;
            for element in first..first + run {
                if element > first && matches!(recipe.kind, Kind::Moved { .. }) {
                    laws = self.laws(recipe, element, workers)?;
                }
                let own = of_rows.as_mut().map(|rates| rates.of(element, recipe.rate));
                let ((rate, rate_errors), shares_rate) =
                    (own.unwrap_or((recipe.rate, shared)), own.is_none());
                let (laws, variations) = (&*laws, OnceLock::new());
                visit(
                    element,
                    &Uncertain { laws, recipe, rate, shares_rate, rate_errors, variations },
                )?;
            }
        }
        Ok(())
    }

    fn laws<'b>(
        &'b self,
        recipe: &'b Recipe,
        element: usize,
        workers: &'b impl Workers,
    ) -> Result<Made<'b>> {
        let laws = match &recipe.kind {
            Kind::Sample(sample) => Made::of(sample.laws()?),
            Kind::Line(line) => Made::Lent(line),
            Kind::Classical(fit) => Made::Lent(&**fit),
            Kind::Known(table) => Made::Lent(table),
            Kind::Total(members) => self.totals(members.clone(), recipe.seed, workers)?,
            Kind::Given(column) => Made::of(self.given(*column)?),
            Kind::Moved { effects, floor, own, index } => {
                let usual = self.usual.as_ref().ok_or(Error::Invalid)?;
                let may_misfit = self.rows.is_some() || !usual.has_tops();
                let shared =
                    Shared { usual, effects, floor: *floor, index: index.as_ref(), may_misfit };
                match (self.row(shared, element)?, own) {
                    (row, None) => Made::of(row),
                    (row, Some((sample, share))) => Made::of(PartlyPooled::new(
                        row,
                        sample.laws()?,
                        *share,
                        usual.origin,
                        recipe.own_seed,
                    )),
                }
            }
        };
        Ok(match recipe.bounds {
            UNBOUNDED => laws,
            bounds => Made::of(Within { laws, bounds }),
        })
    }

    fn row<'b>(&'b self, shared: Shared<'b>, row: usize) -> Result<Row<'b>> {
        let Some(rows) = &self.rows else { return Ok(Row::new(shared, &[1.0], 0.0)) };
        let width = shared.effects.count() / (shared.usual.last_effect() + 1);
        require(width > 0 && rows.columns.len() == width * rows.count)?;
        let offset = rows.offsets.get(row).copied().unwrap_or(0.0);
        Ok(Row::new(shared, &rows.columns[row * width..][..width], offset))
    }

    /// An element as a column of a joint fit, whose `draws` are those of a `Pairing`.
    pub fn margin(&self, element: usize, draws: &[i32]) -> Result<Margin<'_>> {
        let recipe = self.recipe(element)?;
        let laws = self.laws(recipe, element, &Serial)?;
        Margin::new(laws, recipe.rate, recipe.rate.errors(recipe.own_seed), draws)
    }

    fn given(&self, column: usize) -> Result<Given<'_>> {
        let (margins, condition) = self.joint.as_deref().ok_or(Error::Invalid)?;
        let count = condition.draws.len().min(condition.table.width());
        require(column.max(condition.column) < count)?;
        let margin = |own: usize| margins.margin(own, condition.draws[own]);
        Given::new(condition, column, [margin(condition.column)?, margin(column)?])
    }

    fn totals<'b>(
        &'b self,
        members: Range<usize>,
        seed: u64,
        workers: &'b impl Workers,
    ) -> Result<Made<'b>> {
        let (claims, terms) = self.claims.as_deref().ok_or(Error::Invalid)?;
        require(!members.is_empty() && !terms.books.is_empty())?;
        let member = |element: usize| {
            let recipe = claims.recipe(element)?;
            let (shared, mut of_rows) =
                (&recipe.rate.errors(recipe.own_seed), claims.row_rates(recipe)?);
            let own = of_rows.as_mut().map(|rates| rates.of(element, recipe.rate));
            let (rate, &rate_errors) = own.unwrap_or((recipe.rate, shared));
            require(rate.per_year > 0.0 && rate.per_year.is_finite() && rate.variation >= 0.0)?;
            let laws = claims.laws(recipe, element, &Serial)?;
            Ok(Member {
                order: recipe.order(&*laws)?,
                laws,
                book: &terms.books[element % terms.books.len()],
                rate,
                rate_errors,
                variations: rate.variations(recipe.own_seed),
            })
        };
        let totals = Made::of(Totals::new(
            members.map(member).collect::<Result<_>>()?,
            terms,
            seed,
            workers,
        )?);
        let is_mixed = terms.is_predictive && !totals.is_certain();
        Ok(if is_mixed { Made::of(Predictive::new(totals, workers)) } else { totals })
    }
}
