//! What each figure is, for one draw.

use super::density::densities;
use crate::distribution::{precision, Column, Hazards, Rate, Uncertain, FITTED};
use crate::law::{Bounds, Held, Law, UNBOUNDED};
use crate::total::{Book, Claims, Layer};

/// A return level is not sought below this hazard, however low a draw's rate is.
pub const LEAST_HAZARD: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
pub enum Figure {
    /// The value that is exceeded with a chance, and the mean of those beyond it.
    Quantile,
    Shortfall,
    /// The chance of exceeding a value, and the density there.
    Probability,
    Density,
    /// The mean cost of a layer, times the rate.
    Layer,
    /// The value that is exceeded once in a period, and the period of a value.
    Level,
    Period,
    /// The chance that a value is exceeded within some years.
    Chance,
    /// The simulated value that goes with a uniform number.
    Sample,
    Alpha,
    /// The signed shape `xi`.
    Shape,
}

impl Figure {
    /// Whether every law's figure moves one way with the number that it is asked at.
    pub fn is_monotone(self) -> bool {
        matches!(self, Self::Quantile | Self::Probability | Self::Level | Self::Period)
    }

    /// The least and the most that it can be, for values within these `bounds`.
    pub fn range(self, bounds: Bounds) -> Bounds {
        match self {
            Self::Quantile | Self::Shortfall | Self::Level | Self::Sample => bounds,
            Self::Shape => UNBOUNDED,
            Self::Probability | Self::Chance => [0.0, 1.0],
            Self::Density | Self::Layer | Self::Period | Self::Alpha => [0.0, f64::INFINITY],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub figure: Figure,
    pub at: f64,
    /// The limit of a layer, or the years within which a chance is.
    pub span: f64,
    /// The policies whose limits lie inside the layer, and the share of those that cover all of it.
    cutting: &'a [[f64; 2]],
    whole: Option<f64>,
    /// That of a quantile, a shortfall or a level, at the fitted rate.
    pub hazard: f64,
    /// Those of a layer whose price follows from a whole year's losses.
    pub terms: Option<&'a Layer<'a>>,
}

impl<'a> Question<'a> {
    /// The `book` has the different limits of the policies, from the least up, each with the share
    /// that have it.
    pub fn new(figure: Figure, at: f64, span: f64, book: &'a [[f64; 2]], per_year: f64) -> Self {
        let hazard = match figure {
            Figure::Level => (-(1.0 / (at * per_year)).ln()).max(LEAST_HAZARD),
            _ => -at.ln(),
        };
        let book = &book[book.partition_point(|policy| policy[0] <= at)..];
        let (cutting, whole) = book.split_at(book.partition_point(|own| own[0] - at < span));
        let whole = whole.iter().map(|policy| policy[1]).reduce(|sum, share| sum + share);
        Self { figure, at, span, cutting, whole, hazard, terms: None }
    }

    /// The different widths to which the policies cut the layer, each with the share that do.
    pub fn widths(&self) -> impl Iterator<Item = [f64; 2]> + 'a {
        let (attachment, limit) = (self.at, self.span);
        let cut = self.cutting.iter().map(move |policy| [policy[0] - attachment, policy[1]]);
        cut.chain(self.whole.map(|share| [limit, share]))
    }

    /// The mean of `min(max(X - attachment, 0), width)` over the policies.
    fn layer(&self, law: &dyn Law) -> f64 {
        let (mut reached, mut area, mut mean) = (self.at, 0.0, 0.0);
        for [width, share] in self.widths() {
            area += law.area(reached, self.at + width);
            mean += share * area.clamp(0.0, width);
            reached = self.at + width;
        }
        mean
    }

    /// The same for a year, under aggregate terms.
    fn price(&self, terms: &Layer, law: &dyn Law, uncertain: &Uncertain, draw: usize) -> f64 {
        let book = Book::new(self.widths().map(|[width, share]| [self.at + width, share]));
        let claims = Claims {
            law: Box::new(Held { law, bounds: UNBOUNDED }),
            per_year: uncertain.rate.per_year * uncertain.rate_errors[draw].exp(),
            variation: uncertain.variation(draw),
        };
        terms.price(claims.under(&book), precision(draw, uncertain.is_certain()))
    }

    /// The hazard of a quantile or a level, in a draw whose log rate has this error.
    fn hazard_with(&self, rate_error: f64) -> f64 {
        match self.figure {
            Figure::Level if rate_error != 0.0 => (self.hazard + rate_error).max(LEAST_HAZARD),
            _ => self.hazard,
        }
    }

    /// The chance of at least one event in the span, if one value is such an event with this `chance`.
    pub fn chance_within(&self, chance: f64, rate: Rate) -> f64 {
        -(-rate.yearly_hazard(chance) * self.span).exp_m1()
    }

    #[inline]
    pub fn of(&self, uncertain: &Uncertain, draw: usize) -> f64 {
        self.of_law(&*uncertain.laws.law(draw), uncertain, draw)
    }

    /// The same, if the `law` of that draw is at hand.
    #[inline]
    pub fn of_law(&self, law: &dyn Law, uncertain: &Uncertain, draw: usize) -> f64 {
        self.at_rate(law, uncertain, draw, uncertain.rate_errors[draw])
    }

    /// The same, if the log of the rate has this error.
    #[inline]
    pub fn at_rate(
        &self,
        law: &dyn Law,
        uncertain: &Uncertain,
        draw: usize,
        rate_error: f64,
    ) -> f64 {
        let Uncertain { laws, rate, .. } = uncertain;
        let per_year = || rate.per_year * rate_error.exp();
        let chance = || law.chance(self.at);
        match self.figure {
            Figure::Quantile | Figure::Level => law.value(self.hazard_with(rate_error)),
            Figure::Shortfall => {
                let quantile = law.value(self.hazard);
                quantile + law.area(quantile, f64::INFINITY) / self.at
            }
            Figure::Probability => chance(),
            Figure::Density => densities(law)(self.at),
            Figure::Layer => match self.terms {
                Some(terms) => self.price(terms, law, uncertain, draw),
                None => per_year() * self.layer(law),
            },
            Figure::Period => 1.0 / (per_year() * chance()),
            Figure::Chance => self.chance_within(chance(), Rate { per_year: per_year(), ..*rate }),
            Figure::Sample => laws.sample(draw, self.at).unwrap_or_else(|| law.value(self.hazard)),
            Figure::Alpha => laws.index(draw).recip(),
            Figure::Shape => law.shape(),
        }
    }

    /// The figure of every draw, and of the fitted law.
    pub fn of_all(&self, uncertain: &Uncertain, figures: &mut Column) {
        if uncertain.is_certain() {
            return figures.fill(self.of(uncertain, FITTED));
        }
        let of_draw = &|draw: usize| self.hazard_with(uncertain.rate_errors[draw]);
        let hazards = Hazards { fitted: self.hazard, of_draw };
        let is_shared_value = self.figure == Figure::Quantile
            || self.figure == Figure::Level && uncertain.shares_rate;
        if !(is_shared_value && uncertain.laws.values_together(hazards, figures)) {
            figures.iter_mut().enumerate().for_each(|(draw, x)| *x = self.of(uncertain, draw));
        }
    }

    /// The fitted `law`'s chance of exceeding the point that the question is about, given its figure.
    pub fn exceedance(&self, law: &dyn Law, fitted: f64) -> f64 {
        match self.figure {
            Figure::Probability => fitted,
            // The upper end is no rarer than anything: it is never passed.
            Figure::Quantile if self.at == 0.0 => f64::NAN,
            Figure::Quantile | Figure::Shortfall | Figure::Sample => self.at,
            Figure::Level => (-self.hazard).exp(),
            Figure::Layer if self.widths().all(|[width, _]| width == 0.0) => f64::NAN,
            Figure::Alpha | Figure::Shape => f64::NAN,
            _ => law.chance(self.at),
        }
    }
}
