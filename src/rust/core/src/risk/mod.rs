//! The model's answer to the question of risk: figures from the whole distribution.
//!
//! The posterior is a fixed set of quantile functions, or paths. Each follows the data through
//! the body and then a tail drawn from the model. Every figure is a quantile, over the
//! paths, of what each path says, so the figures agree with each other and are monotone.

mod bins;
mod body;
mod bounded;
mod draw;
mod joined;
mod path;
mod segment;
mod tail;

use crate::model::Model;
use crate::summary::survival::Survival;
use crate::support::memory::collect;
use crate::support::special::rough_normal;
use crate::{Error, Result};
use body::Body;
pub use draw::Index;
use path::Path;
use tail::Tail;

pub struct Posterior {
    /// Values are measured from here.
    origin: f64,
    body: Body,
    paths: Vec<Path>,
    /// The hazard at the largest value that was seen.
    pub edge: f64,
    /// The value at which the data hand over to the model.
    pub threshold: f64,
}

/// The estimate, the lower limit and the upper limit.
pub type Figure = [f64; 3];

/// Too few paths lie beyond this level to place a limit, which is then stretched as a normal one.
const HIGHEST_LEVEL: f64 = 0.99;

/// The median and the limits of some figures. With `in_logs`, positive limits are stretched by ratios.
fn summarise(values: &mut [f64], level: f64, in_logs: bool) -> Figure {
    let tail = |level: f64| (1.0 - level) / 2.0;
    let outer = (tail(level.min(HIGHEST_LEVEL)) * values.len() as f64) as usize;
    let (below, &mut median, above) =
        values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    if outer >= below.len() {
        return [median; 3];
    }
    let lower = *below.select_nth_unstable_by(outer, f64::total_cmp).1;
    let upper = *above.select_nth_unstable_by(above.len() - 1 - outer, f64::total_cmp).1;
    if level <= HIGHEST_LEVEL || !median.is_finite() {
        return [median, lower, upper];
    }
    let stretch = rough_normal(-tail(level).ln()) / rough_normal(-tail(HIGHEST_LEVEL).ln());
    let further = |limit: f64| {
        if in_logs && limit >= 0.0 && median > 0.0 {
            median * (limit / median).powf(stretch)
        } else {
            median + stretch * (limit - median)
        }
    };
    [median, further(lower), further(upper)]
}

/// No figure that is not a number leaves the core.
pub fn checked(figures: impl ExactSizeIterator<Item = Figure>) -> Result<Vec<Figure>> {
    // Rounding may put a limit a hair on the wrong side.
    let figures = collect(figures.map(|[x, lower, upper]| {
        [x, if lower > x { x } else { lower }, if upper < x { x } else { upper }]
    }))?;
    if figures.iter().flatten().any(|x| x.is_nan()) {
        return Err(Error::NoEstimate);
    }
    Ok(figures)
}

impl Posterior {
    pub fn new(survival: &Survival, model: &Model, index: &Index) -> Result<Self> {
        let body = Body::of(survival)?;
        let end = survival.ends().nth(body.handover).ok_or(Error::TooFewScales)?;
        let edge = draw::edge(model, &body);
        let draw_set = |set| draw::draw(model, index, &body, end, set);
        let draws = bounded::given_bounds(&survival.bounds, &body, edge, draw_set)?;
        let paths: Vec<Path> =
            draws.into_iter().map(|draw| draw.departure.path(&body, draw.tail)).collect();
        let edge = bounded::edge(survival, &body, &paths).map_or(edge, |own| own.max(edge));
        let origin = survival.origin;
        Ok(Self {
            origin,
            threshold: origin + survival.steps[body.handover].high,
            body,
            paths,
            edge,
        })
    }

    /// The paths of the estimate and of the two limits.
    fn bands(&self, level: f64) -> [Path; 3] {
        let mut column = Vec::new();
        let mut across = |of: &dyn Fn(&Path) -> f64, in_logs| {
            column.clear();
            column.extend(self.paths.iter().map(of));
            summarise(&mut column, level, in_logs)
        };
        let (knots, first) = (0..self.body.knots.len(), &self.paths[0].tail);
        let chances: Vec<Figure> =
            knots.map(|knot| across(&|path| path.chances[knot], true)).collect();
        let slopes = across(&|path| path.tail.slope, true);
        let least = (self.body.top_value() / first.unit).ln();
        std::array::from_fn(|band| {
            let (mut chance, mut log) = (1.0, least);
            let falling = |figure: &Figure| {
                chance = figure[band].min(chance);
                chance
            };
            let chances = chances.iter().map(falling).collect();
            let start = -chance.max(f64::MIN_POSITIVE).ln();
            let rising = |offset: &f64| {
                log = across(&|path| path.tail.log_at(start + offset), false)[band].max(log);
                log
            };
            let logs = first.offsets.iter().map(rising).collect();
            Path { chances, tail: Tail { start, logs, slope: slopes[band], ..first.clone() } }
        })
    }

    fn value(&self, path: &Path, chance: f64) -> f64 {
        self.body.value(&path.chances, chance).unwrap_or_else(|| path.tail.value(chance))
    }

    /// Gives a path's integral of the chance of exceeding, from `from` to `to`.
    fn area(&self, from: f64, to: f64) -> impl Fn(&Path) -> f64 {
        let (least, top) = (self.body.knots[0].value, self.body.top_value());
        let weights = self.body.area_weights(from, to);
        move |path| {
            let within: f64 = weights.iter().zip(&path.chances).map(|(weight, p)| weight * p).sum();
            let beyond = if to > top { path.tail.area(from.max(top), to) } else { 0.0 };
            (to.min(least) - from).max(0.0) + within + beyond
        }
    }

    fn over_paths(&self, level: f64, of: impl Fn(&Path) -> f64) -> Figure {
        summarise(&mut self.paths.iter().map(of).collect::<Vec<_>>(), level, true)
    }

    pub fn quantiles(&self, exceedances: &[f64], level: f64) -> Result<Vec<Figure>> {
        let bands = self.bands(level);
        checked(
            exceedances
                .iter()
                .map(|&p| bands.each_ref().map(|band| self.origin + self.value(band, p))),
        )
    }

    pub fn probabilities(&self, values: &[f64], level: f64) -> Result<Vec<Figure>> {
        let bands = self.bands(level);
        checked(
            values
                .iter()
                .map(|&x| bands.each_ref().map(|band| band.chance(&self.body, x - self.origin))),
        )
    }

    pub fn shortfalls(&self, exceedances: &[f64], level: f64) -> Result<Vec<Figure>> {
        checked(exceedances.iter().map(|&p| {
            self.over_paths(level, |path| {
                let quantile = self.value(path, p);
                self.origin + quantile + self.area(quantile, f64::INFINITY)(path) / p
            })
        }))
    }

    /// The mean of `min(max(X - attachment, 0), limit)`.
    pub fn layers(&self, attachments: &[f64], limits: &[f64], level: f64) -> Result<Vec<Figure>> {
        checked(attachments.iter().zip(limits).map(|(&attachment, &limit)| {
            self.over_paths(
                level,
                self.area(attachment - self.origin, attachment - self.origin + limit),
            )
            .map(|x| x.clamp(0.0, limit))
        }))
    }
}
