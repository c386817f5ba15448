//! The top of the data on its own: a generalised Pareto law that owes nothing to the body.
//!
//! Its shape `xi` may be positive, zero or negative, for a heavy, an exponential or a bounded tail.
//! Above a threshold, the excess `y` over it, as a share of it, has the hazard
//! `ln(1 + theta y) / xi`, where `theta = xi / sigma`. The posterior is had on a grid.

use super::prior::{Prior, LARGEST_TOP, SHORT_TOP, TOP_SIZES};
use crate::summary::curve::Curve;
use crate::support::special::{growth_integral, HOPELESS};
use crate::support::wide::take_logs;

/// The number of values of `theta`, which close in on the posterior at most this many times.
const THETAS: usize = 32;
const MOST_PASSES: usize = 6;
/// For each, `ln sigma` takes these values, in standard errors from its best.
const SIGMAS: [f64; 9] = [-2.8, -2.1, -1.4, -0.7, 0.0, 0.7, 1.4, 2.1, 2.8];
/// A log weight this far below the best is negligible.
const NEGLIGIBLE: f64 = 8.0;
const LEAST_DENSITY: f64 = 1e-250;

/// A generalised Pareto law above some value.
#[derive(Clone, Copy, Debug)]
pub struct Pareto {
    /// As a share of that value.
    sigma: f64,
    pub xi: f64,
}

impl Pareto {
    /// The same law above another value, of which the first is this `share`.
    fn above(self, share: f64) -> Self {
        Self { sigma: (self.xi + (self.sigma - self.xi) * share).max(1e-12), ..self }
    }

    /// By what share the value grows, while the hazard grows by `rise`.
    fn excess(self, rise: f64) -> f64 {
        self.sigma * growth_integral(self.xi, rise)
    }

    /// How much its log grows.
    pub fn growth(self, rise: f64) -> f64 {
        match self.xi * rise {
            power if power > 500.0 => power + (self.sigma / self.xi).ln(),
            _ => self.excess(rise).ln_1p(),
        }
    }
}

/// A stretch of the curve, with the excesses at its ends.
struct Stretch {
    ends: [f64; 2],
    events: f64,
    at_risk: f64,
    /// Whether it has one event, which lies just at its upper end.
    is_single: bool,
}

/// For one `theta`: the best `sigma`, and the log likelihood there.
fn profile(stretches: &[Stretch], theta: f64, events: f64) -> [f64; 2] {
    /// The logs of so many stretches are taken together.
    const RUN: usize = 16;
    let (mut exposure, mut log_rates) = (0.0, 0.0);
    for run in stretches.chunks(RUN) {
        let (mut growths, mut rates) = ([1.0; RUN], [1.0; RUN]);
        for (growth, &Stretch { ends: [low, high], .. }) in growths.iter_mut().zip(run) {
            *growth = (1.0 + theta * high) / (1.0 + theta * low);
        }
        let mut logs = growths;
        take_logs(&mut logs);
        for (i, &Stretch { ends: [low, high], at_risk, is_single, .. }) in run.iter().enumerate() {
            // The mean of `1 / (1 + theta y)` over the stretch.
            let share = if growths[i] == 1.0 { 1.0 } else { logs[i] / (growths[i] - 1.0) };
            let rate = share / (1.0 + theta * low);
            exposure += at_risk * rate * (high - low);
            // Near an upper end the rate soars, and its mean would count against a law that ends soon.
            rates[i] = if is_single && theta < 0.0 { (1.0 + theta * high).recip() } else { rate };
        }
        take_logs(&mut rates);
        log_rates += run.iter().zip(rates).map(|(own, log)| own.events * log).sum::<f64>();
    }
    let sigma = exposure / events;
    [sigma, log_rates - events * sigma.ln()]
}

/// What lies under a top: a law that seems to end, or any other.
#[derive(Clone, Copy)]
pub enum Under {
    Unbounded,
    Bounded,
}

/// The prior of `xi` times `sigma`, which is a part of the Jacobian to the grid.
fn prior_density(xi: f64, sigma: f64, under: Under, prior: &Prior) -> f64 {
    let density = |[mean, sd]: [f64; 2]| (-((xi - mean) / sd).powi(2) / 2.0).exp() / sd;
    let usual = match under {
        Under::Unbounded => [
            prior.xi_lean * sigma,
            (prior.xi_spread.powi(2) + (prior.xi_widening * sigma).powi(2)).sqrt(),
        ],
        Under::Bounded => [prior.bounded_xi, prior.bounded_xi_spread],
    };
    sigma * (density(usual) + prior.short_odds * density(SHORT_TOP)).max(LEAST_DENSITY)
}

