//! The cells in which the hazard of overlapping intervals is estimated.

use super::ranks::Ranks;
use crate::summary::survival::bounds::end_of_data;
use crate::summary::tally::atoms::{self, distance, Atom};
use crate::summary::tally::Tally;
use crate::support::memory::collect;
use crate::{Error, Result};

const MOST_CELLS: usize = 128;
/// A cell is a sliver if it is this share of the width of the intervals that hold it.
const SLIVER: f64 = 0.03;

/// A value's cell, and how far through it the value lies.
pub type Place = (usize, f64);

/// Cell `i` ends at `tops[i]`. The first takes all that lies below, and the last all above.
pub struct Cells {
    pub tops: Vec<f64>,
    /// Heavily tied values, each of which has a cell to itself.
    pub ties: Vec<f64>,
    /// For each cell, a rough rise of the hazard and a typical weight.
    pub guesses: Vec<(f64, f64)>,
    /// For each cell, the factor by which the intervals that end with it multiply the rows they hold.
    pub growths: Vec<f64>,
}

fn just_below(x: f64) -> f64 {
    x - (x.abs() * f64::EPSILON).max(f64::MIN_POSITIVE)
}

/// Where two intervals barely overlap, as ends that were rounded apart do, the likelihood would put
/// the rows of both into the overlap. So a cell with no exact value joins the next if it is far
/// narrower than every interval that holds it.
fn without_slivers(tally: &Tally, tops: Vec<f64>) -> Vec<f64> {
    let is_sliver = |low: f64, high: f64| {
        let next = tally.events.get(tally.events.partition_point(|atom| atom.value <= low));
        let over = tally.intervals.iter().filter(|one| one.lower < high && one.atom.value > low);
        let width =
            |from: f64, to: f64| if low > 0.0 { distance(from.max(1e-300), to) } else { to - from };
        let narrowest = over.map(|one| width(one.lower, one.atom.value)).reduce(f64::min);
        let own = width(low, high);
        next.map_or(true, |next| next.value > high)
            && narrowest.is_some_and(|narrowest| {
                own < SLIVER * narrowest.min(width(low, high + high.abs()))
            })
    };
    let mut kept: Vec<f64> = Vec::new();
    for top in tops.into_iter().rev() {
        if kept.last().map_or(true, |&above| !is_sliver(top, above)) {
            kept.push(top);
        }
    }
    kept
}

/// Joined values lie on both sides of their mean, and share the room up to the `next` by their rows.
fn upper_edge(atom: &Atom, next: Option<&Atom>) -> f64 {
    next.filter(|_| atom.is_joined).map_or(atom.value, |next| {
        atoms::between(atom.value, next.value, (atom.rows / (atom.rows + next.rows)).min(0.5))
    })
}

/// The tops of cells up to `end`, downwards, each with about this `share` of the hazard. Where few
/// rows are left, noise hides the error of a wide cell, so there they are wider.
fn cut(exits: &[Atom], mut entries: &[Atom], end: f64, share: f64) -> Vec<f64> {
    let total = atoms::gathered(0.0, exits).rows;
    let (mut tops, mut above, mut late) = (Vec::new(), 0.0, 0.0);
    let (mut room, mut least_at_risk) = (0.0, 0.0);
    for (index, atom) in exits.iter().enumerate().rev() {
        while let Some((entry, lower)) =
            entries.split_last().filter(|last| last.0.value >= atom.value)
        {
            (late, entries) = (late + entry.rows, lower);
        }
        let at_risk = f64::max(above - late, 1.0);
        // A cell whose rows are mostly at risk near its top would have the rate of that part.
        if atom.value <= end && (atom.rows > room || at_risk < least_at_risk) {
            tops.push(upper_edge(atom, exits.get(index + 1)).min(end));
            let rows = at_risk.min(8.0 * (total - above));
            (room, least_at_risk) =
                (rows * (share * (total / rows).powf(0.25)).min(0.5), 0.7 * at_risk);
        }
        (above, room) = (above + atom.rows, room - atom.rows);
    }
    tops
}

impl Cells {
    pub fn of(tally: &Tally, ranks: &Ranks) -> Result<Self> {
        let mut exits = collect(ranks.exits.iter().copied())?;
        let end = end_of_data(tally);
        let firsts = [exits.first(), tally.entries.first()].into_iter().flatten();
        let lowest = firsts.map(|atom| atom.value).reduce(f64::min).ok_or(Error::TooFewScales)?;
        let (mut tops, mut share) = (cut(&exits, &tally.entries, end, 0.0), 1.0 / 64.0);
        while tops.len() > MOST_CELLS && share < 0.5 {
            (tops, share) = (cut(&exits, &tally.entries, end, share), share * 1.2);
        }
        let surplus = tops.len().div_ceil(2 * MOST_CELLS).max(1);
        let mut tops: Vec<f64> = tops.into_iter().step_by(surplus).collect();
        // Where many rows enter, what is at risk changes within what would be one cell.
        tops.extend(atoms::heavy_ties(&tally.entries).filter(|&x| x < end).take(MOST_CELLS));
        tops.sort_unstable_by(f64::total_cmp);
        tops.dedup();
        let mut tops = without_slivers(tally, tops);
        let is_tie =
            |&x: &f64| tally.event_at(x).is_some_and(|own| own.rows > 1.0 && !own.is_joined);
        let ties: Vec<f64> = atoms::heavy_ties(&exits).filter(is_tie).take(MOST_CELLS).collect();
        tops.extend(ties.iter().flat_map(|&x| [just_below(x), x]).filter(|&x| x > lowest));
        tops.extend([lowest, f64::INFINITY]);
        tops.sort_unstable_by(f64::total_cmp);
        tops.dedup();

        let (mut guesses, mut above) = (Vec::new(), Atom::default());
        for cell in (0..tops.len()).rev() {
            let from =
                cell.checked_sub(1).map_or(0, |i| exits.partition_point(|a| a.value <= tops[i]));
            let own = atoms::gathered(0.0, &exits.split_off(from));
            let late = &tally.entries[tally.entries.partition_point(|a| a.value < tops[cell])..];
            let survivors = (above.rows - atoms::gathered(0.0, late).rows).max(0.0);
            let rise = (own.rows.max(0.5) / (survivors + 0.5)).ln_1p();
            above.absorb(&own);
            guesses.push((rise, if above.rows > 0.0 { above.mass / above.rows } else { 1.0 }));
        }
        guesses.reverse();
        let mut growths = vec![1.0; tops.len()];
        for (interval, growth) in tally.intervals.iter().zip(&ranks.growths) {
            if let Ok(cell) = tops.binary_search_by(|top| top.total_cmp(&interval.atom.value)) {
                growths[cell] *= growth;
            }
        }
        Ok(Self { tops, ties, guesses, growths })
    }

    pub fn place(&self, x: f64) -> Place {
        let cell = self.tops.partition_point(|&top| top < x);
        if cell == 0 || cell + 1 == self.tops.len() {
            return (cell, f64::from(x > f64::NEG_INFINITY));
        }
        let (low, high) = (self.tops[cell - 1], self.tops[cell]);
        (cell, if x < high { distance(low, x) / distance(low, high) } else { 1.0 })
    }
}
