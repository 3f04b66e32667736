//! The stable step of an operator, from the speeds of its waves; and whether a state has blown up.

use ringless_basis::range_of;

use crate::physics::speeds::Speeds;
use crate::space::operator::{Direction, Operator};
use crate::space::{StepLimits, Terms};

pub(crate) struct Stability {
    /// For each axis: its scheme's limits, and the fastest wave in the data so far.
    axes: Vec<(StepLimits, f64)>,
    /// The fastest wave in a system's boundary data.
    of_boundary: f64,
    /// Whether a given velocity counts as it is now, since the control of the error sees it grow.
    pub follows_velocity: bool,
    speeds: Speeds,
    /// The range of the initial and boundary data so far, and the size that they will reach.
    data_range: (f64, f64),
    data_size: f64,
    /// Scratch for the state at an end.
    end: Vec<f64>,
}

impl Stability {
    pub fn new(operator: &mut Operator, initial: &[f64]) -> Self {
        let (mut speeds, is_line) =
            (Speeds::new(operator.domain.points()), operator.axes.len() == 1);
        let given = operator.equation.velocity.as_ref().map(|(_, speeds)| speeds);
        let along = |(axis, direction): (usize, &mut Direction)| {
            let (mut limits, Direction { law, ends, .. }) =
                (direction.parts().1.limits(), direction);
            // A closed end answers a wave with another, which stiffens the Lax–Friedrichs penalty.
            if limits.is_set_at_ends && law.components > 1 && !(ends.is_open(0) && ends.is_open(1))
            {
                limits.factors[0] *= 2.0;
            }
            limits.is_set_at_ends &= is_line;
            (limits, given.map_or_else(|| speeds.greatest(law, initial), |given| given[axis]))
        };
        let axes = operator.axes.iter_mut().enumerate().map(along).collect();
        let end = vec![0.0; operator.equation.law.components()];
        Self {
            axes,
            of_boundary: 0.0,
            follows_velocity: false,
            speeds,
            data_range: range_of(initial),
            data_size: 0.0,
            end,
        }
    }

    /// Allows for a state that the boundary data reach.
    pub fn expect(&mut self, operator: &Operator, q: &[f64]) {
        let (low, high) = self.data_range;
        if q.len() > 1 {
            for (Direction { law, .. }, (_, speed)) in operator.axes.iter().zip(&mut self.axes) {
                self.of_boundary = self.of_boundary.max(self.speeds.at_nodes(law, q));
                *speed = speed.max(self.of_boundary);
            }
        } else if !(low..=high).contains(&q[0]) {
            self.data_range = (low.min(q[0]), high.max(q[0]));
            self.expect_between(operator, self.data_range);
        }
    }

    /// The same for scalar data of either sign, whose range is not known yet.
    pub fn expect_size(&mut self, operator: &Operator, size: f64) {
        self.data_size = self.data_size.max(size);
        self.expect_between(operator, (-size, size));
    }

    fn expect_between(&mut self, operator: &Operator, range: (f64, f64)) {
        for (Direction { law, .. }, (_, speed)) in operator.axes.iter().zip(&mut self.axes) {
            *speed = speed.max(self.speeds.greatest_between(law, range));
        }
    }

    /// The same for the states that are now outside the open ends.
    pub fn expect_outside(&mut self, operator: &Operator) {
        for Direction { ends, .. } in operator.axes.iter().filter(|axis| axis.ends.data.is_some()) {
            let open = (0..2).filter(|&side| ends.is_open(side));
            open.for_each(|side| self.expect(operator, &ends.outside[side]));
        }
    }

    /// The step of SSPRK3 for some terms, at the speeds of the data.
    pub fn step_for_data(&self, terms: Terms) -> f64 {
        combined(self.axes.iter().map(|(limits, speed)| limits.step(*speed, terms)))
    }

    /// The same for a state. `adjust` gets its speed and that of the data, and gives the one to use.
    /// What rings does not count where the data bound the true speeds, or the cells are long.
    pub fn step_for(
        &mut self,
        operator: &Operator,
        terms: Terms,
        q: &[f64],
        adjust: fn(f64, f64) -> f64,
    ) -> f64 {
        let (points, is_bounded) =
            (operator.domain.points(), operator.equation.has_maximum_principle());
        let along = |(axis, &(limits, of_data)): (usize, &(StepLimits, f64))| {
            let (law, mut speed) = (&operator.axes[axis].law, of_data);
            if let Some(velocity) = operator.velocity.get(axis).filter(|_| self.follows_velocity) {
                let (low, high) = range_of(velocity);
                speed = speed.min(1.5 * high.max(-low));
            }
            if limits.is_set_at_ends {
                for node in [0, points - 1] {
                    self.end
                        .iter_mut()
                        .enumerate()
                        .for_each(|(i, end)| *end = q[i * points + node]);
                    speed = speed.max(self.speeds.at_nodes(law, &self.end));
                }
            } else if !is_bounded && operator.equation.velocity.is_none() {
                // A blast soon slows down.
                let least = if law.components > 1 { self.of_boundary } else { speed };
                speed = least.max(self.speeds.greatest(law, q));
            }
            limits.step(adjust(speed, of_data), terms)
        };
        combined(self.axes.iter().enumerate().map(along))
    }

    pub fn most_cfl(&self) -> f64 {
        self.axes.iter().map(|(limits, _)| limits.most_cfl).fold(f64::INFINITY, f64::min)
    }

    pub fn sound_cfl(&self) -> f64 {
        self.axes.iter().map(|(limits, _)| limits.sound_cfl).fold(f64::INFINITY, f64::min)
    }

    /// Whether every pressure is positive.
    pub fn is_physical(&mut self, operator: &Operator, q: &[f64]) -> bool {
        let pressures = &mut self.speeds.scratch[..operator.domain.points()];
        operator.equation.law.pressures(q, pressures);
        pressures.iter().fold(true, |holds, &p| holds & (p > 0.0))
    }

    pub fn has_blown_up(&self, operator: &Operator, q: &[f64]) -> bool {
        let (equation, points) = (&operator.equation, operator.domain.points());
        let (low, high) = self.data_range;
        match equation.law.positive_component() {
            Some(i) => {
                !is_within(q, f64::MAX)
                    || !q[i * points..][..points].iter().fold(true, |holds, &u| holds & (u > 0.0))
            }
            None if !equation.has_maximum_principle() => !is_within(q, 1e150),
            // Ringing adds a fraction of the data's size; only instability adds this.
            None => !is_within(q, 10.0 * high.max(-low).max(self.data_size)),
        }
    }

    /// When the viscosity is too small, the advective form seldom overflows, but its ringing grows
    /// far taller than the whole range of the data.
    pub fn has_diverged(&self, u: &[f64]) -> bool {
        let (low, high) = self.data_range;
        let slack = 1.25 * (high - low) + 1e-9 * high.max(-low);
        !u.iter().fold(true, |holds, u| holds & (low - slack..=high + slack).contains(u))
    }
}

/// The eigenvalues of the axes add up, and so do the reciprocals of their steps.
fn combined(steps: impl Iterator<Item = f64>) -> f64 {
    steps.reduce(|a, b| 1.0 / (1.0 / a + 1.0 / b)).unwrap_or(f64::INFINITY)
}

/// Whether every |uⱼ| is within the bound, which NaN is not.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn is_within(u: &[f64], bound: f64) -> bool {
    // With no early exit, the loop runs on vectors.
    u.iter().fold(true, |within, u| within & (u.abs() <= bound))
}
