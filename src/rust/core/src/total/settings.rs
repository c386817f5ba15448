//! How finely a total is computed. `vignette("model")` states these.

/// A transform damps its last cell by the exponential of this, so that little of the sum wraps round.
pub const TILT: f64 = 16.0;
/// The share of its cells that are used. In the others, undoing the tilt magnifies rounding too much.
pub const USED_SHARE: f64 = 0.75;
/// A transform tells chances down to this share of the chance of any claim.
pub const RAREST: f64 = 1e-9;
/// With more claims a year than this, most lie within a cell or two, and so the grid is finer.
const MANY_CLAIMS: f64 = 1000.0;

/// The years that are simulated together.
pub const BATCH: usize = 1 << 14;
/// So many of a year's largest claims are simulated, on average, and at least so many of each group.
pub const LARGEST_CLAIMS: f64 = 32.0;
pub const FEWEST_CLAIMS: f64 = 8.0;
/// Half the years get a further claim, which may be as large as one in so many years.
pub const LONGEST_PERIOD: f64 = 1e10;
/// The simulated years serve up to the total that has so many above it, after their weights, and down
/// to this chance, beside which that of still larger claims is negligible.
pub const RAREST_SIMULATED: f64 = 1e3 / LONGEST_PERIOD;
pub const FEWEST_YEARS: f64 = 30.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Draw,
    Estimate,
    /// That of a law which has no interval to hide an error in.
    Known,
}

impl Precision {
    /// The cells of a grid are two to this power.
    pub fn power(self, per_year: f64) -> u32 {
        let usual = if self == Self::Draw { 12 } else { 15 };
        usual + if per_year > MANY_CLAIMS { 2 } else { 0 }
    }

    pub fn batches(self) -> usize {
        match self {
            Self::Draw => 1,
            Self::Estimate => 16,
            Self::Known => 64,
        }
    }
}
