//! The law of one column of a joint fit, given that another passes a value.

use super::laws::{Drawn, Laws, FITTED};
use super::margin::Margin;
use crate::joint::{Choice, PairCopula, Table, MOST_SURPRISE};
use crate::law::{Law, LAST_HAZARD};
use crate::support::root::crossing;
use crate::{Error, Result};

/// An area is summed over pieces this wide in the column's own hazard, until the rest is so small a share.
const PIECE: f64 = 0.125;
const NEGLIGIBLE: f64 = 1e-5;

pub struct Condition<'a> {
    pub table: Table<'a>,
    /// Those of each column; see `Pairing`.
    pub draws: Vec<&'a [i32]>,
    pub column: usize,
    pub value: f64,
}

pub struct Given<'a> {
    copula: PairCopula,
    margin: Margin<'a>,
    /// The hazard of the condition in each draw.
    hazards: Vec<f64>,
    data_end: f64,
}

impl<'a> Given<'a> {
    /// The `margins` are of the condition's column, and of this `column`.
    pub fn new(condition: &Condition, column: usize, margins: [Margin<'a>; 2]) -> Result<Self> {
        let [given, margin] = margins;
        let fitted = given.hazard(FITTED, condition.value);
        if fitted + MOST_SURPRISE > LAST_HAZARD / 8.0 {
            return Err(Error::NoEstimate);
        }
        let hazard = |draw| given.hazard(draw, condition.value).min(fitted + MOST_SURPRISE);
        Ok(Self {
            copula: PairCopula::new(&condition.table, [condition.column, column])?,
            hazards: (0..=FITTED).map(hazard).collect(),
            data_end: given.laws.data_end() - fitted,
            margin,
        })
    }
}

impl Laws for Given<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        let (own, choice, given) = (self.margin.law(draw), Choice::of(draw), self.hazards[draw]);
        Drawn::Other(Box::new(GivenLaw { copula: &self.copula, own, choice, given }))
    }

    fn is_costly(&self) -> bool {
        true
    }

    fn data_end(&self) -> f64 {
        self.data_end
    }
}

struct GivenLaw<'a> {
    copula: &'a PairCopula,
    /// The column's law without the condition.
    own: Drawn<'a>,
    choice: Choice,
    given: f64,
}

impl GivenLaw<'_> {
    fn hazard_at(&self, own_hazard: f64) -> f64 {
        match own_hazard > 0.0 {
            true => self.copula.hazard(self.choice, [self.given, own_hazard]) - self.given,
            false => 0.0,
        }
    }
}

impl Law for GivenLaw<'_> {
    fn value(&self, hazard: f64) -> f64 {
        if hazard <= 0.0 {
            return self.own.value(0.0);
        }
        if hazard + self.given >= LAST_HAZARD {
            return self.own.value(hazard + self.given);
        }
        // On this scale a very small hazard is found as closely as a large one.
        let surplus = |root: f64| self.hazard_at(root * root) / hazard - 1.0;
        self.own.value(crossing(surplus, [0.0, (hazard + self.given).sqrt()]).powi(2))
    }

    fn hazard(&self, value: f64) -> f64 {
        self.hazard_at(self.own.hazard(value))
    }

    /// Within a piece the chance is taken to be straight in the column's own.
    fn area(&self, from: f64, to: f64) -> f64 {
        let point = |value: f64| {
            let own = self.own.hazard(value).max(0.0);
            (value, own, (-self.hazard_at(own)).exp())
        };
        let ((mut value, mut own, mut chance), mut area) = (point(from), 0.0);
        let (mut asked, first) = (own, own.max(self.given));
        while value < to && chance > 0.0 {
            // No chance is more than the column's own, over that of the condition.
            let rest = self.own.area(value, to);
            let is_last = (rest * self.given.exp() <= NEGLIGIBLE * area) || own > first + 30.0;
            if is_last || rest == f64::INFINITY || asked > LAST_HAZARD / 2.0 {
                return area + chance * own.exp() * rest;
            }
            asked = asked.max(own);
            asked +=
                (asked / 2.0).clamp(PIECE / 64.0, PIECE) * (1.0 + (asked - first).max(0.0) / 4.0);
            let next = point(self.own.value(asked).clamp(value, to));
            let [start, end] = [own, next.1].map(|hazard| (-hazard).exp());
            let slope = if start > end { (chance - next.2) / (start - end) } else { 0.0 };
            if next.0 > value {
                area += (chance - slope * start) * (next.0 - value)
                    + slope * self.own.area(value, next.0);
            }
            (value, own, chance) = next;
        }
        area
    }

    fn shape(&self) -> f64 {
        self.own.shape()
    }
}
