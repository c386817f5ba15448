//! Risk figures. Each is written once, for one law. It is computed for every draw of a distribution,
//! and the draws are summarised last.

mod answer;
mod closed_form;
pub mod compare;
mod contrast;
mod costly;
mod density;
mod joint;
mod joint_samples;
mod profile;
mod question;
mod ranks;
mod summary;

pub use answer::{answer, Answers, Request};
pub use contrast::Contrast;
pub use joint::{coefficient, Event};
pub use joint_samples::Samples;
pub use profile::parameter_limits;
pub use question::Figure;
pub use summary::log_moments;
