//! `solver = "boussinesq"`.

mod history;

use super::rectangle::Rectangle;
use super::solver::Solver;
use crate::formula::Formula;
use crate::keys::{Keys, read_cuts};
use crate::problem::by_name;
use crate::{History, Problem, RunError, Schedule, Simulation, Snapshot, folder};
use ringless_analysis::study::{Findings, Quantity, Study};
use ringless_basis::Cut;
use ringless_input::{Hints, Source};
use ringless_output::snapshots::{Dataset, Extent, Layout};
use ringless_solvers::boussinesq::{Boussinesq, Parameters, Poisson};
use ringless_solvers::{Integrator, SolverError};
use std::path::Path;

pub(super) const SOLVER: Solver = Solver {
    name: "boussinesq",
    other_keys: &[&["interval_y"], Schedule::KEYS],
    reconstructs: true,
    build,
};

/// The mean of ρ, the mean of ½ |u|², and the extrema of ρ at the nodes.
const SERIES: [&str; 4] = ["mass", "energy", "rho_min", "rho_max"];

struct BoussinesqProblem {
    domain: Rectangle,
    parameters: Parameters,
    /// ρ and ω.
    initial: [Formula; 2],
    schedule: Schedule,
    history_interval: f64,
    cuts: Vec<(String, Cut)>,
}

fn build(keys: &Keys) -> Result<Box<dyn Problem>, RunError> {
    let mut parameters = Parameters::default();
    parameters.gravity = keys.pair("gravity")?;
    parameters.viscosity = keys.not_negative("viscosity")?;
    parameters.diffusivity = keys.not_negative("diffusivity")?;
    parameters.filter_order = keys.filter_order()?;
    parameters.poisson = keys.choice(
        "poisson",
        &[("fft", Poisson::Fft), ("bartels-stewart", Poisson::BartelsStewart)],
    )?;

    let domain =
        Rectangle::read(keys, |nx, ny| Boussinesq::memory_needed(nx, ny, parameters.poisson))?;
    let cuts = read_cuts(keys, &domain.x, &domain.y)?;
    Ok(Box::new(BoussinesqProblem {
        initial: [
            keys.formula("initial", &["x", "y"])?,
            keys.formula("initial_omega", &["x", "y"])?,
        ],
        schedule: Schedule::read(keys, 0.0)?,
        history_interval: keys.above("history_interval", 0.0)?,
        domain,
        parameters,
        cuts,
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
        self.cuts.clone()
    }

    fn history(&self) -> Option<History> {
        let (name, cut) = &self.cuts[0];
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
        let Rectangle { x, y, ranks } = &self.domain;
        let scheme = Boussinesq::on_ranks(x, y, self.parameters, &rho, ranks)?;
        let Snapshot { time, fields } = match saved {
            Some(saved) => {
                drop(rho);
                saved
            }
            None => Snapshot { time: 0.0, fields: vec![rho, self.initial_field(1)?] },
        };
        let state = scheme.state(&fields[0], &fields[1]);
        let untouched = (time == 0.0).then_some(fields);
        Ok(Box::new(Convection {
            integrator: Integrator::new(scheme, state, time, self.schedule.step()),
            untouched,
            domain: self.domain.clone(),
            followed: self.cuts[0].1,
        }))
    }

    fn advice(&self) -> String {
        "try a smaller cfl, a stronger filter (a lower, positive filter_order), or some viscosity and diffusivity".into()
    }

    fn analyse(&self, study: &Study, run: &Path) -> Result<Findings, RunError> {
        let (density, mut findings) = (Quantity::new("rho", "ρ", "density"), Findings::default());
        let history = run.join(folder::HISTORY);
        study.pictures(density, &mut findings)?;
        history::summarise(&history, &mut findings)?;
        study.plane(density, &by_name(self.cuts()), &mut findings)?;
        findings.table_note += " The exact density never leaves its initial range.";
        let history = Source::open(&history, &Hints::default())?;
        study.follow_cut(
            &history.data(Some(density.field))?,
            density,
            &self.cuts[0].0,
            &mut findings,
        )?;
        Ok(findings)
    }
}

/// Its fields are this rank's rows.
struct Convection {
    integrator: Integrator<Boussinesq>,
    /// The initial data, with the last modes that the state drops; until the first step.
    untouched: Option<Vec<Vec<f64>>>,
    domain: Rectangle,
    followed: Cut,
}

impl Convection {
    /// The values of `SERIES`.
    fn series(&mut self, rho: &[f64]) -> [Vec<f64>; 4] {
        let ((scheme, state), Rectangle { x, y, ranks }) = (self.integrator.parts(), &self.domain);
        // Summing by rows keeps the rounding below what the scheme conserves.
        let rows = self.domain.along_y(rho.chunks(x.points()).map(|row| row.iter().sum()));
        let mass = rows.iter().sum::<f64>() / (x.points() * y.points()) as f64;
        let (low, high) = ranks.range_of(rho);
        [mass, scheme.kinetic_energy(state), low, high].map(|value| vec![value])
    }
}

impl Simulation for Convection {
    fn time(&self) -> f64 {
        self.integrator.time()
    }

    fn steps_to(&mut self, target: f64) -> Result<f64, SolverError> {
        self.integrator.steps_to(target)
    }

    fn step_toward(&mut self, target: f64) -> Result<(), SolverError> {
        self.untouched = None;
        self.integrator.step_toward(target)
    }

    fn fields(&mut self) -> Vec<Vec<f64>> {
        let (scheme, state) = self.integrator.parts();
        let mut fields = (self.untouched.take())
            .unwrap_or_else(|| vec![scheme.density(state), scheme.vorticity(state)]);
        fields.extend(self.series(&fields[0]));
        fields
    }

    fn history(&mut self) -> Result<Vec<Vec<f64>>, RunError> {
        let (scheme, state) = self.integrator.parts();
        let rho = (self.untouched.as_ref())
            .map_or_else(|| scheme.density(state), |fields| fields[0].clone());
        Ok([self.domain.cut(self.followed, &rho)].into_iter().chain(self.series(&rho)).collect())
    }
}
