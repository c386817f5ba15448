//! The inner loop: all the block maxima of one tile, a run of `2^k` values that fits the cache.
//!
//! A pass reads its source once and climbs two scales. It assumes finite values and normal
//! maxima; when its own checks show otherwise, the exact scalar step does that part again.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod pass;
mod portable;

use crate::summary::log_sum::LogSum;
use crate::summary::side::Side;
use crate::{Error, Result};
use pass::{Pass, PassFn, STEP};

/// The longest tile. A lane multiplies up to `TILE / 8` mantissas below 2, which must stay
/// below `2^1024`.
pub const TILE: usize = 4096;

pub struct Kernel {
    pass: PassFn,
    scratch: [f64; TILE / 4 + TILE / 16],
}

impl Kernel {
    /// The fastest kernel that this processor can run.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(pass) = avx2::detect() {
            return Self::with(pass);
        }
        Self::portable()
    }

    pub fn portable() -> Self {
        Self::with(portable::pass)
    }

    fn with(pass: PassFn) -> Self {
        Self { pass, scratch: [0.0; TILE / 4 + TILE / 16] }
    }

    /// Adds the tile's maxima at scale `j` to `sums[j - 1]` and returns its largest value and its sum.
    /// The tile's length is a power of two, at most [`TILE`].
    pub fn reduce(&mut self, tile: &[f64], side: Side, sums: &mut [LogSum]) -> Result<(f64, f64)> {
        let mut len = tile.len();
        if len < 4 {
            return Ok((reduce_short(tile, side, sums)?, sum_of(tile, side)));
        }
        let (mut current, mut next) = self.scratch.split_at_mut(TILE / 4);
        // All the passes share the fetching of the next tile, so that memory is never idle.
        let (pass, mut ahead) = (self.pass, tile.as_ptr_range().end);
        let mut pass = |source: &[f64], side, out: &mut [f64]| pass(source, side, out, &mut ahead);
        let sum = climb(&mut pass, tile, side, current, sums)?;
        let mut scale = 2;
        len /= 4;
        while len >= 4 {
            climb(&mut pass, &current[..len], Side::Right, next, &mut sums[scale..])?;
            std::mem::swap(&mut current, &mut next);
            scale += 2;
            len /= 4;
        }
        Ok((reduce_short(&current[..len], Side::Right, &mut sums[scale..])?, sum))
    }
}

fn sum_of(values: &[f64], side: Side) -> f64 {
    values.iter().map(|&x| side.orient(x)).sum()
}

/// Climbs two scales, by a pass where that is exact and value by value elsewhere. Gives the sum
/// of the source.
#[inline]
fn climb(
    pass: &mut impl FnMut(&[f64], Side, &mut [f64]) -> Pass,
    source: &[f64],
    side: Side,
    out: &mut [f64],
    sums: &mut [LogSum],
) -> Result<f64> {
    if source.len() >= STEP {
        let pass = pass(source, side, out);
        if let Some([pairs, quads]) = pass.log_sums(source.len()) {
            sums[0].merge(pairs);
            sums[1].merge(quads);
            return Ok(pass.total);
        }
    }
    for (quad, max) in source.chunks_exact(4).zip(out) {
        *max = reduce_short(&quad[..2], side, sums)?.max(reduce_short(&quad[2..], side, sums)?);
        sums[1].add(*max);
    }
    Ok(sum_of(source, side))
}

/// Reduces a tile of one or two values.
#[inline]
fn reduce_short(tile: &[f64], side: Side, sums: &mut [LogSum]) -> Result<f64> {
    let (first, last) = (tile[0], tile[tile.len() - 1]);
    if !(first.is_finite() && last.is_finite()) {
        return Err(Error::NotFinite);
    }
    let max = side.orient(first).max(side.orient(last));
    if tile.len() == 2 {
        sums[0].add(max);
    }
    Ok(max)
}
