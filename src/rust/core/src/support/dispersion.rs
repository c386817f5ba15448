//! What to make of a variance that is measured to be larger than independence would give.

/// The normal value at the upper end of a 95% interval.
const USUAL_SCORE: f64 = 1.96;
/// An excess within this many standard errors of none counts for nothing. So many further on, it
/// counts half.
const IGNORED_ERRORS: f64 = 0.25;
const HALF_TRUSTED_ERRORS: f64 = 1.25;
/// Student's law is not had with fewer degrees of freedom.
const LEAST_FREEDOM: f64 = 1.5;

/// The value of Student's law that is as rare as a positive normal `score`, after Peizer and Pratt.
pub fn student(score: f64, freedom: f64) -> f64 {
    let df = freedom.max(LEAST_FREEDOM);
    let factor = (df - 5.0 / 6.0) / (df - 2.0 / 3.0 + 0.1 / df).powi(2);
    (df * (score * score * factor).exp_m1()).sqrt()
}

/// A variance over that for independent rows.
#[derive(Clone, Copy)]
pub struct Dispersion {
    pub ratio: f64,
    /// Its degrees of freedom.
    pub freedom: f64,
    /// Its standard error if the rows are independent.
    pub noise: f64,
}

impl Dispersion {
    pub fn new(ratio: f64, freedom: f64) -> Self {
        Self { ratio, freedom, noise: (2.0 / freedom).sqrt() }
    }

    /// The share of the excess over 1 that is believed.
    fn trust(self) -> f64 {
        let errors = (self.ratio - 1.0) / self.noise - IGNORED_ERRORS;
        if errors > 0.0 {
            (1.0 + (HALF_TRUSTED_ERRORS / errors).powi(2)).recip()
        } else {
            0.0
        }
    }

    /// The part of the excess that is not put down to chance.
    pub fn excess(self) -> f64 {
        Some(self.trust()).filter(|&trust| trust > 0.0).map_or(0.0, |own| own * (self.ratio - 1.0))
    }

    /// The factor for a variance, which is at least 1. It makes a normal interval as wide as Student's.
    pub fn factor(self) -> f64 {
        let widening = (student(USUAL_SCORE, self.freedom) / USUAL_SCORE).powi(2);
        let trust = Some(self.trust()).filter(|&trust| trust > 0.0);
        1.0 + trust.map_or(0.0, |trust| trust * (self.ratio * widening - 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_values_are_those_of_the_tables() {
        for (freedom, value) in [(2.0, 4.303), (5.0, 2.571), (30.0, 2.042), (1e6, 1.960)] {
            assert!((student(1.96, freedom) / value - 1.0).abs() < 0.01);
        }
    }

    #[test]
    fn only_a_plain_excess_counts_in_full() {
        for ratio in [0.0, 0.5, 1.01, f64::NAN] {
            assert_eq!(Dispersion::new(ratio, 100.0).factor(), 1.0);
        }
        assert_eq!(Dispersion::new(5.0, 0.0).factor(), 1.0);
        assert!((Dispersion::new(5.0, 1e4).factor() - 5.0).abs() < 0.01);
    }
}
