use std::fs::File;
use std::path::{Path, PathBuf};

use ringless_input::snapshots::{Extent, Layout};
use rust_hdf5::H5File;

use super::create::{SERIES_CHUNK, chunk_of, create_datasets, is_fit, set_text, wide};
use super::edit::{Editor, INDEX_BYTES, check_room, options};
use super::frame::Frame;
use crate::{OutputError, write_whole_with};

/// Appends snapshots to a file. The file is closed between them, so that it can be read during
/// a run and survives a killed one.
#[derive(Debug)]
pub struct SnapshotWriter {
    path: PathBuf,
    layout: Layout,
    /// The rows of a plane's chunks. In an older file they are the whole plane.
    band: usize,
    /// The axis across which a volume is stored plane by plane.
    across: usize,
    frames: usize,
    last_time: Option<f64>,
    /// Whether the file may hold more than these frames, from an earlier run or a failed write.
    has_surplus: bool,
    /// The warnings as this writer last stored them, with its case. A resumed run has stored
    /// neither yet, and may have another `t_end` than the file records.
    stored: Option<Vec<String>>,
}

impl SnapshotWriter {
    /// Makes a file with no snapshots yet, replacing any that is there.
    pub fn create(path: &Path, layout: Layout) -> Result<Self, OutputError> {
        Self::create_in_slabs(path, layout, 0)
    }

    /// The same for a volume that will be [written](Frame::write_slab) plane by plane across an axis.
    pub fn create_in_slabs(
        path: &Path,
        layout: Layout,
        across: usize,
    ) -> Result<Self, OutputError> {
        if across > 2 || layout.z.is_some() && layout.y.is_none() {
            return Err(OutputError::write(path, "a volume has the three axes z, y and x"));
        } else if let Some(field) = layout.fields.iter().find(|field| !is_fit(&field.name, &layout))
        {
            let cause = format!("`{}` cannot name a field of an HDF5 file", field.name);
            return Err(OutputError::write(path, cause));
        }
        write_whole_with(path, |draft| {
            let nodes: usize = layout.shape(Extent::Whole).iter().sum();
            let room = 24 * nodes + (6 + layout.fields.len()) * INDEX_BYTES;
            File::create(draft)
                .and_then(|mut file| check_room(&mut file, room))
                .map_err(|cause| OutputError::write(path, cause))?;
            options(draft)
                .track_times(false)
                .create(draft)
                .and_then(|file| create_datasets(file, &layout, across))
                .map_err(|cause| OutputError::write(path, cause))
        })?;
        let (path, band) = (path.to_owned(), chunk_of(&layout.shape(Extent::Whole), across)[0]);
        let (stored, has_surplus) = (Some(Vec::new()), false);
        Ok(Self { path, layout, band, across, frames: 0, last_time: None, has_surplus, stored })
    }

    /// Goes on in a file with these grids and fields. What it holds after `time` will be written over.
    /// Series that it lacks are left out of the [layout](Self::layout).
    pub fn reopen(path: &Path, mut layout: Layout, time: f64) -> Result<Self, OutputError> {
        let file = super::SnapshotFile::open(path)?;
        let last = file.times().len().checked_sub(1);
        let is_whole = |name: &str| last.is_none_or(|last| file.values(name, last).is_ok());
        layout.series.retain(|name| file.layout().series.contains(name) && is_whole(name));
        layout.limited_steps = file.layout().limited_steps;
        layout.warnings.clone_from(&file.layout().warnings);
        // A kill while an earlier run cut the file back can leave zeros after the times.
        let rising = file.times().chunk_by(|a, b| a < b).next().unwrap_or_default();
        let kept = &rising[..rising.partition_point(|&t| t <= time)];
        let (path, frames, last_time) = (path.to_owned(), kept.len(), kept.last().copied());
        let opened = options(&path).open(&path).ok();
        let plane = layout.fields.iter().find(|field| field.extent == Extent::Whole);
        let chunk = opened
            .zip(plane)
            .and_then(|(file, field)| file.dataset(&field.name).ok()?.chunk_dims());
        let band = chunk.and_then(|chunk| chunk.get(1).copied()).unwrap_or(1).max(1) as usize;
        let (stored, has_surplus) = (None, true);
        Ok(Self { path, layout, band, across: 0, frames, last_time, has_surplus, stored })
    }

    /// The grids, fields and series that it writes.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The time of the last snapshot.
    pub fn last_time(&self) -> Option<f64> {
        self.last_time
    }

    /// Counts more steps in which the solver's limiter acted, for the next snapshot to record.
    pub fn add_limited_steps(&mut self, steps: u64) {
        self.layout.limited_steps += steps;
    }

    /// The warnings for the next snapshot to record. Each replaces an earlier one that differs only
    /// in its numbers.
    pub fn set_warnings(&mut self, warnings: Vec<String>) {
        let words = |text: &str| text.replace(|c: char| c.is_ascii_digit() || c == '.', "");
        self.layout.warnings.retain(|old| warnings.iter().all(|new| words(new) != words(old)));
        self.layout.warnings.extend(warnings);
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
        let sizes = || self.layout.datasets().map(|(_, shape)| shape.iter().product::<usize>());
        if !snapshots.iter().all(|(_, fields)| fields.iter().map(|values| values.len()).eq(sizes()))
        {
            return Err(OutputError::write(&self.path, "the arrays do not fit the file's layout"));
        }
        let times: Vec<f64> = snapshots.iter().map(|(t, _)| *t).collect();
        self.extend(&times, &mut |number, frame| {
            (snapshots[number].1.iter().enumerate())
                .try_for_each(|(dataset, values)| frame.write(dataset, 0, values))
        })
    }

