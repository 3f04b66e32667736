use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::Path;

use ringless_basis::layout::{Dataset, Extent, Layout};
use ringless_basis::{Grid, GridKind, Interval, Sort};
use rust_hdf5::{H5File, Hdf5Error};

use crate::Fault;

/// The version of the layout of lines and planes, stored in each file as `format_version`.
pub const FORMAT_VERSION: i32 = 1;
/// That of a file with an axis `z`. In a file of version 1, `z` may name a field.
pub const VOLUME_FORMAT_VERSION: i32 = 2;

/// No axis is read that claims to be longer than this.
const MOST_AXIS_LENGTH: usize = (1 << 24) + 1;

const MOST_FRAME_SIZE: usize = 1 << 30;

/// Whether the file system of a file can lock it. Those of some clusters cannot.
pub fn has_locks(path: &Path) -> bool {
    !File::open(path)
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::Error(_))))
}

/// Opens any HDF5 file, also while a run is writing it.
pub(crate) fn open_for_reading(path: &Path) -> Result<H5File, Fault> {
    let open = || {
        if has_locks(path) { H5File::open(path) } else { H5File::options().no_locking().open(path) }
    };
    // Each attempt waits a tenth of a second for a writer to finish its snapshot.
    let mut attempts = std::iter::repeat_with(open).take(50);
    let is_locked =
        |error: &_| matches!(error, Hdf5Error::Io(io) if io.kind() == ErrorKind::WouldBlock);
    let opened = attempts.find(|attempt| !attempt.as_ref().is_err_and(is_locked));
    let busy = || io::Error::new(ErrorKind::WouldBlock, "another program has it open for writing");
    let opened = opened.ok_or_else(busy)?;
    opened
        .map_err(|cause| Fault::undecodable("not a readable HDF5 file: it may be truncated", cause))
}

/// The library counts in 64 bits, whatever the machine.
pub(crate) fn counts(lengths: Vec<u64>) -> Vec<usize> {
    lengths.into_iter().map(|length| length.try_into().unwrap_or(usize::MAX)).collect()
}

/// The frame at a time, which may be rounded to three digits; without one, the last.
/// `clock` is what messages call the time.
pub(crate) fn nearest_frame(
    times: &[f64],
    clock: &'static str,
    time: Option<f64>,
) -> Result<usize, Fault> {
    let last = times.len().checked_sub(1).ok_or(Fault::Damaged("it holds no snapshot".into()))?;
    let Some(time) = time else { return Ok(last) };
    let miss = |frame: usize| (times[frame] - time).abs();
    let nearest = (0..=last).min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
    let tolerance = if clock == "t" { 5e-3 } else { 0.0 };
    if let Some(frame) = nearest.filter(|&frame| miss(frame) <= tolerance * times[frame].abs()) {
        return Ok(frame);
    }
    Err(Fault::NoSuchTime { clock, time, times: times.into() })
}

/// An open snapshot file. Frames are read on demand.
pub struct SnapshotReader {
    file: H5File,
    layout: Layout,
    times: Vec<f64>,
}

