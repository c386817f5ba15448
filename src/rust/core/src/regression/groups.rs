//! Effects by group. Each group has its own size. Their heaviness is drawn from one law, whose
//! spread the data decide, and from which a group may stand apart.

use super::sample::Sample;
use super::scoring::{settle, Damping, Effect, Effects, Round, Scored, Scoring};
use super::settings;
use crate::support::error::require;
use crate::support::memory::{collect, filled};
use crate::support::special::normalised;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;
use nalgebra::{Matrix2, Vector2};
use std::ops::Range;

/// The share of a group's answer that is its own fit's.
pub fn own_share(rows: f64) -> f64 {
    match rows * rows / (rows * rows + settings::OWN_ROWS * settings::OWN_ROWS) {
        share if share <= settings::LEAST_OWN_SHARE => 0.0,
        share if share > settings::MOST_OWN_SHARE => 1.0,
        share => share,
    }
}

/// The weight of each row of a group in the common law.
pub fn common_weight(rows: f64) -> f64 {
    (settings::OWN_ROWS / rows).min(1.0)
}

/// A mean and a covariance.
type Moments = (Vector2<f64>, Matrix2<f64>);

/// A group's information, and its gradient at zero.
type Evidence = (Matrix2<f64>, Vector2<f64>);

/// That of one of the `count` values of a row.
fn evidence_of(score: &Scored, round: &Round, count: f64) -> Evidence {
    let [size, heavy] =
        [1.0, f64::from(round.moves_heaviness)].map(|x| x / (round.dispersion[0] * count));
    let information =
        Matrix2::new(size * score[2], heavy * score[3], heavy * score[3], heavy * score[4]);
    (information, Vector2::new(size * score[0], heavy * score[1]))
}

/// The law of the effects.
#[derive(Clone, Copy)]
struct Spread {
    centre: Vector2<f64>,
    size: f64,
    heaviness: f64,
    /// The change in the heaviness for one standard deviation of the size.
    link: f64,
}

impl Spread {
    /// The chance and the covariance of a group that is like the rest, and of one that stands apart.
    fn kinds(&self) -> [(f64, Matrix2<f64>); 2] {
        let shared = self.link * self.size;
        let like = Matrix2::new(
            self.size.powi(2),
            shared,
            shared,
            self.link.powi(2) + self.heaviness.powi(2),
        );
        let apart = Matrix2::from_diagonal(&Vector2::new(
            settings::APART_SIZE_FACTOR * self.size.powi(2) + settings::APART_SIZE_VARIANCE,
            like[3] + settings::APART_SPREAD.powi(2),
        ));
        [(1.0 - settings::APART_CHANCE, like), (settings::APART_CHANCE, apart)]
    }

    /// For each kind: the log of its chance times the likelihood, and the posterior mean and
    /// covariance.
    fn given(
        &self,
        kinds: &[(f64, Matrix2<f64>); 2],
        (information, gradient): &Evidence,
    ) -> [(f64, Moments); 2] {
        let pull = gradient - information * self.centre;
        kinds.map(|(chance, prior)| {
            let widened = Matrix2::identity() + information * prior;
            let covariance = prior * widened.try_inverse().unwrap_or_default();
            let shift = covariance * pull;
            (
                chance.ln() + (pull.dot(&shift) - widened.determinant().ln()) / 2.0,
                (self.centre + shift, covariance),
            )
        })
    }

    fn evidence(&self, groups: &[Evidence]) -> f64 {
        let kinds = self.kinds();
        let of_group = |group: &Evidence| {
            let [like, apart] = self.given(&kinds, group).map(|kind| kind.0);
            like.max(apart) + (-(like - apart).abs()).exp().ln_1p()
        };
        // A thousand groups fix three numbers well enough.
        groups.iter().step_by(groups.len().div_ceil(1000)).map(of_group).sum()
    }

    /// By generalised least squares.
    fn centre_on(&mut self, groups: &[Evidence]) {
        let kinds = self.kinds();
        let (mut total, mut pull) = (Matrix2::identity(), Vector2::zeros());
        for group in groups {
            let [like, apart] = self.given(&kinds, group).map(|kind| kind.0);
            let prior = kinds[usize::from(apart > like)].1;
            let weight = (Matrix2::identity() + group.0 * prior).try_inverse().unwrap_or_default();
            total += weight * group.0;
            pull += weight * (group.1 - group.0 * self.centre);
        }
        self.centre += total.try_inverse().unwrap_or_default() * pull;
    }

