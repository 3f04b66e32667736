//! A plane's modes, and where they end.

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ringless_basis::{Complex64, Samples, jobs};

use super::axis::{self, Axis};
use super::torus::{Point, Torus, low_pass};
use super::values::{Plane, median};

/// Modes under this share of the data's range are rounding, also in single precision.
pub(super) const ROUNDING: f64 = 1e-7;
/// A zero-filled series has at least so many modes, and its last is so many times any that follow.
const LEAST_MODES: usize = 8;
const DROP: f64 = 4.0;
/// The level of the modes is negligible under this share of its peak, and of the data's range.
const FAINT: f64 = 0.02;
const NEGLIGIBLE: f64 = 1e-5;
/// A filter takes the level down to this share, between its cut-off and 1.35 times that.
const COLLAPSE: f64 = 0.1;

/// Random waves have a kurtosis of 3, and those of fronts more than this.
const KURTOSIS: f64 = 4.0;
/// Noise is white if its longer waves are not this much stronger than its shorter ones.
const WHITE: f64 = 1.3;

/// The modes of data with a range of 1, on a torus whose wavenumber π is the end of their series.
pub(super) struct Spectrum {
    pub torus: Torus,
    pub modes: Vec<Complex64>,
    /// Whether the series ends on a circle, and not on a square.
    is_round: bool,
}

/// How the modes of the fronts end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// They fade: the field is resolved.
    Fading,
    /// They go on to the last.
    Cut,
    /// They go on to the last, but the last few are damped.
    Damped,
    /// They collapse at this share of the last.
    Filtered(f64),
}

impl Spectrum {
    /// All the modes of the grids.
    pub fn of_whole(plane: &Plane, axes: &[Axis; 2], stop: &Arc<AtomicBool>) -> Self {
        let torus =
            Torus::new(Point::new(axes[0].cells() as f64, axes[1].cells() as f64)).until(stop);
        // The real and the imaginary part of each mode along x are lines along y.
        let ([x, y], (kept, height)) = (&plane.grids, (axes[0].cells() / 2 + 1, torus.height));
        let parts = Plane::lines(&plane.values, x, 2 * kept, |line| {
            axis::coefficients(line).iter().flat_map(|mode| [mode.re, mode.im]).collect()
        });
        let mut modes = vec![Complex64::ZERO; kept * height];
        jobs::map(modes.chunks_mut(height).zip(parts.chunks(2 * y.points())), |(column, parts)| {
            for (part, unit) in parts.chunks(y.points()).zip([Complex64::ONE, Complex64::I]) {
                let line = Samples::new(y.clone(), part.into()).expect("the values are finite");
                for (j, mode) in axis::coefficients(&line).into_iter().enumerate() {
                    column[j] += unit * mode;
                    column[(height - j) % height] += unit * mode.conj() * f64::from(j > 0);
                }
            }
        });
        Self { modes, torus, is_round: false }
    }

    /// The same, up to where the series ends.
    pub fn of(plane: &Plane, axes: &[Axis; 2], stop: &Arc<AtomicBool>) -> Self {
        let whole = Self::of_whole(plane, axes, stop);
        let size = whole.torus.size;
        let shares = [0, 1].map(|axis| {
            last_mode(&whole.amplitudes(axis)).map(|last| (2 * last + 1) as f64 / size[axis])
        });
        // A field that hardly changes along one axis does not show where its series ends there.
        let ends_within = |axis: usize, share: f64| {
            whole
                .amplitudes(axis)
                .iter()
                .skip((0.5 * share * size[axis]).ceil() as usize)
                .all(|&a| a < ROUNDING)
        };
        let share = |axis: usize| {
            shares[axis]
                .or(shares[1 - axis].filter(|&share| ends_within(axis, share)))
                .unwrap_or(1.0)
        };
        let mut spectrum =
            whole.on(whole.torus.resized(size.component_mul(&Point::new(share(0), share(1)))));
        let [corners, rim] = [(1.05, 2.0), (0.9, 1.0)].map(|(from, to)| {
            spectrum.energy(|k| f64::from((from * PI..to * PI).contains(&k.norm())))
        });
        spectrum.is_round = corners < 1e-6 * rim;
        spectrum
    }

    /// The lowest modes alone, up to a share of the last.
    pub fn lowest(&self, share: f64) -> Self {
        self.on(self.torus.resized(self.torus.size * share))
    }

    /// Without some modes, as far as the data hold them.
    pub fn minus(&self, modes: &[Complex64]) -> Self {
        self.with(self.modes.iter().zip(modes).map(|(own, other)| own - other).collect())
    }

    /// Other modes, ended where these end.
    pub fn with(&self, modes: Vec<Complex64>) -> Self {
        let mut other = Self { torus: self.torus.clone(), modes, is_round: self.is_round };
        other.scale(&self.known());
        other
    }

    pub fn scale(&mut self, factors: &[f64]) {
        self.modes.iter_mut().zip(factors).for_each(|(mode, factor)| *mode *= factor);
    }

