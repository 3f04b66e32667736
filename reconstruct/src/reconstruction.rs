use std::fmt::Debug;
use std::sync::Arc;

use ringless_basis::{Complex64, Interval, Samples};

use crate::{Front, Jump, Kink, Method};

/// A function that can be evaluated anywhere in its domain.
pub(crate) trait Curve: Debug + Send + Sync {
    fn evaluate(&self, x: &[f64]) -> Vec<f64>;

    fn error_estimate(&self, _x: &[f64]) -> Option<Vec<f64>> {
        None
    }

    fn slope(&self, _x: &[f64]) -> Option<Vec<f64>> {
        None
    }
}

impl Curve for Samples {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.interpolate(x)
    }
}

/// Curves that take over from one another at some joints.
#[derive(Debug)]
pub(crate) struct Joined<C> {
    /// From the left. On a period they begin at the first joint, and the last one passes the seam.
    pub pieces: Vec<C>,
    pub joints: Vec<f64>,
    pub period: Option<Interval>,
}

impl<C> Joined<C> {
    /// The number of the piece that x is in, and the image of x in it.
    fn locate(&self, x: f64) -> (usize, f64) {
        let x = self.period.map_or(x, |period| period.wrap(x));
        match (self.joints.partition_point(|&joint| joint <= x), self.period) {
            (0, Some(period)) => (self.pieces.len() - 1, x + period.length()),
            (joints, Some(_)) => (joints - 1, x),
            (joints, None) => (joints, x),
        }
    }
}

impl<C: Curve> Curve for Joined<C> {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let located: Vec<(usize, f64)> = x.iter().map(|&x| self.locate(x)).collect();
        let values = |run: &[(usize, f64)]| {
            self.pieces[run[0].0].evaluate(&run.iter().map(|point| point.1).collect::<Vec<_>>())
        };
        located.chunk_by(|a, b| a.0 == b.0).flat_map(values).collect()
    }
}

/// A reconstructed function, and how it was made.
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
    /// The kinks, from left to right, if the method looks for them.
    pub kinks: Vec<Kink>,
    /// The smeared steps, from left to right, if the method looks for them. One that was read as a
    /// jump is among the jumps too.
    pub fronts: Vec<Front>,
    /// The poles in the complex x-plane. A real one has an imaginary part of exactly zero.
    pub poles: Vec<Complex64>,
    /// The residue at each pole. It is infinite where a distant pole makes it overflow.
    pub residues: Vec<Complex64>,
    /// The places of the real poles inside the domain, where the reconstruction is unbounded.
    pub real_poles: Vec<f64>,
    /// Whether `auto` or `piecewise` found that the grid resolves the data: their interpolant has
    /// [converged](crate::Resolution), and does not ring. `auto` then returns it unchanged.
    pub is_resolved: bool,
    /// Whether they found that the values at the nodes ring, or that a scheme has smeared them.
    pub rings: bool,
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
            kinks: Vec::new(),
            fronts: Vec::new(),
            poles: Vec::new(),
            residues: Vec::new(),
            real_poles: Vec::new(),
            is_resolved: false,
            rings: false,
            warnings: Vec::new(),
            curve: Arc::new(curve),
        }
    }

    pub(crate) fn with_values(self, curve: impl Curve + 'static) -> Self {
        Self { curve: Arc::new(curve), ..self }
    }

    pub(crate) fn raw(u: &Samples) -> Self {
        Self::new(Method::None, u.clone(), "The raw interpolant.".into())
    }

    /// The places of the jumps and the kinks, from left to right.
    pub(crate) fn edges(&self) -> Vec<f64> {
        let jumps = self.jumps.iter().map(|jump| jump.x);
        let mut edges: Vec<f64> = jumps.chain(self.kinks.iter().map(|kink| kink.x)).collect();
        edges.sort_by(f64::total_cmp);
        edges
    }

    /// The values at the points `x`, which should lie in the data's domain.
    pub fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.curve.evaluate(x)
    }

    /// How far the values at the points `x` may be from the function that the data stand for, if
    /// the method can tell. It covers ringing, noise and the uncertainty of a jump's place. A solver's
    /// smooth errors leave no trace in the data, so for those it adds a typical value.
    pub fn error_estimate(&self, x: &[f64]) -> Option<Vec<f64>> {
        self.curve.error_estimate(x)
    }

    /// The derivative at the points `x`, if this is a piecewise fit. At a jump it is one side's.
    pub fn slope(&self, x: &[f64]) -> Option<Vec<f64>> {
        self.curve.slope(x)
    }

    /// One of the [`parameters`](Self::parameters).
    pub fn parameter(&self, name: &str) -> Option<f64> {
        let found = self.parameters.iter().find(|(key, _)| *key == name);
        found.map(|&(_, value)| value)
    }
}

impl Curve for Reconstruction {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.curve.evaluate(x)
    }
}

/// Points, to about a ten-thousandth of their domain.
pub(crate) fn places(points: &[f64], domain: Interval) -> String {
    let digits = (4.0 - domain.length().log10().floor()).max(0.0) as usize;
    let is_zero = |x: f64| x.abs() < 0.5 * 0.1f64.powi(digits as i32);
    let place = |&x: &f64| format!("{:.digits$}", if is_zero(x) { 0.0 } else { x });
    let places: Vec<String> = points.iter().map(place).collect();
    places.join(", ")
}
