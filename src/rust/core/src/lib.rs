//! Tail index estimation from the max-spectrum, in plain Rust.
//!
//! Notation follows Stoev, Michailidis and Taqqu (2011): scale `j` has blocks of `2^j` values,
//! and the spectrum at `j` is the mean `log2` of their maxima. Its slope estimates
//! `H = 1 / alpha`. A spectrum is a slice whose element `j - 1` is scale `j`, with NaN at an
//! undefined scale. Covariances are those of Frechet data with `H = 1`.

pub mod analysis;
pub mod backtest;
// Not `check`: R CMD build leaves out a folder of that name.
pub mod checks;
pub mod classical;
pub mod distribution;
pub mod figure;
pub mod fit;
pub mod joint;
pub mod law;
pub mod model;
pub mod posterior;
pub mod record;
pub mod regression;
pub mod resample;
pub mod series;
pub mod summary;
pub mod support;
pub mod total;

pub use support::error::{Error, Result};
