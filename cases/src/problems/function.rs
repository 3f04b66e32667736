//! `solver = "function"`: no equation, only a function that is sampled and reconstructed.

use std::f64::consts::TAU;

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Judged, Study};
use ringless_analysis::{Observer, Truth};
use ringless_basis::fourier::FourierSeries;
use ringless_basis::layout::{Dataset, Layout};
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples, quadrature};
use ringless_formula::Formula;
use serde::Deserialize;

use super::solver::{Built, Context, Solver, domain_of};
use crate::description::values::{Count, Positive, Span};
use crate::description::{Description, choose, keys_of, refusal};
use crate::simulation::Still;
use crate::{Problem, RunError, Schedule, Simulation, Snapshot};

pub(super) const SOLVER: Solver =
    Solver { name: "function", keys: &[keys_of::<FunctionKeys>], reconstructs: true, build };

#[derive(Deserialize)]
struct FunctionKeys {
    grid: String,
    points: Count<4, 16_385>,
    interval: Span,
    initial: String,
    shock_distance: Positive,
}

struct FunctionProblem {
    formula: Formula,
    samples: Samples,
    truth: Truth,
    shock_distance: f64,
    schedule: Schedule,
}

fn build(keys: &Description, context: &Context) -> Built {
    let FunctionKeys { grid, points, interval, initial, shock_distance } = keys.read()?;
    let kind = choose(&grid, GridKind::ALL.iter().map(|&kind| (kind.name(), kind)));
    let grid = Grid::new(kind.map_err(|cause| refusal("grid", cause))?, points.0, interval.0)?;
    let (formula, samples) = context.samples("initial", &initial, &grid)?;
    let (function, domain, periodic) = (formula.clone(), grid.interval(), grid.is_periodic());
    let at = move |x| function.at(&[if periodic { domain.wrap(x) } else { x }]);
    Ok(Box::new(FunctionProblem {
        truth: Truth::new(at, domain, periodic),
        shock_distance: shock_distance.0,
        schedule: Schedule::still(),
        formula,
        samples,
    }))
}

impl FunctionProblem {
    /// The samples; and on a periodic grid the truncated series, whose fit is the Galerkin one.
    fn names(&self) -> &[&str] {
        if self.samples.grid().is_periodic() { &["u", "series"] } else { &["u"] }
    }

    /// The function's own Fourier coefficients, as far as the grid holds both their sine and their
    /// cosine. Gauss quadrature on short panels between the jumps gives them to rounding.
    fn series(&self) -> FourierSeries {
        let (period, points) = (self.samples.grid().interval(), self.samples.grid().points());
        let panels = points.max(256);
        let mut edges: Vec<f64> =
            (0..=panels).map(|j| period.point(2.0 * j as f64 / panels as f64 - 1.0)).collect();
        edges.extend(self.truth.shocks().iter().map(|shock| shock.x));
        edges.sort_by(f64::total_cmp);
        let rule = quadrature::legendre_gauss(10);
        let mut modes = vec![Complex64::ZERO; points.div_ceil(2)];
        for panel in edges.windows(2).filter_map(|ends| Interval::new(ends[0], ends[1]).ok()) {
            for (x, w) in rule.nodes.iter().map(|&xi| panel.point(xi)).zip(&rule.weights) {
                let turn = Complex64::cis(-TAU * (x - period.start()) / period.length());
                let mut term = Complex64::from(
                    self.formula.at(&[x]) * w * panel.length() / (2.0 * period.length()),
                );
                for mode in &mut modes {
                    *mode += term;
                    term *= turn;
                }
            }
        }
        FourierSeries::new(period, modes)
    }
}

impl Problem for FunctionProblem {
    fn layout(&self) -> Layout {
        Layout::new(self.samples.grid().clone(), self.names().iter().copied().map(Dataset::new))
    }

    fn equations(&self) -> Vec<String> {
        vec![format!("u(x) = {}", self.formula), domain_of("x", self.samples.grid())]
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn start(&self, _: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let (grid, mut fields) = (self.samples.grid(), vec![self.samples.values().to_vec()]);
        if grid.is_periodic() {
            let series = Samples::new(grid.clone(), self.series().evaluate(grid.nodes()));
            let series = series.map_err(|_| {
                RunError::Refused("`initial` must be finite between the nodes too".into())
            })?;
            fields.push(series.values().to_vec());
        }
        Ok(Box::new(Still(fields)))
    }

    fn truths(&self, times: &[f64], _: &dyn Observer) -> Result<Vec<Option<Truth>>, RunError> {
        Ok(vec![Some(self.truth.clone()); times.len()])
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, _: &std::path::Path) -> Result<Findings, RunError> {
        use ringless_analysis::Measure;
        let mut fields: Vec<_> =
            self.names().iter().map(|name| Judged::new(name, Some(&self.truth))).collect();
        fields.iter_mut().skip(1).for_each(|series| series.is_series = true);
        let measures =
            [Measure::MeanError, Measure::MaxErrorAway(self.shock_distance), Measure::Overshoot];
        let mut findings = Findings::default();
        study.lines(&fields, &measures, &mut findings)?;
        if fields.len() > 1 {
            findings.remarks.push("The fits of u, the samples, are collocation fits; those of its truncated series are Galerkin fits.".into());
        }
        Ok(findings)
    }
}
