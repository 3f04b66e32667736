//! The modes beyond the cut that no curve accounts for.
//!
//! They are chosen to lessen Σ ε √(|∇f|² + ε²), with all the known modes held. ε is the size of the
//! data's shortest waves nearby. So this is the total variation at a front of any height, and it
//! adds nothing where the field is smooth. How far to trust it is learnt from the data: the same
//! method is asked for their own upper modes.

use std::f64::consts::PI;

use ringless_basis::{Complex64, jobs};

use super::spectrum::Spectrum;
use super::torus::{Torus, gaussian};

const ITERATIONS: usize = 16;
/// ε over the amplitude of the upper modes, and the width in cells over which that is taken.
const SOFTNESS: f64 = 0.5;
const WINDOW: f64 = 3.0;
/// Total variation also lowers true ridges. They are still there under a Gaussian so many cells wide,
/// where ringing is not. So this share of its pull on that field is taken back.
const CALM: f64 = 0.8;
const CONTRAST: f64 = 0.9;
/// The trial is given the modes up to this share of the last.
const TRIAL: f64 = 0.75;
/// The share of the trial's best factor that is used.
const CAUTION: f64 = 0.85;
/// With a lower factor nothing is added.
const LEAST_FACTOR: f64 = 0.15;

/// The amplitude of the upper modes around each point. It falls off from a front as the ringing does.
pub(super) fn upper_amplitude(torus: &Torus, modes: &[Complex64], from: f64) -> Vec<f64> {
    let upper = torus.filtered(modes, &torus.table(|k| f64::from(k.max() > from * PI)));
    let mut amplitudes = torus.local_energy(upper, WINDOW);
    jobs::update(&mut amplitudes, |_, energy| *energy = energy.sqrt());
    amplitudes
}

/// The field of the missing modes, if they can be foretold.
pub(super) fn of(data: &Spectrum) -> Option<Vec<f64>> {
    let factor = CAUTION * trial(data).min(1.0);
    (factor > LEAST_FACTOR).then(|| {
        let mut tail = least_variation(data);
        jobs::update(&mut tail, |_, value| *value *= factor);
        tail
    })
}

/// The factor by which the upper modes, as foretold from the others, come nearest to the data's.
fn trial(data: &Spectrum) -> f64 {
    let lower = data.lowest(TRIAL);
    let whole = lower.torus.whole();
    let foretold = data.torus.modes_from(&whole, &whole.modes(&least_variation(&lower)));
    let terms = foretold.iter().zip(&data.modes).zip(data.known());
    let (product, square) =
        terms.fold((0.0, 1e-300), |(product, square), ((guess, mode), known)| {
            (product + known * (guess.conj() * mode).re, square + known * guess.norm_sqr())
        });
    product / square
}

/// Nesterov's accelerated descent, within the missing modes.
fn least_variation(data: &Spectrum) -> Vec<f64> {
    let (torus, known) = (&data.torus, data.known());
    let softness: Vec<f32> = upper_amplitude(torus, &data.modes, 0.5)
        .iter()
        .map(|&amplitude| (SOFTNESS * amplitude) as f32)
        .collect();
    let mut ahead = torus.filtered(&data.modes, &torus.radial(|k| gaussian(k, CALM)));
    let mut next = ahead.clone();
    descend(torus, &softness, &ahead, &mut next);
    let flattening: Vec<f32> =
        next.iter().zip(&ahead).map(|(next, calm)| (CONTRAST * (next - calm)) as f32).collect();
    ahead = torus.field(data.modes.clone());
    let mut field = ahead.clone();
    for iteration in torus.steps(ITERATIONS) {
        descend(torus, &softness, &ahead, &mut next);
        jobs::update(&mut next, |j, next| *next -= f64::from(flattening[j]));
        let mut modes = torus.modes(&next);
        jobs::update(&mut modes, |k, mode| *mode = (data.modes[k] - *mode) * known[k]);
        torus.add(modes, &mut next);
        let momentum = iteration as f64 / (iteration as f64 + 3.0);
        jobs::update(&mut ahead, |j, ahead| *ahead = next[j] + momentum * (next[j] - field[j]));
        std::mem::swap(&mut field, &mut next);
    }
    torus.add(data.modes.iter().map(|mode| -mode).collect(), &mut field);
    field
}

/// One step down the gradient. The differences have the norm √8, which bounds it.
fn descend(torus: &Torus, softness: &[f32], field: &[f64], next: &mut [f64]) {
    let width = torus.width;
    let fluxes = |j: usize, fluxes: &mut Vec<[f64; 2]>| {
        let ([row, above], [softness, _]) =
            (torus.rows(field, [j, j + 1]), torus.rows(softness, [j, j]));
        fluxes.clear();
        fluxes.extend((0..width).map(|i| {
            let (dx, dy) = (row[if i + 1 < width { i + 1 } else { 0 }] - row[i], above[i] - row[i]);
            let epsilon = f64::from(softness[i]) + 1e-100;
            let share = epsilon / (dx * dx + dy * dy + epsilon * epsilon).sqrt();
            [share * dx, share * dy]
        }));
    };
    jobs::map(next.chunks_mut(32 * width).enumerate(), |(batch, rows)| {
        let (mut below, mut here) = (Vec::new(), Vec::new());
        fluxes(32 * batch + torus.height - 1, &mut here);
        for (next, j) in rows.chunks_mut(width).zip(32 * batch..) {
            std::mem::swap(&mut below, &mut here);
            fluxes(j, &mut here);
            for (i, next) in next.iter_mut().enumerate() {
                let divergence = here[i][0] - here[if i > 0 { i - 1 } else { width - 1 }][0]
                    + here[i][1]
                    - below[i][1];
                *next = field[j * width + i] + divergence / 8.0;
            }
        }
    });
}
