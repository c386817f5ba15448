//! The generalised Pareto and the generalised extreme value fits, by maximum likelihood. They are the
//! field's usual methods, as in Coles (2001), and owe nothing to the max-spectrum.

mod atoms;
mod estimate;
mod likelihood;
mod maximum;
mod region;

pub use atoms::Atoms;
pub use estimate::{fit_gev, fit_gpd, Estimate};
pub use likelihood::{Family, Likelihood, Point};
pub use region::{Place, Region};
