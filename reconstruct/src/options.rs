//! The one definition of the options. Flags, case keys and JSON are all made from it.

use std::str::FromStr;

use ringless_basis::Grid;

use serde::{Deserialize, Serialize};

use crate::names::{by_name, serde_by_name};
use crate::{Filter, Method, Origin, ReconstructError};

/// Declares [`Options`] and lists its fields in [`Options::SPECS`], with their docs as help.
macro_rules! options {
    ($($(#[doc = $help:literal])+ $name:ident: $type:ty, $kind:expr;)+) => {
        /// What to do. Whatever is `None` is chosen from the data.
        #[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[doc = $help])+ #[serde(skip_serializing_if = "is_default")] pub $name: $type,)+
        }

        impl Options {
            /// Each field, for a program that takes options from its users.
            pub const SPECS: &[OptionSpec] =
                &[$(OptionSpec { name: stringify!($name), help: concat!($($help),+), kind: $kind }),+];
        }
    };
}

options! {
    /// auto, piecewise, filter, gegenbauer, freud, total-variation, pade-legendre, fourier-pade,
    /// patched, singular-pade, aaa, or none for the raw interpolant. By default auto, or the method
    /// that the other options belong to.
    method: Option<Method>, OptionKind::Name;
    /// What the data are: samples (every wave in them is true), series (a truncated one), or computed
    /// (a solver's output). By default auto judges that from the data.
    origin: Option<Origin>, OptionKind::Name;
    /// The degree of a Padé fit's numerator. By default it is searched for.
    numerator: Option<usize>, OptionKind::Count;
    /// The degree of a Padé fit's denominator. By default it is searched for.
    denominator: Option<usize>, OptionKind::Count;
    /// The highest mode that a Padé fit matches. Any two of the three fix the third.
    cutoff: Option<usize>, OptionKind::Count;
    /// How the denominator is found: null-space or square. By default as in the paper: from the
    /// null space when the fit uses every mode, and from the square system when it does not.
    route: Option<Route>, OptionKind::Name;
    /// Divide real poles out of a fit whose degrees are given, as the search may do.
    remove_poles: bool, OptionKind::Switch;
    /// With given degrees, fit periodic samples by the Galerkin equations, rather than by the
    /// paper's collocation ones. The search does so anyway, and so does the removal of poles.
    galerkin: bool, OptionKind::Switch;
    /// The shape of a filter: exponential (the default), lanczos, raised-cosine or vandeven.
    filter: Option<Filter>, OptionKind::Name;
    /// A filter's order p, the λ of a Gegenbauer reprojection, or the n of a Freud one.
    order: Option<usize>, OptionKind::Count;
    /// The degree of a reprojection, or the highest of an AAA fit.
    degree: Option<usize>, OptionKind::Count;
    /// What counts as noise, as a share of the data's largest value. A Padé fit lowers its degrees
    /// until it resolves nothing smaller, and singular-pade, freud and aaa stop there.
    tolerance: Option<f64>, OptionKind::Number;
    /// The total-variation filter's λ, for data of range 1. The larger, the less it changes them.
    /// By default it just flattens their ringing.
    fidelity: Option<f64>, OptionKind::Number;
    /// How often the total-variation filter is applied.
    iterations: Option<usize>, OptionKind::Count;
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// One field of [`Options`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct OptionSpec {
    /// Its name, in Rust and for serde.
    pub name: &'static str,
    /// What it means.
    pub help: &'static str,
    /// What it takes.
    pub kind: OptionKind,
}

/// The value that serde expects for an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// A string that names one of a few choices.
    Name,
    /// A whole number, zero or more.
    Count,
    /// True or false.
    Switch,
    /// A real number.
    Number,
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

    /// The method that the options come to on a grid.
    pub fn method_for(&self, grid: &Grid) -> Method {
        let asks_for_pade =
            self.fixes_a_degree() || self.route.is_some() || self.remove_poles || self.galerkin;
        match self.method {
            Some(method) => method,
            None if asks_for_pade => Method::pade_for(grid),
            None if self.degree.is_some() => Method::Gegenbauer,
            None if self.tolerance.is_some() => Method::pade_for(grid),
            None if self.fidelity.is_some() || self.iterations.is_some() => Method::TotalVariation,
            None if self.filter.is_some() || self.order.is_some() => Method::Filter,
            None => Method::Auto,
        }
    }

    pub(crate) fn fixes_a_degree(&self) -> bool {
        self.numerator.or(self.denominator).or(self.cutoff).is_some()
    }

    /// Names the options that only tune a Padé fit, where they have no effect.
    pub(crate) fn unused_warning(&self, method: Method, grid: &Grid) -> Option<String> {
        let is_fourier = method.is_pade() && method != Method::PadeLegendre && grid.is_periodic();
        let unused = [
            ("`origin`", self.origin.is_some() && !method.finds_edges()),
            ("`route`", self.route.is_some() && !method.is_pade()),
            ("`remove_poles`", self.remove_poles && !method.is_pade()),
            ("`galerkin`", self.galerkin && !is_fourier),
        ];
        let names: Vec<&str> = unused.iter().filter(|(_, is)| *is).map(|(name, _)| *name).collect();
        (!names.is_empty())
            .then(|| format!("the method `{method}` makes no use of {}", names.join(" or ")))
    }

    /// Refuses an option that a method would pass over, or an impossible tolerance.
    pub(crate) fn refuse_foreign(&self, method: Method) -> Result<(), ReconstructError> {
        use Method::{Aaa, FourierPade, Freud, Gegenbauer, PadeLegendre, Patched, SingularPade};
        let has_denominator = [PadeLegendre, FourierPade, SingularPade];
        let has_tolerance = [PadeLegendre, FourierPade, Patched, SingularPade, Freud, Aaa];
        let takers: [(&str, bool, &[Method]); 8] = [
            ("numerator, denominator or cutoff", self.fixes_a_degree(), &has_denominator),
            ("numerator", self.numerator.is_some(), &[PadeLegendre, FourierPade]),
            ("filter", self.filter.is_some(), &[Method::Filter]),
            ("degree", self.degree.is_some(), &[Gegenbauer, Freud, Aaa]),
            ("order", self.order.is_some(), &[Method::Filter, Gegenbauer, Freud]),
            ("tolerance", self.tolerance.is_some(), &has_tolerance),
            ("fidelity", self.fidelity.is_some(), &[Method::TotalVariation]),
            ("iterations", self.iterations.is_some(), &[Method::TotalVariation]),
        ];
        let foreign =
            takers.iter().find(|(_, is_given, takers)| *is_given && !takers.contains(&method));
        let cause = match (foreign, self.tolerance) {
            (Some((name, ..)), _) => format!("the method `{method}` takes no {name}"),
            (_, Some(share)) if !(0.0..1.0).contains(&share) => {
                format!(
                    "a tolerance is relative to the data's size, so it must be at least 0 and under 1, not {share}"
                )
            }
            _ => return Ok(()),
        };
        Err(ReconstructError::Options(cause))
    }
}

impl Route {
    fn name(self) -> &'static str {
        match self {
            Self::NullSpace => "null-space",
            Self::Square => "square",
        }
    }
}

impl FromStr for Route {
    type Err = ReconstructError;

    fn from_str(text: &str) -> Result<Self, ReconstructError> {
        by_name("route", &[Self::NullSpace, Self::Square], Self::name, text)
    }
}

serde_by_name!(Route);
