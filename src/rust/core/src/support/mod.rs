//! What every step uses: errors, memory, workers and special functions.

pub mod dispersion;
pub mod error;
pub mod gamma;
pub mod gaussian;
pub mod memory;
pub mod mixture;
pub mod root;
pub mod special;
pub mod stop;
pub mod wide;
pub mod workers;
