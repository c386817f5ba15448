//! A programme of excess-of-loss layers: what it pays in a year, what it leaves, and what a layer costs.

use super::claims::{self, Claims, Spans};
use super::compound::total;
use super::far::Total;
use super::settings::Precision;
use super::simulation::Simulated;
use super::years::Years;
use crate::law::Law;
use crate::support::workers::Workers;
use crate::Result;

#[derive(Clone, Copy)]
pub struct Layer<'a> {
    pub attachment: f64,
    pub limit: f64,
    /// What a year's losses to the layer must pass before it pays.
    pub deductible: f64,
    /// How often its limit is restored in a year, which may be without end.
    pub reinstatements: f64,
    /// What each reinstatement costs, as a share of the premium. The last serves for all later ones.
    pub premiums: &'a [f64],
}

impl Layer<'_> {
    fn span(&self) -> [f64; 2] {
        [self.attachment, self.attachment + self.limit]
    }

    /// The span of a year's losses to the layer that uses its limit from the `first` time to the
    /// `last`.
    fn uses(&self, first: f64, last: f64) -> [f64; 2] {
        [first, last]
            .map(|times| self.deductible + if times > 0.0 { times * self.limit } else { 0.0 })
    }

    /// The span of those that it pays.
    fn cover(&self) -> [f64; 2] {
        self.uses(0.0, self.reinstatements + 1.0)
    }

    fn has_aggregate_terms(&self) -> bool {
        self.cover() != [0.0, f64::INFINITY]
    }

    /// The premium which, with those for reinstatements, has the mean of what the layer pays. They
    /// are in proportion to the amount that is reinstated.
    pub fn price(&self, claims: Claims, precision: Precision) -> f64 {
        let losses = total(vec![claims.within(Spans(vec![self.span()]))], precision);
        let mean = |[from, to]: [f64; 2]| if from < to { losses.area(from, to) } else { 0.0 };
        let further = |(&share, before): (&f64, u32)| {
            let is_last = before as usize + 1 == self.premiums.len();
            let last = if is_last { f64::INFINITY } else { f64::from(before + 1) };
            share * mean(self.uses(before.into(), last.min(self.reinstatements))) / self.limit
        };
        let paid = self.premiums.iter().zip(0..).filter(|(&share, _)| share > 0.0);
        mean(self.cover()) / (1.0 + paid.map(further).sum::<f64>())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Ceded,
    Net,
}

/// The layers lie one above another. With none, the net is the gross.
pub struct Treaty<'a> {
    pub layers: Vec<Layer<'a>>,
    pub part: Part,
}

fn parts<'a>(groups: Vec<Claims<'a>>, spans: &Spans) -> Vec<Claims<'a>> {
    groups.into_iter().map(|claims| claims.within(spans.clone())).collect()
}

impl Treaty<'_> {
    /// The spans of a claim that are in the part, aggregate terms aside.
    fn spans(&self) -> Spans {
        self.in_part(Spans(self.layers.iter().map(Layer::span).collect()))
    }

    fn in_part(&self, ceded: Spans) -> Spans {
        if self.part == Part::Ceded {
            ceded
        } else {
            ceded.others()
        }
    }

    /// The size beyond which a claim adds no more to the part.
    pub fn top(&self) -> f64 {
        self.spans().0.last().map_or(0.0, |span| span[1])
    }

    /// Whether the part depends on more than one sum of a year's claims.
    pub fn needs_simulation(&self) -> bool {
        self.accounts().len() > 1 && self.layers.iter().any(Layer::has_aggregate_terms)
    }

    /// One for each layer, and for the net one more for the rest.
    fn accounts(&self) -> Vec<Spans> {
        let layers = self.layers.iter().map(|layer| Spans(vec![layer.span()]));
        layers.chain((self.part == Part::Net).then(|| self.spans())).collect()
    }

    pub fn years(&self, seed: u64, groups: usize) -> Result<Years> {
        Years::new(seed, groups, self.accounts().len())
    }

    pub fn simulate(
        &self,
        groups: &[Claims],
        years: &Years,
        precision: Precision,
        workers: &impl Workers,
    ) -> Result<Simulated> {
        let counted = |layer: &Layer| self.in_part(Spans(vec![layer.cover()]));
        let whole = Spans(Vec::new()).others();
        let counted: Vec<Spans> = self.layers.iter().map(counted).chain([whole]).collect();
        let settle = |sums: &[f64]| sums.iter().zip(&counted).map(|(&sum, own)| own.of(sum)).sum();
        Simulated::new(groups, &self.accounts(), settle, years, precision, workers)
    }

    pub fn simulated_law<'a>(
        &self,
        groups: Vec<Claims<'a>>,
        years: &'a Simulated,
    ) -> Box<dyn Law + 'a> {
        // A claim that is alone in its year bears the deductibles itself.
        let paid = |layer: &Layer| [layer.attachment + layer.deductible, layer.span()[1]];
        let alone = self
            .in_part(Spans(self.layers.iter().map(paid).filter(|own| own[0] < own[1]).collect()));
        Box::new(Total::new(years, parts(groups, &alone).into()))
    }

    /// For a part that needs no simulation.
    pub fn law<'a>(&self, groups: Vec<Claims<'a>>, precision: Precision) -> Box<dyn Law + 'a> {
        let law = Box::new(total(parts(groups, &self.spans()), precision));
        match self.layers[..] {
            [layer] if self.part == Part::Ceded => {
                Box::new(claims::Part { law, spans: Spans(vec![layer.cover()]) })
            }
            _ => law,
        }
    }
}
