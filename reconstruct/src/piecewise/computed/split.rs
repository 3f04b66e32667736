//! A separation with the fronts that it was made for, and the pieces that it leaves.

use ringless_basis::Sort;

use super::ends;
use super::front::Front;
use super::layer::Layer;
use super::peaks::Peak;
use super::separation::Separation;
use crate::piecewise::line::Line;
use crate::piecewise::local::Piece;
use crate::piecewise::mosaic::{Edge, Mosaic};
use crate::piecewise::numerics::largest;
use crate::piecewise::samples::splined_where_unsure;

/// Removed waves are in doubt if they are larger than this, in data of range 2, and five times as
/// large on one side of a step as on the other.
const LARGE_WAVE: f64 = 0.1;

pub(super) struct Split<'a> {
    line: &'a Line,
    /// With their periodic images.
    fronts: Vec<Front>,
    ends: Vec<Layer>,
    highest_peak: f64,
    pub separation: Separation,
}

impl<'a> Split<'a> {
    /// Until the fronts `are_tested`, the nodes alone say how large each is.
    pub fn new(line: &'a Line, fronts: &[Front], peaks: &[Peak], are_tested: bool) -> Self {
        let (fronts, mut u) = (with_images(line, fronts), line.u.clone());
        for front in &fronts {
            let edge = front.edge(line);
            for j in line.near(line.position(front.x), Edge::REACH * front.spread.max(1.0)) {
                u[j] -= edge.rounding_off_node(line.x[j]);
            }
        }
        let mut layers: Vec<Layer> =
            fronts.iter().map(|front| front.layer(line, are_tested)).collect();
        for peak in peaks {
            let beside = |offset: f64| {
                Layer::bare(peak.node as f64 + offset, peak.ringing.amplitude, peak.height)
            };
            layers.extend([-0.5, 0.5].map(beside));
        }
        let ends = ends::layers(line, &layers);
        layers.extend(&ends);
        layers.sort_with(|a, b| a.position.total_cmp(&b.position));
        let highest_peak = largest(peaks.iter().map(|peak| peak.height));
        Self { highest_peak, separation: Separation::new(line, &u, &layers), line, fronts, ends }
    }

    /// The first node of the piece left of a front, by the front's number; or the count of nodes.
    fn first_node(&self, piece: usize) -> usize {
        match piece.checked_sub(1).map(|number| self.fronts.get(number)) {
            None => 0,
            Some(Some(front)) => self.line.cell(front.x) + 1,
            Some(None) => self.line.len(),
        }
    }

    pub fn measured(&self, front: &Front) -> Front {
        let number = self.fronts.partition_point(|other| other.x < front.x);
        front.measured(
            self.line,
            &self.separation,
            self.first_node(number)..self.first_node(number + 2),
        )
    }

    /// The place and height of the largest wave that was removed, if that may be true: Gibbs
    /// ringing lies on both sides of a step, and a system's own ringing only after it.
    pub fn doubtful_wave(&self) -> Option<(f64, f64)> {
        let (line, f) = (self.line, &self.separation.solution);
        let steps = self.fronts.iter().filter(|front| !front.is_kink() && line.owns(front.x));
        let lopsided = steps.map(|front| front.edge(line)).filter_map(|edge| {
            let removed = |j: usize| line.u[j] - f[j] - edge.rounding_off_node(line.x[j]);
            let side =
                |offset: f64| largest(line.near(line.position(edge.x) + offset, 6.0).map(removed));
            let [left, right] = [-7.0, 7.0].map(side);
            (5.0 * left.min(right) < left.max(right)).then_some((edge.x, left.max(right)))
        });
        // Nor is it ever larger than what rings.
        let inner = line.own.start + 3..line.own.end - 3;
        let tallest =
            inner.map(|j| (line.x[j], (line.u[j] - f[j]).abs())).max_by(|a, b| a.1.total_cmp(&b.1));
        let highest =
            largest(self.fronts.iter().map(|front| front.height(line))).max(self.highest_peak);
        let waves = lopsided.chain(tallest.filter(|wave| wave.1 > highest));
        waves.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, height)| height > LARGE_WAVE)
    }

    /// The pieces, with a bound on the error at each node, and each edge moved by some distance.
    pub fn mosaic(&self, errors: &[f64], shift: impl Fn(&Edge) -> f64) -> Mosaic {
        let line = self.line;
        // A kink belongs where its two sides now meet.
        let edges = self
            .fronts
            .iter()
            .map(|front| if front.is_kink() { self.measured(front) } else { *front }.edge(line));
        let edges: Vec<Edge> =
            edges.map(|edge| Edge { x: edge.x + shift(&edge), ..edge }).collect();
        let (start, end) = line.reach();
        let bounds: Vec<f64> =
            [start].into_iter().chain(edges.iter().map(|edge| edge.x)).chain([end]).collect();
        let mut tiles = Vec::new();
        for (number, bounds) in bounds.windows(2).enumerate() {
            let nodes = self.first_node(number)..self.first_node(number + 1);
            let (x, u) = (&line.x[nodes.clone()], &self.separation.solution[nodes]);
            let piece = Piece { x, u, noise: line.noise.rounding };
            let mut own = piece.tiles(bounds[0], bounds[1]);
            splined_where_unsure(&piece, &mut own);
            for tile in own {
                let cell = line.cell(0.5 * (tile.start + tile.end));
                let (from, to) = (tile.start.max(bounds[0]), tile.end.min(bounds[1]));
                let tile = if (from, to) == (tile.start, tile.end) {
                    Some(tile)
                } else {
                    tile.cut(from, to)
                };
                tiles.extend(tile.map(|mut tile| {
                    tile.error += errors[cell].max(errors[cell + 1]);
                    tile
                }));
            }
        }
        let mut mosaic = Mosaic { tiles, edges, unseen: Vec::new() };
        self.ends.iter().for_each(|end| ends::restore(line, end, &self.separation, &mut mosaic));
        mosaic
    }
}

pub(super) fn with_images(line: &Line, fronts: &[Front]) -> Vec<Front> {
    let images = fronts.iter().flat_map(|&front| {
        line.images(front.x).map(move |x| {
            let mut image = front;
            image.x = x;
            image
        })
    });
    sorted(images.collect())
}

pub(super) fn sorted(mut fronts: Vec<Front>) -> Vec<Front> {
    fronts.sort_with(|a, b| a.x.total_cmp(&b.x));
    fronts
}
