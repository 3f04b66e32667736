//! The eigenvalues of a case's scheme, over the stability region of its time step.

use std::path::PathBuf;

use ringless_analysis::{AnalysisError, Observer};
use ringless_basis::{Complex64, range_of, rounded};
use ringless_output::figure::{Figure, Format, Panel, Role, Trace};
use ringless_output::table::write_csv;
use ringless_solvers::Spectrum;

use crate::{Case, Existing, RunError, folder};

const FILES: [&str; 4] = ["spectrum.png", "spectrum.pdf", "spectrum.svg", "spectrum.csv"];
/// The regions of the explicit methods lie within this distance of 0.
const NEAR: f64 = 3.5;

/// Where to linearise, and where the result goes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// The time of the state; by default that of the initial data.
    pub time: Option<f64>,
    /// A folder, or the name of one figure; by default a folder under `runs/`.
    pub out: Option<PathBuf>,
    /// Whether earlier files may be replaced.
    pub replace: bool,
}

/// What a spectrum says of a case's time step.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stability {
    /// The eigenvalues, with the method.
    pub spectrum: Spectrum,
    /// The longest step that the case would take from that state.
    pub dt: f64,
    /// Sentences on both.
    pub remarks: Vec<String>,
    /// That the step is unstable, if it is.
    pub warnings: Vec<String>,
    /// The path of the figure.
    pub figure: PathBuf,
}

/// Linearises a case's scheme, and writes the figure and its numbers.
pub fn spectrum(
    case: &Case,
    request: &SpectrumOptions,
    observer: &dyn Observer,
) -> Result<Stability, RunError> {
    let (start, end) = (case.problem().schedule().start(), case.problem().schedule().end());
    let (time, mut run) = (request.time.unwrap_or(start), case.problem().start(None)?);
    if !(start..=end).contains(&time) {
        return Err(RunError::Refused(format!(
            "the time must be from {start} to t_end = {end}, not {time}"
        )));
    }
    let paths_in = |folder: PathBuf| FILES.map(|name| folder.join(name)).to_vec();
    let given = request
        .out
        .clone()
        .map(|out| if Format::of(&out).is_some() { vec![out] } else { paths_in(out) });
    if let Some(taken) =
        given.iter().flatten().find(|path| !request.replace && path.symlink_metadata().is_ok())
    {
        return Err(AnalysisError::Exists(taken.clone()).into());
    }
    run.advance(time, observer)?;
    let spectrum = run.spectrum()?;
    let dt = (end - start) / run.steps_to(time + end - start).map_err(RunError::Endless)?;

    let existing = if request.replace { Existing::Replace } else { Existing::Refuse };
    let own =
        || folder::path_for(&format!("{}-spectrum", case.name()), None, existing).map(paths_in);
    let (paths, figure) = (given.map_or_else(own, Ok)?, figure(case.name(), &spectrum, dt));
    paths.iter().take(3).try_for_each(|path| figure.save(path).map(drop))?;
    if let Some(path) = paths.get(3) {
        let (re, im): (Vec<f64>, Vec<f64>) =
            spectrum.eigenvalues().iter().map(|z| (z.re, z.im)).unzip();
        let growth: Vec<f64> =
            spectrum.eigenvalues().iter().map(|z| spectrum.amplification(z * dt).norm()).collect();
        write_csv(path, &[("real", &re[..]), ("imag", &im), ("amplification", &growth)])?;
    }
    let (remarks, warnings) = verdict(&spectrum, dt, end - time);
    Ok(Stability { spectrum, dt, remarks, warnings, figure: paths[0].clone() })
}

/// The remarks and the warnings, for a run that has some time left.
fn verdict(spectrum: &Spectrum, dt: f64, time_left: f64) -> (Vec<String>, Vec<String>) {
    let greatest = |part: fn(&Complex64) -> f64| {
        range_of(&spectrum.eigenvalues().iter().map(part).collect::<Vec<_>>()).1
    };
    let (radius, method, limit) =
        (greatest(|z| z.norm()), spectrum.method(), spectrum.stable_step());
    let real = Some(greatest(|z| z.re)).filter(|real| real.abs() > 1e-8 * radius).unwrap_or(0.0);
    let count = spectrum.eigenvalues().len();
    let mut remarks = vec![
        format!(
            "{count} eigenvalues λ: the greatest |λ| is {}, and the greatest real part is {}.",
            rounded(radius, 4),
            rounded(real, 4)
        ),
        format!("The stepper is {method}, with steps of up to Δt = {}.", rounded(dt, 4)),
    ];
    remarks.push(match limit {
        _ if spectrum.is_split() => "It takes the linear terms exactly or implicitly, and the figure has their stability region. The other terms limit its step.".into(),
        f64::INFINITY => "No step is too long to be stable.".into(),
        _ if limit * radius < 0.01 => "No useful step is stable: its region holds no part of the imaginary axis.".into(),
        _ => format!("It is stable up to Δt = {}.", rounded(limit, 4)),
    });
    let growth = spectrum.excess_growth(dt);
    let warning = (dt > limit).then(|| format!(
        "the step is unstable: the worst mode grows by a factor of {} in each step, or by 10^{} over the run, unless a filter damps it",
        rounded(growth, 6),
        rounded(growth.log10() * time_left / dt, 2)
    ));
    (remarks, warning.into_iter().collect())
}

