//! Whole three-dimensional fields. The fitted [model](crate::model) treats them along each axis in
//! turn, as it does a plane. No surfaces are fitted, so a jump stays one cell wide.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ringless_basis::{Grid, GridKind, Samples, range_of};

use super::auto::GUESS;
use super::values::{Plane, transposed};
use super::{local, plateau};
use crate::model::{self, Context, View};
use crate::piecewise::numerics::largest;
use crate::{Method, Options, Origin, ReconstructError, Resolution, elements};

type Interpolant = fn(&Samples, &[f64]) -> Vec<f64>;

/// A reconstructed volume, and how it was made.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct VolumeReconstruction {
    /// The method that was used.
    pub method: Method,
    /// A sentence or two on what was done.
    pub explanation: String,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    grids: [Grid; 3],
    values: Vec<f64>,
    interpolant: Interpolant,
    /// At the nodes; `None` unless the method is `auto`.
    errors: Option<Vec<f64>>,
    floor: f64,
}

impl VolumeReconstruction {
    /// The values at every combination of an x, a y and a z. x varies fastest.
    pub fn evaluate(&self, points: [&[f64]; 3]) -> Vec<f64> {
        let mut values = map_lines(&self.grids, &self.values, points, self.interpolant);
        values.iter_mut().for_each(|value| *value = value.max(self.floor));
        values
    }

    /// How far those values may be off, judged from the data alone. Only `auto` can tell.
    pub fn error_estimate(&self, points: [&[f64]; 3]) -> Option<Vec<f64>> {
        Some(map_lines(&self.grids, self.errors.as_ref()?, points, local::straight))
    }
}

/// Reconstructs a volume by `auto` or `none`. The grids are those of x, y and z, and x varies
/// fastest. If another thread raises the flag `stop`, it soon gives up, with an error.
pub fn reconstruct_volume(
    grids: [&Grid; 3],
    values: &[f64],
    options: &Options,
    stop: &AtomicBool,
) -> Result<VolumeReconstruction, ReconstructError> {
    let (method, refuse) =
        (options.method_for(grids[0]), |cause| Err(ReconstructError::Options(cause)));
    let [nx, ny, nz] = grids.map(Grid::points);
    if !matches!(method, Method::Auto | Method::None) {
        return refuse(format!("`{method}` takes no whole volume; auto and none do"));
    } else if values.len() != nx * ny * nz {
        return refuse(format!("{} values do not fill {nx} by {ny} by {nz} points", values.len()));
    } else if let Some(value) = values.iter().find(|u| u.is_nan() || u.abs() > 1e300) {
        return refuse(format!("a value of the volume is {value:e}"));
    }
    options.check(grids[0])?;
    let mut result = VolumeReconstruction {
        method,
        explanation: "The raw interpolant.".into(),
        warnings: options.unused_warning(method, grids[0]).into_iter().collect(),
        grids: grids.map(Grid::clone),
        values: values.into(),
        interpolant: Samples::interpolate,
        errors: None,
        floor: f64::NEG_INFINITY,
    };
    if method == Method::Auto {
        result.automatic(options.origin, stop);
    }
    if stop.load(Relaxed) { Err(ReconstructError::Stopped) } else { Ok(result) }
}

