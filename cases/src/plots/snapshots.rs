//! Figures of a stored field: curves on a line, and pictures on a plane.

use std::ops::RangeInclusive;
use std::path::Path;

use ringless_basis::{Cut, range_of};
use ringless_output::figure::{self, Figure, Panel, Picture, Role, Trace};
use ringless_output::rounded;
use ringless_output::source::Data;

use crate::CaseError;

/// A longer animation skips snapshots.
const MOST_GIF_FRAMES: usize = 200;

/// At most `count` of the frames, spread evenly, with the first and the last.
pub fn spread(frames: RangeInclusive<usize>, count: usize) -> Vec<usize> {
    let (first, last) = frames.into_inner();
    let gaps = (last - first).min(count - 1);
    (0..=gaps).map(|k| first + k * (last - first) / gaps.max(1)).collect()
}

/// One figure of a field, or of a cut through it: up to seven curves, or six pictures.
pub fn overview(
    data: &Data,
    cut: Option<Cut>,
    frames: RangeInclusive<usize>,
) -> Result<Figure, CaseError> {
    let view = View { data, cut };
    if view.is_plane() {
        return pictures(data, &spread(frames, 6));
    }
    let last = *frames.end();
    let curve =
        |(k, frame)| view.curve(frame, if frame == last { Role::Main } else { Role::Other(k) });
    let curves: Vec<Trace> =
        spread(frames, 7).into_iter().enumerate().map(curve).collect::<Result<_, _>>()?;
    Ok(Figure::new(view.title(), [view.axes().with(curves)]))
}

/// Writes a GIF with one picture or curve for each snapshot, all on one scale.
pub fn animate(
    data: &Data,
    cut: Option<Cut>,
    frames: RangeInclusive<usize>,
    path: &Path,
) -> Result<(), CaseError> {
    let (view, frames) = (View { data, cut }, spread(frames, MOST_GIF_FRAMES));
    let (low, high) = view.range(&frames)?;
    let still = |&frame: &usize| {
        let panel = match view.is_plane() {
            true => view.picture(frame, (low, high))?,
            false => view.axes().y_range(low, high).with([view.curve(frame, Role::Main)?]),
        };
        Ok(Figure::new(format!("{} at {}", data.variable.name(), view.when(frame)), [panel]))
    };
    figure::save_animation(path, frames.iter().map(still))
}

pub(crate) fn pictures(data: &Data, frames: &[usize]) -> Result<Figure, CaseError> {
    let view = View { data, cut: None };
    let range = view.range(frames)?;
    let panels =
        frames.iter().map(|&frame| Ok(view.picture(frame, range)?.titled(view.when(frame))));
    Ok(Figure::new(view.title(), panels.collect::<Result<Vec<_>, CaseError>>()?))
}

/// The name of the coordinate along a line or a cut.
pub fn coordinate<'a>(data: &'a Data, cut: Option<Cut>) -> &'a str {
    match (&data.names()[..], cut.map(Cut::coordinate)) {
        (&[_, name], Some("y")) | (&[name, _], _) | (&[name @ "y"], _) => name,
        _ => "x",
    }
}

struct View<'a> {
    data: &'a Data<'a>,
    cut: Option<Cut>,
}

impl View<'_> {
    fn is_plane(&self) -> bool {
        self.data.grids().len() == 2 && self.cut.is_none()
    }

    fn title(&self) -> String {
        let (name, file) =
            (self.data.variable.name(), self.data.source.path.file_name().unwrap_or_default());
        match self.data.variable.times {
            Some(_) => format!("Snapshots of {name}"),
            None => format!("{name} in {}", file.to_string_lossy()),
        }
    }

    fn when(&self, frame: usize) -> String {
        self.data
            .time(frame)
            .map_or(String::new(), |t| format!("{} = {}", self.data.variable.clock, rounded(t, 4)))
    }

    fn range(&self, frames: &[usize]) -> Result<(f64, f64), CaseError> {
        frames.iter().try_fold((f64::INFINITY, f64::NEG_INFINITY), |range, &frame| {
            let values = match self.is_plane() {
                true => self.data.values(frame)?,
                false => self.data.line(frame, self.cut)?.values().to_vec(),
            };
            let (low, high) = range_of(&values);
            Ok((low.min(range.0), high.max(range.1)))
        })
    }

    fn axes(&self) -> Panel {
        Panel::new(coordinate(self.data, self.cut), self.data.variable.name())
    }

    /// The interpolant, so that the ringing between the nodes shows.
    fn curve(&self, frame: usize, role: Role) -> Result<Trace, CaseError> {
        let line = self.data.line(frame, self.cut)?;
        let fine = line.grid().uniform(Some(2001))?;
        Ok(match line.grid().points() < fine.points() {
            true => {
                Trace::line(self.when(frame), role, fine.nodes(), &line.interpolate(fine.nodes()))
            }
            false => Trace::line(self.when(frame), role, line.grid().nodes(), line.values()),
        })
    }

    fn picture(&self, frame: usize, range: (f64, f64)) -> Result<Panel, CaseError> {
        let (grids, names) = (self.data.grids(), self.data.names());
        let picture = Picture::new(
            self.data.variable.name(),
            grids[0],
            grids[1],
            &self.data.values(frame)?,
            range,
        );
        Ok(Panel::new(names[0], names[1]).showing(picture))
    }
}
