//! One law's figure against another's, draw by draw.

use crate::distribution::{Column, FITTED};

#[derive(Clone, Copy, PartialEq)]
pub enum Contrast {
    Ratio,
    Difference,
}

impl Contrast {
    /// Puts the contrast with the `first` in place of each figure. It is NaN where it has no
    /// meaning: for two zeros or two infinities, and for a ratio whose divisor has changed its
    /// sign.
    pub fn apply(self, figures: &mut Column, first: &Column) {
        // A law that is set against itself has no doubt, even in draws where its figure is 0.
        if figures == first && figures.iter().any(|figure| figure.is_normal()) {
            return figures.fill(if self == Self::Ratio { 1.0 } else { 0.0 });
        }
        for (figure, &base) in figures.iter_mut().zip(first) {
            *figure = match self {
                Self::Difference => *figure - base,
                Self::Ratio if base * first[FITTED] < 0.0 => f64::NAN,
                Self::Ratio => *figure / base,
            };
        }
    }

    /// The least and the most that it can be, for these figures of a kind that has this `range`.
    pub fn range(self, figures: &Column, first: &Column, [least, most]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Ratio if figures.iter().chain(first).all(|&x| x >= 0.0) => [0.0, f64::INFINITY],
            Self::Ratio => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Difference => [least - most, most - least],
        }
    }
}
