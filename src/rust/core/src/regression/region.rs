//! The law from which the effects of pooled groups are drawn, and what it makes of each group.

use super::form::{Effect, SHAPE, SIZE, SPREAD};
use super::scoring::Round;
use super::settings;
use crate::support::special::normalised;
use nalgebra::{Matrix3, Vector3};

/// What a group's rows say of its effect: the information, and the gradient at zero.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    pub information: Matrix3<f64>,
    pub gradient: Vector3<f64>,
}

#[derive(Clone, Copy)]
pub struct Moments {
    pub mean: Vector3<f64>,
    pub covariance: Matrix3<f64>,
}

/// The posterior mean and variance of a number that the groups share.
#[derive(Clone, Copy, Default)]
struct Learnt {
    mean: f64,
    variance: f64,
}

impl Learnt {
    fn exactly(mean: f64) -> Self {
        Self { mean, variance: 0.0 }
    }

    fn mean_square(self) -> f64 {
        self.mean * self.mean + self.variance
    }
}

#[derive(Default)]
pub struct Region {
    centre: Vector3<f64>,
    /// The standard deviation of each effect, beyond what it owes to the one before.
    own: [Learnt; 3],
    /// The change in the spread for one standard deviation of the size, and that in the shape for a
    /// unit of the spread.
    links: [Learnt; 2],
    /// That of the shape under a power, and its unit; see the settings.
    power_shape: f64,
    shape_unit: f64,
}

/// A group is like the rest, or its shape stands apart, or its size and its spread do, or all.
const KINDS: usize = 4;
const APART_IN_SHAPE: [usize; 2] = [1, 3];

/// The log of the chance of each kind of group, and the covariance of its effects.
pub struct Kinds {
    centre: Vector3<f64>,
    kinds: [(f64, Matrix3<f64>); KINDS],
}

impl Kinds {
    /// For each kind: the log of its chance times the likelihood, and the posterior.
    fn given(&self, group: &Evidence) -> [(f64, Moments); KINDS] {
        let pull = group.gradient - group.information * self.centre;
        self.kinds.map(|(log_chance, prior)| {
            let widened = Matrix3::identity() + group.information * prior;
            let covariance = prior * widened.try_inverse().unwrap_or_default();
            let shift = covariance * pull;
            let fit = (pull.dot(&shift) - widened.determinant().ln()) / 2.0;
            (log_chance + fit, Moments { mean: self.centre + shift, covariance })
        })
    }

    /// With it comes the chance that the group's shape stands apart.
    pub fn posterior(&self, group: &Evidence) -> (Moments, f64) {
        let given = self.given(group);
        let kinds = normalised((0..KINDS).map(|kind| (given[kind].0, kind)));
        let (mut mean, mut covariance, mut apart) = (Vector3::zeros(), Matrix3::zeros(), 0.0);
        kinds.iter().for_each(|&(chance, kind)| mean += given[kind].1.mean * chance);
        for &(chance, kind) in &kinds {
            let (own, gap) = (given[kind].1, given[kind].1.mean - mean);
            covariance += (own.covariance + gap * gap.transpose()) * chance;
            apart += chance * f64::from(APART_IN_SHAPE.contains(&kind));
        }
        (Moments { mean, covariance }, apart)
    }

    /// A few hundred groups fix the region well enough.
    fn evidence(&self, groups: &[Evidence]) -> f64 {
        let of_group = |group: &Evidence| {
            let logs = self.given(group).map(|kind| kind.0);
            let best = logs.into_iter().fold(f64::MIN, f64::max);
            best + logs.iter().map(|log| (log - best).exp()).sum::<f64>().ln()
        };
        groups.iter().step_by(groups.len().div_ceil(500)).map(of_group).sum()
    }

    /// By generalised least squares, with each group taken for its likeliest kind.
    fn best_centre(&self, groups: &[Evidence]) -> Vector3<f64> {
        let (mut total, mut pull) = (Matrix3::identity(), Vector3::zeros());
        for group in groups {
            let logs = self.given(group).map(|kind| kind.0);
            let likeliest = (0..KINDS).max_by(|&a, &b| logs[a].total_cmp(&logs[b])).unwrap_or(0);
            let widened = Matrix3::identity() + group.information * self.kinds[likeliest].1;
            let weight = widened.try_inverse().unwrap_or_default();
            total += weight * group.information;
            pull += weight * (group.gradient - group.information * self.centre);
        }
        self.centre + total.try_inverse().unwrap_or_default() * pull
    }
}

/// Standard normal values, `step` apart.
fn scores(count: i32, step: f64) -> impl Iterator<Item = f64> {
    (-count..=count).map(move |i| f64::from(i) * step)
}

impl Region {
    pub fn first(scale: f64) -> Self {
        Self { own: [scale, 0.1, 0.05].map(Learnt::exactly), shape_unit: 1.0, ..Self::default() }
    }

