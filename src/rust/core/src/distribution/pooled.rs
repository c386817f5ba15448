//! The laws of a pooled group that is large enough to have a say of its own.

use super::laws::{Drawn, Laws, DRAWS, FITTED};
use super::row::Row;
use super::sample::SampleLaws;
use super::scores::shuffled;
use super::usual::between;
use crate::law::{Move, Moved, Table};

/// A `share` of the draws are those of the group's own fit, and the rest are pooled. The fitted law
/// lies that share of the way from the pooled one to its own, but has the median shape of the draws,
/// and does not pass their median end.
pub struct PartlyPooled<'a> {
    pooled: Row<'a>,
    own: SampleLaws,
    share: f64,
    /// The own draws owe nothing to the usual law, so they are not paired with it in order.
    order: Vec<usize>,
    fitted: Table,
    origin: f64,
}

impl<'a> PartlyPooled<'a> {
    pub fn new(pooled: Row<'a>, own: SampleLaws, share: f64, origin: f64, seed: u64) -> Self {
        let laws = [pooled.law(FITTED), own.law(FITTED)];
        let values = |hazard: f64| laws.each_ref().map(|law| law.value(hazard) - origin);
        let order = shuffled(seed);
        let drawn = |draw: usize| drawn(&pooled, &own, share, &order, draw);
        let shape = median_draw(|draw| drawn(draw).shape());
        let end = median_draw(|draw| drawn(draw).value(f64::INFINITY)) - origin;
        let fitted = Table::standard(|_, hazard| between(values(hazard), share).min(end));
        drop(laws);
        Self { fitted: fitted.with_shape(shape), pooled, own, share, order, origin }
    }
}

fn drawn<'a>(
    pooled: &'a Row,
    own: &'a SampleLaws,
    share: f64,
    order: &[usize],
    draw: usize,
) -> Drawn<'a> {
    let own_before = |draw: usize| (draw as f64 * share + 0.5).floor();
    if own_before(draw + 1) > own_before(draw) {
        own.law(order[draw])
    } else {
        pooled.law(draw)
    }
}

fn median_draw(figure: impl Fn(usize) -> f64) -> f64 {
    let mut draws: Vec<f64> = (0..DRAWS).map(figure).collect();
    *draws.select_nth_unstable_by(DRAWS / 2, f64::total_cmp).1
}

impl Laws for PartlyPooled<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        if draw == FITTED {
            return Drawn::Moved(Moved::new(
                &self.fitted,
                Move::to(self.origin),
                f64::NEG_INFINITY,
            ));
        }
        drawn(&self.pooled, &self.own, self.share, &self.order, draw)
    }

    fn data_end(&self) -> f64 {
        self.pooled.data_end()
    }
}
