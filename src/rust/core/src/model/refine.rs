//! Finer grids of shifts and of cuts, where the data call for them.

use super::baseline::Family;
use super::evidence::{Candidate, Weigher};
use super::hypotheses::Hypothesis;

/// A range of a parameter is split while it holds more than this share of the posterior.
const MOST_SHARE: f64 = 0.3;
const MOST_SPLITS: usize = 12;
/// Chi-squared distances that differ by less than this are about as good.
const SAME_FIT: f64 = 3.0;

/// Weighs the hypotheses, and adds to them as their ranges are split.
pub fn candidates(weigher: &mut Weigher, hypotheses: &mut Vec<Hypothesis>) -> Vec<Candidate> {
    zoom(weigher, hypotheses);
    let mut candidates = weigher.weigh(hypotheses, 0);
    for given_power in [true, false] {
        for _ in 0..MOST_SPLITS {
            let Some(index) = too_coarse(hypotheses, &candidates, given_power) else {
                break;
            };
            // The middle third fits as the whole did.
            let parts = hypotheses[index].split();
            let own = candidates.iter_mut().filter(|candidate| candidate.hypothesis == index);
            if hypotheses[index].cut_range == 0.0 {
                own.for_each(|candidate| candidate.log_weight -= 3_f64.ln());
            } else {
                candidates.retain(|candidate| candidate.hypothesis != index);
                candidates.extend(weigher.weigh(&hypotheses[index..=index], index));
            }
            candidates.extend(weigher.weigh(&parts, hypotheses.len()));
            hypotheses.extend(parts);
        }
    }
    candidates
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
        let mut fits: Vec<_> =
            own.into_iter().map(|i| (weigher.misfit(&hypotheses[i]), i)).collect();
        for _ in 0..MOST_SPLITS {
            fits.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Most samples fit no origin, and then a finer grid would take little from the misfit.
            let margin = if is_shifted { fits[0].0.max(SAME_FIT) } else { SAME_FIT };
            if fits.len() < 3 || fits[2].0 - fits[0].0 < margin {
                break;
            }
            for index in [fits[0].1, fits[1].1] {
                if !hypotheses[index].can_split() {
                    continue;
                }
                for part in hypotheses[index].split() {
                    fits.push((weigher.misfit(&part), hypotheses.len()));
                    hypotheses.push(part);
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
    let is_power = |c: &&Candidate| hypotheses[c.hypothesis].baseline.family == Family::Power;
    let kept = candidates.iter().filter(|c| !given_power || is_power(c));
    let best = kept.clone().max_by(|a, b| a.log_weight.total_cmp(&b.log_weight))?;
    let (index, weight) = (best.hypothesis, |c: &Candidate| (c.log_weight - best.log_weight).exp());
    let own = || kept.clone().filter(|c| c.hypothesis == index).map(weight).sum::<f64>();
    let total = || kept.clone().map(weight).sum::<f64>();
    (hypotheses[index].can_split() && own() > MOST_SHARE * total()).then_some(index)
}
