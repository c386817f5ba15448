//! The exact covariance of a spectrum of Frechet data with `H = 1`.

use crate::summary::disjoint::scale_count;
use crate::support::special::{dilog, PI_SQUARED_OVER_6};
use nalgebra::DMatrix;
use std::f64::consts::LN_2;

/// Which blocks a spectrum averages over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blocks {
    Disjoint,
    All,
}

/// The covariance between the `log2` maximum of a block and that of a block `2^gap` times as
/// long which contains it.
pub fn psi(gap: usize) -> f64 {
    let p = 0.5_f64.powi(gap as i32);
    let cross = if gap == 0 { 0.0 } else { p.ln() * (-p).ln_1p() };
    (dilog(p) + cross) / (LN_2 * LN_2)
}

/// The covariance between the `log2` maxima of blocks of `m` and `k` values that share `shared`.
pub fn zeta(m: f64, k: f64, shared: f64) -> f64 {
    if shared == 0.0 {
        return 0.0;
    }
    let union = m + k - shared;
    let apart = dilog((m - shared) / union) + dilog((k - shared) / union);
    (PI_SQUARED_OVER_6 - apart - (m / union).ln() * (k / union).ln()) / (LN_2 * LN_2)
}

/// The mean of `zeta` over the overlap of two random blocks, which is hypergeometric.
/// Probabilities are built outwards from the mode, until they no longer count.
fn mean_zeta(n: f64, m: f64, k: f64) -> f64 {
    const NEGLIGIBLE: f64 = 1e-22;
    /// From this variance on, three points of a normal law give the mean to about eight digits.
    const WIDE: f64 = 1e4;
    let variance = m * (k / n) * ((n - m) / n) * ((n - k) / (n - 1.0));
    if variance > WIDE {
        let at = |z: f64| zeta(m, k, m * (k / n) + z * (3.0 * variance).sqrt());
        return (at(-1.0) + 4.0 * at(0.0) + at(1.0)) / 6.0;
    }
    let up = |c: f64| (m - c) * (k - c) / ((c + 1.0) * (n - m - k + c + 1.0));
    let mode = ((m + 1.0) * (k + 1.0) / (n + 2.0)).floor();
    let (mut mass, mut sum) = (1.0, zeta(m, k, mode));
    for step in [1.0, -1.0] {
        let (mut shared, mut weight) = (mode, 1.0);
        while ((m + k - n).max(0.0)..=m.min(k)).contains(&(shared + step)) && weight > NEGLIGIBLE {
            weight *= if step > 0.0 { up(shared) } else { 1.0 / up(shared - 1.0) };
            shared += step;
            mass += weight;
            sum += weight * zeta(m, k, shared);
        }
    }
    sum / mass
}

/// The covariance over all the scales of `n` values.
pub fn covariance(n: u64, blocks: Blocks) -> DMatrix<f64> {
    let scales = scale_count(n);
    let psis: Vec<f64> = (0..scales).map(psi).collect();
    let size = |scale: usize| (1_u64 << scale) as f64;
    let mut matrix = DMatrix::zeros(scales, scales);
    for i in 1..=scales {
        for j in i..=scales {
            matrix[(j - 1, i - 1)] = match blocks {
                Blocks::Disjoint => size(j - i) * psis[j - i] / (n >> i) as f64,
                Blocks::All => mean_zeta(n as f64, size(i), size(j)),
            };
        }
    }
    matrix.fill_upper_triangle_with_lower_triangle();
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(got: f64, want: f64) {
        assert!((got / want - 1.0).abs() < 1e-6, "{got} is not {want}");
    }

    #[test]
    fn psi_has_its_reference_values() {
        for (gap, want) in [(0, 3.4237147), (1, 2.2118574), (5, 0.29457656), (19, 5.6252674e-5)] {
            assert_close(psi(gap), want);
        }
    }

    #[test]
    fn zeta_has_its_reference_values_and_extends_psi() {
        assert_close(zeta(8.0, 16.0, 3.0), 0.7732622);
        assert_close(zeta(4.0, 4.0, 1.0), 0.748068);
        assert_close(zeta(4.0, 32.0, 4.0), psi(3));
    }

    #[test]
    fn the_order_free_covariance_has_its_reference_values() {
        let matrix = covariance(20, Blocks::All);
        assert_close(matrix[(0, 0)], 0.31304597);
        assert_close(matrix[(0, 2)], 0.54352093);
        assert_close(matrix[(2, 2)], 1.23582718);
    }
}
