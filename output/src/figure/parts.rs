//! What a figure is made of.

use std::path::Path;

use super::picture::Picture;

/// Panels in one or two columns, under one title.
#[derive(Debug, Clone)]
pub struct Figure {
    pub(super) title: String,
    pub(super) panels: Vec<Panel>,
}

/// A file format for figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Format {
    Png,
    Svg,
    Pdf,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "png" => Some(Self::Png),
            "svg" => Some(Self::Svg),
            "pdf" => Some(Self::Pdf),
            _ => None,
        }
    }
}

impl Figure {
    /// A figure of one or more panels.
    pub fn new(title: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { title: title.into(), panels: panels.into_iter().collect() }
    }

    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    pub(super) fn has_picture(&self) -> bool {
        self.panels.iter().any(|panel| panel.picture.is_some())
    }
}

/// One pair of axes.
#[derive(Debug, Clone, Default)]
pub struct Panel {
    pub(super) title: String,
    pub(super) x_label: String,
    pub(super) y_label: String,
    pub(super) x_range: Option<(f64, f64)>,
    pub(super) y_range: Option<(f64, f64)>,
    /// Whether the range of y gets no margin.
    pub(super) is_exact: bool,
    pub(super) log_x: bool,
    pub(super) log_y: bool,
    pub(super) traces: Vec<Trace>,
    pub(super) picture: Option<Picture>,
    pub(super) notes: Vec<([f64; 2], String)>,
}

impl Panel {
    /// Empty axes with their labels.
    pub fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self { x_label: x_label.into(), y_label: y_label.into(), ..Self::default() }
    }

    /// Gives the panel a title of its own.
    #[must_use]
    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Shows only this part of the x axis.
    #[must_use]
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.x_range = Some((low, high));
        self
    }

    /// Shows this part of the y axis, whatever the data reach.
    #[must_use]
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y_range = Some((low, high));
        self
    }

    /// Makes the y axis logarithmic. Zeros are drawn at its lower edge.
    #[must_use]
    pub fn log_y(mut self) -> Self {
        self.log_y = true;
        self
    }

    /// Makes the x axis logarithmic, with a tick at each x of the first trace.
    #[must_use]
    pub fn log_x(mut self) -> Self {
        self.log_x = true;
        self
    }

    /// Fills the axes with a picture.
    #[must_use]
    pub fn showing(mut self, picture: Picture) -> Self {
        self.picture = Some(picture);
        self
    }

    /// Writes a few words on its picture, to the right of a point.
    #[must_use]
    pub fn noting(mut self, point: [f64; 2], words: impl Into<String>) -> Self {
        self.notes.push((point, words.into()));
        self
    }

    /// Adds traces, each drawn over the ones before.
    #[must_use]
    pub fn with(mut self, traces: impl IntoIterator<Item = Trace>) -> Self {
        self.traces.extend(traces);
        self
    }
}

/// What a trace shows, which sets its colour and weight alike in every figure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The data as they came.
    Raw,
    /// The main result.
    Main,
    /// The truth, or a guide for the eye.
    Exact,
    /// One of several alternatives, by its number.
    Other(usize),
}

impl Role {
    /// That of one of a series of traces, from the raw one at its start to the main one at its end.
    pub fn in_series(number: usize, count: usize) -> Self {
        match number {
            0 => Self::Raw,
            _ if number + 1 == count => Self::Main,
            _ => Self::Other(number - 1),
        }
    }
}

/// A line or a set of points.
#[derive(Debug, Clone)]
pub struct Trace {
    pub(super) label: String,
    pub(super) role: Role,
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    pub(super) joined: bool,
    pub(super) filled: bool,
}

impl Trace {
    /// A line through the points. An empty label keeps it out of the legend.
    pub fn line(label: impl Into<String>, role: Role, x: &[f64], y: &[f64]) -> Self {
        let (x, y) = x.iter().zip(y).unzip();
        let label = label.into();
        Self { label, role, x, y, joined: true, filled: false }
    }

    /// A shaded polygon, with no outline.
    pub fn region(role: Role, x: &[f64], y: &[f64]) -> Self {
        Self { filled: true, ..Self::line("", role, x, y) }
    }

    /// A marker at each point.
    pub fn points(label: impl Into<String>, role: Role, x: &[f64], y: &[f64]) -> Self {
        Self { joined: false, ..Self::line(label, role, x, y) }
    }
}
