//! What the posterior of `log H` has to say far beyond the data.

use crate::model::prior::DOUBTFUL_MEAN;
use crate::support::mixture::Mixture;
use crate::support::special::normal_score;

/// What dependence between the values does to the posterior.
#[derive(Clone, Copy, PartialEq)]
pub struct Dependence {
    /// It multiplies every variance.
    pub inflation: f64,
    /// The factor by which it widens the interval for `log H`, if a mean is asked for.
    pub stretch: Option<f64>,
}

impl Dependence {
    pub const NONE: Self = Self { inflation: 1.0, stretch: None };
}

pub struct Index {
    posterior: Mixture,
    stretch: Option<f64>,
}

impl Index {
    pub fn new(posterior: Mixture, stretch: Option<f64>) -> Self {
        Self { posterior, stretch }
    }

    fn log_at(&self, score: f64) -> f64 {
        let [middle, log] = [0.0, score].map(|score| self.posterior.at_score(score));
        let allowance = if score > 0.0 { -DOUBTFUL_MEAN.ln() } else { 0.0 };
        self.stretch.map_or(log, |stretch| middle + stretch * (log - middle) + allowance)
    }

    /// The shape of the path of this `rank` among so many `heavy` ones, from the heaviest down.
    pub fn slope(&self, rank: usize, heavy: usize) -> f64 {
        self.log_at(normal_score(heavy - 1 - rank, heavy)).exp()
    }
}
