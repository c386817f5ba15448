//! The chance, or the period, of all or any of some columns passing their values.

use super::answer::{Answers, Request};
use super::question::Figure;
use super::summary::{interval, outer_draws};
use crate::distribution::{Column, Margin, Rate, DRAWS, FITTED};
use crate::joint::{Choice, ManyCopula, PairCopula, Storms, Table, When};
use crate::law::UNBOUNDED;
use crate::support::error::require;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;
use std::array::from_fn;

/// So many values, of all the columns, are held with their draws at one time.
const VALUES_AT_ONCE: usize = 2048;

pub struct Event<'a> {
    pub table: Table<'a>,
    pub when: When,
    /// The columns' laws in one row. Without storms they have the rate of the rows.
    pub margins: Vec<Margin<'a>>,
    /// For a figure in years: their laws in one event, and any storms that rows make up.
    pub events: Vec<Margin<'a>>,
    pub storms: Option<Storms<'a>>,
}

/// How often something happens. For a probability that is its `chance`, and for a period its number in a
/// year. For a chance within some years it is minus the log of the chance that a year has none.
fn frequency(figure: Figure, chance: f64, rate: Rate) -> f64 {
    match figure {
        Figure::Chance => rate.yearly_hazard(chance),
        Figure::Period => rate.per_year * chance,
        _ => chance,
    }
}

/// What one column says of its value at a point, in each draw.
struct Alone {
    hazards: Column,
    frequencies: Column,
}

/// What several say of a point together: its fitted chance in one row, and its frequency in each draw.
struct Together {
    chance: f64,
    frequencies: Column,
}