    /// The doubt about each number counts as further variation.
    fn covariance(&self) -> Matrix3<f64> {
        let ([size, spread, shape], [of_spread, of_shape]) = (self.own, self.links);
        let with_size = of_spread.mean * size.mean;
        let spread = of_spread.mean_square() + spread.mean_square();
        let shape = of_shape.mean_square() * spread + shape.mean_square();
        let [a, b] = [with_size, spread].map(|x| of_shape.mean * x);
        Matrix3::new(size.mean_square(), with_size, a, with_size, spread, b, a, b, shape)
    }

    pub fn variation(&self) -> Effect {
        self.covariance().diagonal().map(f64::sqrt).into()
    }

    pub fn kinds(&self) -> Kinds {
        let like = self.covariance();
        let mut in_shape = Matrix3::zeros();
        in_shape[(SHAPE, SHAPE)] = (settings::APART_SHAPE * self.shape_unit).powi(2);
        let mut in_body = Matrix3::from_diagonal(&like.diagonal());
        in_body[(SIZE, SIZE)] *= settings::APART_SIZE_FACTOR;
        in_body[(SIZE, SIZE)] += settings::APART_SIZE_VARIANCE;
        let power = Vector3::new(0.0, 1.0, self.power_shape) * settings::APART_SPREAD;
        let as_power = in_body + power * power.transpose() + in_shape;
        in_body[(SPREAD, SPREAD)] += settings::APART_SPREAD.powi(2);
        let shift = Vector3::new(1.0, -1.0, 0.0) * settings::APART_SHIFT;
        in_body += shift * shift.transpose();
        let [shape, body] = [settings::APART_SHAPE_CHANCE, settings::APART_SPREAD_CHANCE];
        let kinds = [
            (1.0 - shape - 2.0 * body, like),
            (shape, like + in_shape),
            (body, in_body),
            (body, as_power),
        ];
        Kinds { centre: self.centre, kinds: kinds.map(|(chance, own)| (chance.ln(), own)) }
    }

    /// Sets one number to its posterior over these choices, each with its log prior.
    fn learn(
        &mut self,
        groups: &[Evidence],
        number: impl Fn(&mut Self) -> &mut Learnt,
        choices: impl Iterator<Item = (f64, f64)>,
    ) {
        let weigh = |(prior, value): (f64, f64)| {
            *number(self) = Learnt::exactly(value);
            (prior + self.kinds().evidence(groups), value)
        };
        let weighed: Vec<_> = choices.map(weigh).collect();
        let weighed = normalised(weighed.into_iter());
        let mean: f64 = weighed.iter().map(|(chance, value)| chance * value).sum();
        let variance = weighed.iter().map(|(chance, value)| chance * (value - mean).powi(2)).sum();
        *number(self) = Learnt { mean, variance };
    }

    /// A typical group has so many `rows`.
    pub fn revise(&mut self, groups: &[Evidence], rows: f64, round: &Round) {
        self.power_shape = settings::power_shape(round.usual);
        self.shape_unit = settings::shape_unit(round.usual.shape);
        self.centre = self.kinds().best_centre(groups);

        let (size, least) = (self.own[SIZE].mean, settings::LEAST_SIZE_SPREAD * round.scale);
        let sizes = scores(6, 0.25).map(|x| (size * x.exp()).max(least));
        let broad =
            |size: f64| -((size / round.scale).ln() / settings::SIZE_SPREAD_DOUBT).powi(2) / 2.0;
        self.learn(groups, |region| &mut region.own[SIZE], sizes.map(|size| (broad(size), size)));
        if !round.moves_all || round.is_late {
            return;
        }
        let priors = [
            (SPREAD, settings::GROUP_SPREAD, 1.0),
            (SHAPE, settings::GROUP_SHAPE, self.shape_unit),
        ];
        for (effect, [typical, doubt], unit) in priors {
            let doubt = doubt * (rows / settings::TRUSTED_ROWS[effect]).min(1.0);
            let choices =
                scores(8, 0.35).map(|z| (-z * z / 2.0, unit * typical * (doubt * z).exp()));
            self.learn(groups, |region| &mut region.own[effect], choices);
        }
        let [mean, sd] = settings::GROUP_SHAPE_LINK.map(|share| share * self.power_shape);
        let of_shape = [mean, sd * (rows / settings::TRUSTED_ROWS[SHAPE]).min(1.0)];
        for (link, [mean, sd]) in [settings::GROUP_SPREAD_LINK, of_shape].into_iter().enumerate() {
            let choices = scores(10, 0.45).map(|z| (-z * z / 2.0, mean + sd * z));
            self.learn(groups, |region| &mut region.links[link], choices);
        }
    }
}
