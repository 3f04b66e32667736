use std::ops::Range;
use std::path::{Path, PathBuf};

use ringless_basis::{Cut, Grid, Samples};
use ringless_input::snapshots::{Extent, Layout, SnapshotReader};

use crate::OutputError;

/// A snapshot file, read back by the names of its datasets. Frames are read on demand.
pub struct SnapshotFile {
    path: PathBuf,
    reader: SnapshotReader,
}

impl SnapshotFile {
    /// Opens a file, also while a run is writing it.
    pub fn open(path: &Path) -> Result<Self, OutputError> {
        let reader = SnapshotReader::open(path).map_err(|cause| OutputError::read(path, cause))?;
        Ok(Self { path: path.into(), reader })
    }

    /// The grid, the fields and the case.
    pub fn layout(&self) -> &Layout {
        self.reader.layout()
    }

    /// The times of the complete snapshots.
    pub fn times(&self) -> &[f64] {
        self.reader.times()
    }

    /// The snapshot at a time, which may be rounded to three digits; without one, the last.
    pub fn frame_at(&self, time: Option<f64>) -> Result<usize, OutputError> {
        self.reader.frame_at(time).map_err(|cause| OutputError::read(&self.path, cause))
    }

    /// The finite values of one field of one snapshot, row by row; or the one value of a series.
    pub fn values(&self, name: &str, frame: usize) -> Result<Vec<f64>, OutputError> {
        self.reader.values(name, frame).map_err(|cause| OutputError::read(&self.path, cause))
    }

    /// The same on some rows of a plane.
    pub fn rows(
        &self,
        name: &str,
        frame: usize,
        rows: Range<usize>,
    ) -> Result<Vec<f64>, OutputError> {
        self.reader.rows(name, frame, rows).map_err(|cause| OutputError::read(&self.path, cause))
    }

    /// One snapshot of a field on a line.
    pub fn samples(&self, field: &str, frame: usize) -> Result<Samples, OutputError> {
        let [grid] = self.grids_of(field)[..] else {
            return Err(self.fault(field, "it covers a plane, so a line of it needs a cut"));
        };
        Samples::new(grid.clone(), self.values(field, frame)?)
            .map_err(|cause| self.fault(field, cause))
    }

    /// A line through one snapshot of a field on a plane.
    pub fn cut(&self, field: &str, frame: usize, cut: Cut) -> Result<Samples, OutputError> {
        let [y, x] = self.grids_of(field)[..] else {
            return Err(self.fault(field, "it is a line already, and cannot be cut"));
        };
        cut.through(x, y, &self.values(field, frame)?).map_err(|cause| self.fault(field, cause))
    }

    /// A series, at every time.
    pub fn series(&self, name: &str) -> Result<Vec<f64>, OutputError> {
        (0..self.times().len()).map(|frame| Ok(self.values(name, frame)?[0])).collect()
    }

    /// The grids of a field, the slower one first.
    pub fn grids_of(&self, field: &str) -> Vec<&Grid> {
        let found = self.layout().fields.iter().find(|known| known.name == field);
        self.layout().grids(found.map_or(Extent::Whole, |field| field.extent))
    }

    fn fault(&self, dataset: &str, cause: impl std::fmt::Display) -> OutputError {
        OutputError::read(&self.path, format!("dataset `{dataset}`: {cause}"))
    }
}
