//! What the difference schemes share: the ghost nodes beyond the ends, and the linear terms.

use super::Terms;
use super::faces::Faces;
use crate::physics::equation::AxisLaw;
use crate::{End, Ends};

/// The stencils' reach beyond each end.
pub(crate) const GHOSTS: usize = 3;

/// An inflow is imposed by a penalty, in units of 1/Δx, of about twice the weight that the
/// one-sided stencils give to the end node.
const PENALTY: f64 = 4.0;

/// How the ghosts beyond an open end are found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Continuation {
    /// By the cubic through the last four nodes.
    Cubic,
    /// By up to so many terms of Newton's series, while they fall, so that no front is extrapolated.
    Cautious(usize),
}

/// Fills the ghosts of quantity i, whose own nodes lie between them.
pub(super) fn fill(padded: &mut [f64], ends: &Ends, parity: f64, way: Continuation) {
    let last = padded.len() - 1;
    for side in 0..2 {
        // Counted inward from the outermost ghost.
        let place = |j: usize| if side == 0 { j } else { last - j };
        let ghosts = match ends.kind(side) {
            None => [1, 2, 3].map(|k| padded[place(last + 1 - GHOSTS - k)]),
            Some(End::Wall) => [1, 2, 3].map(|k| parity * padded[place(GHOSTS + k)]),
            Some(_) => extrapolated(std::array::from_fn(|k| padded[place(GHOSTS + k)]), way),
        };
        for (k, ghost) in ghosts.into_iter().enumerate() {
            padded[place(GHOSTS - 1 - k)] = ghost;
        }
    }
}

/// The values one, two and three nodes before the first.
fn extrapolated(mut differences: [f64; 5], way: Continuation) -> [f64; GHOSTS] {
    for order in 1..5 {
        (order..5).rev().for_each(|k| differences[k] = differences[k - 1] - differences[k]);
    }
    let d = differences.map(f64::abs);
    let terms = match way {
        Continuation::Cubic => 4,
        // At an extremum or an inflection one difference may vanish, but not two.
        Continuation::Cautious(most) if d[3].max(d[4]) <= 0.5 * d[1].max(d[2]) => most,
        _ if d[2] <= 0.5 * d[1] => 2,
        _ => 1,
    };
    differences[terms..].fill(0.0);
    [(); GHOSTS].map(|()| {
        (0..4).rev().for_each(|k| differences[k] += differences[k + 1]);
        differences[0]
    })
}

/// A state with its ghosts, and its flux.
pub(super) struct Padded {
    pub points: usize,
    pub spacing: f64,
    pub q: Vec<f64>,
    pub f: Vec<f64>,
    /// Scratch for one quantity.
    pub line: Vec<f64>,
    faces: Faces,
    continuation: Continuation,
}

impl Padded {
    pub fn new(points: usize, spacing: f64, components: usize, most_terms: usize) -> Self {
        let zeros = |count: usize| vec![0.0; count * (points + 2 * GHOSTS)];
        let (q, f, line) = (zeros(components), zeros(components), zeros(1));
        Self {
            points,
            spacing,
            q,
            f,
            line,
            faces: Faces::new(components, Vec::new()),
            continuation: Continuation::Cautious(most_terms),
        }
    }

    pub fn width(&self) -> usize {
        self.line.len()
    }

    /// Takes a state, and fills `f`. The ghosts of the flux continue the flux itself, since a
    /// continued state may be no physical one.
    pub fn load(&mut self, law: &AxisLaw, ends: &Ends, q: &[f64], scratch: &mut [f64]) {
        law.fluxes(q, scratch);
        let (width, points) = (self.width(), self.points);
        for (padded, own, sign) in [(&mut self.q, q, 1.0), (&mut self.f, scratch, -1.0)] {
            for (i, (padded, own)) in padded.chunks_mut(width).zip(own.chunks(points)).enumerate() {
                padded[GHOSTS..][..points].copy_from_slice(own);
                fill(padded, ends, sign * law.parity(i), self.continuation);
            }
        }
    }

    /// About the stencils' error on smooth data: the sixth difference, times a speed for the flux
    /// and the like for the linear terms.
    pub fn truncation(
        &mut self,
        law: &AxisLaw,
        ends: &Ends,
        (terms, speed): (Terms, f64),
        q: &[f64],
        rate: &mut [f64],
    ) {
        let (h, line) = (self.spacing, &mut self.line);
        let factor =
            (speed + (terms.viscosity / 30.0 + terms.dispersion.abs() / (10.0 * h)) / h) / h;
        for (i, (rate, q)) in rate.chunks_mut(self.points).zip(q.chunks(self.points)).enumerate() {
            line[GHOSTS..][..q.len()].copy_from_slice(q);
            fill(line, ends, law.parity(i), Continuation::Cubic);
            for (rate, u) in rate.iter_mut().zip(line.windows(7)) {
                *rate = factor
                    * (u[0] + u[6] - 6.0 * (u[1] + u[5]) + 15.0 * (u[2] + u[4]) - 20.0 * u[3]);
            }
        }
    }

    /// Draws the flux at each open end to the face flux between the inside and the outside.
    pub fn add_penalties(&mut self, law: &AxisLaw, ends: &Ends, q: &[f64], rate: &mut [f64]) {
        let (width, last, strength) = (self.width(), self.points - 1, PENALTY / self.spacing);
        if !(ends.is_open(0) || ends.is_open(1)) {
            return;
        }
        let f_star = self.faces.fluxes(law, ends, q);
        for side in (0..2).filter(|&side| ends.is_open(side)) {
            let (node, sign) = [(0, 1.0), (last, -1.0)][side];
            for (i, f_star) in f_star.iter().skip(side).step_by(2).enumerate() {
                let own = self.f[i * width + GHOSTS + node];
                rate[i * self.points + node] += sign * strength * (f_star - own);
            }
        }
    }

    /// Adds ν qₓₓ − δ qₓₓₓ, by central differences of fourth order.
    pub fn add_linear(
        &mut self,
        law: &AxisLaw,
        ends: &Ends,
        terms: Terms,
        q: &[f64],
        rate: &mut [f64],
    ) {
        if !terms.has_linear() {
            return;
        }
        let (h, points, line) = (self.spacing, self.points, &mut self.line);
        let (nu, delta) = (terms.viscosity / (h * h), terms.dispersion / (h * h * h));
        for (i, (rate, q)) in rate.chunks_mut(points).zip(q.chunks(points)).enumerate() {
            line[GHOSTS..][..points].copy_from_slice(q);
            fill(line, ends, law.parity(i), Continuation::Cubic);
            for (side, end) in [0, points - 1].into_iter().enumerate() {
                match ends.kind(side) {
                    Some(End::Inflow) => {
                        rate[end] += PENALTY * nu * (ends.outside[side][i] - q[end])
                    }
                    Some(End::Outflow) if side == 0 => {
                        (1..=GHOSTS).for_each(|k| line[GHOSTS - k] = q[k])
                    }
                    Some(End::Outflow) => {
                        (1..=GHOSTS).for_each(|k| line[GHOSTS + end + k] = q[end - k])
                    }
                    _ => {}
                }
            }
            for (rate, u) in rate.iter_mut().zip(line.windows(7)) {
                let second = (16.0 * (u[2] + u[4]) - (u[1] + u[5]) - 30.0 * u[3]) / 12.0;
                let third = ((u[0] - u[6]) - 8.0 * (u[1] - u[5]) + 13.0 * (u[2] - u[4])) / 8.0;
                *rate += nu * second - delta * third;
            }
        }
    }
}
