//! Sorted lists of values with their masses, and how a long list is thinned.

use super::resolution::Resolution;
use crate::support::memory::{collect, reserve};
use crate::Result;

/// A thinned atom holds at most this share of the mass above it. The spectrum's error is of the
/// order of its square.
pub const FINEST: f64 = 1.0 / 1024.0;
/// The lowest values matter less than the highest, by this factor.
const LOW_END: f64 = 8.0;
/// An atom is at most this many times as wide as the step before it, so none spans a gap.
const WIDEST: f64 = 8.0;

/// One value, or several close ones at their geometric mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Atom {
    pub value: f64,
    /// The sum of the weights, and of their squares. Without weights both equal `rows`.
    pub mass: f64,
    pub squares: f64,
    pub rows: f64,
    /// Whether its values differ.
    pub is_joined: bool,
}

impl Atom {
    pub fn new(value: f64, rows: f64, weight: f64) -> Self {
        Self { value, mass: rows * weight, squares: rows * weight * weight, rows, is_joined: false }
    }

    /// Adds the rows of `other`, and stays where it is.
    pub fn absorb(&mut self, other: &Self) {
        self.mass += other.mass;
        self.squares += other.squares;
        self.rows += other.rows;
    }

    /// As many of its rows, with their share of the weight.
    pub fn part(&self, rows: f64) -> Self {
        let (weight, square) = (self.mass / self.rows, self.squares / self.rows);
        Self { mass: rows * weight, squares: rows * square, rows, ..*self }
    }
}

/// All the atoms as one, at `value`.
pub fn gathered<'a>(value: f64, atoms: impl IntoIterator<Item = &'a Atom>) -> Atom {
    let mut sum = Atom::new(value, 0.0, 0.0);
    atoms.into_iter().for_each(|atom| sum.absorb(atom));
    sum
}

/// Sorts upwards and joins equal values. Sorted runs cost only a merge.
pub fn settle(atoms: &mut Vec<Atom>) {
    atoms.sort_by(|a, b| a.value.total_cmp(&b.value));
    atoms.dedup_by(|next, kept| {
        let tied = next.value == kept.value;
        if tied {
            kept.is_joined |= next.is_joined;
            kept.absorb(next);
        }
        tied
    });
}

/// The atoms of values that count once each.
pub fn of_values(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<Atom>> {
    // This map sorts doubles as integers, and is its own inverse.
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let mut keys = collect(values.map(|x| flip((x + 0.0).to_bits() as i64)))?;
    keys.sort_unstable();
    let mut atoms = reserve(keys.len())?;
    atoms.extend(
        keys.chunk_by(|a, b| a == b)
            .map(|tied| Atom::new(f64::from_bits(flip(tied[0]) as u64), tied.len() as f64, 1.0)),
    );
    Ok(atoms)
}

pub fn merge(atoms: &mut Vec<Atom>, more: &[Atom]) -> Result<()> {
    let mut both = reserve(atoms.len() + more.len())?;
    both.extend_from_slice(atoms);
    both.extend_from_slice(more);
    settle(&mut both);
    *atoms = both;
    Ok(())
}

/// The values that many rows share, upwards.
pub fn heavy_ties(atoms: &[Atom]) -> impl Iterator<Item = f64> + '_ {
    let mut above: f64 = atoms.iter().map(|atom| atom.rows).sum();
    let is_heavy = move |atom: &&Atom| {
        above -= atom.rows;
        atom.rows > 1.0 + above / 64.0
    };
    atoms.iter().filter(is_heavy).map(|atom| atom.value)
}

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

/// The value this share of the way from one to another: in logs if both are positive.
pub fn between(from: f64, to: f64, share: f64) -> f64 {
    let value = if from > 0.0 && to > 0.0 {
        from * (share * (to.ln() - from.ln())).exp()
    } else {
        from * (1.0 - share) + to * share
    };
    value.clamp(from.min(to), from.max(to))
}

/// The log of `high / low` for positive numbers, and otherwise half the difference.
pub fn distance(low: f64, high: f64) -> f64 {
    if low <= 0.0 {
        return high / 2.0 - low / 2.0;
    }
    let excess = (high - low) / low;
    if excess.is_finite() {
        excess.ln_1p()
    } else {
        high.ln() - low.ln()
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
        let reach = WIDEST * (previous - top);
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
            if !fits || !same_sign || top - next.value > reach || next.value <= jump {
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
