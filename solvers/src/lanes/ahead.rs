//! Fetching the next line's data while the present one is transformed.
//!
//! The sweeps alternate between copying, which waits for memory, and butterflies, which do not
//! use it. A few hints in each butterfly overlap the two.

const CACHE_LINE: usize = 64;

/// A walk over equally spaced stretches of memory. It only hints, so it may point anywhere.
#[derive(Clone, Copy)]
pub(crate) struct Ahead {
    start: *const i8,
    /// In bytes: of a stretch, from one to the next, and the part of this one that is done.
    length: usize,
    stride: usize,
    done: usize,
    stretches_left: usize,
    /// It heeds the hints whose sum of paces overflows.
    pace: u8,
    sum: u8,
}

impl Ahead {
    pub const NOWHERE: Self = Self::stretches::<u8>(std::ptr::null(), 0, 0, 0);

    pub const fn stretches<T>(start: *const T, length: usize, stride: usize, count: usize) -> Self {
        let (length, stride) = (length * size_of::<T>(), stride * size_of::<T>());
        Self {
            start: start.cast(),
            length,
            stride,
            done: 0,
            stretches_left: count,
            pace: u8::MAX,
            sum: u8::MAX,
        }
    }

    pub const fn line<T>(start: *const T, length: usize) -> Self {
        Self::stretches(start, length, 0, 1)
    }

    /// Slowed down to last for so many lines' worth of hints. A burst would only wait for memory.
    pub fn spread_over(self, lines: usize) -> Self {
        let pace = (256 * self.stretches_left * self.length).div_ceil(CACHE_LINE * lines.max(1));
        Self { pace: pace.try_into().unwrap_or(u8::MAX), ..self }
    }

    /// Asks for so many more lines of the cache.
    #[inline(always)]
    pub fn fetch(&mut self, lines: usize) {
        let is_due;
        (self.sum, is_due) = self.sum.overflowing_add(self.pace);
        if !is_due || self.stretches_left == 0 {
            return;
        }
        for line in 0..lines {
            prefetch(self.start.wrapping_add(self.done + CACHE_LINE * line));
        }
        self.done += CACHE_LINE * lines;
        if self.done >= self.length {
            (self.start, self.done) = (self.start.wrapping_add(self.stride), 0);
            self.stretches_left -= 1;
        }
    }
}

#[inline(always)]
#[allow(unsafe_code, reason = "stable Rust has no safe prefetch")]
fn prefetch(_address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it never faults or reads for us.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address);
    }
}
