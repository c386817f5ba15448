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

/// `a * b + c`. One `FUSED` step is a little faster, but far slower on a processor that lacks it.
#[inline(always)]
fn step<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED {
        a.mul_add(b, c)
    } else {
        a * b + c
    }
}

/// Of an even number of `terms`. The even and the odd ones are summed apart, which halves the chain of steps.
#[inline(always)]
fn polynomial<const FUSED: bool, const N: usize>(terms: [f64; N], x: f64) -> f64 {
    let [mut even, mut odd, square] = [terms[N - 2], terms[N - 1], x * x];
    for pair in terms[..N - 2].chunks_exact(2).rev() {
        (even, odd) = (step::<FUSED>(even, square, pair[0]), step::<FUSED>(odd, square, pair[1]));
    }
    step::<FUSED>(odd, x, even)
}

/// `exp(x)` to 13 digits, for `x` from -708 to 709. It is held at the first
/// below that, and is infinite above. It has no branch and no table, so a loop of it runs in vectors.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    exp_by::<false>(x)
}

/// The same in fused steps.
#[inline(always)]
pub fn fused_exp(x: f64) -> f64 {
    exp_by::<true>(x)
}

#[inline(always)]
fn exp_by<const FUSED: bool>(x: f64) -> f64 {
    /// Adding this leaves a whole number in the last bits.
    const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
    /// The first is so short that its whole multiples are exact.
    const LN_2_PARTS: [f64; 2] = [0.6875, std::f64::consts::LN_2 - 0.6875];
    const TERMS: [f64; 12] = {
        let (mut terms, mut k) = ([1.0; 12], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let held = x.clamp(-708.0, 709.0);
    let rounded = step::<FUSED>(held, std::f64::consts::LOG2_E, ROUNDER);
    let rest =
        LN_2_PARTS.iter().fold(held, |rest, &part| step::<FUSED>(ROUNDER - rounded, part, rest));
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    polynomial::<FUSED, 12>(TERMS, rest) * if x > 709.0 { f64::INFINITY } else { power }
}

/// Puts what a formula gives in place of each number. With the functions here, that runs in vectors. It is
/// a macro because a closure may not be inlined, and would then lack the wider instructions.
macro_rules! replace_each {
    ($numbers:expr, |$x:ident| $formula:expr) => {
        $crate::support::wide::widely(
            #[inline(always)]
            || {
                for number in $numbers.iter_mut() {
                    let $x = *number;
                    *number = $formula;
                }
            },
        )
    };
}
pub(crate) use replace_each;

pub fn take_logs(numbers: &mut [f64]) {
    replace_each!(numbers, |x| ln(x));
}

pub fn take_exps(numbers: &mut [f64]) {
    replace_each!(numbers, |x| exp(x));
}

/// `ln(1 + x)`, which puts back what the sum has rounded away.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) / sum.max(f64::MIN_POSITIVE)
}

/// `ln(x)` to 15 digits, with no branch and no table. A subnormal `x` counts as zero.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    /// Whole numbers that are added to this fill its last bits.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    // `x` is a power of two times a `rest` that lies within a factor of root two from 1.
    let one = 1_f64.to_bits();
    let exponent = x.to_bits().wrapping_add(one - std::f64::consts::FRAC_1_SQRT_2.to_bits()) >> 52;
    let rest = f64::from_bits(x.to_bits().wrapping_add(one).wrapping_sub(exponent << 52));
    let power = f64::from_bits(WHOLE.to_bits() | exponent) - (WHOLE + 1023.0);
    // The log of `(1 + s) / (1 - s)` is twice the sum of the odd powers of `s`, each over its order.
    let s = (rest - 1.0) / (rest + 1.0);
    let series = polynomial::<false, 10>(std::array::from_fn(|k| 2.0 / (2 * k + 1) as f64), s * s);
    let log = s * series + power * std::f64::consts::LN_2;
    let least = if x < 0.0 { f64::NAN } else { f64::NEG_INFINITY };
    let log = if x < f64::MIN_POSITIVE { least } else { log };
    if x < f64::INFINITY {
        log
    } else {
        x
    }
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
        assert_eq!(
            [0.0, 1.0, f64::INFINITY].map(super::ln),
            [f64::NEG_INFINITY, 0.0, f64::INFINITY]
        );
        assert!([-1.0, -f64::NAN].into_iter().all(|x| super::ln(x).is_nan()));
        assert_eq!([-1.0, -1e-30].map(super::ln_1p), [f64::NEG_INFINITY, -1e-30]);
    }

    #[test]
    fn exp_is_the_usual_one() {
        for x in (-7080..=7090).map(|i| f64::from(i) / 10.0) {
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-13, "at {x}");
        }
        assert_eq!([0.0, 710.0].map(super::exp), [1.0, f64::INFINITY]);
    }
}
