//! The hazard inside a bin, of which the data say nothing.
//!
//! It is taken to be smooth, and about as free to bend as it is seen to be from bin to bin.

use crate::summary::survival::Step;

const PARTS: u32 = 8;
/// The least doubt about the change, across a bin, in the log of the hazard's rate.
const LEAST_BEND: f64 = 0.2;
/// The doubt about the log of the slope of the log odds, in a first bin that starts at zero.
const SLOPE_DOUBT: f64 = 0.9;
/// The knots of such a bin lie this far below its end, in log odds.
const DEPTHS: [f64; 22] = [
    60.0, 40.0, 28.0, 20.0, 15.0, 12.0, 10.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.2, 2.5, 2.0, 1.5, 1.1,
    0.8, 0.5, 0.3, 0.15, 0.05,
];

#[derive(Clone, Copy)]
pub enum Inside {
    /// This share of the way through a bin, in logs, whose rate changes by a factor of about
    /// `exp(bend)` either way.
    Between { share: f64, bend: f64 },
    /// In a first bin from zero, where the log odds of a smaller value are about this much less
    /// than at its end.
    Below { depth: f64 },
}

/// The hazard for each unit of the log of the value.
fn rate(step: &Step) -> f64 {
    step.log_drop() / (step.high.ln() - step.low.ln())
}

impl Inside {
    /// The knots within one of the `steps`, which is taken to start at `low`, upwards. The hazard at
    /// its end has this `std_error`.
    pub fn of(steps: &[Step], step: &Step, low: f64, std_error: f64) -> Vec<(f64, Self)> {
        let index = steps.partition_point(|other| other.high < step.high);
        let is_bin = |other: &&Step| other.is_interval() && other.count > 0.0 && !other.is_final();
        let knots: Vec<(f64, Self)> = if index == 0 && low <= 0.0 {
            // The slope of the log odds against the log of the value, just above the bin, over a rise
            // that is not mere noise.
            let (own, mut hazard) = (step.log_drop(), step.log_drop());
            let later = steps[1..].iter().find(|later| {
                hazard += later.log_drop();
                hazard > own + f64::max(0.3, 3.0 * std_error)
            });
            let span =
                later.map_or(f64::NAN, |later| ((later.high - low) / (step.high - low)).ln());
            let slope =
                Some((hazard.exp_m1() / own.exp_m1()).ln() / span).filter(|x| x.is_normal());
            let value =
                |depth: f64| low + (step.high - low) * (-depth / slope.unwrap_or(1.0)).exp();
            DEPTHS.iter().map(|&depth| (value(depth), Self::Below { depth })).collect()
        } else {
            let neighbours =
                [index.wrapping_sub(1), index + 1].map(|i| steps.get(i).filter(is_bin));
            let changes =
                neighbours.into_iter().flatten().map(|other| (rate(other) / rate(step)).ln().abs());
            let change =
                changes.filter(|change| change.is_finite()).reduce(f64::max).unwrap_or(1.0);
            // Where the rate changes fast, as at the start of a law, it may do so within the bin.
            let bend = f64::hypot(LEAST_BEND, change * (1.0 + change)).min(20.0);
            let knot = |part: u32| {
                let share = f64::from(part) / f64::from(PARTS);
                (
                    crate::summary::tally::atoms::between(low, step.high, share),
                    Self::Between { share, bend },
                )
            };
            (1..PARTS).map(knot).collect()
        };
        let mut last = low;
        let is_new = |knot: &(f64, Self)| {
            knot.0 < step.high && knot.0 > std::mem::replace(&mut last, knot.0)
        };
        knots.into_iter().filter(is_new).collect()
    }

    /// The hazard here, given those at the bin's ends and a standard normal value.
    pub fn hazard(self, start: f64, end: f64, normal: f64) -> f64 {
        match self {
            Self::Between { share, bend } => {
                let bend = bend * normal;
                let reached =
                    if bend == 0.0 { share } else { (bend * share).exp_m1() / bend.exp_m1() };
                start + (end - start) * reached
            }
            Self::Below { depth } => {
                (end.exp_m1() * (-depth * (SLOPE_DOUBT * normal).exp()).exp()).ln_1p()
            }
        }
    }
}
