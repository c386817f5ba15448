//! What the times of a record say: how many events a year has, and whether things have changed.

pub mod rate;
mod settings;
pub mod shares;
pub mod trend;
