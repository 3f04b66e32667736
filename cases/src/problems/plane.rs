//! A scalar on a periodic rectangle: `solver = "advection-plane"` and `"scalar-plane"`.

use std::sync::Arc;

#[cfg(feature = "files")]
use ringless_analysis::study::{Findings, Quantity, Study};
use ringless_basis::layout::{Dataset, Layout};
use ringless_basis::{Cut, Grid, range_of};
use ringless_formula::{Formula, Program};
use ringless_solvers::{Discretisation, Ends, Equation, Scheme, System};
use serde::Deserialize;

use super::rectangle::{Rectangle, RectangleKeys};
use super::solver::{Built, Context, FILTER_ADVICE, Solver};
use crate::description::values::{FilterOrder, NotNegative, SchemeName};
use crate::description::{Description, keys_of, refusal};
use crate::events::Events;
use crate::exact::plane::{Initial, advected, along_lines};
use crate::flux::{Flux, Shape};
use crate::schedule::{TOLERANCE, TimeKeys};
use crate::simulation::{Smoothness, SystemRun};
use crate::{Problem, RunError, Schedule, Simulation, Snapshot};

pub(super) const ADVECTION: Solver = Solver {
    name: "advection-plane",
    keys: &[
        keys_of::<Velocity>,
        keys_of::<PlaneKeys>,
        keys_of::<RectangleKeys>,
        keys_of::<TimeKeys>,
    ],
    reconstructs: true,
    build,
};

pub(super) const SCALAR: Solver = Solver {
    name: "scalar-plane",
    keys: &[keys_of::<Fluxes>, keys_of::<PlaneKeys>, keys_of::<RectangleKeys>, keys_of::<TimeKeys>],
    ..ADVECTION
};

#[derive(Deserialize)]
struct PlaneKeys {
    scheme: Option<SchemeName>,
    initial: String,
    viscosity: NotNegative,
    exact: Option<String>,
    /// A scheme that has no filter removes it, and is then refused itself.
    filter_order: Option<FilterOrder>,
}

#[derive(Deserialize)]
struct Velocity {
    velocity_x: String,
    velocity_y: String,
}

#[derive(Deserialize)]
struct Fluxes {
    flux: String,
    flux_y: String,
}

/// Data are examined on so many places along each side.
const SAMPLES: usize = 64;

enum Motion {
    Fluxes(Box<[Flux; 2]>),
    /// In x, y and t; with the greatest speeds, and the greatest rate of strain.
    Velocity(Box<[Formula; 2]>, [f64; 2], f64),
}

struct PlaneProblem {
    domain: Rectangle,
    motion: Motion,
    viscosity: f64,
    initial: Formula,
    /// Its range.
    range: (f64, f64),
    /// In x, y and t.
    exact: Option<Formula>,
    filter_order: u32,
    schedule: Schedule,
    events: Events,
}

fn build(keys: &Description, context: &Context) -> Built {
    let PlaneKeys { scheme, initial, viscosity, exact, filter_order } = keys.read()?;
    if scheme.and_then(|name| name.0).is_some_and(|scheme| scheme != Scheme::Fourier) {
        return Err(refusal("scheme", "on a plane the only possible scheme is fourier"));
    }
    let domain =
        Rectangle::read(keys, &context.ranks, |nx, ny| 8.0 * 16.0 * nx as f64 * ny as f64)?;
    let (initial, schedule) =
        (context.formula("initial", &initial, &["x", "y"])?, Schedule::read(keys, 0.0)?);
    let [x, y] = [&domain.x, &domain.y].map(|grid| grid.interval().cell_centres(SAMPLES));
    let samples: Vec<f64> = y
        .iter()
        .flat_map(|&y| x.iter().map(move |&x| [x, y]))
        .map(|point| initial.at(&point))
        .collect();
    let range = Some(range_of(samples.iter().filter(|u| u.is_finite())))
        .filter(|(low, high)| low <= high)
        .unwrap_or_default();
    let in_time = |key, text: String| context.formula(key, &text, &["x", "y", "t"]);
    let mut events = Events::default();
    let motion = if keys.has("flux") {
        let Fluxes { flux, flux_y } = keys.read()?;
        Motion::Fluxes(
            [
                context.flux("flux", &flux, range, false)?,
                context.flux("flux_y", &flux_y, range, false)?,
            ]
            .into(),
        )
    } else {
        let Velocity { velocity_x, velocity_y } = keys.read()?;
        let velocity = [in_time("velocity_x", velocity_x)?, in_time("velocity_y", velocity_y)?];
        for (formula, [i, j]) in
            velocity.iter().flat_map(|own| [[35, 30], [9, 52], [50, 13]].map(|place| (own, place)))
        {
            events.add(formula, 2, &[x[i], y[j], 0.0], &schedule);
        }
        by_velocity(velocity, &domain, &events.times(&schedule, SAMPLES))?
    };
    Ok(Box::new(PlaneProblem {
        viscosity: viscosity.0,
        exact: exact.map(|text| in_time("exact", text)).transpose()?,
        filter_order: filter_order.map_or(0, |order| order.0),
        domain,
        motion,
        initial,
        range,
        schedule,
        events,
    }))
}

