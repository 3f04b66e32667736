//! Which vector instructions the kernel uses.

use fearless_simd::Level;

/// The variable that caps the level.
const CAP: &str = "RINGLESS_SIMD";

/// A level of vector instructions. The kernel has a version for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Vectors {
    /// Plain Rust.
    Scalar,
    /// SSE4.2, or NEON on ARM.
    Bits128,
    Avx2,
    Avx512,
}

impl Vectors {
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

    /// The values that the kernel treats side by side.
    pub fn lanes(self) -> usize {
        match self {
            Self::Avx512 => 8,
            Self::Avx2 => 4,
            Self::Bits128 | Self::Scalar => 2,
        }
    }
}