/// The posterior above the point `first`.
fn above(curve: &Curve, first: usize, under: Under, prior: &Prior) -> Vec<(f64, Pareto)> {
    let (points, threshold) = (&curve.points, curve.points[first].log);
    let stretch = |index: usize| {
        let [events, at_risk] = curve.events_and_risk(index);
        let ends = [index, index + 1].map(|i| (points[i].log - threshold).exp_m1());
        Stretch { ends, events, at_risk, is_single: curve.reaches_top && events < 1.01 }
    };
    let stretches: Vec<Stretch> = (first..points.len() - 1).map(stretch).collect();
    let events: f64 = stretches.iter().map(|stretch| stretch.events).sum();
    let last = points[points.len() - 1];
    let (span, largest) =
        (last.hazard - points[first].hazard, (curve.largest_log - threshold).exp_m1());

    // The grid is even in `g = ln(1 + theta y)` at the largest `y`, which is about `xi` times the span.
    let (mut low, mut high) = (-(3.0 * span).min(25.0), 3.0 * span + 2.0 * largest.ln_1p());
    // Over a bounded law, a top that would pass a stated bound ends at it.
    let most_theta = match (under, curve.log_bound) {
        (Under::Bounded, log) if log.is_finite() => -(log - threshold).exp_m1().recip(),
        _ => f64::INFINITY,
    };
    let shifts = SIGMAS.map(|z| z / events.sqrt());
    let moves = shifts.map(|shift| (shift.exp(), (-events * (shift + (-shift).exp_m1())).exp()));
    // For one `g`: its greatest log weight, and the laws with their weights as shares of that.
    let laws_at = |g: f64| {
        let unheld = g.exp_m1() / largest;
        let theta = unheld.min(most_theta);
        let [sigma, likelihood] = profile(&stretches, theta, events);
        // A stated prior may be far too small for a double, so its greatest log is taken out.
        let stated = |factor: f64| {
            prior
                .stated_shape
                .map(|[mean, sd]| -((unheld * sigma * factor - mean) / sd).powi(2) / 2.0)
        };
        let taken = moves.iter().filter_map(|own| stated(own.0)).reduce(f64::max).unwrap_or(0.0);
        let laws = moves.map(|(factor, kept)| {
            let sigma = sigma * factor;
            let usual = || prior_density(unheld * sigma, sigma, under, prior);
            let weight =
                kept * stated(factor).map_or_else(usual, |log| sigma * (log - taken).exp());
            (weight, Pareto { sigma, xi: theta * sigma })
        });
        let most = laws.iter().fold(0.0, |most, law| law.0.max(most));
        // The last term is the rest of the Jacobian from `xi` to `g`.
        (likelihood + taken + most.ln() + g, g, laws.map(|(weight, law)| (weight / most, law)))
    };
    let (mut grid, mut best) = (Vec::with_capacity(THETAS), f64::MIN);
    for _ in 0..MOST_PASSES {
        let step = (high - low) / THETAS as f64;
        grid.clear();
        grid.extend((0..THETAS).map(|i| laws_at(low + step * (i as f64 + 0.5))));
        grid.retain(|row| row.0.is_finite());
        best = grid.iter().fold(f64::MIN, |best, row| row.0.max(best));
        let kept = grid.iter().filter(|row| row.0 >= best - NEGLIGIBLE).map(|row| row.1);
        (low, high) = kept.fold((high, low), |(a, b), g| (a.min(g - step), b.max(g + step)));
        // The range is a whole number of steps, so a limit of just half of them would leave it to rounding.
        if high - low > step * (THETAS as f64 / 2.0 - 0.5) {
            break;
        }
    }
    let mut laws = Vec::with_capacity(THETAS * SIGMAS.len());
    for (log, _, own) in grid {
        let factor = (log - best).exp();
        let weighed = own.into_iter().map(|(share, law)| (factor * share, law));
        laws.extend(weighed.filter(|law| law.0 > (-HOPELESS).exp()));
    }
    let total: f64 = laws.iter().map(|law| law.0).sum();
    laws.iter_mut().for_each(|law| law.0 /= total);
    laws
}

/// The posterior, with each threshold equally likely.
pub struct Top {
    /// From the lightest to the heaviest, with their cumulative probabilities.
    laws: Vec<(f64, Pareto)>,
}

impl Top {
    /// The laws are those above the value whose log is `base`, and are ranked by their growth over a `rise` of
    /// the hazard. There is none if the top is too tied to show a shape.
    pub fn of(curve: &Curve, under: Under, prior: &Prior, base: f64, rise: f64) -> Option<Self> {
        let (last, mut events) = (curve.points.len() - 1, 0.0);
        let add = |index| {
            events += curve.events_and_risk(index)[0];
            events
        };
        let counts: Vec<f64> = (0..last).rev().map(add).collect();
        let mut all = Vec::with_capacity(TOP_SIZES.len() * THETAS * SIGMAS.len());
        for factor in TOP_SIZES {
            let wanted = (factor * prior.top_size * events.sqrt()).min(LARGEST_TOP * events);
            let stretches = (counts.partition_point(|&count| count < wanted) + 1).clamp(2, last);
            let laws = above(curve, last - stretches, under, prior).into_iter();
            let share = (curve.points[last - stretches].log - base).exp();
            let laws = laws.map(|(weight, law)| (weight, law.above(share)));
            all.extend(laws.map(|(weight, law)| (law.excess(rise), weight, law)));
        }
        all.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (total, mut sum) = (all.iter().map(|item| item.1).sum::<f64>(), 0.0);
        let cumulate = |(_, weight, law)| {
            sum += weight / total;
            (sum, law)
        };
        (total > 0.0).then(|| Self { laws: all.into_iter().map(cumulate).collect() })
    }

    pub fn quantile(&self, probability: f64) -> Pareto {
        let index = self.laws.partition_point(|law| law.0 < probability);
        self.laws[index.min(self.laws.len() - 1)].1
    }
}
