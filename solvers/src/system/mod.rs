//! Any equation on any schemes, on a domain of any rank.

mod stepping;

use ndarray::Array2;

use crate::linear::dense::largest;
use crate::parallel::storage::Aligned;
use crate::space::Terms;
use crate::space::operator::Operator;
use crate::time::control::Control;
use crate::time::damping::Damping;
use crate::time::etdrk4::Etdrk4;
use crate::time::events::Events;
use crate::time::imex::Imex;
use crate::time::spectrum::{Spectrum, TimeMethod};
use crate::time::stability::{Stability, is_within};
use crate::{Discretisation, Ends, Equation, Ranks, RungeKutta, SolverError, StepSize};

/// The semi-discrete system with its state. That holds the first quantity at every node, then the
/// second, and so on; x varies fastest.
///
/// On a plane or in a volume it runs on rayon's current threads, and its results do not depend on
/// their number. Several [ranks](Self::on_ranks) can share it too.
pub struct System {
    pub(crate) operator: Operator,
    pub(crate) stability: Stability,
    method: Method,
    /// The present state, and room for two stages.
    states: [Aligned; 3],
    longest_step: f64,
    /// Whether the end nodes hold the data themselves.
    is_dirichlet: bool,
    limited_steps: u64,
    control: Control,
    damping: Damping,
    events: Events,
    /// The stable step of the present state, and that at which its shortest waves begin to grow.
    stable_step: f64,
    sound_step: f64,
    /// The time since the filter last acted.
    unfiltered_time: f64,
    has_overstepped: bool,
}

/// What a run has lost so far. The errors are estimates, as shares of the solution's range.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// The error of the time steps, if there is a [tolerance](System::with_tolerance).
    pub to_time_steps: f64,
    /// What the scheme has damped away or distorted.
    pub to_damping: f64,
    /// The part of that which no shock can have caused.
    pub of_waves: f64,
    /// Whether a fixed step was so long that the shortest waves grew.
    pub has_overstepped: bool,
}

enum Method {
    /// It has a form of its own, which needs less memory than its table would.
    Ssprk3,
    Explicit(RungeKutta, [Vec<f64>; 5]),
    Etdrk4(Etdrk4),
    Imex(Imex),
}

impl System {
    /// From the scheme and the ends of each axis, x first, and the initial state. It steps by SSPRK3.
    pub fn new(
        equation: Equation,
        axes: impl Into<Vec<(Discretisation, Ends)>>,
        initial: &[f64],
    ) -> Result<Self, SolverError> {
        Self::on_ranks(equation, axes.into(), initial, &Ranks::default())
    }

    /// The same on some ranks, which all make the same calls. Each holds its [share](Ranks::share)
    /// of the last axis, in every state and in what a source gets.
    pub fn on_ranks(
        equation: Equation,
        axes: Vec<(Discretisation, Ends)>,
        initial: &[f64],
        ranks: &Ranks,
    ) -> Result<Self, SolverError> {
        let is_dirichlet = axes.iter().any(|(on, _)| on.boundary_order.is_some());
        let mut operator = Operator::new(equation, axes, ranks)?;
        let (points, components) = (operator.slab.points(), operator.equation.law.components());
        let refuse = |cause: &str| Err(SolverError::Setup(cause.into()));
        if ranks.any(initial.len() != components * points || !is_within(initial, f64::MAX)) {
            return refuse("the initial state needs a finite value of each quantity at each node");
        }
        let domain = &operator.slab.domain;
        for (axis, grid) in operator.axes.iter_mut().zip(domain.grids()) {
            let (ends, lines) = (&mut axis.ends, domain.points() / grid.points());
            if lines > 1 && ends.data.is_none() && (ends.is_open(0) || ends.is_open(1)) {
                return refuse("an open side of a plane or a volume needs the state outside it");
            } else if ends.varies() && ends.of_lines.len() != lines {
                return refuse("two sides need a pair of conditions for each line between them");
            }
            ends.outside = [0, points - 1].map(|node| {
                let state = initial.iter().skip(node).step_by(points);
                state.flat_map(|&q| std::iter::repeat_n(q, ends.of_lines.len().max(1))).collect()
            });
        }
        let mut states = [(); 3].map(|()| Aligned::zeros(initial.len()));
        states[0].copy_from_slice(initial);
        Ok(Self {
            stability: Stability::new(&mut operator, initial),
            damping: Damping::new(&operator),
            operator,
            method: Method::Ssprk3,
            states,
            longest_step: f64::INFINITY,
            is_dirichlet,
            limited_steps: 0,
            control: Control::new(ranks.range_of(initial)),
            events: Events::default(),
            stable_step: f64::INFINITY,
            sound_step: f64::INFINITY,
            unfiltered_time: 0.0,
            has_overstepped: false,
        })
    }

