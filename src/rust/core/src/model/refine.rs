//! Finer grids of shifts and of cuts, where the data call for them.

use super::baseline::Family;
use super::evidence::{Candidate, Weigher};
use super::hypotheses::Hypothesis;

/// A range of a parameter is split while it holds more than this share of the posterior.
const MOST_SHARE: f64 = 0.3;
const MOST_SPLITS: usize = 12;

/// Weighs the hypotheses, and adds to them as their ranges are split.
pub fn candidates(weigher: &mut Weigher, hypotheses: &mut Vec<Hypothesis>) -> Vec<Candidate> {
    zoom(weigher, hypotheses);
    let mut candidates = weigher.weigh(hypotheses, 0);
    for _ in 0..MOST_SPLITS {
        let Some(index) = too_coarse(hypotheses, &candidates) else {
            break;
        };
        let parts = hypotheses[index].split();
        candidates.retain(|candidate| candidate.hypothesis != index);
        candidates.extend(weigher.weigh(&hypotheses[index..=index], index));
        candidates.extend(weigher.weigh(&parts, hypotheses.len()));
        hypotheses.extend(parts);
    }
    candidates
}

/// A large sample fixes the cut of an unbiased law far more finely than the first ranges do. So
/// for each law, this splits the two ranges that fit best until three fit about as well.
fn zoom(weigher: &mut Weigher, hypotheses: &mut Vec<Hypothesis>) {
    let law = |hypothesis: &Hypothesis| (hypothesis.baseline.law, hypothesis.baseline.bend);
    let mut left: Vec<usize> = (0..hypotheses.len())
        .filter(|&i| hypotheses[i].cut_range > 0.0 && hypotheses[i].depth_range == 0.0)
        .collect();
    while let Some(first) = left.first().map(|&i| law(&hypotheses[i])) {
        let (own, others): (Vec<usize>, _) =
            left.iter().partition(|&&i| law(&hypotheses[i]) == first);
        left = others;
        let mut fits: Vec<_> =
            own.into_iter().map(|i| (weigher.misfit(&hypotheses[i]), i)).collect();
        for _ in 0..MOST_SPLITS {
            fits.sort_by(|a, b| a.0.total_cmp(&b.0));
            if fits.len() < 3 || fits[2].0 - fits[0].0 < 3.0 {
                break;
            }
            for index in [fits[0].1, fits[1].1] {
                for part in hypotheses[index].split() {
                    fits.push((weigher.misfit(&part), hypotheses.len()));
                    hypotheses.push(part);
                }
            }
        }
    }
}

fn too_coarse(hypotheses: &[Hypothesis], candidates: &[Candidate]) -> Option<usize> {
    let power =
        candidates.iter().filter(|c| hypotheses[c.hypothesis].baseline.family == Family::Power);
    let best = power.clone().max_by(|a, b| a.log_weight.total_cmp(&b.log_weight))?;
    let (index, weight) = (best.hypothesis, |c: &Candidate| (c.log_weight - best.log_weight).exp());
    let own = || power.clone().filter(|c| c.hypothesis == index).map(weight).sum::<f64>();
    let has_range = hypotheses[index].depth_range + hypotheses[index].cut_range > 0.0;
    (has_range && own() > MOST_SHARE * power.clone().map(weight).sum::<f64>()).then_some(index)
}
