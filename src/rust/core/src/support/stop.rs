//! Stopping a long job when the user asks. Every allocation that follows the data's size looks,
//! and so does each long loop that makes none.

use crate::{Error, Result};
use std::sync::OnceLock;

static IS_ASKED: OnceLock<fn() -> bool> = OnceLock::new();

/// `is_asked` may be called on any thread. Once true, it must stay so until the job has returned.
pub fn watch(is_asked: fn() -> bool) {
    IS_ASKED.get_or_init(|| is_asked);
}

#[inline]
pub fn check() -> Result<()> {
    match IS_ASKED.get() {
        Some(is_asked) if is_asked() => Err(Error::Interrupted),
        _ => Ok(()),
    }
}

/// An unstable sort that can be stopped: a long list is first split at its median.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Copy) -> Result<()> {
    const AT_ONCE: usize = 1 << 22;
    check()?;
    if items.len() <= AT_ONCE {
        items.sort_unstable_by_key(key);
        return Ok(());
    }
    let (below, _, above) = items.select_nth_unstable_by_key(items.len() / 2, key);
    sort_by_key(below, key)?;
    sort_by_key(above, key)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_list_is_sorted_across_its_parts() {
        let mut items: Vec<u32> =
            (0..5 << 20).map(|i: u32| i.wrapping_mul(2_654_435_761)).collect();
        super::sort_by_key(&mut items, |&item| item).unwrap();
        assert!(items.windows(2).all(|pair| pair[0] <= pair[1]));
    }
}
