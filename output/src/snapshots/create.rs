//! The datasets and attributes of a snapshot file with no snapshots yet.

use ringless_basis::{Grid, GridKind};
use ringless_input::snapshots::{Extent, FORMAT_VERSION, Layout, VOLUME_FORMAT_VERSION};
use rust_hdf5::{H5Dataset, H5File, VarLenUnicode};

/// A plane is stored in bands of about so many values, so that none need be in memory whole.
const BAND: usize = 1 << 17;

/// The times, and each series, are stored in chunks of so many values.
pub(super) const SERIES_CHUNK: usize = 64;

/// Whether a dataset may have this name.
pub(super) fn is_fit(name: &str, layout: &Layout) -> bool {
    !(["", ".", "t", "x", "y"].contains(&name)
        || name.contains('/')
        || name == "z" && layout.z.is_some())
}

/// The shape of the chunks of one snapshot. The bands of a plane are equal, since HDF5 pads the last.
/// A volume is a stack of planes across an axis.
pub(super) fn chunk_of(shape: &[usize], across: usize) -> Vec<usize> {
    let mut chunk = shape.to_vec();
    if let [height, width] = chunk[..] {
        chunk[0] = height.div_ceil((height * width).div_ceil(BAND));
    } else if shape.len() == 3 {
        chunk.remove(across);
        chunk = chunk_of(&chunk, 0);
        chunk.insert(across, 1);
    }
    chunk
}

/// The library counts in 64 bits, whatever the machine.
pub(super) fn wide(counts: &[usize]) -> Vec<u64> {
    counts.iter().map(|&count| count as u64).collect()
}

pub(super) fn create_datasets(
    file: H5File,
    layout: &Layout,
    across: usize,
) -> rust_hdf5::Result<()> {
    let version = if layout.z.is_some() { VOLUME_FORMAT_VERSION } else { FORMAT_VERSION };
    file.set_attr_numeric("format_version", &version)?;
    file.set_attr_string("program", "ringless")?;
    file.set_attr_string("program_version", env!("CARGO_PKG_VERSION"))?;
    if let Some(case) = &layout.case {
        file.set_attr_string("case", case)?;
    }
    // Set now, so that the header need not grow during a run, when a kill could tear it.
    if layout.case.is_some() {
        file.set_attr_numeric("limited_steps", &0_i64)?;
        file.set_attr_string("warnings", "")?;
    }
    if let Some(first) = layout.fields.first() {
        file.set_attr_string("default_field", &first.name)?;
    }
    let t = create_growing(&file, "t", &[], 0)?;
    t.set_scale(Some("t"))?;
    let mut scales = vec![("t", t, None)];
    for (name, grid) in layout.axes(Extent::Whole) {
        scales.push((name, create_axis(&file, name, grid)?, Some(grid)));
    }
    let mut copies = Vec::new();
    for label in &layout.labels {
        let Some((_, scale, grid)) = scales.iter().find(|scale| scale.0 == label.name) else {
            continue;
        };
        label.attributes.iter().try_for_each(|(name, text)| set_text(scale, name, text))?;
        // A copy under the input's own name, which xarray takes as a further coordinate.
        let is_free = |name: &&str| {
            is_fit(name, layout)
                && !name.contains(' ')
                && !copies.contains(name)
                && layout.datasets().all(|(other, _)| other != *name)
        };
        if let (Some(name), Some(grid)) = (label.attribute("long_name").filter(is_free), grid) {
            let copy = file.new_dataset::<f64>().shape([grid.points() as u64]).create(name)?;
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
        let dataset = create_growing(&file, &field.name, &layout.shape(field.extent), across)?;
        let is_own =
            |name: &str| name == "t" || field.extent.label().is_none_or(|along| along == name);
        for (axis, (_, scale, _)) in scales.iter().filter(|scale| is_own(scale.0)).enumerate() {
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
        create_growing(&file, name, &[], 0)?.attach_scale(0, &scales[0].1)?;
    }
    file.close()
}

/// A dataset that will gain an array of this shape at each time.
fn create_growing(
    file: &H5File,
    name: &str,
    shape: &[usize],
    across: usize,
) -> rust_hdf5::Result<H5Dataset> {
    let most: Vec<_> = [None].into_iter().chain(wide(shape).into_iter().map(Some)).collect();
    let chunk =
        [&[if shape.is_empty() { SERIES_CHUNK } else { 1 }], &chunk_of(shape, across)[..]].concat();
    let dataset = file.new_dataset::<f64>().shape(wide(&[&[0], shape].concat()));
    dataset.chunk(&wide(&chunk)).max_shape(&most).create(name)
}

fn create_axis(file: &H5File, name: &str, grid: &Grid) -> rust_hdf5::Result<H5Dataset> {
    let axis = file.new_dataset::<f64>().shape([grid.points() as u64]).create(name)?;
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
        let first =
            file.new_dataset::<f64>().shape([elements.len() as u64]).create(&starts_name)?;
        first.write_raw(&starts.collect::<Vec<_>>())?;
        first.set_scale(Some(&starts_name))?;
        let counts =
            file.new_dataset::<f64>().shape([elements.len() as u64]).create(&name("points"))?;
        counts.write_raw(&points.collect::<Vec<_>>())?;
        counts.attach_scale(0, &first)?;
    }
    Ok(axis)
}

pub(super) fn set_text(dataset: &H5Dataset, name: &str, text: &str) -> rust_hdf5::Result<()> {
    let attribute = dataset.new_attr::<VarLenUnicode>().shape(()).create(name)?;
    attribute.write_string(text)
}
