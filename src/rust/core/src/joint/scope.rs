//! Which of a table's rows the model learns from, and beyond which it stands for them.

use super::settings::{anchor_count, learning_count, DEPTHS, SHOCK_ANCHORS};

/// Shares of the rows, at each depth.
#[derive(Clone, Copy)]
pub struct Scope {
    pub learning: [f64; DEPTHS],
    pub anchors: [f64; DEPTHS],
}

impl Scope {
    /// For so many `storms`. If the top `shocks` of them are unlike the rest, only those count.
    pub fn new(storms: f64, shocks: Option<f64>) -> Self {
        let (storms, most) = (storms.max(1.0), shocks.unwrap_or(f64::INFINITY));
        let learning = |depth| learning_count(storms, depth).min(most) / storms;
        let anchor = |depth| anchor_count(storms, depth).min(most * SHOCK_ANCHORS[depth]) / storms;
        Self { learning: std::array::from_fn(learning), anchors: std::array::from_fn(anchor) }
    }
}
