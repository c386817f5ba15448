//! The laws of one sample, from the adaptive model.

use super::laws::{Drawn, Laws, FITTED};
use crate::analysis::{posterior, Options};
use crate::posterior::{Dependence, Posterior};
use crate::summary::tally::Tally;
use crate::Result;
use std::cell::Cell;
use std::sync::Arc;

/// All that a posterior depends on.
#[derive(Clone, PartialEq)]
pub struct Sample {
    pub tally: Arc<Tally>,
    pub options: Options,
    pub dependence: Dependence,
}

impl Sample {
    /// A table or a plot asks one fit several questions, with and without dependence. So the last two
    /// posteriors are kept.
    fn posterior(self) -> Result<Arc<Posterior>> {
        type Known = Vec<(Sample, Arc<Posterior>)>;
        thread_local!(static LAST: Cell<Known> = const { Cell::new(Vec::new()) });
        let mut last = LAST.take();
        let found = match last.iter().position(|known| known.0 == self) {
            Some(index) => last.remove(index).1,
            None => Arc::new(posterior(&self.tally, self.options, self.dependence)?),
        };
        last.truncate(1);
        last.insert(0, (self, Arc::clone(&found)));
        LAST.set(last);
        Ok(found)
    }

    pub fn laws(&self) -> Result<SampleLaws> {
        let fitted = Self { dependence: Dependence::NONE, ..self.clone() }.posterior()?;
        Ok(SampleLaws { fitted, drawn: self.clone().posterior()? })
    }
}

/// Dependence widens the draws, and leaves the fitted law as it is.
pub struct SampleLaws {
    fitted: Arc<Posterior>,
    drawn: Arc<Posterior>,
}

impl Laws for SampleLaws {
    #[inline]
    fn law(&self, draw: usize) -> Drawn<'_> {
        Drawn::Path(if draw == FITTED { &self.fitted } else { &self.drawn }.law(draw))
    }

    fn data_end(&self) -> f64 {
        self.fitted.data_end
    }

    fn threshold(&self) -> f64 {
        self.fitted.threshold
    }
}
