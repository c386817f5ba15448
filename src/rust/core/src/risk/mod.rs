//! Step 4: risk figures from the whole distribution.
//!
//! The posterior is a fixed set of quantile functions, or paths. Each follows the data through
//! the body and then a tail drawn from the adaptive model. Every figure is a quantile, over the
//! paths, of what each path says, so the figures agree with each other and are monotone.

mod body;
mod paths;

use crate::fit::adaptive::{self, Options, Purpose};
use crate::summary::survival::steps;
use crate::summary::tally::Tally;
use crate::support::memory::collect;
use crate::support::special::rough_normal;
use crate::Result;
use body::Body;

/// A quantile function, as the body's coordinate at each of the posterior's hazards.
#[derive(Clone)]
struct Path {
    coordinates: Vec<f64>,
    /// Its slope past the last of them.
    slope: f64,
}

pub struct Posterior {
    body: Body,
    /// Minus the logs of exceedance probabilities, upwards from 0.
    hazards: Vec<f64>,
    paths: Vec<Path>,
    /// The hazard at the largest value that was seen.
    pub edge: f64,
}

/// The estimate, the lower limit and the upper limit.
pub type Figure = [f64; 3];

/// Too few paths lie beyond this level to place a limit, which is then stretched as a normal one.
const HIGHEST_LEVEL: f64 = 0.99;

/// The median and the limits of some positive or signed figures.
fn summarise(values: &mut [f64], level: f64) -> Figure {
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
        if limit > 0.0 && median > 0.0 {
            median * (limit / median).powf(stretch)
        } else {
            median + stretch * (limit - median)
        }
    };
    [median, further(lower), further(upper)]
}

impl Posterior {
    /// `inflation` multiplies every variance, as dependence between the values does.
    pub fn new(tally: &Tally, options: Options, inflation: f64) -> Result<Self> {
        let (tally, _) = adaptive::prepare(tally, options)?;
        let steps = steps(&tally)?;
        let model = |purpose| adaptive::model_of_steps(&steps, &tally, options, purpose);
        let limit = adaptive::posterior(&model(Purpose::Index)?)?;
        let body = Body::of(&steps, &tally.bins, inflation)?;
        let (hazards, paths, edge) =
            paths::draw(&model(Purpose::Risk { inflation })?, &limit, &body)?;
        Ok(Self { body, hazards, paths, edge })
    }

    /// The value at which the data hand over to the model.
    pub fn threshold(&self) -> f64 {
        self.body.top_value
    }

    /// The paths of the estimate and of the two limits.
    fn bands(&self, level: f64) -> [Path; 3] {
        let mut column = Vec::new();
        let mut across = |of: &dyn Fn(&Path) -> f64| {
            column.clear();
            column.extend(self.paths.iter().map(of));
            summarise(&mut column, level)
        };
        let mut bands =
            across(&|path| path.slope).map(|slope| Path { coordinates: Vec::new(), slope });
        for knot in 0..self.hazards.len() {
            for (band, at) in bands.iter_mut().zip(across(&|path| path.coordinates[knot])) {
                band.coordinates.push(at.max(band.coordinates.last().copied().unwrap_or(0.0)));
            }
        }
        bands
    }

    fn coordinate(&self, path: &Path, hazard: f64) -> f64 {
        let knot = self.hazards.partition_point(|&at| at <= hazard).max(1) - 1;
        path.coordinates[knot] + (hazard - self.hazards[knot]) * self.slope(path, knot)
    }

    fn slope(&self, path: &Path, knot: usize) -> f64 {
        path.coordinates.get(knot + 1).map_or(path.slope, |next| {
            (next - path.coordinates[knot]) / (self.hazards[knot + 1] - self.hazards[knot])
        })
    }

    /// Minus the log of the chance of exceeding `value`.
    fn hazard(&self, path: &Path, value: f64) -> f64 {
        let coordinate = self.body.coordinate(value);
        let knot = path.coordinates.partition_point(|&at| at <= coordinate).max(1) - 1;
        self.hazards[knot] + (coordinate - path.coordinates[knot]) / self.slope(path, knot)
    }

    pub fn quantiles(&self, exceedances: &[f64], level: f64) -> Result<Vec<Figure>> {
        let bands = self.bands(level);
        let of =
            |p: &f64| bands.each_ref().map(|band| self.body.value(self.coordinate(band, -p.ln())));
        collect(exceedances.iter().map(of))
    }

    pub fn probabilities(&self, values: &[f64], level: f64) -> Result<Vec<Figure>> {
        let bands = self.bands(level);
        collect(values.iter().map(|&x| bands.each_ref().map(|band| (-self.hazard(band, x)).exp())))
    }

    /// The part of the mean that comes from between two hazards within the stretch from `knot`.
    fn piece(&self, path: &Path, knot: usize, from: f64, to: f64) -> f64 {
        let slope = self.slope(path, knot);
        let start = path.coordinates[knot] + (from - self.hazards[knot]) * slope;
        self.body.partial_mean(start, slope, from, to)
    }

    /// `of` gives a figure from a path and from its part of the mean between two hazards.
    fn means<R: Copy>(
        &self,
        requests: impl ExactSizeIterator<Item = R>,
        level: f64,
        of: impl Fn(R, &Path, &dyn Fn(f64, f64) -> f64) -> f64,
    ) -> Result<Vec<Figure>> {
        let end = |knot: usize| self.hazards.get(knot + 1).copied().unwrap_or(f64::INFINITY);
        let whole = |path| -> Vec<f64> {
            (0..self.hazards.len()).map(|k| self.piece(path, k, self.hazards[k], end(k))).collect()
        };
        let pieces: Vec<Vec<f64>> = self.paths.iter().map(whole).collect();
        let knot = |hazard: f64| self.hazards.partition_point(|&at| at <= hazard).max(1) - 1;
        collect(requests.map(|request| {
            let figure = |(path, pieces): (&Path, &Vec<f64>)| {
                of(request, path, &|from, to| match (knot(from), knot(to)) {
                    (first, last) if first == last => self.piece(path, first, from, to),
                    (first, last) => {
                        self.piece(path, first, from, end(first))
                            + pieces[first + 1..last].iter().sum::<f64>()
                            + self.piece(path, last, self.hazards[last], to)
                    }
                })
            };
            summarise(&mut self.paths.iter().zip(&pieces).map(figure).collect::<Vec<_>>(), level)
        }))
    }

    pub fn shortfalls(&self, exceedances: &[f64], level: f64) -> Result<Vec<Figure>> {
        self.means(exceedances.iter(), level, |p, _, part| part(-p.ln(), f64::INFINITY) / p)
    }

    /// The mean of `min(max(X - attachment, 0), limit)`.
    pub fn layers(&self, attachments: &[f64], limits: &[f64], level: f64) -> Result<Vec<Figure>> {
        self.means(attachments.iter().zip(limits), level, |(&attachment, &limit), path, part| {
            let (from, to) = (self.hazard(path, attachment), self.hazard(path, attachment + limit));
            let (reached, passed) = ((-from).exp(), (-to).exp());
            let full = if passed > 0.0 { limit * passed } else { 0.0 };
            let within = part(from, to) - attachment * (reached - passed);
            full + within.clamp(
                0.0,
                if limit.is_finite() { limit * (reached - passed).max(0.0) } else { limit },
            )
        })
    }
}
