use std::str::FromStr;

use ringless_basis::Grid;

use crate::{Filter, Method, ReconstructError};

/// What to do. Whatever is `None` is chosen from the data.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method. By default `auto`, unless another option belongs to one method only.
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
    /// The shape of a filter. By default the exponential one.
    pub filter: Option<Filter>,
    /// A filter's order p, or the λ of a Gegenbauer reprojection.
    pub order: Option<usize>,
    /// The degree of a Gegenbauer reprojection.
    pub degree: Option<usize>,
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

    /// The method that the options come to on a grid.
    pub fn method_for(&self, grid: &Grid) -> Method {
        let asks_for_pade =
            self.fixes_a_degree() || self.route.is_some() || self.remove_poles || self.galerkin;
        match self.method {
            Some(method) => method,
            None if asks_for_pade => Method::pade_for(grid),
            None if self.degree.is_some() => Method::Gegenbauer,
            None if self.filter.is_some() || self.order.is_some() => Method::Filter,
            None => Method::Auto,
        }
    }

    pub(crate) fn fixes_a_degree(&self) -> bool {
        self.numerator.or(self.denominator).or(self.cutoff).is_some()
    }

    /// Refuses an option that a method would pass over.
    pub(crate) fn refuse_foreign(&self, method: Method) -> Result<(), ReconstructError> {
        let foreign = match method {
            Method::PadeLegendre | Method::FourierPade => None,
            _ => self.fixes_a_degree().then_some("numerator, denominator or cutoff"),
        };
        let foreign = foreign
            .or((self.filter.is_some() && method != Method::Filter).then_some("filter"))
            .or((self.degree.is_some() && method != Method::Gegenbauer).then_some("degree"))
            .or((self.order.is_some() && !matches!(method, Method::Filter | Method::Gegenbauer))
                .then_some("order"));
        foreign.map_or(Ok(()), |name| {
            Err(ReconstructError::Options(format!("the method `{method}` takes no {name}")))
        })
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
