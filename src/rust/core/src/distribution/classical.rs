//! The laws of a classical fit. A draw lies where the root of the deviance is the length of its normal
//! scores, so the draws follow the likelihood, skewed as that is.

use super::laws::{Column, Drawn, Laws, FITTED};
use super::scores::scores;
use crate::classical::{Estimate, Family, Point, Region};
use crate::law::{Gev, Gpd, Law};
use crate::support::special::EULER;
use nalgebra::Vector4;
use std::sync::OnceLock;

pub struct Classical {
    pub estimate: Estimate,
    /// The factor by which dependence multiplies the variances.
    pub inflation: f64,
    count: f64,
    /// The share of the values that pass nothing, and then each atom of the body.
    shares: Vec<f64>,
    drawn: OnceLock<Vec<Point>>,
}

impl Classical {
    pub fn new(estimate: Estimate, inflation: f64) -> Self {
        let count = estimate.body.total() + estimate.likelihood.atoms.total();
        let mut left = count;
        let share = |own: &f64| {
            left -= own;
            left / count
        };
        let shares = [0.0].iter().chain(&estimate.body.counts).map(share).collect();
        Self { estimate, inflation, count, shares, drawn: OnceLock::new() }
    }

    pub fn law_at(&self, point: &Point) -> Drawn<'_> {
        let parameters = self.estimate.parameters(point);
        Drawn::Other(match self.estimate.likelihood.family {
            Family::Gev => Box::new(Gev(parameters)),
            Family::Gpd => Box::new(Spliced { fit: self, score: point[0], top: Gpd(parameters) }),
        })
    }

    fn draws(&self) -> Vec<Point> {
        let (region, [a, b, c]): (_, [Column; 3]) = (Region::new(&self.estimate), scores(1));
        let way =
            |draw: usize| Vector4::new(a[draw], b[draw], c[draw], 0.0) * self.inflation.sqrt();
        (0..FITTED).map(|draw| region.place(way(draw)).point).collect()
    }
}

impl Laws for Classical {
    fn law(&self, draw: usize) -> Drawn<'_> {
        match draw {
            FITTED => self.law_at(&self.estimate.point),
            _ => self.law_at(&self.drawn.get_or_init(|| self.draws())[draw]),
        }
    }

    fn data_end(&self) -> f64 {
        self.count.ln() + EULER
    }
}

/// The data's own law up to the threshold, and a generalised Pareto law beyond it.
struct Spliced<'a> {
    fit: &'a Classical,
    score: f64,
    top: Gpd,
}

impl Spliced<'_> {
    /// Wilson's binomial limit for a `share`, at the normal score.
    fn moved(&self, share: f64) -> f64 {
        if share == 1.0 {
            return 1.0;
        }
        let error = self.score / self.fit.count.sqrt();
        let spread = (share * (1.0 - share) + error * error / 4.0).sqrt();
        (share + error * (error / 2.0 + spread)) / (1.0 + error * error)
    }

    fn body(&self) -> &[f64] {
        &self.fit.estimate.body.values
    }

    fn top_share(&self) -> f64 {
        self.moved(self.fit.shares[self.body().len()])
    }
}

impl Law for Spliced<'_> {
    fn value(&self, hazard: f64) -> f64 {
        let is_under = |&share: &f64| self.moved(share) > (-hazard).exp() * (1.0 + 1e-12);
        match self.body().get(self.fit.shares[1..].partition_point(is_under)) {
            Some(&value) => value,
            None => self.top.value(hazard + self.top_share().ln()),
        }
    }

    fn hazard(&self, value: f64) -> f64 {
        let passed = self.body().partition_point(|&own| own <= value);
        self.top.hazard(value) - self.moved(self.fit.shares[passed]).ln()
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let (first, mut reached, mut area) =
            (self.body().partition_point(|&own| own <= from), from, 0.0);
        for (&value, &share) in self.body().iter().zip(&self.fit.shares).skip(first) {
            area += self.moved(share) * (value.min(to) - reached);
            if value >= to {
                return area;
            }
            reached = value;
        }
        area + self.top_share() * self.top.area(reached, to)
    }

    fn shape(&self) -> f64 {
        self.top.shape()
    }
}
