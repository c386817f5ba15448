//! The posterior of one sample's whole law, as a fixed set of quantile functions, or paths. Each
//! follows the data through the body, and then a tail that is drawn from the model.

mod bins;
mod body;
mod bounded;
mod departure;
mod design;
mod draw;
mod growth;
mod joined;
mod path;
mod segment;
mod sweep;
mod tail;

use crate::model::Model;
use crate::summary::survival::Survival;
use crate::support::mixture::Mixture;
use crate::{Error, Result};
use body::Body;
pub use design::{falling_scores, GENERATORS, PATHS};
use draw::{Draw, Drawer};
use path::Path;
pub use path::PathLaw;
use std::sync::Arc;
pub use sweep::Sweep;

pub struct Posterior {
    /// Values are measured from here.
    origin: f64,
    body: Body,
    paths: Arc<[Path]>,
    median: Path,
    /// The hazard at the largest value that was seen.
    pub data_end: f64,
    /// The value at which the model takes over from the data.
    pub threshold: f64,
}

impl Posterior {
    /// `index` is the posterior of `log H`.
    pub fn new(survival: &Survival, model: &Model, index: Mixture) -> Result<Self> {
        let body = Body::of(survival)?;
        let end = survival.ends().nth(body.last_step).ok_or(Error::TooFewScales)?;
        let drawer = Drawer::new(model, index, &body, end);
        if model.prior.stated_shape.is_some() && !drawer.has_top() {
            return Err(Error::NoEstimate);
        }
        let data_end = body.top + drawer.span;
        let draws =
            bounded::given_bounds(&survival.bounds, &body, data_end, |set| drawer.draw(set))?;
        let path = |draw: Draw| Path::new(&body, draw.departure, draw.tail);
        let paths: Arc<[Path]> = draws.into_iter().map(path).collect();
        Ok(Self {
            origin: survival.origin,
            threshold: survival.origin + survival.steps[body.last_step].high,
            data_end: bounded::data_end(survival, &body, &paths).unwrap_or(0.0).max(data_end),
            median: Path::median(&body, &paths),
            body,
            paths,
        })
    }

    /// The path with this number. That after the last is their median, which is the fitted law.
    pub fn law(&self, number: usize) -> PathLaw<'_> {
        let path = self.paths.get(number).unwrap_or(&self.median);
        PathLaw { path, body: &self.body, origin: self.origin }
    }
}
