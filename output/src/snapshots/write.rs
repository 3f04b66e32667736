use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ringless_basis::{Grid, GridKind};
use ringless_input::snapshots::has_locks;
use rust_hdf5::{H5Dataset, H5File, H5FileOptions, VarLenUnicode};

use super::{Extent, FORMAT_VERSION, Layout};
use crate::{OutputError, write_whole_with};

/// Appends snapshots to a file. The file is closed between them, so that it can be read during
/// a run and survives a killed one.
#[derive(Debug)]
pub struct SnapshotWriter {
    path: PathBuf,
    layout: Layout,
    frames: usize,
    last_time: Option<f64>,
    /// A resumed run may have another `t_end` than the file records.
    case_is_stale: bool,
}

impl SnapshotWriter {
    /// Makes a file with no snapshots yet, replacing any that is there.
    pub fn create(path: &Path, layout: Layout) -> Result<Self, OutputError> {
        if let Some(field) = layout.fields.iter().find(|field| !is_fit(&field.name)) {
            let cause = format!("`{}` cannot name a field of an HDF5 file", field.name);
            return Err(OutputError::write(path, cause));
        }
        write_whole_with(path, |draft| {
            let nodes: usize = layout.shape(Extent::Whole).iter().sum();
            let room = 24 * nodes + (6 + layout.fields.len()) * INDEX_BYTES;
            check_room(draft, room).map_err(|cause| OutputError::write(path, cause))?;
            create_datasets(draft, &layout).map_err(|cause| OutputError::write(path, cause))
        })?;
        let path = path.to_owned();
        Ok(Self { path, layout, frames: 0, last_time: None, case_is_stale: false })
    }

    /// Goes on in a file with these grids and fields. What it holds after `time` will be written over.
    pub fn reopen(path: &Path, mut layout: Layout, time: f64) -> Result<Self, OutputError> {
        let file = super::SnapshotFile::open(path)?;
        layout.limited_steps = file.layout().limited_steps;
        let kept = &file.times()[..file.times().partition_point(|&t| t <= time)];
        let (path, frames, last_time) = (path.to_owned(), kept.len(), kept.last().copied());
        Ok(Self { path, layout, frames, last_time, case_is_stale: true })
    }

    /// The time of the last snapshot.
    pub fn last_time(&self) -> Option<f64> {
        self.last_time
    }

    /// Counts more steps in which the solver's limiter acted, for the next snapshot to record.
    pub fn add_limited_steps(&mut self, steps: u64) {
        self.layout.limited_steps += steps;
    }

    /// Adds the snapshot at time t: an array for each field, then one of one value for each series.
    pub fn append(&mut self, t: f64, fields: &[impl AsRef<[f64]>]) -> Result<(), OutputError> {
        self.append_all([(t, fields)])
    }

    /// Adds several snapshots, and opens the file only once for them.
    pub fn append_all<A: AsRef<[f64]>, F: AsRef<[A]>>(
        &mut self,
        snapshots: impl IntoIterator<Item = (f64, F)>,
    ) -> Result<(), OutputError> {
        let snapshots: Vec<(f64, F)> = snapshots.into_iter().collect();
        let borrowed = snapshots
            .iter()
            .map(|(t, fields)| (*t, fields.as_ref().iter().map(AsRef::as_ref).collect()));
        self.write(&borrowed.collect::<Vec<_>>())
    }

    fn write(&mut self, snapshots: &[(f64, Vec<&[f64]>)]) -> Result<(), OutputError> {
        let failed = |cause: &dyn std::fmt::Display| OutputError::write(&self.path, cause);
        let sizes: Vec<usize> =
            self.layout.datasets().map(|(_, shape)| shape.iter().product()).collect();
        if !snapshots
            .iter()
            .all(|(_, fields)| fields.iter().map(|values| values.len()).eq(sizes.iter().copied()))
        {
            return Err(failed(&"the arrays do not fit the file's layout"));
        }
        let (bytes, frames) =
            (8 * snapshots.len() * sizes.iter().sum::<usize>(), self.frames + snapshots.len());
        let case_bytes = self.layout.case.as_ref().map_or(0, String::len);
        let room = bytes + case_bytes + (4 + sizes.len()) * INDEX_BYTES + 64 * frames * sizes.len();
        check_room(&self.path, room).map_err(|cause| {
            failed(&format!("{cause}; its {} snapshots are intact", self.frames))
        })?;
        let write = |file| self.write_frames(file, snapshots).map_err(|cause| failed(&cause));
        match open_to_write(&self.path) {
            // Someone is reading. They keep the file that they opened, and a copy takes its name.
            Err(error) if is_locked(&error) => write_whole_with(&self.path, |draft| {
                std::fs::copy(&self.path, draft).map_err(|cause| failed(&cause))?;
                check_room(draft, room).map_err(|cause| failed(&cause))?;
                write(open_to_write(draft).map_err(|cause| failed(&cause))?)
            })?,
            opened => write(opened.map_err(|cause| failed(&cause))?)?,
        }
        self.frames = frames;
        self.last_time = snapshots.last().map(|(t, _)| *t).or(self.last_time);
        self.case_is_stale = false;
        Ok(())
    }

