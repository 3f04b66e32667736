use std::path::PathBuf;

use ringless_basis::ndarray::{self, ArrayD, Slice};
use ringless_basis::{Field, Grid};
use ringless_input::Data;
use ringless_output::snapshots::xdmf_warning;

use super::destination::{self, FileFormat};
use super::outcome::{FrameSummary, Outputs, Reconstructed};
use super::selection::Selection;
use super::store::{self, Planes};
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
    let file = checked_file(data, selection, outputs)?;
    let frames = selection.driver(data, options, &Quiet)?;
    if outputs.figure.is_some() && frames.of_piece(&frames.axes).len() > 2 {
        return Err(AnalysisError::Rank(3));
    }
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
                true => {
                    let planes = Planes {
                        fields: vec![(dataset, &frames)],
                        visit: &mut |_, piece| visit(piece),
                    };
                    store::write_fits(path, layout, &frames, Some(planes), &[])?
                }
                false => store::write_fits(path, layout, &frames, None, &[(dataset, lines)])?,
            }
        }
        Some((path, format)) => {
            format
                .write_table(path, &whole(&frames, data, &grids, outputs.error_estimate, visit)?)?;
        }
        None => (lines.len()..frames.numbers.len()).try_for_each(|frame| {
            frames.stream(
                (frame, None),
                Sink { grids: &grids, parts: 0, write: &mut |_, _| Ok(()) },
                visit,
            )
        })?,
    }
    if let (Some(figure), Some(path)) = (figure, &outputs.figure) {
        figure.save(path)?;
    }
    Ok(Reconstructed { grids, frames: summaries, warnings })
}

/// The same for several fields of one solution. Lines share their jumps, and planes the edges of the
/// first. The result has them all, in this order, and the figure shows the first.
pub fn reconstruct_fields(
    fields: &[Data],
    selection: &Selection,
    options: &Options,
    outputs: &Outputs,
) -> Result<Reconstructed, AnalysisError> {
    let data = match fields {
        [] => {
            return Ok(Reconstructed {
                grids: Vec::new(),
                frames: Vec::new(),
                warnings: Vec::new(),
            });
        }
        [data] => return reconstruct_file(data, selection, options, outputs),
        [data, ..] => data,
    };
    let file = checked_file(data, selection, outputs)?;
    if let (Some((path, FileFormat::Hdf5)), 2..) = (file, data.axes_after(&selection.cuts)?.len()) {
        return reconstruct_planes(fields, selection, options, (outputs, path));
    }
    let mut selections = vec![selection.clone(); fields.len()];
    for (own, field) in selections.iter_mut().zip(fields) {
        own.others.extend(fields.iter().map(|other| other.variable().name().into()));
        own.others.sort_unstable();
        own.others.dedup();
        own.others.retain(|name| name != field.variable().name());
    }
    let drivers =
        selections.iter().zip(fields).map(|(own, field)| own.driver(field, options, &Quiet));
    let drivers: Vec<Frames> = drivers.collect::<Result<_, _>>()?;
    let grids = result_grids(&drivers[0], outputs.points, true)?;
    let layout = store::layout_for(&grids, &drivers[0].axes, data);
    let (mut lines, mut frames, mut columns) = (Vec::new(), Vec::new(), Vec::new());
    for (driver, field) in drivers.iter().zip(fields) {
        let (fits, variable) = (driver.fits()?, field.variable());
        for (fit, &number) in fits.iter().zip(&driver.numbers) {
            frames.push(FrameSummary::new(fit, &driver.axes, field.time(number), None));
        }
        columns.push(fits[0].on(&grids)?);
        columns
            .extend(outputs.error_estimate.then(|| fits[0].error_estimate_on(&grids)).transpose()?);
        lines.push((destination::dataset(variable.name(), variable.units(), &layout), fits));
    }
    match file {
        Some((path, FileFormat::Hdf5)) => {
            store::write_fits(path, layout, &drivers[0], None, &lines)?
        }
        Some((path, format)) => format.write_table(path, &columns)?,
        None => {}
    }
    if let (Some(path), Some(last)) = (&outputs.figure, lines[0].1.last()) {
        last.figure(frames[lines[0].1.len() - 1].time, outputs.points)?.save(path)?;
    }
    Ok(Reconstructed { grids, frames, warnings: Vec::new() })
}

