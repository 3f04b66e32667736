//! The list of methods.

use std::fmt;
use std::str::FromStr;

use ringless_basis::{Grid, Samples};

use crate::{Options, ReconstructError, Reconstruction, pade};

/// A way to reconstruct.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A ratio of Legendre series.
    PadeLegendre,
    /// A ratio of Fourier series, for periodic data.
    FourierPade,
    /// A Padé fit for each stretch between two shocks.
    Patched,
    /// The raw interpolant.
    None,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::PadeLegendre, Self::FourierPade, Self::Patched, Self::None];

    /// The name that files and the command line use.
    pub fn name(self) -> &'static str {
        match self {
            Self::PadeLegendre => "pade-legendre",
            Self::FourierPade => "fourier-pade",
            Self::Patched => "patched",
            Self::None => "none",
        }
    }

    pub(crate) fn default_for(grid: &Grid) -> Self {
        if grid.is_periodic() { Self::FourierPade } else { Self::PadeLegendre }
    }

    pub(crate) fn check(self, grid: &Grid, options: &Options) -> Result<(), ReconstructError> {
        match self {
            Self::PadeLegendre => pade::legendre::check(grid, options),
            Self::FourierPade => pade::fourier::check(grid, options),
            Self::Patched => pade::patched::check(grid, options),
            Self::None => options.refuse_degrees(self),
        }
    }

    pub(crate) fn apply(
        self,
        u: &Samples,
        options: &Options,
    ) -> Result<Reconstruction, ReconstructError> {
        match self {
            Self::PadeLegendre => pade::legendre::reconstruct(u, options),
            Self::FourierPade => pade::fourier::reconstruct(u, options),
            Self::Patched => pade::patched::reconstruct(u, options),
            Self::None => Ok(Reconstruction::raw(u)),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = ReconstructError;

    fn from_str(text: &str) -> Result<Self, ReconstructError> {
        let name = text.trim().to_lowercase().replace('_', "-").replace('é', "e");
        let known = Self::ALL.iter().find(|method| method.name() == name);
        known.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            let names = names.join(", ");
            ReconstructError::Options(format!("unknown method `{text}`; the methods are {names}"))
        })
    }
}