    /// Gives a field one more attribute, for what is known only once its snapshots are written.
    pub fn annotate(&mut self, field: &str, name: &str, text: &str) -> Result<(), OutputError> {
        let failed = |cause: &dyn std::fmt::Display| OutputError::write(&self.path, cause);
        check_room(&self.path, text.len() + INDEX_BYTES).map_err(|cause| failed(&cause))?;
        let file = open_to_write(&self.path).map_err(|cause| failed(&cause))?;
        let written = file.dataset_writer(field).and_then(|dataset| set_text(&dataset, name, text));
        written.and_then(|()| file.close()).map_err(|cause| failed(&cause))
    }

    /// Adds a group of named columns of one length: some of whole numbers, and some of any.
    pub fn add_table(
        &mut self,
        name: &str,
        indices: &[(&str, Vec<f64>)],
        values: &[(&str, Vec<f64>)],
    ) -> Result<(), OutputError> {
        let failed = |cause: &dyn std::fmt::Display| OutputError::write(&self.path, cause);
        let room =
            indices.iter().chain(values).map(|(_, column)| 8 * column.len() + INDEX_BYTES).sum();
        check_room(&self.path, room).map_err(|cause| failed(&cause))?;
        let write = || {
            let file = open_to_write(&self.path)?;
            let group = file.create_group(name)?;
            for (name, column) in indices {
                let whole: Vec<i64> = column.iter().map(|&index| index as i64).collect();
                group.new_dataset::<i64>().shape([whole.len()]).create(name)?.write_raw(&whole)?;
            }
            for (name, column) in values {
                group.new_dataset::<f64>().shape([column.len()]).create(name)?.write_raw(column)?;
            }
            file.close()
        };
        write().map_err(|cause| failed(&cause))
    }

    /// The time goes last: readers trust only the frames that have one.
    fn write_frames(
        &self,
        file: H5File,
        snapshots: &[(f64, Vec<&[f64]>)],
    ) -> rust_hdf5::Result<()> {
        let (first, frames) = (self.frames, self.frames + snapshots.len());
        for (number, (name, shape)) in self.layout.datasets().enumerate() {
            let dataset = file.dataset_writer(name)?;
            let with_time = |first: usize, rest: &[usize]| [&[first], rest].concat();
            dataset.set_extent(&with_time(frames, &shape))?;
            for ((_, fields), frame) in snapshots.iter().zip(first..) {
                let origin = with_time(frame, &vec![0; shape.len()]);
                dataset.write_slice(&origin, &with_time(1, &shape), fields[number])?;
            }
        }
        if let Some(case) = self.layout.case.as_ref().filter(|_| self.case_is_stale) {
            file.set_attr_string("case", case)?;
        }
        if self.layout.limited_steps > 0 {
            file.set_attr_numeric("limited_steps", &(self.layout.limited_steps as i64))?;
        }
        let times = file.dataset_writer("t")?;
        times.set_extent(&[frames])?;
        times.write_slice(
            &[first],
            &[snapshots.len()],
            &snapshots.iter().map(|(t, _)| *t).collect::<Vec<_>>(),
        )?;
        file.close()
    }
}

/// Whether a dataset may have this name.
fn is_fit(name: &str) -> bool {
    !["", ".", "t", "x", "y"].contains(&name) && !name.contains('/')
}

fn options(path: &Path) -> H5FileOptions {
    if has_locks(path) { H5File::options() } else { H5File::options().no_locking() }
}

fn open_to_write(path: &Path) -> rust_hdf5::Result<H5File> {
    options(path).open_rw(path)
}

/// A generous allowance for one dataset's header and chunk index.
const INDEX_BYTES: usize = 8192;

/// Makes sure that a file can grow, by growing it and cutting it back.
/// A disk that fills up in the middle of the library's work can leave the file unreadable.
fn check_room(path: &Path, bytes: usize) -> io::Result<()> {
    let mut file = File::options().append(true).open(path)?;
    let length = file.metadata()?.len();
    let zeros = &mut io::BufReader::with_capacity(1 << 18, io::repeat(0).take(bytes as u64));
    let grown = io::copy(zeros, &mut file);
    File::options().write(true).open(path)?.set_len(length)?;
    grown.map(drop)
}

