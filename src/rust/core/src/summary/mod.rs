//! Step 1: values become a small summary that can be extended and pooled.

pub mod clusters;
pub mod curve;
pub mod disjoint;
pub mod kernel;
pub mod largest;
pub mod levels;
pub mod log_sum;
pub mod order_free;
pub mod ranks;
pub mod side;
pub mod survival;
pub mod tally;