    /// Sets one of its numbers to its posterior mean over these choices, each with its log prior.
    fn revise(
        &mut self,
        groups: &[Evidence],
        number: fn(&mut Self) -> &mut f64,
        choices: impl Iterator<Item = (f64, f64)>,
    ) {
        let weigh = |(prior, value): (f64, f64)| {
            *number(self) = value;
            (prior + self.evidence(groups), value)
        };
        let weighed: Vec<_> = choices.map(weigh).collect();
        *number(self) = normalised(weighed.into_iter()).iter().map(|pair| pair.0 * pair.1).sum();
    }
}

struct Groups<'a> {
    index: &'a [i32],
    effects: Vec<Effect>,
    covariances: Vec<Matrix2<f64>>,
    /// What each row has done to its group's effect.
    own_parts: Vec<Effect>,
    counts: Vec<f64>,
    spread: Spread,
    damping: Damping,
}

impl Groups<'_> {
    /// For each group, the information and the gradient at its present effect.
    fn sum_scores(&self, round: &Round) -> Vec<Evidence> {
        let mut groups = vec![(Matrix2::zeros(), Vector2::zeros()); self.effects.len()];
        for (&group, score) in self.index.iter().zip(round.scores) {
            let (sums, own) = (&mut groups[group as usize - 1], evidence_of(score, round, 1.0));
            *sums = (sums.0 + own.0, sums.1 + own.1);
        }
        groups
    }

    fn move_gradients_to_zero(&self, groups: &mut [Evidence], round: &Round) {
        for (index, (information, gradient)) in groups.iter_mut().enumerate() {
            *gradient += *information * Vector2::from(self.effects[index]);
            // A group's own size has taken up some of its spread, as a mean does of a variance.
            let taken = (self.covariances[index][0] * information[0]).min(1.0);
            gradient[1] += f64::from(round.moves_heaviness) * taken;
        }
    }

    fn revise_spread(&mut self, groups: &[Evidence], round: &Round) {
        let steps = |count: i32, step: f64| (-count..=count).map(move |i| f64::from(i) * step);
        let (size, least) = (self.spread.size, settings::LEAST_SIZE_SPREAD * round.scale);
        let sizes = steps(6, 0.25).map(|x| (size * x.exp()).max(least));
        let broad =
            |size: f64| -((size / round.scale).ln() / settings::SIZE_SPREAD_DOUBT).powi(2) / 2.0;
        self.spread.revise(
            groups,
            |spread| &mut spread.size,
            sizes.map(|size| (broad(size), size)),
        );
        if round.moves_heaviness {
            let widths = steps(10, 0.25).map(|x| (-x * x / 2.0, settings::GROUP_SPREAD * x.exp()));
            self.spread.revise(groups, |spread| &mut spread.heaviness, widths);
            let links = steps(12, 0.05).map(|x| (-(x / settings::GROUP_LINK).powi(2) / 2.0, x));
            self.spread.revise(groups, |spread| &mut spread.link, links);
        }
    }

    /// Sets each group's posterior covariance, and gives a bounded step towards its posterior mean.
    fn shrink(&mut self, groups: &[Evidence], round: &Round) -> Vec<Vector2<f64>> {
        let (kinds, mut steps) = (self.spread.kinds(), Vec::new());
        for (index, group) in groups.iter().enumerate() {
            let kinds = normalised(self.spread.given(&kinds, group).into_iter());
            let mean: Vector2<f64> = kinds.iter().map(|(chance, own)| own.0 * *chance).sum();
            let about = |own: &Moments| own.1 + (own.0 - mean) * (own.0 - mean).transpose();
            self.covariances[index] = kinds.iter().map(|(chance, own)| about(own) * *chance).sum();
            let step = mean - Vector2::from(self.effects[index]);
            let scale = round.scale * self.effects[index][1].exp();
            let in_size = step[0].abs() / scale / settings::LONGEST_SIZE_STEP;
            let in_heaviness = step[1].abs() / settings::LONGEST_HEAVINESS_STEP;
            steps.push(step / in_size.max(in_heaviness).max(1.0));
        }
        steps
    }

    /// Moves each row's part halfway to what leaving that row out would take from its group's effect.
    fn revise_own_parts(&mut self, round: &Round) {
        let most = settings::MOST_OWN_HEAVINESS;
        for (row, own) in self.own_parts.iter_mut().enumerate() {
            let covariance = self.covariances[self.index[row] as usize - 1];
            let (information, gradient) = evidence_of(&round.scores[row], round, self.counts[row]);
            let leverage = (covariance * information).trace().min(settings::MOST_LEVERAGE);
            let moved = covariance * gradient / (1.0 - leverage);
            *own = [(own[0] + moved[0]) / 2.0, (own[1] + moved[1].clamp(-most, most)) / 2.0];
        }
    }

    /// Takes a damped share of the steps, and gives its length in standard errors.
    fn advance(&mut self, mut steps: Vec<Vector2<f64>>, groups: &[Evidence]) -> f64 {
        // The law of the residuals sets what the groups have in common.
        let count = steps.len() as f64;
        let common = steps.iter().sum::<Vector2<f64>>() / count;
        steps.iter_mut().for_each(|step| *step -= common);
        let pull = |(step, group): (&Vector2<f64>, &Evidence)| <[f64; 2]>::from(group.0 * step);
        let pulls: Vec<f64> = steps.iter().zip(groups).flat_map(pull).collect();
        let flat: Vec<f64> = steps.iter().flatten().copied().collect();
        let share = self.damping.share(&flat, &pulls);
        for (effect, step) in self.effects.iter_mut().zip(&steps) {
            *effect = (Vector2::from(*effect) + step * share).into();
        }
        let length: f64 = flat.iter().zip(&pulls).map(|(step, pull)| step * pull).sum();
        settings::WORST_GROUP_STEP * share * (length / count).max(0.0).sqrt()
    }
}