    /// 1 for each mode that the data hold, and 0 for the others.
    pub fn known(&self) -> Vec<f64> {
        self.torus.table(|k| f64::from(if self.is_round { k.norm() } else { k.max() } < PI + 1e-9))
    }

    /// The mean square of the field, with each mode times a factor.
    pub fn energy(&self, factor: impl Fn(Point) -> f64 + Sync) -> f64 {
        self.torus.energy(&self.modes, &self.torus.table(factor))
    }

    /// The modes of a front fall as 1/k. So times k they are nearly level, until something ends them.
    pub fn ending(&self) -> Ending {
        let levels = [0, 1].map(|axis| {
            let amplitudes = self.amplitudes(axis);
            let top = amplitudes.len() - 1;
            let level = |share: usize| {
                let k = (share * top + 50) / 100;
                let around = k.saturating_sub(k / 32 + 1)..=(k + k / 32 + 1).min(top);
                let squares = around.clone().map(|k| (k as f64 * amplitudes[k]).powi(2));
                squares.sum::<f64>() / around.count() as f64
            };
            (0..=100).map(level).collect::<Vec<_>>()
        });
        let level =
            |percent: usize| (levels[0][percent.min(100)] + levels[1][percent.min(100)]).sqrt();
        let peak = (1..=100).map(level).fold(0.0, f64::max);
        let is_level = |k: usize, least: f64| level(k) > (0.4 * level(k / 2)).max(least);
        if is_level(98, NEGLIGIBLE) || level(98) > FAINT * peak && is_level(75, 0.0) {
            return if level(98) < 0.5 * level(75) { Ending::Damped } else { Ending::Cut };
        }
        let collapses = |&k: &usize| {
            is_level(k, 0.1 * FAINT * peak) && level(135 * k / 100) < COLLAPSE * level(k)
        };
        let has_modes = |&k: &usize| k as f64 * self.torus.size.max() > 200.0 * LEAST_MODES as f64;
        match (1..98).rev().take_while(has_modes).find(collapses) {
            Some(k) if self.has_fronts(k as f64 / 100.0) => Ending::Filtered(k as f64 / 100.0),
            _ => Ending::Fading,
        }
    }

    /// Whether the waves just under a cut-off gather in places. Those of a smooth field are everywhere.
    fn has_fronts(&self, cutoff: f64) -> bool {
        let band = self.torus.radial(|k| 1.0 - low_pass(k, 0.6 * cutoff * PI, 0.15 * cutoff * PI));
        let waves = self.torus.filtered(&self.modes, &band);
        let [second, fourth] = [2, 4].map(|power| {
            waves.iter().map(|wave| wave.powi(power)).sum::<f64>() / waves.len() as f64
        });
        fourth > KURTOSIS * second * second
    }

    /// The standard deviation of the noise in a cell, if the quiet parts of some modes are white.
    pub fn noise(&self, modes: &[Complex64]) -> f64 {
        let [middle, top] = [1.3, 2.3].map(|centre| {
            let band = self
                .torus
                .radial(|k| low_pass(k, centre + 0.4, 0.25) - low_pass(k, centre - 0.4, 0.25));
            let typical = median(
                self.torus.filtered(modes, &band).iter().step_by(3).map(|value| value.abs()),
            );
            typical / 0.6745 / self.torus.noise_gain(&band).sqrt().max(1e-300)
        });
        if middle < WHITE * top { top.min(middle) } else { 0.0 }
    }

    fn on(&self, torus: Torus) -> Self {
        let mut own =
            Self { modes: torus.modes_from(&self.torus, &self.modes), torus, is_round: false };
        own.scale(&own.known());
        own
    }

    /// By wavenumber along an axis, the root of the energy of all the modes that have it.
    fn amplitudes(&self, axis: usize) -> Vec<f64> {
        let (height, mut energies) =
            (self.torus.height, vec![0.0; (0.5 * self.torus.size[axis]) as usize + 1]);
        for (i, column) in self.modes.chunks(height).enumerate() {
            for (j, mode) in column.iter().enumerate() {
                if let Some(energy) = energies.get_mut([i, j.min(height - j)][axis]) {
                    *energy += mode.norm_sqr() * if axis == 1 && i == 0 { 0.5 } else { 1.0 };
                }
            }
        }
        energies.into_iter().map(f64::sqrt).collect()
    }
}

/// The mode after which there is only rounding, or level noise.
fn last_mode(amplitudes: &[f64]) -> Option<usize> {
    let (mut highest, mut energy) = (0.1 * ROUNDING, 0.0);
    (LEAST_MODES..amplitudes.len() - 1).rev().find(|&k| {
        (highest, energy) = (highest.max(amplitudes[k + 1]), energy + amplitudes[k + 1].powi(2));
        let typical = (energy / (amplitudes.len() - 1 - k) as f64).sqrt().max(0.1 * ROUNDING);
        let is_level = amplitudes[k] > 0.2 * amplitudes[k / 2].min(amplitudes[k / 2 + 1]);
        is_level && amplitudes[k] > DROP * highest && highest < 2.5 * typical
    })
}
