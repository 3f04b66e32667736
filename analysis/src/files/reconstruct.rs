use rayon::prelude::*;
use ringless_basis::Grid;
use ringless_input::Data;
use ringless_output::snapshots::xdmf_warning;

use super::destination::{self, FileFormat};
use super::outcome::{FrameSummary, Outputs, Reconstructed};
use super::selection::{Selection, Time, with_stated_origin};
use super::store::{self, Planes};
use super::volume;
use crate::fit::uniform_grids;
use crate::large::{LargePlane, PICTURED, Rows};
use crate::memory::{BYTES_A_NODE, BYTES_A_POINT};
use crate::{AnalysisError, Fit, Options, check_memory, reconstruct, reconstruct_with};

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
    let frames: Vec<usize> = selection.frames(data, Time::Last)?.collect();
    let axes = data.axes_after(&selection.cuts)?;
    let is_plane = axes.len() > 1;
    let options = &with_stated_origin(options, data);
    let others = selection.others(data, is_plane)?;
    match (&selection.axis, axes.len()) {
        (Some(_), 3) if selection.time == Some(Time::All) => {
            return Err(AnalysisError::VolumeAtAllTimes);
        }
        (Some(axis), 3) => {
            return volume::reconstruct(
                data,
                frames[0],
                &selection.cuts,
                axis,
                options,
                outputs,
                file,
            );
        }
        (_, rank @ 3..) => return Err(AnalysisError::Rank(rank)),
        (Some(_), rank) => return Err(AnalysisError::NotAVolume(rank)),
        _ => {}
    }
    // Lines are fitted side by side. A plane takes all the threads, and much memory, by itself.
    let read = |&frame: &usize| data.field(frame, &selection.cuts);
    let with_others = |frame: &usize| {
        let line = read(frame)?;
        let beside = others.iter().map(|other| other.field(*frame, &selection.cuts));
        Ok::<_, AnalysisError>((line, beside.collect::<Result<Vec<_>, _>>()?))
    };
    let large = LargePlane::of(data, &selection.cuts, options)?;
    let grids = match (&large, file) {
        (Some(large), Some((_, FileFormat::Hdf5)) | None) => large.grids(outputs.points)?,
        _ => uniform_grids(&axes, outputs.points)?,
    };
    let is_streamed = large.is_some() && file.is_none_or(|(_, format)| format == FileFormat::Hdf5);
    let held = if is_plane { 0 } else { frames.len() * axes[0].grid().points() };
    let result = if is_streamed { 0 } else { grids.iter().map(Grid::points).product() };
    check_memory(BYTES_A_NODE * held as f64 + BYTES_A_POINT * result as f64, 1)?;
    let lines =
        frames.iter().filter(|_| !is_plane).map(with_others).collect::<Result<Vec<_>, _>>()?;
    let lines: Vec<Fit> = lines
        .par_iter()
        .map(|(line, others)| reconstruct_with(line, others, options))
        .collect::<Result<_, _>>()?;

    let (mut summaries, mut figure, mut warnings) = (Vec::new(), None, Vec::new());
    let mut at = |number: usize, rows: Rows| {
        let fit = match (lines.get(number), &large) {
            (Some(fit), _) => fit.clone(),
            (_, Some(large)) => large.stream(frames[number], &grids, &|_| Ok(()), rows)?.overview,
            _ => reconstruct(&read(&frames[number])?, options)?,
        };
        outputs.check_estimate(&fit)?;
        let time = data.time(frames[number]);
        summaries.push(FrameSummary::new(&fit, &axes, time));
        if outputs.figure.is_some() && number + 1 == frames.len() {
            figure =
                Some(fit.figure(time, large.as_ref().map_or(outputs.points, |_| Some(PICTURED)))?);
        }
        Ok::<_, AnalysisError>(fit)
    };
    match file {
        Some((path, FileFormat::Hdf5)) => {
            let dataset = destination::dataset(data.variable().name(), data.variable().units());
            let mut layout = store::layout_for(&grids, &axes, data);
            layout.fields.push(dataset.clone());
            warnings.extend(xdmf_warning(path, &layout));
            let times: Vec<f64> = frames.iter().map(|&j| data.time(j).unwrap_or(0.0)).collect();
            if is_plane {
                store::write_fits(
                    path,
                    layout,
                    &times,
                    Some(Planes { dataset, is_streamed: large.is_some(), at: &mut at }),
                    &[],
                )?;
            } else {
                let fits = (0..frames.len())
                    .map(|number| at(number, &mut |_, _| Ok(())))
                    .collect::<Result<_, _>>()?;
                store::write_fits(path, layout, &times, None, &[(dataset, fits)])?;
            }
        }
        Some((path, format)) if large.is_some() => {
            let (width, parts) = (grids[1].points(), 1 + usize::from(outputs.error_estimate));
            let mut whole = vec![vec![0.0; grids[0].points() * width]; parts];
            let fit = at(0, &mut |row, rows| {
                for (whole, rows) in whole.iter_mut().zip(rows) {
                    whole[row * width..][..rows.len()].copy_from_slice(rows);
                }
                Ok(())
            })?;
            let sides: Vec<_> =
                axes.iter().zip(&grids).map(|(axis, grid)| axis.with_grid(grid.clone())).collect();
            let field = |(values, suffix)| {
                let field = fit.raw().with_values(sides.clone(), values)?;
                Ok(field.renamed(format!("{}{suffix}", fit.raw().name())))
            };
            let fields: Result<Vec<_>, AnalysisError> =
                whole.into_iter().zip(["", "_error_estimate"]).map(field).collect();
            format.write_table(path, &fields?)?;
        }
        Some((path, format)) => {
            format.write_table(path, &outputs.fields(&at(0, &mut |_, _| Ok(()))?, &grids)?)?;
        }
        None => {
            (0..frames.len()).try_for_each(|number| at(number, &mut |_, _| Ok(())).map(drop))?
        }
    }
    if let (Some(figure), Some(path)) = (figure, &outputs.figure) {
        figure.save(path)?;
    }
    Ok(Reconstructed { grids, frames: summaries, warnings })
}
