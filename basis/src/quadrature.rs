//! Nodes and weights on [−1, 1].

use std::f64::consts::PI;
use std::num::NonZeroUsize;

use multiversion::multiversion;
use rustdct::DctPlanner;

use crate::Sort;

/// A quadrature rule: ∫ f ≈ Σ wⱼ f(xⱼ) over [−1, 1], with rising nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The nodes xⱼ.
    pub nodes: Vec<f64>,
    /// The weights wⱼ.
    pub weights: Vec<f64>,
}

/// The Legendre–Gauss rule, on the roots of Pₙ for n = `points` (at least 1).
/// It is exact up to degree 2n − 1.
pub fn legendre_gauss(points: usize) -> Rule {
    let count = NonZeroUsize::new(points).unwrap_or(NonZeroUsize::MIN);
    let mut pairs = gauss_quad::GaussLegendre::new(count).as_node_weight_pairs().to_vec();
    pairs.sort_with(|a, b| a.0.total_cmp(&b.0));
    let (nodes, weights) = pairs.into_iter().unzip();
    symmetrised(Rule { nodes, weights })
}

/// The Legendre–Lobatto rule, on ±1 and the roots of P′_N for N + 1 = `points` (at least 2).
/// It is exact up to degree 2N − 1.
pub fn legendre_lobatto(points: usize) -> Rule {
    let degree = points.max(2) - 1;
    let n = degree as f64;
    // The gaps 1 − x of the right half's nodes, first from the asymptotics of Jacobi roots.
    let mut gaps: Vec<f64> = (1..=degree / 2)
        .map(|k| {
            let angle = (k as f64 + 0.25) * PI / (n + 0.5);
            let angle = angle - 3.0 / (8.0 * (n + 0.5).powi(2) * angle.tan());
            2.0 * (0.5 * angle).sin().powi(2)
        })
        .collect();
    let mut weights = vec![2.0 / (n * (n + 1.0)); degree + 1];
    let mut nodes = vec![-1.0; degree + 1];
    nodes[degree] = 1.0;
    for (block, gaps) in gaps.chunks_mut(LANES).enumerate() {
        let p = polish_lobatto_gaps(degree, gaps);
        for (lane, gap) in gaps.iter().enumerate() {
            let k = 1 + block * LANES + lane;
            (nodes[k], nodes[degree - k]) = (gap - 1.0, 1.0 - gap);
            weights[k] = weights[0] / (p[lane] * p[lane]);
            weights[degree - k] = weights[k];
        }
    }
    symmetrised(Rule { nodes, weights })
}

const LANES: usize = 32;

/// Newton's method on (1 − x²) P′_N / N = P_{N−1} − x P_N, whose derivative is −(N + 1) P_N.
/// Returns P_N at the nodes.
fn polish_lobatto_gaps(degree: usize, gaps: &mut [f64]) -> [f64; LANES] {
    let mut y = [1.0; LANES];
    loop {
        y[..gaps.len()].copy_from_slice(gaps);
        let (p, rise) = legendre_near_one(degree, &y);
        let mut converged = true;
        for (lane, gap) in gaps.iter_mut().enumerate() {
            let step = (*gap * p[lane] - rise[lane]) / ((degree + 1) as f64 * p[lane]);
            // Measured against the spacing. P_N is stationary here, so its error is step².
            converged &= step.abs() * (degree as f64) < 1e-8 * gap.sqrt();
            *gap -= step;
        }
        if converged {
            return p;
        }
    }
}

/// P_N and P_N − P_{N−1} at x = 1 − y. Recurring on the differences (Reinsch's form)
/// keeps the digits that the plain recurrence loses next to x = 1.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn legendre_near_one(degree: usize, y: &[f64; LANES]) -> ([f64; LANES], [f64; LANES]) {
    let (mut p, mut rise) = ([1.0; LANES], [0.0; LANES]);
    for n in 0..degree {
        let ratio = n as f64 / (n + 1) as f64;
        for lane in 0..LANES {
            rise[lane] = ratio * rise[lane] - (1.0 + ratio) * y[lane] * p[lane];
            p[lane] += rise[lane];
        }
    }
    (p, rise)
}

/// Fejér's rule, on the roots of Tₙ.
pub(crate) fn chebyshev_gauss(points: usize) -> Rule {
    let mut weights = chebyshev_integrals(points);
    DctPlanner::new().plan_dct3(points).process_dct3(&mut weights);
    weights.iter_mut().for_each(|w| *w *= 2.0 / points as f64);
    let nodes = chebyshev_nodes(points, points);
    symmetrised(Rule { nodes, weights })
}

/// The Clenshaw–Curtis rule, on the extrema of T_N.
pub(crate) fn chebyshev_lobatto(points: usize) -> Rule {
    let degree = points - 1;
    let mut weights = chebyshev_integrals(points);
    DctPlanner::new().plan_dct1(points).process_dct1(&mut weights);
    weights.iter_mut().for_each(|w| *w *= 2.0 / degree as f64);
    weights[0] /= 2.0;
    weights[degree] /= 2.0;
    let nodes = chebyshev_nodes(points, degree);
    symmetrised(Rule { nodes, weights })
}

/// ∫ Tₙ for n below `count`.
fn chebyshev_integrals(count: usize) -> Vec<f64> {
    (0..count)
        .map(|n| match n % 2 {
            0 => 2.0 / (1.0 - (n as f64).powi(2)),
            _ => 0.0,
        })
        .collect()
}

/// Sines of angles that lie π/`steps` apart and are centred on zero.
fn chebyshev_nodes(points: usize, steps: usize) -> Vec<f64> {
    (0..points)
        .map(|j| (PI * (j as f64 - 0.5 * (points - 1) as f64) / steps as f64).sin())
        .collect()
}

/// The trapezoidal rule, with both ends.
pub(crate) fn uniform(points: usize) -> Rule {
    let mut rule = periodic(points - 1);
    rule.weights[0] /= 2.0;
    rule.nodes.push(1.0);
    rule.weights.push(rule.weights[0]);
    rule
}

/// The trapezoidal rule of a periodic function, without the right end.
pub(crate) fn periodic(points: usize) -> Rule {
    let count = points as f64;
    Rule {
        nodes: (0..points).map(|j| (2.0 * j as f64 - count) / count).collect(),
        weights: vec![2.0 / count; points],
    }
}

/// Makes the mirror symmetry exact, which the even–odd matrices rely on.
fn symmetrised(mut rule: Rule) -> Rule {
    let last = rule.nodes.len() - 1;
    for j in 0..=last / 2 {
        let x = 0.5 * (rule.nodes[last - j] - rule.nodes[j]);
        (rule.nodes[j], rule.nodes[last - j]) = (-x, x);
        rule.weights[last - j] = rule.weights[j];
    }
    rule
}
