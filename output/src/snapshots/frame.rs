use std::ops::Range;
use std::path::Path;

use ringless_input::snapshots::Layout;
use rust_hdf5::{H5Dataset, H5File};

use super::create::wide;
use crate::OutputError;

/// A snapshot that is being written. Its datasets are numbered as the layout lists them: the
/// fields, then the series.
pub struct Frame<'a> {
    path: &'a Path,
    number: usize,
    /// The rows of a plane's chunks.
    band: usize,
    /// Each with the shape of a snapshot, and the count of values that are still to come.
    datasets: Vec<(H5Dataset, Vec<usize>, usize)>,
}

impl<'a> Frame<'a> {
    /// Makes the datasets long enough for so many snapshots.
    pub(super) fn open(
        file: &H5File,
        path: &'a Path,
        layout: &Layout,
        frames: usize,
        band: usize,
    ) -> Result<Self, OutputError> {
        let open = |(name, shape): (&str, Vec<usize>)| {
            let dataset = file.dataset_writer(name)?;
            dataset.set_extent(&wide(&[&[frames], &shape[..]].concat()))?;
            Ok((dataset, shape, 0))
        };
        let datasets: rust_hdf5::Result<_> = layout.datasets().map(open).collect();
        Ok(Self {
            path,
            number: 0,
            band,
            datasets: datasets.map_err(|cause| OutputError::write(path, cause))?,
        })
    }

    pub(super) fn fill<E: From<OutputError>>(
        &mut self,
        number: usize,
        fill: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        self.number = number;
        self.datasets.iter_mut().for_each(|(_, shape, left)| *left = shape.iter().product());
        fill(self)?;
        match self.datasets.iter().all(|(.., left)| *left == 0) {
            true => Ok(()),
            false => Err(OutputError::write(self.path, "a part of the snapshot is missing").into()),
        }
    }

    /// The rows of a plane, or the planes of a volume, in the bands that are quickest to write.
    pub fn bands(&self, dataset: usize) -> Vec<Range<usize>> {
        let Some([height, _, ..]) = self.datasets.get(dataset).map(|(_, shape, _)| &shape[..])
        else {
            return Vec::new();
        };
        (0..*height)
            .step_by(self.band)
            .map(|first| first..(first + self.band).min(*height))
            .collect()
    }

    /// Writes some whole rows of a plane; or, from row 0, a line or the one value of a series.
    pub fn write(
        &mut self,
        dataset: usize,
        first_row: usize,
        values: &[f64],
    ) -> Result<(), OutputError> {
        self.write_slab(dataset, 0, first_row, values)
    }

    /// Writes all that lies at some places along an axis, from the first of them on. Axis 0 is the slowest.
    pub fn write_slab(
        &mut self,
        dataset: usize,
        axis: usize,
        first: usize,
        values: &[f64],
    ) -> Result<(), OutputError> {
        let misfit = || OutputError::write(self.path, "the arrays do not fit the file's layout");
        let (dataset, shape, left) = self.datasets.get_mut(dataset).ok_or_else(misfit)?;
        let (mut origin, mut extent) = (vec![0; 1 + shape.len()], [&[1], &shape[..]].concat());
        origin[0] = self.number;
        if let Some(length) = shape.get(axis).filter(|_| shape.len() > 1) {
            let each = shape.iter().product::<usize>() / length;
            (origin[1 + axis], extent[1 + axis]) = (first, values.len() / each);
        }
        let fits = extent.iter().product::<usize>() == values.len();
        *left = left.checked_sub(values.len()).filter(|_| fits).ok_or_else(misfit)?;
        dataset
            .write_slice(&wide(&origin), &wide(&extent), values)
            .map_err(|cause| OutputError::write(self.path, cause))
    }
}
