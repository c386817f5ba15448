//! Who runs independent tasks. The core cuts work into tasks without knowing how many threads
//! there are, so results cannot depend on that number.

pub trait Workers {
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
