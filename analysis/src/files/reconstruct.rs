use ringless_basis::ndarray::{self, ArrayD, Slice};
use ringless_basis::{Field, Grid};
use ringless_input::Data;
use ringless_output::snapshots::xdmf_warning;

use super::destination::{self, FileFormat};
use super::outcome::{FrameSummary, Outputs, Reconstructed};
use super::selection::Selection;
use super::store;
use crate::fit::{MOST_PLANE_POINTS, uniform_grids};
use crate::frames::{Frames, Piece, Sink, Visit};
use crate::large::{LargePlane, PICTURED};
use crate::memory::{BYTES_A_NODE, BYTES_A_POINT};
use crate::{AnalysisError, Fit, Observer, Options, Quiet, check_memory};

/// Reconstructs some frames of a line or a plane, by default the last, and keeps their fits.
pub fn reconstruct_frames(
    data: &Data,
    selection: &Selection,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<Fit>, AnalysisError> {
    selection.driver(data, options, observer)?.fits()
}

/// Reconstructs some frames of a stored field, by default the last, and writes the result.
pub fn reconstruct_file(
    data: &Data,
    selection: &Selection,
    options: &Options,
    outputs: &Outputs,
) -> Result<Reconstructed, AnalysisError> {
    let mut file = None;
    if let Some(path) = &outputs.file {
        file = Some((path, FileFormat::of(path, selection)?));
        destination::check(data.source(), path, outputs.replace)?;
    }
    if let Some(path) = &outputs.figure {
        destination::check_figure(data.source(), path, outputs.replace)?;
    }
    let frames = selection.driver(data, options, &Quiet)?;
    let is_table = file.is_some_and(|(_, format)| format != FileFormat::Hdf5);
    let (grids, sides) =
        (result_grids(&frames, outputs.points, is_table)?, frames.of_piece(&frames.axes));
    let positions = frames.across.map_or(&[][..], |axis| grids[axis].nodes());

    let (mut summaries, mut figure, mut warnings) = (Vec::new(), None, Vec::new());
    let visit: Visit = &mut |Piece { fit, frame, plane, measured }| {
        if outputs.error_estimate && !fit.has_error_estimate() {
            return Err(AnalysisError::NoErrorEstimate(fit.method()));
        }
        let time = data.time(frames.numbers[frame]);
        summaries.push(FrameSummary::new(fit, &sides, time, plane.map(|plane| positions[plane])));
        let is_drawn =
            frame + 1 == frames.numbers.len() && plane.unwrap_or(0) == positions.len() / 2;
        if outputs.figure.is_some() && is_drawn {
            figure = Some(fit.figure(time, measured.map_or(outputs.points, |_| Some(PICTURED)))?);
        }
        Ok(())
    };
    let lines = if frames.axes.len() == 1 && !is_table { frames.fits()? } else { Vec::new() };
    for (frame, fit) in lines.iter().enumerate() {
        visit(Piece { fit, frame, plane: None, measured: None })?;
    }
    match file {
        Some((path, FileFormat::Hdf5)) => {
            let (variable, mut layout) =
                (data.variable(), store::layout_for(&grids, &frames.axes, data));
            let dataset = destination::dataset(variable.name(), variable.units(), &layout);
            layout.fields.push(dataset.clone());
            warnings.extend(xdmf_warning(path, &layout));
            match lines.is_empty() {
                true => store::write_fits(path, layout, &frames, Some((dataset, visit)), &[])?,
                false => store::write_fits(path, layout, &frames, None, &[(dataset, lines)])?,
            }
        }
        Some((path, format)) => {
            format
                .write_table(path, &whole(&frames, data, &grids, outputs.error_estimate, visit)?)?;
        }
        None => (lines.len()..frames.numbers.len()).try_for_each(|frame| {
            frames.stream(frame, Sink { grids: &grids, parts: 0, write: &mut |_, _| Ok(()) }, visit)
        })?,
    }
    if let (Some(figure), Some(path)) = (figure, &outputs.figure) {
        figure.save(path)?;
    }
    Ok(Reconstructed { grids, frames: summaries, warnings })
}

/// The planes of a volume stay where they are. An error if what must be held does not fit.
fn result_grids(
    frames: &Frames,
    points: Option<usize>,
    is_table: bool,
) -> Result<Vec<Grid>, AnalysisError> {
    if frames.large().is_some() && !is_table {
        return LargePlane::grids(&frames.axes, points);
    }
    let piece = uniform_grids(&frames.of_piece(&frames.axes), points)?;
    let mut grids = piece.clone();
    frames.across.into_iter().for_each(|axis| grids.insert(axis, frames.axes[axis].grid().clone()));
    let held: usize = if is_table { &grids } else { &piece }.iter().map(Grid::points).product();
    if held > MOST_PLANE_POINTS {
        return Err(AnalysisError::TooManyPoints(MOST_PLANE_POINTS));
    }
    let nodes =
        if let [line] = &frames.axes[..] { frames.numbers.len() * line.grid().points() } else { 0 };
    check_memory(BYTES_A_NODE * nodes as f64 + BYTES_A_POINT * held as f64, 1)?;
    Ok(grids)
}

/// The one frame's values, and perhaps their error estimate.
fn whole(
    frames: &Frames,
    data: &Data,
    grids: &[Grid],
    has_estimate: bool,
    visit: Visit,
) -> Result<Vec<Field>, AnalysisError> {
    let (shape, parts) =
        (grids.iter().map(Grid::points).collect::<Vec<_>>(), 1 + usize::from(has_estimate));
    let mut arrays = vec![ArrayD::zeros(shape); parts];
    let write = &mut |[part, axis, first]: [usize; 3], values: &[f64]| {
        let (array, axis): (&mut ArrayD<f64>, _) = (&mut arrays[part], ndarray::Axis(axis));
        let count = values.len() * array.len_of(axis) / array.len();
        let slab = array.slice_axis_mut(axis, Slice::from(first..first + count));
        slab.into_iter().zip(values).for_each(|(place, value)| *place = *value);
        Ok(())
    };
    frames.stream(0, Sink { grids, parts, write }, visit)?;
    let axes: Vec<_> =
        frames.axes.iter().zip(grids).map(|(axis, grid)| axis.with_grid(grid.clone())).collect();
    let field = |(values, suffix)| {
        let field =
            Field::new(format!("{}{suffix}", data.variable().name()), axes.clone(), values)?;
        Ok(data.variable().units().into_iter().fold(field, Field::with_units))
    };
    arrays.into_iter().zip(["", "_error_estimate"]).map(field).collect()
}