fn by_velocity(
    velocity: [Formula; 2],
    domain: &Rectangle,
    times: &[f64],
) -> Result<Motion, RunError> {
    let side = |grid: &Grid| {
        (0..=SAMPLES)
            .map(|j| grid.interval().point(2.0 * j as f64 / SAMPLES as f64 - 1.0))
            .collect::<Vec<_>>()
    };
    let (x, y) = (side(&domain.x), side(&domain.y));
    let greatest = |program: Program| {
        let (mut values, mut most, times) =
            (x.clone(), 0.0f64, if program.depends_on(2) { times } else { &times[..1] });
        for (t, &y) in times.iter().flat_map(|&t| y.iter().map(move |y| (t, y))) {
            program.write(&[&x, &[y], &[t]], &mut values);
            most = values.iter().fold(most, |most, value| {
                if value.is_nan() { f64::INFINITY } else { most.max(value.abs()) }
            });
        }
        most
    };
    let speeds = velocity.each_ref().map(|formula| greatest(formula.compiled()));
    if let Some(axis) = speeds.iter().position(|speed| !speed.is_finite()) {
        return Err(refusal(
            ["velocity_x", "velocity_y"][axis],
            "it must be finite over the whole domain and time",
        ));
    }
    let strain = (0..6).map(|k| {
        // A change in time counts as the rate at which the velocity renews itself.
        greatest(velocity[k % 2].derivative(k / 2))
            / if k / 2 == 2 { speeds[k % 2].max(1e-300) } else { 1.0 }
    });
    let strain = strain.fold(0.0, f64::max);
    Ok(Motion::Velocity(velocity.into(), speeds, strain))
}

impl PlaneProblem {
    fn equation(&self) -> Equation {
        let (velocity, speeds) = match &self.motion {
            Motion::Fluxes(fluxes) => {
                return Equation::of_axes(vec![
                    Box::new(fluxes[0].clone()),
                    Box::new(fluxes[1].clone()),
                ]);
            }
            Motion::Velocity(velocity, speeds, _) => {
                (velocity.each_ref().map(Formula::compiled), *speeds)
            }
        };
        let (Rectangle { x, y, .. }, mut is_first) = (self.domain.clone(), true);
        let write = move |t: f64, fields: &mut [Vec<f64>]| {
            for (program, field) in
                velocity.iter().zip(fields).filter(|(program, _)| is_first || program.depends_on(2))
            {
                for (row, &y) in field.chunks_mut(x.points()).zip(y.nodes()) {
                    program.write(&[x.nodes(), &[y], &[t]], row);
                }
            }
            is_first = false;
        };
        Equation::of_velocity(write, &speeds)
    }

    /// (1, c) if g = c f, or (0, 1) if f is constant; with the flux that they multiply.
    fn direction<'a>(&self, [f, g]: &'a [Flux; 2]) -> Option<(&'a Flux, [f64; 2])> {
        let u = (0..=SAMPLES)
            .map(|k| self.range.0 + (self.range.1 - self.range.0) * k as f64 / SAMPLES as f64);
        let slopes: Vec<[f64; 2]> = u.map(|u| [f.slope(u), g.slope(u)]).collect();
        let [a, b] = *slopes.iter().max_by(|p, q| p[0].abs().total_cmp(&q[0].abs()))?;
        match a {
            0.0 => Some((g, [0.0, 1.0])),
            _ => slopes
                .iter()
                .all(|[f, g]| (g - f * b / a).abs() <= 1e-12 * b.abs())
                .then_some((f, [1.0, b / a])),
        }
    }
}

impl Problem for PlaneProblem {
    fn layout(&self) -> Layout {
        let mut layout = Layout::new(self.domain.x.clone(), [Dataset::computed("u")]);
        layout.y = Some(self.domain.y.clone());
        layout
    }

