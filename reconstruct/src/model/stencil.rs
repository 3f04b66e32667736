//! From the outputs of the network to values, probabilities and bounds.

use ringless_basis::{Grid, Samples, jobs};

use super::context::Context;
use super::features::{self, Faces};
use super::network::{self, Real, TAPS};

/// What the model makes of a line. Face j lies between the nodes j and j + 1.
#[derive(Debug, Clone)]
pub(crate) struct Prediction {
    /// At each node, the value without ringing. A cell that holds a jump has a share of each side.
    pub values: Vec<f64>,
    /// On each face, the probability of a jump and that of a kink.
    pub jumps: Vec<f64>,
    pub kinks: Vec<f64>,
    /// At each node, bounds on the short waves in the error of `values`, and on all of it.
    pub short_errors: Vec<f64>,
    pub errors: Vec<f64>,
    /// The logit that the nodes are wrong by more than noise, and the weight of that evidence.
    pub ringing: [f64; 2],
}

impl Prediction {
    /// The most by which it differs from its data.
    pub fn change(&self, u: &Samples) -> f64 {
        self.values.iter().zip(u.values()).fold(0.0, |most, (v, u)| (v - u).abs().max(most))
    }
}

pub(crate) fn logistic(logit: f64) -> f64 {
    1.0 / (1.0 + (-logit).exp())
}

/// Positive data stay positive: the least value that a result may have, from that of its data.
pub(crate) fn floor(least: f64) -> f64 {
    if least >= 0.0 { 0.25 * least } else { f64::NEG_INFINITY }
}

/// Whether some lines of one field ring, taken together.
pub(crate) fn ring(lines: &[Samples], context: Context) -> bool {
    let long = lines.iter().filter(|line| line.grid().points() >= 4);
    let votes = jobs::map(long, |line| predict::<f32>(line.grid(), line.values(), context).ringing);
    votes.iter().map(|[logit, weight]| logit * weight).sum::<f64>() > 0.0
}

/// For four or more values. The network computes in the type `T`.
pub(crate) fn predict<T: Real>(grid: &Grid, u: &[f64], context: Context) -> Prediction {
    let (rule, points) = (grid.reference(), u.len());
    // A period goes on as far as the network sees.
    let padding = if grid.is_periodic() { network::REACH } else { 0 };
    let nodes = -(padding as isize)..(points + padding) as isize;
    let own = |j: isize| j.rem_euclid(points as isize) as usize;
    let place = |j: isize| rule.nodes[own(j)] + 2.0 * j.div_euclid(points as isize) as f64;
    let x: Vec<f64> = nodes.clone().map(place).collect();
    let scaled: Vec<f64> = nodes.map(|j| (u[own(j)] - u[0]) / context.range).collect();
    let faces = Faces::new(&x, &scaled);
    let roughness = features::roughness(&scaled[padding..][..points], grid.is_periodic());
    let outputs = network::evaluate::<T>(&faces.features(roughness, context));

    let [mut fluxes, mut jumps, mut kinks, mut short, mut whole] = [(); 5].map(|()| Vec::new());
    let (mut votes, mut weight) = (0.0, f64::MIN_POSITIVE);
    for j in padding..padding + points - usize::from(!grid.is_periodic()) {
        let mut outputs = outputs[j].into_iter();
        let taps =
            (0..=2 * TAPS).map(|k| *faces.third.get((j + k).wrapping_sub(TAPS)).unwrap_or(&0.0));
        let terms = taps.chain([faces.near[j], faces.far[j]]);
        let flux: f64 = terms.zip(&mut outputs).map(|(term, weight)| term * weight).sum();
        fluxes.push(context.range * (x[j + 1] - x[j]) * flux / 8.0);
        let [jump, kink, rings, of_short, of_whole] =
            [(); 5].map(|()| outputs.next().unwrap_or(0.0));
        jumps.push(logistic(jump));
        kinks.push(logistic(kink));
        let size = context.range * (faces.far[j] + 1e-3 * faces.slope[j] + 1e-12);
        short.push(size * of_short.exp());
        whole.push(size * of_whole.exp());
        (votes, weight) = (votes + rings * faces.near[j].powi(2), weight + faces.near[j].powi(2));
    }

    // Nothing flows through an end.
    let beside = |on_faces: &[f64], node: usize| {
        let before = if grid.is_periodic() { node + points - 1 } else { node.wrapping_sub(1) };
        [if node > 0 { node - 1 } else { before }, node].map(|face| on_faces.get(face).copied())
    };
    let value = |node: usize| {
        let [before, after] = beside(&fluxes, node).map(|flux| flux.unwrap_or(0.0));
        u[node] + (after - before) / rule.weights[node]
    };
    let at_nodes = |bounds: &[f64]| {
        let mean =
            |[a, b]: [Option<f64>; 2]| 0.5 * a.or(b).unwrap_or(0.0) + 0.5 * b.or(a).unwrap_or(0.0);
        (0..points).map(|node| mean(beside(bounds, node))).collect()
    };
    Prediction {
        values: (0..points).map(value).collect(),
        short_errors: at_nodes(&short),
        errors: at_nodes(&whole),
        ringing: [votes / weight, weight],
        jumps,
        kinks,
    }
}
