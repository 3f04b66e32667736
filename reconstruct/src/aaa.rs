//! The AAA algorithm of Nakatsukasa, Sète and Trefethen, *The AAA algorithm for rational
//! approximation*.
//!
//! Each step makes the sample that is fitted worst a support point of a barycentric form, which
//! then interpolates it, and chooses the weights by least squares on all the other samples.

use nalgebra::DMatrix;
use ringless_basis::rational::Barycentric;
use ringless_basis::{Complex64, Grid, Interval, Samples};

use crate::poles::is_real_pole;
use crate::reconstruction::Curve;
use crate::score::{TIE, Window};
use crate::svd::least_vector;
use crate::{Method, Options, ReconstructError, Reconstruction};

/// ε^¾, as in SciPy. The paper's 1e-13 is often just out of reach.
const TOLERANCE: f64 = 1.818_989_403_545_856_5e-12;
const DEGREE: usize = 99;
const MOST_DEGREE: usize = 500;
/// Each step decomposes a matrix with a row for each sample.
const MOST_POINTS: usize = (1 << 14) + 1;
/// A pole that adds less than this share to any sample is a Froissart doublet.
const DOUBLET: f64 = 1e-13;
/// Noise in the samples is at most some hundred times that in one of their modes.
const UNREACHED: f64 = 1e3;

