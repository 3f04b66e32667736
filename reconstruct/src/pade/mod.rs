//! Padé reconstruction: u ≈ P/Q, where Q u − P has no modes up to a cut-off.
//!
//! The modes above P's degree give linear conditions A q = 0 on Q alone ([`denominator`]).
//! P is then the truncated series of Q u. What depends on the basis is a [`Table`].

mod degrees;
mod denominator;
pub(crate) mod legendre;
mod score;
mod search;

use nalgebra::DMatrix;
use ringless_basis::{Complex64, Interval, Samples};

use crate::reconstruction::Curve;
use crate::{Method, Options, ReconstructError, Reconstruction, Route};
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
    /// The method and its degrees, in the symbols of its paper.
    fn describe(&self, degrees: Degrees) -> String;
}

/// One fit P/Q.
#[derive(Debug, Clone)]
pub(crate) struct Pade<S> {
    degrees: Degrees,
    p: S,
    q: S,
    poles: Vec<Complex64>,
    domain: Interval,
    removed_poles: usize,
}

impl<S: Series> Pade<S> {
    pub fn fit(table: &impl Table<Series = S>, degrees: Degrees, route: Option<Route>) -> Self {
        let limits = table.limits();
        let route = route.unwrap_or(match limits.cutoff(degrees) == limits.top_mode {
            true => Route::NullSpace,
            false => Route::Square,
        });
        let conditions = table.conditions(degrees) / table.magnitude().max(f64::MIN_POSITIVE);
        let q = table.denominator(denominator::solve(conditions, route));
        Self {
            degrees,
            p: table.numerator(&q, degrees.numerator),
            poles: q.roots(),
            q,
            domain: table.domain(),
            removed_poles: 0,
        }
    }

    /// The roots of Q in the domain, which break the condition Q > 0.
    pub fn real_poles(&self) -> Vec<f64> {
        let real = self.poles.iter().filter(|z| self.is_in_domain(z));
        let mut places: Vec<f64> = real.map(|z| z.re).collect();
        places.sort_by(f64::total_cmp);
        places
    }

    fn is_in_domain(&self, pole: &Complex64) -> bool {
        // Rounding may push a root at an end just outside.
        pole.im == 0.0 && self.domain.reference(pole.re).abs() <= 1.0 + 1e-12
    }

    /// Divides the real poles out of Q, and takes P from what is left. Noise in the data makes
    /// such poles, each nearly cancelled by a zero, while the others still mark the jumps.
    pub fn without_real_poles(self, table: &impl Table<Series = S>) -> Self {
        let mut poles = self.poles.clone();
        poles.retain(|z| !self.is_in_domain(z));
        if poles.len() == self.poles.len() {
            return self;
        }
        let q = S::from_roots(self.domain, &poles);
        Self {
            p: table.numerator(&q, self.degrees.numerator),
            q,
            removed_poles: self.poles.len() - poles.len(),
            poles,
            ..self
        }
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
    let (fit, choice) = match limits.given(options)? {
        Some(degrees) => {
            let fit = Pade::fit(table, degrees, options.route);
            match options.remove_poles {
                true => (fit.without_real_poles(table), String::new()),
                false => (fit, String::new()),
            }
        }
        None => {
            let candidates = limits.candidates(options);
            let fit = search::best(table, u, options, &candidates)?;
            (fit, format!(", the best of {} pairs", candidates.len()))
        }
    };

    let removal = match fit.removed_poles {
        0 => String::new(),
        1 => ", with 1 spurious real pole divided out".into(),
        count => format!(", with {count} spurious real poles divided out"),
    };
    let name = table.describe(fit.degrees);
    let mut result =
        Reconstruction::new(T::METHOD, fit.clone(), format!("{name}{choice}{removal}."));
    result.parameters = vec![
        ("numerator", fit.degrees.numerator as f64),
        ("denominator", fit.degrees.denominator as f64),
        ("cutoff", limits.cutoff(fit.degrees) as f64),
        ("removed_poles", fit.removed_poles as f64),
    ];
    result.real_poles = fit.real_poles();
    result.poles = fit.poles;
    if !result.real_poles.is_empty() {
        let digits = (4.0 - fit.domain.length().log10().floor()).max(0.0) as usize;
        let places: Vec<_> = (result.real_poles.iter().map(|x| format!("{x:.digits$}"))).collect();
        result.warnings.push(format!(
            "{name} has a real pole at x = {}, and is unbounded there",
            places.join(", ")
        ));
    }
    Ok(result)
}
