//! What the order of a time series says about its extremes.

pub mod batch_means;
pub mod clusters;
pub mod extremal;
pub mod gaps;
pub mod inflation;
pub mod rolling;
