//! Four generators side by side in AVX2 lanes. Each gives the words that it would alone.
//!
//! The library's generator hides its state, and one word at a time takes nearly half of a
//! permutation's work. The steps are those of Blackman and Vigna's xoshiro256++.

use super::lanes::{Words, CHUNK};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use std::arch::x86_64::*;
use std::mem::transmute;

/// By word of the state, and then by generator.
pub(super) struct Four([[u64; 4]; 4]);

impl Four {
    /// For the seeds from `seed` on, if the processor has AVX2.
    pub fn new(seed: u64) -> Option<Self> {
        let mut seeders = [0, 1, 2, 3].map(|i| SplitMix64::seed_from_u64(seed.wrapping_add(i)));
        let state = [(); 4].map(|()| seeders.each_mut().map(|seeder| seeder.next_u64()));
        is_x86_feature_detected!("avx2").then_some(Self(state))
    }

    /// For each value, eight words of each generator. Two of them go to each of the `sets`.
    pub fn fill(&mut self, sets: &mut [[Words; CHUNK]; 4]) {
        // SAFETY: there is no `Four` without AVX2.
        unsafe { self.fill_widely(sets) }
    }

    /// The generator of a lane of a set, and the lane that it would have filled alone.
    pub fn origin(set: usize, lane: usize) -> (usize, usize) {
        (lane / 2 % 4, 4 * set + 2 * (lane / 8) + lane % 2)
    }

    #[target_feature(enable = "avx2")]
    unsafe fn fill_widely(&mut self, sets: &mut [[Words; CHUNK]; 4]) {
        let [mut a, mut b, mut c, mut d] = transmute::<[[u64; 4]; 4], [__m256i; 4]>(self.0);
        let [first, second, third, fourth] = sets;
        for (((first, second), third), fourth) in
            first.iter_mut().zip(second).zip(third).zip(fourth)
        {
            let words = [first, second, third, fourth];
            for word in 0..8 {
                let sum = _mm256_add_epi64(a, d);
                let turned =
                    _mm256_or_si256(_mm256_slli_epi64::<23>(sum), _mm256_srli_epi64::<41>(sum));
                let out = words[word / 2][word % 2 * 4..].as_mut_ptr();
                _mm256_storeu_si256(out.cast(), _mm256_add_epi64(turned, a));
                let shifted = _mm256_slli_epi64::<17>(b);
                (c, d) = (_mm256_xor_si256(c, a), _mm256_xor_si256(d, b));
                (b, a) = (_mm256_xor_si256(b, c), _mm256_xor_si256(a, d));
                c = _mm256_xor_si256(c, shifted);
                d = _mm256_or_si256(_mm256_slli_epi64::<45>(d), _mm256_srli_epi64::<19>(d));
            }
        }
        self.0 = transmute::<[__m256i; 4], [[u64; 4]; 4]>([a, b, c, d]);
    }
}
