//! A record of what a scheme's filter, or its dissipation, takes from the solution.

use ringless_basis::{Domain, range_of};

use super::control::rms;
use crate::space::operator::Operator;

/// After the first so many steps, one in so many is measured.
const INTERVAL: u64 = 8;
/// What is taken at a shock has fallen by half, from this many nodes away to that many.
const AWAY: [usize; 2] = [12, 20];

pub(crate) struct Damping {
    steps: u64,
    /// As roots of mean squares: what the filter last took, and the rate at which the scheme damps.
    filtered: f64,
    rate: f64,
    quantities: Vec<Record>,
    /// Scratch, on a line.
    rates: Vec<f64>,
}

#[derive(Clone, Default)]
struct Record {
    /// The sum of each step's greatest loss; and of those that no shock can have caused.
    losses: [f64; 2],
    greatest_range: f64,
    /// The greatest change from node to node over the range, when it first had one.
    first_steepness: Option<f64>,
    /// Whether that has grown so much that a shock is forming.
    has_steepened: bool,
}

impl Record {
    fn look_at(&mut self, q: &[f64], width: usize) {
        let (low, high) = range_of(q);
        self.greatest_range = self.greatest_range.max(high - low);
        if high > low && !self.has_steepened {
            let changes =
                q.chunks(width).flat_map(|line| line.windows(2)).map(|q| (q[1] - q[0]).abs());
            let steepness = changes.fold(0.0, f64::max) / (high - low);
            self.has_steepened = steepness > 1.3 * *self.first_steepness.get_or_insert(steepness);
        }
    }
}

impl Damping {
    pub fn new(operator: &Operator) -> Self {
        let (components, is_line) = (operator.equation.law.components(), operator.axes.len() == 1);
        let rates = vec![0.0; if is_line { components * operator.domain.points() } else { 0 }];
        Self {
            steps: 0,
            filtered: 0.0,
            rate: 0.0,
            quantities: vec![Record::default(); components],
            rates,
        }
    }

    /// About what a step loses.
    pub fn in_step(&self, dt: f64) -> f64 {
        self.filtered + self.rate * dt
    }

    /// Both sums over their quantity's range, or over a least one; for the quantity that lost most.
    pub fn shares(&self, least_range: f64) -> [f64; 2] {
        let share = |own: &Record, k: usize| own.losses[k] / own.greatest_range.max(least_range);
        [0, 1].map(|k| self.quantities.iter().fold(0.0, |most, own| share(own, k).max(most)))
    }

    /// Whether the next step is measured.
    pub fn is_due(&self) -> bool {
        self.steps < INTERVAL || (self.steps + 1).is_multiple_of(INTERVAL)
    }

    /// Filters a state after the time Δt. `loss` is scratch.
    pub fn filter(&mut self, operator: &mut Operator, dt: f64, q: &mut [f64], loss: &mut [f64]) {
        let (is_measured, points) = (self.is_due(), operator.domain.points());
        self.steps += 1;
        if !is_measured {
            return operator.filter(q);
        }
        for (own, q) in self.quantities.iter_mut().zip(q.chunks(points)) {
            own.look_at(q, operator.domain.grids()[0].points());
        }
        loss.copy_from_slice(q);
        operator.filter(q);
        loss.iter_mut().zip(&*q).for_each(|(loss, q)| *loss = (*loss - q).abs());
        self.filtered = rms(loss.iter().copied());
        if !self.rates.is_empty() {
            operator.damping(q, &mut self.rates);
            self.rate = rms(self.rates.iter().copied());
            loss.iter_mut().zip(&self.rates).for_each(|(loss, rate)| *loss += dt * rate.abs());
        }
        let weight = if self.steps <= INTERVAL { 1.0 } else { INTERVAL as f64 };
        for (own, loss) in self.quantities.iter_mut().zip(loss.chunks(points)) {
            let most = range_of(loss).1;
            let peak = loss.iter().position(|&own| own == most).unwrap_or(0);
            own.losses[0] += weight * most;
            own.losses[1] += weight
                * most
                * f64::from(!own.has_steepened && is_spread(&operator.domain, loss, peak));
        }
    }
}

/// Whether a loss is still half as large some way from its peak, in every direction that has room.
fn is_spread(domain: &Domain, loss: &[f64], peak: usize) -> bool {
    domain.grids().iter().enumerate().all(|(axis, grid)| {
        let (points, stride) = (grid.points(), domain.stride(axis));
        let (own, [near, far]) =
            (peak / stride % points, AWAY.map(|nodes| nodes.min(nodes * points / (2 * AWAY[1]))));
        let sides = [
            own.saturating_sub(far)..(own + 1).saturating_sub(near),
            own + near..(own + far + 1).min(points),
        ];
        let is_large = |j: usize| loss[peak - own * stride + j * stride] > 0.5 * loss[peak];
        sides.into_iter().filter(|side| side.len() > 2).all(|mut side| side.any(is_large))
    })
}
