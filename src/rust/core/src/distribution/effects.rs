//! Draws of the coefficients that move a row's size, spread and shape.

use super::laws::Column;
use super::scores::{half_scores, mirrored, PAIRS};
use crate::regression::form::{Effect, EFFECTS};
use crate::support::error::require;
use crate::support::gaussian::covariance_root;
use crate::{Error, Result};
use nalgebra::DMatrix;
use std::sync::OnceLock;

/// The errors of the model's form.
const MISFITS: usize = 3;

/// An error that goes both ways, before it is [`mirrored`].
pub type Half = [f64; PAIRS];

pub struct Errors {
    pub coefficients: Vec<Half>,
    /// Standard normal scores.
    pub misfits: [Half; MISFITS],
    /// The positive parts of such scores, by which the pull is multiplied.
    pub pulls: Column,
}

pub struct Effects {
    /// The coefficients of one effect after another. Each set starts with an intercept. A fit of
    /// format 3 has none for the shape.
    mean: Vec<f64>,
    /// The errors are the sum of its columns, each times a normal score.
    axes: DMatrix<f64>,
    /// They also have this, times a normal score if that is positive.
    pull: Vec<f64>,
    /// Whether any term may move the shape.
    pub may_reshape: bool,
    seed: u64,
    errors: OnceLock<Box<Errors>>,
}

/// What is known of the errors of the coefficients.
pub enum Doubt<'a> {
    /// The axes of their covariance.
    Axes(&'a [f64]),
    Covariance(&'a [f64]),
}

impl Effects {
    /// `inflation` multiplies the variances. The `pull` may be empty.
    pub fn new(
        mean: &[f64],
        doubt: Doubt,
        pull: &[f64],
        inflation: f64,
        seed: u64,
    ) -> Result<Self> {
        let (Doubt::Axes(numbers) | Doubt::Covariance(numbers)) = doubt;
        let count = mean.len();
        require(count > 0 && numbers.len() % count == 0)?;
        require(mean.iter().chain(numbers).all(|x| x.is_finite()))?;
        let matrix = DMatrix::from_column_slice(count, numbers.len() / count, numbers);
        let axes = match doubt {
            Doubt::Axes(_) => matrix,
            Doubt::Covariance(_) if matrix.is_square() => covariance_root(&matrix),
            Doubt::Covariance(_) => return Err(Error::Invalid),
        };
        let pull = if pull.is_empty() { vec![0.0; count] } else { pull.to_vec() };
        require(pull.len() == count)?;
        let axes = axes * inflation.sqrt();
        Ok(Self {
            mean: mean.to_vec(),
            axes,
            pull,
            may_reshape: true,
            seed,
            errors: OnceLock::new(),
        })
    }

    /// The number of coefficients.
    pub fn count(&self) -> usize {
        self.mean.len()
    }

    /// That of a row of the model matrix.
    pub fn of(&self, row: &[f64]) -> Effect {
        effect_of(&self.mean, row)
    }

    /// The same for the pull.
    pub fn pull_on(&self, row: &[f64]) -> Effect {
        effect_of(&self.pull, row)
    }

    pub fn errors(&self) -> &Errors {
        self.errors.get_or_init(|| {
            let count = self.axes.ncols();
            let scores = half_scores(self.seed, MISFITS + 1 + count);
            let errors = scores.columns(MISFITS + 1, count) * self.axes.transpose();
            let half = |of: &DMatrix<f64>, j: usize| std::array::from_fn(|pair| of[(pair, j)]);
            Box::new(Errors {
                coefficients: (0..self.count()).map(|j| half(&errors, j)).collect(),
                misfits: std::array::from_fn(|j| half(&scores, j)),
                pulls: mirrored(scores.column(MISFITS).iter()).map(|score| score.max(0.0)),
            })
        })
    }
}

fn effect_of(coefficients: &[f64], row: &[f64]) -> Effect {
    let mut effect = [0.0; EFFECTS];
    for (own, coefficients) in effect.iter_mut().zip(coefficients.chunks(row.len())) {
        *own = coefficients.iter().zip(row).map(|(coefficient, x)| coefficient * x).sum();
    }
    effect
}
