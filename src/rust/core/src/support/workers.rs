//! Who runs independent tasks. The core cuts work into tasks without knowing how many threads
//! there are, so results cannot depend on that number.

use crate::Result;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

pub trait Workers: Sync {
    /// The results of `task(0)`, ..., `task(count - 1)`, in that order.
    fn map<T: Send>(&self, count: usize, task: impl Fn(usize) -> T + Send + Sync) -> Vec<T>;
}

/// Runs every task on the calling thread.
pub struct Serial;

impl Workers for Serial {
    fn map<T: Send>(&self, count: usize, task: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
        (0..count).map(task).collect()
    }
}

/// Gives each result to `take` as soon as those before it are taken, so few are in memory at once
/// and no thread waits for the others. Fails as the first task that fails does.
pub fn in_order<T: Send>(
    workers: &impl Workers,
    count: usize,
    task: impl Fn(usize) -> Result<T> + Send + Sync,
    take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let state = Mutex::new((Ok(0), BTreeMap::new(), take));
    let lock = || state.lock().unwrap_or_else(PoisonError::into_inner);
    workers.map(count, |index| {
        if lock().0.is_err() {
            return;
        }
        let result = task(index);
        let (next, waiting, take) = &mut *lock();
        waiting.insert(index, result);
        while let Some((index, result)) = next.ok().and_then(|next| waiting.remove_entry(&next)) {
            *next = result.and_then(&mut *take).map(|()| index + 1);
        }
    });
    let next = lock().0;
    next.map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    struct Backwards;

    impl Workers for Backwards {
        fn map<T: Send>(&self, count: usize, task: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
            let mut results: Vec<T> = (0..count).rev().map(task).collect();
            results.reverse();
            results
        }
    }

    #[test]
    fn results_are_taken_in_order_up_to_the_first_failure() {
        let errors = [(3, Error::NotFinite), (5, Error::Invalid)];
        let task = |i| errors.iter().find(|error| error.0 == i).map_or(Ok(i), |error| Err(error.1));
        let mut taken = Vec::new();
        let outcome = in_order(&Backwards, 7, task, |i| {
            taken.push(i);
            Ok(())
        });
        assert_eq!((outcome, taken), (Err(Error::NotFinite), vec![0, 1, 2]));
    }
}
