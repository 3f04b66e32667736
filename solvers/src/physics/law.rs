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

    /// Writes whether each node meets the limiter's other conditions, such as a positive pressure.
    /// They must hold for any mean of states for which they hold.
    fn mark_physical(&self, _q: &[f64], is_physical: &mut [bool]) {
        is_physical.fill(true);
    }
}

/// Writes M results at each node, from the N quantities there.
#[multiversion(targets("x86_64+avx2"))]
pub fn at_nodes<const N: usize, const M: usize, T, F: Fn([f64; N]) -> [T; M]>(
    q: &[f64],
    results: &mut [T],
    function: F,
) {
    let (points, mut rest) = (q.len() / N, results);
    let mut parts: [&mut [T]; M] =
        std::array::from_fn(|_| rest.split_off_mut(..points).unwrap_or_default());
    for (j, q) in nodes(q).enumerate() {
        parts.iter_mut().zip(function(q)).for_each(|(part, value)| part[..points][j] = value);
    }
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
