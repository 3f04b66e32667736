//! Large arrays, in huge pages where the system grants them on request.
//!
//! The 2-D kernel strides through tens of megabytes, and with small pages it spends
//! some 5 % of its time on finding them.

use std::ops::{Deref, DerefMut};

/// A state that starts on a cache line, so that no vector load straddles two.
#[derive(Debug)]
pub(crate) struct Aligned {
    storage: Vec<f64>,
    start: usize,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        const PER_LINE: usize = 8;
        // The system gives such zeros memory only once they are written.
        let mut storage = vec![0.0; length + PER_LINE];
        #[cfg(target_os = "linux")]
        advise_huge_pages(storage.as_mut_ptr().cast(), size_of_val(&storage[..]));
        let start = storage.as_ptr().align_offset(PER_LINE * size_of::<f64>()).min(PER_LINE);
        storage.truncate(start + length);
        Self { storage, start }
    }

    pub fn copy_of(values: &[f64]) -> Self {
        let mut copy = Self::zeros(values.len());
        copy.copy_from_slice(values);
        copy
    }
}

impl Deref for Aligned {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Aligned {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..]
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "the standard library has no madvise")]
fn advise_huge_pages(start: *mut u8, bytes: usize) {
    const HUGE_PAGE: usize = 1 << 21;
    let skipped = start.align_offset(HUGE_PAGE);
    if bytes.saturating_sub(skipped) >= HUGE_PAGE {
        // SAFETY: the range lies inside an allocation of ours, and this advice changes no contents.
        unsafe {
            libc::madvise(
                start.wrapping_add(skipped).cast(),
                (bytes - skipped) / HUGE_PAGE * HUGE_PAGE,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}