impl SnapshotReader {
    /// Opens a file, also while a run is writing it.
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let file = open_for_reading(path)?;
        let (layout, times) = read_contents(&file)?;
        Ok(Self { file, layout, times })
    }

    /// The snapshot at a time, which may be rounded to three digits; without one, the last.
    pub fn frame_at(&self, time: Option<f64>) -> Result<usize, Fault> {
        nearest_frame(&self.times, "t", time)
    }

    /// The grid, the fields and the case.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The times of the complete snapshots.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The finite values of one field of one snapshot, row by row; or the one value of a series.
    pub fn values(&self, name: &str, frame: usize) -> Result<Vec<f64>, Fault> {
        self.read(name, frame, None)
    }

    /// The same on some rows of a plane, or planes of a volume.
    pub fn rows(&self, name: &str, frame: usize, rows: Range<usize>) -> Result<Vec<f64>, Fault> {
        if rows.is_empty() { Ok(Vec::new()) } else { self.read(name, frame, Some(rows)) }
    }

    fn read(
        &self,
        name: &str,
        frame: usize,
        rows: Option<Range<usize>>,
    ) -> Result<Vec<f64>, Fault> {
        let found = self.layout.datasets().find(|&(known, _)| known == name);
        let in_dataset = |fault: Fault| fault.in_part(format!("dataset `{name}`"));
        let (_, shape) = found.ok_or_else(|| {
            let fields = self.layout.datasets().map(|(name, _)| name.into()).collect();
            Fault::NoSuchField { wanted: name.into(), fields }
        })?;
        let skipped =
            rows.as_ref().map_or(0, |rows| rows.start * shape.iter().skip(1).product::<usize>());
        let whole = shape.into_iter().skip(rows.iter().len()).map(|length| 0..length);
        let ranges: Vec<_> = std::iter::once(frame..frame + 1).chain(rows).chain(whole).collect();
        if ranges.iter().map(Range::len).product::<usize>() > MOST_FRAME_SIZE {
            return Err(in_dataset(Fault::TooLarge(format!(
                "a snapshot may have at most {MOST_FRAME_SIZE} values"
            ))));
        }
        let values = self.block(name, &ranges).map_err(in_dataset)?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(j) => Err(in_dataset(Fault::BadValue(format!(
                "value {} of snapshot {frame} is {}",
                skipped + j,
                values[j]
            )))),
            None => Ok(values),
        }
    }

    /// A block as it is stored, with the snapshots first.
    pub(crate) fn block(&self, name: &str, ranges: &[Range<usize>]) -> Result<Vec<f64>, Fault> {
        let (origin, extent): (Vec<u64>, Vec<u64>) =
            ranges.iter().map(|range| (range.start as u64, range.len() as u64)).unzip();
        let values = self
            .file
            .dataset(name)
            .and_then(|dataset| dataset.read_numeric_slice_as::<f64>(&origin, &extent));
        Ok(values?)
    }
}

fn read_contents(file: &H5File) -> Result<(Layout, Vec<f64>), Fault> {
    let version = file.attr("format_version");
    let version = version.and_then(|version| version.read_numeric_as::<i64>());
    let scales: &[&str] = match version.as_deref() {
        Ok(&[version]) if version == FORMAT_VERSION.into() => &["t", "y", "x"],
        Ok(&[version]) if version == VOLUME_FORMAT_VERSION.into() => &["t", "z", "y", "x"],
        Ok(&[version]) => Err(Fault::Unsupported(format!(
            "it has format version {version}, and this Ringless reads up to {VOLUME_FORMAT_VERSION}"
        )))?,
        _ => Err(Fault::Unsupported(
            "this is not a Ringless snapshot file: it has no `format_version`".into(),
        ))?,
    };
    // Groups hold tables, such as the edges of a plane, which are no fields.
    let names: Vec<String> =
        file.dataset_names()?.into_iter().filter(|name| !name.contains('/')).collect();
    let grid = |name: &str| {
        read_grid(file, name).map_err(|fault| fault.in_part(format!("dataset `{name}`")))
    };
    let mut layout = Layout::new(grid("x")?, []);
    layout.z = scales.contains(&"z").then(|| grid("z")).transpose()?;
    let has_y = layout.z.is_some() || names.iter().any(|name| name == "y");
    layout.y = has_y.then(|| grid("y")).transpose()?;
    layout.case = file.attr_string("case").ok();
    layout.warnings =
        file.attr_string("warnings").unwrap_or_default().lines().map(Into::into).collect();
    let limited = file.attr("limited_steps").and_then(|steps| steps.read_numeric_as::<i64>());
    layout.limited_steps =
        limited.ok().and_then(|steps| steps.first().copied()).unwrap_or(0) as u64;
    let mut times = read_axis(file, "t").map_err(|fault| fault.in_part("dataset `t`".into()))?;
    for &name in scales {
        let text = |key: &str| {
            Some((key.into(), file.dataset(name).ok()?.attr(key).ok()?.read_string().ok()?))
        };
        let mut label = Dataset::new(name);
        label.attributes =
            ["long_name", "units", "calendar"].into_iter().filter_map(text).collect();
        layout.labels.extend(Some(label).filter(|label| !label.attributes.is_empty()));
    }
    for name in names.into_iter().filter(|name| !scales.contains(&name.as_str())) {
        let dataset = file.dataset(&name)?;
        let text = |key: &str| dataset.attr(key).ok()?.read_string().ok();
        let along = text("along").filter(|_| layout.y.is_some());
        let extent = [Extent::AlongX, Extent::AlongY]
            .into_iter()
            .find(|extent| extent.label() == along.as_deref());
        let extent = extent.unwrap_or_default();
        match counts(dataset.shape()?).split_first() {
            _ if text("copy_of").is_some() || is_of_elements(&name) => {}
            Some((&frames, shape)) if shape == layout.shape(extent) => {
                times.truncate(frames);
                let keys = dataset.attr_names()?.into_iter().filter(|key| {
                    key != "DIMENSION_LIST" && key != "along" && key != "coordinates"
                });
                let mut field = Dataset::new(name).over(extent);
                field.attributes =
                    keys.filter_map(|key| text(&key).map(|text| (key, text))).collect();
                layout.fields.push(field);
            }
            Some((&frames, [])) if frames >= times.len() => layout.series.push(name),
            _ => {}
        }
    }
    if layout.fields.is_empty() {
        Err(Fault::Damaged("it holds no field over its time and its grid".into()))?;
    }
    let first = file.attr_string("default_field").ok();
    layout.fields.sort_on(|field| Some(&field.name) != first.as_ref());
    Ok((layout, times))
}

