//! Laws that are known exactly. Every risk figure is written in their three primitives.
//!
//! A hazard is the cumulative one: minus the log of the chance of exceeding.

mod extreme;
mod held;
mod pareto;
mod primitives;
mod reshaped;
mod table;

pub use extreme::{Gev, Gpd, Parameters};
pub use held::{held, Bounds, Held, UNBOUNDED};
pub use pareto::Pareto;
pub use primitives::Law;
pub use reshaped::{Reshaped, Reshaping, Top, PIECE_STEP};
pub use table::{standard_hazards, Move, Moved, Table, LAST_HAZARD};
