//! Figures of a snapshot file: curves on a line, and pictures on a plane.

use std::ops::RangeInclusive;
use std::path::Path;

use ringless_basis::{Cut, Samples, range_of};
use ringless_output::figure::{self, Figure, Panel, Picture, Role, Trace};
use ringless_output::rounded;
use ringless_output::snapshots::{Extent, SnapshotFile};

use crate::CaseError;

/// A longer animation skips snapshots.
const MOST_GIF_FRAMES: usize = 200;

/// At most `count` of the frames, spread evenly, with the first and the last.
pub(crate) fn spread(frames: RangeInclusive<usize>, count: usize) -> Vec<usize> {
    let (first, last) = frames.into_inner();
    let gaps = (last - first).min(count - 1);
    (0..=gaps).map(|k| first + k * (last - first) / gaps.max(1)).collect()
}

/// One figure of a field, or of a cut through it: up to seven curves, or six pictures.
pub fn overview(
    file: &SnapshotFile,
    field: &str,
    cut: Option<Cut>,
    frames: RangeInclusive<usize>,
) -> Result<Figure, CaseError> {
    let view = View { file, field, cut };
    if view.is_plane() {
        return pictures(file, field, &spread(frames, 6));
    }
    let last = *frames.end();
    let curve =
        |(k, frame)| view.curve(frame, if frame == last { Role::Main } else { Role::Other(k) });
    let curves: Vec<Trace> =
        spread(frames, 7).into_iter().enumerate().map(curve).collect::<Result<_, _>>()?;
    Ok(Figure::new(format!("Snapshots of {field}"), [view.axes().with(curves)]))
}

/// Writes a GIF with one picture or curve for each snapshot, all on one scale.
pub fn animate(
    file: &SnapshotFile,
    field: &str,
    cut: Option<Cut>,
    frames: RangeInclusive<usize>,
    path: &Path,
) -> Result<(), CaseError> {
    let (view, frames) = (View { file, field, cut }, spread(frames, MOST_GIF_FRAMES));
    let (low, high) = view.range(&frames)?;
    let still = |&frame: &usize| {
        let panel = match view.is_plane() {
            true => view.picture(frame, (low, high))?,
            false => view.axes().y_range(low, high).with([view.curve(frame, Role::Main)?]),
        };
        Ok(Figure::new(format!("{field} at {}", view.when(frame)), [panel]))
    };
    figure::save_animation(path, frames.iter().map(still))
}

pub(crate) fn pictures(
    file: &SnapshotFile,
    field: &str,
    frames: &[usize],
) -> Result<Figure, CaseError> {
    let view = View { file, field, cut: None };
    let range = view.range(frames)?;
    let panels =
        frames.iter().map(|&frame| Ok(view.picture(frame, range)?.titled(view.when(frame))));
    Ok(Figure::new(format!("Snapshots of {field}"), panels.collect::<Result<Vec<_>, CaseError>>()?))
}

struct View<'a> {
    file: &'a SnapshotFile,
    field: &'a str,
    cut: Option<Cut>,
}

impl View<'_> {
    fn extent(&self) -> Extent {
        let stored = self.file.layout().fields.iter().find(|field| field.name == self.field);
        self.cut.map(Extent::along).or(stored.map(|field| field.extent)).unwrap_or_default()
    }

    fn is_plane(&self) -> bool {
        self.file.layout().y.is_some() && self.extent() == Extent::Whole
    }

    fn when(&self, frame: usize) -> String {
        format!("t = {}", rounded(self.file.times()[frame], 4))
    }

    fn line(&self, frame: usize) -> Result<Samples, CaseError> {
        Ok(match self.cut {
            Some(cut) => self.file.cut(self.field, frame, cut)?,
            None => self.file.samples(self.field, frame)?,
        })
    }

    fn range(&self, frames: &[usize]) -> Result<(f64, f64), CaseError> {
        frames.iter().try_fold((f64::INFINITY, f64::NEG_INFINITY), |range, &frame| {
            let values = match self.is_plane() {
                true => self.file.values(self.field, frame)?,
                false => self.line(frame)?.values().to_vec(),
            };
            let (low, high) = range_of(&values);
            Ok((low.min(range.0), high.max(range.1)))
        })
    }

    fn axes(&self) -> Panel {
        Panel::new(if self.extent() == Extent::AlongY { "y" } else { "x" }, self.field)
    }

    /// The interpolant, so that the ringing between the nodes shows.
    fn curve(&self, frame: usize, role: Role) -> Result<Trace, CaseError> {
        let line = self.line(frame)?;
        let fine = line.grid().uniform(Some(2001))?;
        Ok(match line.grid().points() < fine.points() {
            true => {
                Trace::line(self.when(frame), role, fine.nodes(), &line.interpolate(fine.nodes()))
            }
            false => Trace::line(self.when(frame), role, line.grid().nodes(), line.values()),
        })
    }

    fn picture(&self, frame: usize, range: (f64, f64)) -> Result<Panel, CaseError> {
        let (layout, values) = (self.file.layout(), self.file.values(self.field, frame)?);
        let picture = Picture::new(
            self.field,
            &layout.x,
            layout.y.as_ref().unwrap_or(&layout.x),
            &values,
            range,
        );
        Ok(Panel::new("x", "y").showing(picture))
    }
}
