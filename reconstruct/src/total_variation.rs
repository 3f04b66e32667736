//! The digital total-variation filter of Chan, Osher and Shen, *The digital TV filter and nonlinear
//! denoising*, as Sarra applies it to spectral data.
//!
//! It sees only the values u⁰ at the nodes, and which nodes are neighbours. Each pass lowers
//!
//! ```text
//! Σ |∇u|  +  λ/2 Σ (u − u⁰)²,    where |∇u|² = a² + Σ (u at a neighbour − u)²,
//! ```
//!
//! by a weighted mean of u⁰ and the neighbours. The weights are small across a jump, which stays sharp.

use std::f64::consts::SQRT_2;

use ringless_basis::{Grid, Samples, jobs, range_of, rounded};

use crate::bandwidth;
use crate::edges::shocks;
use crate::reconstruction::Curve;
use crate::{Method, Options, ReconstructError, Reconstruction};

// Values are shares of the data's range.

/// The paper's a, which keeps the weights finite where u is flat.
const REGULARISER: f64 = 1e-4;
const ITERATIONS: usize = 60;
const MOST_ITERATIONS: usize = 1_000_000;
/// A full step only turns a zigzag over.
const DAMPING: f64 = 2.0 / 3.0;
/// A swing from a crest to a trough is ringing if it takes at most so many of the series' cells.
const LONGEST_SWING: f64 = 3.0;
/// Gibbs's ringing is no higher.
const MOST_AMPLITUDE: f64 = 0.1;

