//! The list of schemes, and what each can do.

use std::fmt;

use ringless_basis::{Grid, GridKind, Interval};

use super::advective::Advective;
use super::fd4::Fd4;
use super::flux_form::FluxForm;
use super::fourier::Fourier;
use super::fourier_bundle::FourierBundle;
use super::nodal::Nodal;
use super::weno::Weno;
use super::{LineScheme, Terms};
use crate::lanes::vectors::Vectors;
use crate::{End, Ends, Equation, SolverError};

/// A way to take the derivatives in space.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Filtered Fourier collocation.
    Fourier,
    /// Filtered collocation on Legendre–Lobatto points; on elements, nodal discontinuous Galerkin.
    Legendre,
    /// Filtered collocation on Chebyshev–Lobatto points.
    Chebyshev,
    /// Filtered central differences of fourth order.
    Fd4,
    /// Weighted essentially non-oscillatory differences of fifth order: characteristic WENO-Z.
    Weno5,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] =
        &[Self::Fourier, Self::Legendre, Self::Chebyshev, Self::Fd4, Self::Weno5];

    /// The name that case files use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fourier => "fourier",
            Self::Legendre => "legendre",
            Self::Chebyshev => "chebyshev",
            Self::Fd4 => "fd4",
            Self::Weno5 => "weno5",
        }
    }

    /// The kind of its grid, unless that is split into elements.
    pub fn grid_kind(self, is_periodic: bool) -> GridKind {
        match self {
            Self::Legendre => GridKind::LegendreLobatto,
            Self::Chebyshev => GridKind::ChebyshevLobatto,
            _ if is_periodic => GridKind::Fourier,
            _ => GridKind::Uniform,
        }
    }

    /// Why it cannot solve an equation between some ends, if it cannot.
    pub fn objection(self, equation: &Equation, ends: &Ends) -> Option<&'static str> {
        self.objection_along(0, equation, ends)
    }

    fn objection_along(
        self,
        axis: usize,
        equation: &Equation,
        ends: &Ends,
    ) -> Option<&'static str> {
        if equation.velocity.is_some() && (self != Self::Fourier || ends.kinds.is_some()) {
            return Some("a given velocity needs the Fourier scheme on a period");
        }
        let [left, right] = ends.kinds?;
        let has_wall = ends.has_wall();
        if equation.dispersion != 0.0 {
            Some("dispersion needs a periodic domain")
        } else if has_wall && equation.law.parities_along(axis).is_none() {
            Some("a wall reflects, so it needs an equation that is the same for x and −x")
        } else if self != Self::Fourier || [left, right] == [End::Wall; 2] {
            None
        } else if equation.viscosity != 0.0 {
            Some("the Fourier scheme takes no viscosity with an open end")
        } else {
            None
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A scheme with its grid and its settings.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Discretisation {
    /// The scheme.
    pub scheme: Scheme,
    /// Its grid.
    pub grid: Grid,
    /// The order of the filter; 0 for none. WENO5 has none.
    pub filter_order: u32,
    /// Whether the Fourier scheme uses the 3/2 rule.
    pub dealias: bool,
    /// With the order of its stencils next to the ends, FD4 is that of Tunc, Sari and Mussa: it
    /// differences the advective form of a scalar law, with Dirichlet data and no filter.
    pub boundary_order: Option<usize>,
    /// Whether a limiter keeps the state [physical](crate::ConservationLaw::positive_component).
    pub limits: bool,
}

impl Discretisation {
    /// A scheme on so many points, with the filter that suits it.
    pub fn new(
        scheme: Scheme,
        points: usize,
        interval: Interval,
        ends: &Ends,
    ) -> Result<Self, SolverError> {
        let grid = Grid::new(scheme.grid_kind(ends.kinds.is_none()), points, interval);
        Ok(Self::on(scheme, grid.map_err(|cause| SolverError::Setup(cause.to_string()))?))
    }

    /// The Legendre scheme on equally long elements, which share the points as evenly as they can.
    pub fn of_elements(
        elements: usize,
        points: usize,
        interval: Interval,
    ) -> Result<Self, SolverError> {
        if elements == 0 || points / elements < 3 {
            let cause =
                format!("{points} points are too few for {elements} elements: each needs 3");
            return Err(SolverError::Setup(cause));
        }
        let face = |k: usize| interval.point(2.0 * k as f64 / elements as f64 - 1.0);
        let count = |k: usize| points / elements + usize::from(k < points % elements);
        let faces: Vec<f64> = (0..=elements).map(face).collect();
        let counts: Vec<usize> = (0..elements).map(count).collect();
        let grid = Grid::of_elements(GridKind::LegendreLobatto, &faces, &counts);
        Ok(Self::on(Scheme::Legendre, grid.map_err(|cause| SolverError::Setup(cause.to_string()))?))
    }

    pub(crate) fn on(scheme: Scheme, grid: Grid) -> Self {
        let filter_order = if scheme == Scheme::Fd4 { 6 } else { 16 };
        Self { scheme, grid, filter_order, dealias: false, boundary_order: None, limits: true }
    }

    /// The scheme itself, along one axis of an equation.
    pub(crate) fn build(
        &self,
        axis: usize,
        equation: &Equation,
        ends: &Ends,
    ) -> Result<Box<dyn LineScheme>, SolverError> {
        self.suits(axis, equation, ends).map_err(SolverError::Setup)?;
        let (grid, components, filter_order) =
            (&self.grid, equation.law.components(), self.filter_order);
        let spacing =
            grid.interval().length() / (grid.points() - usize::from(!grid.is_periodic())) as f64;
        Ok(match (self.scheme, self.boundary_order) {
            (Scheme::Fd4, Some(order)) => Box::new(Advective::new(grid, order)?),
            (Scheme::Fd4, None) => {
                Box::new(Fd4::new(grid.points(), spacing, components, filter_order))
            }
            (Scheme::Weno5, _) => Box::new(Weno::new(grid.points(), spacing, components)),
            (Scheme::Fourier, _) => self.fourier(equation, ends)?,
            (Scheme::Legendre | Scheme::Chebyshev, _) => {
                Box::new(Nodal::new(grid, components, filter_order))
            }
        })
    }

    /// On a plane or in a volume it takes bundles of lines, where it can.
    fn fourier(
        &self,
        equation: &Equation,
        ends: &Ends,
    ) -> Result<Box<dyn LineScheme>, SolverError> {
        let (Self { grid, filter_order, .. }, law, terms) =
            (self, &equation.law, Terms::all(equation));
        let is_open = ends.is_open(0) || ends.is_open(1);
        let is_plain = law.components() == 1 && law.positive_component().is_none() && !is_open;
        let flux_form =
            |bundle| FluxForm::new(grid, (law.components(), *filter_order), is_open, bundle);
        let on_line = || Fourier::new(grid, law.components(), *filter_order, self.dealias);
        let bundle = (law.rank() > 1).then(Vectors::allowed).transpose();
        Ok(match bundle.map_err(SolverError::Setup)? {
            _ if self.dealias => Box::new(on_line()),
            Some(vectors) if is_plain && grid.is_periodic() => {
                Box::new(FourierBundle::new(grid, terms, *filter_order, vectors))
            }
            _ if is_plain => Box::new(on_line()),
            bundle @ Some(_) if !terms.has_linear() => Box::new(flux_form(bundle)),
            _ => Box::new(on_line().in_flux_form(flux_form(None))),
        })
    }

    /// Why it cannot solve an equation between some ends, with the schemes that can.
    pub fn check(&self, equation: &Equation, ends: &Ends) -> Result<(), SolverError> {
        equation.check()?;
        self.suits(0, equation, ends).map_err(SolverError::Setup)
    }

    fn suits(&self, axis: usize, equation: &Equation, ends: &Ends) -> Result<(), String> {
        let (scheme, grid) = (self.scheme, &self.grid);
        if let Some(objection) = scheme.objection_along(axis, equation, ends) {
            let others = Scheme::ALL
                .iter()
                .filter(|other| other.objection_along(axis, equation, ends).is_none());
            return Err(match others.map(|other| other.name()).collect::<Vec<_>>().join(", ") {
                none if none.is_empty() => format!("{objection}, on every scheme"),
                others => format!("{objection}; the schemes that would do are {others}"),
            });
        }
        let (kind, length) =
            (scheme.grid_kind(ends.kinds.is_none()), grid.elements()[0].interval().length());
        let suits = |element: &Grid| {
            element.kind() == kind && (element.interval().length() / length - 1.0).abs() < 1e-6
        };
        let is_advective = equation.law.components() == 1
            && equation.law.rank() == 1
            && ends.kinds == Some([End::Inflow; 2]);
        if !grid.elements().iter().all(suits) {
            Err(format!("this scheme needs {kind} points, not {grid}"))
        } else if self.boundary_order.is_some() && !(scheme == Scheme::Fd4 && is_advective) {
            Err("a boundary order is for fd4, on a scalar law with inflow data at both ends".into())
        } else if self.dealias && (scheme != Scheme::Fourier || ends.is_open(0) || ends.is_open(1))
        {
            Err("dealiasing is for the Fourier scheme, on a period or between walls".into())
        } else if matches!(scheme, Scheme::Fd4 | Scheme::Weno5) && grid.points() < 5 {
            Err(format!("the stencil needs 5 points, not {grid}"))
        } else {
            Ok(())
        }
    }
}
