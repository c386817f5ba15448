//! Effects by group. They are drawn from one law, whose variation the data decide, and from which a
//! group may stand apart.

use super::form::{Effect, EFFECTS, SHAPE, SIZE, SPREAD};
use super::members::{lift, place_origin, plain_spreads};
use super::region::{Evidence, Moments, Region};
use super::sample::Sample;
use super::sandwich::within_groups;
use super::scoring::{pair_of, settle, Damping, Effects, Round, Scored, Scoring};
use super::settings;
use crate::support::memory::filled;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;
use nalgebra::{Matrix3, Vector3};
use std::ops::Range;

/// The share of a group's answer that is its own fit's. `shape` is the median of the groups' own.
pub fn own_share(rows: f64, shape: f64) -> f64 {
    let [blunt, sharp] = settings::SHARP_SHAPES;
    let for_size = rows * rows / (rows * rows + settings::OWN_ROWS * settings::OWN_ROWS);
    match for_size.max((shape - blunt) / (sharp - blunt)) {
        share if share <= settings::LEAST_OWN_SHARE => 0.0,
        share if share > settings::MOST_OWN_SHARE => 1.0,
        share => share,
    }
}

/// The weight of each row of a group in the common law.
pub fn common_weight(rows: f64) -> f64 {
    (settings::OWN_ROWS / rows).min(1.0)
}

/// That of one of the `count` values of a row.
fn evidence_of(score: &Scored, round: &Round, count: f64) -> Evidence {
    let moves = |effect: usize| f64::from(effect == SIZE || round.moves_all);
    let share = (round.dispersion[0] * count).recip();
    let entry = |a, b| share * moves(a) * moves(b) * score.information[pair_of(a, b)];
    Evidence {
        information: Matrix3::from_fn(entry),
        gradient: Vector3::from_fn(|effect, _| share * moves(effect) * score.gradient[effect]),
    }
}

struct Groups<'a> {
    sample: &'a Sample,
    /// The factor by which any clusters add to the variance of a group's gradient.
    inflation: f64,
    index: &'a [i32],
    effects: Vec<Effect>,
    covariances: Vec<Matrix3<f64>>,
    /// The chance that each group's shape stands apart.
    apart: Vec<f64>,
    /// What each row has done to its group's effect.
    own_parts: Vec<Effect>,
    /// The rows of a typical group.
    rows: f64,
    region: Region,
    damping: Damping,
}

impl Groups<'_> {
    /// For each group, the information and the gradient at its present effect.
    fn sum_scores(&self, round: &Round) -> Vec<Evidence> {
        let mut groups = vec![Evidence::default(); self.effects.len()];
        for (&group, score) in self.index.iter().zip(round.scores) {
            let (sums, own) = (&mut groups[group as usize - 1], evidence_of(score, round, 1.0));
            sums.information += own.information;
            sums.gradient += own.gradient;
        }
        groups
    }

    fn move_gradients_to_zero(&self, groups: &mut [Evidence], round: &Round) {
        for (index, Evidence { information, gradient }) in groups.iter_mut().enumerate() {
            *gradient += *information * Vector3::from(self.effects[index]);
            // A group's own size has taken up some of its spread, as a mean does of a variance.
            let taken = (self.covariances[index][0] * information[0]).min(1.0);
            gradient[SPREAD] += f64::from(round.moves_all) * taken;
        }
    }

    /// Sets each group's posterior covariance, and gives a bounded step towards its posterior mean.
    fn shrink(&mut self, groups: &[Evidence], round: &Round) -> Vec<Vector3<f64>> {
        let (kinds, mut steps) = (self.region.kinds(), Vec::new());
        for (index, group) in groups.iter().enumerate() {
            let (Moments { mean, covariance }, apart) = kinds.posterior(group);
            (self.covariances[index], self.apart[index]) = (covariance, apart);
            let step = mean - Vector3::from(self.effects[index]);
            steps.push(if round.moves_all { step } else { Vector3::x() * step[SIZE] });
        }
        for (step, effect) in steps.iter_mut().zip(&self.effects) {
            let scale = round.scale * effect[SPREAD].exp();
            let longest = Vector3::from(settings::longest_step(scale, round.usual.shape));
            *step /= step.component_div(&longest).amax().max(1.0);
        }
        // The law of the residuals sets what the groups have in common, each on its own scale.
        let scales =
            || self.effects.iter().map(|effect| Vector3::new(effect[SPREAD].exp(), 1.0, 1.0));
        let scaled = steps.iter().zip(scales()).map(|(step, scale)| step.component_div(&scale));
        let common = scaled.sum::<Vector3<f64>>() / steps.len() as f64;
        steps
            .iter()
            .zip(scales())
            .map(|(step, scale)| step - common.component_mul(&scale))
            .collect()
    }

    /// Moves each row's part halfway to what leaving that row out would take from its group's effect.
    fn revise_own_parts(&mut self, round: &Round) {
        let most = settings::MOST_OWN_PART;
        for (row, own) in self.own_parts.iter_mut().enumerate() {
            let covariance = self.covariances[self.index[row] as usize - 1];
            let Evidence { information, gradient } =
                evidence_of(&round.scores[row], round, self.sample.rows[row].count.max(1.0));
            let leverage = (covariance * information).trace().min(settings::MOST_LEVERAGE);
            let moved = covariance * gradient / (1.0 - leverage);
            *own = std::array::from_fn(|i| (own[i] + moved[i].clamp(-most[i], most[i])) / 2.0);
        }
    }

    /// Takes a damped share of the steps, and gives its length in standard errors.
    fn advance(&mut self, steps: &[Vector3<f64>], groups: &[Evidence]) -> f64 {
        let count = steps.len() as f64;
        let pull =
            |(step, group): (&Vector3<f64>, &Evidence)| Effect::from(group.information * step);
        let pulls: Vec<f64> = steps.iter().zip(groups).flat_map(pull).collect();
        let flat: Vec<f64> = steps.iter().flatten().copied().collect();
        let share = self.damping.share(&flat, &pulls);
        for (effect, step) in self.effects.iter_mut().zip(steps) {
            *effect = (Vector3::from(*effect) + step * share).into();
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
        Some(pairs.map(|(effect, own)| std::array::from_fn(|i| effect[i] - own[i])).collect())
    }

    fn step(&mut self, round: &Round, _: &impl Workers) -> Result<f64> {
        stop::check()?;
        let is_learning = !round.is_start && !round.is_late;
        if let Some(clusters) = self.sample.clusters.as_ref().filter(|_| is_learning) {
            self.inflation = within_groups(self.sample, clusters, round.scores)?;
        }
        let round =
            &Round { dispersion: round.dispersion.map(|own| own * self.inflation), ..*round };
        let mut groups = self.sum_scores(round);
        if round.is_start {
            let mean = |own: &Evidence| own.gradient[SIZE] / own.information[0].max(1e-300);
            self.effects.iter_mut().zip(&groups).for_each(|(effect, own)| effect[SIZE] = mean(own));
            self.region = Region::first(round.scale);
            return Ok(f64::INFINITY);
        }
        self.move_gradients_to_zero(&mut groups, round);
        self.region.revise(&groups, self.rows, round);
        let steps = self.shrink(&groups, round);
        self.revise_own_parts(round);
        Ok(self.advance(&steps, &groups))
    }
}

