use std::str::FromStr;

use ringless_basis::{Complex64, GridKind, Interval};

use crate::Fault;
use crate::table::Reading;

/// What the user says about a file. Whatever is left out is judged from it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Hints {
    /// The kind of grid along x, and along y unless that has its own.
    pub grid: Option<GridKind>,
    /// The domain along x.
    pub interval: Option<Interval>,
    /// The kind of grid along the second side of a plane.
    pub grid_y: Option<GridKind>,
    /// The domain along that side.
    pub interval_y: Option<Interval>,
    /// The kind of grid along the third side of a volume.
    pub grid_z: Option<GridKind>,
    /// The domain along that side.
    pub interval_z: Option<Interval>,
    /// Whether periodic values without coordinates end with their first one again.
    pub repeats_end: Option<bool>,
    /// An index along each further axis, which is given by its name or its number in the array.
    /// Both count from 0, and a negative index counts from the end.
    pub select: Vec<(String, isize)>,
    /// What to take of complex values. Without it, their imaginary part must be rounding.
    pub part: Option<Part>,
    /// That values without coordinates run from the right end to the left.
    pub falling: bool,
    /// The names of an array's axes, in its own order; for a table, of the coordinates' column.
    /// `_` leaves an axis as it is.
    pub axes: Vec<String>,
    /// That the values are the coefficients of a series.
    pub coefficients: Option<Family>,
    /// That equally spaced data are not periodic, unless their file says so.
    pub has_two_ends: bool,
    /// That a missing value is no error. [`Data::at_nodes`](crate::Data::at_nodes) and
    /// [`Source::points`](crate::Source::points) then give NaN for it.
    pub allows_missing: bool,
    /// How to read a table.
    pub table: Reading,
}

/// A real number that is taken from a complex one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Re z.
    Real,
    /// Im z.
    Imaginary,
    /// |z|.
    Modulus,
}

impl Part {
    pub(crate) fn of(self, z: Complex64) -> f64 {
        match self {
            Self::Real => z.re,
            Self::Imaginary => z.im,
            Self::Modulus => z.norm(),
        }
    }
}

impl FromStr for Part {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        match text.trim().to_lowercase().as_str() {
            "real" | "re" => Ok(Self::Real),
            "imag" | "im" | "imaginary" => Ok(Self::Imaginary),
            "abs" | "modulus" => Ok(Self::Modulus),
            _ => Err(Fault::Unsupported("the parts are real, imag and abs".into())),
        }
    }
}

/// What coefficients are those of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Σ cₖ exp(2πi k x / period), over positive and negative k.
    Fourier,
    /// Σ aₙ Pₙ.
    Legendre,
    /// Σ aₙ Tₙ.
    Chebyshev,
    /// The discrete Fourier transform of N samples, as `numpy.fft.fft` returns it: not divided by N,
    /// and with its phase counted from the first sample.
    Fft,
    /// Its modes k ≥ 0, as `numpy.fft.rfft` returns them.
    Rfft,
    /// Σ aₙ cos nθ, with θ running from 0 to π over the domain.
    Cosine,
    /// Σ bₙ sin nθ, from b₁ on. A leading zero is b₀.
    Sine,
}

impl Family {
    pub(crate) fn is_complex(self) -> bool {
        matches!(self, Self::Fourier | Self::Fft | Self::Rfft)
    }
}

impl FromStr for Family {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        match text.trim().to_lowercase().as_str() {
            "fourier" => Ok(Self::Fourier),
            "legendre" => Ok(Self::Legendre),
            "chebyshev" => Ok(Self::Chebyshev),
            "fft" => Ok(Self::Fft),
            "rfft" => Ok(Self::Rfft),
            "cosine" => Ok(Self::Cosine),
            "sine" => Ok(Self::Sine),
            _ => Err(Fault::Unsupported(
                "the series are fourier, fft, rfft, cosine, sine, legendre and chebyshev".into(),
            )),
        }
    }
}
