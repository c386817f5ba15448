//! Rows that may depend on each other: the clusters of a panel or a survey, or the blocks of a series.

mod design_effect;
mod members;

pub use design_effect::design_effect;
pub use members::{Clusters, Membership};
