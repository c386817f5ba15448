//! Draws that are all held within the same bounds.

use super::laws::{Column, Drawn, Hazards, Laws, Made};
use crate::law::{held, Bounds, Held};
use crate::posterior::Sweep;

pub struct Within<'a> {
    pub laws: Made<'a>,
    pub bounds: Bounds,
}

impl Laws for Within<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        Drawn::Other(Box::new(Held { law: self.laws.law(draw), bounds: self.bounds }))
    }

    fn values_together(&self, hazards: Hazards, values: &mut Column) -> bool {
        let is_done = self.laws.values_together(hazards, values);
        values.iter_mut().for_each(|value| *value = held(*value, self.bounds));
        is_done
    }

    fn sweep(&self) -> Option<Sweep<'_>> {
        self.laws.sweep()
    }

    fn sample(&self, draw: usize, chance: f64) -> Option<f64> {
        self.laws.sample(draw, chance).map(|value| held(value, self.bounds))
    }

    fn is_certain(&self) -> bool {
        self.laws.is_certain()
    }

    fn is_costly(&self) -> bool {
        self.laws.is_costly()
    }

    fn index(&self, draw: usize) -> f64 {
        self.laws.index(draw)
    }

    fn data_end(&self) -> f64 {
        self.laws.data_end()
    }
}
