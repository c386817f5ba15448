//! Rows that are censored at a value which other rows have exactly.
//!
//! The curve takes such a row to be larger, as Kaplan and Meier do. If it may equal the value, the
//! hazard there is too low.

use crate::summary::survival::Survival;
use crate::summary::tally::Tally;

/// The other reading must move the cumulative hazard by this many standard errors.
const LEAST_SHIFT: f64 = 1.0;

/// The value at which the reading matters most, if it matters.
pub fn doubtful_tie(tally: &Tally, survival: &Survival) -> Option<f64> {
    let mut censored = tally.censored.iter().peekable();
    censored.peek()?;
    let (mut shift, mut matters, mut worst) = (0.0, false, (0.0, f64::NAN));
    for (step, (_, variance)) in survival.steps.iter().zip(survival.cumulative()) {
        while censored.next_if(|atom| atom.value < step.high).is_some() {}
        let tied = censored.peek().filter(|atom| atom.value == step.high && !step.is_interval());
        // With no other row beyond, the value is a cap whose own rows were told apart.
        let survivors = step.at_risk - step.events;
        if let Some(tied) =
            tied.filter(|tied| step.count > 1.0 && tied.mass < survivors * (1.0 - 1e-9))
        {
            let own =
                (step.events / (survivors - tied.mass)).ln_1p() - (step.events / survivors).ln_1p();
            shift += own;
            matters |= shift > LEAST_SHIFT * variance.sqrt();
            worst = if own > worst.0 { (own, step.high) } else { worst };
        }
    }
    matters.then_some(worst.1)
}
