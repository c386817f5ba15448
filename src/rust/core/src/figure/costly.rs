//! Figures that take long for each draw, as those of a total do. A draw is made once for all its
//! questions, and the draws are shared out between threads.

use super::question::Question;
use crate::distribution::{Column, Uncertain, DRAWS, FITTED};
use crate::support::memory::{filled, reserve};
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;

fn of_draw<'a>(
    uncertain: &Uncertain,
    draw: usize,
    questions: impl ExactSizeIterator<Item = &'a Question<'a>>,
) -> Result<Vec<f64>> {
    let mut figures = reserve(questions.len())?;
    let law = uncertain.laws.law(draw);
    for question in questions {
        figures.push(question.of_law(&*law, uncertain, draw));
        stop::check()?;
    }
    Ok(figures)
}

/// Every draw's figure, for each question.
pub fn of_all(
    uncertain: &Uncertain,
    questions: &[Question],
    workers: &impl Workers,
) -> Result<Vec<Column>> {
    let mut columns = filled([0.0; DRAWS + 1], questions.len())?;
    // The fitted law takes the longest, and so it starts first.
    let count = if uncertain.is_certain() { 1 } else { DRAWS + 1 };
    let found = workers.map(count, |task| of_draw(uncertain, FITTED - task, questions.iter()));
    for (task, figures) in found.into_iter().enumerate() {
        for (column, figure) in columns.iter_mut().zip(figures?) {
            if task == 0 {
                column.fill(figure);
            }
            column[FITTED - task] = figure;
        }
    }
    Ok(columns)
}

/// The figure of one draw for each question. `draw_of` is given the question's number.
pub fn of_picks(
    uncertain: &Uncertain,
    questions: &[Question],
    draw_of: impl Fn(usize) -> usize,
    workers: &impl Workers,
) -> Result<Vec<f64>> {
    let draw_of = |number| if uncertain.is_certain() { FITTED } else { draw_of(number) };
    let mut numbered = reserve(questions.len())?;
    numbered.extend((0..questions.len()).map(|number| (draw_of(number), number)));
    stop::sort_by_key(&mut numbered, |&pair| pair)?;
    let runs: Vec<_> = numbered.chunk_by(|a, b| a.0 == b.0).collect();
    let found = workers.map(runs.len(), |run| {
        of_draw(uncertain, runs[run][0].0, runs[run].iter().map(|pair| &questions[pair.1]))
    });
    let mut all = filled(0.0, questions.len())?;
    for (run, figures) in runs.iter().zip(found) {
        run.iter().zip(figures?).for_each(|(pair, figure)| all[pair.1] = figure);
    }
    Ok(all)
}
