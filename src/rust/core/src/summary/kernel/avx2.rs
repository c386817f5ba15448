//! The pass in AVX2 instructions.

use super::pass::{step_order, Gathered, Pass, PassFn, LANES, STEP, STREAMS};
use crate::summary::log_sum::{EXPONENT_BIAS, FRACTION_BITS, FRACTION_MASK, ONE_BITS};
use crate::summary::side::Side;
use std::arch::x86_64::*;
use std::mem::transmute;

pub(super) fn detect() -> Option<PassFn> {
    // SAFETY: the function is handed out only where the processor has AVX2.
    let checked: PassFn = |source, side, out, ahead| unsafe {
        match side {
            Side::Right => either_pass::<false>(source, side, out, ahead),
            _ => either_pass::<true>(source, side, out, ahead),
        }
    };
    is_x86_feature_detected!("avx2").then_some(checked)
}

struct Lanes {
    exponents: __m256i,
    mantissas: __m256d,
    least: __m256d,
}

#[inline]
#[target_feature(enable = "avx2")]
unsafe fn splat(bits: u64) -> __m256d {
    _mm256_set1_pd(f64::from_bits(bits))
}

#[inline]
#[target_feature(enable = "avx2")]
unsafe fn lanes(x: __m256d) -> [f64; LANES] {
    transmute::<__m256d, [f64; LANES]>(x)
}

impl Lanes {
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn empty() -> Self {
        Self {
            exponents: _mm256_setzero_si256(),
            mantissas: _mm256_set1_pd(1.0),
            least: _mm256_set1_pd(f64::INFINITY),
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn add(&mut self, x: __m256d) {
        let mantissas = self.take_exponents(x);
        self.mantissas = _mm256_mul_pd(self.mantissas, mantissas);
        self.least = _mm256_min_pd(self.least, x);
    }

    /// Gives the mantissas.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn take_exponents(&mut self, x: __m256d) -> __m256d {
        let exponents = _mm256_srli_epi64::<{ FRACTION_BITS as i32 }>(_mm256_castpd_si256(x));
        self.exponents = _mm256_add_epi64(self.exponents, exponents);
        _mm256_or_pd(_mm256_and_pd(x, splat(FRACTION_MASK)), splat(ONE_BITS))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn gather(self) -> Gathered {
        let [a, b, c, d] = lanes(self.least);
        Gathered {
            biased_exponents: transmute::<__m256i, [u64; LANES]>(self.exponents).iter().sum(),
            mantissas: lanes(self.mantissas),
            least: a.min(b).min(c.min(d)),
        }
    }
}

/// From `(a0 a1 a2 a3)` and `(b0 b1 b2 b3)`, the maxima `(a01 b01 a23 b23)`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn pair_maxima(a: __m256d, b: __m256d) -> __m256d {
    _mm256_max_pd(_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b))
}

/// The maxima of the pairs and of the fours among the `STEP` values at `step`, and their sums.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn maxima<const ORIENT: bool>(step: *const f64, side: Side) -> [__m256d; 4] {
    let (keep, flip) = side.masks();
    let mut x = [_mm256_setzero_pd(); 4];
    for (i, vector) in x.iter_mut().enumerate() {
        *vector = _mm256_loadu_pd(step.add(i * LANES));
        if ORIENT {
            *vector = _mm256_xor_pd(_mm256_and_pd(*vector, splat(keep)), splat(flip));
        }
    }
    let [a, b, c, d] = x;
    let (ab, cd) = (pair_maxima(a, b), pair_maxima(c, d));
    let abcd =
        _mm256_max_pd(_mm256_blend_pd::<0b1100>(ab, cd), _mm256_permute2f128_pd::<0x21>(ab, cd));
    [ab, cd, abcd, _mm256_add_pd(_mm256_add_pd(a, b), _mm256_add_pd(c, d))]
}