    /// Adds the snapshot at time t piece by piece, for planes that are too large to hold.
    /// `fill` must write every field and series, each row once.
    pub fn append_with<E: From<OutputError>>(
        &mut self,
        t: f64,
        fill: impl FnOnce(&mut Frame) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut fill = Some(fill);
        self.extend(&[t], &mut |_, frame| fill.take().map_or(Ok(()), |fill| fill(frame)))
    }

    /// Adds a snapshot at each time. `fill` gets its number among them.
    fn extend<E: From<OutputError>>(
        &mut self,
        times: &[f64],
        fill: &mut dyn FnMut(usize, &mut Frame) -> Result<(), E>,
    ) -> Result<(), E> {
        let frames = self.frames + times.len();
        let room_for = |(_, shape): (&str, Vec<usize>)| {
            let chunk = chunk_of(&shape, self.across);
            let chunks: usize =
                shape.iter().zip(&chunk).map(|(side, own)| side.div_ceil(*own)).product();
            INDEX_BYTES + chunks * (8 * times.len() * chunk.iter().product::<usize>() + 64 * frames)
        };
        let case_bytes = self.layout.case.as_ref().map_or(0, String::len);
        let room =
            self.layout.datasets().map(room_for).sum::<usize>() + case_bytes + 4 * INDEX_BYTES;
        let intact = self.frames;
        let editor = Editor::open(&self.path, room)
            .map_err(|error| error.adding(&format!("its {intact} snapshots are intact")))?;
        // Each step is an edit of its own, so that a kill leaves what has a time whole.
        if std::mem::replace(&mut self.has_surplus, true) {
            editor.edit(|file| self.cut_back(file))?;
        }
        let mut write = |file: &H5File| {
            let mut frame = Frame::open(file, &self.path, &self.layout, frames, self.band)?;
            (0..times.len())
                .try_for_each(|number| frame.fill(intact + number, |frame| fill(number, frame)))
        };
        editor.edit(|file| self.reserve_times(file, frames).map(|()| write(file)))??;
        editor.edit(|file| self.commit(file, times))?;
        editor.finish()?;
        self.has_surplus = false;
        self.frames = frames;
        self.last_time = times.last().copied().or(self.last_time);
        self.stored = Some(self.layout.warnings.clone());
        Ok(())
    }

    /// Drops what is to be written over.
    fn cut_back(&self, file: &H5File) -> rust_hdf5::Result<()> {
        [("t", Vec::new())].into_iter().chain(self.layout.datasets()).try_for_each(
            |(name, shape)| {
                file.dataset_writer(name)?.set_extent(&wide(&[&[self.frames], &shape[..]].concat()))
            },
        )
    }

    /// Makes the chunks for the times to come, so that the commit need not lengthen the file.
    fn reserve_times(&self, file: &H5File, frames: usize) -> rust_hdf5::Result<()> {
        let scale = file.dataset_writer("t")?;
        (self.frames.div_ceil(SERIES_CHUNK)..frames.div_ceil(SERIES_CHUNK))
            .try_for_each(|chunk| scale.write_chunk(chunk as u64, &[0; 8 * SERIES_CHUNK]))
    }

    /// The time goes last: readers trust only the frames that have one.
    fn commit(&self, file: &H5File, times: &[f64]) -> rust_hdf5::Result<()> {
        let (layout, scale) = (&self.layout, file.dataset_writer("t")?);
        scale.set_extent(&[(self.frames + times.len()) as u64])?;
        scale.write_slice(&[self.frames as u64], &[times.len() as u64], times)?;
        if layout.limited_steps > 0 {
            file.set_attr_numeric("limited_steps", &(layout.limited_steps as i64))?;
        }
        if let Some(case) = layout.case.as_ref().filter(|_| self.stored.is_none()) {
            file.set_attr_string("case", case)?;
        }
        if self.stored.as_ref() != Some(&layout.warnings) {
            file.set_attr_string("warnings", &layout.warnings.join("\n"))?;
        }
        Ok(())
    }

    /// Gives a field one more attribute, for what is known only once its snapshots are written.
    pub fn annotate(&mut self, field: &str, name: &str, text: &str) -> Result<(), OutputError> {
        let editor = Editor::open(&self.path, text.len() + INDEX_BYTES)?;
        editor.edit(|file| set_text(&file.dataset_writer(field)?, name, text))?;
        editor.finish()
    }

    /// Adds a group of named columns of one length: some of whole numbers, and some of any.
    pub fn add_table(
        &mut self,
        name: &str,
        indices: &[(&str, Vec<f64>)],
        values: &[(&str, Vec<f64>)],
    ) -> Result<(), OutputError> {
        let room =
            indices.iter().chain(values).map(|(_, column)| 8 * column.len() + INDEX_BYTES).sum();
        let write = |file: &H5File| {
            let group = file.create_group(name)?;
            for (name, column) in indices {
                let whole: Vec<i64> = column.iter().map(|&index| index as i64).collect();
                group
                    .new_dataset::<i64>()
                    .shape([whole.len() as u64])
                    .create(name)?
                    .write_raw(&whole)?;
            }
            for (name, column) in values {
                group
                    .new_dataset::<f64>()
                    .shape([column.len() as u64])
                    .create(name)?
                    .write_raw(column)?;
            }
            Ok(())
        };
        let editor = Editor::open(&self.path, room)?;
        editor.edit(write)?;
        editor.finish()
    }
}
