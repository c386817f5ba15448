//! What tied values say about the true ones.
//!
//! A rounded value stands for a cell. The hazard after it is reached where that cell ends, which is
//! halfway to the next value if rounding was to the nearest, and further or nearer by half a cell if
//! it was down or up. The data do not say which, so the model weighs all three.

use super::{Step, Survival};

/// A tie is taken for a cell if it has this many events and this share of the rows at risk.
const FEWEST_TIED: f64 = 4.0;
const LEAST_SHARE: f64 = 1.0 / 48.0;
/// A value with this many ties would hardly follow an empty cell.
const SURELY_NEXT: f64 = 8.0;
/// The recorded values are followed this far past the data's own part of the curve.
const MOST_VALUES: usize = 200;
/// A pattern must hold for up to this many cells, and for this many of the largest values.
const CHECKED: usize = 12;

/// Where the true values lie once a step is passed.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub value: f64,
    /// What rounding down would add to it, and rounding up take from it.
    pub slack: f64,
    /// Whether nothing is known of the order within the step, so that only its end counts.
    pub is_cell: bool,
}

impl End {
    /// The slack as a share of the value, short of what would take it to zero.
    pub fn share(self) -> f64 {
        (self.slack / self.value).min(0.9)
    }
}

fn is_heavy(step: &Step) -> bool {
    !step.is_interval()
        && !step.is_joined
        && step.count >= FEWEST_TIED
        && step.events >= LEAST_SHARE * step.at_risk
}

fn is_cell(step: &Step) -> bool {
    is_heavy(step) && !step.is_final()
}

fn are_next(pair: &[Step]) -> bool {
    pair.iter().all(is_heavy) && pair[1].count >= SURELY_NEXT
}

impl Survival {
    /// The distance from the value of a step to the next that could have been recorded.
    fn spacing(&self, index: usize) -> f64 {
        let value = self.steps[index].high;
        let next = self.steps.get(index + 1).map(|next| next.low - value);
        let last = index.checked_sub(1).map(|before| value - self.steps[before].high);
        // The last value may lie far below the rows that are censored.
        let to_censored = self.censored_above.map(|x| x - value);
        let to_censored = to_censored.filter(|&x| last.map_or(true, |last| x <= 10.0 * last));
        // Rows that are censored at the last value do not show where its cell ends.
        let by_rule = || {
            let rule =
                (!self.steps[index].is_final()).then(|| self.patterns(self.first_positive()).0)?;
            rule.first().map(|pattern| pattern.next(value) - value)
        };
        next.or(to_censored).or_else(by_rule).or(last).filter(|x| x.is_finite()).unwrap_or(0.0)
    }

