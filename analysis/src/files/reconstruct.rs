use std::path::PathBuf;

use rayon::prelude::*;
use ringless_basis::{Axis, Grid};
use ringless_input::Data;
use ringless_output::snapshots::xdmf_warning;
use serde::Serialize;

use super::destination::{self, FileFormat};
use super::selection::{Selection, Time, with_stated_origin};
use super::store::{self, Planes};
use crate::fit::uniform_grids;
use crate::{AnalysisError, Fit, Options, Summary, reconstruct, reconstruct_with};

/// What [`reconstruct_file`] writes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Outputs {
    /// The result, as `.csv`, `.npy` or `.h5`. Only the last holds several times.
    pub file: Option<PathBuf>,
    /// The last frame before and after, as `.png`, `.svg` or `.pdf`.
    pub figure: Option<PathBuf>,
    /// Whether files that exist may be replaced.
    pub replace: bool,
    /// The count of points along each axis, as for [`Fit::resample`].
    pub points: Option<usize>,
    /// Whether the error estimate is demanded. It is a table's third column; an HDF5 file has it
    /// whenever there is one.
    pub error_estimate: bool,
}

/// What [`reconstruct_file`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reconstructed {
    /// The grids of the result, x last.
    pub grids: Vec<Grid>,
    /// One for each frame.
    pub frames: Vec<FrameSummary>,
    /// What the user should know about the files.
    pub warnings: Vec<String>,
}

/// The fit of one frame, with what it was made from.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FrameSummary {
    /// The fit.
    #[serde(flatten)]
    pub fit: Summary,
    grid: &'static str,
    interval: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    grid_y: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval_y: Option<[f64; 2]>,
    field: String,
    /// The frame's time, if the file has any.
    pub time: Option<f64>,
}

impl FrameSummary {
    fn new(fit: &Fit, time: Option<f64>) -> Self {
        let sides: Vec<&Grid> = fit.raw().axes().iter().rev().map(Axis::grid).collect();
        let ends = |grid: &&Grid| [grid.interval().start(), grid.interval().end()];
        Self {
            fit: fit.summary(),
            grid: sides[0].kind().name(),
            interval: ends(&sides[0]),
            grid_y: sides.get(1).map(|y| y.kind().name()),
            interval_y: sides.get(1).map(ends),
            field: fit.raw().name().into(),
            time,
        }
    }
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
    let frames: Vec<usize> = selection.frames(data, Time::Last)?.collect();
    let axes = data.axes_after(&selection.cuts)?;
    let is_plane = axes.len() > 1;
    if axes.len() > 2 {
        return Err(AnalysisError::Rank(axes.len()));
    } else if is_plane && outputs.error_estimate {
        return Err(AnalysisError::NoErrorEstimateOnPlane);
    }
    // Lines are fitted side by side. A plane takes all the threads, and much memory, by itself.
    let read = |&frame: &usize| data.field(frame, &selection.cuts);
    let options = &with_stated_origin(options, data);
    let others = selection.others(data, is_plane)?;
    let with_others = |frame: &usize| {
        let line = read(frame)?;
        let beside = others.iter().map(|other| other.field(*frame, &selection.cuts));
        Ok::<_, AnalysisError>((line, beside.collect::<Result<Vec<_>, _>>()?))
    };
    let lines =
        frames.iter().filter(|_| !is_plane).map(with_others).collect::<Result<Vec<_>, _>>()?;
    let grids = uniform_grids(&axes, outputs.points)?;
    let lines: Vec<Fit> = lines
        .par_iter()
        .map(|(line, others)| reconstruct_with(line, others, options))
        .collect::<Result<_, _>>()?;
    let estimate = lines.last().filter(|_| outputs.error_estimate);
    let estimate = estimate.map(|fit| fit.error_estimate_on(&grids)).transpose()?;

    let (mut summaries, mut figure, mut warnings) = (Vec::new(), None, Vec::new());
    let mut at = |number: usize| {
        let fit = match lines.get(number) {
            Some(fit) => fit.clone(),
            None => reconstruct(&read(&frames[number])?, options)?,
        };
        let time = data.time(frames[number]);
        summaries.push(FrameSummary::new(&fit, time));
        if outputs.figure.is_some() && number + 1 == frames.len() {
            figure = Some(fit.figure(time, outputs.points)?);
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
                    Some(Planes { dataset, at: &mut at }),
                    &[],
                )?;
            } else {
                let fits = (0..frames.len()).map(at).collect::<Result<_, _>>()?;
                store::write_fits(path, layout, &times, None, &[(dataset, fits)])?;
            }
        }
        Some((path, format)) => {
            let fields: Vec<_> = [at(0)?.on(&grids)?].into_iter().chain(estimate).collect();
            format.write_table(path, &fields)?;
        }
        None => (0..frames.len()).try_for_each(|number| at(number).map(drop))?,
    }
    if let (Some(figure), Some(path)) = (figure, &outputs.figure) {
        figure.save(path)?;
    }
    Ok(Reconstructed { grids, frames: summaries, warnings })
}