impl Event<'_> {
    fn event_frequency(&self, figure: Figure, column: usize, value: f64, draw: usize) -> f64 {
        let law = self.events.get(column).unwrap_or(&self.margins[column]);
        frequency(figure, (-law.hazard(draw, value)).exp(), law.rate(draw))
    }

    fn alone(&self, figure: Figure, column: usize, value: f64) -> Alone {
        let hazards: Column = from_fn(|draw| self.margins[column].hazard(draw, value));
        let frequencies = from_fn(|draw| match self.storms {
            Some(_) => self.event_frequency(figure, column, value, draw),
            None => frequency(figure, (-hazards[draw]).exp(), self.margins[column].rate(draw)),
        });
        Alone { hazards, frequencies }
    }

    /// For each of the `points`, the chance in one row that these `columns` make the event, in each draw.
    fn chances(
        &self,
        columns: &[usize],
        points: &[Vec<Alone>],
        workers: &impl Workers,
    ) -> Result<Vec<Vec<f64>>> {
        if let &[j, k] = columns {
            let pair = PairCopula::new(&self.table, [j, k])?;
            let of_point = |number: usize| {
                stop::check()?;
                let hazards =
                    |draw: usize| [j, k].map(|column| points[number][column].hazards[draw]);
                Ok((0..=FITTED)
                    .map(|draw| pair.chance(Choice::of(draw), hazards(draw), self.when))
                    .collect())
            };
            return workers.map(points.len(), of_point).into_iter().collect();
        }
        let table = self.table.part(columns);
        let many = ManyCopula::new(&table, workers)?;
        let of_point = |point: &Vec<Alone>| {
            let hazards = |draw: usize| columns.iter().map(|&j| point[j].hazards[draw]).collect();
            many.chances(&(0..=FITTED).map(hazards).collect::<Vec<_>>(), self.when, workers)
        };
        points.iter().map(of_point).collect()
    }

    /// The frequency of a joint event that has this `chance` in one row.
    ///
    /// Storms get shorter as they get rarer, which each column's own fit of their peaks has learnt. So a
    /// joint event comes as often as a column's value of that chance does, but for its `brevity`.
    fn joint_frequency(
        &self,
        figure: Figure,
        columns: &[usize],
        chance: f64,
        brevity: Option<f64>,
        draw: usize,
    ) -> f64 {
        let Some(brevity) = brevity else {
            return frequency(figure, chance, self.margins[columns[0]].rate(draw));
        };
        let as_rare = |&column: &usize| {
            let value = self.margins[column].law(draw).value(-chance.ln());
            self.event_frequency(figure, column, value, draw)
        };
        let pick = if self.when == When::All { f64::max } else { f64::min };
        let brevity = pick(Storms::drawn(brevity, Choice::of(draw)), 1.0);
        brevity * columns.iter().map(as_rare).fold(f64::NAN, pick)
    }

    /// A frequency stays within what the `columns` have by themselves.
    fn together(
        &self,
        figure: Figure,
        columns: &[usize],
        points: &[Vec<Alone>],
        workers: &impl Workers,
    ) -> Result<Vec<Together>> {
        let brevity =
            self.storms.as_ref().map(|own| own.brevity(&self.table.part(columns), self.when));
        let (brevity, chances) = (brevity.transpose()?, self.chances(columns, points, workers)?);
        let of_draw = |number: usize, draw: usize| {
            let joint = self.joint_frequency(figure, columns, chances[number][draw], brevity, draw);
            let own = columns.iter().map(|&column| points[number][column].frequencies[draw]);
            match self.when {
                When::All => own.fold(joint, f64::min),
                When::Any => own.clone().fold(joint.min(own.sum()), f64::max),
            }
        };
        Ok(workers.map(points.len(), |number| Together {
            chance: chances[number][FITTED],
            frequencies: from_fn(|draw| of_draw(number, draw)),
        }))
    }

    /// Whether a pair could be rarer than all the columns, or commoner than any.
    fn may_contradict(
        &self,
        [j, k]: [usize; 2],
        points: &[Vec<Alone>],
        found: &[Together],
    ) -> bool {
        self.when == When::All
            || points.iter().zip(found).any(|(own, all)| {
                (0..=FITTED)
                    .any(|i| own[j].frequencies[i] + own[k].frequencies[i] > all.frequencies[i])
            })
    }

    /// That of all the columns, held within what each pair of them gives.
    fn of_all_columns(
        &self,
        figure: Figure,
        points: &[Vec<Alone>],
        workers: &impl Workers,
    ) -> Result<Vec<Together>> {
        let columns: Vec<usize> = (0..self.table.width()).collect();
        let mut found = self.together(figure, &columns, points, workers)?;
        let hold = if self.when == When::All { f64::min } else { f64::max };
        for pair in self.table.pairs().into_iter().filter(|_| columns.len() > 2) {
            if self.may_contradict(pair, points, &found) {
                for (all, two) in
                    found.iter_mut().zip(self.together(figure, &pair, points, workers)?)
                {
                    all.chance = hold(all.chance, two.chance);
                    all.frequencies =
                        from_fn(|draw| hold(all.frequencies[draw], two.frequencies[draw]));
                }
            }
        }
        Ok(found)
    }

    /// The request is `at` the values of one point after another.
    pub fn answer(&self, request: &Request, workers: &impl Workers) -> Result<Answers> {
        let (&Request { figure, each, at, spans, .. }, width) = (request, self.table.width());
        require(width > 1 && at.len() == each * width && self.margins.len() == width)?;
        let (mut answers, mut first) = (Answers::with_room(request, 1)?, None);
        for run in at.chunks(VALUES_AT_ONCE.div_ceil(width) * width) {
            let points = workers.map(run.len() / width, |number| {
                (0..width).map(|j| self.alone(figure, j, run[number * width + j])).collect()
            });
            for Together { chance, frequencies } in self.of_all_columns(figure, &points, workers)? {
                let span = spans.get(answers.fitted.len()).unwrap_or(&f64::NAN);
                let figures = frequencies.map(|own| match figure {
                    Figure::Period => own.recip(),
                    Figure::Chance => -(-own * span).exp_m1(),
                    _ => own,
                });
                answers.fitted.push(figures[FITTED]);
                answers.exceedances.push(chance);
                add(&mut answers, request, figures, first.get_or_insert(figures));
            }
        }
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