pub struct Fit {
    pub scoring: Scoring,
    /// For each group.
    pub effects: Vec<Effect>,
    pub covariances: Vec<Matrix3<f64>>,
    /// The chance that its shape stands apart.
    pub apart: Vec<f64>,
    /// For each row: its group's effect, less part of what the row itself did to that. Residuals
    /// from the effect itself would be too small in a short record.
    pub without_own: Vec<Effect>,
    /// The standard deviation of each effect, between the groups that do not stand apart.
    pub variation: Effect,
}

impl Fit {
    /// For each group, the error of its effect that goes one way only. A short record hides a heavy
    /// top more often than it fakes one.
    pub fn pulls(&self) -> Vec<Effect> {
        let pull = |own: &Matrix3<f64>| settings::GROUP_PULL * own[(SHAPE, SHAPE)].sqrt();
        self.covariances.iter().map(|own| [0.0, 0.0, pull(own)]).collect()
    }

    /// For each group, whether its shape is likely enough to stand apart that the user is told.
    pub fn named_apart(&self) -> Vec<bool> {
        self.apart.iter().map(|&chance| chance > settings::NAMED_APART).collect()
    }
}

/// `index` has the group of each row, from 1 to `count`.
pub fn fit(
    sample: &mut Sample,
    index: &[i32],
    count: usize,
    workers: &impl Workers,
) -> Result<Fit> {
    let mut totals = place_origin(sample, index, count)?;
    totals.sort_unstable_by(f64::total_cmp);
    sample.lift = lift(sample, index, count);
    let spreads = plain_spreads(sample, index, count, settings::STARTING_SPREAD);
    let sample = &*sample;
    let mut groups = Groups {
        sample,
        inflation: 1.0,
        index,
        effects: spreads.into_iter().map(|spread| [0.0, spread, 0.0]).collect(),
        covariances: vec![Matrix3::zeros(); count],
        apart: vec![0.0; count],
        own_parts: filled([0.0; EFFECTS], index.len())?,
        rows: totals[count / 2],
        region: Region::first(1.0),
        damping: Damping::default(),
    };
    let scoring =
        settle(sample, &mut groups, totals[count / 2].max(settings::LEAST_GROUP_ROWS), workers)?;
    let without_own = groups.without_own(0..index.len()).unwrap_or_default();
    let Groups { effects, covariances, apart, region, .. } = groups;
    Ok(Fit { scoring, effects, covariances, apart, without_own, variation: region.variation() })
}
