//! Step 3: what may be wrong with the data or with the fit.

pub mod censoring;
pub mod codes;
pub mod curvature;
pub mod leftover;
pub mod order;
pub mod outliers;
pub mod power_tail;
