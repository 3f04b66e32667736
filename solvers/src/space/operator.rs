//! An equation with a scheme along each axis: the right-hand side that the time steps see.

use ringless_basis::{Domain, GridKind};

use super::limiter::Limiter;
use super::line_operator::LineOperator;
use super::sweep::{Store, Sweep};
use super::{LineScheme, Terms};
use crate::physics::equation::AxisLaw;
use crate::{Discretisation, End, Ends, Equation, SolverError};

const WRITE: Store = Store { adds: false, factors: None };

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
}

pub(crate) struct Operator {
    pub equation: Equation,
    pub domain: Domain,
    pub axes: Vec<Direction>,
    /// The step for which the limiter keeps the state physical; 0 turns it off.
    pub step: f64,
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
    ) -> Result<Self, SolverError> {
        equation.check()?;
        let (rank, components) = (equation.law.rank(), equation.law.components());
        if sides.len() != rank || rank == 0 {
            let cause = format!("the law has {rank} axes, and the domain {}", sides.len());
            return Err(SolverError::Setup(cause));
        }
        let domain = Domain::new(sides.iter().map(|(on, _)| on.grid.clone()).collect::<Vec<_>>());
        let limits = sides.iter().all(|(on, _)| on.limits);
        let direction = |(axis, (on, ends)): (usize, (Discretisation, Ends))| {
            let sweep = sweep_of(&equation, &domain, axis, (&on, &ends), limits)?;
            Ok(Direction { law: equation.along(axis), ends, sweep })
        };
        let axes = sides.into_iter().enumerate().map(direction).collect::<Result<_, _>>()?;
        let speeds = equation.velocity.iter().flat_map(|(_, speeds)| speeds);
        Ok(Self {
            step: 0.0,
            times: [f64::NEG_INFINITY, f64::INFINITY],
            velocity: speeds.map(|_| vec![0.0; domain.points()]).collect(),
            zeros: [(); 2].map(|()| vec![0.0; components]),
            axes,
            equation,
            domain,
        })
    }

    /// Other settings of the same scheme, on a line.
    pub fn change_scheme(&mut self, on: &Discretisation) -> Result<(), SolverError> {
        let Direction { ends, sweep, .. } = &mut self.axes[0];
        *sweep = sweep_of(&self.equation, &self.domain, 0, (on, ends), on.limits)?;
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
        let dt = self.step * self.axes.len() as f64;
        for (axis, Direction { law, ends, sweep, .. }) in self.axes.iter_mut().enumerate().rev() {
            let factors = self.velocity.get(axis).filter(|_| terms.flux).map(Vec::as_slice);
            let store = Store { adds: adds || axis < first, factors };
            sweep.apply(Some(q), rate, store, &|line, q, rate| {
                line.rate((law, ends), terms, dt, q, rate);
            });
        }
    }

    pub fn add_source(&mut self, t: f64, q: &[f64], rate: &mut [f64]) {
        if let Some(source) = &mut self.equation.source {
            source(t.clamp(self.times[0], self.times[1]), self.domain.grids()[0].nodes(), q, rate);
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
        let sides = self.axes.iter().zip(self.domain.grids()).enumerate();
        for (axis, (Direction { law, ends, .. }, grid)) in sides {
            let stride = self.domain.stride(axis);
            for (side, node) in [0, grid.points() - 1].into_iter().enumerate() {
                if ends.kind(side) == Some(End::Wall) && grid.kind() == GridKind::Uniform {
                    let quantities = q.chunks_mut(self.domain.points()).enumerate();
                    let odd = quantities.filter(|(i, _)| law.parity(*i) < 0.0);
                    let slabs = odd.flat_map(|(_, q)| q.chunks_mut(stride * grid.points()));
                    slabs.for_each(|slab| slab[node * stride..][..stride].fill(0.0));
                }
            }
        }
    }

    pub fn has_limiter(&mut self) -> bool {
        self.axes[0].sweep.limiters().next().is_some()
    }

    /// Whether a limiter has acted since the last call.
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
        let Direction { law, sweep, .. } = &mut self.axes[0];
        sweep.apply(None, q, WRITE, &|line, _, q| {
            line.limiter.iter_mut().for_each(|(limiter, _)| limiter.repair(law, q))
        });
    }

    /// The part of the rate that only damps or distorts short waves, on a line.
    pub fn damping(&mut self, q: &[f64], rate: &mut [f64]) {
        let Direction { law, ends, sweep } = &mut self.axes[0];
        sweep.scheme().damping(law, ends, Terms::all(&self.equation), q, rate);
    }

    pub fn filter(&mut self, q: &mut [f64]) {
        for Direction { law, ends, sweep } in &mut self.axes {
            if sweep.scheme().has_filter() {
                sweep.apply(None, q, WRITE, &|line, _, q| line.filter(law, ends, q));
            }
        }
    }
}

fn sweep_of(
    equation: &Equation,
    domain: &Domain,
    axis: usize,
    (on, ends): (&Discretisation, &Ends),
    limits: bool,
) -> Result<Sweep, SolverError> {
    let law = equation.along(axis);
    Sweep::new(domain, axis, law.components, || {
        let limiter = Limiter::of(&law, &on.grid).filter(|_| limits);
        let limiter =
            limiter.map(|limiter| (limiter, vec![0.0; law.components * on.grid.points()]));
        Ok(LineOperator { scheme: on.build(axis, equation, ends)?, limiter })
    })
}
