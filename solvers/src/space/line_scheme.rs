use std::any::Any;

use ringless_basis::Complex64;

use crate::physics::equation::AxisLaw;
use crate::{Ends, Equation};

/// Which terms of an equation a rate includes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Terms {
    pub flux: bool,
    pub viscosity: f64,
    pub dispersion: f64,
}

impl Terms {
    pub const FLUX: Self = Self { flux: true, viscosity: 0.0, dispersion: 0.0 };

    pub fn all(equation: &Equation) -> Self {
        Self { flux: true, viscosity: equation.viscosity, dispersion: equation.dispersion }
    }

    pub fn linear(equation: &Equation) -> Self {
        Self { flux: false, ..Self::all(equation) }
    }

    /// Lₖ = −ν k² + iδ k³. The last mode of an even period has no sine, so its `ik` is 0.
    pub fn factor(self, k: f64, ik: Complex64) -> Complex64 {
        Complex64::new(-(self.viscosity * k * k), self.dispersion * ik.im.powi(3))
    }

    pub fn has_linear(self) -> bool {
        self.viscosity != 0.0 || self.dispersion != 0.0
    }
}

/// SSPRK3 is stable for Δt ≤ Δx / (a speed + b ν/Δx + c |δ|/Δx²).
#[derive(Debug, Clone, Copy)]
pub(crate) struct StepLimits {
    pub spacing: f64,
    /// a, b and c.
    pub factors: [f64; 3],
    /// As [`StepLimit::most_cfl`](crate::StepLimit::most_cfl).
    pub most_cfl: f64,
    /// Past this CFL number the shortest waves grow, which a limiter would hide.
    pub sound_cfl: f64,
    /// Whether the cells are so much shorter at the ends that only the speeds there count.
    pub is_set_at_ends: bool,
}

impl StepLimits {
    /// A Fourier scheme's wavenumbers reach π/Δx, and SSPRK3 is stable up to √3 i and down to −2.5.
    pub fn of_waves(spacing: f64) -> Self {
        let factors = [2.0, 4.0, 18.0];
        Self { spacing, factors, most_cfl: 4.0, sound_cfl: f64::INFINITY, is_set_at_ends: false }
    }

    pub fn step(self, speed: f64, terms: Terms) -> f64 {
        let (dx, [a, b, c]) = (self.spacing, self.factors);
        dx / (a * speed + b * terms.viscosity / dx + c * terms.dispersion.abs() / (dx * dx))
    }
}

/// A scheme along one axis. A state holds the first quantity at every node of a line, then the
/// second, and so on.
pub(crate) trait LineScheme: Any + Send + Sync {
    /// Writes −f(q)ₓ + ν qₓₓ − δ qₓₓₓ, or some of its terms. Each quantity's linear terms
    /// depend on it alone.
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]);

    /// Acts on the state once after each step.
    fn filter(&mut self, _law: &AxisLaw, _ends: &Ends, _q: &mut [f64]) {}

    /// Whether that does anything.
    fn has_filter(&self) -> bool {
        false
    }

    /// Writes the part of the rate that only damps or distorts short waves.
    fn damping(
        &mut self,
        _law: &AxisLaw,
        _ends: &Ends,
        _terms: Terms,
        _q: &[f64],
        rate: &mut [f64],
    ) {
        rate.fill(0.0);
    }

    /// How many lines it takes at once. Each quantity is then a [bundle](super::bundle).
    fn lanes(&self) -> usize {
        1
    }

    fn limits(&self) -> StepLimits;

    /// How many nodes away the linear terms read.
    fn reach(&self) -> usize;
}
