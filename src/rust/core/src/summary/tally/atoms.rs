//! Sorted lists of values with their masses.

use crate::support::memory::{collect, reserve};
use crate::Result;

/// A point mass of the empirical distribution: the rows at one value, or those at several close
/// ones, placed at their geometric mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

/// The sum of what `of` gives for each atom. Several are summed at a time, as each addition would
/// otherwise wait for the last.
pub fn sum_over(atoms: &[Atom], of: impl Fn(&Atom) -> f64) -> f64 {
    let runs = atoms.chunks_exact(4);
    let rest: f64 = runs.remainder().iter().map(&of).sum();
    runs.fold(rest, |sum, run| sum + ((of(&run[0]) + of(&run[1])) + (of(&run[2]) + of(&run[3]))))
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
    let value = |key: i64| f64::from_bits(flip(key) as u64);
    let runs = keys.chunk_by(|a, b| a == b);
    atoms.extend(runs.map(|tied| Atom::new(value(tied[0]), tied.len() as f64, 1.0)));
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
