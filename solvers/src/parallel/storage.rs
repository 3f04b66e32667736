//! Large arrays, in huge pages where the system grants them on request.
//!
//! The 2-D kernel strides through tens of megabytes, and with small pages it spends
//! some 5 % of its time on finding them.

use std::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 1 << 21;

/// A state that starts on a cache line, so that no vector load straddles two.
#[derive(Debug)]
pub(crate) struct Aligned {
    storage: Vec<f64>,
    start: usize,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        Self::on_boundary(length, 64)
    }

    /// The same in huge pages even if it is small. Another rank reads these faster.
    pub fn in_huge_pages(length: usize) -> Self {
        let mut zeros =
            Self::on_boundary(length.next_multiple_of(HUGE_PAGE / size_of::<f64>()), HUGE_PAGE);
        zeros.storage.truncate(zeros.start + length);
        zeros
    }

    fn on_boundary(length: usize, bytes: usize) -> Self {
        let spare = bytes / size_of::<f64>();
        // The system gives such zeros memory only once they are written.
        let mut storage = vec![0.0; length + spare];
        #[cfg(target_os = "linux")]
        advise_huge_pages(storage.as_mut_ptr().cast(), size_of_val(&storage[..]));
        let start = storage.as_ptr().align_offset(bytes).min(spare);
        storage.truncate(start + length);
        Self { storage, start }
    }

    pub fn of(values: Vec<f64>) -> Self {
        let mut copy = Self::zeros(values.len());
        copy.copy_from_slice(&{ values });
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if size_of_val(&*copy) >= HUGE_PAGE {
            release_freed();
        }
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

/// The allocator would keep the arrays that a state was made from: a sixth more memory at 1024².
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the standard library has no malloc_trim")]
fn release_freed() {
    // SAFETY: it touches only memory that is free, and any thread may call it.
    unsafe { libc::malloc_trim(0) };
}
