//! Tests of terms, from a fit in which the plainest columns of every term are left free.

use super::columns::{placed, term_count, Columns};
use super::form::{EFFECTS, SHAPE, SIZE, SPREAD};
use super::scoring::Scoring;
use super::settings;
use super::shrinkage::{Likelihood, Normal};
use crate::Result;
use nalgebra::DVector;

/// A statistic, and the degrees of freedom and the non-centrality of its chi-squared law.
pub type Test = [f64; 3];

pub struct Free {
    pub coefficients: Normal,
    /// The most by which they may fall short. A difference in spread that fades further out looks like
    /// one in shape, of the other sign.
    pub fading: DVector<f64>,
    /// For each term: that of each effect, and that of them all.
    pub tests: Vec<[Test; EFFECTS + 1]>,
}

impl Free {
    /// The standard error of the log of the usual row's spread.
    pub fn spread_error(&self) -> f64 {
        let intercept = SPREAD * self.fading.len() / EFFECTS;
        self.coefficients.covariance[(intercept, intercept)].sqrt()
    }
}

/// The coefficients of an effect that the test of a term frees.
fn tested(sets: &[Columns], width: usize, term: usize, effect: usize) -> Vec<usize> {
    let own = placed(sets).filter(|(set, _)| set.term == term && set.moves[effect]);
    own.flat_map(|(set, columns)| set.plainest(columns)).map(|i| effect * width + i).collect()
}

/// Wald's statistic. With no effect, the coefficients may fall short of zero by any share of the
/// `fading`. So it is measured from the middle of that range, and is judged as at either end.
fn wald(free: &Normal, fading: &DVector<f64>, columns: &[usize]) -> Test {
    let factor = free.covariance.select_rows(columns).select_columns(columns).cholesky();
    let square = |x: &DVector<f64>| factor.as_ref().map_or(f64::NAN, |own| x.dot(&own.solve(x)));
    let half = fading.select_rows(columns) / 2.0;
    [square(&(free.mean.select_rows(columns) + &half)), columns.len() as f64, square(&half)]
}

/// That of the shape's coefficients in these `columns`. It goes with the spread of the values
/// themselves, up to a limit.
fn fading_of(mean: &DVector<f64>, columns: &[usize], width: usize, shape: f64) -> DVector<f64> {
    let of = |effect: usize, column: usize| mean[column - (SHAPE - effect) * width];
    let spreads = columns.iter().map(|&column| of(SIZE, column) + of(SPREAD, column));
    let spreads = DVector::from_iterator(columns.len(), spreads);
    let most = settings::MOST_FADING * settings::shape_unit(shape);
    &spreads * settings::FADING_SHARE.min(most / spreads.norm())
}

/// `variances` are those of the prior under shrinkage.
pub fn free_fit(
    sets: &[Columns],
    likelihood: &Likelihood,
    mut variances: DVector<f64>,
    scoring: &Scoring,
) -> Result<Free> {
    let (width, terms) = (variances.len() / EFFECTS, 0..term_count(sets));
    for (effect, error) in settings::free_errors(scoring.scale).into_iter().enumerate() {
        let columns = terms.clone().flat_map(|term| tested(sets, width, term, effect));
        columns.for_each(|column| variances[column] = error * error);
    }
    let mut free = likelihood.with_prior(&variances)?;
    for effect in [SPREAD, SHAPE] {
        let fixed = placed(sets).filter(|(set, _)| !set.moves[effect]).flat_map(|(_, own)| own);
        for column in fixed.map(|column| effect * width + column) {
            free.mean[column] = 0.0;
            free.covariance.fill_row(column, 0.0);
            free.covariance.fill_column(column, 0.0);
        }
    }
    if scoring.start.is_some() {
        free.covariance.rows_mut(SIZE * width, width).scale_mut(settings::LATE_DOUBT);
        free.covariance.columns_mut(SIZE * width, width).scale_mut(settings::LATE_DOUBT);
    }
    let mut fading = DVector::zeros(variances.len());
    for term in terms.clone() {
        let columns = tested(sets, width, term, SHAPE);
        let own = fading_of(&free.mean, &columns, width, scoring.usual.shape);
        columns.iter().zip(own.iter()).for_each(|(&column, &own)| fading[column] = own);
    }
    let none = DVector::zeros(variances.len());
    let tests_of = |term: usize| {
        let own: [_; EFFECTS] = std::array::from_fn(|effect| tested(sets, width, term, effect));
        let test = |i: usize| match own.get(i) {
            Some(columns) => wald(&free, &fading, columns),
            None => wald(&free, &none, &own.concat()),
        };
        std::array::from_fn(test)
    };
    Ok(Free { tests: terms.map(tests_of).collect(), coefficients: free, fading })
}
