//! The chance, or the period, of all or any of some columns passing their values.

use super::answer::{Answers, Request};
use super::question::Figure;
use super::summary::{interval, outer_draws};
use crate::distribution::{Column, Margin, Rate, DRAWS, FITTED};
use crate::joint::{Choice, Copula, Storms, When};
use crate::law::UNBOUNDED;
use crate::support::error::require;
use crate::support::workers::Workers;
use crate::Result;

pub struct Event<'a> {
    pub copula: Copula<'a>,
    /// The columns' laws in one row. Without storms they have the rate of the rows.
    pub margins: Vec<Margin<'a>>,
    /// For a figure in years: their laws in one event, and any storms that rows make up.
    pub events: Vec<Margin<'a>>,
    pub storms: Option<Storms<'a>>,
}

/// The number of events in a year; or for a chance, minus the log of the chance that it has none.
fn yearly(figure: Figure, chance: f64, rate: Rate) -> f64 {
    if figure == Figure::Chance {
        rate.yearly_hazard(chance)
    } else {
        rate.per_year * chance
    }
}

impl Event<'_> {
    /// As [`yearly`], for a `chance` in one row. It stays within what the columns have by themselves.
    ///
    /// Storms get shorter as they get rarer, which each column's own fit of their peaks has learnt. So a
    /// joint event comes as often as a column's value of that chance does, but for its `brevity`.
    fn yearly(
        &self,
        figure: Figure,
        values: &[f64],
        chance: f64,
        brevity: f64,
        draw: usize,
    ) -> f64 {
        let of = |(law, value): (&Margin, f64)| {
            yearly(figure, law.law(draw).chance(value), law.rate(draw))
        };
        let is_all = self.copula.when == When::All;
        let joint = if self.storms.is_some() {
            let as_rare = self.margins.iter().map(|own| own.law(draw).value(-chance.ln()));
            let pick = if is_all { f64::max } else { f64::min };
            pick(brevity, 1.0) * self.events.iter().zip(as_rare).map(of).fold(f64::NAN, pick)
        } else {
            yearly(figure, chance, self.margins[0].rate(draw))
        };
        let own = self.events.iter().zip(values.iter().copied()).map(of);
        if is_all {
            own.fold(joint, f64::min)
        } else {
            own.clone().fold(joint.min(own.sum()), f64::max)
        }
    }

    /// The request is `at` the values of one point after another.
    pub fn answer(&self, request: &Request, workers: &impl Workers) -> Result<Answers> {
        let (&Request { figure, each, at, spans, .. }, table) = (request, self.copula.table);
        require(at.len() == each * table.width() && self.margins.len() == table.width())?;
        let values = |point: usize| &at[point * table.width()..][..table.width()];
        let hazards = |point: usize, draw: usize| {
            self.margins.iter().zip(values(point)).map(|(law, &x)| law.hazard(draw, x)).collect()
        };
        let brevity =
            self.storms.as_ref().map_or(Ok(1.0), |own| own.brevity(table, self.copula.when))?;
        let of_draw = |point: usize, draw: usize, chance: f64| {
            let brevity = Storms::drawn(brevity, Choice::of(draw));
            let yearly = || self.yearly(figure, values(point), chance, brevity, draw);
            match figure {
                Figure::Period => yearly().recip(),
                Figure::Chance => -(-yearly() * spans.get(point).unwrap_or(&f64::NAN)).exp_m1(),
                _ => chance,
            }
        };
        let (mut answers, mut first) = (Answers::with_room(request, 1)?, None);
        self.copula.chances(each, &hazards, workers, |point, chances| {
            let figures: Column = std::array::from_fn(|draw| of_draw(point, draw, chances[draw]));
            answers.fitted.push(figures[FITTED]);
            answers.exceedances.push(chances[FITTED]);
            add(&mut answers, request, figures, first.get_or_insert(figures));
        })?;
        answers
            .data_ends
            .push(self.margins.iter().map(|own| own.laws.data_end()).fold(f64::NAN, f64::min));
        Ok(answers)
    }
}

fn add(answers: &mut Answers, request: &Request, mut figures: Column, first: &Column) {
    let (mut range, level) = (request.figure.range(UNBOUNDED), request.level.unwrap_or(0.0));
    if let Some(contrast) = request.contrast {
        range = contrast.range(&figures, first, range);
        contrast.apply(&mut figures, first);
        answers.has_undefined_draws |= figures.iter().any(|x| x.is_nan());
    }
    answers.intervals.push(interval(
        figures[FITTED],
        outer_draws(&figures[..DRAWS], level),
        level,
        range,
    ));
    if request.keeps_draws {
        answers.draws.extend(&figures[..DRAWS]);
    }
}

/// The median of a coefficient's `draws`, and its limits.
pub fn coefficient(draws: &[f64], level: f64, range: [f64; 2]) -> [f64; 3] {
    interval(outer_draws(draws, 0.0)[0], outer_draws(draws, level), level, range)
}
