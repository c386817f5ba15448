//! The sum of a Poisson or a negative binomial number of claims from each of some groups.
//!
//! Claims that are far smaller than a cell gain much variance from being shared between its ends, and
//! a large book has little else. So that variance is taken out again.

use super::cells::Grid;
use super::claims::{largest, Claims};
use super::far::{Near, Total};
use super::ladder::{Curve, Ladder, MARGIN};
use super::settings::{Precision, RAREST, USED_SHARE};
use super::transform::{Arrivals, Transform};
use crate::support::stop;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

/// A variation up to this may be stood in for by the variance that the grid adds.
const SLIGHT_VARIATION: f64 = 1e-3;
/// A year with less chance of any claim than this has none.
const LEAST_CHANCE: f64 = 1e-280;

/// How the added variance of a group's year, in cells squared, is taken out.
#[derive(Clone, Copy)]
enum Correction {
    /// So many claims of one cell are replaced by their mean. The counts are then Poisson's.
    Drift(f64),
    /// Such a mean would have to vary with the rate, so a second difference is taken off instead.
    Difference(f64),
}

struct Compound<'a> {
    groups: Rc<[Claims<'a>]>,
    transform: &'static Transform,
    /// The chance that the total is not zero.
    any: f64,
    corrections: RefCell<BTreeMap<i32, Rc<[Correction]>>>,
    curves: RefCell<BTreeMap<i32, Arc<Curve>>>,
}

pub fn total(groups: Vec<Claims<'_>>, precision: Precision) -> Total<'_> {
    let hazard_of_any = |claims: &Claims| match claims.per_year * claims.law.chance(0.0) {
        mean if claims.variation > 0.0 => (claims.variation * mean).ln_1p() / claims.variation,
        mean => mean,
    };
    let groups: Rc<[Claims]> = groups.into();
    let per_year = groups.iter().map(|claims| claims.per_year * claims.law.chance(0.0)).sum();
    let near = Compound {
        groups: Rc::clone(&groups),
        transform: Transform::of(precision.power(per_year)),
        any: -(-groups.iter().map(hazard_of_any).sum::<f64>()).exp_m1(),
        corrections: RefCell::default(),
        curves: RefCell::default(),
    };
    Total::new(near, groups)
}

fn step_of(rung: i32) -> f64 {
    f64::from(rung).exp2()
}

impl Compound<'_> {
    fn used_cells(&self) -> f64 {
        USED_SHARE * self.transform.count() as f64
    }

    fn last_cell(&self) -> usize {
        self.used_cells() as usize + MARGIN
    }

    fn correction(&self, claims: &Claims, step: f64) -> Correction {
        let added = claims.per_year * Grid { law: &*claims.law, step }.added_variance();
        if claims.variation > SLIGHT_VARIATION {
            return Correction::Difference(added);
        }
        let mean = || claims.per_year * claims.law.area(0.0, self.used_cells() * step) / step;
        let of_rate = if claims.variation > 0.0 { claims.variation * mean().powi(2) } else { 0.0 };
        if of_rate <= added {
            Correction::Drift(added - of_rate)
        } else {
            Correction::Difference(added)
        }
    }

    fn corrections(&self, rung: i32) -> Rc<[Correction]> {
        let all = || self.groups.iter().map(|own| self.correction(own, step_of(rung))).collect();
        Rc::clone(self.corrections.borrow_mut().entry(rung).or_insert_with(all))
    }

    /// The cells by which the whole grid is moved.
    fn drift(&self, rung: i32) -> f64 {
        let of = |own: &Correction| if let Correction::Drift(cells) = own { *cells } else { 0.0 };
        self.corrections(rung).iter().map(of).sum()
    }

    /// Poisson's claims of all the groups come as one. Once the user has stopped the job, groups are
    /// left out.
    fn arrivals<'b>(
        &'b self,
        rung: i32,
        corrections: &'b [Correction],
    ) -> impl Iterator<Item = Arrivals> + 'b {
        let empty = |variation| Arrivals { passing: vec![0.0; self.last_cell() + 1], variation };
        let add = move |claims: &Claims, own: &mut Arrivals| {
            Grid { law: &*claims.law, step: step_of(rung) }
                .add_to(&mut own.passing, claims.per_year);
        };
        let groups = self.groups.iter().zip(corrections).take_while(|_| stop::check().is_ok());
        let mut poisson = None;
        for (claims, &correction) in groups.clone() {
            if let Correction::Drift(cells) = correction {
                let own = poisson.get_or_insert_with(|| empty(0.0));
                own.passing[0] -= cells;
                add(claims, own);
            }
        }
        let mixed = groups.filter_map(move |(claims, &correction)| {
            let Correction::Difference(variance) = correction else { return None };
            let mut own = empty(claims.variation);
            own.passing[..2].copy_from_slice(&[variance / 2.0, -variance / 2.0]);
            add(claims, &mut own);
            Some(own)
        });
        poisson.into_iter().chain(mixed)
    }

    /// A point's chance of being passed is the true one in the middle of the cell after it.
    fn new_curve(&self, rung: i32) -> Curve {
        let chances = self.transform.sum(self.arrivals(rung, &self.corrections(rung)));
        let (step, drift, last) = (step_of(rung), self.drift(rung), self.last_cell());
        let first = ((self.end(rung - 1) / step - drift - MARGIN as f64) as usize).min(last - 1);
        let area = drift + chances[..first].iter().sum::<f64>() + chances[first] / 2.0;
        let start = drift + first as f64 + 0.5;
        Curve::new(start * step, step, chances[first..=last].to_vec(), area * step)
    }

    /// The largest claim of such a year, and the mean of those below it.
    fn guess(&self, chance: f64) -> f64 {
        let largest = largest(&self.groups, -chance.ln());
        let mean = |claims: &Claims| claims.per_year * claims.law.area(0.0, largest.min(f64::MAX));
        match largest + self.groups.iter().map(mean).sum::<f64>() {
            guess if guess > 0.0 => guess,
            _ => 1.0,
        }
    }
}

impl Ladder for Compound<'_> {
    fn end(&self, rung: i32) -> f64 {
        (self.drift(rung) + self.used_cells()) * step_of(rung)
    }

    fn curve(&self, rung: i32) -> Arc<Curve> {
        let new = || Arc::new(self.new_curve(rung));
        Arc::clone(self.curves.borrow_mut().entry(rung).or_insert_with(new))
    }

    fn rung_above(&self, value: f64) -> f64 {
        (value / self.used_cells()).log2().floor() + 1.0
    }
}

impl Near for Compound<'_> {
    fn rarest(&self) -> f64 {
        RAREST * self.any.max(LEAST_CHANCE)
    }

    fn value(&self, chance: f64) -> f64 {
        if chance >= self.any {
            return 0.0;
        }
        self.search(chance, self.guess(chance))
    }

    fn chance(&self, value: f64) -> f64 {
        if value == 0.0 {
            return self.any;
        }
        self.curve(self.rung_of(value)).chance_past(value).min(self.any)
    }

    fn area_to(&self, value: f64) -> f64 {
        if value == 0.0 {
            return 0.0;
        }
        self.curve(self.rung_of(value)).area_to(value)
    }

    fn mean(&self) -> Option<f64> {
        Some(self.groups.iter().map(|own| own.per_year * own.law.area(0.0, f64::INFINITY)).sum())
    }
}
