//! What the core must keep to. The files make one program, as each program takes long to build.

mod classical;
mod common;
mod figures;
mod fits;
mod joint;
mod regression;
mod spectrum;
mod survival;
mod tally;
