//! Missing values in a series. They hide part of each cluster, and so make clusters look smaller.

use crate::summary::side::Side;
use crate::support::memory::reserve;
use crate::Result;

/// The longest cluster that is told apart from longer ones.
const LONGEST: usize = 256;

pub struct Gaps {
    /// Element `k` is the chance that `k + 1` neighbours include a value that is not missing.
    seen: Vec<f64>,
}

impl Gaps {
    /// The oriented series with each missing value below all others. An outage is cut short, to a
    /// length that chance seldom reaches, so that it leaves no block empty.
    pub fn fill(values: &[f64], side: Side) -> Result<(Vec<f64>, Self)> {
        let missing = values.iter().filter(|x| x.is_nan()).count() as f64 / values.len() as f64;
        let longest = ((0.01_f64.ln() / missing.ln()).ceil() as usize).clamp(4, 32);
        let mut filled = reserve(values.len())?;
        let (mut run, mut blind) = (0, [0.0; LONGEST]);
        for &x in values {
            run = if x.is_nan() { run + 1 } else { 0 };
            if run <= longest {
                blind[..run].iter_mut().for_each(|count| *count += 1.0);
                filled.push(if run > 0 { f64::MIN } else { side.orient(x) });
            }
        }
        let seen = blind.iter().map(|count| 1.0 - count / filled.len() as f64).collect();
        Ok((filled, Self { seen }))
    }

    /// The log of the index that would be seen if the true one were `exp(log_theta)`. A cluster is
    /// taken to be a run of one value and a Poisson number more.
    fn apparent(&self, log_theta: f64) -> f64 {
        let mean = (-log_theta).exp_m1().max(0.0);
        let (mut chance, mut hidden) = ((-mean).exp(), 0.0);
        for (more, seen) in self.seen.iter().enumerate() {
            hidden += chance * (1.0 - seen);
            chance *= mean / (more + 1) as f64;
        }
        log_theta + ((1.0 - hidden) / self.seen[0]).ln()
    }

    /// The log of the true index, and its derivative in the apparent one.
    pub fn correct(&self, apparent: f64) -> (f64, f64) {
        let (mut low, mut high) = (apparent + self.seen[0].ln(), apparent);
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            *(if self.apparent(middle) < apparent { &mut low } else { &mut high }) = middle;
        }
        let at = high.min(0.0);
        (high, 1e-4 / (self.apparent(at) - self.apparent(at - 1e-4)))
    }
}