fn reconstruct_planes(
    fields: &[Data],
    selection: &Selection,
    options: &Options,
    (outputs, path): (&Outputs, &PathBuf),
) -> Result<Reconstructed, AnalysisError> {
    let (data, first) = (&fields[0], fields[0].variable());
    let drivers = fields.iter().map(|field| selection.driver(field, options, &Quiet));
    let drivers: Vec<Frames> = drivers.collect::<Result<_, _>>()?;
    let (main, sides) = (&drivers[0], drivers[0].of_piece(&drivers[0].axes));
    let grids = result_grids(main, outputs.points, false)?;
    if outputs.figure.is_some() && sides.len() > 2 {
        return Err(AnalysisError::Rank(3));
    }
    let (mut layout, mut planes) = (store::layout_for(&grids, &main.axes, data), Vec::new());
    for (field, driver) in fields.iter().map(Data::variable).zip(&drivers) {
        if driver.axes != main.axes || field.times() != first.times() {
            return Err(AnalysisError::NotBeside(field.name().into(), first.name().into()));
        }
        planes.push((destination::dataset(field.name(), field.units(), &layout), driver));
    }
    layout.fields = planes.iter().map(|(dataset, _)| dataset.clone()).collect();
    let positions = main.across.map_or(&[][..], |axis| grids[axis].nodes());
    let (mut frames, mut figure, warnings) =
        (Vec::new(), None, Vec::from_iter(xdmf_warning(path, &layout)));
    let visit = &mut |number: usize, Piece { fit, frame, plane, measured }: Piece| {
        let time = data.time(main.numbers[frame]);
        frames.push(FrameSummary::new(fit, &sides, time, plane.map(|plane| positions[plane])));
        let is_last = frame + 1 == main.numbers.len() && plane.unwrap_or(0) == positions.len() / 2;
        if outputs.figure.is_some() && number == 0 && is_last {
            figure = Some(fit.figure(time, measured.map_or(outputs.points, |_| Some(PICTURED)))?);
        }
        Ok(())
    };
    store::write_fits(path, layout, main, Some(Planes { fields: planes, visit }), &[])?;
    if let (Some(figure), Some(path)) = (figure, &outputs.figure) {
        figure.save(path)?;
    }
    Ok(Reconstructed { grids, frames, warnings })
}

/// The result's file and its format, once it is sure that no output would overwrite anything.
fn checked_file<'a>(
    data: &Data,
    selection: &Selection,
    outputs: &'a Outputs,
) -> Result<Option<(&'a PathBuf, FileFormat)>, AnalysisError> {
    let mut file = None;
    if let Some(path) = &outputs.file {
        file = Some((path, FileFormat::of(path, selection)?));
        destination::check(data.source(), path, outputs.replace)?;
    }
    if let Some(path) = &outputs.figure {
        destination::check_figure(data.source(), path, outputs.replace)?;
    }
    Ok(file)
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
    frames.stream((0, None), Sink { grids, parts, write }, visit)?;
    let axes: Vec<_> =
        frames.axes.iter().zip(grids).map(|(axis, grid)| axis.with_grid(grid.clone())).collect();
    let field = |(values, suffix)| {
        let field =
            Field::new(format!("{}{suffix}", data.variable().name()), axes.clone(), values)?;
        Ok(data.variable().units().into_iter().fold(field, Field::with_units))
    };
    arrays.into_iter().zip(["", "_error_estimate"]).map(field).collect()
}
