//! What becomes of a plane of each origin: which modes its edges are fitted to, and what is done
//! with the remainder. The data have a range of 1 here.

pub(super) mod computed;
pub(super) mod samples;
pub(super) mod series;

use std::f64::consts::PI;

use nalgebra::{Matrix2, Vector2};

use super::curves::{self, Settings, Spline, sharp};
use super::spectrum::Spectrum;
use super::surface::Surface;

/// The [response] is fitted between these wavenumbers.
const LOWEST: f64 = 0.6;
const HIGHEST: f64 = 2.7;
/// With a higher one, the fronts have a width of their own, and are no edges.
const SMEARED: f64 = 1.06;

/// Curves, and how well they account for the modes that they were found in.
#[derive(Default)]
pub(super) struct Edges {
    pub splines: Vec<Spline>,
    /// The share that they leave of the energy of the upper modes, beyond noise.
    pub unexplained: f64,
}

impl Edges {
    /// Those in the modes up to a share of the last. `revise` sees them on the torus of those
    /// modes, with their [response].
    fn find(
        data: &Spectrum,
        share: f64,
        settings: &Settings,
        revise: impl Fn(&Spectrum, Vec<Spline>, f64) -> Vec<Spline>,
    ) -> Self {
        let own = data.lowest(share);
        // A curve needs room to be told from its own periodic images.
        let splines =
            if own.torus.size.min() < 8.0 { Vec::new() } else { curves::find(&own, settings) };
        let response = if splines.is_empty() { 1.0 } else { response(&own, &splines) };
        let splines = if response < SMEARED { revise(&own, splines, response) } else { Vec::new() };
        Self::of(&own, splines, share)
    }

    /// The same along curves that are known, on a torus of the size 1.
    fn along(data: &Spectrum, share: f64, settings: &Settings, curves: &[Spline]) -> Self {
        let own = data.lowest(share);
        let splines = curves.iter().map(|curve| curve.outline(own.torus.size)).collect();
        Self::of(&own, curves::along(&own, settings, splines), share)
    }

    fn of(own: &Spectrum, splines: Vec<Spline>, share: f64) -> Self {
        let unexplained = unexplained(own, &splines);
        Self {
            splines: splines.iter().map(|spline| spline.scaled(1.0 / share)).collect(),
            unexplained,
        }
    }
}

/// The H₀ of H₀ + H₁k³, the ratio of the data's modes to those of the edges. It is 1 for exact jumps.
/// Otherwise it is their true size over the fitted one.
fn response(data: &Spectrum, splines: &[Spline]) -> f64 {
    let (mut matrix, mut right) = (Matrix2::zeros(), Vector2::zeros());
    let wavenumbers =
        data.torus.table(|k| k.norm() * f64::from((LOWEST..HIGHEST).contains(&k.norm())));
    for ((model, mode), k) in
        sharp::blurred(&data.torus, splines, 0.0).iter().zip(&data.modes).zip(wavenumbers)
    {
        let terms = k * Vector2::new(1.0, k.powi(3));
        matrix += model.norm_sqr() * terms * terms.transpose();
        right += k * (model.conj() * mode).re * terms;
    }
    matrix.try_inverse().map_or(1.0, |inverse: Matrix2<f64>| (inverse * right).x)
}

fn unexplained(data: &Spectrum, splines: &[Spline]) -> f64 {
    if splines.is_empty() {
        return 1.0;
    }
    let left = data.minus(&sharp::blurred(&data.torus, splines, 0.0));
    let band = data.torus.radial(|k| k * f64::from(k > 1.0 && k < 0.95 * PI));
    let floor = data.noise(&left.modes).powi(2) * data.torus.noise_gain(&band);
    let [left, all] =
        [&left, data].map(|part| (data.torus.energy(&part.modes, &band) - floor).max(0.0));
    (left / all).min(1.0)
}

pub(super) struct Outcome {
    pub surface: Surface,
    /// At each node: how far the surface may be off, but for the places of its edges.
    pub errors: Vec<f64>,
    /// What was done, as a sentence or two.
    pub explanation: String,
    /// The share of the data's modes that are kept as they are.
    pub trusted: f64,
    /// The standard deviation of the noise that was taken out, or zero.
    pub noise: f64,
}
