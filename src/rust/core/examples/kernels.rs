//! Times the portable kernel beside the fastest one here, for bench/speed.R. Prints the number
//! of values and the median milliseconds of each.

use maxspectrum_core::summary::disjoint::Spectrum;
use maxspectrum_core::summary::kernel::Kernel;
use maxspectrum_core::summary::side::Side;
use std::hint::black_box;
use std::time::Instant;

fn main() {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    const ROUNDS: usize = 21;
    for bits in [20, 26] {
        let values: Vec<f64> =
            (1..=1_u32 << bits).map(|i| (f64::from(i) * GOLDEN).fract().recip()).collect();
        let mut kernels = [(Kernel::portable(), Vec::new()), (Kernel::detect(), Vec::new())];
        for _ in 0..ROUNDS {
            for (kernel, times) in &mut kernels {
                let start = Instant::now();
                black_box(Spectrum::of(&values, Side::Right, kernel).is_ok());
                times.push(start.elapsed());
            }
        }
        let [portable, fastest] = kernels.map(|(_, mut times)| {
            times.sort();
            times[ROUNDS / 2].as_secs_f64() * 1e3
        });
        println!("{} {portable} {fastest}", values.len());
    }
}
