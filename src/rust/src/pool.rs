//! A rayon pool for each call. rayon's global pool would hang in a forked R process whose parent
//! had used it.

use crate::value::Value;
use maxspectrum_core::support::stop;
use maxspectrum_core::support::workers::{Serial, Workers};
use maxspectrum_core::Result;
use rayon::ThreadPoolBuilder;
use std::sync::atomic::{AtomicUsize, Ordering};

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
        // The calling thread works too, as a new one may take a millisecond to get a core.
        let next = AtomicUsize::new(0);
        let work = |done: &mut Vec<(usize, T)>| {
            let claim =
                || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
            done.extend(std::iter::from_fn(claim).map(|index| (index, task(index))));
        };
        let mut own = Vec::new();
        let mut others: Vec<_> = (1..threads).map(|_| Vec::new()).collect();
        // The scoped form joins its threads, so none is left when R next forks.
        let started = ThreadPoolBuilder::new().num_threads(threads - 1).build_scoped(
            |thread| thread.run(),
            |pool| {
                pool.in_place_scope(|scope| {
                    others.iter_mut().for_each(|done| scope.spawn(|_| work(done)));
                    work(&mut own);
                });
            },
        );
        // The system may refuse threads.
        if started.is_err() {
            work(&mut own);
        }
        own.extend(others.into_iter().flatten());
        own.sort_by_key(|done| done.0);
        own.into_iter().map(|done| done.1).collect()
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
