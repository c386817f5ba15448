//! The pass in AVX2 instructions.

use super::{step_order, Gathered, Pass, PassFn, LANES, STEP, TILE};
use crate::summary::log_sum::{FRACTION_BITS, FRACTION_MASK, ONE_BITS};
use crate::summary::side::Side;
use std::arch::x86_64::*;
use std::mem::transmute;

pub(super) fn detect() -> Option<PassFn> {
    // SAFETY: the function is handed out only where the processor has AVX2.
    let checked: PassFn = |source, side, out| unsafe {
        match side {
            Side::Right => pass::<false>(source, side, out),
            _ => pass::<true>(source, side, out),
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
        let exponents = _mm256_srli_epi64::<{ FRACTION_BITS as i32 }>(_mm256_castpd_si256(x));
        let mantissas = _mm256_or_pd(_mm256_and_pd(x, splat(FRACTION_MASK)), splat(ONE_BITS));
        self.exponents = _mm256_add_epi64(self.exponents, exponents);
        self.mantissas = _mm256_mul_pd(self.mantissas, mantissas);
        self.least = _mm256_min_pd(self.least, x);
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn gather(self) -> Gathered {
        let [a, b, c, d] = transmute::<__m256d, [f64; LANES]>(self.least);
        Gathered {
            biased_exponents: transmute::<__m256i, [u64; LANES]>(self.exponents).iter().sum(),
            mantissas: transmute::<__m256d, [f64; LANES]>(self.mantissas),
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

#[target_feature(enable = "avx2")]
unsafe fn pass<const ORIENT: bool>(source: &[f64], side: Side, out: &mut [f64]) -> Pass {
    let (keep, flip) = side.masks();
    let (mut pairs, mut quads) = (Lanes::empty(), Lanes::empty());
    let mut total = _mm256_setzero_pd();
    for at in step_order(source.len()) {
        let (step, out) = (&source[at * STEP..][..STEP], &mut out[at * LANES..][..LANES]);
        // Asks for the next tile's two cache lines. A prefetch never faults, so it may point
        // past the end of the data.
        _mm_prefetch::<_MM_HINT_T1>(step.as_ptr().wrapping_add(TILE).cast());
        _mm_prefetch::<_MM_HINT_T1>(step.as_ptr().wrapping_add(TILE + STEP / 2).cast());
        let mut x = [_mm256_setzero_pd(); 4];
        for (i, vector) in x.iter_mut().enumerate() {
            *vector = _mm256_loadu_pd(step.as_ptr().add(i * LANES));
            if ORIENT {
                *vector = _mm256_xor_pd(_mm256_and_pd(*vector, splat(keep)), splat(flip));
            }
        }
        let [a, b, c, d] = x;
        total = _mm256_add_pd(total, _mm256_add_pd(_mm256_add_pd(a, b), _mm256_add_pd(c, d)));
        let (ab, cd) = (pair_maxima(a, b), pair_maxima(c, d));
        let abcd = _mm256_max_pd(
            _mm256_permute2f128_pd::<0x20>(ab, cd),
            _mm256_permute2f128_pd::<0x31>(ab, cd),
        );
        pairs.add(ab);
        pairs.add(cd);
        quads.add(abcd);
        _mm256_storeu_pd(out.as_mut_ptr(), abcd);
    }
    Pass {
        pairs: pairs.gather(),
        quads: quads.gather(),
        total: transmute::<__m256d, [f64; LANES]>(total).iter().sum(),
    }
}
