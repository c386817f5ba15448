//! A request's figures for every law of a distribution.

use super::closed_form::ClosedForm;
use super::contrast::Contrast;
use super::costly;
use super::density::densities;
use super::profile::figure_limits;
use super::question::{Figure, Question};
use super::ranks::follow_rank;
use super::summary::{interval, outer_draws, outer_numbers, outer_rank, signed, Interval};
use crate::distribution::{Column, Distribution, Uncertain, DRAWS, FITTED};
use crate::law::held;
use crate::posterior::Sweep;
use crate::support::error::require;
use crate::support::memory::{collect, filled, reserve};
use crate::support::stop;
use crate::support::workers::{in_order, Serial, Workers};
use crate::total::Layer;
use crate::{Error, Result};
use std::ops::Range;

/// From so many points on, the draws that are the limits are followed from one to the next.
const MANY_POINTS: usize = 16;
/// Up to so many quantiles, a sweep of all the draws is faster than that.
const SWEPT_POINTS: usize = 20_000;
/// From so many on, each limit has a thread.
const THREADED_POINTS: usize = 200;
/// A task has so many rows of one fit, or so many fits.
const TASK_ROWS: usize = 256;
const TASK_FITS: usize = 8;

pub struct Request<'a> {
    pub figure: Figure,
    /// The number of questions for each law.
    pub each: usize,
    /// As in a [`Question`]. Each is for all laws alike, or for one law after another.
    pub at: &'a [f64],
    pub spans: &'a [f64],
    pub book: &'a [[f64; 2]],
    /// If the layers have aggregate terms, those of each question.
    pub layers: &'a [Layer<'a>],
    /// Without one, there are only estimates.
    pub level: Option<f64>,
    /// The draw, from 1, that answers each question in place of the fitted law.
    pub picks: &'a [i32],
    pub contrast: Option<Contrast>,
    pub keeps_draws: bool,
}

/// By law, and within that by question.
#[derive(Default)]
pub struct Answers {
    /// The figures of the fitted laws, even under a contrast.
    pub fitted: Vec<f64>,
    /// These two need a level.
    pub intervals: Vec<Interval>,
    pub exceedances: Vec<f64>,
    /// Those of one question after another.
    pub draws: Vec<f64>,
    pub has_undefined_draws: bool,
    /// By law; see `Laws`.
    pub data_ends: Vec<f64>,
}

impl Answers {
    pub(super) fn with_room(request: &Request, laws: usize) -> Result<Self> {
        let count = laws.checked_mul(request.each).ok_or(Error::OutOfMemory)?;
        let intervals = if request.level.is_some() { count } else { 0 };
        Ok(Self {
            fitted: reserve(count)?,
            intervals: reserve(intervals)?,
            exceedances: reserve(intervals)?,
            draws: reserve(if request.keeps_draws { count.saturating_mul(DRAWS) } else { 0 })?,
            ..Self::default()
        })
    }

    fn append(&mut self, more: Self) {
        self.fitted.extend(more.fitted);
        self.intervals.extend(more.intervals);
        self.exceedances.extend(more.exceedances);
        self.draws.extend(more.draws);
        self.has_undefined_draws |= more.has_undefined_draws;
        self.data_ends.extend(more.data_ends);
    }
}

/// The request, as it is put to one law.
struct Asked<'a> {
    request: &'a Request<'a>,
    element: usize,
    law: &'a Uncertain<'a>,
    /// If the draws are costly and wanted, their figures for each question.
    table: Option<Vec<Column>>,
}

impl<'a> Asked<'a> {
    fn new(
        request: &'a Request,
        element: usize,
        law: &'a Uncertain,
        workers: &impl Workers,
    ) -> Result<Self> {
        let mut asked = Self { request, element, law, table: None };
        if asked.is_costly() && request.level.is_some() {
            asked.table = Some(costly::of_all(law, &collect(asked.questions())?, workers)?);
        }
        Ok(asked)
    }

    fn is_costly(&self) -> bool {
        self.law.laws.is_costly() || !self.request.layers.is_empty()
    }

    /// Sets the figure of every draw, for the question with this number.
    fn of_all(&self, number: usize, figures: &mut Column) {
        match &self.table {
            Some(table) => *figures = table[number],
            None => self.question(number).of_all(self.law, figures),
        }
    }

