//! Exact solutions. They judge a result, and no method ever sees them.

mod antiderivative;
mod characteristics;
pub(crate) mod cole_hopf;
pub(crate) mod entropy;
mod fronts;
pub(crate) mod plane;
pub(crate) mod riemann;

use ringless_analysis::Truth;
use ringless_basis::Interval;

pub(crate) use antiderivative::{Antiderivative, CELLS, Data};
use ringless_formula::Formula;

/// A formula in x and t, at one time.
pub(crate) fn of_formula(exact: &Formula, domain: Interval, t: f64) -> Truth {
    let exact = exact.clone();
    Truth::new(move |x| exact.at(&[x, t]), domain, false)
}