fn figure(name: &str, spectrum: &Spectrum, dt: f64) -> Figure {
    let points: Vec<Complex64> = spectrum.eigenvalues().iter().map(|lambda| lambda * dt).collect();
    let reach = points.iter().map(|z| z.norm()).fold(0.0, f64::max);
    let parts = |points: &[Complex64]| -> (Vec<f64>, Vec<f64>) {
        points.iter().map(|z| (z.re, z.im)).unzip()
    };
    let [(x, y), (shaded_x, shaded_y)] =
        region(spectrum, 100.0 * reach.max(NEAR)).map(|own| parts(&own));
    let is_stable = |lambda: &Complex64| {
        spectrum.amplification(Complex64::new(lambda.re.min(0.0), lambda.im)).norm() <= 1.0 + 1e-6
    };
    let (inside, outside): (Vec<_>, Vec<_>) = points.iter().partition(|z| is_stable(z));
    let mut traces = vec![
        Trace::region(Role::Other(0), &shaded_x, &shaded_y),
        Trace::line("stability region", Role::Other(0), &x, &y),
    ];
    for (label, role, own) in [("λ Δt", Role::Main, inside), ("unstable", Role::Other(3), outside)]
    {
        let (x, y) = parts(&own);
        traces.extend((!own.is_empty()).then(|| Trace::points(label, role, &x, &y)));
    }
    // Each side of a window is in proportion to the panel's.
    let window = |title: &str, points: &[Complex64], shape: f64| {
        let (x, y) = parts(points);
        let (left, right) = range_of(&x);
        let height = 1.1 * range_of(&y).1.max(-range_of(&y).0).max(0.5 * (right - left) / shape);
        let [left, right] = [-1.0, 1.0].map(|side| 0.5 * (left + right) + side * shape * height);
        Panel::new("Re λ Δt", "Im λ Δt")
            .titled(title)
            .with(traces.clone())
            .x_range(left, right)
            .y_range(-height, height)
    };
    let near = [Complex64::new(-NEAR, 3.0), Complex64::ONE];
    let all = [&points[..], &near].concat();
    let panels = if reach > 6.0 * NEAR {
        vec![window("All", &all, 1.0), window("Near 0", &near, 1.0)]
    } else if 1e-9 < reach && reach < 0.5 {
        vec![
            window("All", &all, 1.0),
            window("Near 0", &[&points[..], &[Complex64::ZERO]].concat(), 1.0),
        ]
    } else {
        vec![window("", &all, 2.35)]
    };
    Figure::new(
        format!("Spectrum of {name}, with {} and Δt = {}", spectrum.method(), rounded(dt, 3)),
        panels,
    )
}

/// The curve |R(z)| = 1, and the region |R(z)| ≤ 1 as a polygon within a square. R(z) = e^{iθ} is
/// followed from z = 0, by Newton's method, until it meets the real axis again.
fn region(spectrum: &Spectrum, far: f64) -> [Vec<Complex64>; 2] {
    let (r, mut upper) = (|z| spectrum.amplification(z), vec![Complex64::ZERO]);
    for number in 1..2000 {
        let (mut z, wanted) =
            (upper[number - 1], Complex64::cis(std::f64::consts::PI * number as f64 / 100.0));
        (0..6).for_each(|_| z -= (r(z) - wanted) * 2e-6 / (r(z + 1e-6) - r(z - 1e-6)));
        upper.push(z);
        if z.im < 1e-6 {
            break;
        }
    }
    let end = upper[upper.len() - 1];
    upper.extend((end.im > 1.0).then_some(Complex64::new(0.0, far)));
    let curve: Vec<Complex64> =
        upper.iter().rev().map(Complex64::conj).chain(upper.iter().copied()).collect();
    // An implicit method is stable outside of its curve, and an exponential one to the left of it.
    let corners: &[(f64, f64)] = match end {
        _ if end.im > 1.0 => &[(-far, far), (-far, -far)],
        _ if end.re > 0.0 => {
            &[(far, 0.0), (far, far), (-far, far), (-far, -far), (far, -far), (far, 0.0)]
        }
        _ => &[],
    };
    let polygon =
        curve.iter().copied().chain(corners.iter().map(|&(x, y)| Complex64::new(x, y))).collect();
    [curve, polygon]
}
