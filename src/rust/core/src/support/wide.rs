//! Plain loops in wider vector instructions, where the processor has them.

/// `work` is compiled twice. It and all that it calls must be marked `inline(always)` to gain.
#[inline(always)]
pub fn widely<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
        #[target_feature(enable = "avx2,bmi2")]
        unsafe fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has both.
        return unsafe { wide(work) };
    }
    work()
}

/// `exp(x)` to within a few units in the last place, for `x` from -708 to 709. It is held at the first
/// below that, and is infinite above. It has no branch and no table, so a loop of it runs in vectors.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    /// Adding this leaves a whole number in the last bits.
    const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
    /// `ln 2`, in a part whose multiples are exact and the rest.
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    const TERMS: [f64; 13] = {
        let (mut terms, mut k) = ([1.0; 13], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let held = x.clamp(-708.0, 709.0);
    let rounded = held * std::f64::consts::LOG2_E + ROUNDER;
    let rest = LN_2.iter().fold(held, |rest, part| rest - (rounded - ROUNDER) * part);
    // The even and the odd terms are summed apart, which halves the chain of steps.
    let sum =
        |terms: &[f64]| terms.iter().rev().step_by(2).fold(0.0, |sum, t| sum * (rest * rest) + t);
    let series = sum(&TERMS) + rest * sum(&TERMS[1..12]);
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    series * if x > 709.0 { f64::INFINITY } else { power }
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_is_the_usual_one() {
        for x in (-7080..=7090).map(|i| f64::from(i) / 10.0) {
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-15, "at {x}");
        }
        assert_eq!([0.0, 710.0].map(super::exp), [1.0, f64::INFINITY]);
    }
}
