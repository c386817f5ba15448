//! How a long list of atoms is made shorter, by joining neighbours.

use super::atoms::{distance, Atom};
use super::resolution::Resolution;

/// Up to this many rows, no list is thinned.
pub const EXACT: usize = 1 << 16;
/// A thinned atom holds at most this share of the mass above it. The spectrum's error is of the
/// order of its square.
pub const FINEST: f64 = 1.0 / 1024.0;
/// The lowest values matter less than the highest, by this factor.
const LOW_END: f64 = 8.0;
/// An atom is at most this many times as wide as the step before it, so none spans a gap.
const WIDEST: f64 = 8.0;

/// Cuts a sorted list into classes that hold about this share of the rows above them, and gives
/// the top value of each, upwards. A heavier atom is a class of its own.
pub fn class_tops(atoms: &[Atom], share: f64) -> Vec<f64> {
    let total: f64 = atoms.iter().map(|atom| atom.rows).sum();
    let (mut tops, mut above, mut room) = (Vec::new(), 0.0, 0.0);
    for atom in atoms.iter().rev() {
        if atom.rows > room {
            tops.push(atom.value);
            room = share * f64::min(above, LOW_END * (total - above) / (1.0 + LOW_END * share));
        }
        (above, room) = (above + atom.rows, room - atom.rows);
    }
    tops.reverse();
    tops
}

/// Joins neighbours until at most `most` atoms are left, and at least to [`FINEST`].
pub fn thin(atoms: &mut Vec<Atom>, most: usize, resolution: &Resolution) {
    let mut share = FINEST;
    loop {
        thin_to(atoms, share, resolution);
        if atoms.len() <= most || share > 1.0 {
            return;
        }
        share *= 2.0;
    }
}

fn thin_to(atoms: &mut Vec<Atom>, share: f64, resolution: &Resolution) {
    let mut jumps = &resolution.jumps[..];
    let total: f64 = atoms.iter().map(|atom| atom.mass).sum();
    let (mut above, mut rows_above, mut previous) = (0.0, 0.0, f64::INFINITY);
    let (mut read, mut write) = (atoms.len(), atoms.len());
    while read > 0 {
        read -= 1;
        let mut atom = atoms[read];
        let top = atom.value;
        let room = share * f64::min(above, LOW_END * (total - above));
        let widest = WIDEST * (previous - top);
        let mut moment = 0.0;
        while let [lower @ .., last] = jumps {
            if *last < top {
                break;
            }
            jumps = lower;
        }
        let jump = jumps.last().copied().unwrap_or(f64::NEG_INFINITY);
        while let Some(next) = read.checked_sub(1).map(|index| atoms[index]) {
            let rows = atom.rows + next.rows;
            let fits = atom.mass + next.mass <= room
                && rows <= share * rows_above
                && rows <= share * rows_above * resolution.share(next.value, top);
            // Zeros stay apart, and so the count of positive values stays exact.
            let same_sign = next.value > 0.0 || top < 0.0;
            if !fits || !same_sign || top - next.value > widest || next.value <= jump {
                break;
            }
            moment += next.mass * distance(next.value, top);
            atom.absorb(&next);
            atom.is_joined = true;
            read -= 1;
        }
        if moment > 0.0 {
            let down = moment / atom.mass;
            let mean = if top > 0.0 { top * (-down).exp() } else { top - 2.0 * down };
            atom.value = mean.clamp(atoms[read].value, top);
        }
        (above, rows_above, previous) = (above + atom.mass, rows_above + atom.rows, top);
        write -= 1;
        atoms[write] = atom;
    }
    atoms.drain(..write);
}
