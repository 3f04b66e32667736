use std::str::FromStr;

use ringless_basis::Grid;

use crate::{Method, ReconstructError};

/// What to do. Whatever is `None` is chosen from the data.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Option<Method>,
    /// The degree of a Padé fit's numerator.
    pub numerator: Option<usize>,
    /// The degree of a Padé fit's denominator.
    pub denominator: Option<usize>,
    /// The highest mode that a Padé fit matches. Any two of the three fix the third.
    pub cutoff: Option<usize>,
    /// How the denominator is found. By default as in the paper: from the null space when the
    /// fit uses every mode, and from the square system when it does not.
    pub route: Option<Route>,
    /// Divide real poles out of a fit whose degrees are given, as the search may do.
    pub remove_poles: bool,
    /// With given degrees, fit periodic samples by the Galerkin equations, as the search does,
    /// rather than by the paper's collocation ones. `remove_poles` implies it.
    pub galerkin: bool,
}

/// Two ways to solve the L conditions A q = 0 for the denominator's L + 1 coefficients.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// The null space, from a singular value decomposition.
    NullSpace,
    /// Fix one coefficient, and solve a square system for the others. It is the faster one.
    Square,
}

impl Options {
    /// A method, with its parameters left to be chosen.
    pub fn new(method: Method) -> Self {
        Self { method: Some(method), ..Self::default() }
    }

    /// The same options with both Padé degrees given.
    #[must_use]
    pub fn with_degrees(mut self, numerator: usize, denominator: usize) -> Self {
        (self.numerator, self.denominator) = (Some(numerator), Some(denominator));
        self
    }

    /// Whether the options are possible on a grid. This costs nothing, and needs no data.
    pub fn check(&self, grid: &Grid) -> Result<(), ReconstructError> {
        self.method_for(grid).check(grid, self)
    }

    pub(crate) fn method_for(&self, grid: &Grid) -> Method {
        self.method.unwrap_or_else(|| Method::default_for(grid))
    }

    pub(crate) fn fixes_a_degree(&self) -> bool {
        self.numerator.or(self.denominator).or(self.cutoff).is_some()
    }

    pub(crate) fn refuse_degrees(&self, method: Method) -> Result<(), ReconstructError> {
        if self.fixes_a_degree() {
            let cause = format!("the method `{method}` takes no numerator, denominator or cutoff");
            return Err(ReconstructError::Options(cause));
        }
        Ok(())
    }
}

impl FromStr for Route {
    type Err = ReconstructError;

    fn from_str(text: &str) -> Result<Self, ReconstructError> {
        match text.trim().to_lowercase().replace('_', "-").as_str() {
            "null-space" => Ok(Self::NullSpace),
            "square" => Ok(Self::Square),
            _ => Err(ReconstructError::Options(format!(
                "unknown route `{text}`; the routes are null-space, square"
            ))),
        }
    }
}
