//! Padé reconstruction: u ≈ P/Q, where Q u − P has no modes up to a cut-off.
//!
//! The modes above P's degree give linear conditions A q = 0 on Q alone ([`denominator`]).
//! P is then the truncated series of Q u. What depends on the basis is a [`Table`].

mod account;
mod collocation;
mod degrees;
mod denominator;
pub(crate) mod fourier;
pub(crate) mod legendre;
pub mod map;
pub(crate) mod patched;
mod score;
mod search;

use nalgebra::DMatrix;
use ringless_basis::{Complex64, GridKind, Interval, Samples};

use crate::reconstruction::Curve;
use crate::{Method, Options, ReconstructError, Reconstruction, Route};
use account::Account;
use degrees::{Degrees, Limits};

/// A polynomial in one of the bases.
pub(crate) trait Series: Curve + Clone + 'static {
    fn roots(&self) -> Vec<Complex64>;
    fn from_roots(domain: Interval, roots: &[Complex64]) -> Self;
}

/// The inner products of one set of data, from which all its Padé fits follow.
pub(crate) trait Table: Sync {
    type Series: Series;
    const METHOD: Method;
    /// The method, and the symbols that its paper has for the degrees.
    const NAME: &str;

    fn domain(&self) -> Interval;
    fn limits(&self) -> Limits;
    /// The size of the data, against which rounding is measured.
    fn magnitude(&self) -> f64;
    /// The matrix A of the conditions on Q, with its columns in the order of their degree.
    fn conditions(&self, degrees: Degrees) -> DMatrix<f64>;
    /// Q, from a solution of A q = 0.
    fn denominator(&self, q: Vec<f64>) -> Self::Series;
    /// P, the series of Q u up to a degree.
    fn numerator(&self, q: &Self::Series, degree: usize) -> Self::Series;
    /// The degrees, in the order of [`Self::NAME`].
    fn pair(&self, degrees: Degrees) -> String;
}

/// One fit P/Q.
#[derive(Debug, Clone)]
pub(crate) struct Pade<S> {
    degrees: Degrees,
    p: S,
    q: S,
    poles: Vec<Complex64>,
    removed_poles: usize,
}

impl<S: Series> Pade<S> {
    pub fn fit(table: &impl Table<Series = S>, degrees: Degrees, route: Option<Route>) -> Self {
        Self::over(table, degrees, Self::denominator(table, degrees, route))
    }

    fn denominator(table: &impl Table<Series = S>, degrees: Degrees, route: Option<Route>) -> S {
        let route = route.unwrap_or(table.limits().default_route(degrees));
        let conditions = table.conditions(degrees) / table.magnitude().max(f64::MIN_POSITIVE);
        table.denominator(denominator::solve(conditions, route))
    }

    fn over(table: &impl Table<Series = S>, degrees: Degrees, q: S) -> Self {
        Self {
            degrees,
            p: table.numerator(&q, degrees.numerator),
            poles: q.roots(),
            q,
            removed_poles: 0,
        }
    }

    /// Divides the real poles out of Q, and takes P from what is left; `None` if it has none. Noise
    /// in the data makes such poles, each nearly cancelled by a zero, while the others still mark the jumps.
    pub fn without_real_poles(&self, table: &impl Table<Series = S>) -> Option<Self> {
        let mut poles = self.poles.clone();
        poles.retain(|z| !account::is_real_pole(z, table.domain()));
        let removed_poles = self.poles.len() - poles.len();
        (removed_poles > 0).then(|| {
            let q = S::from_roots(table.domain(), &poles);
            let p = table.numerator(&q, self.degrees.numerator);
            Self { degrees: self.degrees, p, q, poles, removed_poles }
        })
    }
}

impl<S: Series> Curve for Pade<S> {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let (p, q) = (self.p.evaluate(x), self.q.evaluate(x));
        p.iter().zip(q).map(|(p, q)| p / q).collect()
    }
}

/// The fit with the options' degrees, or the best one if they leave a choice.
fn reconstruct<T: Table>(
    table: &T,
    u: &Samples,
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    let limits = table.limits();
    let (fit, tried) = match limits.given(options)? {
        Some(degrees) => {
            let plain = Pade::fit(table, degrees, options.route);
            let mended = options.remove_poles.then(|| plain.without_real_poles(table));
            (mended.flatten().unwrap_or(plain), None)
        }
        None => {
            let candidates = limits.candidates(options);
            let mut fits =
                search::best(table, u, &[score::Window::whole(u)], options, &candidates)?;
            // On a uniform grid the polynomial of every mode is not the raw interpolant, and may ring.
            if u.grid().kind() == GridKind::Uniform
                && !options.fixes_a_degree()
                && fits[0].degrees.numerator == limits.top_mode
            {
                let explanation =
                    "No Padé fit removes any ringing, so this is the raw interpolant.";
                return Ok(Reconstruction::new(Method::None, u.clone(), explanation.into()));
            }
            (fits.remove(0), Some(candidates.len()))
        }
    };
    let account = Account {
        degrees: fit.degrees,
        poles: fit.poles.clone(),
        removed_poles: fit.removed_poles,
        tried,
    };
    Ok(account.with_fit(table, fit, u))
}
