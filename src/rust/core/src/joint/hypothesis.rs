//! How two columns may go on beyond their data.
//!
//! Along the diagonal, the chance that both pass the hazard `t` is a sum of two parts. The lasting one
//! falls as `exp(-t)`, as each column's own chance does. The fading one falls as `exp(-decay * t)`.

use super::settings::SHARE_STEPS;

#[derive(Clone, Copy)]
pub struct Hypothesis {
    /// The share of the lasting part, at the anchor.
    pub lasting: f64,
    /// It is 2 for independent columns, and more for those that avoid each other.
    pub decay: f64,
    /// The limit of the chance that one is extreme, given that the other is as extreme.
    pub chi: f64,
}

impl Hypothesis {
    /// The share of the joint extremes that pass a point so much further on.
    pub fn passing(&self, further: f64) -> f64 {
        self.lasting * (-further).exp() + (1.0 - self.lasting) * (-self.decay * further).exp()
    }

    /// The same, as it is seen from an anchor so much further on.
    pub fn moved(self, further: f64) -> Self {
        let lasting = self.lasting * (-further).exp() / self.passing(further);
        Self { lasting: (lasting * SHARE_STEPS).round() / SHARE_STEPS, ..self }
    }

    /// The correlation of normal columns whose joint chance decays as the fading part does.
    pub fn correlation(&self) -> f64 {
        2.0 / self.decay - 1.0
    }
}
