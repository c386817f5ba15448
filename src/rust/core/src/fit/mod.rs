//! Step 2: a summary becomes an estimate of `H`.

pub mod adaptive;
pub mod covariance;
pub mod gls;
pub mod hill;
pub mod selection;
