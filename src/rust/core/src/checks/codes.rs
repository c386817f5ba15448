//! Values that are probably codes for a missing value, such as 99, 999.9 and -999.
//!
//! Looking like a code is not enough, as real values do that too. It must also stand apart: beyond
//! a gap at either end of the data, or as a pile among values that seldom tie.

use crate::summary::tally::atoms::{gathered, Atom};
use crate::summary::tally::rows::Numbers;

/// A gap counts if the spacing of the values next to it would give so wide a one this seldom.
const GAP_LEVEL: f64 = 0.05;
/// It is judged by at most this many values, and by at least this many gaps.
const NEIGHBOURS: usize = 24;
const FEWEST_GAPS: usize = 3;
/// At most this many different codes lie together at one end, as 97, 98 and 99 do.
const MOST_CODES: usize = 4;
/// A pile has at least this many rows, and this many times those of any of its neighbours.
const LEAST_PILE: f64 = 6.0;
const PILE_FACTOR: f64 = 4.0;
/// A quick look takes about this many values.
const GLANCE: usize = 1024;

/// The ends of the 16-bit and 32-bit integers, and the null of well logs.
const FILL_VALUES: [f64; 6] = [999.25, 32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0];
/// The fill value of NetCDF and the end of single precision. Powers of ten from 1e20 on serve too,
/// but count only if they are this many times the next value.
const HUGE_FILL_VALUES: [f64; 2] = [9.96921e36, 3.402823e38];
const HUGE: f64 = 1e20;
const HUGE_FACTOR: f64 = 1e6;

/// Whether two numbers are equal, or would be in single precision.
fn is_about(value: f64, code: f64) -> bool {
    (value - code).abs() <= (1e-7 * code).min(1e-3)
}

/// Whether the digits are two or more nines, as in 99, 9.99 and 999.9.
fn is_nines(size: f64) -> bool {
    let shortfall = 10_f64.powf(size.log10().ceil()) - size;
    (9.95..1e12).contains(&size)
        && [1.0, 0.1, 0.01, 0.001].iter().any(|x| is_about(size, size + shortfall - x))
}

/// Whether a value is one that people use as a code. Sevens and eights are those of surveys.
fn looks_like_code(value: f64) -> bool {
    let size = value.abs();
    if !(9.95..HUGE).contains(&size) {
        let is_near = |code: &f64, tolerance: f64| (size / code - 1.0).abs() < tolerance;
        return size >= HUGE
            && (is_near(&10_f64.powf(size.log10().round()), 1e-7)
                || HUGE_FILL_VALUES.iter().any(|code| is_near(code, 1e-3)));
    }
    let nines = 10_f64.powf(size.log10().ceil()) - 1.0;
    let others = [nines - 1.0, nines - 2.0, nines / 9.0 * 8.0, nines / 9.0 * 7.0];
    let count = if nines == 99.0 && value > 0.0 { 1 } else { others.len() };
    is_nines(size) || FILL_VALUES.contains(&size) || size < 1e15 && others[..count].contains(&size)
}

/// Codes that are only taken for such among values that are otherwise not negative.
fn is_small_code(value: f64) -> bool {
    [1.0, 7.0, 8.0, 9.0, 9.9].iter().any(|&code| is_about(-value, code))
}

/// Whether `codes` lie too far beyond the `rest`, which go inwards from them. Distances are taken
/// from the middle of the rest, in logs, so that a heavy tail's own gaps are ordinary.
fn is_beyond_gap(codes: &[Atom], rest: &[Atom], middle: f64, gaps: usize) -> bool {
    let log = |atom: &Atom| (atom.value - middle).abs().ln();
    let ties = gathered(0.0, &rest[..gaps]).rows / gaps as f64;
    let (innermost, rows) = (&codes[codes.len() - 1], gathered(0.0, codes).rows);
    let own = log(innermost) - log(&rest[0]);
    let others = || rest[..=gaps].windows(2).map(|pair| log(&pair[0]) - log(&pair[1]));

    // A real value seldom hits three digits of a code, or ties at one where no others tie.
    let is_rare_hit = innermost.value.abs() > 99.5 || rows > 1.0 && ties == 1.0;
    let is_widest = others().all(|gap| own > gap);
    // Times their ranks, the gaps of a real tail are exponential with one mean.
    let rank = (rows / ties).max(codes.len() as f64);
    let usual: f64 = others().zip(1..).map(|(gap, place)| (rank + f64::from(place)) * gap).sum();
    is_rare_hit && is_widest || (1.0 + rank * own / usual).powf(-(gaps as f64)) < GAP_LEVEL
}

