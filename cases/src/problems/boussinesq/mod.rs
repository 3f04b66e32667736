//! `solver = "boussinesq"`.

mod convection;
#[cfg(feature = "files")]
mod figures;
#[cfg(feature = "files")]
mod report;

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Study};
use ringless_basis::layout::{Dataset, Extent, Layout};
use ringless_basis::{Cut, Grid};
use ringless_formula::Formula;
use ringless_solvers::TimeLoop;
use ringless_solvers::boussinesq::{Boussinesq, BoussinesqRun, Parameters, Poisson};
use serde::Deserialize;

use super::rectangle::{Rectangle, RectangleKeys, sides_of};
use super::solver::{Built, Context, Solver};
use crate::description::values::{FilterOrder, NotNegative, OneOrList, Positive};
use crate::description::{Description, keys_of, refusal};
use crate::schedule::TimeKeys;
use crate::{History, Problem, RunError, Schedule, Simulation, Snapshot};
use convection::{Convection, IN_SNAPSHOTS, SERIES};

pub(super) const SOLVER: Solver = Solver {
    name: "boussinesq",
    keys: &[keys_of::<BoussinesqKeys>, keys_of::<RectangleKeys>, keys_of::<TimeKeys>],
    reconstructs: true,
    build,
};

#[derive(Deserialize)]
struct BoussinesqKeys {
    gravity: [f64; 2],
    viscosity: NotNegative,
    diffusivity: NotNegative,
    filter_order: FilterOrder,
    poisson: PoissonKey,
    initial: String,
    initial_omega: String,
    history_interval: Positive,
    start_points: Option<OneOrList<f64>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum PoissonKey {
    Fft,
    BartelsStewart,
}

struct BoussinesqProblem {
    domain: Rectangle,
    parameters: Parameters,
    /// ρ and ω.
    initial: [Formula; 2],
    schedule: Schedule,
    history_interval: f64,
    start_points: Option<[usize; 2]>,
    /// The wavenumbers of the spectra.
    shells: Grid,
}

fn build(keys: &Description, context: &Context) -> Built {
    if keys.has("step_tolerance") {
        return Err(
            keys.refuse("step_tolerance", "the steps of this solver have no error estimate")
        );
    }
    let (own, mut parameters) = (keys.read::<BoussinesqKeys>()?, Parameters::default());
    (parameters.gravity, parameters.filter_order) = (own.gravity, own.filter_order.0);
    (parameters.viscosity, parameters.diffusivity) = (own.viscosity.0, own.diffusivity.0);
    parameters.poisson = match own.poisson {
        PoissonKey::Fft => Poisson::Fft,
        PoissonKey::BartelsStewart => Poisson::BartelsStewart,
    };
    let start_points =
        own.start_points.map(|points| sides_of("start_points", points)).transpose()?;
    // A growing run holds the final grid beside a coarser one.
    let copies = if start_points.is_some() { 1.75 } else { 1.0 };
    let bytes = |nx, ny| copies * Boussinesq::memory_needed(nx, ny, parameters.poisson);
    let domain = Rectangle::read(keys, &context.ranks, bytes)?;
    if start_points.is_some_and(|[nx, ny]| nx > domain.x.points() || ny > domain.y.points()) {
        return Err(
            keys.refuse("start_points", "the grid only grows, so it must not exceed `points`")
        );
    }
    Ok(Box::new(BoussinesqProblem {
        shells: Boussinesq::shells(&domain.x, &domain.y)?,
        domain,
        start_points,
        initial: [
            context.formula("initial", &own.initial, &["x", "y"])?,
            context.formula("initial_omega", &own.initial_omega, &["x", "y"])?,
        ],
        schedule: Schedule::read(keys, 0.0)?,
        history_interval: own.history_interval.0,
        parameters,
    }))
}

impl BoussinesqProblem {
    /// The initial ρ (0) or ω (1), row by row.
    fn initial_field(&self, field: usize) -> Result<Vec<f64>, RunError> {
        self.domain.initial(["initial", "initial_omega"][field], &self.initial[field])
    }

