//! Allocation that fails with an error. A failed ordinary allocation aborts the process, so
//! every buffer whose size follows the data comes from here.

use crate::{Error, Result};

/// An empty vector with room for `capacity` items.
pub fn reserve<T>(capacity: usize) -> Result<Vec<T>> {
    super::stop::check()?;
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Error::OutOfMemory)?;
    Ok(items)
}

pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = reserve(len)?;
    items.resize(len, value);
    Ok(items)
}

pub fn collect<T>(mut source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    /// The dearest items, which are risk figures, take a tenth of a second for so many.
    const STRETCH: usize = 1 << 10;
    let mut items = reserve(source.len())?;
    while source.len() > STRETCH {
        items.extend(source.by_ref().take(STRETCH));
        super::stop::check()?;
    }
    items.extend(source);
    Ok(items)
}

/// A hint that the item `index` places on will soon be read. It may lie past the end.
#[inline(always)]
pub fn prefetch<T>(items: *const T, index: usize) {
    let _address = items.wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_size_is_an_error() {
        assert_eq!(reserve::<f64>(usize::MAX / 16), Err(Error::OutOfMemory));
    }
}
