//! Distributions: vectors of uncertain laws, one for each group, window or row. Every kind of fit
//! becomes one, and nothing above this layer asks which kind it was.

mod classical;
mod effects;
mod given;
mod laws;
mod line;
mod margin;
mod pooled;
mod predictive;
mod rate;
mod recipe;
mod row;
mod sample;
mod scores;
mod total;
mod usual;
mod within;

pub use classical::Classical;
pub use effects::{Doubt, Effects};
pub use given::Condition;
pub use laws::{Column, Hazards, Laws, DRAWS, FITTED};
pub use line::Line;
pub use margin::{Margin, Pairing};
pub use rate::Rate;
pub use recipe::{Distribution, Kind, Recipe, Rows, Uncertain};
pub use sample::Sample;
pub use scores::shuffled;
pub use total::{precision, Terms};
pub use usual::Usual;
