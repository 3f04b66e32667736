//! The method that `auto` takes for a line.

use ringless_basis::{BasisError, Grid, GridKind, Interval, Samples, range_of};
use ringless_reconstruct::{Jump, Method, Options, Reconstruction, Resolution, reconstruct};
use ringless_solvers::healing::{CosineDerivative, Healing};

use super::DerivativeMethod::{self, Auto, Differences, Healed, Piecewise, Smoothed, Spectral};
use super::differences::{largest, slopes_and_errors};
use super::noise::{Grain, SHORT_LINE, quantisation_step};
use super::series::Series;
use super::smoothing::smoothed;
use super::{differences, outliers};
use crate::AnalysisError;

/// Noise under this share of the data's range is not smoothed.
const LEAST_NOISE: f64 = 1e-9;
/// Up to this share, a series without its noisy modes does better than a moving window.
const FAINT_NOISE: f64 = 1e-6;
/// Differences resolve the data if their last terms are under this share.
const LOCALLY_RESOLVED: f64 = 1e-7;
/// The least of many terms understates their error by about this factor.
const MARGIN: f64 = 10.0;
/// On so few points a series is tame if it is within this share of the local derivative.
const FEW_POINTS: usize = 32;
const TAME: f64 = 0.3;
/// Bernoulli healing is taken if a local method confirms it to this share of the largest slope.
const CONFIRMED: f64 = 1e-10;

/// What was done to one line.
pub(super) struct Done {
    pub values: Vec<f64>,
    pub method: DerivativeMethod,
    /// The places of the jumps that the derivative leaves out.
    pub jumps: Vec<f64>,
    /// The places of the samples that were replaced.
    pub outliers: Vec<f64>,
    /// The count of missing values.
    pub gaps: usize,
    /// The size of what was taken as noise though it is not white, and the window that removed it.
    pub doubtful_noise: Option<(f64, usize)>,
    /// Whether it was too long to look for jumps or noise.
    pub is_unchecked: bool,
    /// Whether the series has converged; or else whether the points are too few for any method.
    pub is_resolved: bool,
    pub is_unresolved: bool,
}

impl Done {
    pub fn by(method: DerivativeMethod, values: Vec<f64>) -> Self {
        let (jumps, outliers) = (Vec::new(), Vec::new());
        Self {
            values,
            method,
            jumps,
            outliers,
            gaps: 0,
            doubtful_noise: None,
            is_unchecked: false,
            is_resolved: false,
            is_unresolved: false,
        }
    }

    /// At so many nodes, of which the last may be the first again.
    pub fn of_series(series: Series, order: usize, count: usize) -> Self {
        Self::by(Spectral, series.derivative(order).iter().copied().cycle().take(count).collect())
    }

    pub fn of_fit(fit: &Reconstruction, x: &[f64], order: usize) -> Self {
        let (jumps, slope) = (fit.jumps.iter().map(|jump| jump.x), fit.slope(x));
        let slope = slope.expect("a piecewise fit has a slope");
        Self {
            jumps: jumps.collect(),
            ..Self::by(Piecewise, differences::derivative(x, &slope, order - 1))
        }
    }
}

/// The derivative of each element's own polynomial, unless `auto` finds that one of them rings at a jump.
pub(super) fn on_elements(
    line: &Samples,
    method: DerivativeMethod,
    order: usize,
) -> Result<Done, AnalysisError> {
    let fit = match method {
        Piecewise => Some(piecewise(line)?),
        _ => (method == Auto).then(|| reconstruct(line, &Options::default()).ok()).flatten(),
    };
    let fit = fit.filter(|fit| fit.parameter("pieces").is_some());
    let mut done =
        fit.as_ref().map_or(Done::by(Spectral, Vec::new()), |fit| Done::of_fit(fit, &[], 1));
    for (element, own) in line.grid().element_nodes() {
        done.values.extend(match &fit {
            Some(fit) => Done::of_fit(fit, element.nodes(), order).values,
            None => Series::of(&Samples::new(element.clone(), line.values()[own].into())?)
                .derivative(order),
        });
    }
    Ok(done)
}

