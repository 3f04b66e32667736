//! The derivative of one line, and the choice of its method.

use ringless_basis::{BasisError, Grid, GridKind, Interval, Samples, range_of};
use ringless_reconstruct::{Jump, Method, Options, Reconstruction, reconstruct};
use ringless_solvers::SolverError;
use ringless_solvers::healing::{CosineDerivative, Healing};

use super::DerivativeMethod::{self, Auto, Differences, Healed, Piecewise, Smoothed, Spectral};
use super::differences;
use super::series::Series;
use super::smoothing::smoothed;
use crate::AnalysisError;

/// Modes under this share of the data's range leave nothing for a local fit to gain.
const RESOLVED: f64 = 1e-9;
/// Up to this share a series without edges is still the better of the two.
const SMOOTH: f64 = 1e-6;
/// Differences resolve the data if their last terms are under this share.
const LOCALLY_RESOLVED: f64 = 1e-7;
/// The least of many terms understates their error by about this factor.
const MARGIN: f64 = 10.0;
/// Bernoulli healing is taken if a local method confirms it to this share of the largest slope.
const CONFIRMED: f64 = 1e-10;
/// With fewer points there is no telling a series from noise.
const LEAST_POINTS: usize = 8;

/// The points along which a field is differentiated.
#[derive(Clone)]
pub(crate) enum Nodes {
    Grid(Grid),
    /// They rise, on no known grid.
    Uneven(Vec<f64>),
}

impl Nodes {
    pub fn of(axis: &str, x: &[f64]) -> Result<Self, AnalysisError> {
        if !x.is_sorted_by(|a, b| a < b) {
            return Err(AnalysisError::Falling(axis.into()));
        }
        let grid = Samples::recognise(x, x, None, None).ok().map(|line| line.grid().clone());
        let grid = grid.filter(|grid| grid.kind() != GridKind::Elements);
        Ok(grid.map_or(Self::Uneven(x.into()), Self::Grid))
    }

    pub fn count(&self) -> usize {
        self.x().len()
    }

    fn x(&self) -> &[f64] {
        match self {
            Self::Grid(grid) => grid.nodes(),
            Self::Uneven(x) => x,
        }
    }
}

/// What was done to one line.
pub(super) struct Done {
    pub slope: Vec<f64>,
    pub method: DerivativeMethod,
    /// The places of the jumps that the slope leaves out.
    pub jumps: Vec<f64>,
    /// Whether it was too long to look for jumps or noise.
    pub is_unchecked: bool,
}

/// For any number of lines on one set of nodes.
#[derive(Clone)]
pub(super) struct Plan {
    nodes: Nodes,
    method: DerivativeMethod,
    pub healing: Option<CosineDerivative>,
}

impl Plan {
    pub fn new(
        axis: &str,
        nodes: Nodes,
        method: DerivativeMethod,
        order: Option<usize>,
    ) -> Result<Self, AnalysisError> {
        let refuse = |cause: String| Err(SolverError::Setup(cause).into());
        let x = nodes.x();
        let healing = match (method, &nodes) {
            _ if x.len() < 2 => {
                return refuse(format!(
                    "{} points are too few: a derivative needs at least 2",
                    x.len()
                ));
            }
            (Healed(_) | Differences | Smoothed, Nodes::Grid(grid))
                if grid.kind() == GridKind::Elements =>
            {
                return refuse(format!(
                    "the method `{}` does not take elements; auto does",
                    method.name()
                ));
            }
            (Healed(healing), _) => {
                let span =
                    Samples::recognise(x, x, Some(GridKind::Uniform), None).map_err(|cause| {
                        match cause {
                            BasisError::WrongGrid { miss, .. } => {
                                AnalysisError::Uneven(axis.into(), miss)
                            }
                            cause => cause.into(),
                        }
                    })?;
                Some(CosineDerivative::new(x.len(), span.grid().interval(), healing, order)?)
            }
            _ if order.is_some() => {
                return refuse(format!("the method `{}` takes no order", method.name()));
            }
            (Spectral | Piecewise, Nodes::Uneven(_)) => {
                return refuse(format!(
                    "the method `{}` needs a known grid along {axis}; auto takes any points",
                    method.name()
                ));
            }
            (Auto, Nodes::Grid(grid))
                if grid.kind() == GridKind::Uniform && x.len() >= LEAST_POINTS =>
            {
                Some(CosineDerivative::new(x.len(), grid.interval(), Healing::Endpoint, None)?)
            }
            _ => None,
        };
        Ok(Self { nodes, method, healing })
    }

    /// From the first node to the last.
    pub fn span(&self) -> f64 {
        self.nodes.x()[self.nodes.count() - 1] - self.nodes.x()[0]
    }