    /// The end of each step.
    pub fn ends(&self) -> impl ExactSizeIterator<Item = End> + '_ {
        // Lighter ties, and lone values, are taken to be rounded as the last heavy tie was, unless
        // they lie closer together than that allows.
        let mut half_cell = 0.0;
        self.steps.iter().enumerate().map(move |(index, step)| {
            if step.count < FEWEST_TIED && half_cell == 0.0 && !step.is_interval() {
                End { value: step.high, slack: 0.0, is_cell: false }
            } else {
                self.end(index, &mut half_cell)
            }
        })
    }

    #[inline(never)]
    fn end(&self, index: usize, half_cell: &mut f64) -> End {
        let step = &self.steps[index];
        if step.is_interval() {
            return End { value: step.high, slack: 0.0, is_cell: true };
        }
        let follows_a_cell = index > 0 && is_heavy(&self.steps[index - 1]);
        let next = self.steps.get(index + 1);
        // Ties at the very top of values that are otherwise apart are a cap, and no cell.
        let is_cell = is_heavy(step) && step.high > 0.0 && (follows_a_cell || !step.is_final());
        // Nor does a heavy tie that stands alone say how wide a cell is.
        if is_cell && (follows_a_cell || next.map_or(true, is_heavy)) {
            // The fewer the ties, the likelier it is that the next cell was empty.
            *half_cell = self.spacing(index) / 2.0 * (1.0 - step.count.recip());
        } else if next.is_some() {
            *half_cell = half_cell.min(self.spacing(index) / 2.0);
        }
        let value = if is_cell { step.high + *half_cell } else { step.high };
        End { value, slack: *half_cell, is_cell }
    }

    /// Whether the largest value is known to within much less than its distance from the next.
    pub fn has_sharp_top(&self) -> bool {
        let top = &self.steps[self.steps.len().saturating_sub(4)..];
        let is_coarse = |step: &Step| step.is_interval() || is_heavy(step) && !step.is_final();
        top.last().is_some_and(Step::is_final) && !top.iter().any(is_coarse)
    }

    /// The rules that the values from step `from` on may follow, and the highest pairs of them that
    /// have no cell in between.
    fn patterns(&self, from: usize) -> (Vec<Pattern>, Vec<[f64; 2]>) {
        let steps = &self.steps[from..];
        let seen = || steps.iter().filter(|step| step.count > 0.0).rev();
        let cells: Vec<f64> = seen().filter(|s| is_cell(s)).take(CHECKED).map(|s| s.high).collect();
        let largest: Vec<f64> = seen().take(CHECKED).map(|step| step.high).collect();
        let smallest: Vec<f64> = seen().rev().take(CHECKED).map(|step| step.high).collect();
        let pairs = steps.windows(2).rev().filter(|pair| are_next(pair)).take(CHECKED);
        let neighbours: Vec<[f64; 2]> = pairs.map(|pair| [pair[0].high, pair[1].high]).collect();
        (Pattern::find(&cells, &neighbours, &largest, &smallest), neighbours)
    }

    /// What could be recorded from the value of step `from` on, if it is coarse enough to matter.
    pub fn recordable(&self, from: usize) -> Recordable {
        let first = self.first_positive().min(from);
        let last = self.steps.iter().rposition(is_cell).filter(|&last| last >= from);
        let has_bins =
            || self.steps[first..].iter().any(|step| step.is_interval() && step.count > 0.0);
        let Some(last) = last.filter(|_| !has_bins()) else {
            return Recordable::default();
        };
        let (patterns, neighbours) = self.patterns(first);
        let Some(&pattern) = patterns.first() else {
            // Only well-filled neighbours show where a cell ends.
            let known = self.steps[from..].windows(2).take_while(|pair| are_next(pair)).count();
            let values =
                self.steps[from..=from + known].iter().take(MOST_VALUES).map(|step| step.high);
            let ratios = neighbours.iter().take(2).map(|pair| (pair[1] / pair[0]).ln());
            let last_cell = (self.spacing(last) / self.steps[last].high).ln_1p();
            let cell = ratios.reduce(f64::max).unwrap_or(last_cell);
            return Recordable { values: values.collect(), cell, rival: None };
        };
        let next = |&x: &f64| Some(pattern.next(x)).filter(|&next| next > x && next < 1e300);
        let values = std::iter::successors(Some(self.steps[from].high), next).take(MOST_VALUES);
        let rival =
            patterns.get(1).copied().filter(|_| !self.steps[self.steps.len() - 1].is_final());
        Recordable { values: values.collect(), cell: 0.0, rival }
    }
}

#[derive(Default)]
pub struct Recordable {
    /// Upwards.
    pub values: Vec<f64>,
    /// If they follow no known rule, the width in logs of the cells that may lie beyond them.
    pub cell: f64,
    /// A coarser rule, if the values are censored before they could tell the two apart.
    pub rival: Option<Pattern>,
}

/// A rule that gives the values which can be recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    Even { origin: f64, step: f64 },
    Digits(i32),
    Geometric { origin: f64, ratio: f64 },
}

/// How far from a whole number of cells a value may lie.
const TOLERANCE: f64 = 1e-6;

