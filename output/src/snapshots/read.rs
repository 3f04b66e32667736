use std::error::Error;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use ringless_basis::{Cut, Grid, Interval, Samples};
use rust_hdf5::H5File;

use super::{Extent, FORMAT_VERSION, Field, Layout, is_locked};
use crate::OutputError;

/// No axis is read that claims to be longer than this.
const MOST_AXIS_LENGTH: usize = (1 << 24) + 1;

const MOST_FRAME_SIZE: usize = 1 << 30;

/// Whether a file has the HDF5 signature: at its start, or after a block of the user's, as MATLAB's has.
pub fn is_hdf5(path: &Path) -> bool {
    // A pipe can be read only once.
    let Some(mut file) = path.is_file().then(|| File::open(path).ok()).flatten() else {
        return false;
    };
    let mut offsets = [0].into_iter().chain((9..=20).map(|power| 1 << power));
    offsets.any(|offset| {
        let mut start = [0; 8];
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut start)).is_ok()
            && start == *b"\x89HDF\r\n\x1a\n"
    })
}

/// Opens any HDF5 file, also while a run is writing it.
pub(crate) fn open_for_reading(path: &Path) -> Result<H5File, String> {
    // Each attempt waits a tenth of a second for a writer to finish its snapshot.
    let mut attempts = std::iter::repeat_with(|| H5File::open(path)).take(50);
    let opened = attempts.find(|attempt| !attempt.as_ref().is_err_and(is_locked));
    let opened = opened.ok_or("another program has it open for writing")?;
    opened.map_err(|cause| format!("not a readable HDF5 file: it may be truncated ({cause})"))
}

/// The frame at a time, which may be rounded to three digits; without one, the last.
/// `clock` is what messages call the time.
pub(crate) fn nearest_frame(
    times: &[f64],
    clock: &str,
    time: Option<f64>,
) -> Result<usize, String> {
    let last = times.len().checked_sub(1).ok_or("it holds no snapshot")?;
    let Some(time) = time else { return Ok(last) };
    let miss = |frame: usize| (times[frame] - time).abs();
    let nearest = (0..=last).min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
    let tolerance = if clock == "t" { 5e-3 } else { 0.0 };
    if let Some(frame) = nearest.filter(|&frame| miss(frame) <= tolerance * times[frame].abs()) {
        return Ok(frame);
    }
    let mut shown: Vec<_> = times.iter().map(|&t| crate::rounded(t, 6)).collect();
    if shown.len() > 12 {
        shown.splice(6..shown.len() - 3, ["…".into()]);
    }
    Err(format!("there is no snapshot at {clock} = {time}; the times are {}", shown.join(", ")))
}

/// An open snapshot file. Frames are read on demand.
pub struct SnapshotFile {
    path: PathBuf,
    file: H5File,
    layout: Layout,
    times: Vec<f64>,
}

impl SnapshotFile {
    /// Opens a file, also while a run is writing it.
    pub fn open(path: &Path) -> Result<Self, OutputError> {
        let file = open_for_reading(path).map_err(|cause| OutputError::read(path, cause))?;
        let (layout, times) =
            read_contents(&file).map_err(|cause| OutputError::read(path, cause))?;
        let path = path.to_owned();
        Ok(Self { path, file, layout, times })
    }

    /// The grid, the fields and the case.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The times of the complete snapshots.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The snapshot at a time, which may be rounded to three digits; without one, the last.
    pub fn frame_at(&self, time: Option<f64>) -> Result<usize, OutputError> {
        nearest_frame(&self.times, "t", time).map_err(|cause| OutputError::read(&self.path, cause))
    }

    /// One snapshot of a field on a line.
    pub fn samples(&self, field: &str, frame: usize) -> Result<Samples, OutputError> {
        let [grid] = self.grids_of(field)[..] else {
            return Err(self
                .fault(field, "it covers a plane, so choose a line with --cut, as in --cut y=pi"));
        };
        Samples::new(grid.clone(), self.values(field, frame)?)
            .map_err(|cause| self.fault(field, cause))
    }

    /// A line through one snapshot of a field on a plane.
    pub fn cut(&self, field: &str, frame: usize, cut: Cut) -> Result<Samples, OutputError> {
        let [y, x] = self.grids_of(field)[..] else {
            return Err(self.fault(field, "it is a line already, so leave out --cut"));
        };
        cut.through(x, y, &self.values(field, frame)?).map_err(|cause| self.fault(field, cause))
    }

    /// A series, at every time.
    pub fn series(&self, name: &str) -> Result<Vec<f64>, OutputError> {
        (0..self.times.len()).map(|frame| Ok(self.values(name, frame)?[0])).collect()
    }

    /// The grids of a field, the slower one first.
    pub fn grids_of(&self, field: &str) -> Vec<&Grid> {
        let found = self.layout.fields.iter().find(|known| known.name == field);
        self.layout.grids(found.map_or(Extent::Whole, |field| field.extent))
    }

