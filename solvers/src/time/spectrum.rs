//! The eigenvalues of a semi-discrete operator, and what a time step does to their modes.

use ndarray::Array2;
use ringless_basis::Complex64;

use super::explicit::RungeKutta;
use super::{imex, radau};
use crate::SolverError;
use crate::linear::schur::Schur;

/// All eigenvalues of a larger matrix would take minutes.
const MOST_UNKNOWNS: usize = 1600;

/// A method of time stepping.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TimeMethod {
    Explicit(RungeKutta),
    Etdrk4,
    Imex,
    Radau,
}

impl TimeMethod {
    pub fn name(self) -> &'static str {
        match self {
            Self::Explicit(method) => method.name(),
            Self::Etdrk4 => "ETDRK4",
            Self::Imex => "IMEX Runge–Kutta",
            Self::Radau => "Radau IIA",
        }
    }
}

/// The eigenvalues λ of the Jacobian of du/dt = F(u), at one state.
#[derive(Debug, Clone)]
pub struct Spectrum {
    pub(crate) eigenvalues: Vec<Complex64>,
    pub(crate) method: TimeMethod,
}

impl Spectrum {
    pub(crate) fn check_size(unknowns: usize) -> Result<(), SolverError> {
        (unknowns <= MOST_UNKNOWNS).then_some(()).ok_or_else(|| {
            SolverError::Setup(format!(
                "a spectrum takes at most {MOST_UNKNOWNS} unknowns, and this grid has {unknowns}; use fewer points"
            ))
        })
    }

    pub(crate) fn of(matrix: &Array2<f64>, method: TimeMethod) -> Result<Self, SolverError> {
        let schur = Schur::new(matrix.mapv(Complex64::from), false).ok_or_else(|| {
            SolverError::Setup("the equation has no finite Jacobian at the initial data".into())
        })?;
        Ok(Self { eigenvalues: schur.eigenvalues(), method })
    }

    /// The eigenvalues, in no order.
    pub fn eigenvalues(&self) -> &[Complex64] {
        &self.eigenvalues
    }

    /// The name of the time step.
    pub fn method(&self) -> &'static str {
        self.method.name()
    }

    /// Whether the step takes some terms exactly or implicitly, and the others explicitly.
    pub fn is_split(&self) -> bool {
        matches!(self.method, TimeMethod::Etdrk4 | TimeMethod::Imex)
    }

    /// R(z), by which a step multiplies a mode, with z = λ Δt. The stability region is |R| ≤ 1.
    /// For a [split](Self::is_split) step it is that of the stiff terms.
    pub fn amplification(&self, z: Complex64) -> Complex64 {
        match self.method {
            TimeMethod::Explicit(method) => method.amplification(z),
            TimeMethod::Etdrk4 => z.exp(),
            TimeMethod::Imex => imex::amplification(z),
            TimeMethod::Radau => radau::amplification(z),
        }
    }

    /// How much faster a step makes the worst mode grow than the equation does: the greatest
    /// |R(λ Δt)|, with any positive real part of λ left out.
    pub fn excess_growth(&self, dt: f64) -> f64 {
        // The step's own error is no instability, so a growing mode is judged by its frequency.
        let growth = |lambda: &Complex64| {
            self.amplification(dt * Complex64::new(lambda.re.min(0.0), lambda.im)).norm()
        };
        self.eigenvalues.iter().map(growth).fold(0.0, f64::max)
    }

    /// The longest step up to which no mode grows by more than a millionth a step, beyond its true
    /// growth. It is infinite for an implicit step.
    pub fn stable_step(&self) -> f64 {
        let radius = self.eigenvalues.iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        if radius == 0.0 || !matches!(self.method, TimeMethod::Explicit(_)) {
            return f64::INFINITY;
        }
        let bisect = |[low, high]: [f64; 2], _| match 0.5 * (low + high) {
            middle if self.excess_growth(middle) <= 1.0 + 1e-6 => [middle, high],
            middle => [low, middle],
        };
        (0..30).fold([0.0, 4.0 / radius], bisect)[0]
    }
}
