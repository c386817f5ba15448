//! The law that the residuals share, as far as scoring the rows needs it.
//!
//! Its cumulative hazard is Nelson and Aalen's, so the scores have mean zero under any censoring
//! and late entry. Its rate is a smooth curve, which decides only how efficient they are. A value
//! under a threshold counts by that fact alone, and the scores of several thresholds are averaged.

use super::form::Form;
use super::settings;
use super::standard::Knot;
use crate::support::special::growth_integral;
use crate::{Error, Result};
use nalgebra::{Matrix3, Vector3};

const BINS: usize = 1024;
/// Half of the bins lie within this distance of zero.
const CENTRAL_RANGE: f64 = 3.0;
const THRESHOLDS: usize = 4;
const TOP_KNOTS: usize = 7;
/// The rate is estimated up to where so many rows are left.
const LAST_ROWS: f64 = 3.0;
/// A value counts in full up to this much hazard beyond that, so that an outlier has a bounded say.
const OUTLYING: f64 = 4.0;
/// With late entry, the law starts where this share of the greatest number at risk have entered.
const ENOUGH_AT_RISK: f64 = 0.1;

/// A residual, and that of the value above which it could be seen.
#[derive(Clone, Copy)]
pub struct Residual {
    pub exit: f64,
    pub entry: f64,
    pub is_event: bool,
}

/// The place of a residual among the bins.
fn place(t: f64) -> f64 {
    let t = t.clamp(-1e6, 1e6);
    (t / (CENTRAL_RANGE + t.abs()) + 1.0) * (BINS as f64 / 2.0)
}

fn residual_at(place: f64) -> f64 {
    let share = (2.0 * place / BINS as f64 - 1.0).clamp(-0.9995, 0.9995);
    CENTRAL_RANGE * share / (1.0 - share.abs())
}

/// By bin: the mass of the events, of all exits, and of the entries.
#[derive(Clone)]
pub struct Histogram(Vec<[f64; 3]>);

impl Default for Histogram {
    fn default() -> Self {
        Self(vec![[0.0; 3]; BINS])
    }
}

impl Histogram {
    #[inline]
    pub fn add(&mut self, residual: Residual, mass: f64) {
        let exit = &mut self.0[place(residual.exit) as usize];
        exit[0] += if residual.is_event { mass } else { 0.0 };
        exit[1] += mass;
        self.0[place(residual.entry) as usize][2] += mass;
    }

    pub fn merge(mut self, other: &Self) -> Self {
        for (bin, more) in self.0.iter_mut().zip(&other.0) {
            *bin = std::array::from_fn(|i| bin[i] + more[i]);
        }
        self
    }
}

/// The cumulative hazard and the cumulative mass of events, at the ends of the bins.
struct Empirical {
    hazards: Vec<f64>,
    events: Vec<f64>,
    /// The first bin with enough rows at risk.
    start: usize,
    /// The greatest hazard with enough rows left.
    top: f64,
}

impl Empirical {
    fn of(histogram: &Histogram, row_mass: f64) -> Self {
        let mut inside = 0.0;
        let at_risk = |bin: &[f64; 3]| {
            inside += bin[2] - bin[1];
            inside + bin[1]
        };
        let at_risk: Vec<f64> = histogram.0.iter().map(at_risk).collect();
        let enough = ENOUGH_AT_RISK * at_risk.iter().fold(0.0, |most, &mass| mass.max(most));
        let start = at_risk.iter().position(|&mass| mass >= enough).unwrap_or(0);
        let (mut hazards, mut events, mut top) = (vec![0.0; start + 1], vec![0.0; start + 1], 0.0);
        for (index, (bin, &at_risk)) in histogram.0.iter().zip(&at_risk).enumerate().skip(start) {
            // The half keeps the last row's hazard finite.
            let share =
                if bin[0] > 0.0 { bin[0] / (at_risk.max(bin[0]) + 0.5 * row_mass) } else { 0.0 };
            hazards.push(hazards[index] - (-share).ln_1p());
            events.push(events[index] + bin[0]);
            if bin[0] > 0.0 && at_risk - bin[0] >= LAST_ROWS * row_mass * (1.0 - 1e-9) {
                top = hazards[index + 1];
            }
        }
        Self { hazards, events, start, top }
    }

    /// The residual at which the hazard is reached, and the events up to it.
    fn quantile(&self, hazard: f64) -> [f64; 2] {
        let bin = self.hazards.partition_point(|&at| at < hazard).clamp(1, BINS) - 1;
        let share = (hazard - self.hazards[bin]) / (self.hazards[bin + 1] - self.hazards[bin]);
        let share = if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 };
        let events = self.events[bin] + share * (self.events[bin + 1] - self.events[bin]);
        [residual_at(bin as f64 + share), events]
    }

    fn hazard(&self, t: f64) -> f64 {
        let place = place(t);
        let bin = place as usize;
        self.hazards[bin] + place.fract() * (self.hazards[bin + 1] - self.hazards[bin])
    }
}