    fn question(&self, number: usize) -> Question<'a> {
        let Request { figure, each, at, spans, book, .. } = *self.request;
        let index = self.element * each + number;
        let of = |all: &[f64]| if all.is_empty() { f64::INFINITY } else { all[index % all.len()] };
        let mut question = Question::new(figure, of(at), of(spans), book, self.law.rate.per_year);
        question.terms = self.request.layers.get(number);
        question
    }

    fn questions(&self) -> impl ExactSizeIterator<Item = Question<'a>> + '_ {
        (0..self.request.each).map(|number| self.question(number))
    }

    fn fitted(&self, workers: &impl Workers) -> Result<Vec<f64>> {
        if let Some(table) = &self.table {
            return collect(table.iter().map(|figures| figures[FITTED]));
        }
        if self.request.figure == Figure::Density {
            let law = self.law.laws.law(FITTED);
            let density = densities(&*law);
            return collect(self.questions().map(|question| density(question.at)));
        }
        let picks = self.request.picks;
        let order =
            if picks.is_empty() { Vec::new() } else { self.law.recipe.order(self.law.laws)? };
        let draw = |number: usize| picks.get(number).map_or(FITTED, |&own| order[own as usize - 1]);
        if self.is_costly() {
            return costly::of_picks(self.law, &collect(self.questions())?, draw, workers);
        }
        collect(self.questions().enumerate().map(|(i, question)| question.of(self.law, draw(i))))
    }

    /// Gives a question's figures in the order in which the draws of different laws are paired.
    fn paired_figures(&self) -> Result<impl Fn(usize) -> Column + '_> {
        let order = self.law.recipe.order(self.law.laws)?;
        Ok(move |number| {
            let mut figures = [0.0; DRAWS + 1];
            self.of_all(number, &mut figures);
            std::array::from_fn(|place| figures[order.get(place).copied().unwrap_or(FITTED)])
        })
    }

    /// The draws that are the limits, for each question.
    fn outer_draws(&self, level: f64, workers: &impl Workers) -> Result<Vec<[f64; 2]>> {
        let request = self.request;
        let is_at_hand = self.law.is_certain() || self.table.is_some();
        if request.each >= MANY_POINTS && request.figure.is_monotone() && !is_at_hand {
            return self.followed_draws(level, workers);
        }
        let (mut figures, mut outer) = ([0.0; DRAWS + 1], reserve(request.each)?);
        for number in 0..request.each {
            stop::check()?;
            self.of_all(number, &mut figures);
            outer.push(outer_draws(&figures[..DRAWS], level));
        }
        Ok(outer)
    }

    fn followed_draws(&self, level: f64, workers: &impl Workers) -> Result<Vec<[f64; 2]>> {
        let mut rising = collect(self.questions().enumerate())?;
        rising.sort_unstable_by(|a, b| a.1.at.total_cmp(&b.1.at));
        if matches!(self.request.figure, Figure::Quantile | Figure::Probability) {
            rising.reverse();
        }
        let is_swept = self.request.figure == Figure::Quantile && rising.len() <= SWEPT_POINTS;
        if let Some(sweep) = self.law.laws.sweep().filter(|_| is_swept) {
            return self.swept_draws(sweep, &rising, level);
        }
        // The upper limit is the lower one of the negated figures, which rise the other way.
        let (count, rank) = (rising.len(), outer_rank(level));
        let question = |side: usize, point: usize| &rising[[point, count - 1 - point][side]];
        let follow = |side: usize| {
            let figure = |draw, point| signed(question(side, point).1.of(self.law, draw), side);
            follow_rank(figure, DRAWS, rank, count)
        };
        let sides =
            if count < THREADED_POINTS { Serial.map(2, follow) } else { workers.map(2, follow) };
        let mut outer = filled([0.0; 2], count)?;
        for (side, found) in sides.into_iter().enumerate() {
            for (point, figure) in found?.into_iter().enumerate() {
                outer[question(side, point).0][side] = signed(figure, side);
            }
        }
        Ok(outer)
    }

    /// The same for quantiles that are `rising`, each with the number of its question.
    fn swept_draws(
        &self,
        mut sweep: Sweep,
        rising: &[(usize, Question)],
        level: f64,
    ) -> Result<Vec<[f64; 2]>> {
        let (mut outer, mut heights, mut draws) =
            (filled([0.0; 2], rising.len())?, [0.0; DRAWS], [0; 2]);
        for alike in rising.chunk_by(|a, b| a.1.hazard == b.1.hazard) {
            stop::check()?;
            sweep.heights(alike[0].1.hazard, &mut heights);
            draws = outer_numbers(&heights, level, draws);
            let figures = draws.map(|draw| alike[0].1.of(self.law, draw));
            alike.iter().for_each(|own| outer[own.0] = figures);
        }
        Ok(outer)
    }

    fn add_intervals(
        &self,
        fitted: &[f64],
        level: f64,
        answers: &mut Answers,
        workers: &impl Workers,
    ) -> Result<()> {
        let range = self.request.figure.range(self.law.recipe.bounds);
        if let Some(line) = self.law.line().filter(|_| self.table.is_none()) {
            let form = ClosedForm::new(line, self.law.rate, level);
            let limits =
                |(question, &estimate)| form.interval(&question, estimate).map(|x| held(x, range));
            answers.intervals.extend(collect(self.questions().zip(fitted).map(limits))?);
        } else if let Some(fit) = self.law.classical().filter(|_| self.table.is_none()) {
            let found = figure_limits(fit, self.law, &collect(self.questions())?, level, workers)?;
            // These are exact at any level, so none is stretched.
            let limits = |(outer, &estimate)| interval(estimate, outer, 0.0, range);
            answers.intervals.extend(found.into_iter().zip(fitted).map(limits));
        } else {
            let limits = |(outer, &estimate)| interval(estimate, outer, level, range);
            answers
                .intervals
                .extend(self.outer_draws(level, workers)?.into_iter().zip(fitted).map(limits));
        }
        Ok(())
    }

    /// Adds the draws if they are wanted, and the intervals of any contrast with the `first` law.
    fn add_paired(&self, first: &[Column], level: f64, answers: &mut Answers) -> Result<()> {
        let paired_figures = self.paired_figures()?;
        for (number, question) in self.questions().enumerate() {
            stop::check()?;
            let mut figures = paired_figures(number);
            if let Some(contrast) = self.request.contrast {
                let own_range = question.figure.range(self.law.recipe.bounds);
                let range = contrast.range(&figures, &first[number], own_range);
                contrast.apply(&mut figures, &first[number]);
                let outer = outer_draws(&figures[..DRAWS], level);
                answers.intervals.push(interval(figures[FITTED], outer, level, range));
                answers.has_undefined_draws |= figures.iter().any(|x| x.is_nan());
            }
            if self.request.keeps_draws {
                answers.draws.extend(&figures[..DRAWS]);
            }
        }
        Ok(())
    }

    fn add_to(
        &self,
        first: &[Column],
        answers: &mut Answers,
        workers: &impl Workers,
    ) -> Result<()> {
        let Request { level, contrast, keeps_draws, .. } = *self.request;
        let fitted = self.fitted(workers)?;
        if fitted.iter().any(|x| x.is_nan()) {
            return Err(Error::NoEstimate);
        }
        if let Some(level) = level {
            if contrast.is_none() {
                self.add_intervals(&fitted, level, answers, workers)?;
            }
            if contrast.is_some() || keeps_draws {
                self.add_paired(first, level, answers)?;
            }
            let (asked, law) = (self.questions().zip(&fitted), self.law.laws.law(FITTED));
            answers.exceedances.extend(asked.map(|(one, &own)| one.exceedance(&*law, own)));
        }
        answers.fitted.extend(fitted);
        answers.data_ends.push(self.law.laws.data_end());
        Ok(())
    }
}

