//! A flow on its grids, set going.

use std::sync::Arc;

use ringless_basis::Grid;
use ringless_solvers::{Discretisation, End, Ends, Ranks, RungeKutta, Scheme, StepSize, System};

use super::data::FlowData;
use super::entropy::LeastEntropy;
use super::initial::{MEAN_POINTS, Rows};
use super::source::Source;
use super::{ends, waves};
use crate::events::Events;
use crate::problems::line::data::changes_of;
use crate::problems::line::initial::projected;
use crate::problems::line::model::Model;
use crate::schedule::TOLERANCE;
use crate::simulation::{Smoothness, SystemRun, agreed};
use crate::{RunError, Simulation, Snapshot};

#[derive(Clone)]
pub(super) struct Setup {
    pub model: Arc<dyn Model>,
    pub source: Option<Source>,
    pub data: FlowData,
    /// Along each axis.
    pub on: Vec<Discretisation>,
    pub step: StepSize,
    pub stepper: Option<RungeKutta>,
    /// Whether even data that jump are only sampled.
    pub samples: bool,
}

/// A scheme along an axis of some data.
pub(super) fn discretised(
    data: &FlowData,
    axis: usize,
    scheme: Scheme,
    points: usize,
) -> Result<Discretisation, RunError> {
    let ends = if data.sides.is_periodic(axis) {
        Ends::periodic()
    } else {
        Ends::new(End::Wall, End::Wall)
    };
    Ok(Discretisation::new(scheme, points, data.domain[axis], &ends)?)
}

impl Setup {
    pub fn grids(&self) -> Vec<Grid> {
        self.on.iter().map(|on| on.grid.clone()).collect()
    }

    /// The same problem in one process, by another scheme, on so many times the points a side.
    #[cfg(feature = "files")]
    pub fn by(&self, scheme: Scheme, factor: f64) -> Result<Self, RunError> {
        let along = |(axis, on): (usize, &Discretisation)| {
            let points = ((factor * on.grid.points() as f64).round() as usize).max(8);
            discretised(&self.data, axis, scheme, points)
        };
        let on = self.on.iter().enumerate().map(along).collect::<Result<_, _>>()?;
        Ok(Self { on, step: StepSize::Cfl(1.0), stepper: None, samples: false, ..self.alone() })
    }

    /// The same run in one process.
    pub fn alone(&self) -> Self {
        Self { data: FlowData { ranks: Ranks::default(), ..self.data.clone() }, ..self.clone() }
    }

    /// The one axis along which the solution varies, if it has one. It is then that of a line.
    fn planar_axis(&self) -> Option<usize> {
        let (data, equation) = (&self.data, self.model.equation());
        (self.source.is_none() && !data.has_functions()).then_some(())?;
        let programs: Vec<_> =
            data.initial.iter().chain(&data.inflow).map(|u| u.compiled()).collect();
        let varies = |axis: &usize| programs.iter().any(|program| program.depends_on(*axis));
        let [own] = (0..self.on.len()).filter(varies).collect::<Vec<_>>()[..] else { return None };
        let is_calm = |axis: usize, side: usize| match data.sides.kind(axis, side) {
            None => data.sides.is_periodic(axis),
            Some(_) if axis == own => true,
            // Nothing may flow against a wall along the way.
            Some(End::Wall) => {
                (equation.law().parities_along(axis).unwrap_or_default().iter().enumerate()).all(
                    |(i, &sign)| {
                        sign > 0.0
                            || [&data.initial[i], &data.inflow[i]]
                                .iter()
                                .all(|u| u.to_string().parse() == Ok(0.0))
                    },
                )
            }
            Some(kind) => kind == End::Outflow,
        };
        (0..self.on.len()).all(|axis| is_calm(axis, 0) && is_calm(axis, 1)).then_some(own)
    }

    /// The first state on this rank's rows, and whether its data jump.
    fn initial(&self) -> Result<(Vec<f64>, bool), RunError> {
        let (grids, data) = (self.grids(), &self.data);
        let (rows, planar_axis) =
            (data.ranks.share(grids[grids.len() - 1].points()), self.planar_axis());
        let means = (!self.samples && planar_axis.is_none()).then_some(MEAN_POINTS);
        let nodes = Rows::new(data, &*self.model, &grids, means);
        let (state, jumps) = agreed(&data.ranks, nodes.state(rows.clone()))?;
        let jumps = data.ranks.any(jumps);
        let projection = match planar_axis {
            _ if self.samples => return Ok((state, true)),
            Some(axis) => self.spread_line(axis, &rows),
            None if jumps && self.on[0].scheme == Scheme::Fourier => {
                waves::state(data, &*self.model, &grids, rows)
            }
            None => None,
        };
        let is_lacking = data.ranks.any(projection.is_none());
        Ok(projection.filter(|_| !is_lacking).map_or((state, jumps), |own| (own, true)))
    }

