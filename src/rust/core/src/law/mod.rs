//! Laws that are known exactly. Every risk figure is written in their three primitives.
//!
//! A hazard is the cumulative one: minus the log of the chance of exceeding.

mod pareto;
mod primitives;
mod table;

pub use pareto::Pareto;
pub use primitives::Law;
pub use table::{standard_hazards, Move, Moved, Table};
