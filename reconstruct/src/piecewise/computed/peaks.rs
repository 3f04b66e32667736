//! Peaks and cusps. They are as narrow as a lobe of ringing, but have no like beside them.

use ringless_basis::range_of;

use super::ringing::Ringing;
use crate::piecewise::line::Line;

/// A peak's flanks, in cells from it.
const FLANK: [usize; 2] = [2, 6];
/// It stands above each by this many times as much as that varies.
const PROMINENCE: f64 = 1.4;
/// Over one flank it has at least this share of its height over the other, which a step has not.
const EVENNESS: f64 = 0.45;

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub node: usize,
    pub height: f64,
    pub ringing: Ringing,
}

impl Peak {
    /// Whether an edge at a position is only one of its sides.
    pub fn covers(&self, position: f64) -> bool {
        (position - self.node as f64).abs() <= (FLANK[0] + 1) as f64
    }
}

/// The nodes that stand out from both their flanks by more than those vary.
pub(super) fn find(line: &Line) -> Vec<Peak> {
    let [near, far] = FLANK;
    let peak = |node: usize| {
        let u = &line.u[node - far..=node + far];
        let flanks = [&u[..=far - near], &u[far + near..]].map(range_of);
        let sign = (u[far] - u[0]).signum();
        let heights =
            flanks.map(|(low, high)| sign * (u[far] - if sign > 0.0 { high } else { low }));
        let stands_out = |side: usize| {
            heights[side]
                > (PROMINENCE * (flanks[side].1 - flanks[side].0) + 10.0 * line.noise.level)
                    .max(EVENNESS * heights[1 - side])
        };
        let is_summit = sign * (u[far] - u[far - 1]) > 0.0 && sign * (u[far] - u[far + 1]) >= 0.0;
        (is_summit && stands_out(0) && stands_out(1)).then(|| Peak {
            node,
            height: heights[0].max(heights[1]),
            ringing: Ringing::beside(line, node, 0, line.len() - 1),
        })
    };
    (far..line.len().saturating_sub(far)).filter_map(peak).collect()
}
