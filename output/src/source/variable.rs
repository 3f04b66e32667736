//! A field as its file stores it.

use std::ops::Range;
use std::rc::Rc;

use ringless_basis::Grid;

use super::Hints;

/// The most points along one axis, in one frame, and frames in one file.
pub(super) const MOST_POINTS: usize = (1 << 24) + 1;
pub(super) const MOST_FRAME: usize = 1 << 26;
pub(super) const MOST_FRAMES: usize = 1 << 20;

/// Reads a block of one frame, given a range on each axis, in the order of the axes.
/// A complex value is two numbers.
pub(super) type Reader = Box<dyn Fn(usize, &[Range<usize>]) -> Result<Vec<f64>, String>>;

/// A field as its file stores it.
pub struct Variable {
    /// Its whole name in the file.
    pub path: String,
    /// The times of its frames, if it has any.
    pub times: Option<Vec<f64>>,
    /// What those count: `t`, or `step` or `frame` in a file that has no times.
    pub clock: &'static str,
    /// What was taken for granted about it.
    pub assumptions: Vec<String>,
    /// `dataset` or `column`, as messages call it.
    pub(super) noun: &'static str,
    pub(super) axes: Vec<Axis>,
    pub(super) content: Content,
    pub(super) read: Reader,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Content {
    Values,
    /// Real numbers, whose name or axis says that they are coefficients.
    Coefficients,
    Complex,
    /// Why it cannot be used at all.
    Unusable(String),
}

#[derive(Clone)]
pub(super) struct Axis {
    pub name: String,
    pub length: usize,
    pub coordinates: Coordinates,
}

#[derive(Clone)]
pub(super) enum Coordinates {
    /// The file names its grid.
    Grid(Grid),
    Nodes(Rc<Nodes>),
    Unknown,
}

#[derive(Default)]
pub(super) struct Nodes {
    pub x: Vec<f64>,
    /// Where they are stored, for messages.
    pub origin: String,
    /// The line of a table that each is on.
    pub lines: Vec<usize>,
    /// A spectral code spaces its nodes equally only on a period.
    pub are_spectral: bool,
}

impl Variable {
    pub(super) fn new(path: impl Into<String>, axes: Vec<Axis>, read: Reader) -> Self {
        let (path, assumptions) = (path.into(), Vec::new());
        Self {
            path,
            times: None,
            clock: "t",
            assumptions,
            noun: "dataset",
            axes,
            content: Content::Values,
            read,
        }
    }

    pub(super) fn unusable(path: impl Into<String>, cause: String) -> Self {
        let content = Content::Unusable(cause.clone());
        Self { content, ..Self::new(path, Vec::new(), Box::new(move |_, _| Err(cause.clone()))) }
    }

    /// Its name without the groups that it is in.
    pub fn name(&self) -> &str {
        if self.noun == "column" { &self.path } else { last_part(&self.path) }
    }

    /// Its axes' names and lengths, in the file's order.
    pub fn shape(&self) -> Vec<(&str, usize)> {
        self.axes.iter().map(|axis| (axis.name.as_str(), axis.length)).collect()
    }

    /// The coordinates and the last values of a line, whatever grid they are on.
    pub fn points(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        let ([Axis { coordinates: Coordinates::Nodes(nodes), length, .. }], Content::Values) =
            (&self.axes[..], &self.content)
        else {
            return None;
        };
        let values =
            (self.read)(self.frames().checked_sub(1)?, std::slice::from_ref(&(0..*length))).ok()?;
        values
            .iter()
            .chain(&nodes.x)
            .all(|value| value.is_finite())
            .then(|| (nodes.x.clone(), values))
    }

    pub(super) fn frames(&self) -> usize {
        self.times.as_ref().map_or(1, Vec::len)
    }

    /// Why it cannot be read as the hints ask. This reads nothing.
    pub(super) fn refusal(&self, hints: &Hints) -> Option<String> {
        let size = self.axes.iter().fold(1usize, |size, axis| size.saturating_mul(axis.length));
        let shape = || {
            self.axes.iter().map(|axis| axis.length.to_string()).collect::<Vec<_>>().join(" by ")
        };
        Some(match (&self.content, hints.coefficients) {
            (Content::Unusable(cause), _) => cause.clone(),
            _ if size > MOST_FRAME || self.axes.iter().any(|axis| axis.length > MOST_POINTS) => {
                format!("it has {} values; the limits are {MOST_POINTS} along an axis and {MOST_FRAME} in a frame", shape())
            }
            _ if self.frames() == 0 => "it holds no frame".into(),
            _ if self.axes.is_empty() => "it has no axis in space".into(),
            _ if self.axes.len() > 2 => format!("it has {} values; only lines and planes are read (--axes t,y,x marks an axis as time)", shape()),
            (_, Some(_)) if self.axes.len() > 1 => "coefficients are read along one axis only".into(),
            (Content::Complex, None) => "it is complex; if it holds the coefficients of a series, say --coefficients fourier".into(),
            (Content::Coefficients, None) if hints.grids[0].is_none() => {
                "it seems to hold coefficients, not values; say which with --coefficients, or name the grid of its values with --grid".into()
            }
            _ => return None,
        })
    }
}

pub(super) fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Whether values rise throughout, or fall throughout. Rounding may have made neighbours equal.
pub(super) fn is_monotonic(values: &[f64]) -> bool {
    values.first() != values.last() && (values.is_sorted() || values.iter().rev().is_sorted())
}
