//! Plain loops in wider vector instructions, where the processor has them.

/// `work` is compiled twice. It and all that it calls must be marked `inline(always)` to gain.
#[inline(always)]
pub fn widely<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("fma")
    {
        #[target_feature(enable = "avx2,bmi2,fma")]
        unsafe fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has all three.
        return unsafe { wide(work) };
    }
    work()
}

/// `exp(x)` to 13 digits, for `x` from -708 to 709. It is held at the first
/// below that, and is infinite above. It has no branch and no table, so a loop of it runs in vectors.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    /// Adding this leaves a whole number in the last bits.
    const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
    const TERMS: [f64; 12] = {
        let (mut terms, mut k) = ([1.0; 12], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let held = x.clamp(-708.0, 709.0);
    let rounded = held.mul_add(std::f64::consts::LOG2_E, ROUNDER);
    let rest = (ROUNDER - rounded).mul_add(std::f64::consts::LN_2, held);
    // The even and the odd terms are summed apart, which halves the chain of steps.
    let [mut even, mut odd, square] = [TERMS[10], TERMS[11], rest * rest];
    for pair in TERMS[..10].chunks_exact(2).rev() {
        (even, odd) = (even.mul_add(square, pair[0]), odd.mul_add(square, pair[1]));
    }
    let series = odd.mul_add(rest, even);
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    series * if x > 709.0 { f64::INFINITY } else { power }
}

/// Puts its log in place of each number.
pub fn take_logs(numbers: &mut [f64]) {
    widely(
        #[inline(always)]
        || {
            let is_usual = |x: f64| (f64::MIN_POSITIVE..=f64::MAX).contains(&x);
            if numbers.iter().fold(true, |all, &x| all & is_usual(x)) {
                numbers.iter_mut().for_each(|x| *x = ln(*x));
            } else {
                numbers.iter_mut().for_each(|x| *x = x.ln());
            }
        },
    );
}

/// `ln(x)` to 15 digits, for a positive normal `x`, with no branch and no table.
#[inline(always)]
fn ln(x: f64) -> f64 {
    /// Whole numbers that are added to this fill its last bits.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    // `x` is a power of two times a `rest` that lies within a factor of root two from 1.
    let one = 1_f64.to_bits();
    let exponent = (x.to_bits() + (one - std::f64::consts::FRAC_1_SQRT_2.to_bits())) >> 52;
    let rest = f64::from_bits((x.to_bits() + one).wrapping_sub(exponent << 52));
    let power = f64::from_bits(WHOLE.to_bits() | exponent) - (WHOLE + 1023.0);
    // The log of `(1 + s) / (1 - s)` is twice the sum of the odd powers of `s`, each over its order.
    let s = (rest - 1.0) / (rest + 1.0);
    let series = (0..10).rev().fold(0.0, |sum, k| sum * (s * s) + 2.0 / f64::from(2 * k + 1));
    power * std::f64::consts::LN_2 + s * series
}

#[cfg(test)]
mod tests {
    #[test]
    fn logs_are_the_usual_ones() {
        let near_one = (-999..999).map(|i| 1.0 + f64::from(i) * 1e-9);
        let all: Vec<f64> =
            (-7080..=7090).map(|i| (f64::from(i) / 10.0).exp()).chain(near_one).collect();
        let mut logs = all.clone();
        super::take_logs(&mut logs);
        for (x, log) in all.into_iter().zip(logs) {
            assert!((log - x.ln()).abs() <= 1e-15 * x.ln().abs(), "at {x}");
        }
        let mut unusual = [0.0, 1.0, f64::INFINITY];
        super::take_logs(&mut unusual);
        assert_eq!(unusual, [f64::NEG_INFINITY, 0.0, f64::INFINITY]);
    }

    #[test]
    fn exp_is_the_usual_one() {
        for x in (-7080..=7090).map(|i| f64::from(i) / 10.0) {
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-13, "at {x}");
        }
        assert_eq!([0.0, 710.0].map(super::exp), [1.0, f64::INFINITY]);
    }
}
