//! The derivative of one line, by the method that was asked for.

use ringless_basis::{BasisError, Grid, GridKind, Samples};
use ringless_solvers::SolverError;
use ringless_solvers::healing::{CosineDerivative, Healing};

use super::DerivativeMethod::{self, Auto, Differences, Healed, Piecewise, Smoothed, Spectral};
use super::choice::{self, Done};
use super::differences::{self, largest};
use super::series::Series;
use super::window::MOST_ORDER;
use crate::AnalysisError;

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

/// For any number of lines on one set of nodes.
#[derive(Clone)]
pub(super) struct Plan {
    nodes: Nodes,
    method: DerivativeMethod,
    /// That of the derivative.
    order: usize,
    pub healing: Option<CosineDerivative>,
}

impl Plan {
    pub fn new(
        axis: &str,
        nodes: Nodes,
        method: DerivativeMethod,
        healing_order: Option<usize>,
        order: usize,
    ) -> Result<Self, AnalysisError> {
        let refuse = |cause: String| Err(SolverError::Setup(cause).into());
        let x = nodes.x();
        let healing = match (method, &nodes) {
            _ if !(1..=MOST_ORDER).contains(&order) => {
                return refuse(format!(
                    "the derivative must be of order 1 to {MOST_ORDER}, not {order}"
                ));
            }
            _ if x.len() <= order => {
                return refuse(format!(
                    "{} points are too few: this derivative needs at least {}",
                    x.len(),
                    order + 1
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
                Some(CosineDerivative::new(
                    x.len(),
                    span.grid().interval(),
                    healing,
                    healing_order,
                )?)
            }
            _ if healing_order.is_some() => {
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
        Ok(Self { nodes, method, order, healing })
    }

    /// From the first node to the last.
    pub fn span(&self) -> f64 {
        self.nodes.x()[self.nodes.count() - 1] - self.nodes.x()[0]
    }

    /// A missing value is NaN, and so is its derivative. `rounding` is that of the whole field, of
    /// which this line may be where it vanishes.
    pub fn apply(&mut self, u: &[f64], rounding: f64) -> Result<Done, AnalysisError> {
        // Squares of very large or small values would overflow or vanish. Others keep their digits,
        // which show how they were rounded.
        let size = largest(u.iter().copied()).max(rounding).max(f64::MIN_POSITIVE);
        let scale = if (1e-20..1e20).contains(&size) {
            1.0
        } else {
            size.log2().floor().min(1023.0).exp2()
        };
        let u: Vec<f64> = u.iter().map(|u| u / scale).collect();
        let mut done = match u.iter().any(|u| u.is_nan()) {
            true => self.around_gaps(&u)?,
            false => self.of_whole(&u, rounding / scale)?,
        };
        done.values.iter_mut().for_each(|value| *value *= scale);
        done.doubtful_noise = done.doubtful_noise.map(|(size, width)| (size * scale, width));
        let unknown = done.values.iter().filter(|value| !value.is_finite()).count();
        if unknown > done.gaps { Err(AnalysisError::Overflow) } else { Ok(done) }
    }

    fn of_whole(&mut self, u: &[f64], rounding: f64) -> Result<Done, AnalysisError> {
        let (x, order) = (self.nodes.x(), self.order);
        let line = match (&self.nodes, self.method, &mut self.healing) {
            (_, Healed(healing), Some(plan)) => return Ok(choice::healed(plan, healing, u, order)),
            (Nodes::Uneven(_), ..) | (_, Differences | Smoothed, _) => return self.on_any(x, u),
            (Nodes::Grid(grid), ..) => Samples::new(grid.clone(), u.into())?,
        };
        let (kind, of_series) =
            (line.grid().kind(), |u| Done::of_series(Series::of(u), order, x.len()));
        let repeats = (u[0] - u[u.len() - 1]).abs() <= 1e-9 * choice::spread(u) && u.len() > 2;
        Ok(match (self.method, kind) {
            (_, GridKind::Elements) => choice::on_elements(&line, self.method, order)?,
            (Piecewise, _) => Done::of_fit(&choice::piecewise(&line)?, x, order),
            (Spectral, GridKind::Uniform) => {
                Done::of_series(Series::of(&choice::period_of(&line, repeats)?), order, x.len())
            }
            (_, GridKind::Uniform) if u.len() < LEAST_POINTS => self.on_any(x, u)?,
            _ if self.method == Spectral || u.len() < LEAST_POINTS => of_series(&line),
            _ => choice::on_grid(&line, self.healing.as_mut(), order, rounding)?,
        })
    }

    /// By a method that takes any points.
    fn on_any(&self, x: &[f64], u: &[f64]) -> Result<Done, AnalysisError> {
        let refuse = |cause: String| SolverError::Setup(cause).into();
        match self.method {
            Auto => Ok(choice::on_uneven(x, u, self.order)),
            Differences => Ok(Done::by(Differences, differences::derivative(x, u, self.order))),
            Smoothed => {
                let mut u = u.to_vec();
                let outliers = choice::without_outliers(x, &mut u, 0.0);
                let cause = "the method `smoothed` needs twelve points or more, of smooth data with noise; auto takes any";
                let done = choice::of_noisy(x, &u, &choice::steps(x, &u), self.order, 0.0, true);
                Ok(Done { outliers, ..done.ok_or_else(|| refuse(cause.into()))? })
            }
            method => Err(refuse(format!(
                "the method `{}` needs every value, and some are missing; auto differentiates around them",
                method.name()
            ))),
        }
    }

    /// From the points that have a value, element by element. Too few give no derivative.
    fn around_gaps(&self, u: &[f64]) -> Result<Done, AnalysisError> {
        let parts = match &self.nodes {
            Nodes::Grid(grid) => grid.element_nodes().map(|(_, own)| own).collect(),
            Nodes::Uneven(x) => Vec::from_iter(Some(0..x.len())),
        };
        let (mut values, mut gaps) = (vec![f64::NAN; u.len()], u.len());
        let mut done =
            Done::by(if self.method == Auto { Differences } else { self.method }, Vec::new());
        for part in parts {
            let known: Vec<usize> = part.filter(|&j| !u[j].is_nan()).collect();
            if known.len() > self.order {
                let [x, u] = [self.nodes.x(), u]
                    .map(|line| known.iter().map(|&j| line[j]).collect::<Vec<_>>());
                done = self.on_any(&x, &u)?;
                known.iter().zip(&done.values).for_each(|(&j, &value)| values[j] = value);
                gaps -= known.len();
            }
        }
        Ok(Done { values, gaps, ..done })
    }
}
