//! Tails that differ between rows, by covariates or by group. This is the package's own method, and
//! `vignette("model")` states it.
//!
//! In its upper part, a row's value follows from a residual by the row's size, spread and shape, and
//! the residual has one law for all rows. The adaptive model is then fitted to the usual row's law.

mod additivity;
pub mod columns;
pub mod design;
pub mod form;
pub mod groups;
pub mod index;
mod links;
pub mod members;
pub mod misfit;
pub mod origin;
mod region;
mod residual_law;
pub mod sample;
pub(crate) mod sandwich;
mod scoring;
pub(crate) mod settings;
pub(crate) mod shrinkage;
mod standard;
pub mod terms;
pub mod usual;
mod wald;

pub use scoring::{pair_of, Scored, Scoring};
