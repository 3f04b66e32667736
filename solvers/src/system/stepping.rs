//! One step of a system: its length, its error, and its filter.

use ringless_basis::Complex64;

use super::{Method, System};
use crate::parallel::jobs::in_parts;
use crate::space::Terms;
use crate::time::control::rms;
use crate::time::ssprk3;
use crate::{Attempt, RungeKutta, StepLimit, Stepper};

/// The first-order scheme may need a shorter step than a fixed one, at the ends of Lobatto points.
const MOST_HALVINGS: u32 = 8;

impl System {
    /// Writes the unfiltered state at t + Δt beside the present one, and returns its estimated error.
    fn advance(&mut self, t: f64, dt: f64) -> f64 {
        let Self { operator, stability, states: [q, next, spare], .. } = self;
        (operator.step, operator.times) = (dt, self.events.between_jumps(t + 0.5 * dt));
        let error = match &mut self.method {
            Method::Ssprk3 => {
                ssprk3::step((t, dt), q, [next, spare], |stage, current, next| {
                    operator.rate(Terms::all(&operator.equation), stage.time, current, next);
                    stability.expect_outside(operator);
                    in_parts(operator.threads(), next, &|j, next| {
                        stage.apply(&q[j..], &current[j..], next)
                    });
                });
                let errors = next
                    .iter()
                    .zip(spare.iter())
                    .zip(q.iter())
                    .map(|((new, second), q)| new - 2.0 * second + q);
                if self.control.tolerance.is_some() { rms(errors) } else { 0.0 }
            }
            Method::Explicit(method, rates) => {
                method.step((t, dt), q, (next, rates), &mut |time, stage, rate| {
                    operator.rate(Terms::all(&operator.equation), time, stage, rate);
                });
                rms(rates[4].iter().copied())
            }
            Method::Etdrk4(method) => {
                method.modes.fill(Complex64::ZERO);
                operator.add_modes(q, &mut method.modes);
                let modes = method.step((t, dt), &mut |stage, time, modes, rates| {
                    if stage > 0 {
                        operator.synthesise(modes, next);
                    }
                    operator.nonlinear_modes(time, if stage > 0 { next } else { q }, spare, rates);
                });
                operator.synthesise(modes, next);
                (2.0 * method.squared_error(0..method.modes.len())).sqrt()
            }
            Method::Imex(method) => method.step(operator, t, dt, q, next),
        };
        stability.expect_outside(operator);
        operator.step = 0.0;
        // Forward Euler errs so much that its user must hear of it.
        let is_crude = matches!(self.method, Method::Explicit(RungeKutta::Euler, _));
        if self.control.tolerance.is_some() || is_crude { operator.slab.rms(error) } else { 0.0 }
    }

    /// The same, in two halves if the limiter needs that; and whether the new state is sound.
    fn advance_in_halves(&mut self, t: f64, dt: f64, halvings: u32) -> (f64, bool) {
        let (error, is_sound) = (self.advance(t, dt), self.is_sound());
        if is_sound || halvings == 0 || !self.is_explicit() {
            return (error, is_sound);
        }
        let first = self.advance_in_halves(t, 0.5 * dt, halvings - 1);
        if !first.1 {
            return first;
        }
        self.states.swap(0, 1);
        let second = self.advance_in_halves(t + 0.5 * dt, 0.5 * dt, halvings - 1);
        (first.0 + second.0, second.1)
    }

    /// Whether the limiter has kept the new state physical. It may need a shorter step for that.
    fn is_sound(&mut self) -> bool {
        if !self.operator.has_limiter() {
            return true;
        }
        let is_too_long = self.operator.take_needs_shorter_step();
        !self.operator.slab.ranks.any(is_too_long)
            && self.stability.is_physical(&self.operator, &self.states[1])
    }
}

/// A stiff step is prepared for its length, which should thus seldom change.
fn in_quarter_octaves(speed: f64, of_data: f64) -> f64 {
    let excess = (4.0 * (speed / of_data).log2()).round().max(0.0);
    if excess.is_finite() { of_data * (excess / 4.0).exp2() } else { speed.log2().ceil().exp2() }
}

impl Stepper for System {
    fn state(&self) -> &[f64] {
        &self.states[0]
    }

    fn step_limit(&mut self) -> StepLimit {
        let Self { operator, stability, states: [q, ..], .. } = self;
        let step = match self.method {
            Method::Ssprk3 | Method::Explicit(..) => {
                stability.step_for(operator, Terms::all(&operator.equation), q, |own, _| own)
            }
            _ => stability.step_for(operator, Terms::FLUX, q, in_quarter_octaves),
        };
        self.stable_step = (self.share() * step).min(self.longest_step);
        self.sound_step = self.stability.sound_cfl() * self.reach() * step;
        let accurate_step = self.control.step.min(self.sound_step);
        StepLimit { accurate_step, ..StepLimit::new(self.stable_step, self.most_cfl()) }
    }

    fn step(&mut self, t: f64, dt: f64) -> bool {
        loop {
            match self.attempt(t, dt, true) {
                Attempt::Preparing => {}
                attempt => return attempt == Attempt::Taken,
            }
        }
    }

    fn attempt(&mut self, t: f64, dt: f64, is_fixed: bool) -> Attempt {
        if let Method::Imex(method) = &mut self.method
            && !method.prepare(&mut self.operator, dt)
        {
            return Attempt::Preparing;
        }
        let (error, is_sound) =
            self.advance_in_halves(t, dt, if is_fixed { MOST_HALVINGS } else { 0 });
        if self.control.tolerance.is_some() || self.damping.is_due() {
            self.control.look_at(self.operator.slab.ranks.range_of(&self.states[1]));
        }
        // Rounding ends any refinement, and a state that no step keeps sound has blown up.
        let (judged, least) = match is_sound {
            true => (error, 1e-13 * t.abs() + 1e-100),
            false => (f64::INFINITY, 1e-4 * self.stable_step.min(1e6 * dt)),
        };
        if dt <= least {
            self.control.step = self.control.step.max(2.0 * least);
        } else if !is_fixed && !self.control.accepts(dt, judged, self.damping.in_step(dt)) {
            self.operator.take_has_limited();
            return Attempt::Rejected;
        }
        self.control.record(error, self.damping.in_step(dt));
        self.has_overstepped |= dt > 1.2 * self.sound_step;
        // Steps that are short for the sake of their error must not filter harder.
        self.unfiltered_time += dt;
        let [q, next, spare] = &mut self.states;
        if is_fixed
            || self.control.step >= self.stable_step
            || self.unfiltered_time >= self.stable_step
        {
            self.damping.filter(
                &mut self.operator,
                std::mem::take(&mut self.unfiltered_time),
                next,
                [spare, q],
            );
        }
        std::mem::swap(q, next);
        self.end_step();
        // Without a filter, the limiter has seen this very state.
        let is_checked = self.operator.has_limiter() && !self.operator.has_filter();
        if is_sound && (is_checked || !self.has_blown_up(self.state())) {
            Attempt::Taken
        } else {
            Attempt::BlownUp
        }
    }

    fn next_stop(&self, t: f64, dt: f64) -> Option<f64> {
        self.events.next(t, dt)
    }
}
