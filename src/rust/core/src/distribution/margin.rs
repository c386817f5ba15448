//! The law of one column of a joint fit. Its draws go with those of the other columns as the errors of
//! their fits do.

use super::laws::{Column, Drawn, Laws, Made, DRAWS, FITTED};
use super::rate::Rate;
use super::scores::{half_scores, mirrored};
use crate::joint::Table;
use crate::support::error::require;
use crate::support::gaussian::covariance_root;
use crate::Result;

fn rising(figures: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..figures.len()).collect();
    order.sort_by(|&a, &b| figures[a].total_cmp(&figures[b]));
    order
}

/// How the draws of a table's columns go together.
pub struct Pairing {
    /// The columns in an order that follows their ranks alone.
    pub order: Vec<usize>,
    /// For each column, the draws from that in which its tail is lightest to that in which it is heaviest.
    pub draws: Vec<Vec<usize>>,
}

impl Pairing {
    pub fn of(table: &Table) -> Result<Self> {
        let order = rising(&(0..table.width()).map(|j| table.fingerprint(j)).collect::<Vec<_>>());
        let correlations = table.error_correlations()?.select_rows(&order).select_columns(&order);
        let scores = half_scores(0, order.len()) * covariance_root(&correlations).transpose();
        let mut draws = vec![Vec::new(); order.len()];
        for (&column, scores) in order.iter().zip(scores.column_iter()) {
            draws[column] = rising(&mirrored(scores.iter())[..DRAWS]);
        }
        Ok(Self { order, draws })
    }
}

pub struct Margin<'a> {
    pub laws: Made<'a>,
    rate: Rate,
    rate_errors: Column,
    /// Its own draw for each of the joint fit's.
    own_draws: Vec<usize>,
}

/// The draw of a column's `laws` for each of the joint fit's. The `draws` are those of a [`Pairing`].
pub fn own_draws(laws: &dyn Laws, draws: &[i32]) -> Result<Vec<usize>> {
    require(draws.len() == DRAWS && draws.iter().all(|&draw| (draw as usize) < DRAWS))?;
    let near_top = (laws.data_end() - 1.0).max(1.0);
    let values: Vec<f64> = (0..DRAWS).map(|draw| laws.law(draw).value(near_top)).collect();
    let mut own_draws = vec![FITTED; DRAWS + 1];
    draws.iter().zip(rising(&values)).for_each(|(&draw, own)| own_draws[draw as usize] = own);
    Ok(own_draws)
}

impl<'a> Margin<'a> {
    pub fn new(laws: Made<'a>, rate: Rate, rate_errors: Column, draws: &[i32]) -> Result<Self> {
        Ok(Self { own_draws: own_draws(&*laws, draws)?, laws, rate, rate_errors })
    }

    pub fn law(&self, draw: usize) -> Drawn<'_> {
        self.laws.law(self.own_draws[draw])
    }

    pub fn hazard(&self, draw: usize, value: f64) -> f64 {
        self.law(draw).hazard(value).max(0.0)
    }

    pub fn rate(&self, draw: usize) -> Rate {
        let per_year = self.rate.per_year * self.rate_errors[self.own_draws[draw]].exp();
        Rate { per_year, ..self.rate }
    }
}
