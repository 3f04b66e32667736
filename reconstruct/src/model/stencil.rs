//! From the outputs of the network to values, probabilities and bounds.

use std::sync::LazyLock;

use ringless_basis::{Grid, Samples, jobs};

use super::context::Context;
use super::features::{self, Faces};
use super::network::{Groups, Network, Real};

/// The third differences on so many faces to either side enter a flux.
const TAPS: usize = 5;
/// A plane is left as it is where its third differences are under this share of its range.
const QUIET: f64 = 1e-4;

/// Double precision keeps the symmetry of a line to rounding.
static LINES: LazyLock<Network<f64>> = LazyLock::new(|| {
    Network::new(24, &[1, 1, 2, 4, 8, 1, 3, 12, 6, 2, 1, 1], include_bytes!("lines.bin"))
});
/// A plane has thousands of lines, and needs only their values, so its network is smaller.
static PLANES: LazyLock<Network<f32>> =
    LazyLock::new(|| Network::new(12, &[1, 1, 2, 4, 8, 2, 1, 1], include_bytes!("planes.bin")));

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
    let votes = jobs::map(long, |line| predict(line.grid(), line.values(), context).ringing);
    votes.iter().map(|[logit, weight]| logit * weight).sum::<f64>() > 0.0
}

/// For four or more values.
pub(crate) fn predict(grid: &Grid, u: &[f64], context: Context) -> Prediction {
    let stencil = Stencil::new(&LINES, grid, u, context, -1.0);
    let logits = |output: usize, bias: f64| stencil.output(output).map(move |logit| logit + bias);
    let weights = stencil.faces.near[stencil.first..].iter().map(|near| near * near);
    let add = |[votes, sum]: [f64; 2], (logit, weight)| [votes + logit * weight, sum + weight];
    let [votes, weight] = logits(2, 0.0).zip(weights).fold([0.0, f64::MIN_POSITIVE], add);
    Prediction {
        values: stencil.values(u),
        jumps: logits(0, -4.0).map(logistic).collect(),
        kinks: logits(1, -4.0).map(logistic).collect(),
        short_errors: stencil.bounds(3, -3.0),
        errors: stencil.bounds(4, -2.0),
        ringing: [votes / weight, weight],
    }
}

/// The values and the errors of a [`Prediction`], for a line of a plane or a volume.
pub(super) fn predict_quickly(grid: &Grid, u: &[f64], context: Context) -> [Vec<f64>; 2] {
    let stencil = Stencil::new(&PLANES, grid, u, context, QUIET);
    [stencil.values(u), stencil.bounds(4, -2.0)]
}

/// A network's outputs on the faces of a line.
struct Stencil<'a, T> {
    grid: &'a Grid,
    range: f64,
    /// A period goes on as far as the network sees, so these have more faces before the `first`.
    faces: Faces,
    first: usize,
    outputs: Groups<T>,
}

impl<'a, T: Real> Stencil<'a, T> {
    /// Nothing flows where the third differences are no larger than `quiet`.
    fn new(network: &Network<T>, grid: &'a Grid, u: &[f64], context: Context, quiet: f64) -> Self {
        let (nodes, points, range) = (&grid.reference().nodes, u.len(), context.range);
        let first = if grid.is_periodic() { network.reach() } else { 0 };
        let skipped = first.next_multiple_of(points) - first;
        let periods = (0..).map(|k| 2.0 * (k as f64 - first.div_ceil(points) as f64));
        let x = periods.flat_map(|shift| nodes.iter().map(move |x| x + shift));
        let x: Vec<f64> = x.skip(skipped).take(points + 2 * first).collect();
        let scaled = u.iter().cycle().skip(skipped).take(x.len());
        let scaled: Vec<f64> = scaled.map(|value| (value - u[0]) / range).collect();
        let faces = Faces::new(&x, &scaled);
        let summary = features::summary(&scaled[first..][..points], grid.is_periodic());
        let own = first..first + points - usize::from(!grid.is_periodic());
        let outputs =
            network.evaluate(&faces.features(summary, context), own, |&j| faces.far[j] > quiet);
        Self { grid, range, faces, first, outputs }
    }

    /// Those after the weights of the flux: the logits of a jump, a kink and ringing, and two bounds.
    fn output(&self, number: usize) -> impl Iterator<Item = f64> {
        self.outputs[0][TAPS + 1 + number].iter().map(|&output| 2.0 * output.into())
    }

    fn values(&self, u: &[f64]) -> Vec<f64> {
        let (Faces { widths, third, near, far, .. }, first) = (&self.faces, self.first);
        let [even, _, mirrored, odd] = &self.outputs;
        let padded = [&[0.0; TAPS], &third[..], &[0.0; TAPS]].concat();
        let mut fluxes = vec![0.0; even[0].len()];
        let mut add = |weights: &[T], sign: f64, terms: &[f64]| {
            for ((flux, &weight), term) in fluxes.iter_mut().zip(weights).zip(&terms[first..]) {
                *flux += sign * weight.into() * term;
            }
        };
        add(&even[0], 1.0, third);
        add(&odd[0], 1.0, near);
        add(&odd[1], 1.0, far);
        for tap in 1..=TAPS {
            for (sign, terms) in [(1.0, &padded[TAPS - tap..]), (-1.0, &padded[TAPS + tap..])] {
                add(&even[tap], 1.0, terms);
                add(&mirrored[tap], sign, terms);
            }
        }
        fluxes.iter_mut().zip(&widths[first..]).for_each(|(flux, h)| *flux *= self.range * h / 8.0);
        // Nothing flows through an end.
        let fluxes = self.around_nodes(fluxes, |_| 0.0);
        let cells = fluxes.windows(2).zip(&self.grid.reference().weights);
        u.iter().zip(cells).map(|(u, (flux, w))| u + (flux[1] - flux[0]) / w).collect()
    }

    fn bounds(&self, output: usize, bias: f64) -> Vec<f64> {
        let sizes = self.faces.far.iter().zip(&self.faces.slope).skip(self.first);
        let sizes = sizes.map(|(far, slope)| self.range * (far + 1e-3 * slope + 1e-12));
        let bounds = self.output(output).zip(sizes).map(|(z, size)| size * (z + bias).exp());
        let bounds = self.around_nodes(bounds.collect(), |inner| inner);
        bounds.windows(2).map(|bounds| 0.5 * bounds[0] + 0.5 * bounds[1]).collect()
    }

    /// With a face before the first node and after the last.
    fn around_nodes(&self, on_faces: Vec<f64>, at_end: fn(f64) -> f64) -> Vec<f64> {
        let last = on_faces[on_faces.len() - 1];
        match self.grid.is_periodic() {
            true => [&[last], &on_faces[..]].concat(),
            false => [&[at_end(on_faces[0])], &on_faces[..], &[at_end(last)]].concat(),
        }
    }
}
