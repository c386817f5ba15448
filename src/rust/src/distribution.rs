//! The recipes of a distribution, from the lists that `R/fit-laws.R` makes.

use crate::classical::classical_of;
use crate::convert::Input;
use crate::fit::mixture_of;
use crate::tally::Saved;
use maxspectrum_core::analysis::Options;
use maxspectrum_core::distribution::{
    Condition, Distribution, Doubt, Effects, Kind, Line, Rate, Recipe, Rows, Sample, Terms, Usual,
};
use maxspectrum_core::joint;
use maxspectrum_core::law::{Bounds, Table, UNBOUNDED};
use maxspectrum_core::regression::form::Form;
use maxspectrum_core::summary::survival::Inflation;
use maxspectrum_core::support::error::require;
use maxspectrum_core::total::{Book, Layer, Part, Treaty};
use maxspectrum_core::{Error, Result};
use std::sync::Arc;

/// What blocks add to the variance of a line or of effects.
fn inflation_of(recipe: Input) -> f64 {
    recipe.get("inflation").number().unwrap_or(1.0)
}

fn bounds_of(recipe: Input) -> Result<Bounds> {
    match *recipe.get("range").doubles()? {
        [] => Ok(UNBOUNDED),
        [least, most] if least < most => Ok([least, most]),
        _ => Err(Error::Invalid),
    }
}

fn known_of(recipe: Input) -> Result<Table> {
    let table = Table::new(recipe.get("hazards").doubles()?, recipe.get("values").doubles()?)?;
    Ok(table.with_shape(recipe.get("shape").number().unwrap_or(f64::NAN)))
}

fn sample_of(recipe: Input) -> Result<Box<Sample>> {
    let saved = Saved::of(recipe.get("spectrum"))?;
    let tally = Arc::new(saved.tally()?);
    let options = Options { bound: bounds_of(recipe)?[1], ..saved.options };
    let blocks = Inflation::new(recipe.get("blocks").doubles()?)?;
    Ok(Box::new(Sample { tally, options, blocks }))
}

fn line_of(recipe: Input) -> Result<Line> {
    let &[a, b, c, d] = recipe.get("covariance").doubles()? else { return Err(Error::Invalid) };
    Ok(Line {
        slope: recipe.get("H").number()?,
        sigma: recipe.get("sigma").number()?,
        count: recipe.get("n").number()?,
        covariance: [[a, b], [c, d]].into(),
        inflation: inflation_of(recipe),
        stretch: recipe.get("stretch").number().ok(),
        posterior: recipe.get("posterior").optional(mixture_of)?,
        root: Default::default(),
    })
}

/// Only a pooled group has a `share`, and a regression of format 3 has no `axes`.
fn moved_of(recipe: Input, seed: u64) -> Result<Kind> {
    let [mean, axes, covariance, pull] = recipe.vectors(["mean", "axes", "covariance", "pull"])?;
    let doubt = if axes.is_empty() { Doubt::Covariance(covariance) } else { Doubt::Axes(axes) };
    let mut effects = Effects::new(mean, doubt, pull, inflation_of(recipe), seed)?;
    effects.may_reshape = !recipe.flag("has_one_shape");
    let share = recipe.get("share").number().ok().filter(|&share| share > 0.0);
    Ok(Kind::Moved {
        effects: effects.into(),
        floor: recipe.get("floor").number().unwrap_or(f64::NEG_INFINITY),
        own: share.map(|share| Ok((sample_of(recipe)?, share))).transpose()?,
        index: recipe.get("posterior").optional(mixture_of)?,
    })
}

fn recipe_of(recipe: Input) -> Result<Recipe> {
    let [seed, own_seed] = ["seed", "own_seed"].map(|name| recipe.get(name).count().unwrap_or(0));
    let number = |name, usual| recipe.get(name).number().unwrap_or(usual);
    let kind = match recipe.get("kind").text() {
        b"sample" => Kind::Sample(sample_of(recipe)?),
        b"line" => Kind::Line(line_of(recipe)?),
        b"classical" => Kind::Classical(classical_of(recipe)?.into()),
        b"known" => Kind::Known(known_of(recipe)?),
        b"moved" => moved_of(recipe, own_seed)?,
        b"total" => Kind::Total(recipe.get("first").index()?..recipe.get("end").index()?),
        b"given" => Kind::Given(recipe.get("column").index()?),
        _ => return Err(Error::Invalid),
    };
    let rate = Rate {
        per_year: number("per_year", 1.0),
        error: number("rate_error", 0.0),
        variation: number("variation", 0.0),
        scatter: recipe.get("scatter").doubles()?.try_into().unwrap_or_default(),
        is_of_maxima: recipe.flag("is_of_maxima"),
    };
    let pairing = recipe.get("pairing").integers()?.to_vec();
    Ok(Recipe { kind, rate, bounds: bounds_of(recipe)?, seed, own_seed, pairing })
}