/// The hazard rate, whose log is quadratic in the log of the hazard above `floor`.
struct Rate {
    coefficients: Vector3<f64>,
    floor: f64,
    /// The hazards above the floor between which it is estimated, and their geometric mean.
    ends: [f64; 2],
    middle: f64,
}

impl Rate {
    /// By a Poisson regression over stretches of the hazard, with a weak prior for short samples.
    fn of(empirical: &Empirical, floor: f64, ends: [f64; 2], row_mass: f64) -> Result<Self> {
        const STRETCHES: usize = 12;
        let middle = (ends[0] * ends[1]).sqrt();
        let edge = |i: usize| ends[0] * (ends[1] / ends[0]).powf(i as f64 / STRETCHES as f64);
        let stretch = |i: usize| {
            let [from, to] = [i, i + 1].map(|i| empirical.quantile(floor + edge(i)));
            let (events, x) =
                ((to[1] - from[1]) / row_mass, (edge(i) * edge(i + 1)).sqrt() / middle);
            let exposure = events * (to[0] - from[0]) / (edge(i + 1) - edge(i));
            (Vector3::new(1.0, x.ln(), x.ln().powi(2)), events, exposure)
        };
        let stretches: Vec<_> = (0..STRETCHES).map(stretch).collect();
        let totals = stretches.iter().fold([0.0; 2], |sum, one| [sum[0] + one.1, sum[1] + one.2]);
        let (centre, precision) = (Vector3::new(0.0, 0.4, -0.05), Vector3::new(0.0, 8.0, 60.0));
        let mut coefficients = Vector3::new((totals[0] / totals[1]).ln(), 0.0, 0.0);
        for _ in 0..12 {
            let mut gradient = (centre - coefficients).component_mul(&precision);
            let mut information = Matrix3::from_diagonal(&precision);
            for (x, events, exposure) in &stretches {
                let expected = exposure * x.dot(&coefficients).exp();
                gradient += x * (events - expected);
                information += x * x.transpose() * expected;
            }
            let step = information.cholesky().ok_or(Error::TooFewScales)?.solve(&gradient);
            coefficients += step / step.amax().max(1.0);
        }
        let is_sound = coefficients.iter().all(|x| x.is_finite());
        is_sound.then_some(Self { coefficients, floor, ends, middle }).ok_or(Error::TooFewScales)
    }

    /// The rate at a hazard, and its derivative in the hazard.
    fn at(&self, hazard: f64) -> [f64; 2] {
        let above = hazard - self.floor;
        let x = (above.clamp(self.ends[0], self.ends[1]) / self.middle).ln();
        let [level, slope, bend] = self.coefficients.into();
        let rate = (level + x * (slope + x * bend)).exp();
        let is_inside = above > self.ends[0] && above < self.ends[1];
        [rate, if is_inside { rate * (slope + 2.0 * x * bend) / above } else { 0.0 }]
    }
}

/// What is known at one residual. Vectors are for the three [`directions`].
#[derive(Clone, Copy, Default)]
struct Node {
    hazard: f64,
    /// How fast the cumulative hazard falls with each, and the derivative of that in the hazard.
    fall: Vector3<f64>,
    weight: Vector3<f64>,
    /// The integral over the hazard of the weight times itself.
    information: Matrix3<f64>,
}

pub struct Score {
    pub gradient: Vector3<f64>,
    pub information: Matrix3<f64>,
}

/// What a threshold adds for a row that entered below it.
#[derive(Clone, Copy, Default)]
struct Crossing {
    /// The gradient if the value lies under it, and if it is known only to lie above.
    under: Vector3<f64>,
    over: Vector3<f64>,
    information: Matrix3<f64>,
}

pub struct ResidualLaw {
    nodes: Vec<Node>,
    /// Each threshold, the distance over which a row passes it, and its node.
    thresholds: [(f64, f64, Node); THRESHOLDS],
    /// For a row that was at risk from the start.
    crossings: [Crossing; THRESHOLDS],
    outlying: f64,
    /// The residual that should be zero, its hazard, and the slope of the residual in the hazard there.
    pub pivot: f64,
    pub pivot_hazard: f64,
    pub slope: f64,
    /// The lowest residual with enough rows at risk, if rows enter late.
    pub start: Option<f64>,
    /// The part that should be standard exponential.
    pub top: [Knot; TOP_KNOTS],
}

