//! A rayon pool for each call. rayon's global pool would hang in a forked R process whose parent
//! had used it.

use crate::value::Value;
use maxspectrum_core::support::stop;
use maxspectrum_core::support::workers::{Serial, Workers};
use maxspectrum_core::Result;
use rayon::prelude::*;
use rayon::ThreadPoolBuilder;

pub struct Pool {
    threads: usize,
}

impl Pool {
    /// Up to `threads` threads if the job is long enough to repay starting them.
    pub fn new(threads: i32, worthwhile: bool) -> Self {
        Self { threads: if worthwhile { threads.max(1) as usize } else { 1 } }
    }
}

impl Workers for Pool {
    fn map<T: Send>(&self, count: usize, task: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
        let threads = self.threads.min(count);
        if threads <= 1 {
            return Serial.map(count, task);
        }
        // The scoped form joins its threads, so none is left when R next forks. If the system
        // refuses threads, the calling one does everything.
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_scoped(
                |thread| thread.run(),
                |pool| pool.install(|| (0..count).into_par_iter().map(&task).collect()),
            )
            .unwrap_or_else(|_| Serial.map(count, &task))
    }
}

/// Runs `job` on each input. A lone job gets the threads to itself; several share them out.
pub fn each<I: Sync>(
    inputs: &[Result<I>],
    threads: i32,
    size: impl Fn(&I) -> usize,
    job: impl Fn(&I, &Pool) -> Result<Value> + Send + Sync,
) -> Vec<Value> {
    /// A shorter vector is scanned in less time than threads take to start.
    const PARALLEL_FROM: usize = 1 << 20;
    const MANY: usize = 8;
    let largest = inputs.iter().flatten().map(size).max().unwrap_or(0);
    let by_input = inputs.len() >= MANY;
    let inner = Pool::new(threads, !by_input && largest >= PARALLEL_FROM);
    Pool::new(threads, by_input).map(inputs.len(), |index| {
        let input = stop::check().and(inputs[index].as_ref().map_err(|error| *error));
        input.and_then(|input| job(input, &inner)).into()
    })
}
