//! A line that says how far a long run of tasks has come. It is printed, as R code that the core called
//! could jump out of it.

use std::ffi::c_char;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(2);

extern "C" {
    fn REprintf(format: *const c_char, ...);
}

pub struct Progress {
    /// The only thread that may print, which is R's.
    reporter: Option<ThreadId>,
    count: usize,
    start: Instant,
    /// The percentage on the line, or 0 if there is no line.
    shown: AtomicUsize,
}

impl Progress {
    pub fn new(reporter: Option<ThreadId>, count: usize) -> Self {
        Self { reporter, count, start: Instant::now(), shown: AtomicUsize::new(0) }
    }

    fn may_print(&self) -> bool {
        self.reporter.is_some_and(|reporter| reporter == std::thread::current().id())
    }

    pub fn show(&self, done: usize) {
        let percent = (100 * done / self.count).max(1);
        if self.may_print()
            && self.start.elapsed() > PATIENCE
            && self.shown.swap(percent, Relaxed) != percent
        {
            // SAFETY: this is R's thread, and the format takes one integer.
            unsafe { REprintf(c"\rComputing the draws %3d%%".as_ptr(), percent as i32) }
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown.load(Relaxed) > 0 && self.may_print() {
            // SAFETY: this is R's thread, and the format takes one string.
            unsafe { REprintf(c"\r%24s\r".as_ptr(), c"".as_ptr()) }
        }
    }
}
