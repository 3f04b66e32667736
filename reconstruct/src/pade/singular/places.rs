//! The jumps of an exact series, placed to many more digits than it takes to find them.
//!
//! A logarithm that misses its jump by δ leaves a full-size error within δ of it. Integration by
//! parts gives the high modes in terms of the jumps aⱼ of each derivative,
//!
//! ```text
//! 2π ik cₖ = Σₛ exp(−ikθₛ) (a₀ + a₁/ik + a₂/(ik)² + …),
//! ```
//!
//! and a shift of θₛ adds the term −ikδ a₀. So each least-squares fit is one step of Newton's method.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
use ringless_basis::{Complex64, Samples, Sort};

use super::circle::{discrete_modes, unrolled};
use crate::expansion::Expansion;
use crate::{Jump, Reconstruction};

const MOST_TERMS: usize = 12;
const MOST_MODES: usize = 100;
const NEWTON_STEPS: usize = 3;
/// The places have settled if one more term turns the last mode by less than this.
const SETTLED: f64 = 0.01;
/// A filter or a solver leaves the last modes too small for the jump, by more than this share.
const SAME_SIZE: f64 = 0.2;

/// The jumps and the last mode, if the data are an exact series with the edges that were found.
pub(super) fn refined(u: &Samples, found: &Reconstruction) -> Option<(Vec<Jump>, usize)> {
    let jumps = found.jumps.iter().map(|jump| jump.x);
    let edges: Vec<f64> = jumps.chain(found.kinks.iter().map(|kink| kink.x)).collect();
    let (map, values, start) = unrolled(u, &edges);
    let top = Expansion::of(u).last_mode().min((values.len() - 1) / 2);
    let modes = discrete_modes(values);
    let band = (top / 2..=top).rev().step_by(top.div_ceil(2 * MOST_MODES).max(1));
    let tail = Tail {
        modes: band.map(|k| (k as f64, TAU * Complex64::I * k as f64 * modes[k])).collect(),
        is_jump: (0..start.len()).map(|edge| edge % edges.len() < found.jumps.len()).collect(),
    };

    // The series is only asymptotic, so the best count of terms is where one more changes least.
    let most = (3 * tail.modes.len() / (2 * start.len())).saturating_sub(1).min(MOST_TERMS);
    let mut fits = vec![(start.clone(), Vec::new())];
    for terms in 1..=most {
        let first = (start.clone(), Vec::new());
        let from = fits.last().filter(|last| gap(&last.0, &start) * (top as f64) < 1.0).cloned();
        fits.push(
            (0..NEWTON_STEPS).try_fold(from.unwrap_or(first), |fit, _| tail.step(&fit.0, terms))?,
        );
    }
    let with_doubt = |three: &[(Vec<f64>, Vec<f64>)]| {
        (gap(&three[0].0, &three[1].0).max(gap(&three[1].0, &three[2].0)), three[1].clone())
    };
    let (doubt, (angles, sizes)) =
        fits[1..].windows(3).map(with_doubt).min_by(|a, b| a.0.total_cmp(&b.0))?;

    let is_same =
        |(jump, size): (&Jump, &f64)| (size * u.magnitude() / jump.size - 1.0).abs() < SAME_SIZE;
    let is_exact = !found.jumps.is_empty()
        && doubt * (top as f64) < SETTLED
        && gap(&angles, &start) * (top as f64) < 0.5 * TAU
        && found.jumps.iter().zip(&sizes).all(is_same);
    let placed = |(edge, &jump): (usize, &Jump)| {
        let [x, stretch] = map.place(angles[edge].into()).map(|z| z.re);
        let x = if u.grid().is_periodic() { map.domain.wrap(x) } else { x };
        match (angles[edge] - start[edge]).abs() > doubt {
            true => {
                Jump { x, size: sizes[edge] * u.magnitude(), uncertainty: doubt * stretch.abs() }
            }
            false => jump,
        }
    };
    let mut jumps: Vec<Jump> = found.jumps.iter().enumerate().map(placed).collect();
    jumps.sort_with(|a, b| a.x.total_cmp(&b.x));
    is_exact.then_some((jumps, top))
}

fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

struct Tail {
    /// k and 2π ik cₖ, from the highest k down.
    modes: Vec<(f64, Complex64)>,
    is_jump: Vec<bool>,
}

impl Tail {
    /// Better angles, and each edge's a₀.
    fn step(&self, angles: &[f64], terms: usize) -> Option<(Vec<f64>, Vec<f64>)> {
        let (top, per_edge) = (self.modes[0].0, terms + 1);
        let part = |row: usize, z: Complex64| if row.is_multiple_of(2) { z.re } else { z.im };
        let entry = |row: usize, column: usize| {
            let (k, edge, power) = (self.modes[row / 2].0, column / per_edge, column % per_edge);
            let z =
                Complex64::cis(-k * angles[edge]) * (Complex64::I * k / top).powi(1 - power as i32);
            if power == 0 && !self.is_jump[edge] { 0.0 } else { part(row, z) }
        };
        let rows = 2 * self.modes.len();
        let svd = DMatrix::from_fn(rows, per_edge * angles.len(), entry).try_svd(
            true,
            true,
            f64::EPSILON,
            100 * rows,
        )?;
        let data = DVector::from_fn(rows, |row, _| part(row, self.modes[row / 2].1));
        let a = svd.solve(&data, 1e-13).ok()?;
        let each = a.as_slice().chunks(per_edge).zip(angles).zip(&self.is_jump);
        let moved = each.map(|((a, angle), &is_jump)| {
            (angle - if is_jump { a[0] / (a[1] * top) } else { 0.0 }, a[1])
        });
        let (angles, sizes): (Vec<f64>, Vec<f64>) = moved.unzip();
        angles.iter().all(|angle| angle.is_finite()).then_some((angles, sizes))
    }
}