    /// `rounding` is that of the whole field, of which this line may be where it vanishes.
    pub fn apply(&mut self, u: &[f64], rounding: f64) -> Result<Done, AnalysisError> {
        let (x, (low, high)) = (self.nodes.x(), range_of(u));
        let line = match (&self.nodes, self.method, &mut self.healing) {
            (_, Healed(_), Some(plan)) => return Ok(Done::by(self.method, healed(plan, u))),
            (_, Differences, _) => return Ok(Done::by(Differences, differences::slope(x, u).0)),
            (_, Smoothed, _) => {
                let cause = "the method `smoothed` needs twelve points or more, of smooth data with noise; auto takes any";
                return smoothed_between(x, u, &[], 0.0)
                    .ok_or(SolverError::Setup(cause.into()).into());
            }
            (Nodes::Uneven(_), ..) => {
                let between =
                    |jumps: &[f64]| smoothed_between(x, u, jumps, RESOLVED * (high - low));
                let noisy = between(&[])
                    .or_else(|| between(Some(&steps(x, u)).filter(|steps| !steps.is_empty())?));
                return Ok(
                    noisy.unwrap_or_else(|| Done::by(Differences, differences::slope(x, u).0))
                );
            }
            (Nodes::Grid(grid), ..) => Samples::new(grid.clone(), u.into())?,
        };
        let is_uniform = line.grid().kind() == GridKind::Uniform;
        let repeats = (u[0] - u[u.len() - 1]).abs() <= RESOLVED * (high - low) && u.len() > 2;
        Ok(match self.method {
            Piecewise => Done::of_fit(&piecewise(&line)?, x),
            _ if line.grid().kind() == GridKind::Elements => on_elements(&line, self.method)?,
            Spectral if is_uniform => {
                Done::of_series(Series::of(&period_of(&line, repeats)?), u.len())
            }
            Spectral => Done::of_series(Series::of(&line), u.len()),
            _ if u.len() < LEAST_POINTS && is_uniform => {
                Done::by(Differences, differences::slope(x, u).0)
            }
            _ if u.len() < LEAST_POINTS => Done::of_series(Series::of(&line), u.len()),
            _ => choose(&line, self.healing.as_mut(), rounding)?,
        })
    }
}

/// The slope of each element's own polynomial, unless `auto` finds that one of them rings at a jump.
fn on_elements(line: &Samples, method: DerivativeMethod) -> Result<Done, AnalysisError> {
    let fit = (method == Auto).then(|| reconstruct(line, &Options::default()).ok()).flatten();
    if let Some(fit) = fit.filter(|fit| fit.parameter("pieces").is_some()) {
        return Ok(Done::of_fit(&fit, line.grid().nodes()));
    }
    let mut slope = Vec::new();
    for (element, own) in line.grid().element_nodes() {
        slope
            .extend(Series::of(&Samples::new(element.clone(), line.values()[own].into())?).slope());
    }
    Ok(Done::by(Spectral, slope))
}

