//! Forecasts that were each made from one part of a sample, scored on other parts.

use super::evidence::{hindsight, Evidence, Row, Scores};
use super::loss::{quantile_loss, Scale};
use crate::support::error::require;
use crate::support::memory::{collect, filled};
use crate::support::stop;
use crate::Result;

pub struct Part {
    pub size: usize,
    /// The jackknife leaves out one group at a time.
    pub group: usize,
    /// Its forecasts are scored on every other part from this one on.
    pub first_tested: usize,
}

/// The values of a part on the loss's scale, from the largest down.
struct Scaled {
    values: Vec<f64>,
    sum: f64,
}

pub struct Sample<'a> {
    values: &'a [f64],
    parts: &'a [Part],
    scale: Scale,
    scaled: Vec<Scaled>,
    group_sizes: Vec<f64>,
}

impl<'a> Sample<'a> {
    /// The `values` are those of the parts, end to end.
    pub fn new(values: &'a [f64], parts: &'a [Part]) -> Result<Self> {
        require(parts.iter().all(|part| part.size <= values.len() && part.group < parts.len()))?;
        require(parts.iter().map(|part| part.size).sum::<usize>() == values.len())?;
        let scale = Scale::of(values)?;
        let groups = parts.iter().map(|part| part.group + 1).max().unwrap_or(0);
        let (mut group_sizes, mut scaled, mut rest) = (filled(0.0, groups)?, Vec::new(), values);
        for part in parts {
            let (own, later) = rest.split_at(part.size);
            let mut own = collect(own.iter().map(|&x| scale.at(x)))?;
            own.sort_unstable_by(|a, b| b.total_cmp(a));
            scaled.push(Scaled { sum: own.iter().sum(), values: own });
            group_sizes[part.group] += part.size as f64;
            rest = later;
        }
        Ok(Self { values, parts, scale, scaled, group_sizes })
    }

    /// The scores of a forecast from each part, and the mean height of those forecasts.
    fn score(&self, forecast: impl Fn(usize) -> f64, exceedance: f64) -> Result<(Scores, f64)> {
        let are_ordered = self.parts.iter().any(|part| part.first_tested > 0);
        let mut scores = Scores::new(self.group_sizes.len(), are_ordered)?;
        let (mut heights, mut pairs) = (0.0, 0.0);
        for (fitted, part) in self.parts.iter().enumerate() {
            stop::check()?;
            let height = self.scale.at(forecast(fitted));
            for tested in (part.first_tested..self.parts.len()).filter(|&other| other != fitted) {
                let Scaled { values, sum } = &self.scaled[tested];
                let (groups, count) = ([part.group, self.parts[tested].group], values.len() as f64);
                let reached = &values[..values.iter().take_while(|&&x| x >= height).count()];
                let excess = reached.iter().map(|x| x - height).sum();
                scores.pairs.add(groups, count);
                scores.loss.add(groups, quantile_loss(height, count, *sum, excess, exceedance));
                scores.passed.add(groups, reached.partition_point(|&x| x > height) as f64);
                scores.reached.add(groups, reached.len() as f64);
                heights += count * height;
                pairs += count;
            }
        }
        Ok((scores, heights / pairs))
    }

    /// A row for each method. `forecasts` has one for each part, method after method, and the first
    /// method is the reference.
    pub fn compare(&self, forecasts: &[f64], exceedance: f64, level: f64) -> Result<Vec<Row>> {
        let count = self.parts.len();
        require(!forecasts.is_empty() && forecasts.len() % count == 0)?;
        require(forecasts.iter().all(|x| x.is_finite()))?;
        let best = hindsight(self.values, exceedance)?;
        let (best, _) = self.score(|_| best, exceedance)?;
        let evidence = Evidence::new(&best, &self.group_sizes, exceedance, level);
        let (reference, reference_height) = self.score(|part| forecasts[part], exceedance)?;
        let row = |own: &[f64]| {
            let (scores, height) = self.score(|part| own[part], exceedance)?;
            evidence.row(&scores, &reference, reference_height - height)
        };
        forecasts.chunks(count).map(row).collect()
    }
}