#[target_feature(enable = "avx2")]
unsafe fn either_pass<const ORIENT: bool>(
    source: &[f64],
    side: Side,
    out: &mut [f64],
    ahead: &mut *const f64,
) -> Pass {
    if source.len() >= STREAMS * STEP {
        if let Some(pass) = quick_pass::<ORIENT>(source, side, out, ahead) {
            return pass;
        }
    }
    let (mut pairs, mut quads) = (Lanes::empty(), Lanes::empty());
    let mut total = _mm256_setzero_pd();
    for at in step_order(source.len()) {
        let (step, out) = (&source[at * STEP..][..STEP], &mut out[at * LANES..][..LANES]);
        let [ab, cd, abcd, sums] = maxima::<ORIENT>(step.as_ptr(), side);
        total = _mm256_add_pd(total, sums);
        pairs.add(ab);
        pairs.add(cd);
        quads.add(abcd);
        _mm256_storeu_pd(out.as_mut_ptr(), abcd);
    }
    Pass { pairs: pairs.gather(), quads: quads.gather(), total: lanes(total).iter().sum() }
}

/// The same bits in fewer steps: the maxima are multiplied as they stand, and the exponent is taken
/// out of the product only now and then. `None` if they are too large or too small for that.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn quick_pass<const ORIENT: bool>(
    source: &[f64],
    side: Side,
    out: &mut [f64],
    ahead: &mut *const f64,
) -> Option<Pass> {
    /// The product of eight maxima above this is never subnormal.
    const SMALLEST: f64 = 1e-36;
    let (len, out) = (source.len(), &mut out[..source.len() / 4]);
    let (mut pairs, mut quads) = (Lanes::empty(), Lanes::empty());
    let (mut total, mut greatest) = (_mm256_setzero_pd(), [_mm256_setzero_pd(); 2]);
    let rounds = len / (STREAMS * STEP);
    for round in 0..rounds {
        // Six lines a round cover a tile. A prefetch never faults, so it may point past the end.
        for _ in 0..6 {
            _mm_prefetch::<_MM_HINT_T1>(ahead.cast());
            *ahead = ahead.wrapping_add(8);
        }
        for stream in 0..STREAMS {
            let at = stream * rounds + round;
            let [ab, cd, abcd, sums] = maxima::<ORIENT>(source.as_ptr().add(at * STEP), side);
            total = _mm256_add_pd(total, sums);
            pairs.mantissas = _mm256_mul_pd(_mm256_mul_pd(pairs.mantissas, ab), cd);
            quads.mantissas = _mm256_mul_pd(quads.mantissas, abcd);
            pairs.least = _mm256_min_pd(pairs.least, _mm256_min_pd(ab, cd));
            _mm256_storeu_pd(out.as_mut_ptr().add(at * LANES), abcd);
        }
        for (own, greatest) in [&mut pairs, &mut quads].into_iter().zip(&mut greatest) {
            *greatest = _mm256_max_pd(*greatest, own.mantissas);
            own.mantissas = own.take_exponents(own.mantissas);
        }
    }
    // The least maximum of a pair will do for those of fours, unless it is not positive.
    if lanes(pairs.least).iter().all(|&least| least > 0.0) {
        quads.least = pairs.least;
    } else {
        for step in out.chunks_exact(LANES) {
            quads.least = _mm256_min_pd(quads.least, _mm256_loadu_pd(step.as_ptr()));
        }
    }
    let mut pass =
        Pass { pairs: pairs.gather(), quads: quads.gather(), total: lanes(total).iter().sum() };
    for ((own, count), greatest) in
        [(&mut pass.pairs, len / 2), (&mut pass.quads, len / 4)].into_iter().zip(greatest)
    {
        // Each maximum is expected to bring the bias with it.
        own.biased_exponents += EXPONENT_BIAS * (count - rounds * LANES) as u64;
        if own.least > 0.0 && (own.least < SMALLEST || lanes(greatest).contains(&f64::INFINITY)) {
            return None;
        }
    }
    Some(pass)
}
