//! A conservation law.

use multiversion::multiversion;

/// The system qₜ + f(q)ₓ + g(q)_y + … = 0. Its flux and its speed are enough for every
/// [`Scheme`](crate::Scheme).
///
/// Each array holds the first quantity at some nodes, then the second, and so on. [`at_nodes`]
/// lets a law be written for one node. Axis 0 is x.
///
/// ```
/// use ringless_solvers::{ConservationLaw, at_nodes};
///
/// /// Sound on a plane: pₜ + uₓ + v_y = 0, uₜ + pₓ = 0, vₜ + p_y = 0.
/// struct Acoustics;
///
/// impl ConservationLaw for Acoustics {
///     fn components(&self) -> usize {
///         3
///     }
///
///     fn rank(&self) -> usize {
///         2
///     }
///
///     fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]) {
///         at_nodes(q, f, |[p, u, v]| if axis == 0 { [u, p, 0.0] } else { [v, 0.0, p] });
///     }
///
///     fn speed_along(&self, _axis: usize, _q: &[f64], speeds: &mut [f64]) {
///         speeds.fill(1.0);
///     }
/// }
/// ```
pub trait ConservationLaw: Send + Sync + 'static {
    /// The number of conserved quantities.
    fn components(&self) -> usize;

    /// The number of axes along which it has a flux.
    fn rank(&self) -> usize {
        1
    }

    /// Writes the flux along an axis at each node.
    fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]);

    /// Writes the speed of the fastest wave at each node. For a scalar law it is f′(u), with its sign.
    fn speed_along(&self, axis: usize, q: &[f64], speeds: &mut [f64]);

    /// The sign that each quantity takes in a mirror across an axis. Without one there can be no wall.
    fn parities_along(&self, _axis: usize) -> Option<Vec<f64>> {
        None
    }

    /// The number of a quantity that must stay positive, as a density must. A law that has one gets
    /// a limiter.
    fn positive_component(&self) -> Option<usize> {
        None
    }

    /// Writes what else the limiter keeps positive at each node, such as the pressure of a gas. It
    /// must be a concave function of the state, wherever the positive quantity is positive.
    fn pressures(&self, _q: &[f64], pressures: &mut [f64]) {
        pressures.fill(1.0);
    }

    /// Writes the waves at some faces and returns true, if the law knows them. WENO5 is then sharper.
    ///
    /// `sides` holds the n quantities on the left of each face, and then those on the right. `waves`
    /// gets the n sizes of the wave speeds, the n left eigenvectors, and the n right ones.
    fn waves_along(&self, _axis: usize, _sides: &[f64], _waves: &mut [f64]) -> bool {
        false
    }
}

/// Writes M results at each node, from the N quantities there.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn at_nodes<const N: usize, const M: usize, F: Fn([f64; N]) -> [f64; M]>(
    q: &[f64],
    results: &mut [f64],
    function: F,
) {
    // Arrays of its own cannot overlap, so the middle loop runs on vectors.
    const LANES: usize = 16;
    let (points, mut inputs, mut outputs) = (q.len() / N, [[0.0; LANES]; N], [[0.0; LANES]; M]);
    let whole = points - points % LANES;
    for first in (0..whole).step_by(LANES) {
        (0..N).for_each(|i| inputs[i].copy_from_slice(&q[i * points + first..][..LANES]));
        for lane in 0..LANES {
            let values = function(std::array::from_fn(|i| inputs[i][lane]));
            (0..M).for_each(|i| outputs[i][lane] = values[i]);
        }
        (0..M).for_each(|i| results[i * points + first..][..LANES].copy_from_slice(&outputs[i]));
    }
    for j in whole..points {
        let values = function(std::array::from_fn(|i| q[i * points + j]));
        (0..M).for_each(|i| results[i * points + j] = values[i]);
    }
}

/// The size of a wave's speed, from those on the left, of Roe's matrix and on the right. It is at
/// least their spread, or else the wave might stand as an expansion shock (after Harten and Hyman).
#[inline(always)]
pub(crate) fn with_entropy_fix([left, roe, right]: [f64; 3]) -> f64 {
    roe.abs().max((roe - left).abs()).max((right - roe).abs())
}

/// A state, node by node.
pub(crate) fn nodes<const N: usize>(state: &[f64]) -> impl Iterator<Item = [f64; N]> {
    let points = state.len() / N;
    let parts: [&[f64]; N] = std::array::from_fn(|i| &state[i * points..][..points]);
    (0..points).map(move |j| std::array::from_fn(|i| parts[i][j]))
}

/// A law on a line for each axis.
pub(crate) struct PerAxis(pub Vec<Box<dyn ConservationLaw>>);

impl ConservationLaw for PerAxis {
    fn components(&self) -> usize {
        let count = self.0.first().map_or(0, |law| law.components());
        if self.0.iter().all(|law| law.components() == count) { count } else { 0 }
    }

    fn rank(&self) -> usize {
        self.0.len()
    }

    fn flux_along(&self, axis: usize, q: &[f64], f: &mut [f64]) {
        self.0[axis].flux_along(0, q, f);
    }

    fn speed_along(&self, axis: usize, q: &[f64], speeds: &mut [f64]) {
        self.0[axis].speed_along(0, q, speeds);
    }

    fn parities_along(&self, axis: usize) -> Option<Vec<f64>> {
        self.0[axis].parities_along(0)
    }

    fn positive_component(&self) -> Option<usize> {
        self.0.first()?.positive_component()
    }

    fn pressures(&self, q: &[f64], pressures: &mut [f64]) {
        self.0[0].pressures(q, pressures);
    }
}

/// f(u) = u along so many axes.
pub(crate) struct Advection(pub usize);

impl ConservationLaw for Advection {
    fn components(&self) -> usize {
        1
    }

    fn rank(&self) -> usize {
        self.0
    }

    fn flux_along(&self, _: usize, u: &[f64], f: &mut [f64]) {
        f.copy_from_slice(u);
    }

    fn speed_along(&self, _: usize, _: &[f64], speeds: &mut [f64]) {
        speeds.fill(1.0);
    }
}
