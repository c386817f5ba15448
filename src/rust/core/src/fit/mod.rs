//! Step 2: a summary becomes an estimate of `H`.

pub mod adaptive;
pub mod bias_prior;
pub mod covariance;
pub mod gls;
pub mod mixture;
pub mod selection;
