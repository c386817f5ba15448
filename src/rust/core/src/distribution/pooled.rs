//! The laws of a pooled group that is large enough to have a say of its own.

use super::laws::{Drawn, Laws, FITTED};
use super::row::Row;
use super::sample::SampleLaws;
use super::scores::shuffled;
use super::usual::between;
use crate::law::{Move, Moved, Table};

/// A `share` of the draws are those of the group's own fit, and the rest are pooled. The fitted law
/// lies that share of the way from the pooled one to its own.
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
        let shape = (1.0 - share) * laws[0].shape() + share * laws[1].shape();
        let fitted = Table::standard(|_, hazard| between(values(hazard), share)).with_shape(shape);
        Self { pooled, own, share, order: shuffled(seed), fitted, origin }
    }
}

impl Laws for PartlyPooled<'_> {
    fn law(&self, draw: usize) -> Drawn<'_> {
        let own_before = |draw: usize| (draw as f64 * self.share + 0.5).floor();
        if draw == FITTED {
            Drawn::Moved(Moved::new(&self.fitted, Move::to(self.origin), f64::NEG_INFINITY))
        } else if own_before(draw + 1) > own_before(draw) {
            self.own.law(self.order[draw])
        } else {
            self.pooled.law(draw)
        }
    }

    fn data_end(&self) -> f64 {
        self.pooled.data_end()
    }
}
