//! All the roots of a polynomial at once, by the Aberth–Ehrlich iteration.
//!
//! It needs only values and slopes, so it works in any basis, and it cannot miss a close pair.

use num_complex::Complex64;

/// A polynomial at one point. All three may share any factor.
pub(crate) struct Probe {
    pub value: Complex64,
    pub slope: Complex64,
    /// The sum of the terms' sizes, which sets the rounding error of `value`.
    pub size: f64,
}

/// The iteration converges cubically, and needs some ten sweeps.
const MOST_SWEEPS: usize = 500;

/// Moves the distinct guesses `z`, one for each root, onto the roots.
pub(crate) fn aberth(mut z: Vec<Complex64>, probe: impl Fn(Complex64) -> Probe) -> Vec<Complex64> {
    let mut moving: Vec<usize> = (0..z.len()).collect();
    for _ in 0..MOST_SWEEPS {
        moving.retain(|&k| {
            let Probe { value, slope, size } = probe(z[k]);
            let others = z.iter().filter(|&&other| other != z[k]);
            let repulsion: Complex64 = others.map(|other| (z[k] - other).inv()).sum();
            let step = (value / size) / ((slope - value * repulsion) / size);
            if !step.is_finite() {
                return false;
            }
            z[k] -= step;
            value.l1_norm() > 4.0 * f64::EPSILON * size && step.l1_norm() > 1e-11 * z[k].l1_norm()
        });
        if moving.is_empty() {
            break;
        }
    }
    z
}

/// Whether root k of a real function is real. Complex roots have a mirror image among
/// the others; `mirror` reflects a point in the real line.
pub(crate) fn is_real(z: &[Complex64], k: usize, mirror: impl Fn(Complex64) -> Complex64) -> bool {
    // Rounding splits a double real root by about this much.
    const SPLIT: f64 = 1e-7;
    let image = mirror(z[k]);
    let own_distance = (z[k] - image).norm_sqr();
    own_distance < SPLIT * SPLIT || z.iter().all(|other| (other - image).norm_sqr() >= own_distance)
}

/// The degree that is left without the leading coefficients that are mere rounding.
pub(crate) fn true_degree(sizes: impl Iterator<Item = f64>) -> usize {
    let sizes: Vec<f64> = sizes.collect();
    let floor = 1e-15 * sizes.iter().copied().fold(0.0, f64::max);
    sizes.iter().rposition(|&size| size > floor).unwrap_or(0)
}
