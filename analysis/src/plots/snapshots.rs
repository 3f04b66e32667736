//! Figures of a stored field: curves on a line, and pictures on a plane.

use std::ops::RangeInclusive;
use std::path::Path;

use ringless_basis::{Field, NamedCut, range_of, rounded};
use ringless_input::Data;
use ringless_output::figure::{self, Figure, Panel, Role, Style, Trace};

use super::labels::{of_axis, of_field, picture_within};
use crate::AnalysisError;
use crate::large::drawable;

/// A longer animation skips snapshots.
const MOST_GIF_FRAMES: usize = 200;

/// At most `count` of the frames, spread evenly, with the first and the last.
pub fn spread(frames: RangeInclusive<usize>, count: usize) -> Vec<usize> {
    let (first, last) = frames.into_inner();
    let gaps = last.saturating_sub(first).min(count.saturating_sub(1));
    (0..=gaps).map(|k| first + k * last.saturating_sub(first) / gaps.max(1)).collect()
}

/// One figure of a field, or of a cut through it: up to seven curves, or six pictures.
pub(crate) fn overview(
    data: &Data,
    cuts: &[NamedCut],
    frames: RangeInclusive<usize>,
    style: &Style,
) -> Result<Figure, AnalysisError> {
    if data.axes().len() > 1 + cuts.len() {
        return pictures(data, cuts, frames, style);
    }
    let (last, mut panel) = (*frames.end(), None);
    for (k, frame) in spread(frames, 7).into_iter().enumerate() {
        let line = data.field(frame, cuts)?;
        let role = if frame == last { Role::Main } else { Role::Other(k) };
        let trace = curve(&line, when(data, frame), role)?;
        panel = Some(panel.unwrap_or_else(|| axes(&line)).with([trace]));
    }
    Ok(Figure::new(title(data), panel))
}

/// Up to six pictures, on one scale.
pub(crate) fn pictures(
    data: &Data,
    cuts: &[NamedCut],
    frames: RangeInclusive<usize>,
    style: &Style,
) -> Result<Figure, AnalysisError> {
    let frames = spread(frames, 6);
    let range = range(data, cuts, &frames)?;
    let panel = |&frame: &usize| {
        Ok(picture_within(&drawable(data, frame, cuts)?, range, style).titled(when(data, frame)))
    };
    let panels: Result<Vec<Panel>, AnalysisError> = frames.iter().map(panel).collect();
    Ok(Figure::new(title(data), panels?))
}

/// Writes a GIF with one picture or curve for each snapshot, all on one scale.
pub(crate) fn animate(
    data: &Data,
    cuts: &[NamedCut],
    frames: RangeInclusive<usize>,
    style: &Style,
    path: &Path,
) -> Result<(), AnalysisError> {
    let frames = spread(frames, MOST_GIF_FRAMES);
    let (low, high) = range(data, cuts, &frames)?;
    let still = |&frame: &usize| {
        let (field, when) = (drawable(data, frame, cuts)?, when(data, frame));
        let panel = match field.axes() {
            [_] => axes(&field).y_range(low, high).with([curve(&field, when.clone(), Role::Main)?]),
            _ => picture_within(&field, (low, high), style),
        };
        Ok(Figure::new(format!("{} at {when}", field.name()), [panel]).styled(style))
    };
    figure::save_animation(path, frames.iter().map(still))
}

fn title(data: &Data) -> String {
    let (name, file) = (data.variable().name(), data.source().path().file_name());
    match data.variable().times() {
        Some(_) => format!("Snapshots of {name}"),
        None => format!("{name} in {}", file.unwrap_or_default().to_string_lossy()),
    }
}

fn when(data: &Data, frame: usize) -> String {
    let clock = data.variable().clock();
    data.time(frame).map_or(String::new(), |t| format!("{clock} = {}", rounded(t, 4)))
}

fn range(data: &Data, cuts: &[NamedCut], frames: &[usize]) -> Result<(f64, f64), AnalysisError> {
    frames.iter().try_fold((f64::INFINITY, f64::NEG_INFINITY), |range, &frame| {
        let (low, high) = range_of(drawable(data, frame, cuts)?.as_slice());
        Ok((low.min(range.0), high.max(range.1)))
    })
}

fn axes(line: &Field) -> Panel {
    Panel::new(of_axis(&line.axes()[0]), of_field(line))
}

/// The interpolant, so that the ringing between the nodes shows.
fn curve(line: &Field, label: String, role: Role) -> Result<Trace, AnalysisError> {
    let line = line.to_samples()?;
    let fine = line.grid().uniform(Some(2001))?;
    Ok(match line.grid().points() < fine.points() {
        true => Trace::line(label, role, fine.nodes(), &line.interpolate(fine.nodes())),
        false => Trace::line(label, role, line.grid().nodes(), line.values()),
    })
}