/// The first that suits of: the grid's series, a moving window, Bernoulli healing, and local fits.
fn choose(
    line: &Samples,
    healing: Option<&mut CosineDerivative>,
    rounding: f64,
) -> Result<Done, AnalysisError> {
    let (x, u, (low, high)) = (line.grid().nodes(), line.values(), line.range());
    let is_under = |level: f64, share: f64| level <= share * (high - low) + rounding;
    // Equally spaced points may hold a period, with or without its last point.
    let is_uniform = line.grid().kind() == GridKind::Uniform;
    let mut lines = vec![if is_uniform { period_of(line, false)? } else { line.clone() }];
    if is_uniform && is_under((u[0] - u[u.len() - 1]).abs(), SMOOTH) {
        lines.push(period_of(line, true)?);
    }
    let series = lines
        .iter()
        .map(Series::of)
        .min_by(|a, b| a.level(0.85, 1.0).total_cmp(&b.level(0.85, 1.0)));
    let series = series.expect("there is a line");
    // On a fine grid the modes of a kink are small too, but those of its slope add up.
    let points = u.len() as f64;
    let is_resolved = |level: f64| {
        level <= RESOLVED * (high - low) / (points * points) + rounding / points.sqrt()
    };
    if is_resolved(series.level(0.55, 1.0)) {
        return Ok(Done::of_series(series.denoised(), u.len()));
    }

    if Options::new(Method::Piecewise).check(line.grid()).is_err() {
        let done = match healing {
            Some(plan) => Done::by(Healed(Healing::Endpoint), healed(plan, u)),
            None => Done::of_series(series, u.len()),
        };
        return Ok(Done { is_unchecked: true, ..done });
    }
    let fit = piecewise(line)?;
    let mut local = Done::of_fit(&fit, x);
    let has_edges = !fit.jumps.is_empty() || !fit.kinks.is_empty();
    let last = series.level(0.85, 1.0);
    if !has_edges && if is_uniform { is_resolved(last) } else { is_under(last, SMOOTH) } {
        return Ok(Done::of_series(series.denoised(), u.len()));
    }
    let with_jumps = || {
        smoothed_between(x, u, &local.jumps, RESOLVED * (high - low))
            .filter(|_| !fit.jumps.is_empty())
    };
    if let Some(noisy) = smoothed_between(x, u, &[], RESOLVED * (high - low)).or_else(with_jumps) {
        return Ok(noisy);
    }
    let (slopes, errors) = differences::slope(x, u);
    let errors: Vec<f64> = errors
        .iter()
        .enumerate()
        .map(|(j, error)| error * (x[j.max(1)] - x[j.max(1) - 1]))
        .collect();
    if errors.iter().all(|&error| is_under(error, LOCALLY_RESOLVED)) {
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
                local.slope[j] = slopes[j];
            }
        }
    }
    let largest = |values: &mut dyn Iterator<Item = f64>| {
        values.fold(0.0, |most, value| value.abs().max(most))
    };
    Ok(match healing.map(|plan| healed(plan, u)) {
        Some(slope)
            if largest(&mut slope.iter().zip(&local.slope).map(|(a, b)| a - b))
                <= CONFIRMED * largest(&mut slope.iter().copied()) =>
        {
            Done::by(Healed(Healing::Endpoint), slope)
        }
        _ => local,
    })
}

impl Done {
    fn by(method: DerivativeMethod, slope: Vec<f64>) -> Self {
        Self { slope, method, jumps: Vec::new(), is_unchecked: false }
    }

    /// At so many nodes, of which the last may be the first again.
    fn of_series(series: Series, count: usize) -> Self {
        Self::by(Spectral, series.slope().iter().copied().cycle().take(count).collect())
    }

    fn of_fit(fit: &Reconstruction, x: &[f64]) -> Self {
        let jumps = fit.jumps.iter().map(|jump| jump.x).collect();
        Self { jumps, ..Self::by(Piecewise, fit.slope(x).expect("a piecewise fit has a slope")) }
    }
}

/// The middles of the cells across which the values change far more than across their neighbours.
fn steps(x: &[f64], u: &[f64]) -> Vec<f64> {
    const REACH: usize = 4;
    let rises: Vec<f64> = u.windows(2).map(|u| (u[1] - u[0]).abs()).collect();
    let stands_out = |near: &[f64]| near[REACH] > near.iter().sum::<f64>() - near[REACH];
    let cells = rises.windows(2 * REACH + 1).zip(REACH..).filter(|(near, _)| stands_out(near));
    cells.map(|(_, j)| 0.5 * (x[j] + x[j + 1])).collect()
}

/// `None` unless each piece between some jumps is smooth, with noise of at least a size.
fn smoothed_between(x: &[f64], u: &[f64], jumps: &[f64], least_noise: f64) -> Option<Done> {
    let inner = jumps.iter().map(|&jump| x.partition_point(|&x| x < jump));
    let mut bounds: Vec<usize> = [0].into_iter().chain(inner).chain([x.len()]).collect();
    bounds.dedup();
    let pieces = bounds.windows(2).map(|ends| smoothed(&x[ends[0]..ends[1]], &u[ends[0]..ends[1]]));
    let slopes: Option<Vec<Vec<f64>>> = pieces
        .map(|piece| piece.filter(|piece| piece.noise > least_noise).map(|piece| piece.slope))
        .collect();
    Some(Done { jumps: jumps.into(), ..Done::by(Smoothed, slopes?.concat()) })
}

fn healed(plan: &mut CosineDerivative, u: &[f64]) -> Vec<f64> {
    let mut slope = u.to_vec();
    plan.apply(&mut slope);
    slope
}

/// Equally spaced values as one period.
fn period_of(line: &Samples, repeats_end: bool) -> Result<Samples, BasisError> {
    let (span, count) = (line.grid().interval(), line.values().len() - usize::from(repeats_end));
    let length = span.length() * count as f64 / (line.values().len() - 1) as f64;
    let grid =
        Grid::new(GridKind::Fourier, count, Interval::new(span.start(), span.start() + length)?)?;
    Samples::new(grid, line.values()[..count].into())
}

fn piecewise(line: &Samples) -> Result<Reconstruction, AnalysisError> {
    Ok(reconstruct(line, &Options::new(Method::Piecewise))?)
}