pub(crate) fn check(grid: &Grid, options: &Options) -> Result<(), ReconstructError> {
    let cause = match (grid.points(), options.degree) {
        (points, _) if points > MOST_POINTS => {
            format!("aaa takes at most {MOST_POINTS} points, and these data have {points}")
        }
        (_, Some(degree)) if degree > MOST_DEGREE => {
            format!("an AAA fit's degree may be at most {MOST_DEGREE}, not {degree}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(
    u: &Samples,
    options: &Options,
) -> Result<Reconstruction, ReconstructError> {
    let (data, tolerance) = (Data::of(u), options.tolerance.unwrap_or(TOLERANCE));
    // With half of the samples as support points, a fit passes through any data.
    let interpolating = data.x.len() / 2;
    let mut steps = data.steps(options.degree.unwrap_or(DEGREE).min(interpolating), tolerance);
    let last =
        steps.pop().ok_or_else(|| ReconstructError::NoFit("the first AAA step failed".into()))?;
    let has_converged = last.error <= tolerance && last.form.degree() + 1 < interpolating.max(2);
    let is_given = options.tolerance.is_some() || options.degree.is_some();
    let (fit, choice) = match has_converged || is_given {
        true => (data.without_doublets(last), ""),
        false => (
            smoothest(steps, u)?,
            " The data are not smooth to rounding, so this is the iteration with the least total variation plus residual.",
        ),
    };

    let (degree, error, poles) = (fit.form.degree(), fit.error, fit.poles());
    let name = format!("The AAA fit of degree {degree}");
    let explanation = format!("{name}, within {:.1e} of every sample.{choice}", error * data.scale);
    let mut result = Reconstruction::new(Method::Aaa, fit, explanation);
    result.parameters = vec![("degree".into(), degree as f64), ("relative_misfit".into(), error)];
    result.add_poles(poles);
    result.warn_of_poles(&name.replacen('T', "t", 1), u);
    if options.tolerance.is_some() && error > tolerance {
        result
            .warnings
            .push(format!("the AAA fit only reaches {error:.1e}, not the tolerance {tolerance:e}"));
    }
    let spectrum = u.spectrum();
    let noise = spectrum[spectrum.len() * 9 / 10..].iter().copied().fold(0.0, f64::max);
    if !has_converged && !is_given && error * data.scale > UNREACHED * noise {
        result.warnings.push(format!(
            "the AAA fit misses a sample by {:.1e}, where the data's last modes are only {noise:.1e}; the raw interpolant may be better",
            error * data.scale
        ));
    }
    Ok(result)
}

/// The best step without a real pole, by the score of the Padé search. Later ones follow the
/// noise or the ringing. A tie goes to the one that is nearest to the samples.
fn smoothest(steps: Vec<Fit>, u: &Samples) -> Result<Fit, ReconstructError> {
    let window = Window::whole(u);
    let scored = steps.into_iter().filter_map(|fit| {
        let poles: Vec<Complex64> = fit.poles().iter().map(|pole| pole.0).collect();
        let is_bounded = !poles.iter().any(|z| is_real_pole(z, fit.domain));
        is_bounded.then(|| (window.total(&fit, &poles), fit))
    });
    let scored: Vec<(f64, Fit)> = scored.collect();
    let least = scored.iter().map(|step| step.0).fold(window.total(u, &[]), f64::min);
    let tied = scored.into_iter().filter(|step| step.0 <= TIE * least).map(|step| step.1);
    match tied.min_by(|a, b| a.error.total_cmp(&b.error)) {
        Some(fit) => Ok(fit),
        _ => Err(ReconstructError::Options(
            "aaa does not suit these data: it passes through some of their samples, and every such fit has a real pole or is worse than the raw interpolant; use auto, or give a tolerance or a degree".into(),
        )),
    }
}

/// The samples, on [−1, 1] and at most 1 in size.
struct Data {
    x: Vec<f64>,
    f: Vec<f64>,
    domain: Interval,
    scale: f64,
}

#[derive(Debug)]
struct Fit {
    form: Barycentric,
    /// The numbers of the samples that it interpolates.
    support: Vec<usize>,
    /// The sample that it misses most, and by how much.
    worst: usize,
    error: f64,
    domain: Interval,
    scale: f64,
}

impl Data {
    fn of(u: &Samples) -> Self {
        let (domain, scale) = (u.grid().interval(), u.magnitude().max(f64::MIN_POSITIVE));
        let mut x: Vec<f64> = u.grid().nodes().iter().map(|&x| domain.reference(x)).collect();
        let mut f: Vec<f64> = u.values().iter().map(|u| u / scale).collect();
        if u.grid().is_periodic() {
            // The fit knows no period, and would have to extrapolate over the last cell.
            x.push(1.0);
            f.push(f[0]);
        }
        Self { x, f, domain, scale }
    }

    /// The fits of rising degree, until one is within the tolerance.
    fn steps(&self, most_degree: usize, tolerance: f64) -> Vec<Fit> {
        let mean = self.f.iter().sum::<f64>() / self.f.len() as f64;
        let first = self.fit(vec![self.worst(&vec![mean; self.f.len()]).0]);
        let next = |fit: &Fit| {
            let goes_on = fit.error > tolerance && fit.support.len() <= most_degree;
            let is_new = !fit.support.contains(&fit.worst);
            (goes_on && is_new).then(|| self.fit([&fit.support[..], &[fit.worst]].concat()))?
        };
        std::iter::successors(first, next).collect()
    }

    /// The weights of norm 1 that minimise ‖A w‖, where A is the Loewner matrix of the divided
    /// differences between the other samples and the support points.
    fn fit(&self, support: Vec<usize>) -> Option<Fit> {
        let (x, f) = (&self.x, &self.f);
        let others: Vec<usize> = (0..x.len()).filter(|i| !support.contains(i)).collect();
        let loewner = DMatrix::from_fn(others.len(), support.len(), |row, column| {
            let (i, j) = (others[row], support[column]);
            (f[i] - f[j]) / (x[i] - x[j])
        });
        let at_support = |all: &[f64]| support.iter().map(|&j| all[j]).collect::<Vec<_>>();
        let form = Barycentric::new(&at_support(x), &at_support(f), &least_vector(loewner)?.1);
        let (worst, error) = self.worst(&form.evaluate(x));
        Some(Fit { form, support, worst, error, domain: self.domain, scale: self.scale })
    }

    /// The first of the samples that are furthest from some values.
    fn worst(&self, values: &[f64]) -> (usize, f64) {
        let errors = values.iter().zip(&self.f).map(|(r, f)| (r - f).abs()).enumerate();
        errors.rev().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// Drops the support point next to each doublet, and solves once more.
    fn without_doublets(&self, fit: Fit) -> Fit {
        let mut support = fit.support.clone();
        for (pole, residue) in fit.form.poles() {
            let distance = |j: &usize| (pole - self.x[*j]).norm();
            let nearest = (0..self.x.len()).map(|j| distance(&j)).fold(f64::INFINITY, f64::min);
            if residue.norm() < DOUBLET * nearest {
                let next =
                    support.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                support.retain(|&j| Some(j) != next);
            }
        }
        (support.len() < fit.support.len()).then(|| self.fit(support)).flatten().unwrap_or(fit)
    }
}

impl Fit {
    /// In the data's units, each with its residue.
    fn poles(&self) -> Vec<(Complex64, Complex64)> {
        let (middle, radius) = (self.domain.point(0.0), 0.5 * self.domain.length());
        let in_units = |(z, residue): (Complex64, Complex64)| {
            (middle + radius * z, radius * self.scale * residue)
        };
        self.form.poles().into_iter().map(in_units).collect()
    }
}

impl Curve for Fit {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let xi: Vec<f64> = x.iter().map(|&x| self.domain.reference(x)).collect();
        self.form.evaluate(&xi).iter().map(|r| self.scale * r).collect()
    }
}
