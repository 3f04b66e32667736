//! A record of what a scheme's filter, or its dissipation, takes from the solution.

use super::control::rms;
use crate::parallel::slab::Slab;
use crate::space::bundle::greatest;
use crate::space::operator::Operator;

/// After the first so many steps, one in so many is measured. A system on a plane costs more.
const INTERVALS: [[u64; 2]; 2] = [[8, 8], [1, 32]];
/// What is taken at a shock has fallen by half, from this many nodes away to that many.
const AWAY: [usize; 2] = [12, 20];

pub(crate) struct Damping {
    steps: u64,
    /// As roots of mean squares: what the filter last took, and the rate at which the scheme damps.
    filtered: f64,
    rate: f64,
    quantities: Vec<Record>,
    intervals: [u64; 2],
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
    fn look_at(&mut self, q: &[f64], slab: &Slab) {
        let (low, high) = slab.ranks.range_of(q);
        self.greatest_range = self.greatest_range.max(high - low);
        if high > low && !self.has_steepened {
            let along = |(axis, points): (usize, &usize)| {
                let stride = slab.domain.stride(axis);
                let pairs = q.chunks(stride * points).flat_map(|q| q.iter().zip(&q[stride..]));
                pairs.fold(0.0, |most, (a, b)| (b - a).abs().max(most))
            };
            let steepest = slab.shape.iter().enumerate().map(along).fold(0.0, f64::max);
            let steepness = slab.ranks.max([steepest])[0] / (high - low);
            self.has_steepened = steepness > 1.3 * *self.first_steepness.get_or_insert(steepness);
        }
    }
}

impl Damping {
    pub fn new(operator: &Operator) -> Self {
        let (components, is_line) = (operator.equation.law.components(), operator.axes.len() == 1);
        Self {
            steps: 0,
            filtered: 0.0,
            rate: 0.0,
            quantities: vec![Record::default(); components],
            intervals: INTERVALS[usize::from(components > 1 && !is_line)],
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
        self.steps < self.intervals[0] || (self.steps + 1).is_multiple_of(self.intervals[1])
    }

    /// Filters a state after the time Δt. The other arrays are scratch.
    pub fn filter(
        &mut self,
        operator: &mut Operator,
        dt: f64,
        q: &mut [f64],
        [loss, rates]: [&mut [f64]; 2],
    ) {
        let (is_measured, points) = (self.is_due(), operator.slab.points());
        self.steps += 1;
        if !is_measured {
            return operator.filter(q);
        }
        for (own, q) in self.quantities.iter_mut().zip(q.chunks(points)) {
            own.look_at(q, &operator.slab);
        }
        loss.copy_from_slice(q);
        operator.filter(q);
        loss.iter_mut().zip(&*q).for_each(|(loss, q)| *loss = (*loss - q).abs());
        operator.damping(q, rates);
        let slab = &operator.slab;
        [self.filtered, self.rate] = [&loss, &rates].map(|own| slab.rms(rms(own.iter().copied())));
        loss.iter_mut().zip(&*rates).for_each(|(loss, rate)| *loss += dt * rate.abs());
        let weight = if self.steps <= self.intervals[0] { 1.0 } else { self.intervals[1] as f64 };
        for (own, loss) in self.quantities.iter_mut().zip(loss.chunks(points)) {
            let most = slab.ranks.max([greatest(loss)])[0];
            let peak = || loss.iter().position(|&own| own == most);
            let is_of_waves = !own.has_steepened
                && slab.ranks.any(peak().is_some_and(|peak| is_spread(slab, loss, peak)));
            own.losses[0] += weight * most;
            own.losses[1] += weight * most * f64::from(is_of_waves);
        }
    }
}

/// Whether a loss is still half as large some way from its peak, in every direction that has room.
fn is_spread(slab: &Slab, loss: &[f64], peak: usize) -> bool {
    slab.shape.iter().enumerate().all(|(axis, &points)| {
        let stride = slab.domain.stride(axis);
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
