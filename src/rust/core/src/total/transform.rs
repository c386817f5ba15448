//! From the claims on a grid to their sum, by the fast Fourier transform.

use super::settings::TILT;
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::sync::{Arc, OnceLock};

/// The exponential of minus this is lost beside 1.
const NEGLIGIBLE: f64 = 40.0;

/// Claims whose rate rises and falls as one.
pub struct Arrivals {
    /// The mean number in a year that pass each point of the grid.
    pub passing: Vec<f64>,
    pub variation: f64,
}

pub struct Transform {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    tilts: Vec<f64>,
    /// One minus each point at which a generating function is taken.
    gaps: Vec<Complex64>,
}

/// Minus the log of the generating function of a negative binomial sum, from that of the Poisson sum.
fn mixed(poisson: Complex64, variation: f64) -> Complex64 {
    if variation == 0.0 {
        return poisson;
    }
    let own = poisson * variation;
    let size = (2.0 * own.re + own.norm_sqr()).ln_1p() / (2.0 * variation);
    let angle = if size < NEGLIGIBLE { own.im.atan2(1.0 + own.re) / variation } else { 0.0 };
    Complex64::new(size, angle)
}

/// `1 - exp(-z)`, with all its digits where `z` is small.
fn complement(z: Complex64) -> Complex64 {
    if z.re >= NEGLIGIBLE {
        return 1.0.into();
    }
    let (fall, (sin, cos)) = ((-z.re).exp_m1(), (z.im / 2.0).sin_cos());
    let twice = 2.0 * (1.0 + fall) * sin;
    Complex64::new(twice * sin - fall, twice * cos)
}

impl Transform {
    /// That of two to this power of cells.
    pub fn of(power: u32) -> &'static Self {
        static KNOWN: OnceLock<[OnceLock<Transform>; 32]> = OnceLock::new();
        KNOWN.get_or_init(Default::default)[power as usize].get_or_init(|| Self::new(1 << power))
    }

    fn new(count: usize) -> Self {
        let (mut planner, share) = (RealFftPlanner::new(), |k: usize| k as f64 / count as f64);
        let gap = |k| complement(Complex64::new(TILT * share(1), std::f64::consts::TAU * share(k)));
        Self {
            forward: planner.plan_fft_forward(count),
            inverse: planner.plan_fft_inverse(count),
            tilts: (0..count).map(|k| (-TILT * share(k)).exp()).collect(),
            gaps: (0..=count / 2).map(gap).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.tilts.len()
    }

    /// The chance that the sum of independent arrivals passes each point. Working with chances of
    /// exceeding throughout keeps the digits of the small ones.
    pub fn sum(&self, all: impl Iterator<Item = Arrivals>) -> Vec<f64> {
        let (mut exponents, mut own) =
            (self.forward.make_output_vec(), self.forward.make_output_vec());
        for Arrivals { mut passing, variation } in all {
            passing.resize(self.count(), 0.0);
            passing.iter_mut().zip(&self.tilts).for_each(|(number, tilt)| *number *= tilt);
            self.forward.process(&mut passing, &mut own).expect("the lengths are the plan's own");
            for ((exponent, own), gap) in exponents.iter_mut().zip(&own).zip(&self.gaps) {
                *exponent += mixed(own * gap, variation);
            }
        }
        exponents.iter_mut().zip(&self.gaps).for_each(|(own, gap)| *own = complement(*own) / gap);
        // The first and the last are real but for rounding.
        (exponents[0].im, exponents[self.count() / 2].im) = (0.0, 0.0);
        let mut chances = self.inverse.make_output_vec();
        self.inverse.process(&mut exponents, &mut chances).expect("the lengths are the plan's own");
        let count = self.count() as f64;
        chances.iter_mut().zip(&self.tilts).for_each(|(chance, tilt)| *chance /= tilt * count);
        chances
    }
}
