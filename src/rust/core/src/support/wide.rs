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

#[cfg(test)]
mod tests {
    #[test]
    fn exp_is_the_usual_one() {
        for x in (-7080..=7090).map(|i| f64::from(i) / 10.0) {
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-13, "at {x}");
        }
        assert_eq!([0.0, 710.0].map(super::exp), [1.0, f64::INFINITY]);
    }
}
