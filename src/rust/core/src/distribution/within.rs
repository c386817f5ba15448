//! Draws that are all held within the same bounds.

use super::laws::{Column, Drawn, Hazards, Laws};
use crate::law::{held, Bounds, Held};

pub struct Within<'a> {
    pub laws: &'a dyn Laws,
    pub bounds: Bounds,
}

impl Laws for Within<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        Drawn::Held(Box::new(Held { law: self.laws.law(draw), bounds: self.bounds }))
    }

    fn values_together(&self, hazards: Hazards, values: &mut Column) -> bool {
        let is_done = self.laws.values_together(hazards, values);
        values.iter_mut().for_each(|value| *value = held(*value, self.bounds));
        is_done
    }

    fn sample(&self, draw: usize, chance: f64) -> f64 {
        held(self.laws.sample(draw, chance), self.bounds)
    }

    fn index(&self, draw: usize) -> f64 {
        self.laws.index(draw)
    }

    fn data_end(&self) -> f64 {
        self.laws.data_end()
    }
}
