//! A volume, reconstructed plane by plane.

use std::path::PathBuf;

use ringless_basis::{Axis, Field, Grid, NamedCut, ndarray};
use ringless_input::Data;
use ringless_output::snapshots::{Dataset, xdmf_warning};

use super::destination::{self, FileFormat};
use super::outcome::{FrameSummary, Outputs, Reconstructed};
use super::store::{self, Planes};
use crate::fit::{MOST_PLANE_POINTS, uniform_grids};
use crate::memory::BYTES_A_POINT;
use crate::{AnalysisError, Options, check_memory};

/// The planes stay where they are. In an HDF5 file they take the place of the times.
pub(super) fn reconstruct(
    data: &Data,
    frame: usize,
    cuts: &[NamedCut],
    axis: &str,
    options: &Options,
    outputs: &Outputs,
    file: Option<(&PathBuf, FileFormat)>,
) -> Result<Reconstructed, AnalysisError> {
    let mut sides = data.axes_after(cuts)?;
    let number = Axis::find(&sides, &data.own_name(axis))?;
    let along = sides.remove(number);
    let (grids, positions) = (uniform_grids(&sides, outputs.points)?, along.grid().nodes());
    let is_table = file.is_some_and(|(_, format)| format != FileFormat::Hdf5);
    let planes = if is_table { positions.len() } else { 1 };
    let points = planes * grids.iter().map(Grid::points).product::<usize>();
    if points > MOST_PLANE_POINTS {
        return Err(AnalysisError::TooManyPoints(MOST_PLANE_POINTS));
    }
    check_memory(BYTES_A_POINT * points as f64, 1)?;
    let (volume, time) = (data.field(frame, cuts)?, data.time(frame));

    let (mut frames, mut figure, mut warnings) = (Vec::new(), None, Vec::new());
    let mut at = |index: usize| {
        let values =
            volume.values().index_axis(ndarray::Axis(number), index).iter().copied().collect();
        let fit = crate::reconstruct(&volume.with_values(sides.clone(), values)?, options)?;
        outputs.check_estimate(&fit)?;
        let mut summary = FrameSummary::new(&fit, &sides, time);
        summary.position = Some(positions[index]);
        frames.push(summary);
        if outputs.figure.is_some() && index == positions.len() / 2 {
            figure = Some(fit.figure(time, outputs.points)?);
        }
        Ok::<_, AnalysisError>(fit)
    };
    match file {
        Some((path, FileFormat::Hdf5)) => {
            let dataset = destination::dataset(data.variable().name(), data.variable().units());
            let mut layout = store::layout_for(&grids, &sides, data);
            let label = Dataset::new("t").with("long_name", along.name());
            layout.labels.retain(|label| label.name != "t");
            layout.labels.push(
                along.units().into_iter().fold(label, |label, units| label.with("units", units)),
            );
            layout.fields.push(dataset.clone());
            warnings.extend(xdmf_warning(path, &layout));
            let planes = Planes { dataset, is_streamed: false, at: &mut |index, _| at(index) };
            store::write_fits(path, layout, positions, Some(planes), &[])?;
        }
        Some((path, format)) => {
            let planes = (0..positions.len()).map(|index| outputs.fields(&at(index)?, &grids));
            let planes: Vec<Vec<Field>> = planes.collect::<Result<_, _>>()?;
            let stacked = |part: usize| {
                let views: Vec<_> = planes.iter().map(|fields| fields[part].values()).collect();
                let values = ndarray::stack(ndarray::Axis(number), &views)
                    .expect("the planes have one shape");
                let mut axes = planes[0][part].axes().to_vec();
                axes.insert(number, along.clone());
                planes[0][part].with_values(axes, values.iter().copied().collect())
            };
            format.write_table(
                path,
                &(0..planes[0].len()).map(stacked).collect::<Result<Vec<_>, _>>()?,
            )?;
        }
        None => (0..positions.len()).try_for_each(|index| at(index).map(drop))?,
    }
    if let (Some(figure), Some(path)) = (figure, &outputs.figure) {
        figure.save(path)?;
    }
    let mut grids = grids;
    grids.insert(number, along.grid().clone());
    Ok(Reconstructed { grids, frames, warnings })
}
