//! The solution between the fronts, and its error.

use super::Fronts;
use super::front::Front;
use super::split::Split;
use crate::piecewise::line::Line;
use crate::piecewise::mosaic::{Edge, EdgeKind, Mosaic, Tile};
use crate::piecewise::numerics::{dot, largest, quantile};

/// The separation takes its own model for granted, so this share of what it removed nearby is added
/// to its error.
const REMOVED: f64 = 0.02;
/// A front is captured to first order. Its waves then move by this part of a cell,
const MOVED: f64 = 0.9;
/// but make no more error in all than this share of the ringing and the layers do.
const UNSEEN: f64 = 0.5;
/// This share of its height times a cell is spread over the line;
const SPILT: f64 = 0.15;
/// more by a scheme whose viscosity shows in the square of the front's width.
const VISCOUS: f64 = 0.3;

impl Fronts {
    /// The solution with a given integral over [−1, 1]; and a wave that it lacks, if that may be true.
    pub fn fit(&self, line: &Line, integral: f64) -> (Mosaic, Option<(f64, f64)>) {
        let split = Split::new(line, &self.fronts, &self.peaks, true);
        let f = &split.separation.solution;
        let deviations: Vec<f64> =
            (0..line.len()).map(|node| split.separation.deviation(node)).collect();
        let removed = |node: usize| largest(line.near(node as f64, 12.0).map(|j| line.u[j] - f[j]));
        let errors: Vec<f64> =
            (0..line.len()).map(|node| 2.0 * deviations[node] + REMOVED * removed(node)).collect();
        let mut mosaic = split.mosaic(&errors, |_| 0.0);

        // The mass that is still missing moves the steps, the least certain ones the most.
        let leeway = |edge: &Edge| if edge.kind == EdgeKind::Kink { 0.0 } else { edge.uncertainty };
        let edges = mosaic.edges.iter().filter(|edge| line.owns(edge.x));
        let total: f64 = edges.map(|edge| (edge.size * leeway(edge)).powi(2)).sum();
        let missing = integral - mosaic.integral();
        let shift = |edge: &Edge| -missing * edge.size * leeway(edge).powi(2) / total;
        if total > 0.0
            && mosaic.edges.iter().all(|edge| shift(edge).abs() < 0.7 * line.spacing(edge.x))
        {
            mosaic = split.mosaic(&errors, shift);
        }
        // Whatever they cannot take belongs where the solution is least certain.
        let part = |tile: &Tile| {
            let share = deviations[line.cell(0.5 * (tile.start + tile.end))].powi(2) + 1e-30;
            (share, own_length(tile))
        };
        let (shares, lengths): (Vec<f64>, Vec<f64>) = mosaic.tiles.iter().map(part).unzip();
        let lift = (integral - mosaic.integral()) / dot(&shares, &lengths);
        mosaic
            .tiles
            .iter_mut()
            .zip(shares)
            .for_each(|(tile, share)| tile.coefficients[0] += lift * share);
        // A front whose moment shows no width is still about a cell across.
        for edge in mosaic.edges.iter_mut().filter(|edge| edge.kind == EdgeKind::Front) {
            edge.layer = edge.layer.max(0.5 * line.spacing(edge.x));
        }
        self.allow_for_solver(line, f, &mut mosaic);
        (mosaic, split.doubtful_wave())
    }

    /// Adds the errors that leave no trace in a solution f.
    pub fn allow_for_solver(&self, line: &Line, f: &[f64], mosaic: &mut Mosaic) {
        // Only viscosity keeps a captured front from ringing, and it acts all along the line.
        let is_viscous = !self.fronts.iter().any(|front| front.rings_clearly(line));
        let spilt = |front: &Front| {
            let square = if front.is_contact { 0.0 } else { front.spread.powi(2) };
            front.height(line) * (SPILT + VISCOUS * (square + f64::from(is_viscous)))
        };
        let everywhere = largest(self.fronts.iter().map(spilt)) / line.own.len() as f64;
        let mut smeared = self.edges(line);
        smeared.retain(|edge| edge.width > 0.0);
        let rise = |tile: &Tile| {
            let around = &f[line.near(line.cell(0.5 * (tile.start + tile.end)) as f64 + 0.5, 2.0)];
            quantile(around.windows(2).map(|f| (f[1] - f[0]).abs()).collect(), 0.4)
        };
        let rises: Vec<f64> = mosaic.tiles.iter().map(rise).collect();
        let layers = self
            .fronts
            .iter()
            .map(|front| front.height(line) * line.spacing(front.x) * front.spread.max(0.5));
        let ringing = line.own.clone().map(|j| line.w[j] * (line.u[j] - f[j]).abs());
        let lengths: Vec<f64> = mosaic.tiles.iter().map(own_length).collect();
        let moved = MOVED.min(UNSEEN * layers.chain(ringing).sum::<f64>() / dot(&rises, &lengths));
        let unseen = |(tile, rise): (&Tile, f64)| {
            // A smeared front may be a jump.
            let nearest = |edge: &Edge| edge.x.clamp(tile.start, tile.end) - edge.x;
            let sharpened: f64 =
                smeared.iter().map(|edge| edge.rounding_off(nearest(edge)).abs()).sum();
            everywhere + moved * rise + 0.5 * sharpened
        };
        mosaic.unseen = mosaic.tiles.iter().zip(rises).map(unseen).collect();
    }
}

/// That of its part in [−1, 1].
fn own_length(tile: &Tile) -> f64 {
    (tile.end.min(1.0) - tile.start.max(-1.0)).max(0.0)
}
