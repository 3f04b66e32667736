//! A front as the separation sees it, and the shift of the mean that its ringing causes.
//!
//! In a steady shock the flux is the same on both sides. Ringing e adds ⟨e²⟩ f″/2 to its mean, and the
//! mean of u must make up for that: it moves towards the other side by ⟨e²⟩/J, for a jump J. That
//! is exact for Burgers' equation, and about the least for others. It is no part of the solution.

use super::pooling::{pool, ratios};

/// In cells: the shift is looked for this far from a front.
const REACH: f64 = 30.0;
/// In cells: ⟨e²⟩ is the mean over about a wavelength.
const POOL: usize = 4;
/// Such a mean overrates ringing that fades within a few wavelengths.
const POOLING_BIAS: f64 = 1.2;

#[derive(Debug, Clone, Copy)]
pub(super) struct Layer {
    /// Counted in nodes.
    pub position: f64,
    pub size: f64,
    /// How large the error on the front may be: its size, or less if it hardly rings.
    pub strength: f64,
    /// A dispersive scheme has fluxes of its own, so its shift is larger, and of either sign.
    pub is_dispersive: bool,
}

/// For each node, the front that rings the most there.
pub(super) fn loudest(layers: &[Layer], nodes: usize) -> Vec<Option<&Layer>> {
    let at = |node: usize| {
        let next = layers.partition_point(|layer| layer.position < node as f64);
        let loudness =
            |layer: &&Layer| layer.size.abs() / (2.0 + (layer.position - node as f64).abs());
        layers[next.saturating_sub(2)..]
            .iter()
            .take(4)
            .max_by(|a, b| loudness(a).total_cmp(&loudness(b)))
    };
    (0..nodes).map(at).collect()
}

/// The shift of the mean at each node, for some ringing.
pub(super) fn shift(loudest: &[Option<&Layer>], ringing: &[f64]) -> Vec<f64> {
    let side = |node: usize| {
        let layer = loudest[node]
            .filter(|layer| !layer.is_dispersive && (layer.position - node as f64).abs() < REACH);
        layer.map(|layer| {
            (layer.position, if layer.position < node as f64 { -layer.size } else { layer.size })
        })
    };
    let (sides, mut shift): (Vec<_>, _) = ((0..ringing.len()).map(side).collect(), Vec::new());
    for run in sides.chunk_by(|a, b| a == b) {
        let nodes = shift.len()..shift.len() + run.len();
        let Some((position, rise_towards_front)) = run[0] else {
            shift.resize(nodes.end, 0.0);
            continue;
        };
        // On the front itself the error is the layer, not ringing.
        let counts: Vec<f64> =
            nodes.clone().map(|node| f64::from((node as f64 - position).abs() > 1.0)).collect();
        let squares: Vec<f64> =
            ringing[nodes].iter().zip(&counts).map(|(e, count)| count * e * e).collect();
        let [squares, counts] =
            [squares, counts].map(|values| pool(&pool(&values, POOL), POOL - 1));
        shift.extend(
            ratios(&squares, &counts).iter().map(|mean| mean / (POOLING_BIAS * rise_towards_front)),
        );
    }
    shift
}
