//! What a gas and shallow water share: a density, and then a momentum for each axis.

use crate::SolverError;

/// Calls the version of a method whose count of quantities is listed for the law's rank.
macro_rules! by_rank {
    ($law:ident.$method:ident[$($count:literal),*] $arguments:tt) => {
        match $law.components() {
            $($count => $law.$method::<$count> $arguments,)*
            _ => unreachable!("the rank was checked"),
        }
    };
}
pub(super) use by_rank;

pub(super) fn checked_rank(what: &str, rank: usize, most: usize) -> Result<usize, SolverError> {
    let refusal = || SolverError::Setup(format!("{what} has 1 to {most} axes, not {rank}"));
    (1..=most).contains(&rank).then_some(rank).ok_or_else(refusal)
}

/// The unit vector along an axis, in the places of the momenta.
pub(super) fn normal<const N: usize>(axis: usize) -> [f64; N] {
    std::array::from_fn(|i| f64::from(i == 1 + axis))
}

pub(super) fn parities(components: usize, axis: usize) -> Vec<f64> {
    (0..components).map(|i| if i == 1 + axis { -1.0 } else { 1.0 }).collect()
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    (1..a.len()).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
}

/// Changes the quantities at each node, of which there are at most five.
pub(super) fn at_each_node(q: &mut [f64], components: usize, change: impl Fn(&mut [f64])) {
    let (points, node) = (q.len() / components, &mut [0.0; 5][..components]);
    for j in 0..points {
        node.iter_mut().enumerate().for_each(|(i, value)| *value = q[i * points + j]);
        change(node);
        node.iter().enumerate().for_each(|(i, value)| q[i * points + j] = *value);
    }
}