impl VolumeReconstruction {
    fn automatic(&mut self, origin: Option<Origin>, stop: &AtomicBool) {
        let (lines, (low, high)) = (self.steepest_lines(), range_of(&self.values));
        let has_elements = self.grids.iter().any(|grid| grid.kind() == GridKind::Elements);
        let rings =
            |line: &Samples| crate::auto::reconstruct(line, &[], Method::Auto, origin).rings;
        let mut errors = vec![0.0; self.values.len()];
        let view = if has_elements { View::Evened } else { View::Own };
        let context = Context { origin, view, range: high - low };
        // A few lines that graze a front may look like anything, and a short one is no proof alone.
        let is_analytic = |line: &Samples| Resolution::of(line).is_some_and(|it| it.is_geometric);
        let may_ring =
            !has_elements && origin != Some(Origin::Samples) && !lines.iter().any(is_analytic);
        if 4 * lines.iter().filter(|line| rings(line)).count() > lines.len()
            || (may_ring && model::ring(&lines, context))
        {
            if has_elements {
                let grids = self.grids.each_ref().map(elements::view_grid);
                let nodes = grids.each_ref().map(Grid::nodes);
                self.values = map_lines(&self.grids, &self.values, nodes, elements::on_view);
                self.grids = grids;
            }
            // Nothing like a plane's curves confirms that the waves belong to edges.
            self.warnings.extend((origin.is_none() && !has_elements).then(|| GUESS.into()));
            errors = self.remove_ringing(context, low, stop);
            (self.interpolant, self.floor) = (local::interpolate, model::floor(low));
            self.explanation = "Removed the ringing along x, y and z by a model that was fitted to simulated runs and signals, and interpolated locally. Edges are not fitted as surfaces, so each stays one cell wide.".into();
        } else if has_elements || lines.iter().all(|line| Resolution::of(line).is_some()) {
            self.explanation = "Found no ringing, so this is the raw interpolant.".into();
        } else {
            self.interpolant = local::interpolate;
            self.explanation =
                "Treated the data as samples, since their values show no Gibbs oscillations: interpolated locally."
                    .into();
        }
        // The error of the interpolation, along each axis in turn.
        let (mut values, rounding) = (self.values.clone(), 1e-14 * high.max(-low));
        for grid in &self.grids {
            let own = Plane::lines(&values, grid, grid.points(), local::interpolation_error);
            values = transposed(&values, grid.points());
            errors = transposed(&errors, grid.points());
            errors
                .iter_mut()
                .zip(own)
                .for_each(|(sum, own)| *sum = (*sum + own + rounding).min(1e300));
        }
        self.errors = Some(errors);
    }

    /// By the model, and within any plateau. Returns the model's bounds.
    fn remove_ringing(&mut self, context: Context, low: f64, stop: &AtomicBool) -> Vec<f64> {
        let (grids, range) = (&self.grids, context.range);
        let data: Vec<f64> = self.values.iter().map(|u| (u - low) / range).collect();
        let swept = model::sweep(grids, &data, Context { range: 1.0, ..context }, stop);
        let mut values = swept.values.clone();
        plateau::limit(&mut values, || {
            map_lines(grids, &data, grids.each_ref().map(Grid::nodes), plateau::blurred)
        });
        // The mass that this takes belongs where the values are least certain.
        let mean = |values: &[f64]| {
            map_lines(grids, values, [&[0.0]; 3], |line, _| {
                vec![line.integral() / line.grid().interval().length()]
            })[0]
        };
        let shares = values.iter().zip(&swept.values).zip(&swept.errors);
        let shares: Vec<f64> =
            shares.map(|((new, old), error)| error * f64::from(new == old)).collect();
        let lift = (mean(&data) - mean(&values)) / mean(&shares).max(f64::MIN_POSITIVE);
        self.values =
            values.iter().zip(shares).map(|(u, share)| low + range * (u + lift * share)).collect();
        swept.errors.iter().map(|error| range * error).collect()
    }

    /// Along each axis, the steepest line of each quarter of the volume.
    fn steepest_lines(&self) -> Vec<Samples> {
        let (mut values, mut lines) = (self.values.clone(), Vec::new());
        let (low, high) = range_of(&values);
        for grid in &self.grids {
            let steepness = |u: &&[f64]| largest(u.windows(2).map(|u| u[1] - u[0])) as f32;
            let all: Vec<&[f64]> = values.chunks(grid.points()).collect();
            for stripe in all.chunks(all.len().div_ceil(4)) {
                let steepest = stripe.iter().max_by(|a, b| steepness(a).total_cmp(&steepness(b)));
                lines.extend(steepest.and_then(|u| Samples::new(grid.clone(), u.to_vec()).ok()));
            }
            values = transposed(&values, grid.points());
        }
        lines.retain(|line| line.range().1 - line.range().0 > 0.1 * (high - low));
        lines
    }
}

/// The field on new points, from a map of the lines along each axis in turn.
fn map_lines(grids: &[Grid; 3], values: &[f64], points: [&[f64]; 3], map: Interpolant) -> Vec<f64> {
    let along = |values: &[f64], axis: usize| {
        Plane::lines(values, &grids[axis], points[axis].len(), |line| map(line, points[axis]))
    };
    along(&along(&along(values, 0), 1), 2)
}