impl Effects for Groups<'_> {
    fn of_rows(&self, rows: Range<usize>) -> Vec<Effect> {
        self.index[rows].iter().map(|&group| self.effects[group as usize - 1]).collect()
    }

    fn without_own(&self, rows: Range<usize>) -> Option<Vec<Effect>> {
        let pairs = self.of_rows(rows.clone()).into_iter().zip(&self.own_parts[rows]);
        Some(pairs.map(|(effect, own)| [effect[0] - own[0], effect[1] - own[1]]).collect())
    }

    fn step(&mut self, round: &Round, _: &impl Workers) -> Result<f64> {
        stop::check()?;
        let mut groups = self.sum_scores(round);
        if round.is_start {
            let mean = |(information, gradient): &Evidence| {
                [gradient[0] / information[0].max(1e-300), 0.0]
            };
            self.effects = groups.iter().map(mean).collect();
            self.spread.size = round.scale;
            return Ok(f64::INFINITY);
        }
        self.move_gradients_to_zero(&mut groups, round);
        self.spread.centre_on(&groups);
        self.revise_spread(&groups, round);
        let steps = self.shrink(&groups, round);
        self.revise_own_parts(round);
        Ok(self.advance(steps, &groups))
    }
}

pub struct Fit {
    pub scoring: Scoring,
    /// For each group.
    pub effects: Vec<Effect>,
    pub covariances: Vec<Matrix2<f64>>,
    /// For each row: its group's effect, less part of what the row itself did to that. Residuals
    /// from the effect itself would be too small in a short record.
    pub without_own: Vec<Effect>,
    /// The standard deviation of the heaviness between groups.
    pub spread: f64,
}

/// `index` has the group of each row, from 1 to `count`.
pub fn fit(
    sample: &mut Sample,
    index: &[i32],
    count: usize,
    workers: &impl Workers,
) -> Result<Fit> {
    require(
        index.len() == sample.rows.len()
            && index.iter().all(|&group| group >= 1 && group as usize <= count),
    )?;
    let mut sizes = vec![[0.0; 2]; count];
    for (row, &group) in sample.rows.iter().zip(index) {
        sizes[group as usize - 1][usize::from(row.value < 0.0)] += row.count;
    }
    // By three standard errors.
    let is_negative = |&[positive, negative]: &[f64; 2]| {
        negative > 0.6 * (positive + negative) + 1.5 * (positive + negative).sqrt()
    };
    if sample.is_mostly_negative || sizes.iter().any(is_negative) {
        let least = sample.rows.iter().fold(0.0, |least, row| row.value.min(least));
        sample.move_origin(sample.low_origins()[0].min(least));
    }
    let mut totals: Vec<f64> = sizes.iter().map(|size| size[0] + size[1]).collect();
    totals.sort_unstable_by(f64::total_cmp);
    let mut groups = Groups {
        index,
        effects: vec![[0.0; 2]; count],
        covariances: vec![Matrix2::zeros(); count],
        own_parts: filled([0.0; 2], index.len())?,
        counts: collect(sample.rows.iter().map(|row| row.count.max(1.0)))?,
        spread: Spread { centre: Vector2::zeros(), size: 1.0, heaviness: 0.1, link: 0.0 },
        damping: Damping::default(),
    };
    let scoring =
        settle(sample, &mut groups, totals[count / 2].max(settings::LEAST_GROUP_ROWS), workers)?;
    let without_own = groups.without_own(0..index.len()).unwrap_or_default();
    let spread = groups.spread.heaviness.hypot(groups.spread.link);
    Ok(Fit {
        scoring,
        effects: groups.effects,
        covariances: groups.covariances,
        without_own,
        spread,
    })
}
