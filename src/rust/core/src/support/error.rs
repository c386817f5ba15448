//! The ways in which a computation can fail.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The values hold a NaN or an infinity.
    NotFinite,
    /// A count, weight, flag or limit is impossible.
    BadRow,
    /// Rows have different ceilings, and are also censored, binned or entered late.
    MixedCeilings,
    /// Working memory could not be had.
    OutOfMemory,
    /// A spectrum would count more values than a double can.
    TooManyValues,
    /// Too few scales are defined for the fit that was asked for.
    TooFewScales,
    /// The data are valid, but what they give is not a finite number.
    NoEstimate,
    /// The user asked for the job to stop.
    Interrupted,
    /// The arguments contradict each other, as those from a damaged object do.
    Invalid,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Fails with [`Error::Invalid`] unless `condition` holds.
pub fn require(condition: bool) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::Invalid)
    }
}
