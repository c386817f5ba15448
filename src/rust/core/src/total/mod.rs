//! The law of a year's total of claims, gross or under a treaty. `vignette("model")` states the
//! method.

mod cells;
mod claims;
mod compound;
mod far;
mod ladder;
mod settings;
mod simulation;
mod transform;
mod treaty;
mod years;

pub use claims::{Book, Claims};
pub use ladder::{Curve, Ladder};
pub use settings::Precision;
pub use simulation::Simulated;
pub use treaty::{Layer, Part, Treaty};
pub use years::Years;
