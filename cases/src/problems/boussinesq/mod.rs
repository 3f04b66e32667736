//! `solver = "boussinesq"`.

#[cfg(feature = "files")]
mod report;

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Study};
use ringless_basis::Cut;
use ringless_basis::layout::{Dataset, Extent, Layout};
use ringless_formula::Formula;
use ringless_solvers::boussinesq::{Boussinesq, BoussinesqStepper, Parameters, Poisson};
use ringless_solvers::{SolverError, Stepper, TimeLoop};
use serde::Deserialize;

use super::rectangle::{Rectangle, RectangleKeys};
use super::solver::{Built, Context, Solver};
use crate::description::values::{FilterOrder, NotNegative, Positive};
use crate::description::{Description, keys_of};
use crate::schedule::TimeKeys;
use crate::{History, Problem, RunError, Schedule, Simulation, Snapshot};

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
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum PoissonKey {
    Fft,
    BartelsStewart,
}

/// The mean of ρ, the mean of ½ |u|², and the extrema of ρ at the nodes.
const SERIES: [&str; 4] = ["mass", "energy", "rho_min", "rho_max"];

struct BoussinesqProblem {
    domain: Rectangle,
    parameters: Parameters,
    /// ρ and ω.
    initial: [Formula; 2],
    schedule: Schedule,
    history_interval: f64,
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
    let bytes = |nx, ny| Boussinesq::memory_needed(nx, ny, parameters.poisson);
    Ok(Box::new(BoussinesqProblem {
        domain: Rectangle::read(keys, &context.ranks, bytes)?,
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

    fn layout_with(&self, fields: impl IntoIterator<Item = Dataset>) -> Layout {
        let mut layout = Layout::new(self.domain.x.clone(), fields);
        (layout.y, layout.series) = (Some(self.domain.y.clone()), SERIES.map(Into::into).into());
        layout
    }
}

impl Problem for BoussinesqProblem {
    fn layout(&self) -> Layout {
        self.layout_with(["rho", "omega"].map(Dataset::computed))
    }

    fn cuts(&self) -> Vec<(String, Cut)> {
        self.domain.cuts.clone()
    }

    fn history(&self) -> Option<History> {
        let (name, cut) = &self.domain.cuts[0];
        let field = Dataset::computed("rho").with("cut", name).over(Extent::along(*cut));
        Some(History::new(self.layout_with([field]), self.history_interval))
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
        let Snapshot { time, fields, .. } = match saved {
            Some(saved) => {
                drop(rho);
                saved
            }
            None => Snapshot::new(0.0, vec![rho, self.initial_field(1)?]),
        };
        let state = scheme.state(&fields[0], &fields[1]);
        let untouched = (time == 0.0).then_some(fields);
        Ok(Box::new(Convection {
            run: TimeLoop::new(BoussinesqStepper::new(scheme, state), time, self.schedule.step()),
            untouched,
            domain: self.domain.clone(),
        }))
    }

    fn advice(&self) -> String {
        "try a smaller cfl, a stronger filter (a lower, positive filter_order), or some viscosity and diffusivity".into()
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, run: &std::path::Path) -> Result<Findings, RunError> {
        report::analyse(study, &self.cuts(), &run.join(crate::folder::HISTORY))
    }
}

/// Its fields are this rank's rows.
struct Convection {
    run: TimeLoop<BoussinesqStepper>,
    /// The initial data, with the last modes that the state drops; until the first step.
    untouched: Option<Vec<Vec<f64>>>,
    domain: Rectangle,
}

fn parts(run: &mut TimeLoop<BoussinesqStepper>) -> (&Boussinesq, &[f64]) {
    let stepper = &*run.stepper();
    (stepper.scheme(), stepper.state())
}

impl Convection {
    /// The values of `SERIES`.
    fn series(&mut self, rho: &[f64]) -> [Vec<f64>; 4] {
        let ((scheme, state), Rectangle { x, y, ranks, .. }) = (parts(&mut self.run), &self.domain);
        // Summing by rows keeps the rounding below what the scheme conserves.
        let rows = self.domain.along_y(rho.chunks(x.points()).map(|row| row.iter().sum()));
        let mass = rows.iter().sum::<f64>() / (x.points() * y.points()) as f64;
        let (low, high) = ranks.range_of(rho);
        [mass, scheme.kinetic_energy(state), low, high].map(|value| vec![value])
    }
}

impl Simulation for Convection {
    fn time(&self) -> f64 {
        self.run.time()
    }

    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.run.steps_to(target)
    }

    fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.untouched = None;
        self.run.step_toward(target)
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        let (scheme, state) = parts(&mut self.run);
        let mut fields = (self.untouched.take())
            .unwrap_or_else(|| vec![scheme.density(state), scheme.vorticity(state)]);
        fields.extend(self.series(&fields[0]));
        fields
    }

    fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        let (scheme, state) = parts(&mut self.run);
        let rho = (self.untouched.as_ref())
            .map_or_else(|| scheme.density(state), |fields| fields[0].clone());
        Ok([self.domain.cut(self.domain.cuts[0].1, &rho)]
            .into_iter()
            .chain(self.series(&rho))
            .collect())
    }
}
