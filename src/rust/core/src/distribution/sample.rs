//! The laws of one sample, from the adaptive model.

use super::laws::{Drawn, Laws, FITTED};
use crate::analysis::{posterior, Options};
use crate::posterior::{Posterior, Sweep};
use crate::summary::survival::Inflation;
use crate::summary::tally::Tally;
use crate::Result;
use std::cell::Cell;
use std::sync::Arc;

pub struct Sample {
    pub tally: Arc<Tally>,
    pub options: Options,
    /// What the blocks of a series add to the variances.
    pub blocks: Inflation,
}

impl Sample {
    /// A table or a plot asks one fit several questions, with and without blocks. So the last two
    /// posteriors are kept.
    fn posterior(&self, options: Options) -> Result<Arc<Posterior>> {
        type Known = Vec<(Arc<Tally>, Options, Arc<Posterior>)>;
        thread_local!(static LAST: Cell<Known> = const { Cell::new(Vec::new()) });
        let mut last = LAST.take();
        let found = match last.iter().position(|known| known.0 == self.tally && known.1 == options)
        {
            Some(index) => last.remove(index).2,
            None => Arc::new(posterior(&self.tally, options)?),
        };
        last.truncate(1);
        last.insert(0, (Arc::clone(&self.tally), options, Arc::clone(&found)));
        LAST.set(last);
        Ok(found)
    }

    pub fn laws(&self) -> Result<SampleLaws> {
        let widened =
            Options { inflation: self.options.inflation.max(self.blocks), ..self.options };
        Ok(SampleLaws { fitted: self.posterior(self.options)?, drawn: self.posterior(widened)? })
    }
}

/// Blocks widen the draws, and leave the fitted law as it is.
pub struct SampleLaws {
    fitted: Arc<Posterior>,
    drawn: Arc<Posterior>,
}

impl SampleLaws {
    /// The value from which the model stands for the data.
    pub fn threshold(&self) -> f64 {
        self.fitted.threshold
    }
}

impl Laws for SampleLaws {
    #[inline]
    fn law(&self, draw: usize) -> Drawn<'_> {
        Drawn::Path(if draw == FITTED { &self.fitted } else { &self.drawn }.law(draw))
    }

    fn sweep(&self) -> Option<Sweep<'_>> {
        Some(Sweep::new(&self.drawn))
    }

    fn data_end(&self) -> f64 {
        self.fitted.data_end
    }
}
