//! How the columns of a table are extreme together. This layer sees only their ranks: a point is
//! given by each column's own hazard there. `vignette("model")` states the method.

mod anchor;
mod belief;
mod cells;
mod choice;
mod copula;
mod decay;
mod diagonal;
mod hypothesis;
mod many;
mod opposition;
mod pair;
mod rows;
mod sampler;
mod scope;
mod settings;
mod storms;
mod table;

pub use belief::Dependence;
pub use cells::cells_of;
pub use choice::Choice;
pub use copula::PairCopula;
pub use many::ManyCopula;
pub use opposition::is_opposed;
pub use rows::When;
pub use sampler::Sampler;
pub(crate) use settings::MOST_SURPRISE;
pub use storms::Storms;
pub use table::Table;
