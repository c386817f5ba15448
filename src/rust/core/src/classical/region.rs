//! The parameters that the likelihood allows. The profile-likelihood limits of any figure are its least and
//! its greatest values on the edge of such a region.

use super::estimate::Estimate;
use super::likelihood::Point;
use crate::support::root::crossing;
use nalgebra::Vector4;

/// A way from the estimate, in standard errors. The fourth is along the error of a yearly rate.
type Way = Vector4<f64>;

/// A region that is still open so many times further out than a normal one is cut off there.
const FURTHEST: f64 = 64.0;
/// The search for a limit ends with turns of this angle.
const LEAST_TURN: f64 = 0.003;

#[derive(Clone, Copy)]
pub struct Place {
    pub point: Point,
    pub rate_score: f64,
}

pub struct Region<'a> {
    estimate: &'a Estimate,
    best: f64,
}

impl<'a> Region<'a> {
    pub fn new(estimate: &'a Estimate) -> Self {
        Self { estimate, best: estimate.likelihood.at(&estimate.point) }
    }

    /// The place along this `way` at which the root of the deviance is the way's length.
    pub fn place(&self, way: Way) -> Place {
        let Estimate { likelihood, point, axes, .. } = self.estimate;
        let at = |times: f64| Place {
            point: point + axes * way.xyz() * times,
            rate_score: way.w * times,
        };
        let surplus = |times: f64| {
            let Place { point, rate_score } = at(times);
            let deviance = 2.0 * (self.best - likelihood.at(&point)) + rate_score * rate_score;
            let own = deviance.max(0.0).sqrt() - way.norm();
            if own.abs() < 1e-7 {
                0.0
            } else {
                own
            }
        };
        let mut ends = [0.0, 1.25];
        while ends[1] < FURTHEST && surplus(ends[1]) < 0.0 {
            ends = [ends[1], 1.5 * ends[1]];
        }
        at(crossing(surplus, ends))
    }

    /// The edge on which the root of the deviance is `radius`.
    pub fn edge(&'a self, radius: f64, has_rate: bool) -> Edge<'a> {
        let step = |number: usize, axis: u32| (number / 3_usize.pow(axis) % 3) as f64 - 1.0;
        let way = |number| Way::new(step(number, 0), step(number, 1), step(number, 2), 0.0);
        let ways = (0..27).filter_map(|number| way(number).try_normalize(0.0));
        let known = ways.map(|way| (way, self.place(way * radius))).collect();
        Edge { region: self, radius, dimensions: 3 + usize::from(has_rate), known }
    }
}

pub struct Edge<'a> {
    region: &'a Region<'a>,
    radius: f64,
    dimensions: usize,
    /// Places all round it, from which a search starts.
    known: Vec<(Way, Place)>,
}

impl Edge<'_> {
    /// By a compass search, which needs no derivative and takes infinite figures.
    fn greatest(&self, figure: impl Fn(Place) -> f64) -> f64 {
        let (mut best, mut most) = (self.known[0].0, f64::NEG_INFINITY);
        for &(way, place) in &self.known {
            let own = figure(place);
            if own > most {
                (best, most) = (way, own);
            }
        }
        let mut turn = 0.3;
        for _ in 0..400 {
            let before = most;
            let leading = best.iamax();
            for axis in (0..self.dimensions).filter(|&axis| axis != leading) {
                for step in [turn, -turn] {
                    let way = (best + Way::ith(axis, step)).normalize();
                    let own = figure(self.region.place(way * self.radius));
                    if own > most {
                        (best, most) = (way, own);
                        break;
                    }
                }
            }
            turn *= if most > before { 1.0 } else { 0.4 };
            if turn < LEAST_TURN {
                break;
            }
        }
        most
    }

    /// The least and the greatest of a `figure`.
    pub fn limits(&self, figure: impl Fn(Place) -> f64) -> [f64; 2] {
        [-self.greatest(|place| -figure(place)), self.greatest(&figure)]
    }
}
