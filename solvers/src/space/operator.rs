//! An equation with a scheme along each axis: the right-hand side that the time steps see.

use ringless_basis::{Domain, GridKind};

use super::sweep::{Store, Sweep};
use super::{LineScheme, Terms};
use crate::physics::equation::AxisLaw;
use crate::physics::limiter::Limiter;
use crate::{Discretisation, End, Ends, Equation, SolverError};

const WRITE: Store = Store { adds: false, factors: None };

/// One axis, with all that acts along it.
pub(crate) struct Direction {
    pub law: AxisLaw,
    pub ends: Ends,
    sweep: Sweep,
    has_filter: bool,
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
    limiter: Option<Limiter>,
    /// Whether the limiter has acted since this was cleared.
    pub has_limited: bool,
    /// The given velocity at the nodes, if there is one.
    velocity: Vec<Vec<f64>>,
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
            let sweep = Sweep::new(&domain, axis, components, || on.build(axis, &equation, &ends))?;
            Ok(Direction {
                law: equation.along(axis),
                ends,
                sweep,
                has_filter: on.filter_order > 0,
            })
        };
        let axes = sides.into_iter().enumerate().map(direction).collect::<Result<_, _>>()?;
        let speeds = equation.velocity.iter().flat_map(|(_, speeds)| speeds);
        Ok(Self {
            limiter: Limiter::of(&*equation.law, domain.points()).filter(|_| limits),
            has_limited: false,
            velocity: speeds.map(|_| vec![0.0; domain.points()]).collect(),
            zeros: [(); 2].map(|()| vec![0.0; components]),
            axes,
            equation,
            domain,
        })
    }

    /// Other settings of the same scheme, on a line.
    pub fn change_scheme(&mut self, on: &Discretisation) -> Result<(), SolverError> {
        let Direction { law, ends, sweep, .. } = &mut self.axes[0];
        *sweep = Sweep::new(&self.domain, 0, law.components, || on.build(0, &self.equation, ends))?;
        Ok(())
    }

    pub fn threads(&self) -> usize {
        self.axes[0].sweep.threads()
    }

    /// Some terms of dq/dt, and the source.
    pub fn rate(&mut self, terms: Terms, t: f64, q: &[f64], rate: &mut [f64]) {
        self.set_time(t);
        if let Some((velocity, _)) = &mut self.equation.velocity {
            velocity(t, &mut self.velocity);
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
        for (axis, Direction { law, ends, sweep, .. }) in self.axes.iter_mut().enumerate().rev() {
            let factors = self.velocity.get(axis).filter(|_| terms.flux).map(Vec::as_slice);
            let store = Store { adds: adds || axis < first, factors };
            sweep.apply(Some(q), rate, store, &|scheme, q, rate| {
                scheme.rate(law, ends, terms, q, rate);
            });
        }
    }

    pub fn add_source(&mut self, t: f64, q: &[f64], rate: &mut [f64]) {
        if let Some(source) = &mut self.equation.source {
            source(t, self.domain.grids()[0].nodes(), q, rate);
            self.stop_at_walls(rate);
        }
    }

    pub fn set_time(&mut self, t: f64) {
        self.axes.iter_mut().for_each(|axis| axis.ends.set_time(t));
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

    pub fn limit(&mut self, q: &mut [f64]) {
        if let Some(limiter) = &mut self.limiter
            && limiter.apply(&*self.equation.law, q, self.domain.grids()[0].weights())
        {
            self.has_limited = true;
            self.stop_at_walls(q);
        }
    }

    pub fn filter(&mut self, q: &mut [f64]) {
        for Direction { law, ends, sweep, .. } in self.axes.iter_mut().filter(|a| a.has_filter) {
            sweep.apply(None, q, WRITE, &|scheme, _, q| scheme.filter(law, ends, q));
        }
        self.limit(q);
    }
}
