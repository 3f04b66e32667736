//! The list of methods.

use std::fmt;
use std::str::FromStr;

use ringless_basis::{Grid, Samples};

use crate::piecewise::{self, Piecewise};
use crate::{Options, ReconstructError, Reconstruction, auto, filter, gegenbauer, pade};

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
    /// A piecewise fit where that helps, and the raw interpolant where not. It is the default.
    Auto,
    /// A fit on each smooth piece.
    Piecewise,
    /// The series with its high modes damped.
    Filter,
    /// The series expanded again in Gegenbauer polynomials, on each smooth piece.
    Gegenbauer,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::PadeLegendre,
        Self::FourierPade,
        Self::Patched,
        Self::None,
        Self::Auto,
        Self::Piecewise,
        Self::Filter,
        Self::Gegenbauer,
    ];

    /// The name that files and the command line use.
    pub fn name(self) -> &'static str {
        match self {
            Self::PadeLegendre => "pade-legendre",
            Self::FourierPade => "fourier-pade",
            Self::Patched => "patched",
            Self::None => "none",
            Self::Auto => "auto",
            Self::Piecewise => "piecewise",
            Self::Filter => "filter",
            Self::Gegenbauer => "gegenbauer",
        }
    }

    /// Whether [`reconstruct_plane`](crate::reconstruct_plane) takes it.
    pub fn takes_planes(self) -> bool {
        matches!(self, Self::Auto | Self::Filter | Self::None)
    }

    pub(crate) fn is_pade(self) -> bool {
        matches!(self, Self::PadeLegendre | Self::FourierPade | Self::Patched)
    }

    pub(crate) fn pade_for(grid: &Grid) -> Self {
        if grid.is_periodic() { Self::FourierPade } else { Self::PadeLegendre }
    }

    pub(crate) fn check(self, grid: &Grid, options: &Options) -> Result<(), ReconstructError> {
        options.refuse_foreign(self)?;
        match self {
            Self::PadeLegendre => pade::legendre::check(grid, options),
            Self::FourierPade => pade::fourier::check(grid, options),
            Self::Patched => pade::patched::check(grid, options),
            Self::Filter => filter::check(options),
            Self::Gegenbauer => piecewise::check(grid).and(gegenbauer::check(options)),
            Self::Auto | Self::Piecewise => piecewise::check(grid),
            Self::None => Ok(()),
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
            Self::Auto => Ok(auto::reconstruct(u)),
            Self::Piecewise => Ok(Piecewise::fit(u).into_reconstruction(self)),
            Self::Filter => Ok(filter::reconstruct(u, options)),
            Self::Gegenbauer => Ok(gegenbauer::reconstruct(u, options)),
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
        by_name("method", Self::ALL, Self::name, text)
    }
}

/// The choice that a text names, in any letter case.
pub(crate) fn by_name<T: Copy>(
    kind: &str,
    choices: &[T],
    name: fn(T) -> &'static str,
    text: &str,
) -> Result<T, ReconstructError> {
    let wanted = text.trim().to_lowercase().replace(['_', ' '], "-").replace('é', "e");
    choices.iter().copied().find(|&choice| name(choice) == wanted).ok_or_else(|| {
        let names: Vec<_> = choices.iter().copied().map(name).collect();
        ReconstructError::Options(format!(
            "unknown {kind} `{text}`; the {kind}s are {}",
            names.join(", ")
        ))
    })
}
