//! Risk figures for a row with given effects.
//!
//! The estimate and each limit are a quantile function, and every figure is read from those three.
//! The errors of the usual row's law and of the effects add in squares, on the scale of the logs.

use super::reference::{between, normal_score, Bands};
use super::scoring::{Effect, HEAVIEST};
use super::settings;
use crate::risk::Figure;
use crate::support::special::growth_integral;

/// No hazard beyond this has a chance that a double can hold.
const LAST_HAZARD: f64 = 740.0;

/// What all rows share.
pub struct Common {
    pub bands: Bands,
    pub origin: f64,
    /// The log over the origin round which the heaviness turns the law.
    pub pivot: f64,
    /// The value at or below which no row could be seen.
    pub floor: f64,
    pub level: f64,
}

pub struct Conditional<'a> {
    common: &'a Common,
    size: f64,
    heaviness: f64,
    /// The variance of the size, the covariance, and the variance of the heaviness, times the square
    /// of the level's normal score.
    covariance: [f64; 3],
    /// The hazard at the floor, the log there, and the slope of the log.
    start: Option<[f64; 3]>,
    /// A fit of the row's own group, and its share in the answer.
    own: Option<(&'a Bands, f64)>,
}

impl<'a> Conditional<'a> {
    pub fn new(
        common: &'a Common,
        effect: Effect,
        offset: f64,
        covariance: [f64; 3],
        own: Option<(&'a Bands, f64)>,
    ) -> Self {
        let [size, heaviness] = [effect[0], effect[1].clamp(-HEAVIEST, HEAVIEST)];
        let misfit = [
            (settings::SIZE_MISFIT * size.tanh()).powi(2),
            0.0,
            (settings::HEAVINESS_MISFIT * heaviness).powi(2)
                + (settings::UNSEEN_HEAVINESS * size.tanh()).powi(2),
        ];
        let square = normal_score(common.level).powi(2);
        let covariance = std::array::from_fn(|i| square * (covariance[i] + misfit[i]));
        let size = size + offset;
        let mut row = Self { common, size, heaviness, covariance, start: None, own };
        if common.floor > common.origin {
            let log = common.pivot
                + ((common.floor - common.origin).ln() - size - common.pivot) / heaviness.exp();
            let under = (common.bands.at(0.0)[0][1] - log).max(0.0) / row.slope(0.0);
            let hazard = common.bands.hazards_of(log.exp())[0] - under;
            row.start = Some([hazard, log, row.slope(hazard)]).filter(|start| start[0].is_finite());
        }
        row
    }

    fn slope(&self, hazard: f64) -> f64 {
        let log = |hazard: f64| self.common.bands.at(hazard)[0][1];
        ((log(hazard.max(0.0) + 0.5) - log(hazard.max(0.0))) / 0.5).max(1e-9)
    }

    /// The logs of the usual row's estimate and limits, as far above the floor as `hazard`, and how
    /// the errors of the two effects carry over to the log.
    fn usual(&self, hazard: f64) -> ([[f64; 2]; 3], [f64; 2]) {
        let Common { bands, pivot, .. } = self.common;
        let Some([start, floor, first_slope]) = self.start else {
            let found = bands.at(hazard);
            return (found, [1.0, found[0][1] - pivot]);
        };
        let (found, at_start) = (bands.at(start + hazard), bands.at(start));
        let slope = self.slope(start + hazard);
        let log = found[0][1] + (start + hazard).min(0.0) * slope;
        // What moves the floor's chance moves that of every value above it too.
        let ratio = slope / first_slope;
        let limit = |band: usize, sign: f64| {
            let gap = |logs: &[[f64; 2]; 3]| (logs[band][1] - logs[0][1]).powi(2);
            let unseen =
                normal_score(self.common.level) * 0.3 * (-start).clamp(0.0, hazard) * slope;
            let own = (gap(&found) - ratio * ratio * gap(&at_start)).max(0.25 * gap(&found));
            [f64::NAN, log + sign * (own + unseen * unseen).sqrt()]
        };
        let carried = [1.0 - ratio, log - pivot - ratio * (floor - pivot)];
        ([[f64::NAN, log], limit(1, -1.0), limit(2, 1.0)], carried)
    }

    /// The estimate and the limits over the origin.
    fn over_origin(&self, hazard: f64) -> Figure {
        let ((usual, [shift, turn]), scale) = (self.usual(hazard), self.heaviness.exp());
        let [size_error, both, heaviness_error] = self.covariance;
        let figure = std::array::from_fn(|band| {
            let (log, sign) = (usual[0][1], [0.0, -1.0, 1.0][band]);
            if !(log.is_finite() && usual[band][1].is_finite()) {
                let value =
                    if usual[band][1].is_finite() { usual[band][1].exp() } else { usual[band][0] };
                return value * (self.size + sign * value.signum() * size_error.sqrt()).exp();
            }
            let turn = scale * turn;
            let variance = shift * shift * size_error
                + 2.0 * shift * turn * both
                + turn * turn * heaviness_error;
            let margin = ((scale * (usual[band][1] - log)).powi(2) + variance.max(0.0)).sqrt();
            (self.size + self.common.pivot + scale * (log - self.common.pivot) + sign * margin)
                .exp()
        });
        let Some((own, share)) = self.own else {
            return figure;
        };
        let own = own.values(hazard);
        std::array::from_fn(|band| between([figure[band], own[band]], share))
    }

    fn values(&self, hazard: f64) -> Figure {
        self.over_origin(hazard).map(|x| (self.common.origin + x).max(self.common.floor))
    }

    pub fn quantile(&self, exceedance: f64) -> Figure {
        self.values(-exceedance.ln())
    }

    /// The hazard at which a band passes a value.
    fn hazard(&self, band: usize, value: f64) -> f64 {
        let (mut low, mut high) = (0.0, LAST_HAZARD.sqrt());
        for _ in 0..36 {
            let middle = (low + high) / 2.0;
            *(if self.values(middle * middle)[band] <= value { &mut low } else { &mut high }) =
                middle;
        }
        low * low
    }

    pub fn probability(&self, value: f64) -> Figure {
        std::array::from_fn(|band| (-self.hazard(band, value)).exp())
    }

    /// The mean of a band's excess over `base`, between two hazards, given that it passes the first.
    fn excess(&self, band: usize, base: f64, from: f64, to: f64) -> f64 {
        let (mut hazard, mut value, mut sum) = (from, self.over_origin(from)[band], 0.0);
        let mut slope = 0.0;
        while hazard < to.min(from.max(30.0) + 20.0) {
            let step = (0.05 + 0.1 * (hazard - from)).min(to - hazard);
            let next = self.over_origin(hazard + step)[band];
            slope = (next / value).ln() / step;
            let (level, growth) = if value > 0.0 && next > 0.0 {
                (value, slope)
            } else {
                ((value + next) / 2.0, 0.0)
            };
            sum += (from - hazard).exp() * level * growth_integral(growth - 1.0, step);
            (hazard, value) = (hazard + step, next);
            if value.is_infinite() {
                return value;
            }
        }
        if hazard < to {
            let growth = if slope.is_finite() { slope } else { 0.0 };
            sum += (from - hazard).exp() * value * growth_integral(growth - 1.0, to - hazard);
        }
        (sum + (base - self.common.origin) * (from - to).exp_m1()).max(0.0)
    }

    pub fn shortfall(&self, exceedance: f64) -> Figure {
        let quantile = self.quantile(exceedance);
        std::array::from_fn(|band| {
            quantile[band] + self.excess(band, quantile[band], -exceedance.ln(), f64::INFINITY)
        })
    }

    /// The mean of `min(max(X - attachment, 0), limit)`.
    pub fn layer(&self, attachment: f64, limit: f64) -> Figure {
        std::array::from_fn(|band| {
            let from = self.hazard(band, attachment);
            if limit.is_infinite() {
                return (-from).exp() * self.excess(band, attachment, from, limit);
            }
            let to = self.hazard(band, attachment + limit);
            ((-from).exp() * self.excess(band, attachment, from, to) + limit * (-to).exp())
                .min(limit)
        })
    }

    /// The extreme value index, from the usual row's estimate and limits of it.
    pub fn index(&self, usual: Figure) -> Figure {
        let margin = |band: usize| {
            ((usual[band] / usual[0]).ln().powi(2)
                + settings::INDEX_DOUBT.powi(2) * self.covariance[2])
                .sqrt()
        };
        [0.0, -margin(1), margin(2)].map(|margin| usual[0] * (self.heaviness + margin).exp())
    }
}