/// A moving window if the data are noisy, and otherwise differences.
pub(super) fn on_uneven(x: &[f64], u: &[f64], order: usize) -> Done {
    let (mut u, least) = (u.to_vec(), LEAST_NOISE * spread(u));
    let outliers = without_outliers(x, &mut u, least);
    let done = of_noisy(x, &u, &steps(x, &u), order, least, true);
    Done {
        outliers,
        ..done.unwrap_or_else(|| Done::by(Differences, differences::derivative(x, &u, order)))
    }
}

/// The first that suits of: the grid's series, a moving window, Bernoulli healing, and local fits.
/// `rounding` is that of the whole field, of which this line may be where it vanishes.
pub(super) fn on_grid(
    line: &Samples,
    healing: Option<&mut CosineDerivative>,
    order: usize,
    rounding: f64,
) -> Result<Done, AnalysisError> {
    let (x, count, range) = (line.grid().nodes(), line.values().len(), spread(line.values()));
    let is_uniform = line.grid().kind() == GridKind::Uniform;
    let spectral = |line: &Samples| Done::of_series(Series::of(line).denoised(), order, count);
    // Equally spaced points may hold a period, with or without its last point.
    let mut readings = vec![if is_uniform { period_of(line, false)? } else { line.clone() }];
    if is_uniform
        && (line.values()[0] - line.values()[count - 1]).abs() <= FAINT_NOISE * range + rounding
    {
        readings.push(period_of(line, true)?);
    }
    let resolved = readings.iter().filter_map(|line| Some((Resolution::of(line)?, line)));
    let resolved = resolved.min_by(|a, b| a.0.error.total_cmp(&b.0.error));
    let is_exact =
        |found: &Resolution| found.error <= LEAST_NOISE * range / count as f64 + rounding;
    // A line with two ends is read as a period only if that is more accurate than differences.
    let is_best = |found: &Resolution| {
        !is_uniform
            || is_exact(found)
            || found.error < largest(slopes_and_errors(x, line.values()).1)
    };
    match resolved {
        _ if range <= rounding => return Ok(spectral(&readings[0])),
        Some((found, period)) if found.is_geometric && is_best(&found) => {
            return Ok(of_resolved(
                period,
                x,
                line.values(),
                order,
                if is_exact(&found) { 0.0 } else { found.error },
            ));
        }

        _ if Options::new(Method::Piecewise).check(line.grid()).is_ok() => {}
        Some((found, line)) if is_exact(&found) => return Ok(spectral(line)),
        _ => {
            let done = healing.map(|plan| healed(plan, Healing::Endpoint, line.values(), order));
            return Ok(Done {
                is_unchecked: true,
                ..done.unwrap_or_else(|| spectral(&readings[0]))
            });
        }
    }

    let mut values = line.values().to_vec();
    let mut outliers = without_outliers(x, &mut values, LEAST_NOISE * range + rounding);
    let mut fit = piecewise(line)?;
    // The overshoots beside a ringing jump stand out too, and the fit needs them.
    let node = |place: f64| x.partition_point(|&x| x < place);
    let is_overshoot =
        |&place: &f64| fit.jumps.iter().any(|jump| node(jump.x).abs_diff(node(place)) <= 3);
    if fit.rings && outliers.iter().all(is_overshoot) {
        (values, outliers) = (line.values().into(), Vec::new());
    }
    let cleaned = Samples::new(line.grid().clone(), values)?;
    if !outliers.is_empty() {
        fit = piecewise(&cleaned)?;
    }
    let (u, rings) = (cleaned.values(), fit.rings);
    let series = match resolved {
        _ if fit.is_resolved => Some(&cleaned),
        Some((found, period)) if is_uniform && !rings && is_best(&found) => Some(period),
        _ => None,
    };
    let least = range * if series.is_some() { FAINT_NOISE } else { LEAST_NOISE } + rounding;
    let jumps: Vec<f64> = fit.jumps.iter().map(|jump| jump.x).collect();
    // On a short line a window leaves a residual of any data, so its series has the first word.
    let may_be_noisy =
        count >= SHORT_LINE || (series.is_none() && (is_uniform || count > FEW_POINTS));
    let done = may_be_noisy
        .then(|| of_noisy(x, u, &jumps, order, least, !rings))
        .flatten()
        .or_else(|| series.map(|series| of_resolved(series, x, u, order, 0.0)));
    let done = done.unwrap_or_else(|| {
        let local = of_exact(&cleaned, &fit, healing, order, rounding);
        let has_edges = rings || !fit.jumps.is_empty() || !fit.kinks.is_empty();
        if is_uniform || count > FEW_POINTS || has_edges || local.method == Differences {
            return local;
        }
        // On few points a local stencil spans much of the line. The series does better, unless it is wild.
        let series = spectral(&cleaned);
        let is_tame =
            gap(&series.values, &local.values) < TAME * largest(local.values.iter().copied());
        Done { is_unresolved: true, ..if is_tame { series } else { local } }
    });
    Ok(Done { outliers, ..done })
}

