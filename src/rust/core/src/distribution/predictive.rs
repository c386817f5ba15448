//! The predictive law: the mixture of all the draws, in which the doubt about them is part of the risk.
//! It is for laws of values that are zero or more.

use super::laws::{Drawn, Laws, Made, DRAWS, FITTED};
use crate::law::Law;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::total::{Curve, Ladder};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// The steps of the curve from one power of two to the next.
const STEPS: usize = 2048;

pub struct Predictive<'a, W> {
    laws: Made<'a>,
    workers: &'a W,
    /// The chance of a value above zero.
    any: f64,
    curves: Mutex<BTreeMap<i32, Arc<Curve>>>,
}

impl<'a, W: Workers> Predictive<'a, W> {
    pub fn new(laws: Made<'a>, workers: &'a W) -> Self {
        let mut mixture = Self { laws, workers, any: 0.0, curves: Mutex::default() };
        mixture.any = mixture.mean(|law| law.chance(0.0));
        mixture
    }

    /// Once the user has stopped the job, the draws that are left are missing.
    fn of_draws<T: Send>(&self, of: impl Fn(&dyn Law) -> T + Sync) -> impl Iterator<Item = T> {
        let of_draw = |draw| stop::check().ok().map(|()| of(&*self.laws.law(draw)));
        self.workers.map(DRAWS, of_draw).into_iter().flatten()
    }

    fn mean(&self, of: impl Fn(&dyn Law) -> f64 + Sync) -> f64 {
        self.of_draws(of).sum::<f64>() / DRAWS as f64
    }

    fn new_curve(&self, rung: i32) -> Curve {
        let start = self.end(rung - 1);
        let step = start / STEPS as f64;
        let chances = |law: &dyn Law| -> Vec<f64> {
            (0..=STEPS).map(|node| law.chance(start + node as f64 * step)).collect()
        };
        let mut means = vec![0.0; STEPS + 1];
        for own in self.of_draws(chances) {
            means.iter_mut().zip(own).for_each(|(mean, chance)| *mean += chance / DRAWS as f64);
        }
        Curve::new(start, step, means, f64::NAN)
    }
}

impl<W: Workers> Ladder for Predictive<'_, W> {
    fn end(&self, rung: i32) -> f64 {
        f64::from(rung).exp2()
    }

    fn curve(&self, rung: i32) -> Arc<Curve> {
        let mut curves = self.curves.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(curves.entry(rung).or_insert_with(|| Arc::new(self.new_curve(rung))))
    }

    fn rung_above(&self, value: f64) -> f64 {
        value.log2().floor() + 1.0
    }
}

impl<W: Workers> Law for &Predictive<'_, W> {
    fn value(&self, hazard: f64) -> f64 {
        match (-hazard).exp() {
            chance if chance >= self.any => 0.0,
            0.0 => self.of_draws(|law| law.value(hazard)).fold(0.0, f64::max),
            chance => {
                let fitted = self.laws.law(FITTED).value(hazard);
                self.search(chance, if fitted > 0.0 { fitted } else { 1.0 })
            }
        }
    }

    fn hazard(&self, value: f64) -> f64 {
        -self.chance(value).ln()
    }

    fn chance(&self, value: f64) -> f64 {
        match value {
            0.0 => self.any,
            _ if value < 0.0 || value == f64::INFINITY => f64::from(value < 0.0),
            _ => self.curve(self.rung_of(value)).chance(value),
        }
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        self.mean(|law| law.area(from, to))
    }

    fn shape(&self) -> f64 {
        self.of_draws(|law| law.shape()).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl<W: Workers> Laws for Predictive<'_, W> {
    fn law(&self, _draw: usize) -> Drawn<'_> {
        Drawn::Other(Box::new(self))
    }

    fn is_certain(&self) -> bool {
        true
    }

    fn is_costly(&self) -> bool {
        true
    }

    fn data_end(&self) -> f64 {
        self.laws.data_end()
    }
}
