//! The modes Σ m ψₖ(x) of masses m at places x.

use std::f64::consts::{PI, SQRT_2, TAU};

use nalgebra::{DVector, DVectorView};
use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, jobs};

use super::modes::{Family, Modes};

/// A Gaussian that reaches this many cells leaves only rounding.
const REACH: i64 = 15;

pub(super) fn modes_of(modes: Modes, masses: &[(f64, f64)]) -> DVector<f64> {
    if modes.family == Family::Legendre { summed(modes, masses) } else { gridded(modes, masses) }
}

fn summed(modes: Modes, masses: &[(f64, f64)]) -> DVector<f64> {
    let of_some = |masses: &[(f64, f64)]| {
        let (x, masses): (Vec<f64>, Vec<f64>) = masses.iter().copied().unzip();
        let (masses, mut sums) = (DVector::from_vec(masses), Vec::new());
        modes.each_at(&x, |values| sums.push(masses.dot(&DVectorView::from(values))));
        DVector::from_vec(sums)
    };
    // In batches, to keep both the order of the sums and the memory fixed.
    let batches = masses.chunks(16 * 256);
    let parts = batches.flat_map(|batch| jobs::map(batch.chunks(256), of_some));
    parts.fold(DVector::zeros(modes.count()), |sum, part| sum + part)
}

/// Each mass is spread over an even grid by a Gaussian, which is then divided out of the grid's
/// modes (Greengard and Lee).
fn gridded(modes: Modes, masses: &[(f64, f64)]) -> DVector<f64> {
    let count = (4 * modes.top.max(REACH as usize)).next_power_of_two();
    let step = TAU / count as f64;
    let tau = PI * REACH as f64 / (count * (count - modes.top)) as f64;
    let mut grid = vec![Complex64::ZERO; count];
    for &(x, mass) in masses {
        let angle = modes.angle(x);
        let nearest = (angle / step).round() as i64;
        for j in nearest - REACH..=nearest + REACH {
            let gap = angle - j as f64 * step;
            grid[j.rem_euclid(count as i64) as usize] += mass * (-0.25 * gap * gap / tau).exp();
        }
    }
    Planner::default().inverse(count).process(&mut grid);
    let sum = |k: usize| grid[k] * (PI / tau).sqrt() * (tau * (k * k) as f64).exp() / count as f64;
    let waves = (1..=modes.top).map(|k| SQRT_2 * sum(k));
    let parts =
        waves.flat_map(|c| [c.re, c.im].into_iter().take(1 + usize::from(modes.is_periodic())));
    DVector::from_iterator(modes.count(), [sum(0).re].into_iter().chain(parts))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gridded_sums_are_the_plain_ones() {
        let masses: Vec<(f64, f64)> =
            (0..300).map(f64::from).map(|j| (j.sin(), (3.0 * j).cos() / 300.0)).collect();
        for family in [Family::Fourier, Family::Chebyshev] {
            for modes in [8, 255, 256, 700].map(|top| Modes { family, top }) {
                assert!((gridded(modes, &masses) - summed(modes, &masses)).amax() < 3e-14);
            }
        }
    }
}
