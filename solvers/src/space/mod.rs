//! The schemes, which act along one axis and know no equation; and the operator that applies them
//! along every axis. A new one implements [`LineScheme`], and is listed in [`Scheme`](scheme::Scheme).

mod advective;
pub(crate) mod bundle;
mod chebyshev_filter;
pub(crate) mod ends;
mod faces;
mod fd4;
mod flux_form;
mod fourier;
mod fourier_bundle;
mod gentle;
pub(crate) mod ghosts;
mod limiter;
mod line_operator;
mod line_scheme;
mod modal;
mod nodal;
pub(crate) mod operator;
mod projection;
pub(crate) mod scheme;
mod shares;
mod sweep;
pub(crate) mod weno;

pub(crate) use line_scheme::{LineScheme, StepLimits, Terms};
