//! What the reconstruction of a file is to write, and what it did.

use std::path::PathBuf;

use ringless_basis::{Axis, Grid};
use serde::Serialize;

use crate::{Fit, Summary};

/// What [`reconstruct_file`](super::reconstruct_file) writes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Outputs {
    /// The result, as `.csv`, `.npy` or `.h5`. Only the last holds several times.
    pub file: Option<PathBuf>,
    /// The last frame before and after, as `.png`, `.svg` or `.pdf`.
    pub figure: Option<PathBuf>,
    /// Whether files that exist may be replaced.
    pub replace: bool,
    /// The count of points along each axis, as for [`Fit::resample`].
    pub points: Option<usize>,
    /// Whether the error estimate is demanded. It is a table's last column; an HDF5 file has it
    /// whenever there is one.
    pub error_estimate: bool,
}

/// What [`reconstruct_file`](super::reconstruct_file) did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reconstructed {
    /// The grids of the result, x last.
    pub grids: Vec<Grid>,
    /// One for each frame, or for each plane of a volume.
    pub frames: Vec<FrameSummary>,
    /// What the user should know about the files.
    pub warnings: Vec<String>,
}

/// The fit of one frame, with what it was made from.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FrameSummary {
    /// The fit.
    #[serde(flatten)]
    pub fit: Summary,
    grid: &'static str,
    interval: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    grid_y: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval_y: Option<[f64; 2]>,
    /// The name of the field.
    pub field: String,
    /// The frame's time, if the file has any.
    pub time: Option<f64>,
    /// In a volume: where this plane lies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<f64>,
}

impl FrameSummary {
    pub(super) fn new(fit: &Fit, axes: &[Axis], time: Option<f64>, position: Option<f64>) -> Self {
        let sides: Vec<&Grid> = axes.iter().rev().map(Axis::grid).collect();
        let ends = |grid: &&Grid| [grid.interval().start(), grid.interval().end()];
        Self {
            fit: fit.summary(),
            grid: sides[0].kind().name(),
            interval: ends(&sides[0]),
            grid_y: sides.get(1).map(|y| y.kind().name()),
            interval_y: sides.get(1).map(ends),
            field: fit.raw().name().into(),
            time,
            position,
        }
    }
}