    /// Shortens the steps for a state that the boundary data will reach later on.
    pub fn expect(&mut self, q: &[f64]) {
        self.stability.expect(&self.operator, q);
    }

    /// Says that the state varies along one axis alone. The limiter then acts as it does on a line.
    #[must_use]
    pub fn with_planar_state(mut self) -> Self {
        self.operator.moving_axes = 1;
        self
    }

    /// Bounds the stable step, as a source or a flow at rest needs.
    #[must_use]
    pub fn with_longest_step(self, longest_step: f64) -> Self {
        Self { longest_step, ..self }
    }

    /// Estimates the error of each step, and shortens all but fixed steps until that is below a
    /// share of the solution's range. A range below `least_size` counts as that.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64, least_size: f64) -> Self {
        (self.control.tolerance, self.control.least_size) = (Some(tolerance), least_size);
        self.stability.follows_velocity = true;
        self
    }

    /// With the times at which the source, the boundary data or the velocity change, each with its
    /// duration, in a run of some length. A step lands on each change that is briefer than itself.
    /// A jump has the duration 0, and each step sees the data on its own side of it.
    #[must_use]
    pub fn with_events(self, events: Vec<(f64, f64)>, span: f64) -> Self {
        Self { events: Events::new(events, span), ..self }
    }

    /// What the run has lost so far.
    pub fn losses(&self) -> Losses {
        let [to_damping, of_waves] = self.damping.shares(1e-3 * self.control.greatest_size);
        Losses {
            to_time_steps: self.control.total(),
            to_damping,
            of_waves,
            has_overstepped: self.has_overstepped,
        }
    }

    /// Whether viscosity and dispersion would make SSPRK3 unstable at a fixed step that the flux
    /// allows, or else slower than [stiff steps](Self::with_stiff_steps).
    pub fn is_stiff(&mut self, step: StepSize) -> bool {
        let [explicit, flux_alone] = [Terms::all(&self.operator.equation), Terms::FLUX]
            .map(|terms| self.stability.step_for_data(terms));
        let cost = if self.operator.linear_modes().is_some() { 2.0 } else { 8.0 };
        match step {
            StepSize::Fixed(dt) => explicit < dt && dt <= flux_alone && explicit < flux_alone,
            StepSize::Cfl(_) => cost * explicit < flux_alone.min(self.longest_step),
        }
    }

    /// On a line, takes viscosity and dispersion exactly on a Fourier scheme, by ETDRK4, and
    /// implicitly on the others. They then do not limit the step. Planes and volumes keep SSPRK3,
    /// and so does a given velocity.
    #[must_use]
    pub fn with_stiff_steps(mut self) -> Self {
        let operator = &mut self.operator;
        let is_possible = operator.axes.len() == 1 && operator.equation.velocity.is_none();
        if is_possible && Terms::all(&operator.equation).has_linear() {
            self.method = (operator.linear_modes().map(Etdrk4::new))
                .map_or_else(|| Method::Imex(Imex::new(operator)), Method::Etdrk4);
        }
        self
    }

    /// Steps by an explicit method. The limiter can promise a physical state only with SSPRK3.
    #[must_use]
    pub fn with_runge_kutta(mut self, method: RungeKutta) -> Self {
        self.control.powers = method.powers();
        self.method = match method {
            RungeKutta::Ssprk3 => Method::Ssprk3,
            _ => Method::Explicit(method, [(); 5].map(|()| vec![0.0; self.states[0].len()])),
        };
        self
    }

    /// The name of its time step.
    pub fn method(&self) -> &'static str {
        self.time_method().name()
    }

    fn time_method(&self) -> TimeMethod {
        match self.method {
            Method::Ssprk3 => TimeMethod::Explicit(RungeKutta::Ssprk3),
            Method::Explicit(method, _) => TimeMethod::Explicit(method),
            Method::Etdrk4(_) => TimeMethod::Etdrk4,
            Method::Imex(_) => TimeMethod::Imex,
        }
    }

    /// The eigenvalues of its Jacobian at the present state, from central differences of the rate.
    /// The limiter, and a filter that acts between the steps, are no part of that.
    pub fn spectrum(&mut self, t: f64) -> Result<Spectrum, SolverError> {
        let (mut q, terms) = (self.states[0].to_vec(), Terms::all(&self.operator.equation));
        Spectrum::check_size(q.len())?;
        let (mut transposed, mut below) = (Array2::zeros((q.len(), q.len())), vec![0.0; q.len()]);
        let step = 1e-6 * Some(largest(&q)).filter(|size| *size > 0.0).unwrap_or(1.0);
        for (j, mut column) in transposed.rows_mut().into_iter().enumerate() {
            let (column, own) = (column.as_slice_mut().expect("it is a row"), q[j]);
            for (value, rate) in [(own + step, &mut *column), (own - step, &mut below)] {
                q[j] = value;
                self.operator.rate(terms, t, &q, rate);
            }
            q[j] = own;
            column
                .iter_mut()
                .zip(&below)
                .for_each(|(above, below)| *above = (*above - below) / (2.0 * step));
        }
        Spectrum::of(&transposed, self.time_method())
    }

    /// Replaces the state by one at a time. That gets the values that the ends prescribe, and the
    /// limiter makes it physical. The next step allows for the [inflows along the sides](Ends::of_sides).
    ///
    /// # Panics
    /// If it is not as long as the initial state.
    pub fn set_state(&mut self, t: f64, mut q: Vec<f64>) {
        if self.operator.axes.iter().any(|axis| axis.ends.varies()) {
            self.operator.set_time(t);
            self.stability.expect_outside(&self.operator);
        }
        self.constrain(t, &mut q);
        self.states[0].copy_from_slice(&q);
        self.control.look_at(self.operator.slab.ranks.range_of(&q));
        self.control.record(0.0, 0.0);
    }

    /// The state, with the Dirichlet data of a time at any end nodes that are no unknowns.
    pub fn values(&mut self, t: f64) -> Vec<f64> {
        let mut q = self.states[0].to_vec();
        self.set_dirichlet_data(t, &mut q);
        q
    }

    /// In how many steps the limiter has acted since the last call.
    pub fn take_limited_steps(&mut self) -> u64 {
        std::mem::take(&mut self.limited_steps)
    }

    pub(crate) fn constrain(&mut self, t: f64, q: &mut [f64]) {
        self.operator.stop_at_walls(q);
        self.operator.repair(q);
        self.set_dirichlet_data(t, q);
    }

    pub(crate) fn set_dirichlet_data(&mut self, t: f64, q: &mut [f64]) {
        if self.is_dirichlet {
            self.operator.set_time(t);
            self.stability.expect_outside(&self.operator);
            let [left, right] = &self.operator.axes[0].ends.outside;
            (q[0], q[q.len() - 1]) = (left[0], right[0]);
        }
    }

    /// For the released types, whose callers hold the state.
    pub(crate) fn load(&mut self, q: &[f64]) -> &mut Self {
        self.states[0].copy_from_slice(q);
        self
    }

    fn is_explicit(&self) -> bool {
        matches!(self.method, Method::Ssprk3 | Method::Explicit(..))
    }

    /// The share that a step takes of the one that its explicit terms allow to SSPRK3.
    fn share(&self) -> f64 {
        match self.method {
            Method::Explicit(RungeKutta::Euler, _) => 0.5,
            Method::Ssprk3 | Method::Explicit(..) => 1.0,
            // Dispersive waves are fast, and only short steps follow them.
            Method::Etdrk4(_) if self.operator.equation.dispersion != 0.0 => 0.2,
            _ => 0.8,
        }
    }

    /// How far its stability region reaches, over SSPRK3's: along the real axis if there is
    /// viscosity, and else along the imaginary one.
    fn reach(&self) -> f64 {
        match self.method {
            Method::Explicit(RungeKutta::Euler, _) => 0.79,
            Method::Explicit(RungeKutta::Rk4, _) if self.operator.equation.viscosity > 0.0 => 1.1,
            Method::Explicit(RungeKutta::Rk4, _) => 1.63,
            _ => 1.0,
        }
    }

    /// A step that is short for the sake of its accuracy may be exceeded.
    pub(crate) fn most_cfl(&self) -> f64 {
        let flux_alone = self.stability.step_for_data(Terms::FLUX);
        self.stability.most_cfl()
            * self.reach()
            * (flux_alone / self.longest_step).max(1.0 / self.share())
    }

    pub(crate) fn end_step(&mut self) {
        let has_limited = self.operator.take_has_limited();
        self.limited_steps += u64::from(self.operator.slab.ranks.any(has_limited));
    }

    pub(crate) fn has_blown_up(&self, q: &[f64]) -> bool {
        match self.is_dirichlet && self.operator.equation.has_maximum_principle() {
            true => self.stability.has_diverged(&q[1..q.len() - 1]),
            false => self.stability.has_blown_up(&self.operator, q),
        }
    }
}