fn usual_of(usual: Input) -> Result<Usual> {
    let [origin, pivot, data_end] =
        ["origin", "pivot", "edge"].map(|name| usual.get(name).number());
    if usual.get("spectrum").is_null() {
        return Usual::of_saved(usual.get("table").doubles()?, data_end?, origin?, pivot?);
    }
    match *usual.get("form").doubles()? {
        [spread, shape] => {
            Usual::of_sample(&*sample_of(usual)?, origin?, Form { size: pivot?, spread, shape })
        }
        _ => Ok(Usual::of_stretched(sample_of(usual)?.laws()?, origin?, pivot?)),
    }
}

fn rows_of(rows: Input) -> Result<Rows> {
    let [columns, offsets, rates] = rows.vectors(["columns", "offsets", "rates"])?;
    let count = rows.get("count").index()?;
    require([0, count].contains(&offsets.len()))?;
    Ok(Rows { columns, offsets, count, rates })
}

/// From a table with a column for each member of a layer. They share their `premiums`.
pub fn layers_of(table: Input) -> Result<Vec<Layer>> {
    let columns = table.vectors(["attachment", "limit", "deductible", "reinstatements"])?;
    let premiums = table.get("premiums").doubles()?;
    require(columns.iter().all(|column| column.len() == columns[0].len()))?;
    let layer = |row: usize| {
        let [attachment, limit, deductible, reinstatements] = columns.map(|column| column[row]);
        require(attachment.is_finite() && limit > 0.0)?;
        require(deductible >= 0.0 && reinstatements >= 0.0)?;
        Ok(Layer { attachment, limit, deductible, reinstatements, premiums })
    };
    (0..columns[0].len()).map(layer).collect()
}

/// The different `limits` of a book, each with its one of the `shares`.
pub fn policies_of(book: Input<'_>) -> Result<impl ExactSizeIterator<Item = [f64; 2]> + '_> {
    let policies = book.get("limits").doubles()?.iter().zip(book.get("shares").doubles()?);
    Ok(policies.map(|(&limit, &share)| [limit, share]))
}

fn terms_of(terms: Input) -> Result<Terms> {
    let part = if terms.get("part").text() == b"ceded" { Part::Ceded } else { Part::Net };
    Ok(Terms {
        treaty: Treaty { layers: layers_of(terms.get("layers"))?, part },
        books: terms.get("books").each(|book| policies_of(book).map(Book::new))?,
        is_predictive: terms.flag("is_predictive"),
        seed: terms.get("seed").count().ok(),
    })
}

/// `R/joint.R` describes a `table`.
pub fn table_of(table: Input) -> Result<joint::Table> {
    let cells = table.get("cells").each(Input::bytes)?;
    let storm_size = table.get("storm_size").number().unwrap_or(1.0);
    joint::Table::new(cells, table.flag("is_in_order"), storm_size)
}

fn condition_of(joint: Input) -> Result<Condition> {
    Ok(Condition {
        table: table_of(joint.get("table"))?,
        draws: joint.get("table").get("draws").each(Input::integers)?,
        column: joint.get("column").index()?,
        value: joint.get("value").number()?,
    })
}

/// `laws` has the `recipes`, and may have the `usual` law that they move and the `rows` of a model.
/// Totals have the `claims` that they are of, and their `terms`. Columns of which another is
/// extreme have the `joint` fit, with its `margins`.
pub fn distribution_of(laws: Input) -> Result<Distribution> {
    let claims_of = |own| Ok(Box::new((distribution_of(own)?, terms_of(laws.get("terms"))?)));
    let margins = laws.get("joint").get("margins");
    let joint_of = |own| Ok(Box::new((distribution_of(margins)?, condition_of(own)?)));
    Ok(Distribution {
        recipes: laws.get("recipes").each(recipe_of)?,
        usual: laws.get("usual").optional(usual_of)?,
        rows: laws.get("rows").optional(rows_of)?,
        claims: laws.get("claims").optional(claims_of)?,
        joint: laws.get("joint").optional(joint_of)?,
    })
}
