use crate::{GridKind, Interval};

/// Why a grid, a set of samples or a field cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum BasisError {
    #[error("[{start}, {end}] is not an interval: the ends must be finite, the left one first")]
    Interval { start: f64, end: f64 },
    #[error("a {kind} grid cannot have {points} points: it takes 2 to {most}")]
    PointCount { kind: GridKind, points: usize, most: usize },
    #[error("[{start}, {end}] is too short to hold {points} distinct points")]
    Crowded { start: f64, end: f64, points: usize },
    #[error("elements need Legendre or Chebyshev grids of one kind, on intervals that adjoin")]
    Elements,
    #[error("{values} values were given for {points} points")]
    Length { values: usize, points: usize },
    #[error("the value at x = {x} is {value}; every value must be finite")]
    NotFinite { x: f64, value: f64 },
    #[error("{name} = {position} lies outside the domain {interval}")]
    Outside { name: &'static str, position: f64, interval: Interval },
    #[error("unknown grid `{0}`; the grids are {names}", names = GridKind::names())]
    UnknownGrid(String),
    #[error("x must be finite and rise or fall throughout, but point {number} is x = {x}")]
    Unordered { number: usize, x: f64 },
    #[error(
        "the {points} values of x form no known grid ({names}); the nearest, {nearest}, is off by {miss:.1e}",
        names = GridKind::names()
    )]
    IrregularGrid { points: usize, nearest: GridKind, miss: f64 },
    #[error("the values of x are not a {kind} grid on {interval}: they are off by {miss:.1e}")]
    WrongGrid { kind: GridKind, interval: Interval, miss: f64 },
    #[error("an array of the shape {values:?} does not fit axes of {points:?} points")]
    Shape { values: Vec<usize>, points: Vec<usize> },
    #[error("the value at index {index:?} is {value}; every value must be finite")]
    NotFiniteAt { index: Vec<usize>, value: f64 },
    #[error("two axes are called `{0}`")]
    RepeatedAxis(String),
    #[error("there is no axis `{name}`; the axes are {}", axes.join(", "))]
    UnknownAxis { name: String, axes: Vec<String> },
    #[error("{axis} = {position} lies outside the domain {interval}")]
    OutsideAxis { axis: String, position: f64, interval: Interval },
    #[error("a line cannot be cut")]
    CutOfLine,
    #[error("a line is needed here, and this field has {0} axes")]
    NotALine(usize),
    #[error(
        "a polynomial through equally spaced nodes takes {least} to {most} of them here, not {stencil}"
    )]
    #[non_exhaustive]
    Stencil { stencil: usize, least: usize, most: usize },
    #[error("this needs equally spaced nodes, and those of a {0} grid are not")]
    Unequal(GridKind),
}

// An interval is part of some errors, so its own file cannot name them.
impl Interval {
    /// The interval between two finite numbers in rising order.
    pub fn new(start: f64, end: f64) -> Result<Self, BasisError> {
        Self::between(start, end).ok_or(BasisError::Interval { start, end })
    }
}
