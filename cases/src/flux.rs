//! A scalar flux that is given as a formula.

use ringless_basis::range_of;
use ringless_solvers::{ConservationLaw, Equation, NumericalFlux};

use ringless_formula::{Formula, Program};

/// The values of u at which a flux is examined.
const SAMPLES: usize = 1024;

/// f(u), with what it is like over the range of some data.
#[derive(Debug, Clone)]
pub(crate) struct Flux {
    pub formula: Formula,
    values: Program,
    slopes: Program,
    pub shape: Shape,
    /// The least and the greatest f′ there.
    pub speeds: (f64, f64),
    /// The zeros of f′, also well beyond that range.
    sonic_points: Vec<f64>,
    /// The sign that u takes in a mirror.
    pub parity: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Linear,
    Convex,
    Concave,
    /// It has an inflection.
    Mixed,
}

impl Flux {
    /// An error gives a u of the range at which f or f′ is not finite.
    pub fn new(formula: Formula, (low, high): (f64, f64)) -> Result<Self, f64> {
        let (values, slopes) = (formula.compiled(), formula.derivative(0));
        let across = |low: f64, high: f64| {
            (0..=SAMPLES).map(move |k| low + (high - low) * k as f64 / SAMPLES as f64)
        };
        if let Some(u) = across(low, high).find(|&u| !(values.at(u) + slopes.at(u)).is_finite()) {
            return Err(u);
        }
        let speeds: Vec<f64> = across(low, high).map(|u| slopes.at(u)).collect();
        let (slowest, fastest) = range_of(&speeds);
        let bends = |sign: f64| {
            speeds.windows(2).any(|c| sign * (c[1] - c[0]) > 1e-12 * fastest.max(-slowest))
        };
        let shape = match (bends(1.0), bends(-1.0)) {
            (false, false) => Shape::Linear,
            (true, false) => Shape::Convex,
            (false, true) => Shape::Concave,
            (true, true) => Shape::Mixed,
        };
        let margin = 2.0 * (high - low).max(high).max(-low).max(0.5);
        let wide: Vec<f64> = across(low - margin, high + margin).collect();
        let rises = |u: f64| slopes.at(u) > 0.0;
        let turns = wide.windows(2).filter(|u| rises(u[0]) != rises(u[1]));
        let sonic_points = turns.map(|u| bisect(u[0], u[1], |v| rises(v) == rises(u[1]))).collect();
        // A mirror turns the flux round, and with it either u or nothing.
        let has_parity = |&parity: &f64| {
            wide.iter().all(|&u| {
                (values.at(parity * u) + parity * values.at(u)).abs() <= 1e-12 * values.at(u).abs()
            })
        };
        let parity = [1.0, -1.0].into_iter().find(has_parity);
        Ok(Self {
            formula,
            values,
            slopes,
            shape,
            speeds: (slowest, fastest),
            sonic_points,
            parity,
        })
    }

    /// With Godunov's flux.
    pub fn equation(&self) -> Equation {
        let godunov = NumericalFlux::Godunov(self.sonic_points.clone());
        Equation::of(self.clone()).with_numerical_flux(godunov)
    }

    /// f(u).
    pub fn at(&self, u: f64) -> f64 {
        self.values.at(u)
    }

    /// f′(u).
    pub fn slope(&self, u: f64) -> f64 {
        self.slopes.at(u)
    }

    /// Whether it is so also far beyond the data.
    pub fn is_linear(&self) -> bool {
        self.shape == Shape::Linear
            && [-1e3, -1.0, 1.0, 1e3].iter().all(|&u| self.slope(u) == self.speeds.0)
    }

    /// max |f′| over the data.
    pub fn fastest(&self) -> f64 {
        self.speeds.1.max(-self.speeds.0)
    }
}

impl ConservationLaw for Flux {
    fn components(&self) -> usize {
        1
    }

    fn flux_along(&self, _: usize, u: &[f64], f: &mut [f64]) {
        self.values.write(&[u], f);
    }

    fn speed_along(&self, _: usize, u: &[f64], speeds: &mut [f64]) {
        self.slopes.write(&[u], speeds);
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        self.parity.map(|parity| vec![parity])
    }
}

/// The place between `from` and `to` where a condition begins to hold, as it does at `to`.
pub(crate) fn bisect(mut from: f64, mut to: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (from + to);
        *(if holds(middle) { &mut to } else { &mut from }) = middle;
    }
    to
}
