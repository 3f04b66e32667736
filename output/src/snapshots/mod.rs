//! The HDF5 snapshot file, which both the solver and the reconstruct stage write.
//!
//! At the root are the dimension scales `t` (unlimited), `x` and perhaps `y`, and one dataset
//! `(t, x)` or `(t, y, x)` for each field. Only this module knows the HDF5 library.

mod read;
mod write;

pub use read::{SnapshotFile, is_hdf5};
pub use write::SnapshotWriter;

use ringless_basis::Grid;

/// The version of the layout, stored in each file as `format_version`.
pub const FORMAT_VERSION: i32 = 1;

/// What a snapshot file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The grid along x.
    pub x: Grid,
    /// The grid along y, on a plane.
    pub y: Option<Grid>,
    /// The fields. The first is the one that commands take by default.
    pub fields: Vec<Field>,
    /// The names of quantities that have one value for each time.
    pub series: Vec<String>,
    /// The resolved case, as TOML.
    pub case: Option<String>,
}

impl Layout {
    /// Fields on a line.
    pub fn new(x: Grid, fields: impl IntoIterator<Item = Field>) -> Self {
        Self {
            x,
            fields: fields.into_iter().collect(),
            y: None,
            series: Vec::new(),
            case: None,
        }
    }

    /// The shape of one snapshot of a field: `[x]` or `[y, x]`.
    pub fn shape(&self) -> Vec<usize> {
        self.y.iter().chain([&self.x]).map(Grid::points).collect()
    }

    /// The name of each field and series, with the shape of one of its snapshots.
    fn datasets(&self) -> impl Iterator<Item = (&str, Vec<usize>)> {
        let fields = self
            .fields
            .iter()
            .map(|field| (field.name.as_str(), self.shape()));
        fields.chain(self.series.iter().map(|name| (name.as_str(), Vec::new())))
    }
}

/// One dataset of a snapshot file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// The dataset's name.
    pub name: String,
    /// Its attributes, as names and texts.
    pub attributes: Vec<(String, String)>,
}

impl Field {
    /// A field with no attributes.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            attributes: Vec::new(),
        }
    }

    /// Adds an attribute.
    #[must_use]
    pub fn with(mut self, name: &str, text: impl Into<String>) -> Self {
        self.attributes.push((name.into(), text.into()));
        self
    }
}

/// Whether another program holds the file.
fn is_locked(error: &rust_hdf5::Hdf5Error) -> bool {
    matches!(error, rust_hdf5::Hdf5Error::Io(io) if io.kind() == std::io::ErrorKind::WouldBlock)
}
