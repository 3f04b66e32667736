//! Keeps a density and a pressure positive, on any scheme (after Hu, Adams and Shu).
//!
//! The first-order Lax–Friedrichs scheme gives a safe state. The scheme's own state differs from it
//! by a flux A through each face between two nodes, and the limiter lets a share θ of that through:
//!
//! ```text
//! qⱼ = safeⱼ − (θⱼ₊½ Aⱼ₊½ − θⱼ₋½ Aⱼ₋½) / wⱼ
//! ```
//!
//! That is the mean of two states, each of which feels one face twice over. θ is the greatest share
//! that leaves the states on both sides of its face physical. So the limiter is local, it conserves
//! every quantity, and it favours no direction.

use ringless_basis::{Grid, GridKind};

use super::bundle::greatest;
use super::faces::Faces;
use super::gentle::Change;
use super::shares::Shares;
use crate::physics::equation::AxisLaw;
use crate::{End, Ends};

/// The first-order scheme is unstable past c Δt/w = 2.
const MOST_COURANT: f64 = 1.5;

pub(super) struct Limiter {
    /// Whether it has acted since this was cleared.
    pub has_acted: bool,
    /// Whether it has done so where the step is too long for the first-order scheme.
    pub needs_shorter_step: bool,
    /// The number of the quantity that must stay positive.
    density: usize,
    /// w: the length of each node's cell.
    weights: Vec<f64>,
    kind: GridKind,
    faces: Faces,
    shares: Shares,
    /// The safe state, and the scheme's own.
    safe: Vec<f64>,
    change: Change,
    /// A of every quantity, at each face.
    fluxes: Vec<f64>,
    /// Scratch for a value at the nodes, and for one at the faces.
    at_nodes: Vec<f64>,
    at_faces: Vec<f64>,
}

impl Limiter {
    /// `None` if the law needs none.
    pub fn of(law: &AxisLaw, grid: &Grid) -> Option<Self> {
        let (points, components, density) =
            (grid.points(), law.components, law.positive_component()?);
        Some(Self {
            has_acted: false,
            needs_shorter_step: false,
            density,
            weights: grid.weights().into(),
            kind: grid.kind(),
            faces: Faces::new(components, Vec::new()),
            safe: vec![0.0; components * points],
            change: Change::new(components, points, 1),
            shares: Shares::new(density, components, points),
            fluxes: vec![0.0; components * (points + 1)],
            at_nodes: vec![0.0; points],
            at_faces: vec![0.0; points + 1],
        })
    }

    /// Changes −f(q)ₓ as far as an Euler step of Δt needs.
    pub fn limit_rate(&mut self, law: &AxisLaw, ends: &Ends, dt: f64, q: &[f64], rate: &mut [f64]) {
        if self.change.harsh_lanes(law, q, Some((dt, rate))).next().is_none() {
            return;
        }
        self.step_at_first_order(law, ends, dt, q);
        if self.blend(law, ends) {
            for ((rate, q), blended) in rate.iter_mut().zip(q).zip(&self.change.wanted) {
                *rate = (blended - q) * dt.recip();
            }
            let nodes = self.at_nodes.iter().zip(&self.weights).zip(self.shares.values.windows(2));
            self.needs_shorter_step |= nodes.fold(false, |any, ((c, w), shares)| {
                any | (dt * c.abs() > MOST_COURANT * w) & (shares[0].min(shares[1]) < 1.0)
            });
        }
    }

    /// Applies a filter to a physical state, as far as that stays so.
    pub fn limit_filter(
        &mut self,
        law: &AxisLaw,
        ends: &Ends,
        q: &mut [f64],
        filter: &mut dyn FnMut(&mut [f64]),
    ) {
        self.change.wanted.copy_from_slice(q);
        filter(&mut self.change.wanted);
        if self.change.harsh_lanes(law, q, None).next().is_some() {
            self.safe.copy_from_slice(q);
            self.blend(law, ends);
        }
        q.copy_from_slice(&self.change.wanted);
    }

    /// Lets a state diffuse around its unphysical nodes, until there are none.
    pub fn repair(&mut self, law: &AxisLaw, q: &mut [f64]) {
        let (points, pressure) = (self.weights.len(), &mut self.at_nodes);
        for _ in 0..16 * points {
            law.pressures(q, pressure);
            let is_bad = |j: usize| q[self.density * points + j].min(pressure[j]) <= 0.0;
            if !(0..points).any(is_bad) {
                return;
            }
            self.safe.copy_from_slice(q);
            for j in (1..points).filter(|&j| is_bad(j - 1) || is_bad(j)) {
                let [left, right] = [self.weights[j - 1], self.weights[j]];
                for (new, q) in self.safe.chunks_mut(points).zip(q.chunks(points)) {
                    let moved = 0.25 * left.min(right) * (q[j] - q[j - 1]);
                    (new[j - 1], new[j]) = (new[j - 1] + moved / left, new[j] - moved / right);
                }
            }
            q.copy_from_slice(&self.safe);
            self.has_acted = true;
        }
    }