    fn layout_with(&self, fields: impl IntoIterator<Item = Dataset>, series: usize) -> Layout {
        let mut layout = Layout::new(self.domain.x.clone(), fields);
        layout.y = Some(self.domain.y.clone());
        layout.series = SERIES[..series].iter().map(|(name, _)| (*name).into()).collect();
        layout
    }
}

impl Problem for BoussinesqProblem {
    fn layout(&self) -> Layout {
        self.layout_with(["rho", "omega"].map(Dataset::computed), IN_SNAPSHOTS)
    }

    fn cuts(&self) -> Vec<(String, Cut)> {
        self.domain.cuts.clone()
    }

    fn history(&self) -> Option<History> {
        let (name, cut) = &self.domain.cuts[0];
        let field = Dataset::computed("rho").with("cut", name).over(Extent::along(*cut));
        let mut spectra = Layout::new(self.shells.clone(), ["rho", "omega"].map(Dataset::new));
        spectra.labels = vec![Dataset::new("x").with("long_name", "k")];
        let history = History::new(self.layout_with([field], SERIES.len()), self.history_interval);
        Some(History { spectra: Some(spectra), ..history })
    }

    fn equations(&self) -> Vec<String> {
        let Parameters { gravity: [g_x, g_y], viscosity, diffusivity, .. } = self.parameters;
        vec![
            "∂ρ/∂t + u·∇ρ = κ Δρ".into(),
            "∂ω/∂t + u·∇ω = ν Δω + g₂ ∂ρ/∂x − g₁ ∂ρ/∂y".into(),
            "−Δψ = ω, u = (∂ψ/∂y, −∂ψ/∂x)".into(),
            format!("g = ({g_x}, {g_y}), ν = {viscosity}, κ = {diffusivity}"),
            self.domain.text(),
        ]
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let rho = self.initial_field(0)?;
        let Rectangle { x, y, ranks, .. } = &self.domain;
        let scheme = Boussinesq::on_ranks(x, y, self.parameters, &rho, ranks)?;
        let Snapshot { time, fields, series, .. } = match saved {
            Some(saved) => {
                drop(rho);
                saved
            }
            None => Snapshot::new(0.0, vec![rho, self.initial_field(1)?]),
        };
        let state = scheme.state(&fields[0], &fields[1]);
        let mut earlier = convection::stored(time, &series);
        let untouched = (time == 0.0).then_some(fields);
        // The state lacks the last modes of the data, which belong to the tail.
        for (given, field) in
            untouched.iter().flatten().zip([Boussinesq::density, Boussinesq::vorticity])
        {
            let changes = given.iter().zip(field(&scheme, &state)).map(|(a, b)| (a - b).abs());
            let ([lost], (low, high)) =
                (ranks.max([changes.fold(0.0, f64::max)]), ranks.range_of(given));
            if high - low > 1e-12 * high.abs() {
                earlier.tail = earlier.tail.max(lost / (high - low));
            }
        }
        let least = self.start_points.unwrap_or([x.points(), y.points()]);
        let least = [0, 1].map(|axis| least[axis].max(earlier.points[axis] as usize));
        let mut run = BoussinesqRun::new(scheme, state, earlier, least)
            .map_err(|cause| refusal("start_points", cause))?;
        let is_older = time > 0.0 && series.len() < IN_SNAPSHOTS;
        let warning = "an earlier release stored this run, so its files get no diagnostics, and its resolution is checked only since it was resumed";
        Ok(Box::new(Convection {
            diagnostics: run.diagnostics(),
            run: TimeLoop::new(run, time, self.schedule.step()),
            untouched,
            domain: self.domain.clone(),
            history_interval: self.history_interval,
            warnings: Vec::from_iter(is_older.then(|| warning.into())),
        }))
    }

    fn advice(&self) -> String {
        "try a smaller cfl, a stronger filter (a lower, positive filter_order), or some viscosity and diffusivity".into()
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, run: &std::path::Path) -> Result<Findings, RunError> {
        report::analyse(study, &self.cuts(), run)
    }
}
