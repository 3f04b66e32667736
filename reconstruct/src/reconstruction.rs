use std::fmt::Debug;
use std::sync::Arc;

use ringless_basis::{Complex64, Samples};

use crate::{Jump, Method};

/// A function that can be evaluated anywhere in its domain.
pub(crate) trait Curve: Debug + Send + Sync {
    fn evaluate(&self, x: &[f64]) -> Vec<f64>;
}

impl Curve for Samples {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.interpolate(x)
    }
}

/// A reconstructed function, with an account of how it was made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reconstruction {
    /// The method that was used.
    pub method: Method,
    /// The method's parameters by name, whether given or chosen.
    pub parameters: Vec<(String, f64)>,
    /// A sentence or two on what was done.
    pub explanation: String,
    /// The jumps, from left to right, if the method looks for them.
    pub jumps: Vec<Jump>,
    /// The poles in the complex x-plane. A real one has an imaginary part of exactly zero.
    pub poles: Vec<Complex64>,
    /// The places of the real poles inside the domain, where the reconstruction is unbounded.
    pub real_poles: Vec<f64>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    curve: Arc<dyn Curve>,
}

impl Reconstruction {
    pub(crate) fn new(method: Method, curve: impl Curve + 'static, explanation: String) -> Self {
        Self {
            method,
            parameters: Vec::new(),
            explanation,
            jumps: Vec::new(),
            poles: Vec::new(),
            real_poles: Vec::new(),
            warnings: Vec::new(),
            curve: Arc::new(curve),
        }
    }

    pub(crate) fn raw(u: &Samples) -> Self {
        Self::new(Method::None, u.clone(), "The raw interpolant.".into())
    }

    /// The values at the points `x`, which should lie in the data's domain.
    pub fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.curve.evaluate(x)
    }

    /// One of the [`parameters`](Self::parameters).
    pub fn parameter(&self, name: &str) -> Option<f64> {
        let found = self.parameters.iter().find(|(key, _)| *key == name);
        found.map(|&(_, value)| value)
    }
}