impl Pattern {
    /// The rules that hold, the likeliest first. They are found from heavily tied values, downwards,
    /// from pairs with no cell between them, and from the values at either end.
    fn find(
        cells: &[f64],
        neighbours: &[[f64; 2]],
        largest: &[f64],
        smallest: &[f64],
    ) -> Vec<Self> {
        let least = |of: fn(&[f64]) -> f64| cells.windows(2).map(of).reduce(f64::min);
        let (Some(step), Some(ratio)) = (least(|x| x[0] - x[1]), least(|x| x[0] / x[1])) else {
            return Vec::new();
        };
        let (origin, even) = (cells[0], Self::Even { origin: cells[0], step });
        let values = || cells.iter().chain(largest);
        let holds = |pattern: &Self| {
            let is_next = |[low, high]: &[f64; 2]| (pattern.next(*low) / high - 1.0).abs() < 1e-9;
            // Any two values are evenly spaced.
            let followed = largest.windows(2).filter(|pair| is_next(&[pair[1], pair[0]])).count();
            neighbours.len().max(followed) >= 2
                && neighbours.iter().all(is_next)
                && values().all(|&x| pattern.allows(x))
        };
        // Whole numbers below 10 have one digit too, so digits need a value that shows them.
        let is_shown = |digits: &Self| {
            let is_far = |&x: &f64| {
                digits.next(x) - x > 5.0 * step && x > 1.5 * 10_f64.powf(x.log10().floor())
            };
            let is_finer = |&x: &f64| !even.allows(x);
            values().any(is_far)
                || smallest.iter().any(is_finer) && smallest.iter().all(|&x| digits.allows(x))
        };
        let (shown, unshown): (Vec<_>, Vec<_>) = (1..=3).map(Self::Digits).partition(is_shown);
        let all = shown.into_iter().chain([even, Self::Geometric { origin, ratio }]).chain(unshown);
        all.filter(holds).collect()
    }

    fn allows(self, x: f64) -> bool {
        (self.index(x) - self.index(x).round()).abs() < TOLERANCE
    }

    /// The values that can be recorded at or below `x`, and next above it.
    // Inlined, its log is taken even for an absent scale. That is harmless, but valgrind reports it.
    #[inline(never)]
    pub fn around(self, x: f64) -> [f64; 2] {
        let index = (self.index(x) + TOLERANCE).floor();
        [index, index + 1.0].map(|index| match self {
            Self::Even { origin, step } => origin + index * step,
            Self::Digits(digits) => index * Self::last_digit(digits, x),
            Self::Geometric { origin, ratio } => origin * ratio.powf(index),
        })
    }

    fn last_digit(digits: i32, x: f64) -> f64 {
        10_f64.powi((x * (1.0 + 1e-9)).log10().floor() as i32 + 1 - digits)
    }

    /// A whole number for a value that can be recorded.
    fn index(self, x: f64) -> f64 {
        match self {
            Self::Even { origin, step } => (x - origin) / step,
            Self::Digits(digits) => x / Self::last_digit(digits, x),
            Self::Geometric { origin, ratio } => (x / origin).ln() / ratio.ln(),
        }
    }

    fn next(self, x: f64) -> f64 {
        self.around(x)[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_told_apart() {
        let find = |cells: &[f64], largest: &[f64]| {
            let neighbours: Vec<_> = cells.windows(2).map(|pair| [pair[1], pair[0]]).collect();
            Pattern::find(cells, &neighbours, largest, &[]).first().copied()
        };
        assert_eq!(
            find(&[4.0, 3.0, 2.0], &[17.0, 9.0]),
            Some(Pattern::Even { origin: 4.0, step: 1.0 })
        );
        assert_eq!(
            find(&[4.0, 3.0, 2.0], &[10.0, 9.0]),
            Some(Pattern::Even { origin: 4.0, step: 1.0 })
        );
        assert_eq!(find(&[4.0, 3.0, 2.0], &[30.0, 10.0]), Some(Pattern::Digits(1)));
        assert_eq!(find(&[8.0, 4.0, 2.0], &[64.0]).map(|pattern| pattern.next(8.0)), Some(16.0));
        assert_eq!(find(&[10.0, 5.0, 2.0, 1.0], &[20.0]), None);
    }
}
