//! The grids and the fields of a series of snapshots.

use crate::{Cut, Grid};

/// What a snapshot file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The grid along x.
    pub x: Grid,
    /// The grid along y, on a plane or in a volume.
    pub y: Option<Grid>,
    /// The grid along z, in a volume.
    pub z: Option<Grid>,
    /// The fields. The first is the one that commands take by default.
    pub fields: Vec<Dataset>,
    /// The names of quantities that have one value for each time.
    pub series: Vec<String>,
    /// The resolved case, as TOML.
    pub case: Option<String>,
    /// For those of `t`, `x`, `y` and `z` that have any, the attributes `long_name`, `units` and
    /// `calendar`. The first is the axis's name in the file that the data came from.
    pub labels: Vec<Dataset>,
    /// In how many steps the solver's limiter has acted.
    pub limited_steps: u64,
    /// Why the solver's result may be wrong, a line each.
    pub warnings: Vec<String>,
}

impl Layout {
    /// Fields on a line.
    pub fn new(x: Grid, fields: impl IntoIterator<Item = Dataset>) -> Self {
        Self {
            x,
            fields: fields.into_iter().collect(),
            y: None,
            z: None,
            series: Vec::new(),
            case: None,
            labels: Vec::new(),
            limited_steps: 0,
            warnings: Vec::new(),
        }
    }

    /// The name and the grid of each axis of a field, the slowest first.
    pub fn axes(&self, extent: Extent) -> Vec<(&'static str, &Grid)> {
        let all = [("z", self.z.as_ref()), ("y", self.y.as_ref()), ("x", Some(&self.x))];
        let own =
            all.into_iter().filter(|(name, _)| extent.label().is_none_or(|along| along == *name));
        own.filter_map(|(name, grid)| Some((name, grid?))).collect()
    }

    /// Their grids alone.
    pub fn grids(&self, extent: Extent) -> Vec<&Grid> {
        self.axes(extent).into_iter().map(|(_, grid)| grid).collect()
    }

    /// The shape of one snapshot of a field: `[x]`, `[y]`, `[y, x]` or `[z, y, x]`.
    pub fn shape(&self, extent: Extent) -> Vec<usize> {
        self.grids(extent).into_iter().map(Grid::points).collect()
    }

    /// The name of each field and series, with the shape of one of its snapshots.
    pub fn datasets(&self) -> impl Iterator<Item = (&str, Vec<usize>)> {
        let fields =
            self.fields.iter().map(|field| (field.name.as_str(), self.shape(field.extent)));
        fields.chain(self.series.iter().map(|name| (name.as_str(), Vec::new())))
    }
}

/// How much of the domain a field covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Extent {
    /// The whole line, plane or volume.
    #[default]
    Whole,
    /// A line through a plane, along x.
    AlongX,
    /// A line through a plane, along y.
    AlongY,
}

impl Extent {
    /// That of a cut.
    pub fn along(cut: Cut) -> Self {
        if cut.coordinate() == "x" { Self::AlongX } else { Self::AlongY }
    }

    /// The value of the attribute `along`.
    pub fn label(self) -> Option<&'static str> {
        match self {
            Self::Whole => None,
            Self::AlongX => Some("x"),
            Self::AlongY => Some("y"),
        }
    }
}

/// One dataset of a snapshot file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dataset {
    /// The dataset's name.
    pub name: String,
    /// How much of the domain it covers.
    pub extent: Extent,
    /// Its attributes, as names and texts.
    pub attributes: Vec<(String, String)>,
}

impl Dataset {
    /// A field with no attributes.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), extent: Extent::Whole, attributes: Vec::new() }
    }

    /// One that says that a solver computed it, so that its ringing is known to be an error.
    pub fn computed(name: impl Into<String>) -> Self {
        Self::new(name).with("origin", "computed")
    }

    /// The same field on a part of the domain.
    #[must_use]
    pub fn over(self, extent: Extent) -> Self {
        Self { extent, ..self }
    }

    /// The text of an attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, text)| text.as_str())
    }

    /// Adds an attribute.
    #[must_use]
    pub fn with(mut self, name: &str, text: impl Into<String>) -> Self {
        self.attributes.push((name.into(), text.into()));
        self
    }
}
