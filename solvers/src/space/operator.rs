//! An equation with a scheme along each axis: the right-hand side that the time steps see.

use ringless_basis::{Domain, GridKind};

use super::line_operator::LineOperator;
use super::sweep::{Action, Sweep, Task};
use super::{LineScheme, Terms};
use crate::parallel::slab::Slab;
use crate::physics::equation::AxisLaw;
use crate::{Discretisation, End, Ends, Equation, Ranks, SolverError};

/// One axis, with all that acts along it.
pub(crate) struct Direction {
    pub law: AxisLaw,
    pub ends: Ends,
    sweep: Sweep,
}

impl Direction {
    /// The law and the scheme, for what works on a line alone.
    pub fn parts(&mut self) -> (&AxisLaw, &mut dyn LineScheme) {
        (&self.law, self.sweep.scheme())
    }

    /// Changes each line of a state.
    fn update(sweep: &mut Sweep, ends: &Ends, q: &mut [f64], action: &Action) {
        sweep.apply(None, q, Task { ends, action, adds: false, factors: None });
    }
}

pub(crate) struct Operator {
    pub equation: Equation,
    pub slab: Slab,
    pub axes: Vec<Direction>,
    /// The step for which the limiter keeps the state physical; 0 turns it off.
    pub step: f64,
    /// The count of axes along which the state varies.
    pub moving_axes: usize,
    /// The data are taken at the nearest time in this range, which ends where they jump.
    pub times: [f64; 2],
    /// The given velocity at the nodes, if there is one.
    pub velocity: Vec<Vec<f64>>,
    /// Homogeneous data for the ends.
    zeros: [Vec<f64>; 2],
}

impl Operator {
    pub fn new(
        equation: Equation,
        sides: Vec<(Discretisation, Ends)>,
        ranks: &Ranks,
    ) -> Result<Self, SolverError> {
        equation.check()?;
        let (rank, components) = (equation.law.rank(), equation.law.components());
        if sides.len() != rank || rank == 0 {
            let cause = format!("the law has {rank} axes, and the domain {}", sides.len());
            return Err(SolverError::Setup(cause));
        }
        let domain = Domain::new(sides.iter().map(|(on, _)| on.grid.clone()).collect::<Vec<_>>());
        let (rows, count) = (domain.grids()[rank - 1].points(), ranks.count());
        if count > 1 && (rank == 1 || count > rows || equation.velocity.is_some()) {
            return Err(SolverError::Setup(format!(
                "{count} ranks need a law on a plane or in a volume, with a row of nodes for each"
            )));
        }
        let slab = Slab::new(domain, ranks);
        let limits = sides.iter().all(|(on, _)| on.limits);
        let direction = |(axis, (on, ends)): (usize, (Discretisation, Ends))| {
            let sweep = sweep_of(&equation, &slab, axis, (&on, &ends), limits)?;
            Ok(Direction { law: equation.along(axis), ends, sweep })
        };
        let axes = sides.into_iter().enumerate().map(direction).collect::<Result<_, _>>()?;
        let speeds = equation.velocity.iter().flat_map(|(_, speeds)| speeds);
        Ok(Self {
            step: 0.0,
            times: [f64::NEG_INFINITY, f64::INFINITY],
            velocity: speeds.map(|_| vec![0.0; slab.points()]).collect(),
            zeros: [(); 2].map(|()| vec![0.0; components]),
            axes,
            moving_axes: rank,
            equation,
            slab,
        })
    }

    /// Other settings of the same scheme, on a line.
    pub fn change_scheme(&mut self, on: &Discretisation) -> Result<(), SolverError> {
        let Direction { ends, sweep, .. } = &mut self.axes[0];
        *sweep = sweep_of(&self.equation, &self.slab, 0, (on, ends), on.limits)?;
        Ok(())
    }

    pub fn threads(&self) -> usize {
        self.axes[0].sweep.threads()
    }

    /// Some terms of dq/dt, and the source.
    pub fn rate(&mut self, terms: Terms, t: f64, q: &[f64], rate: &mut [f64]) {
        self.set_time(t);
        if let Some((velocity, _)) = &mut self.equation.velocity {
            velocity(t.clamp(self.times[0], self.times[1]), &mut self.velocity);
            self.sum_over_axes(Terms::FLUX, false, q, rate);
            if terms.has_linear() {
                self.sum_over_axes(Terms { flux: false, ..terms }, true, q, rate);
            }
        } else {
            self.sum_over_axes(terms, false, q, rate);
        }
        self.add_source(t, q, rate);
    }

    fn sum_over_axes(&mut self, terms: Terms, adds: bool, q: &[f64], rate: &mut [f64]) {
        // With x last, each thread's cache holds the part of the result that it goes on with.
        let first = self.axes.len() - 1;
        // A step is the mean of one along each axis, each so many times as long.
        let dt = self.step * self.moving_axes as f64;
        for (axis, Direction { law, ends, sweep, .. }) in self.axes.iter_mut().enumerate().rev() {
            let factors = self.velocity.get(axis).filter(|_| terms.flux).map(Vec::as_slice);
            let action: &Action = &|line, ends, q, rate| line.rate((law, ends), terms, dt, q, rate);
            sweep.apply(Some(q), rate, Task { ends, action, adds: adds || axis < first, factors });
        }
        // Where a wall begins along a side, the flow beside it would push through it.
        if self.axes.iter().any(|axis| axis.ends.varies()) {
            self.stop_at_walls(rate);
        }
    }

