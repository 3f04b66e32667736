//! Anyone's file, as [`Field`](ringless_basis::Field)s: HDF5 from Ringless, Dedalus, fluidsim,
//! shenfun or Octave; netCDF, MATLAB, NumPy and Clawpack files; and text tables.
//!
//! A [`Source`] lists its [`Variable`]s as they are stored. Selecting one recognises its grids, and
//! gives [`Data`], whose frames are read on demand, with rising coordinates and x varying fastest.
//!
//! ```
//! use ringless_input::{Hints, Source};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let path = scratch.path().join("wave.csv");
//! std::fs::write(&path, "x; height\n0; 1\n0,5; 2\n1; 4\n")?;
//! let source = Source::open(&path, &Hints::default())?;
//! let data = source.data(Some("height"))?;
//! assert!(data.assumptions().is_empty());
//! let field = data.field(data.frame_at(None)?, &[])?;
//! assert_eq!(field.axes()[0].grid().nodes(), [0.0, 0.5, 1.0]);
//! assert_eq!(field.as_slice(), [1.0, 2.0, 4.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrays;
mod assumption;
mod clawpack;
mod coefficients;
mod collection;
mod columns;
mod data;
mod error;
mod folder;
mod formats;
mod hdf5;
mod hints;
mod matlab;
mod matrix;
mod memory;
mod netcdf;
mod numpy;
mod own;
mod roles;
mod sides;
mod slabs;
pub mod snapshots;
mod source;
mod stored;
pub mod table;
mod temporary;
mod text;
mod variable;

pub use assumption::Assumption;
pub use data::Data;
pub use error::{Fault, InputError, listed_times};
pub use formats::is_hdf5;
pub use hints::{Family, Hints, Part};
pub use memory::{Arrays, Dimension, sides_among, sides_among_labelled};
pub use source::Source;
pub use temporary::Temporary;
pub use text::read_text;
pub use variable::Variable;