pub(crate) fn check(options: &Options) -> Result<(), ReconstructError> {
    let cause = match (options.fidelity, options.iterations) {
        (Some(lambda), _) if !(lambda.is_finite() && lambda >= 0.0) => {
            format!("the fidelity λ must be a finite number, 0 or more, not {lambda}")
        }
        (_, Some(count)) if count > MOST_ITERATIONS => {
            format!("the filter makes at most {MOST_ITERATIONS} iterations, not {count}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(u: &Samples, options: &Options) -> Reconstruction {
    let Filtered { values, explanation, parameters } =
        filter(std::slice::from_ref(u.grid()), u.values(), std::slice::from_ref(u), options);
    let mut result = match values {
        Some(values) => {
            let line = Samples::new(u.grid().clone(), values).expect("means of finite values");
            Reconstruction::new(Method::TotalVariation, BrokenLine(line), explanation)
        }
        None => Reconstruction::new(Method::TotalVariation, u.clone(), explanation),
    };
    result.parameters = parameters;
    result
}

pub(crate) struct Filtered {
    /// `None` if there was nothing to do.
    pub values: Option<Vec<f64>>,
    pub explanation: String,
    pub parameters: Vec<(String, f64)>,
}

/// Filters values on one grid or on two, the first varying fastest. Some of their lines set λ.
pub(crate) fn filter(
    grids: &[Grid],
    data: &[f64],
    lines: &[Samples],
    options: &Options,
) -> Filtered {
    let (low, high) = range_of(data);
    let half_range = 0.5 * high - 0.5 * low;
    let ringing = lines.iter().map(|line| ringing(line, half_range)).fold(0.0, f64::max);
    // A zigzag of amplitude A has |∇u| = 2√2 A, and this λ just flattens it.
    let lambda = options.fidelity.or((ringing > REGULARISER).then_some(2.0 * SQRT_2 / ringing));
    let Some(lambda) = lambda.filter(|_| half_range > 0.0) else {
        let explanation = "No shock rings at the nodes, so there is nothing to filter: this is the raw interpolant.";
        return Filtered { values: None, explanation: explanation.into(), parameters: Vec::new() };
    };
    let iterations = options.iterations.unwrap_or(ITERATIONS);
    let start: Vec<f64> = data.iter().map(|u| (0.5 * u - 0.5 * low) / half_range).collect();
    let end = (0..iterations).fold(start.clone(), |u, _| pass(grids, &u, &start, lambda));
    Filtered {
        values: Some(end.iter().map(|u| (1.0 - u) * low + u * high).collect()),
        explanation: format!(
            "The digital total-variation filter, with λ = {} and {iterations} iterations. Straight lines join the nodes.",
            rounded(lambda, 3)
        ),
        parameters: vec![("fidelity".into(), lambda), ("iterations".into(), iterations as f64)],
    }
}

/// u ← (λ u⁰ + Σ w u′) / (λ + Σ w) over the neighbours u′, with w = 1/|∇u| + 1/|∇u′|.
fn pass(grids: &[Grid], u: &[f64], start: &[f64], lambda: f64) -> Vec<f64> {
    let [mut inverses, mut means] = [(); 2].map(|()| vec![0.0; u.len()]);
    let inverse = |j: usize| {
        let squares = neighbours(grids, j).map(|k| (u[k] - u[j]).powi(2));
        1.0 / (REGULARISER * REGULARISER + squares.sum::<f64>()).sqrt()
    };
    jobs::update(&mut inverses, |j, own| *own = inverse(j));
    let mean = |j: usize| {
        let (mut sum, mut total) = (lambda * start[j], lambda);
        for k in neighbours(grids, j) {
            let w = inverses[j] + inverses[k];
            (sum, total) = (sum + w * u[k], total + w);
        }
        u[j] + DAMPING * (sum / total - u[j])
    };
    jobs::update(&mut means, |j, own| *own = mean(j));
    means
}

fn neighbours(grids: &[Grid], node: usize) -> impl Iterator<Item = usize> {
    grids.iter().zip([1, grids[0].points()]).flat_map(move |(grid, stride)| {
        let (last, place) = (grid.points() - 1, node / stride % grid.points());
        let across = |end: usize| grid.is_periodic().then_some(end);
        let before = if place > 0 { Some(place - 1) } else { across(last) };
        let after = if place < last { Some(place + 1) } else { across(0) };
        [before, after]
            .into_iter()
            .flatten()
            .map(move |other| node - place * stride + other * stride)
    })
}

/// The amplitude of the highest ringing, times its half wavelength in cells. Ringing is three short
/// swings in a row, since a jump is one and a peak is two. Without a shock they are a wave.
fn ringing(line: &Samples, half_range: f64) -> f64 {
    let (u, grid) = (line.values(), line.grid());
    let top = if grid.is_periodic() { grid.points() / 2 } else { grid.points() - 1 };
    let last_mode = match bandwidth::for_pade(line) {
        Some((_, last_mode)) => last_mode,
        None if shocks::find(line).is_empty() => return 0.0,
        None => top,
    };
    let longest = LONGEST_SWING * top as f64 / last_mode as f64;
    let rises: Vec<f64> = u.windows(2).map(|u| (0.5 * u[1] - 0.5 * u[0]) / half_range).collect();
    let swings = rises.chunk_by(|a, b| a * b > 0.0);
    let swings: Vec<_> =
        swings.map(|run| (run.iter().sum::<f64>().abs(), run.len() as f64)).collect();
    let size = |three: &[(f64, f64)]| {
        let height = three.iter().map(|swing| swing.0).fold(f64::INFINITY, f64::min);
        let is_short = three.iter().all(|swing| swing.1 <= longest);
        (is_short && 0.5 * height < MOST_AMPLITUDE).then_some(0.5 * height * three[1].1)
    };
    swings.windows(3).filter_map(size).fold(0.0, f64::max)
}

/// Straight lines between the nodes, since the grid's own interpolant would ring again.
#[derive(Debug)]
pub(crate) struct BrokenLine(pub Samples);

impl Curve for BrokenLine {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let (grid, u) = (self.0.grid(), self.0.values());
        let (nodes, domain) = (grid.nodes(), grid.interval());
        let at = |&x: &f64| {
            let x = if grid.is_periodic() { domain.wrap(x) } else { x };
            let j = nodes.partition_point(|&node| node <= x).max(1);
            let (right, value) = match nodes.get(j) {
                Some(&node) => (node, u[j]),
                None if grid.is_periodic() => (domain.end(), u[0]),
                None => return u[j - 1],
            };
            let share = ((x - nodes[j - 1]) / (right - nodes[j - 1])).max(0.0);
            (1.0 - share) * u[j - 1] + share * value
        };
        x.iter().map(at).collect()
    }
}