impl ResidualLaw {
    /// `rows` is the number on which each effect rests. The more there are, the higher the thresholds.
    /// `lift` raises them by that much hazard, and `heaps` are hazards that they should clear.
    pub fn of(
        histogram: &Histogram,
        usual: Form,
        row_mass: f64,
        rows: f64,
        lift: f64,
        heaps: &[f64],
    ) -> Result<Self> {
        let empirical = Empirical::of(histogram, row_mass);
        // The first bin has the values at or under the origin.
        let floor = empirical.hazards[1];
        let room = empirical.top - floor;
        if room < 0.2 {
            return Err(Error::TooFewScales);
        }
        let wanted = (rows / settings::THRESHOLD_ROWS).sqrt().ln_1p();
        let first = (wanted - floor).max(wanted.min(settings::CLEARANCE)).min(room / 4.0)
            + lift.min(room / 4.0);
        let near_heaps =
            heaps.iter().map(|heap| heap - floor).filter(|&to| to < first + room / 4.0);
        let first = near_heaps.fold(first, f64::max);
        let width = (settings::SPAN_RATIO * wanted).min(settings::GREATEST_SPAN).min(room / 3.0)
            / THRESHOLDS as f64;
        let rate = Rate::of(&empirical, floor, [first / 2.0, room], row_mass)?;
        let pivot_hazard = floor + (first + 2.0 * width).min(0.8 * room);
        let slope = rate.at(pivot_hazard)[0].recip();
        let (last, last_rate) = (empirical.quantile(empirical.top)[0], rate.at(empirical.top)[0]);
        let from = pivot_hazard.max(settings::TOP_HAZARD.min(empirical.top / 3.0));
        let knot = |i: usize| {
            let to_go = (TOP_KNOTS - 1 - i) as f64 / (TOP_KNOTS - 1) as f64;
            let hazard = empirical.top - (empirical.top - from) * to_go;
            let [residual, events] = empirical.quantile(hazard);
            Knot { hazard, residual, events: events / row_mass }
        };
        let mut law = Self {
            nodes: nodes(&empirical, &rate, slope, usual),
            top: std::array::from_fn(knot),
            thresholds: Default::default(),
            crossings: Default::default(),
            outlying: last + OUTLYING / last_rate,
            pivot: empirical.quantile(pivot_hazard)[0],
            pivot_hazard,
            slope,
            start: (empirical.start > 0).then(|| residual_at(empirical.start as f64)),
        };
        law.thresholds = std::array::from_fn(|i| {
            let hazard = floor + first + width * (i as f64 + 0.5);
            let t = empirical.quantile(hazard)[0];
            (t, width / rate.at(hazard)[0], law.node(t))
        });
        law.crossings = law.crossings_from(&law.nodes[0]);
        Ok(law)
    }

    #[inline]
    fn node(&self, t: f64) -> Node {
        let place = place(t);
        let (low, high, share) =
            (&self.nodes[place as usize], &self.nodes[place as usize + 1], place.fract());
        Node {
            hazard: low.hazard + share * (high.hazard - low.hazard),
            fall: low.fall.lerp(&high.fall, share),
            weight: low.weight.lerp(&high.weight, share),
            information: low.information + (high.information - low.information) * share,
        }
    }

    fn crossings_from(&self, entry: &Node) -> [Crossing; THRESHOLDS] {
        self.thresholds.map(|(_, _, node)| {
            let odds = (node.hazard - entry.hazard).exp_m1();
            let over = node.fall - entry.fall;
            if odds < 1e-3 {
                return Crossing::default();
            }
            Crossing { under: -over / odds, over, information: over * over.transpose() / odds }
        })
    }

    /// The gradient of a row's log likelihood in the three [`directions`], and its information.
    #[inline]
    pub fn score(&self, Residual { exit, entry, is_event }: Residual) -> Score {
        let (is_event, exit) = (is_event && exit <= self.outlying, exit.min(self.outlying));
        let (end, is_late) = (self.node(exit), entry > f64::NEG_INFINITY);
        let begin = if is_late { self.node(entry.min(exit)) } else { self.nodes[0] };
        let crossings = if is_late { self.crossings_from(&begin) } else { self.crossings };
        let exact = end.fall - begin.fall - if is_event { end.weight } else { Vector3::zeros() };
        let (mut gradient, mut information) = (Vector3::zeros(), Matrix3::zeros());
        for (&(threshold, width, node), crossing) in self.thresholds.iter().zip(&crossings) {
            if crossing.information[0] == 0.0 {
                gradient += exact;
                information += end.information - begin.information;
                continue;
            }
            // A row that is censored under the threshold may yet have passed it.
            let passes = if is_event { 0.0 } else { (end.hazard - node.hazard).min(0.0).exp() };
            let past = ((exit - threshold) / width + 0.5).clamp(0.0, 1.0);
            gradient += crossing.under.lerp(&crossing.over, passes).lerp(&exact, past);
            information += crossing.information;
            if exit > threshold {
                information += end.information - node.information;
            }
        }
        Score {
            gradient: gradient / THRESHOLDS as f64,
            information: information / THRESHOLDS as f64,
        }
    }
}

