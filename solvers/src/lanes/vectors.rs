//! Which vector instructions the kernels use.

use fearless_simd::Level;

/// The variable that caps the level.
const CAP: &str = "RINGLESS_SIMD";

/// A level of vector instructions. Each kernel has a version for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Vectors {
    /// Plain Rust.
    Scalar,
    /// SSE4.2, or NEON on ARM.
    Bits128,
    Avx2,
    Avx512,
}

/// Evaluates an `Option` with the token of a level. It is `None` if the processor lacks that.
macro_rules! at_level {
    ($vectors:expr, |$simd:ident| $work:expr) => {{
        let _level = fearless_simd::Level::new();
        match $vectors {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Vectors::Avx512 => _level.as_avx512().and_then(|$simd| $work),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Vectors::Avx2 => _level.as_avx2().and_then(|$simd| $work),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Vectors::Bits128 => _level.as_sse4_2().and_then(|$simd| $work),
            #[cfg(target_arch = "aarch64")]
            Vectors::Bits128 => _level.as_neon().and_then(|$simd| $work),
            _ => Some(fearless_simd::Fallback::new()).and_then(|$simd| $work),
        }
    }};
}
pub(crate) use at_level;

impl Vectors {
    pub const MOST_LANES: usize = 8;
    pub const ALL: [Self; 4] = [Self::Scalar, Self::Bits128, Self::Avx2, Self::Avx512];

    /// The highest that the processor has.
    pub fn highest() -> Self {
        match Level::new() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => Self::Avx512,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => Self::Avx2,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => Self::Bits128,
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => Self::Bits128,
            _ => Self::Scalar,
        }
    }

    /// The highest that the environment allows too.
    pub fn allowed() -> Result<Self, String> {
        let cap = std::env::var_os(CAP).unwrap_or_default();
        let cap = match cap.to_string_lossy().trim().to_lowercase().as_str() {
            "" | "avx512" => Self::Avx512,
            "avx2" => Self::Avx2,
            "sse4" | "neon" => Self::Bits128,
            "scalar" => Self::Scalar,
            other => Err(format!("{CAP} is `{other}`; it must be avx512, avx2, sse4 or scalar"))?,
        };
        Ok(cap.min(Self::highest()))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Bits128 if cfg!(target_arch = "aarch64") => "neon",
            Self::Bits128 => "sse4",
            Self::Scalar => "scalar",
        }
    }

    /// The values that a kernel treats side by side.
    pub fn lanes(self) -> usize {
        match self {
            Self::Avx512 => 8,
            Self::Avx2 => 4,
            Self::Bits128 | Self::Scalar => 2,
        }
    }
}
