//! A rayon pool for each call. rayon's global pool would hang in a forked R process whose parent
//! had used it.

use crate::progress::Progress;
use crate::value::Value;
use maxspectrum_core::support::stop;
use maxspectrum_core::support::workers::{Serial, Workers};
use maxspectrum_core::Result;
use rayon::ThreadPoolBuilder;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread::ThreadId;

pub struct Pool {
    threads: usize,
    /// R's own thread, if long work is to be shown.
    reporter: Option<ThreadId>,
}

impl Pool {
    /// Up to `threads` threads if the job is long enough to repay starting them.
    pub fn new(threads: i32, worthwhile: bool) -> Self {
        Self { threads: if worthwhile { threads.max(1) as usize } else { 1 }, reporter: None }
    }

    /// This must be called on R's thread.
    pub fn showing_progress(self, is_shown: bool) -> Self {
        Self { reporter: is_shown.then(|| std::thread::current().id()), ..self }
    }
}

impl Workers for Pool {
    fn map<T: Send>(&self, count: usize, task: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
        let (threads, progress) = (self.threads.min(count), Progress::new(self.reporter, count));
        let task = |index| {
            progress.show(index);
            task(index)
        };
        if threads <= 1 {
            return Serial.map(count, task);
        }
        let results: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
        share_out(threads, count, &|index| {
            let result = task(index);
            *results[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        });
        results.into_iter().filter_map(|result| result.into_inner().ok().flatten()).collect()
    }
}

/// The calling thread works too, as a new one may take a millisecond to get a core.
fn share_out(threads: usize, count: usize, task: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let work = || {
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
        std::iter::from_fn(claim).for_each(task);
    };
    // The scoped form joins its threads, so none is left when R next forks.
    let started = ThreadPoolBuilder::new().num_threads(threads - 1).build_scoped(
        |thread| thread.run(),
        |pool| {
            pool.in_place_scope(|scope| {
                (1..threads).for_each(|_| scope.spawn(|_| work()));
                work();
            });
        },
    );
    // The system may refuse threads.
    if started.is_err() {
        work();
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
