//! Step 3: what may be wrong with the data or with the fit.

pub mod curvature;
pub mod order;