    fn step_at_first_order(&mut self, law: &AxisLaw, ends: &Ends, dt: f64, q: &[f64]) {
        let Self { weights, safe, fluxes, at_faces: faces, at_nodes: speeds, .. } = self;
        let (points, f) = (weights.len(), &mut fluxes[..q.len()]);
        law.fluxes(q, f);
        law.speeds(q, speeds);
        let at_ends = self.faces.fluxes(law, ends, q);
        for (i, safe) in safe.chunks_mut(points).enumerate() {
            let (q, f) = (&q[i * points..][..points], &f[i * points..][..points]);
            (faces[0], faces[points]) = (at_ends[2 * i], at_ends[2 * i + 1]);
            let sides = q.windows(2).zip(f.windows(2)).zip(speeds.windows(2));
            for (face, ((q, f), c)) in faces[1..].iter_mut().zip(sides) {
                *face = 0.5 * (f[0] + f[1]) - 0.5 * c[0].abs().max(c[1].abs()) * (q[1] - q[0]);
            }
            for ((safe, q), (f, w)) in safe.iter_mut().zip(q).zip(faces.windows(2).zip(&*weights)) {
                *safe = q - dt * (f[1] - f[0]) / w;
            }
        }
        stop_at_walls(law, ends, self.kind, safe);
    }

    /// Draws the wanted state toward the safe one. Returns whether that was needed.
    fn blend(&mut self, law: &AxisLaw, ends: &Ends) -> bool {
        self.find_fluxes();
        let Self { weights, safe, change: Change { wanted, .. }, fluxes, shares, .. } = self;
        shares.find(law, safe, fluxes, weights);
        let (points, shares) = (weights.len(), &mut shares.values);
        if ends.kinds.is_none() {
            let at_seam = shares[0].min(shares[points]);
            (shares[0], shares[points]) = (at_seam, at_seam);
        }
        if shares.iter().all(|&share| share == 1.0) {
            return false;
        }
        let quantities = wanted.chunks_mut(points).zip(safe.chunks(points));
        for ((blended, safe), fluxes) in quantities.zip(fluxes.chunks_mut(points + 1)) {
            fluxes.iter_mut().zip(&*shares).for_each(|(flux, share)| *flux *= share);
            for ((q, safe), (a, w)) in
                blended.iter_mut().zip(safe).zip(fluxes.windows(2).zip(&*weights))
            {
                *q = safe - (a[1] - a[0]) / w;
            }
        }
        stop_at_walls(law, ends, self.kind, wanted);
        self.has_acted = true;
        true
    }

    /// The two states fix A up to a constant. It vanishes at an end where they share their flux,
    /// and it is small at most faces; so the middle one of those three guesses is taken.
    fn find_fluxes(&mut self) {
        let is_ring = self.kind == GridKind::Fourier;
        let Self { weights, safe, change: Change { wanted, .. }, fluxes, at_faces: sorted, .. } =
            self;
        let points = weights.len();
        let quantities = wanted.chunks(points).zip(safe.chunks(points));
        for ((wanted, safe), a) in quantities.zip(fluxes.chunks_mut(points + 1)) {
            let mut sum = 0.0;
            a[0] = 0.0;
            for ((a, w), (wanted, safe)) in
                a[1..].iter_mut().zip(&*weights).zip(wanted.iter().zip(safe))
            {
                sum += w * (safe - wanted);
                *a = sum;
            }
            let size = greatest(a);
            let mut offset = 0.5 * sum;
            if is_ring || sum.abs() > 1e-9 * size {
                // On a ring the last face is the first.
                let sorted = &mut sorted[usize::from(is_ring)..];
                sorted.copy_from_slice(&a[usize::from(is_ring)..]);
                let [low, high] = [(sorted.len() - 1) / 2, sorted.len() / 2]
                    .map(|k| *sorted.select_nth_unstable_by(k, f64::total_cmp).1);
                offset = 0.5 * (low + high);
                if !is_ring {
                    offset = offset.max(sum.min(0.0)).min(sum.max(0.0));
                }
            }
            a.iter_mut().for_each(|a| *a -= offset);
        }
    }
}

/// The end of a uniform grid lies in the mirror, where an odd quantity vanishes.
fn stop_at_walls(law: &AxisLaw, ends: &Ends, kind: GridKind, q: &mut [f64]) {
    let points = q.len() / law.components;
    for side in
        (0..2).filter(|&side| kind == GridKind::Uniform && ends.kind(side) == Some(End::Wall))
    {
        let odd = (0..law.components).filter(|&i| law.parity(i) < 0.0);
        odd.for_each(|i| q[i * points + side * (points - 1)] = 0.0);
    }
}