/// How far the usual row's residual `t` falls with its size (in units of its spread), with the log of
/// its spread and with its shape; and the derivatives of these in `t`.
fn directions(usual: Form, t: f64) -> [Vector3<f64>; 2] {
    if t <= 0.0 {
        return [Vector3::new(1.0, t, 0.0), Vector3::y()];
    }
    let (t, Form { spread, shape, .. }) = (t.min(usual.straight_from()).min(40.0), usual);
    let (fade, by_spread) = ((-shape * t).exp(), growth_integral(-shape, t));
    let by_shape = if shape.abs() < 1e-6 { t * t / 2.0 } else { (t - by_spread) / shape };
    [
        Vector3::new(1.0 + (spread - shape) * by_spread, by_spread, by_shape),
        Vector3::new((spread - shape) * fade, fade, by_spread),
    ]
}

/// The node at each end of the bins. Beyond the data, the hazard goes on at its last rate.
fn nodes(empirical: &Empirical, rate: &Rate, slope: f64, usual: Form) -> Vec<Node> {
    let (last, start) = (empirical.quantile(empirical.top)[0], residual_at(empirical.start as f64));
    let (last_rate, span) = (rate.at(empirical.top)[0], 0.25 * slope);
    let first_rate = empirical.hazard(start + 2.0 * span) / (2.0 * span);
    let hazard = |t: f64| match t {
        _ if t > last => empirical.top + last_rate * (t - last),
        _ if t < start => first_rate * (t - start).max(-3.0 * slope),
        _ => empirical.hazard(t),
    };
    let mut nodes: Vec<Node> = Vec::with_capacity(BINS + 1);
    for edge in 0..=BINS {
        let t = residual_at(edge as f64);
        let (at, [direction, turn]) = (hazard(t), directions(usual, t));
        let [smooth, change] = rate.at(at);
        let mut node = Node { hazard: at, weight: direction * change + turn, ..Node::default() };
        match nodes.last().filter(|before| before.hazard > rate.floor + rate.ends[0]) {
            Some(before) => {
                let (weight, rise) = ((before.weight + node.weight) / 2.0, at - before.hazard);
                node.fall = before.fall + weight * rise;
                node.information = before.information + weight * weight.transpose() * rise;
            }
            None if at > rate.floor + rate.ends[0] => node.fall = direction * smooth,
            // Values under the origin stay there, whatever the effects.
            None if t < -100.0 => {}
            None => node.fall = direction * (hazard(t + span) - hazard(t - span)) / (2.0 * span),
        }
        nodes.push(node);
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Logistic residuals at even chances, moved by `shift`, with some late and some censored.
    fn residuals(shift: f64) -> impl Iterator<Item = Residual> {
        (0..40_000).map(move |i| {
            let (entry, limit) =
                ([f64::NEG_INFINITY, -1.0, 1.5, 0.5][i % 4], [9e9, 9e9, 3.0][i % 3]);
            let chance = (i as f64 + 0.5) / 40_000.0 / (1.0 + f64::exp(entry - shift));
            let t = shift + (1.0 / chance - 1.0).ln();
            Residual { exit: t.min(limit), entry, is_event: t < limit }
        })
    }

    #[test]
    fn scores_have_mean_zero_and_grow_as_their_information_says() {
        let mut histogram = Histogram::default();
        residuals(0.0).for_each(|residual| histogram.add(residual, 1.0));
        let law = ResidualLaw::of(
            &histogram,
            Form { size: 0.0, spread: 0.5, shape: 0.5 },
            1.0,
            3000.0,
            0.0,
            &[],
        )
        .unwrap();
        let sum = |shift| residuals(shift).map(|row| law.score(row).gradient).sum::<Vector3<f64>>();
        let information: Matrix3<f64> = residuals(0.0).map(|row| law.score(row).information).sum();
        assert!(sum(0.0).component_div(&information.diagonal()).amax() < 0.02);
        let growth = (sum(0.1) - sum(-0.1)) / 0.2;
        assert!((growth[0] / information[0] - 1.0).abs() < 0.15);
    }
}
