//! Datasets of long doubles. The library will not hand out their bytes, so they are fetched from
//! where the dataset's layout says.

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use rust_hdf5::format::messages::data_layout::DataLayoutMessage;
use rust_hdf5::format::messages::filter::reverse_filters_masked_bounded;
use rust_hdf5::{FilterPipeline, H5Dataset, H5File};

use crate::Fault;
use crate::arrays::blocks::{BlockReader, lengths, offsets, paste, size, strides};
use crate::arrays::numbers::Number;
use crate::arrays::store::{Store, dense};
use crate::snapshots::counts;
use crate::stored::Stored;

pub(super) fn reader(
    file: &H5File,
    path: &Path,
    name: &str,
    number: Number,
    layout: Option<DataLayoutMessage>,
) -> Result<BlockReader, Fault> {
    let dataset = file.dataset(name)?;
    let shape = counts(dataset.shape()?);
    let steps = dense(&shape, number.bytes);
    let (length, needed) =
        (path.metadata()?.len(), size(shape.iter().copied().chain([number.bytes])) as u64);
    Ok(match (layout, dataset.chunk_dims().map(counts)) {
        (_, Some(chunk)) if chunk.len() == shape.len() && !chunk.contains(&0) => {
            of_chunks(dataset, chunk, number)
        }
        (Some(DataLayoutMessage::Contiguous { address, .. }), _)
            if address.saturating_add(needed) <= length =>
        {
            Store::of_file(&Stored::File(path.into()))?.reader(
                file.userblock_size() + address,
                steps,
                number,
                1,
            )
        }
        (Some(DataLayoutMessage::Compact { data, .. }), _) if needed <= data.len() as u64 => {
            Store::packed(move |copy| copy.write_all(&data)).reader(0, steps, number, 1)
        }
        _ => return Err(Fault::Unsupported("its long doubles are not stored in this file".into())),
    })
}

fn of_chunks(dataset: H5Dataset, chunk: Vec<usize>, number: Number) -> BlockReader {
    let (dataset, bytes) = (Rc::new(dataset), size(chunk.iter().copied().chain([number.bytes])));
    Rc::new(move |wanted| {
        let mut values = vec![f64::NAN; size(lengths(wanted))];
        let touched: Vec<_> = wanted
            .iter()
            .zip(&chunk)
            .map(|(range, &step)| range.start / step..range.end.div_ceil(step))
            .collect();
        let ends: Vec<usize> = touched.iter().map(|range| range.end).collect();
        let steps = strides(&ends);
        for place in offsets(&touched, &steps) {
            let index: Vec<usize> =
                steps.iter().zip(&ends).map(|(step, end)| place / step % end).collect();
            let wide: Vec<u64> = index.iter().map(|&j| j as u64).collect();
            let (packed, mask) = dataset.read_chunk_raw_at(&wide)?;
            let unpacked = reverse_filters_masked_bounded(
                &FilterPipeline { filters: dataset.filters()? },
                &packed,
                mask,
                bytes,
            );
            let unpacked =
                unpacked.map_err(|cause| Fault::undecodable("it cannot be read", cause))?;
            let read = Store::packed(move |copy| copy.write_all(&unpacked)).reader(
                0,
                dense(&chunk, number.bytes),
                number,
                1,
            );
            let held: Vec<Range<usize>> =
                index.iter().zip(&chunk).map(|(j, step)| j * step..(j + 1) * step).collect();
            paste(&mut values, wanted, &held, &read)?;
        }
        Ok(values)
    })
}
