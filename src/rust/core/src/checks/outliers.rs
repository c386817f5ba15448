//! Largest values that the rest of the tail cannot account for.
//!
//! Under a power tail, the log gap below the `i`-th largest value, times `i`, is exponential with
//! mean `H`. The check compares each such gap with the ones below it, after the sequential test of
//! Bhattacharya, Kallitsis and Stoev (2019).

use crate::summary::tally::atoms::{gathered, Atom};
use crate::summary::tally::Tally;

/// The chance of a false alarm at the first gap. At the `i`-th it is this over `i^2`.
const LEVEL: f64 = 0.001;
/// A rare heavy tail can rise out of a light body. So a gap must also be unlikely, at this level,
/// for a tail with `H = 1`.
const HEAVY_LEVEL: f64 = 0.003;
/// A value such as 9999 is suspect already, and needs only a gap that is this unlikely.
const CODE_LEVEL: f64 = 0.02;
const FEWEST_GAPS: usize = 5;
const MOST_GAPS: usize = 24;
/// Outliers are at most this share of the rows, and this many different values.
const MOST_SHARE: f64 = 0.2;
const MOST_VALUES: usize = 1000;
/// Fewer extra rows than this do little harm by their ranks.
const MANY: f64 = 6.0;
/// As a share of the weight at or above a row.
const LEAST_WEIGHT: f64 = 1e-6;
/// A total may have been rounded by this share.
const TOTAL_TOLERANCE: f64 = 1e-4;

pub struct Outliers {
    /// Downwards.
    pub atoms: Vec<Atom>,
    /// The largest value that is left.
    pub next: f64,
    /// Whether the largest equals the sum of all the other values.
    pub is_total: bool,
    /// Whether they seem to be added to the sample, and not its largest values grown too large.
    /// Even their ranks then mislead.
    pub are_extra: bool,
}

impl Outliers {
    pub fn rows(&self) -> f64 {
        self.atoms.iter().map(|atom| atom.rows).sum()
    }
}

/// Intervals have no values to judge.
pub fn of_tally(tally: &Tally) -> Option<Outliers> {
    if !tally.intervals.is_empty() {
        return None;
    }
    let sum = tally.sum(|atom| atom.rows * atom.value);
    // A row of next to no weight has no say in the fit, and so none here.
    let mut above = 0.0;
    let counts = |atom: &Atom| {
        above += atom.mass;
        atom.mass > LEAST_WEIGHT * above
    };
    // Rows that could only be seen beyond the gap explain it.
    find(tally.exits().filter(counts), tally.rows(), sum).filter(|found| {
        let late = tally.entries.iter().rev().take_while(|entry| entry.value > found.next);
        2.0 * gathered(0.0, late).rows < found.rows()
    })
}

/// Whether the digits are three or more nines, as in the codes for a missing value.
fn is_code(value: f64) -> bool {
    (3..=12).map(|digits| 10_f64.powi(digits) - value).any(|below| below > 0.0 && below <= 1.0)
}

fn gap(pair: &[Atom]) -> f64 {
    pair[0].value.ln() - pair[1].value.ln()
}

/// The log likelihood of the gaps between these values, if so many rows lie above them all.
fn likelihood(atoms: &[Atom], mut rank: f64) -> f64 {
    let (mut logs, mut scaled) = (0.0, 0.0);
    for pair in atoms.windows(2) {
        rank += pair[0].rows;
        (logs, scaled) = (logs + rank.ln(), scaled + rank * gap(pair));
    }
    logs - (atoms.len() - 1) as f64 * f64::ln(scaled)
}

/// From the different values of `n` rows that add up to `sum`, largest first.
pub fn find(descending: impl Iterator<Item = Atom>, n: f64, sum: f64) -> Option<Outliers> {
    let mut rank = 0.0;
    let mut beyond = 0;
    let atoms: Vec<Atom> = descending
        .take(MOST_VALUES + MOST_GAPS)
        .take_while(|atom| {
            rank += atom.rows;
            beyond += usize::from(rank > MOST_SHARE * n);
            atom.value > 0.0 && beyond <= MOST_GAPS + 1
        })
        .collect();
    let top = *atoms.first()?;
    let is_total = top.rows == 1.0 && n >= 8.0 && (sum / top.value - 2.0).abs() <= TOTAL_TOLERANCE;

    let (mut count, mut rank) = (usize::from(is_total), 0.0);
    for (index, pair) in atoms.windows(2).enumerate() {
        rank += pair[0].rows;
        if rank > (MOST_SHARE * n).max(1.0) {
            break;
        }
        // Coarse rounding makes gaps too, but none as wide as this.
        if pair[0].value <= 2.0 * pair[1].value {
            continue;
        }
        let below = atoms[index + 1..].windows(2).take(MOST_GAPS);
        let gaps = below.len() as f64;
        let mut own_rank = 0.0;
        let usual: f64 = below
            .map(|pair| {
                own_rank += pair[0].rows;
                (rank + own_rank) * gap(pair)
            })
            .sum();
        let suspects = (index + 1) as f64;
        // Tied suspects count in full only if they outnumber the ties below them.
        let ties = own_rank / gaps;
        let scaled = suspects.max(rank / ties.max(1.0)) * gap(pair);
        let chance = (1.0 + scaled / usual).powf(-gaps);
        let is_far = chance * suspects * suspects < LEVEL
            && (-scaled).exp() * suspects * suspects < HEAVY_LEVEL;
        let is_coded =
            chance < CODE_LEVEL && atoms[..=index].iter().all(|atom| is_code(atom.value));
        if gaps >= FEWEST_GAPS as f64 && (is_far || is_coded) {
            count = index + 1;
        }
    }
    let next = atoms.get(count)?.value;
    (count > 0).then(|| {
        let (found, rest) = atoms.split_at(count);
        let rows: f64 = found.iter().map(|atom| atom.rows).sum();
        let rest = &rest[..rest.len().min(2 * MOST_GAPS)];
        let are_extra = rows >= MANY && likelihood(rest, 0.0) > likelihood(rest, rows);
        Outliers { atoms: found.to_vec(), next, is_total, are_extra }
    })
}