    fn equations(&self) -> Vec<String> {
        let transport = match &self.motion {
            Motion::Fluxes(fluxes) => {
                format!("∂({})/∂x + ∂({})/∂y", fluxes[0].formula, fluxes[1].formula)
            }
            Motion::Velocity(velocity, ..) => {
                format!("({}) ∂u/∂x + ({}) ∂u/∂y", velocity[0], velocity[1])
            }
        };
        let diffusion =
            if self.viscosity == 0.0 { "0".into() } else { format!("{} Δu", self.viscosity) };
        vec![
            format!("∂u/∂t + {transport} = {diffusion}"),
            self.domain.text(),
            format!("u(x, y, 0) = {}", self.initial),
        ]
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn cuts(&self) -> Vec<(String, Cut)> {
        self.domain.cuts.clone()
    }

    fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let (domain, samples) = (&self.domain, self.domain.samples("initial", &self.initial)?);
        let side = |grid: &Grid| {
            let ends = Ends::periodic();
            let mut on =
                Discretisation::new(Scheme::Fourier, grid.points(), grid.interval(), &ends)?;
            on.filter_order = self.filter_order;
            Ok::<_, RunError>((on, ends))
        };
        let equation = self.equation().with_viscosity(self.viscosity);
        let (mut system, step) = (
            System::new(equation, [side(&domain.x)?, side(&domain.y)?], &samples)?,
            self.schedule.step(),
        );
        if let Some(tolerance) =
            self.schedule.tolerance.or((!self.events.is_empty()).then_some(TOLERANCE))
        {
            // Where nothing moves, the steps must still shrink with the cells.
            let longest = self.schedule.end() / domain.x.points() as f64;
            system = self.events.attach(
                system.with_tolerance(tolerance, 0.0).with_longest_step(longest),
                &self.schedule,
                step,
            );
        }
        let initial = domain.initial("initial", &self.initial)?;
        let smoothness = match &self.motion {
            _ if initial != samples => Smoothness::Jumps,
            Motion::Fluxes(fluxes) if !fluxes.iter().all(Flux::is_linear) => {
                Smoothness::MayFormShocks
            }
            _ => Smoothness::StaysSmooth,
        };
        let (time, state) = match saved {
            Some(mut saved) => (saved.time, saved.fields.swap_remove(0)),
            None => (0.0, initial),
        };
        Ok(SystemRun::start(system, state, time, (step, smoothness), |u| (vec![u], None)))
    }

    fn warnings(&self) -> Vec<String> {
        let is_mixed = matches!(&self.motion, Motion::Fluxes(fluxes) if fluxes.iter().any(|flux| flux.shape == Shape::Mixed));
        let warning = "a flux is not convex over the data, so once a shock forms the run may converge to a weak solution that breaks the entropy condition; filter_order=2 does not, but smears";
        let entropy = (is_mixed && self.filter_order != 2).then(|| warning.into());
        entropy.into_iter().chain(self.events.warning(self.schedule.step())).collect()
    }

    fn advice(&self) -> String {
        FILTER_ADVICE.into()
    }

    fn truth_on_plane(&self, t: f64, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
        let points = || y.iter().flat_map(|&y| x.iter().map(move |&x| [x, y, t]));
        let (domain, initial) = (self.domain.clone(), self.initial.clone());
        let u0: Initial = Arc::new(move |x, y| domain.at(&initial, [x, y]));
        let values = match (&self.exact, &self.motion) {
            (Some(exact), _) => points().map(|point| exact.at(&point)).collect(),
            _ if t == 0.0 => points().map(|[x, y, _]| u0(x, y)).collect(),
            _ if self.viscosity > 0.0 => return None,
            (_, Motion::Velocity(velocity, _, strain)) => {
                let steps = Some(8.0 + 16.0 * strain * t).filter(|&steps| steps < 1e4)? as usize;
                let sides = [&self.domain.x, &self.domain.y].map(|grid| grid.interval());
                advected(&u0, &velocity.each_ref().map(Formula::compiled), sides, [x, y], t, steps)
            }
            (_, Motion::Fluxes(fluxes)) => {
                let (flux, direction) = self.direction(fluxes)?;
                let reach = 1.1 * t * flux.fastest() + self.domain.x.weights()[0];
                along_lines(&u0, &flux.formula, direction, reach, [x, y], t)?
            }
        };
        values.iter().all(|u: &f64| u.is_finite()).then_some(values)
    }

    #[cfg(feature = "files")]
    fn analyse(&self, study: &Study, _: &std::path::Path) -> Result<Findings, RunError> {
        let (u, mut findings) = (Quantity::new("u", "u", "field"), Findings::default());
        study.pictures(u, &mut findings)?;
        let truth = |x: &[f64], y: &[f64]| self.truth_on_plane(study.last_time(), x, y);
        study.plane_against(u, &crate::problem::by_name(self.cuts()), &truth, &mut findings)?;
        Ok(findings)
    }
}
