//! The list of methods.

use std::fmt;
use std::str::FromStr;

use ringless_basis::Grid;

use crate::ReconstructError;
use crate::names::{by_name, serde_by_name};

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
    /// A Padé fit with a logarithmic term for each jump.
    SingularPade,
    /// The series expanded again in Freud polynomials, on each smooth piece.
    Freud,
    /// The digital total-variation filter of the values at the nodes.
    TotalVariation,
    /// A rational function in barycentric form, by the adaptive Antoulas–Anderson algorithm.
    Aaa,
}

impl Method {
    /// Whether it starts from the edges that `auto` finds, and so can use the data's origin.
    pub fn finds_edges(self) -> bool {
        matches!(
            self,
            Self::Auto | Self::Piecewise | Self::Gegenbauer | Self::Freud | Self::SingularPade
        )
    }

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
        Self::SingularPade,
        Self::Freud,
        Self::TotalVariation,
        Self::Aaa,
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
            Self::SingularPade => "singular-pade",
            Self::Freud => "freud",
            Self::TotalVariation => "total-variation",
            Self::Aaa => "aaa",
        }
    }

    /// Whether [`reconstruct_plane`](crate::reconstruct_plane) takes it.
    pub fn takes_planes(self) -> bool {
        matches!(self, Self::Auto | Self::Filter | Self::TotalVariation | Self::None)
    }

    pub(crate) fn is_pade(self) -> bool {
        matches!(self, Self::PadeLegendre | Self::FourierPade | Self::Patched)
    }

    pub(crate) fn pade_for(grid: &Grid) -> Self {
        if grid.is_periodic() { Self::FourierPade } else { Self::PadeLegendre }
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

serde_by_name!(Method);
