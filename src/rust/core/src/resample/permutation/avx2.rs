//! The two inner loops in AVX2 instructions. They give the same bits as the portable ones.

use super::lanes::{Lanes, Loops, Scale, Words, LANES, OFFSET, RANGE};
use std::arch::x86_64::*;
use std::mem::transmute;

type Vectors = [__m256d; LANES / 4];

pub(super) fn detect() -> Option<Loops> {
    // SAFETY: the functions are handed out only where the processor has AVX2.
    is_x86_feature_detected!("avx2").then_some(Loops {
        spread: |words, free, places| unsafe { spread(words, free, places) },
        fill: |scale, logs, places| unsafe { fill(scale, logs, places) },
    })
}

#[target_feature(enable = "avx2")]
unsafe fn spread(words: &[Words], free: usize, places: &mut [Lanes]) {
    let mut spacing = _mm256_set1_pd(free as f64 / RANGE);
    for (words, places) in words.iter().zip(places) {
        for (words, places) in words.chunks_exact(2).zip(places.chunks_exact_mut(4)) {
            let halves = _mm256_cvtepi32_pd(_mm_loadu_si128(words.as_ptr().cast()));
            let scaled = _mm256_mul_pd(_mm256_add_pd(halves, _mm256_set1_pd(OFFSET)), spacing);
            _mm256_storeu_pd(places.as_mut_ptr(), scaled);
        }
        spacing = _mm256_sub_pd(spacing, _mm256_set1_pd(1.0 / RANGE));
    }
}

#[target_feature(enable = "avx2")]
unsafe fn fill(scale: &mut Scale, logs: &[f64], places: &[Lanes]) {
    let mut empty = transmute::<Lanes, Vectors>(scale.empty);
    let mut sums = transmute::<Lanes, Vectors>(scale.sums);
    let size = _mm256_set1_pd(scale.size);
    for (&log, &places) in logs.iter().zip(places) {
        let (log, places) = (_mm256_set1_pd(log), transmute::<Lanes, Vectors>(places));
        for i in 0..places.len() {
            let first = _mm256_cmp_pd::<_CMP_LT_OQ>(places[i], empty[i]);
            empty[i] = _mm256_sub_pd(empty[i], _mm256_and_pd(size, first));
            sums[i] = _mm256_add_pd(sums[i], _mm256_and_pd(log, first));
        }
    }
    scale.empty = transmute::<Vectors, Lanes>(empty);
    scale.sums = transmute::<Vectors, Lanes>(sums);
}