fn is_of_elements(name: &str) -> bool {
    matches!(name.split_once("_element_"), Some(("x" | "y" | "z", "start" | "points")))
}

fn read_axis(file: &H5File, name: &str) -> Result<Vec<f64>, Fault> {
    let dataset = file.dataset(name)?;
    match counts(dataset.shape()?)[..] {
        [0] => Ok(Vec::new()),
        [1..=MOST_AXIS_LENGTH] => Ok(dataset.read_numeric_as()?),
        ref shape => Err(Fault::Damaged(format!(
            "its shape is {shape:?}, not a line of at most {MOST_AXIS_LENGTH}"
        )))?,
    }
}

fn read_grid(file: &H5File, name: &str) -> Result<Grid, Fault> {
    let (dataset, nodes) = (file.dataset(name)?, read_axis(file, name)?);
    let kind = dataset.attr("grid")?.read_string()?.parse()?;
    let [start, end] = dataset.attr("interval")?.read_numeric_as::<f64>()?[..] else {
        return Err(Fault::Damaged("its `interval` is not two numbers".into()));
    };
    let grid = match kind {
        GridKind::Elements => {
            let part = |part: &str| read_axis(file, &format!("{name}_element_{part}"));
            let counts: Vec<usize> = part("points")?.iter().map(|&count| count as usize).collect();
            if counts.iter().copied().fold(0, usize::saturating_add) != nodes.len() {
                Err(Fault::Damaged("its elements do not hold its points".into()))?;
            }
            let kind = dataset.attr("element_grid")?.read_string()?.parse()?;
            Grid::of_elements(kind, &[part("start")?, vec![end]].concat(), &counts)?
        }
        _ => Grid::new(kind, nodes.len(), Interval::new(start, end)?)?,
    };
    let tolerance = 1e-6 * grid.interval().length();
    if !(nodes.iter().zip(grid.nodes())).all(|(a, b)| (a - b).abs() <= tolerance) {
        Err(Fault::Damaged(format!("its values are not the {grid} that its attributes name")))?;
    }
    Ok(grid)
}