    /// The first state of the line solver along an axis, at every place across it.
    fn spread_line(&self, axis: usize, rows: &std::ops::Range<usize>) -> Option<Vec<f64>> {
        let (on, formulas) = (&self.on[axis], self.data.along(axis, [0.0; 3]));
        let changes = changes_of(&formulas, on.grid.interval(), self.data.sides.is_periodic(axis));
        let line = projected(on, &*self.model, &formulas, &changes)?;
        let stride =
            |axis: usize| self.on[..axis].iter().map(|on| on.grid.points()).product::<usize>();
        let (width, stride, points) = (stride(self.on.len() - 1), stride(axis), on.grid.points());
        let nodes = width * rows.start..width * rows.end;
        Some(
            line.chunks(points)
                .flat_map(|q| nodes.clone().map(move |j| q[j / stride % points]))
                .collect(),
        )
    }

    /// The scheme and the ends of each axis, and the times at which the data change.
    pub fn axes(&self) -> Result<(Vec<(Discretisation, Ends)>, Events), RunError> {
        let (grids, planar_axis) = (self.grids(), self.planar_axis());
        let mut events =
            self.source.as_ref().map(|source| source.events.clone()).unwrap_or_default();
        let along = |(axis, on): (usize, &Discretisation)| {
            let keeps_outside = planar_axis == Some(axis);
            Ok((
                on.clone(),
                ends::along(&self.data, &self.model, (&grids, axis), keeps_outside, &mut events)?,
            ))
        };
        Ok((self.on.iter().enumerate().map(along).collect::<Result<_, RunError>>()?, events))
    }

    pub fn start(&self, saved: Option<Snapshot>) -> Result<Box<dyn Simulation>, RunError> {
        let (data, (mut state, jumps), mut time) = (&self.data, self.initial()?, 0.0);
        let gamma = self
            .model
            .adiabatic_index()
            .filter(|_| self.source.is_none() && !data.sides.has_inflow());
        let entropy =
            gamma.map(|gamma| LeastEntropy::of(gamma, &self.model.fields(&state), &data.ranks));
        if let Some(saved) = saved {
            let size = state.len() / saved.fields.len();
            state
                .chunks_mut(size)
                .zip(saved.fields)
                .for_each(|(q, field)| q.copy_from_slice(&field));
            self.model.conserve(&mut state);
            time = saved.time;
        }
        let (mut equation, (axes, events)) = (self.model.equation(), self.axes()?);
        if let Some(source) = &self.source {
            let mut nodes: Vec<&[f64]> = self.on.iter().map(|on| on.grid.nodes()).collect();
            let all = nodes.pop().unwrap_or_default();
            nodes.push(&all[data.ranks.share(all.len())]);
            equation = source.add_to(equation, &self.model, &nodes);
        }
        let mut system = System::on_ranks(equation, axes, &state, &data.ranks)?;
        if self.planar_axis().is_some() {
            system = system.with_planar_state();
        }
        if let Some(method) = self.stepper {
            system = system.with_runge_kutta(method);
        }
        if self.source.is_some() {
            // Where nothing moves, the steps must still shrink with the cells.
            system =
                system.with_longest_step(data.schedule.end() / self.on[0].grid.points() as f64);
        }
        if self.source.is_some() || !events.is_empty() || data.schedule.tolerance.is_some() {
            system = system.with_tolerance(data.schedule.tolerance.unwrap_or(TOLERANCE), 0.0);
        }
        let smoothness =
            if jumps || events.has_jumps() { Smoothness::Jumps } else { Smoothness::MayFormShocks };
        let (system, model) =
            (events.attach(system, &data.schedule, self.step), Arc::clone(&self.model));
        Ok(SystemRun::start(system, state, time, (self.step, smoothness), move |q| {
            let fields = model.fields(&q);
            let warning = entropy.as_ref().and_then(|bound| bound.warning(&fields));
            (fields, warning)
        }))
    }

    /// The scheme in words.
    #[cfg(feature = "files")]
    pub fn text(&self) -> String {
        let counts = |count: fn(&Grid) -> usize| {
            self.on.iter().map(|on| count(&on.grid).to_string()).collect::<Vec<_>>().join(" × ")
        };
        let elements = match self.on[0].grid.kind() {
            ringless_basis::GridKind::Elements => {
                format!(" in {} elements", counts(|grid| grid.elements().len()))
            }
            _ => String::new(),
        };
        format!("the scheme {}{elements} on {} points", self.on[0].scheme, counts(Grid::points))
    }
}