fn answer_some(
    laws: &Distribution,
    elements: Range<usize>,
    request: &Request,
    first: &[Column],
    workers: &impl Workers,
) -> Result<Answers> {
    let mut answers = Answers::with_room(request, elements.len())?;
    laws.visit(elements, workers, |element, law| {
        Asked::new(request, element, law, workers)?.add_to(first, &mut answers, workers)
    })?;
    Ok(answers)
}

/// Under a contrast, the first law is set against itself too.
pub fn answer(laws: &Distribution, request: &Request, workers: &impl Workers) -> Result<Answers> {
    let count = laws.count();
    require(request.picks.iter().all(|&pick| (1..=DRAWS as i32).contains(&pick)))?;
    let mut first = Vec::new();
    if request.contrast.is_some() && count > 0 {
        laws.visit(0..1, workers, |element, law| {
            let asked = Asked::new(request, element, law, workers)?;
            first = collect((0..request.each).map(asked.paired_figures()?))?;
            Ok(())
        })?;
    }
    let size = if laws.rows.is_some() { TASK_ROWS } else { TASK_FITS };
    // Where the draws are costly, it is they that the threads share.
    if count <= size || laws.claims.is_some() || !request.layers.is_empty() {
        return answer_some(laws, 0..count, request, &first, workers);
    }
    let task = |number: usize| {
        answer_some(laws, number * size..count.min((number + 1) * size), request, &first, &Serial)
    };
    let mut all = Answers::with_room(request, count)?;
    in_order(workers, count.div_ceil(size), task, |answers| {
        all.append(answers);
        Ok(())
    })?;
    Ok(all)
}
