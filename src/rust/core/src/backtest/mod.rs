//! Forecasts of a quantile, set against values that they did not see.

pub mod breaches;
pub mod evidence;
pub mod jackknife;
pub mod loss;
pub mod parts;
pub mod sequence;
pub mod shortfall;
pub mod student;
