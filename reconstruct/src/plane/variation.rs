//! The field of least total variation that keeps the data's low modes.
//!
//! Of all fields f with about the data's modes d, this finds the one that minimises
//!
//! ```text
//! Σ λ |∇f|  +  Σ μ(k) |f̂ − d|² / 2
//! ```
//!
//! Ringing adds to the first sum, and a monotone front does not, however sharp. The weight μ is
//! infinite on the low modes, the mean among them, and falls to zero at the data's cut-off. λ may
//! be lower where the field is steep, so that thin ridges keep their height, and f may not pass a
//! [plateau](super::plateau). The iteration is that of Chambolle and Pock, *A first-order
//! primal-dual algorithm for convex problems with applications to imaging*.
//!
//! Total variation also flattens smooth extrema a little. So away from the fronts, where a plain
//! filter is accurate, the filtered field is used instead.

use std::f64::consts::{FRAC_PI_2, PI};

use ringless_basis::jobs;

use super::plateau::Bounds;
use super::spectrum::Spectrum;
use super::torus::{self, Point, Torus};

// Wavenumbers are shares of the cut-off, and values are shares of the field's range.

/// μ is infinite up to this wavenumber.
const TRUSTED: f64 = 0.54;
/// μ half way from there to [`UNTRUSTED`].
const FIDELITY: f64 = 14.0;
/// λ is halved where the field changes this much from one point to the next.
const STEEP: f64 = 0.0094;
/// μ is zero from here on.
const UNTRUSTED: f64 = 1.2;
const ITERATIONS: usize = 59;
const STEP: f64 = 0.012;
/// Two filters that fall around these wavenumbers differ only near a front.
const FILTERS: [f64; 2] = [0.62, 0.45];
/// Where they differ by more than this, total variation does better than either.
const FRONT: f64 = 0.0024;

/// The share of the modes that stay as they are, in data that end at a share of the last.
pub(super) fn trusted(cutoff: f64) -> f64 {
    TRUSTED * cutoff
}

/// The field of data that end at a share of π, and the share of the least variation at each point.
pub(super) fn blend(data: &Spectrum, cutoff: f64, bounds: &Bounds) -> (Vec<f64>, Vec<f64>) {
    let torus = &data.torus;
    let table = |factor: &dyn Fn(f64) -> f64| {
        torus.separable(|k| if k > PI { 0.0 } else { factor(k / (cutoff * PI)) })
    };
    let [filter, smoother] = FILTERS.map(|centre| table(&|k| torus::low_pass(k, centre, 0.12)));
    let between: Vec<f64> = filter.iter().zip(smoother).map(|(a, b)| a - b).collect();
    let mut shares = torus.local_energy(torus.filtered(&data.modes, &between), 1.5 / cutoff);
    jobs::update(&mut shares, |_, share| {
        *share = 1.0 - 1.0 / (1.0 + (*share / FRONT.powi(2)).powi(2))
    });
    let sharp = shares
        .iter()
        .any(|&share| share > 0.01)
        .then(|| least_variation(data, bounds, table(&|k| trust(k, cutoff))));
    let mut field = torus.filtered(&data.modes, &filter);
    if let Some(sharp) = sharp {
        jobs::update(&mut field, |j, value| *value += shares[j] * (sharp[j] - *value));
    }
    (field, shares)
}

/// It runs from 1 where μ is infinite to 0 where it vanishes.
fn trust(k: f64, cutoff: f64) -> f64 {
    let share = (k - TRUSTED) / (UNTRUSTED.min(1.0 / cutoff) - TRUSTED);
    (FRAC_PI_2 * share.clamp(0.0, 1.0)).cos().powi(2)
}

/// The dual variables of a point: of its gradient with their bound λ, and of the plateaus.
#[derive(Clone, Copy)]
struct Dual {
    flux: [f32; 2],
    lambda: f32,
    push: f32,
}

fn duals(torus: &Torus, raw: Vec<f64>) -> Vec<Dual> {
    let mut slopes = vec![0.0; raw.len()];
    jobs::map(slopes.chunks_mut(torus.width).enumerate(), |(j, slopes)| {
        let [row, next] = torus.rows(&raw, [j, j + 1]);
        for (i, slope) in slopes.iter_mut().enumerate() {
            *slope = Point::new(
                row[if i + 1 < row.len() { i + 1 } else { 0 }] - row[i],
                next[i] - row[i],
            )
            .norm();
        }
    });
    drop(raw);
    torus.blur(&mut slopes, 1.25);
    let dual = |slope: &f64| Dual {
        flux: [0.0; 2],
        lambda: (1.0 / (1.0 + slope.abs() / STEEP)) as f32,
        push: 0.0,
    };
    slopes.iter().map(dual).collect()
}

fn least_variation(data: &Spectrum, bounds: &Bounds, mut trust: Vec<f64>) -> Vec<f64> {
    let torus = &data.torus;
    // The differences have the norm √8, which bounds the product of the two steps.
    let (width, dual_step) = (torus.width, 1.0 / (8.0 * STEP));
    let mut duals = duals(torus, torus.field(data.modes.clone()));
    let mut field = torus.filtered(&data.modes, &trust);
    trust.iter_mut().for_each(|t| *t /= *t + (1.0 - *t) / (STEP * FIDELITY));
    let (mut previous, pull) = (field.clone(), trust);
    for _ in torus.steps(ITERATIONS) {
        // The dual variable climbs the gradient of the extrapolated field, and stays within λ.
        jobs::map(duals.chunks_mut(width).enumerate(), |(j, duals)| {
            let ([now, next_now], [before, next_before]) =
                (torus.rows(&field, [j, j + 1]), torus.rows(&previous, [j, j + 1]));
            for (i, dual) in duals.iter_mut().enumerate() {
                let (here, right) =
                    (2.0 * now[i] - before[i], if i + 1 < width { i + 1 } else { 0 });
                let px =
                    dual.flux[0] + (dual_step * (2.0 * now[right] - before[right] - here)) as f32;
                let py =
                    dual.flux[1] + (dual_step * (2.0 * next_now[i] - next_before[i] - here)) as f32;
                let shrink = dual.lambda / (px * px + py * py).sqrt().max(dual.lambda);
                dual.flux = [px * shrink, py * shrink];
                dual.push = bounds.push(j * width + i, here, f64::from(dual.push)) as f32;
            }
        });
        // The field follows its divergence, and its modes are pulled back towards the data's.
        std::mem::swap(&mut field, &mut previous);
        jobs::map(
            field.chunks_mut(width).zip(previous.chunks(width)).enumerate(),
            |(j, (field, before))| {
                let [below, duals] = torus.rows(&duals, [j + torus.height - 1, j]);
                for (i, value) in field.iter_mut().enumerate() {
                    let ([px, py], left) = (duals[i].flux, if i > 0 { i - 1 } else { width - 1 });
                    *value = before[i]
                        + STEP
                            * f64::from(
                                px - duals[left].flux[0] + py - below[i].flux[1] + duals[i].push,
                            );
                }
            },
        );
        let mut modes = torus.modes(&field);
        jobs::update(&mut modes, |k, mode| *mode = (data.modes[k] - *mode) * pull[k]);
        torus.add(modes, &mut field);
    }
    field
}
