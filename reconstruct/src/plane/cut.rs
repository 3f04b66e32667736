//! A line through a reconstructed plane.

use std::sync::Arc;

use ringless_basis::Sort;

use super::auto::Fitted;
use super::{PlaneReconstruction, Surface};
use crate::piecewise::Piecewise;
use crate::reconstruction::{Curve, places};
use crate::{Jump, Origin, Reconstruction};

#[derive(Debug)]
struct Cut {
    plane: Arc<Fitted>,
    /// The axis that the line runs along, and where it lies on the other.
    along: usize,
    position: f64,
}

impl Cut {
    fn of(&self, values: fn(&Fitted, &[f64], &[f64]) -> Vec<f64>, points: &[f64]) -> Vec<f64> {
        match self.along {
            0 => values(&self.plane, points, &[self.position]),
            _ => values(&self.plane, &[self.position], points),
        }
    }
}

impl Curve for Cut {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.of(Fitted::evaluate, x)
    }

    fn error_estimate(&self, x: &[f64]) -> Option<Vec<f64>> {
        Some(self.of(Fitted::estimate, x))
    }
}

impl PlaneReconstruction {
    /// The line along x at a y, if `auto` removed ringing from the whole plane. A line that runs
    /// beside an edge cannot show that it rings. Otherwise the data's own line says all there is.
    pub fn along_x(&self, y: f64) -> Option<Reconstruction> {
        self.cut(0, y)
    }

    /// The same along y, at an x.
    pub fn along_y(&self, x: f64) -> Option<Reconstruction> {
        self.cut(1, x)
    }

    fn cut(&self, along: usize, position: f64) -> Option<Reconstruction> {
        let (Surface::Auto(plane), true) = (&self.surface, self.rings) else { return None };
        let (grid, mut jumps) = (&plane.grids()[along], Vec::new());
        let uncertainty = 0.25 * grid.interval().length() / grid.points() as f64;
        for edge in &self.edges {
            let [own, other] = if along == 0 { [&edge.x, &edge.y] } else { [&edge.y, &edge.x] };
            for j in
                (1..own.len()).filter(|&j| (other[j - 1] <= position) != (other[j] <= position))
            {
                let share = (position - other[j - 1]) / (other[j] - other[j - 1]);
                let between = |values: &[f64]| values[j - 1] + share * (values[j] - values[j - 1]);
                // The right of an edge that runs up is toward higher x; of one that runs right, lower y.
                let sign = if (other[j] > other[j - 1]) == (along == 0) { 1.0 } else { -1.0 };
                jumps.push(Jump { x: between(own), size: sign * between(&edge.jump), uncertainty });
            }
        }
        let has_curves = !self.edges.is_empty();
        if !has_curves {
            // A front that no curve follows may still be thinner than the grid can tell.
            jumps = Piecewise::fit(&plane.line(along, position)?, Some(Origin::Computed)).jumps();
        }
        jumps.sort_with(|a, b| a.x.total_cmp(&b.x));
        let x: Vec<f64> = jumps.iter().map(|jump| jump.x).collect();
        let crossed = match x.len() {
            0 => "It crosses no edge".into(),
            count if !has_curves => format!(
                "On it, the data are steeper than the grid resolves in {count} place{}",
                if count > 1 { "s" } else { "" }
            ),
            1..=6 => format!("It crosses an edge at {}", places(&x, grid.interval())),
            count => format!("It crosses an edge {count} times"),
        };
        let explanation = format!(
            "This is a line through the reconstructed plane. {crossed}. On the plane: {}",
            self.explanation
        );
        let curve = Cut { plane: Arc::clone(plane), along, position };
        let mut line = Reconstruction::new(self.method, curve, explanation);
        (line.jumps, line.parameters, line.warnings) =
            (jumps, self.parameters.clone(), self.warnings.clone());
        let pieces = (line.jumps.len() + usize::from(!grid.is_periodic())).max(1);
        let counts = [("pieces", pieces), ("points_read", grid.points())];
        line.parameters.extend(counts.map(|(name, count)| (name.into(), count as f64)));
        line.rings = true;
        Some(line)
    }
}
