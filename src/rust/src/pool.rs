//! Threads that live for one call. A lasting pool would hang in a forked R process whose parent
//! had used it.

use crate::value::Value;
use maxspectrum_core::support::workers::{Serial, Workers};
use maxspectrum_core::Result;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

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
        let helpers = self.threads.min(count).saturating_sub(1);
        if helpers == 0 {
            return Serial.map(count, task);
        }
        let next = AtomicUsize::new(0);
        let work = || -> Vec<(usize, T)> {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            numbers.take_while(|&i| i < count).map(|i| (i, task(i))).collect()
        };
        // The calling thread works too, as it is the one already running on a warm core. It does
        // everything if the system refuses threads.
        let mut done = thread::scope(|scope| {
            let started: Vec<_> = (0..helpers)
                .flat_map(|_| thread::Builder::new().spawn_scoped(scope, work))
                .collect();
            let mut done = work();
            for helper in started {
                done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            done
        });
        done.sort_unstable_by_key(|(i, _)| *i);
        done.into_iter().map(|(_, result)| result).collect()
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
        inputs[index].as_ref().map_err(|error| *error).and_then(|input| job(input, &inner)).into()
    })
}
