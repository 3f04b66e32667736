//! A front as the separation sees it.

#[derive(Debug, Clone, Copy)]
pub(super) struct Layer {
    /// Counted in nodes.
    pub position: f64,
    /// How large the error on it may be.
    pub strength: f64,
    /// The step that is known to be there.
    pub step: f64,
    /// How far its two sides may differ beyond that: in value, slope and curvature, over a cell.
    pub leeways: [f64; 3],
    /// The shift of the mean that its ringing e may cause, over ⟨e²⟩. In a steady shock the flux is
    /// the same on both sides; e adds ⟨e²⟩ f″/2 to it, and the mean makes up for that by ⟨e²⟩/J.
    pub shift: f64,
}

impl Layer {
    /// One with no step.
    pub fn bare(position: f64, strength: f64, leeway: f64) -> Self {
        Self { position, strength, step: 0.0, leeways: [leeway; 3], shift: 0.0 }
    }
}

/// For each node, the `shift` of the front that rings the most there.
pub(super) fn shifts(layers: &[Layer], nodes: usize) -> Vec<f64> {
    let at = |node: usize| {
        let next = layers.partition_point(|layer| layer.position < node as f64);
        let amplitude =
            |layer: &&Layer| layer.strength / (2.0 + (layer.position - node as f64).abs());
        let near =
            layers[next.saturating_sub(2)..].iter().take(4).filter(|layer| layer.shift > 0.0);
        near.max_by(|a, b| amplitude(a).total_cmp(&amplitude(b))).map_or(0.0, |layer| layer.shift)
    };
    (0..nodes).map(at).collect()
}