    /// The finite values of one field of one snapshot, row by row; or the one value of a series.
    pub fn values(&self, name: &str, frame: usize) -> Result<Vec<f64>, OutputError> {
        let found = self.layout.datasets().find(|&(known, _)| known == name);
        let (_, shape) = found.ok_or_else(|| self.fault(name, "there is no such field"))?;
        if shape.iter().product::<usize>() > MOST_FRAME_SIZE {
            return Err(
                self.fault(name, format!("a snapshot may have at most {MOST_FRAME_SIZE} values"))
            );
        }
        let ranges: Vec<_> = shape.into_iter().map(|length| 0..length).collect();
        let values = self.block(name, frame, &ranges).map_err(|cause| self.fault(name, cause))?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(j) => {
                Err(self.fault(name, format!("value {j} of snapshot {frame} is {}", values[j])))
            }
            None => Ok(values),
        }
    }

    /// A block of one snapshot, as it is stored.
    pub(crate) fn block(
        &self,
        name: &str,
        frame: usize,
        ranges: &[Range<usize>],
    ) -> Result<Vec<f64>, String> {
        let with_time = std::iter::once(frame..frame + 1).chain(ranges.iter().cloned());
        let (origin, extent): (Vec<usize>, Vec<usize>) =
            with_time.map(|range| (range.start, range.len())).unzip();
        let values = self
            .file
            .dataset(name)
            .and_then(|dataset| dataset.read_numeric_slice_as::<f64>(&origin, &extent));
        values.map_err(|cause| cause.to_string())
    }

    fn fault(&self, dataset: &str, cause: impl std::fmt::Display) -> OutputError {
        OutputError::read(&self.path, format!("dataset `{dataset}`: {cause}"))
    }
}

fn read_contents(file: &H5File) -> Result<(Layout, Vec<f64>), Box<dyn Error>> {
    let version = file.attr("format_version");
    let version = version.and_then(|version| version.read_numeric_as::<i64>());
    match version.as_deref() {
        Ok(&[version]) if (1..=FORMAT_VERSION.into()).contains(&version) => {}
        Ok(&[version]) => {
            Err(format!(
                "it has format version {version}, and this Ringless reads up to {FORMAT_VERSION}"
            ))?;
        }
        _ => Err("this is not a Ringless snapshot file: it has no `format_version`")?,
    }
    let names = file.dataset_names();
    let grid =
        |name: &str| read_grid(file, name).map_err(|cause| format!("dataset `{name}`: {cause}"));
    let mut layout = Layout::new(grid("x")?, []);
    layout.y = names.iter().any(|name| name == "y").then(|| grid("y")).transpose()?;
    layout.case = file.attr_string("case").ok();
    let mut times = read_axis(file, "t").map_err(|cause| format!("dataset `t`: {cause}"))?;
    for name in names.into_iter().filter(|name| !["t", "x", "y"].contains(&name.as_str())) {
        let dataset = file.dataset(&name)?;
        let text = |key: &str| dataset.attr(key).ok()?.read_string().ok();
        let along = text("along").filter(|_| layout.y.is_some());
        let extent = [Extent::AlongX, Extent::AlongY]
            .into_iter()
            .find(|extent| extent.label() == along.as_deref());
        let extent = extent.unwrap_or_default();
        match dataset.shape().split_first() {
            Some((&frames, shape)) if shape == layout.shape(extent) => {
                times.truncate(frames);
                let keys = dataset
                    .attr_names()?
                    .into_iter()
                    .filter(|key| key != "DIMENSION_LIST" && key != "along");
                let attributes =
                    keys.filter_map(|key| text(&key).map(|text| (key, text))).collect();
                layout.fields.push(Field { name, extent, attributes });
            }
            Some((&frames, [])) if frames >= times.len() => layout.series.push(name),
            _ => {}
        }
    }
    if layout.fields.is_empty() {
        Err("it holds no field over its time and its grid")?;
    }
    let first = file.attr_string("default_field").ok();
    layout.fields.sort_by_key(|field| Some(&field.name) != first.as_ref());
    Ok((layout, times))
}

fn read_axis(file: &H5File, name: &str) -> Result<Vec<f64>, Box<dyn Error>> {
    let dataset = file.dataset(name)?;
    match dataset.shape()[..] {
        [0] => Ok(Vec::new()),
        [1..=MOST_AXIS_LENGTH] => Ok(dataset.read_numeric_as()?),
        ref shape => {
            Err(format!("its shape is {shape:?}, not a line of at most {MOST_AXIS_LENGTH}"))?
        }
    }
}

fn read_grid(file: &H5File, name: &str) -> Result<Grid, Box<dyn Error>> {
    let (dataset, nodes) = (file.dataset(name)?, read_axis(file, name)?);
    let kind = dataset.attr("grid")?.read_string()?.parse()?;
    let [start, end] = dataset.attr("interval")?.read_numeric_as::<f64>()?[..] else {
        return Err("its `interval` is not two numbers".into());
    };
    let grid = Grid::new(kind, nodes.len(), Interval::new(start, end)?)?;
    let tolerance = 1e-6 * grid.interval().length();
    if !(nodes.iter().zip(grid.nodes())).all(|(a, b)| (a - b).abs() <= tolerance) {
        Err(format!("its values are not the {grid} that its attributes name"))?;
    }
    Ok(grid)
}
