//! Tails that differ between rows, by covariates or by group. This is the package's own method, and
//! `vignette("model")` states it.
//!
//! In its upper part, the log of a row's value over an origin is `size + exp(heaviness) * t`, and
//! the residual `t` has one law for all rows. The adaptive model is then fitted to that law.

pub mod design;
pub mod groups;
pub mod origin;
mod residual_law;
pub mod sample;
mod scoring;
pub(crate) mod settings;
mod shrinkage;
pub mod terms;
pub mod usual;

pub use scoring::{Effect, Scoring};
