//! A total's whole law. Its near part is computed or simulated. Beyond that, a larger total comes from
//! one larger claim, or else falls off exponentially, whichever is likelier.

use super::claims::{largest, Claims};
use crate::law::Law;
use std::cell::OnceCell;
use std::rc::Rc;

/// The part of the law that is known closely. Its values are zero or more.
pub trait Near {
    /// The least chance that it can tell.
    fn rarest(&self) -> f64;
    fn value(&self, chance: f64) -> f64;
    fn chance(&self, value: f64) -> f64;
    /// The integral of the chance of exceeding, from zero.
    fn area_to(&self, value: f64) -> f64;
    /// The mean of the whole law, if it is known.
    fn mean(&self) -> Option<f64>;
}

/// Where the near part ends.
struct Join {
    value: f64,
    hazard: f64,
    /// The rise of the value with the hazard.
    slope: f64,
    /// What the other claims add to the largest, less what a treaty takes from it.
    others: f64,
}

pub struct Total<'a> {
    near: Box<dyn Near + 'a>,
    groups: Rc<[Claims<'a>]>,
    join: OnceCell<Join>,
}

impl<'a> Total<'a> {
    /// The `groups` say what one very large claim adds.
    pub fn new(near: impl Near + 'a, groups: Rc<[Claims<'a>]>) -> Self {
        Self { near: Box::new(near), groups, join: OnceCell::new() }
    }

    fn join(&self) -> &Join {
        self.join.get_or_init(|| {
            let rarest = self.near.rarest();
            let (value, hazard) = (self.near.value(rarest), -rarest.ln());
            let slope = value - self.near.value(rarest * std::f64::consts::E);
            Join {
                value,
                hazard,
                slope,
                others: value - largest(&self.groups, hazard).min(f64::MAX),
            }
        })
    }

    /// The chance of exceeding, if the value lies in the near part.
    fn near_chance(&self, value: f64) -> Option<f64> {
        Some(self.near.chance(value)).filter(|&chance| chance >= self.near.rarest())
    }

    /// The chance that an exponential tail gives a value beyond the join.
    fn fading(&self, value: f64) -> f64 {
        let join = self.join();
        match join.slope > 0.0 {
            true => (-join.hazard - (value - join.value).max(0.0) / join.slope).exp(),
            false => 0.0,
        }
    }

    /// The greatest of what the groups give for one claim, in a year.
    fn by_one_claim(&self, of: impl Fn(&dyn Law) -> f64) -> f64 {
        self.groups.iter().map(|claims| claims.per_year * of(&*claims.law)).fold(0.0, f64::max)
    }

    fn far_area(&self, from: f64, to: f64) -> f64 {
        let Join { slope, others, .. } = *self.join();
        let fading = slope * (self.fading(from) - self.fading(to));
        self.by_one_claim(|law| law.area(from - others, to - others)).max(fading)
    }

    fn area_to(&self, value: f64) -> f64 {
        let known = match value {
            f64::INFINITY => self.near.mean(),
            _ => self.near_chance(value).map(|_| self.near.area_to(value)),
        };
        known.unwrap_or_else(|| {
            let join = self.join().value.min(value).min(f64::MAX);
            self.near.area_to(join) + self.far_area(join, value)
        })
    }
}

impl Law for Total<'_> {
    fn value(&self, hazard: f64) -> f64 {
        let chance = (-hazard).exp();
        if chance >= self.near.rarest() {
            return self.near.value(chance);
        }
        let join = self.join();
        let fading = if join.slope > 0.0 { join.slope * (hazard - join.hazard) } else { 0.0 };
        (join.value + fading).max(join.others + largest(&self.groups, hazard))
    }

    fn hazard(&self, value: f64) -> f64 {
        -self.chance(value).ln()
    }

    fn chance(&self, value: f64) -> f64 {
        if value < 0.0 || value == f64::INFINITY {
            return f64::from(value < 0.0);
        }
        self.near_chance(value).unwrap_or_else(|| {
            let by_claim = self.by_one_claim(|law| law.chance(value - self.join().others));
            by_claim.max(self.fading(value)).min(self.near.rarest())
        })
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let (below, from) = ((to.min(0.0) - from).max(0.0), from.max(0.0));
        if from >= to {
            return below;
        }
        let Some(first) = self.near_chance(from) else { return below + self.far_area(from, to) };
        // The difference of two large areas may have lost the digits of a narrow one.
        let least = if to.is_finite() { self.chance(to) * (to - from) } else { 0.0 };
        below + (self.area_to(to) - self.area_to(from)).min(first * (to - from)).max(least)
    }

    fn shape(&self) -> f64 {
        self.groups.iter().map(|claims| claims.law.shape()).fold(0.0, f64::max)
    }
}
