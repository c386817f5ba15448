//! How fast the chance that several columns are all extreme falls along a ray, given how it does for
//! each pair on its diagonal. The shape is that of normal columns, far out.

use super::hypothesis::Hypothesis;
use super::settings::REPELLING_POWER;

/// The growth of the joint hazard of two columns of this `correlation`, while their own grow by the
/// squares of `roots`.
fn of_two(correlation: f64, [first, second]: [f64; 2]) -> f64 {
    let (more, less) = (first.max(second), first.min(second));
    let gap = less - correlation.max(0.0) * more;
    more * more + if gap > 0.0 { gap * gap / (1.0 - correlation.max(0.0).powi(2)) } else { 0.0 }
}

/// What a negative correlation adds to that, along the whole ray to these `hazards`. It vanishes as either
/// does, but more slowly than its root: a normal score still moves far while a small hazard hardly does.
fn repulsion(correlation: f64, hazards: [f64; 2]) -> f64 {
    if correlation >= 0.0 {
        return 0.0;
    }
    let [first, second] = hazards.map(|own| own.max(own.powf(REPELLING_POWER)));
    -2.0 * correlation / (1.0 + correlation) * (first * second).sqrt()
}

/// The most that `2 w.r - w'Cw` can be for weights `w` of zero or more, where `r` are the `roots`. The
/// search starts from the best pair, as correlations of pairs need not be those of any one law.
fn of_many(correlations: &[f64], pairs: &[[usize; 2]], roots: &[f64]) -> f64 {
    const SWEEPS: usize = 300;
    let (width, mut best, mut start) = (roots.len(), -1.0, [0, 1]);
    let mut matrix = vec![1.0; width * width];
    for (&[j, k], &own) in pairs.iter().zip(correlations) {
        (matrix[j * width + k], matrix[k * width + j]) = (own.max(0.0), own.max(0.0));
        let growth = of_two(own, [roots[j], roots[k]]);
        if growth > best {
            (best, start) = (growth, [j, k]);
        }
    }
    let (mut weights, mut slopes, mut value) = (vec![0.0; width], roots.to_vec(), 0.0);
    let mut improve = |j: usize| {
        let step = slopes[j].max(-weights[j]);
        let gain = step * (2.0 * slopes[j] - step);
        if step != 0.0 {
            weights[j] += step;
            slopes.iter_mut().zip(&matrix[j * width..]).for_each(|(own, c)| *own -= step * c);
        }
        gain
    };
    value += (0..20).map(|turn| improve(start[turn % 2])).sum::<f64>();
    for _ in 0..SWEEPS {
        let gain: f64 = (0..width).map(&mut improve).sum();
        value += gain;
        if gain <= 1e-13 * value {
            break;
        }
    }
    value.max(best)
}

fn log_of_sum(first: f64, second: f64) -> f64 {
    first.max(second) + (-(first - second).abs()).exp().ln_1p()
}

/// The growth of the joint hazard over this `part` of the ray to the columns' own `hazards`. There is one of
/// the `hypotheses` for each of the `pairs`. A joint extreme has one uniform number, and in it the pairs
/// whose lasting share is greater move as one. Where all do, the growth is at most `locked`.
pub fn growth(
    hypotheses: &[Hypothesis],
    pairs: &[[usize; 2]],
    hazards: &[f64],
    part: f64,
    locked: &dyn Fn() -> f64,
) -> f64 {
    let (mut done, mut log_chance) = (0.0, f64::NEG_INFINITY);
    while done < 1.0 {
        let shares = hypotheses.iter().map(|own| own.lasting).filter(|&share| share > done);
        let next = shares.fold(1.0, f64::min);
        let correlation =
            |own: &Hypothesis| if own.lasting > done { 1.0 } else { own.correlation() };
        let together = match hypotheses {
            [only] => of_two(correlation(only), [hazards[0].sqrt(), hazards[1].sqrt()]),
            _ => {
                let roots: Vec<f64> = hazards.iter().map(|own| own.sqrt()).collect();
                of_many(&hypotheses.iter().map(correlation).collect::<Vec<_>>(), pairs, &roots)
            }
        };
        let apart = |(own, &[j, k]): (_, &[usize; 2])| {
            repulsion(correlation(own), [hazards[j], hazards[k]])
        };
        // A column cannot avoid each of many others as it can avoid one, so it has the mean over them.
        let repulsions = hypotheses.iter().zip(pairs).map(apart);
        let shared = repulsions.clone().sum::<f64>() / (hazards.len() - 1) as f64;
        let mut growth = part * (together + repulsions.fold(shared, f64::max));
        if hypotheses.iter().all(|own| own.lasting > done) {
            growth = growth.min(locked());
        }
        (log_chance, done) = (log_of_sum(log_chance, (next - done).ln() - growth), next);
    }
    -log_chance
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equally_correlated_columns_have_the_known_decay() {
        let pairs: Vec<_> = (1..5).flat_map(|k| (0..k).map(move |j| [j, k])).collect();
        for correlation in [0.0, 0.5, 0.9, 1.0] {
            let found = of_many(&[correlation; 10], &pairs, &[1.0; 5]);
            assert!((found - 5.0 / (1.0 + 4.0 * correlation)).abs() < 1e-9);
        }
        let idle = of_many(&[0.5; 10], &pairs, &[0.0, 2.0, 0.0, 1.5, 0.0]);
        assert!((idle - of_two(0.5, [2.0, 1.5])).abs() < 1e-9);
        assert!((of_two(-0.2, [1.0; 2]) + repulsion(-0.2, [1.0; 2]) - 2.0 / 0.8).abs() < 1e-12);
    }
}
