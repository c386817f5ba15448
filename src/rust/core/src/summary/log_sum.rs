//! A sum of base-2 logarithms, kept as the product of the values. Adding exponents and
//! multiplying mantissas costs far less than a logarithm, and loses one rounding a value
//! however large the sum has grown.

pub const FRACTION_BITS: u32 = 52;
pub const FRACTION_MASK: u64 = (1 << FRACTION_BITS) - 1;
pub const EXPONENT_BIAS: u64 = 1023;
pub const ONE_BITS: u64 = EXPONENT_BIAS << FRACTION_BITS;

/// The product `mantissa * 2^exponent`. The mantissa is in `[1, 2)`, or NaN once a value that
/// is not positive has been added.
#[derive(Clone, Copy, Debug)]
pub struct LogSum {
    pub exponent: f64,
    pub mantissa: f64,
}

/// The biased exponent and the mantissa of a positive normal number.
#[inline]
pub fn split(x: f64) -> (u64, f64) {
    let bits = x.to_bits();
    (bits >> FRACTION_BITS, f64::from_bits((bits & FRACTION_MASK) | ONE_BITS))
}

impl LogSum {
    pub const ZERO: Self = Self { exponent: 0.0, mantissa: 1.0 };
    pub const UNDEFINED: Self = Self { exponent: 0.0, mantissa: f64::NAN };

    /// The sum that holds `log2(x)` alone.
    #[inline]
    pub fn of(x: f64) -> Self {
        if x >= f64::MIN_POSITIVE {
            let (biased, mantissa) = split(x);
            Self { exponent: f64::from(biased as i32 - EXPONENT_BIAS as i32), mantissa }
        } else if x > 0.0 {
            let normal = Self::of(x * (1_u64 << FRACTION_BITS) as f64);
            Self { exponent: normal.exponent - f64::from(FRACTION_BITS), ..normal }
        } else {
            Self::UNDEFINED
        }
    }

    #[inline]
    pub fn merge(&mut self, other: Self) {
        let product = self.mantissa * other.mantissa;
        if product.is_nan() {
            *self = Self::UNDEFINED;
        } else {
            let (biased, mantissa) = split(product);
            self.exponent += other.exponent + f64::from(biased as i32 - EXPONENT_BIAS as i32);
            self.mantissa = mantissa;
        }
    }

    #[inline]
    pub fn add(&mut self, x: f64) {
        self.merge(Self::of(x));
    }

    /// The sum divided by the number of its terms.
    pub fn mean(self, count: u64) -> f64 {
        (self.exponent + self.mantissa.log2()) / count as f64
    }
}
