//! Finer grids of shifts and of cuts, where the data call for them.

use super::baseline::Family;
use super::evidence::{Candidate, Weigher};
use super::hypotheses::Hypothesis;
use crate::support::special::normalised;

/// A range of a parameter is split while it holds more than this share of the posterior.
const MOST_SHARE: f64 = 0.3;
const MOST_SPLITS: usize = 12;
/// Chi-squared distances that differ by less than this are about as good.
const SAME_FIT: f64 = 3.0;

/// Weighs the hypotheses, and adds to them as their ranges are split.
pub fn candidates(weigher: &mut Weigher, hypotheses: &mut Vec<Hypothesis>) -> Vec<Candidate> {
    zoom(weigher, hypotheses);
    let mut candidates = weigher.weigh(hypotheses, &Vec::from_iter(0..hypotheses.len()));
    for given_power in [true, false] {
        for _ in 0..MOST_SPLITS {
            let Some(index) = too_coarse(hypotheses, &candidates, given_power) else {
                break;
            };
            // The middle third fits as the whole did.
            let parts = split(hypotheses, index);
            let own = candidates.iter_mut().filter(|candidate| candidate.hypothesis == index);
            if hypotheses[index].cut_range == 0.0 {
                own.for_each(|candidate| candidate.log_weight -= 3_f64.ln());
            } else {
                candidates.retain(|candidate| candidate.hypothesis != index);
                candidates.extend(weigher.weigh(hypotheses, &[index]));
            }
            candidates.extend(weigher.weigh(hypotheses, &parts));
        }
    }
    candidates
}

/// Adds the outer thirds of a hypothesis, and gives their indices.
fn split(hypotheses: &mut Vec<Hypothesis>, index: usize) -> [usize; 2] {
    let parts = hypotheses[index].split();
    hypotheses.extend(parts);
    [hypotheses.len() - 2, hypotheses.len() - 1]
}

/// A large sample fixes the origin or the cut of an unbiased law far more finely than the first
/// ranges do. So for each law, this splits the two ranges that fit best until three fit about as
/// well.
fn zoom(weigher: &mut Weigher, hypotheses: &mut Vec<Hypothesis>) {
    // Hypotheses with one key differ only in their one parameter.
    let key = |own: &Hypothesis| match (own.origins, own.cut_range > 0.0) {
        (Some(_), false) => Some((own.baseline.law, None)),
        (None, true) => Some((own.baseline.law, Some(own.baseline.bend))),
        _ => None,
    };
    let mut left: Vec<usize> =
        (0..hypotheses.len()).filter(|&i| key(&hypotheses[i]).is_some()).collect();
    while let Some(first) = left.first().map(|&i| key(&hypotheses[i])) {
        let (own, others): (Vec<usize>, _) =
            left.iter().partition(|&&i| key(&hypotheses[i]) == first);
        left = others;
        let is_shifted = hypotheses[own[0]].origins.is_some();
        let mut fits = weigher.misfits(hypotheses, &own);
        for _ in 0..MOST_SPLITS {
            fits.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Most samples fit no origin, and then a finer grid would take little from the misfit.
            let margin = if is_shifted { fits[0].0.max(SAME_FIT) } else { SAME_FIT };
            if fits.len() < 3 || fits[2].0 - fits[0].0 < margin {
                break;
            }
            for index in [fits[0].1, fits[1].1] {
                if hypotheses[index].can_split() {
                    let parts = split(hypotheses, index);
                    fits.extend(weigher.misfits(hypotheses, &parts));
                }
            }
        }
    }
}

/// The hypothesis of the best candidate, if it holds too much of the posterior for one range.
fn too_coarse(
    hypotheses: &[Hypothesis],
    candidates: &[Candidate],
    given_power: bool,
) -> Option<usize> {
    let kept = candidates.iter().filter(|c| !given_power || c.family == Family::Power);
    let best = kept.clone().max_by(|a, b| a.log_weight.total_cmp(&b.log_weight))?;
    let index = Some(best.hypothesis).filter(|&index| hypotheses[index].can_split())?;
    let shares = normalised(kept.map(|c| (c.log_weight, c.hypothesis)));
    let own = shares.iter().filter(|share| share.1 == index).map(|share| share.0);
    (own.sum::<f64>() > MOST_SHARE).then_some(index)
}
