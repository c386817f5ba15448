//! The laws of a year's total. Each draw is the total under one draw of the claims and of their rate.

use super::laws::{Column, Drawn, Laws, Made, DRAWS, FITTED};
use super::rate::Rate;
use super::scores::shuffled;
use crate::law::{Held, Pareto, UNBOUNDED};
use crate::support::error::require;
use crate::support::workers::{Serial, Workers};
use crate::total::{Book, Claims, Precision, Simulated, Treaty, Years};
use crate::Result;
use std::sync::OnceLock;

/// What all the totals of a distribution share.
pub struct Terms<'a> {
    pub treaty: Treaty<'a>,
    /// One book for all the claims, or one for each of their laws.
    pub books: Vec<Book>,
    pub is_predictive: bool,
    /// That of the simulation, if the treaty needs one.
    pub seed: Option<u64>,
}

/// One of the groups whose claims a total has.
pub struct Member<'a> {
    pub laws: Made<'a>,
    pub book: &'a Book,
    pub rate: Rate,
    pub rate_errors: Column,
    pub variations: Column,
    /// See `Recipe::order`.
    pub order: Vec<usize>,
}

pub struct Totals<'a> {
    treaty: &'a Treaty<'a>,
    /// Each with its draw for each of the total's.
    members: Vec<(Member<'a>, Vec<usize>)>,
    years: Option<Years>,
    simulated: Vec<OnceLock<Result<Simulated>>>,
}

impl<'a> Totals<'a> {
    /// The draws of the members are paired with those of a law that has this `seed`.
    pub fn new(
        members: Vec<Member<'a>>,
        terms: &'a Terms,
        seed: u64,
        workers: &impl Workers,
    ) -> Result<Self> {
        require(terms.treaty.needs_simulation() == terms.seed.is_some())?;
        let (treaty, order) = (&terms.treaty, shuffled(seed));
        let paired = |member: Member<'a>| {
            let mut draws = vec![FITTED; DRAWS + 1];
            order.iter().zip(&member.order).for_each(|(&draw, &own)| draws[draw] = own);
            (member, draws)
        };
        let totals = Self {
            treaty,
            years: terms.seed.map(|seed| treaty.years(seed, members.len())).transpose()?,
            members: members.into_iter().map(paired).collect(),
            simulated: (0..=DRAWS).map(|_| OnceLock::new()).collect(),
        };
        // The fitted law has many batches of years, which the threads can share.
        totals.simulation(FITTED, workers).transpose()?;
        Ok(totals)
    }

    fn simulation(&self, draw: usize, workers: &impl Workers) -> Option<Result<&Simulated>> {
        let (years, precision) = (self.years.as_ref()?, precision(draw, self.is_certain()));
        let simulate = || self.treaty.simulate(&self.claims(draw), years, precision, workers);
        Some(self.simulated[draw].get_or_init(simulate).as_ref().map_err(|&error| error))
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
        let claims = self.claims(draw);
        match self.simulation(draw, &Serial) {
            None => Drawn::Other(self.treaty.law(claims, precision(draw, self.is_certain()))),
            Some(Ok(years)) => Drawn::Other(self.treaty.simulated_law(claims, years)),
            // The job was stopped, which the caller finds out, or else the draw has no figures.
            Some(Err(_)) => Drawn::Pareto(Pareto { sigma: f64::NAN, slope: f64::NAN }),
        }
    }

    fn is_certain(&self) -> bool {
        self.members.iter().all(|(member, _)| member.laws.is_certain() && member.rate.error == 0.0)
    }

    fn is_costly(&self) -> bool {
        true
    }

    /// The hazard of a year that has a claim as large as the largest that was seen.
    fn data_end(&self) -> f64 {
        let of_year = |Member { laws, book, rate, .. }: &Member| {
            let top = self.treaty.top().min(book.highest_limit());
            // If no larger claim would cost more, no total lies beyond the data.
            if top.is_finite() && laws.law(FITTED).hazard(top) <= laws.data_end() {
                return f64::INFINITY;
            }
            laws.data_end() - rate.per_year.ln()
        };
        self.members.iter().map(|(member, _)| of_year(member)).fold(f64::INFINITY, f64::min)
    }
}