/// The spectral derivative of resolved data. A steep place sends ripples all along their series, which
/// a derivative magnifies, so differences take over at the nodes where they show those. `error` is
/// that of the series.
fn of_resolved(line: &Samples, x: &[f64], u: &[f64], order: usize, error: f64) -> Done {
    let mut done =
        Done { is_resolved: true, ..Done::of_series(Series::of(line).denoised(), order, x.len()) };
    // Markov's inequality on an interval, and Bernstein's on a period, bound the slope of that error.
    let points = x.len() as f64;
    let most = 2.0 * error * points * if line.grid().is_periodic() { 2.0 } else { points }
        / line.grid().interval().length();
    if order == 1 && most > 0.0 && x.len() > FEW_POINTS {
        let (slopes, errors) = differences::slope(x, u);
        for (j, value) in done.values.iter_mut().enumerate() {
            // A small error between two large ones is luck.
            let error = largest(errors[j.saturating_sub(1)..].iter().copied().take(3));
            if (MARGIN * MARGIN * error..most).contains(&(*value - slopes[j]).abs()) {
                *value = slopes[j];
            }
        }
    }
    done
}

fn gap(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

/// Differences where they resolve the data, and elsewhere the fit; or healing, if those confirm it.
fn of_exact(
    line: &Samples,
    fit: &Reconstruction,
    healing: Option<&mut CosineDerivative>,
    order: usize,
    rounding: f64,
) -> Done {
    let (x, u, mut local) =
        (line.grid().nodes(), line.values(), Done::of_fit(fit, line.grid().nodes(), 1));
    let (slopes, errors) = slopes_and_errors(x, u);
    if largest(errors.iter().copied()) <= LOCALLY_RESOLVED * spread(u) + rounding {
        // What the fit takes for a jump may be a front that the points resolve.
        let is_sharp = |jump: &&Jump| {
            let j = x.partition_point(|&x| x < jump.x).clamp(2, x.len() - 2);
            u[j - 2..j + 2].windows(2).any(|u| (u[1] - u[0]).abs() > 0.4 * jump.size.abs())
        };
        let jumps = fit.jumps.iter().filter(is_sharp).map(|jump| jump.x).collect();
        local = Done { jumps, ..Done::by(Differences, slopes) };
    } else if fit.jumps.is_empty() {
        // Differences follow a steep front better than the fit, and each knows its error.
        for (j, fit_error) in fit.error_estimate(x).unwrap_or_default().into_iter().enumerate() {
            if MARGIN * errors[j] < fit_error {
                local.values[j] = slopes[j];
            }
        }
    }
    local.values = differences::derivative(x, &local.values, order - 1);
    let is_confirmed = |done: &Done| {
        gap(&done.values, &local.values) <= CONFIRMED * largest(done.values.iter().copied())
    };
    healing
        .map(|plan| healed(plan, Healing::Endpoint, u, order))
        .filter(is_confirmed)
        .unwrap_or(local)
}

/// A moving window over the whole line, or else on each side of its jumps. Where some residuals stand
/// out, they may be ringing, so that is taken only if `may_vary`.
pub(super) fn of_noisy(
    x: &[f64],
    u: &[f64],
    jumps: &[f64],
    order: usize,
    least: f64,
    may_vary: bool,
) -> Option<Done> {
    let grain = Grain::of(x, u);
    let between = |jumps: &[f64]| {
        let inner = jumps.iter().map(|&jump| x.partition_point(|&x| x < jump));
        let mut bounds: Vec<usize> = [0].into_iter().chain(inner).chain([x.len()]).collect();
        bounds.dedup();
        let (mut done, mut is_even) =
            (Done { jumps: jumps.into(), ..Done::by(Smoothed, Vec::new()) }, true);
        for own in bounds.windows(2).map(|ends| ends[0]..ends[1]) {
            let piece = smoothed(&x[own.clone()], &u[own], order, least, grain)?;
            done.values.extend(piece.derivative);
            done.doubtful_noise = done
                .doubtful_noise
                .or((!piece.noise.is_sure).then_some((piece.noise.size, piece.width)));
            is_even &= piece.noise.is_even;
        }
        Some((done, is_even))
    };
    let whole = between(&[]);
    if whole.as_ref().is_some_and(|(_, is_even)| *is_even) {
        return whole.map(|(done, _)| done);
    }
    let pieces = (!jumps.is_empty()).then(|| between(jumps)).flatten();
    pieces.or(whole).filter(|(_, is_even)| *is_even || may_vary).map(|(done, _)| done)
}

/// Replaces the outliers, and returns their places. A quantised value may be off by a step.
pub(super) fn without_outliers(x: &[f64], u: &mut [f64], least: f64) -> Vec<f64> {
    let step = quantisation_step(u);
    outliers::replace(x, u, least.max(2.0 * step))
}

/// The middles of the cells across which the values change far more than across their neighbours.
pub(super) fn steps(x: &[f64], u: &[f64]) -> Vec<f64> {
    const REACH: usize = 4;
    let rises: Vec<f64> = u.windows(2).map(|u| (u[1] - u[0]).abs()).collect();
    let stands_out = |near: &[f64]| near[REACH] > near.iter().sum::<f64>() - near[REACH];
    let cells = rises.windows(2 * REACH + 1).zip(REACH..).filter(|(near, _)| stands_out(near));
    cells.map(|(_, j)| 0.5 * (x[j] + x[j + 1])).collect()
}

pub(super) fn healed(
    plan: &mut CosineDerivative,
    healing: Healing,
    u: &[f64],
    order: usize,
) -> Done {
    let mut values = u.to_vec();
    (0..order).for_each(|_| plan.apply(&mut values));
    Done::by(Healed(healing), values)
}

pub(super) fn spread(u: &[f64]) -> f64 {
    let (low, high) = range_of(u);
    high - low
}

/// Equally spaced values as one period.
pub(super) fn period_of(line: &Samples, repeats_end: bool) -> Result<Samples, BasisError> {
    let (span, count) = (line.grid().interval(), line.values().len() - usize::from(repeats_end));
    let length = span.length() * count as f64 / (line.values().len() - 1) as f64;
    let grid =
        Grid::new(GridKind::Fourier, count, Interval::new(span.start(), span.start() + length)?)?;
    Samples::new(grid, line.values()[..count].into())
}

pub(super) fn piecewise(line: &Samples) -> Result<Reconstruction, AnalysisError> {
    Ok(reconstruct(line, &Options::new(Method::Piecewise))?)
}
