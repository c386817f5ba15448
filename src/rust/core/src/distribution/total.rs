//! The laws of a year's total. Each draw is the total under one draw of the claims and of their rate.

use super::laws::{Column, Drawn, Laws, Made, DRAWS, FITTED};
use super::rate::Rate;
use super::scores::shuffled;
use crate::law::{Held, UNBOUNDED};
use crate::total::{Book, Claims, Precision, Simulated, Treaty, Years};
use std::sync::OnceLock;

/// What all the totals of a distribution share.
pub struct Terms<'a> {
    pub treaty: Treaty<'a>,
    /// One book for all the claims, or one for each of their laws.
    pub books: Vec<Book>,
    pub is_predictive: bool,
    /// That of any simulation.
    pub seed: u64,
}

/// One of the groups whose claims a total has.
pub struct Member<'a> {
    pub laws: Made<'a>,
    pub book: &'a Book,
    pub rate: Rate,
    pub rate_errors: Column,
    pub variations: Column,
    pub seed: u64,
}

pub struct Totals<'a> {
    treaty: &'a Treaty<'a>,
    /// Each with its draw for each of the total's.
    members: Vec<(Member<'a>, Vec<usize>)>,
    years: Option<Years>,
    simulated: Vec<OnceLock<Simulated>>,
}

impl<'a> Totals<'a> {
    /// The draws of the members are paired with those of a law that has this `seed`.
    pub fn new(members: Vec<Member<'a>>, terms: &'a Terms, seed: u64) -> Self {
        let (treaty, order) = (&terms.treaty, shuffled(seed));
        let paired = |member: Member<'a>| {
            let mut draws = vec![FITTED; DRAWS + 1];
            order.iter().zip(shuffled(member.seed)).for_each(|(&draw, own)| draws[draw] = own);
            (member, draws)
        };
        Self {
            treaty,
            years: treaty.needs_simulation().then(|| treaty.years(terms.seed, members.len())),
            members: members.into_iter().map(paired).collect(),
            simulated: (0..=DRAWS).map(|_| OnceLock::new()).collect(),
        }
    }

    fn claims(&self, draw: usize) -> Vec<Claims<'_>> {
        let members = self.members.iter().map(|(member, draws)| {
            let draw = draws[draw];
            let law = Box::new(Held { law: member.laws.law(draw), bounds: UNBOUNDED });
            let per_year = member.rate.per_year * member.rate_errors[draw].exp();
            Claims { law, per_year, variation: member.variations[draw] }.under(member.book)
        });
        members.collect()
    }
}

pub fn precision(draw: usize, is_certain: bool) -> Precision {
    match draw {
        _ if is_certain => Precision::Known,
        FITTED => Precision::Estimate,
        _ => Precision::Draw,
    }
}

impl Laws for Totals<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        let draw = if self.is_certain() { FITTED } else { draw };
        let (claims, precision) = (self.claims(draw), precision(draw, self.is_certain()));
        let Some(years) = &self.years else {
            return Drawn::Other(self.treaty.law(claims, precision));
        };
        let simulated =
            self.simulated[draw].get_or_init(|| self.treaty.simulate(&claims, years, precision));
        Drawn::Other(self.treaty.simulated_law(claims, simulated))
    }

    fn is_certain(&self) -> bool {
        self.members.iter().all(|(member, _)| member.laws.is_certain() && member.rate.error == 0.0)
    }

    fn is_costly(&self) -> bool {
        true
    }

    /// That of the largest claim that was seen, as a year's. If no larger one would cost more, no total
    /// lies beyond the data.
    fn data_end(&self) -> f64 {
        let of_year = |Member { laws, book, rate, .. }: &Member| {
            let top = self.treaty.top().min(book.highest_limit());
            let is_seen = top.is_finite() && laws.law(FITTED).hazard(top) <= laws.data_end();
            laws.data_end() - if is_seen { f64::NEG_INFINITY } else { rate.per_year.ln() }
        };
        self.members.iter().map(|(member, _)| of_year(member)).fold(f64::INFINITY, f64::min)
    }
}