    pub fn add_source(&mut self, t: f64, q: &[f64], rate: &mut [f64]) {
        if let Some(source) = &mut self.equation.source {
            source(
                t.clamp(self.times[0], self.times[1]),
                self.slab.domain.grids()[0].nodes(),
                q,
                rate,
            );
            self.stop_at_walls(rate);
        }
    }

    pub fn set_time(&mut self, t: f64) {
        self.axes
            .iter_mut()
            .for_each(|axis| axis.ends.set_time(t.clamp(self.times[0], self.times[1])));
    }

    /// L q + b(t).
    pub fn linear_rate(&mut self, t: f64, q: &[f64], rate: &mut [f64]) {
        self.set_time(t);
        self.sum_over_axes(Terms::linear(&self.equation), false, q, rate);
    }

    /// L q, on a line.
    pub fn homogeneous_linear_rate(&mut self, q: &[f64], rate: &mut [f64]) {
        std::mem::swap(&mut self.axes[0].ends.outside, &mut self.zeros);
        self.sum_over_axes(Terms::linear(&self.equation), false, q, rate);
        std::mem::swap(&mut self.axes[0].ends.outside, &mut self.zeros);
    }

    /// A node in a mirror cannot hold an odd quantity. A penalty sees to that by itself.
    pub fn stop_at_walls(&self, q: &mut [f64]) {
        let Slab { domain, rows, shape, .. } = &self.slab;
        for (axis, (Direction { law, ends, .. }, grid)) in
            self.axes.iter().zip(domain.grids()).enumerate()
        {
            let (stride, points) = (domain.stride(axis), shape[axis]);
            let is_here = [rows.start == 0, rows.end == grid.points()]
                .map(|has_end| has_end || axis + 1 < shape.len());
            let has_walls = grid.kind() == GridKind::Uniform && ends.has_wall();
            for side in (0..2).filter(|&side| has_walls && is_here[side]) {
                let quantities = q.chunks_mut(self.slab.points()).enumerate();
                for (_, q) in quantities.filter(|(i, _)| law.parity(*i) < 0.0) {
                    let layers = q.chunks_mut(stride * points);
                    let nodes = layers
                        .flat_map(|layer| &mut layer[side * (points - 1) * stride..][..stride]);
                    for (q, line) in nodes.zip(self.slab.lines(axis)) {
                        if ends.kind_of(side, line) == Some(End::Wall) {
                            *q = 0.0;
                        }
                    }
                }
            }
        }
    }

    pub fn has_limiter(&mut self) -> bool {
        self.axes[0].sweep.limiters().next().is_some()
    }

    /// Whether a limiter of this rank has acted since the last call.
    pub fn take_has_limited(&mut self) -> bool {
        let limiters = self.axes.iter_mut().flat_map(|axis| axis.sweep.limiters());
        limiters.fold(false, |any, limiter| any | std::mem::take(&mut limiter.has_acted))
    }

    /// Whether one has needed a shorter step since the last call.
    pub fn take_needs_shorter_step(&mut self) -> bool {
        let limiters = self.axes.iter_mut().flat_map(|axis| axis.sweep.limiters());
        limiters.fold(false, |any, limiter| any | std::mem::take(&mut limiter.needs_shorter_step))
    }

    /// Makes a state physical, if there is a limiter.
    pub fn repair(&mut self, q: &mut [f64]) {
        if self.has_limiter() {
            let Direction { law, ends, sweep } = &mut self.axes[0];
            Direction::update(sweep, ends, q, &|line, _, _, q| line.repair(law, q));
        }
    }

    /// The part of the rate that only damps or distorts short waves.
    pub fn damping(&mut self, q: &[f64], rate: &mut [f64]) {
        let terms = Terms::all(&self.equation);
        for (axis, Direction { law, ends, sweep }) in self.axes.iter_mut().enumerate() {
            let action: &Action =
                &|line, ends, q, rate| line.scheme.damping(law, ends, terms, q, rate);
            sweep.apply(Some(q), rate, Task { ends, action, adds: axis > 0, factors: None });
        }
    }

    pub fn has_filter(&mut self) -> bool {
        self.axes.iter_mut().any(|axis| axis.sweep.scheme().has_filter())
    }

    pub fn filter(&mut self, q: &mut [f64]) {
        for Direction { law, ends, sweep } in &mut self.axes {
            if sweep.scheme().has_filter() {
                Direction::update(sweep, ends, q, &|line, ends, _, q| line.filter(law, ends, q));
            }
        }
    }
}

fn sweep_of(
    equation: &Equation,
    slab: &Slab,
    axis: usize,
    (on, ends): (&Discretisation, &Ends),
    limits: bool,
) -> Result<Sweep, SolverError> {
    let law = equation.along(axis);
    Sweep::new(slab, axis, law.components, || {
        Ok(LineOperator::new(on.build(axis, equation, ends)?, &law, &on.grid, limits))
    })
}