fn create_datasets(path: &Path, layout: &Layout) -> rust_hdf5::Result<()> {
    let file = options(path).track_times(false).create(path)?;
    file.set_attr_numeric("format_version", &FORMAT_VERSION)?;
    file.set_attr_string("program", "ringless")?;
    file.set_attr_string("program_version", env!("CARGO_PKG_VERSION"))?;
    if let Some(case) = &layout.case {
        file.set_attr_string("case", case)?;
    }
    if let Some(first) = layout.fields.first() {
        file.set_attr_string("default_field", &first.name)?;
    }
    let t = create_growing(&file, "t", &[])?;
    t.set_scale(Some("t"))?;
    let y = layout.y.as_ref().map(|y| create_axis(&file, "y", y)).transpose()?;
    let x = create_axis(&file, "x", &layout.x)?;
    let mut copies = Vec::new();
    for label in &layout.labels {
        let (scale, grid) = match (label.name.as_str(), y.as_ref().zip(layout.y.as_ref())) {
            ("t", _) => (&t, None),
            ("x", _) => (&x, Some(&layout.x)),
            ("y", Some((y, grid))) => (y, Some(grid)),
            _ => continue,
        };
        label.attributes.iter().try_for_each(|(name, text)| set_text(scale, name, text))?;
        // A copy under the input's own name, which xarray takes as a further coordinate.
        let is_free = |name: &&str| {
            is_fit(name)
                && !name.contains(' ')
                && !copies.contains(name)
                && layout.datasets().all(|(other, _)| other != *name)
        };
        if let (Some(name), Some(grid)) = (label.attribute("long_name").filter(is_free), grid) {
            let copy = file.new_dataset::<f64>().shape([grid.points()]).create(name)?;
            copy.write_raw(grid.nodes())?;
            copy.attach_scale(0, scale)?;
            set_text(&copy, "copy_of", &label.name)?;
            label
                .attribute("units")
                .into_iter()
                .try_for_each(|units| set_text(&copy, "units", units))?;
            copies.push(name);
        }
    }
    for field in &layout.fields {
        let dataset = create_growing(&file, &field.name, &layout.shape(field.extent))?;
        let y = y.iter().filter(|_| field.extent != Extent::AlongX);
        let x = (field.extent != Extent::AlongY).then_some(&x);
        for (axis, scale) in [&t].into_iter().chain(y).chain(x).enumerate() {
            dataset.attach_scale(axis, scale)?;
        }
        if !copies.is_empty() && field.extent == Extent::Whole {
            set_text(&dataset, "coordinates", &copies.join(" "))?;
        }
        if let Some(along) = field.extent.label() {
            set_text(&dataset, "along", along)?;
        }
        for (name, text) in &field.attributes {
            set_text(&dataset, name, text)?;
        }
    }
    for name in &layout.series {
        create_growing(&file, name, &[])?.attach_scale(0, &t)?;
    }
    file.close()
}

/// A dataset that will gain an array of this shape at each time.
fn create_growing(file: &H5File, name: &str, shape: &[usize]) -> rust_hdf5::Result<H5Dataset> {
    let most: Vec<_> = [None].into_iter().chain(shape.iter().copied().map(Some)).collect();
    let chunk = [&[if shape.is_empty() { 64 } else { 1 }], shape].concat();
    let dataset = file.new_dataset::<f64>().shape([&[0], shape].concat());
    dataset.chunk(&chunk).max_shape(&most).create(name)
}

fn create_axis(file: &H5File, name: &str, grid: &Grid) -> rust_hdf5::Result<H5Dataset> {
    let axis = file.new_dataset::<f64>().shape([grid.points()]).create(name)?;
    axis.write_raw(grid.nodes())?;
    axis.set_scale(Some(name))?;
    set_text(&axis, "grid", grid.kind().name())?;
    let ends = [grid.interval().start(), grid.interval().end()];
    let interval = axis.new_attr::<f64>().shape([2]).create("interval")?;
    interval.write_array(&ends)?;
    if grid.kind() == GridKind::Elements {
        let (elements, name) = (grid.elements(), |part: &str| format!("{name}_element_{part}"));
        set_text(&axis, "element_grid", elements[0].kind().name())?;
        // Datasets, since an attribute may be too short for them.
        let starts = elements.iter().map(|element| element.interval().start());
        let points = elements.iter().map(|element| element.points() as f64);
        let starts_name = name("start");
        let first = file.new_dataset::<f64>().shape([elements.len()]).create(&starts_name)?;
        first.write_raw(&starts.collect::<Vec<_>>())?;
        first.set_scale(Some(&starts_name))?;
        let counts = file.new_dataset::<f64>().shape([elements.len()]).create(&name("points"))?;
        counts.write_raw(&points.collect::<Vec<_>>())?;
        counts.attach_scale(0, &first)?;
    }
    Ok(axis)
}

fn set_text(dataset: &H5Dataset, name: &str, text: &str) -> rust_hdf5::Result<()> {
    let attribute = dataset.new_attr::<VarLenUnicode>().shape(()).create(name)?;
    attribute.write_string(text)
}

/// Whether another program holds the file.
fn is_locked(error: &rust_hdf5::Hdf5Error) -> bool {
    matches!(error, rust_hdf5::Hdf5Error::Io(io) if io.kind() == std::io::ErrorKind::WouldBlock)
}
