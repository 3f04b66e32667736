//! Filtering: each mode n of N is multiplied by σ(n/N).
//!
//! A filter of order p makes the error fall as N¹⁻ᵖ away from the jumps, and smears them. See
//! Gottlieb and Shu, *On the Gibbs phenomenon and its resolution*, section 3.

use std::f64::consts::PI;
use std::str::FromStr;

use ringless_basis::{ExponentialFilter, Samples};

use crate::expansion::Expansion;
use crate::{Method, Options, ReconstructError, Reconstruction};

const DEFAULT_ORDER: usize = 8;
const MOST_ORDER: usize = 200;

/// The shape of a filter σ(η), for η from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Filter {
    /// exp(−36 ηᵖ).
    #[default]
    Exponential,
    /// sin(πη) / πη.
    Lanczos,
    /// (1 + cos πη) / 2.
    RaisedCosine,
    /// The polynomial of degree 2p − 1 that is flat to order p at both ends.
    Vandeven,
}

impl Filter {
    /// Every filter.
    pub const ALL: &[Self] =
        &[Self::Exponential, Self::Lanczos, Self::RaisedCosine, Self::Vandeven];

    /// The name that files and the command line use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exponential => "exponential",
            Self::Lanczos => "lanczos",
            Self::RaisedCosine => "raised-cosine",
            Self::Vandeven => "vandeven",
        }
    }

    fn has_order(self) -> bool {
        matches!(self, Self::Exponential | Self::Vandeven)
    }

    fn factor(self, order: usize, eta: f64) -> f64 {
        match self {
            _ if eta == 0.0 => 1.0,
            _ if eta >= 1.0 => 0.0,
            Self::Exponential => {
                ExponentialFilter::new(order as u32).map_or(1.0, |filter| filter.factor(eta))
            }
            Self::Lanczos => (PI * eta).sin() / (PI * eta),
            Self::RaisedCosine => 0.5 * (1.0 + (PI * eta).cos()),
            Self::Vandeven => {
                // (1 − η)ᵖ Σ C(p − 1 + k, k) ηᵏ over k < p, which has no cancellation.
                let terms = (0..order).scan((1.0 - eta).powi(order as i32), |term, k| {
                    let this = *term;
                    *term *= eta * (order + k) as f64 / (k + 1) as f64;
                    Some(this)
                });
                terms.sum()
            }
        }
    }
}

impl FromStr for Filter {
    type Err = ReconstructError;

    fn from_str(text: &str) -> Result<Self, ReconstructError> {
        crate::method::by_name("filter", Self::ALL, Self::name, text)
    }
}

pub(crate) fn check(options: &Options) -> Result<(), ReconstructError> {
    let filter = options.filter.unwrap_or_default();
    let cause = match options.order {
        Some(_) if !filter.has_order() => {
            format!("the {} filter has no order to choose", filter.name())
        }
        Some(order) if !(1..=MOST_ORDER).contains(&order) => {
            format!("a filter's order must be from 1 to {MOST_ORDER}, not {order}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(u: &Samples, options: &Options) -> Reconstruction {
    let expansion = Expansion::of(u);
    let top = expansion.last_mode();
    let explanation = format!("{}, on the modes up to {top}.", description(options));
    let mut result =
        Reconstruction::new(Method::Filter, apply(u, &expansion, top, options), explanation);
    result.parameters = parameters(options);
    result.parameters.push(("last_mode".into(), top as f64));
    result
}

/// The filtered series, with η = 1 at the mode `top`.
pub(crate) fn apply(
    u: &Samples,
    expansion: &Expansion,
    top: usize,
    options: &Options,
) -> Expansion {
    let (filter, order) = chosen(options);
    expansion.scaled(u.grid().interval(), |n| filter.factor(order, n as f64 / top as f64))
}

pub(crate) fn description(options: &Options) -> String {
    let (filter, order) = chosen(options);
    let of_order = if filter.has_order() { format!(" of order {order}") } else { String::new() };
    format!("The {} filter{of_order}", filter.name())
}

pub(crate) fn parameters(options: &Options) -> Vec<(String, f64)> {
    let (filter, order) = chosen(options);
    filter.has_order().then(|| ("order".into(), order as f64)).into_iter().collect()
}

fn chosen(options: &Options) -> (Filter, usize) {
    (options.filter.unwrap_or_default(), options.order.unwrap_or(DEFAULT_ORDER))
}
