//! The stable step of an operator, from the speeds of its waves; and whether a state has blown up.

use ringless_basis::range_of;

use super::survey::Survey;
use crate::End;
use crate::physics::speeds::Speeds;
use crate::space::bundle::greatest;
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
    survey: Survey,
    /// The range of the initial and boundary data so far, and the size that they will reach.
    data_range: (f64, f64),
    data_size: f64,
    /// Scratch for the state at an end.
    end: Vec<f64>,
}

impl Stability {
    pub fn new(operator: &mut Operator, initial: &[f64]) -> Self {
        let (mut speeds, mut survey) = (Speeds::new(1), Survey::new(operator));
        let (fastest, is_line) = (
            fastest(operator, (&mut speeds, &mut survey), &|_| 0.0, initial).to_vec(),
            operator.axes.len() == 1,
        );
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
            (limits, given.unwrap_or(&fastest)[axis])
        };
        let axes = operator.axes.iter_mut().enumerate().map(along).collect();
        let end = vec![0.0; operator.equation.law.components()];
        Self {
            axes,
            of_boundary: 0.0,
            follows_velocity: false,
            speeds,
            survey,
            data_range: operator.slab.ranks.range_of(initial),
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
            let (lines, mut end) = (ends.of_lines.len().max(1), std::mem::take(&mut self.end));
            end.fill(f64::NAN);
            for (side, line) in (0..2).flat_map(|side| (0..lines).map(move |line| (side, line))) {
                let is_given = match ends.kind_of(side, line) {
                    Some(End::Outflow) => !ends.varies(),
                    kind => kind == Some(End::Inflow),
                };
                let state = || ends.outside[side][line..].iter().step_by(lines);
                if is_given && !state().eq(&end) {
                    end.iter_mut().zip(state()).for_each(|(end, q)| *end = *q);
                    self.expect(operator, &end);
                }
            }
            self.end = end;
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
        let (points, equation) = (operator.slab.points(), &operator.equation);
        let is_free = !equation.has_maximum_principle() && equation.velocity.is_none();
        let weight = |axis: usize| self.axes[axis].0.step(1.0, Terms::FLUX).recip();
        let fastest = match is_free && !self.axes[0].0.is_set_at_ends {
            true => fastest(operator, (&mut self.speeds, &mut self.survey), &weight, q),
            false => &[],
        };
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
            } else if let Some(&own) = fastest.get(axis) {
                // A blast soon slows down.
                let least = if law.components > 1 { self.of_boundary } else { speed };
                speed = least.max(own);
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

    /// Whether the state is finite, with a positive density and pressure.
    pub fn is_physical(&mut self, operator: &Operator, q: &[f64]) -> bool {
        let law = &operator.equation.law;
        let faults = self.survey.greatest(operator, q, &|q, [pressures, _], faults| {
            law.pressures(q, pressures);
            let density = &q[law.positive_component().unwrap_or(0) * pressures.len()..];
            let pairs = pressures.iter().zip(density);
            let is_positive = pairs.fold(true, |holds, (&p, &rho)| holds & (p > 0.0) & (rho > 0.0));
            faults[0] += f64::from(!is_positive || !is_within(q, f64::MAX));
        });
        faults[0] == 0.0
    }

    pub fn has_blown_up(&self, operator: &Operator, q: &[f64]) -> bool {
        let (equation, points) = (&operator.equation, operator.slab.points());
        let (low, high) = self.data_range;
        operator.slab.ranks.any(match equation.law.positive_component() {
            Some(i) => {
                !is_within(q, f64::MAX)
                    || !q[i * points..][..points].iter().fold(true, |holds, &u| holds & (u > 0.0))
            }
            None if !equation.has_maximum_principle() => !is_within(q, 1e150),
            // Ringing adds a fraction of the data's size; only instability adds this.
            None => !is_within(q, 10.0 * high.max(-low).max(self.data_size)),
        })
    }

    /// When the viscosity is too small, the advective form seldom overflows, but its ringing grows
    /// far taller than the whole range of the data.
    pub fn has_diverged(&self, u: &[f64]) -> bool {
        let (low, high) = self.data_range;
        let slack = 1.25 * (high - low) + 1e-9 * high.max(-low);
        !u.iter().fold(true, |holds, u| holds & (low - slack..=high + slack).contains(u))
    }
}

/// The speed of the fastest wave along each axis. Where those do not meet at one node, all are
/// lowered to what counts for the step. Each weight is the reciprocal of the step at the speed 1.
fn fastest<'a>(
    operator: &Operator,
    (speeds, survey): (&mut Speeds, &'a mut Survey),
    weight: &(dyn Fn(usize) -> f64 + Sync),
    q: &[f64],
) -> &'a [f64] {
    let rank = operator.axes.len();
    if operator.equation.law.components() == 1 {
        let (range, fastest) = (operator.slab.ranks.range_of(q), &mut survey.results()[..rank]);
        for (Direction { law, .. }, fastest) in operator.axes.iter().zip(&mut *fastest) {
            *fastest = speeds.greatest_between(law, range);
        }
        return fastest;
    }
    let results = survey.greatest(operator, q, &|q, [speeds, sums], results| {
        sums.fill(0.0);
        for (axis, Direction { law, .. }) in operator.axes.iter().enumerate() {
            law.speeds(q, speeds);
            let weight = weight(axis);
            sums.iter_mut().zip(&*speeds).for_each(|(sum, speed)| *sum += weight * speed.abs());
            results[axis] = results[axis].max(greatest(speeds));
        }
        results[rank] = results[rank].max(greatest(sums));
    });
    let apart: f64 = (0..rank).map(|axis| weight(axis) * results[axis]).sum();
    let share = (results[rank] / apart).min(1.0);
    results.iter_mut().for_each(|speed| *speed *= share);
    &results[..rank]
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