/// Whether `codes` are the only negative values, and not merely the next step down from the `rest`.
fn is_alone_below_zero(codes: &[Atom], rest: &[Atom]) -> bool {
    let (code, next) = (codes[codes.len() - 1], rest[0].value);
    let steps = (next - code.value) / (rest[1].value - next);
    let is_repeated = |atom: &Atom| atom.rows > 1.0 || looks_like_code(atom.value);
    code.value < 0.0 && next >= 0.0 && !(0.5..=2.0).contains(&steps) && is_repeated(&codes[0])
}

/// The codes at one end of the `len` values. `inwards` starts from that end.
fn at_end(inwards: impl Iterator<Item = Atom> + Clone, len: usize) -> Vec<Atom> {
    let end: Vec<Atom> = inwards.clone().take(MOST_CODES + NEIGHBOURS + 1).collect();
    let is_suspect = |atom: &&Atom| looks_like_code(atom.value) || is_small_code(atom.value);
    let stands_apart = |&count: &usize| {
        let (codes, rest) = end.split_at(count);
        let (half, least) = ((len - count) / 2, FEWEST_GAPS + 1);
        let Some(middle) = inwards.clone().nth(count + half.max(least)) else {
            return false;
        };
        let gaps = (half / 2).clamp(FEWEST_GAPS, NEIGHBOURS);
        let is_plain = |atom: &Atom| {
            let size = atom.value.abs();
            looks_like_code(atom.value) && (size < HUGE || size > HUGE_FACTOR * rest[0].value.abs())
        };
        let are_plain = codes.iter().all(is_plain);
        is_alone_below_zero(codes, rest)
            || are_plain && is_beyond_gap(codes, rest, middle.value, gaps)
    };
    let suspects = end.iter().take(MOST_CODES).take_while(is_suspect).count();
    end[..(1..=suspects).rev().find(stands_apart).unwrap_or(0)].to_vec()
}

/// The piles of nines within the values. One at either end is a cap or a floor.
fn piles(atoms: &[Atom]) -> impl Iterator<Item = Atom> + '_ {
    let is_pile = move |&index: &usize| {
        let own = &atoms[index];
        let near = index.saturating_sub(NEIGHBOURS)..atoms.len().min(index + NEIGHBOURS + 1);
        let mut others = atoms[near].iter().filter(|other| !looks_like_code(other.value));
        own.rows >= LEAST_PILE
            && own.value.abs() >= 98.5
            && is_nines(own.value.abs())
            && others.all(|other| own.rows >= PILE_FACTOR * other.rows)
    };
    (1..atoms.len().saturating_sub(1)).filter(is_pile).map(|index| atoms[index])
}

/// The codes among different values that go upwards. They may be only the lowest or only the
/// highest of the data, so the caller says which ends they have.
pub fn find(atoms: &[Atom], [has_lowest, has_highest]: [bool; 2]) -> Vec<Atom> {
    let mut codes: Vec<Atom> = piles(atoms).collect();
    if has_lowest {
        codes.extend(at_end(atoms.iter().copied(), atoms.len()));
    }
    if has_highest {
        codes.extend(at_end(atoms.iter().rev().copied(), atoms.len()));
    }
    codes.sort_by(|a, b| a.value.total_cmp(&b.value));
    codes.dedup();
    codes
}

/// Whether some evenly spaced values, and the `ends`, give reason to look at them all.
pub fn may_hold_codes(values: Numbers, ends: &[f64]) -> bool {
    let step = (values.len() / GLANCE) | 1;
    let (mut least, mut nines) = (f64::INFINITY, 0);
    for value in (0..values.len()).step_by(step).map(|index| values.get(index)) {
        least = least.min(value);
        // Nines of any size lie within 1 below a multiple of 100, which is quickly seen.
        let is_near = (value.abs() + 1.0) as u64 % 100 == 0;
        nines += usize::from(is_near && is_nines(value.abs()));
    }
    let is_suspect = |&end: &f64| end.is_finite() && (looks_like_code(end) || is_small_code(end));
    nines as f64 >= LEAST_PILE || ends.iter().chain([&least]).any(is_suspect)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_told_from_other_numbers() {
        let single = f64::from(999.9_f32);
        for code in [99.0, 99.9, 9.99, single, -999.0, 9998.0, -88.0, 7777.0, -32768.0, 9.97e36] {
            assert!(looks_like_code(code), "{code}");
        }
        for value in [0.0, 9.0, 88.0, 97.0, 100.0, 990.0, 999.37, 1999.0, 1e15, 3e22, f64::NAN] {
            assert!(!looks_like_code(value), "{value}");
        }
    }
}
