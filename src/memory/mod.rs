//! Large buffers: whether they fit, and making them fast to reach.

#[cfg(target_os = "linux")]
mod linux;

use crate::{Error, Result};

/// Bytes that this process can still take, where the system tells.
pub(crate) fn available() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return linux::available();
    #[cfg(not(target_os = "linux"))]
    None
}

/// Refuses a need of more than `available` bytes.
pub(crate) fn require(needed: u64, available: Option<u64>) -> Result<()> {
    match available {
        Some(available) if needed > available => Err(Error::Memory { needed, available }),
        _ => Ok(()),
    }
}

/// An empty vector with room for `capacity` items, or an error in place of an abort.
pub(crate) fn allocate<T>(capacity: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(capacity).map_err(|_| Error::Memory {
        needed: (capacity as u64).saturating_mul(size_of::<T>() as u64),
        available: available().unwrap_or(0),
    })?;
    ask_for_huge_pages(&buffer);
    Ok(buffer)
}

/// As [`allocate`], filled with the default.
#[cfg(feature = "ensemble")]
pub(crate) fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>> {
    let mut buffer = allocate(len)?;
    buffer.resize(len, T::default());
    Ok(buffer)
}

/// Random access to a large buffer mostly waits for address translation; huge pages cut that.
pub(crate) fn ask_for_huge_pages<T>(buffer: &Vec<T>) {
    let bytes = buffer.capacity() * size_of::<T>();
    #[cfg(target_os = "linux")]
    if bytes >= 2 << 20 {
        linux::ask_for_huge_pages(buffer.as_ptr().addr(), bytes);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = bytes;
}

/// Starts loading `items[index]` into the cache. Any index is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
