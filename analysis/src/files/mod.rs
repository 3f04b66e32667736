//! A file in, a file out. Each is written whole or not at all, and never over the input.
//!
//! ```
//! use ringless_analysis::files::{Outputs, Selection, reconstruct_file};
//! use ringless_analysis::Options;
//! use ringless_input::{Hints, Source};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let (input, output) = (scratch.path().join("in.csv"), scratch.path().join("out.h5"));
//! # let rows = (0..40).map(|j| format!("{j},{}\n", u8::from(j > 17)));
//! # std::fs::write(&input, rows.collect::<String>())?;
//! let source = Source::open(&input, &Hints::default())?;
//! let mut outputs = Outputs::default();
//! outputs.file = Some(output);
//! let (data, last_frame) = (source.data(None)?, Selection::default());
//! let done = reconstruct_file(&data, &last_frame, &Options::default(), &outputs)?;
//! assert_eq!(done.frames[0].fit.jumps[0].x, 17.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod derive;
mod destination;
mod outcome;
mod plot;
mod reconstruct;
mod selection;
pub(crate) mod store;

pub use derive::{derive_file, derive_points};
pub use destination::write_json;
pub use outcome::{FrameSummary, Outputs, Reconstructed};
pub use plot::{plot_file, plot_file_styled};
pub use reconstruct::{reconstruct_fields, reconstruct_file, reconstruct_frames};
pub use selection::{Selection, Time};

pub use crate::frames::with_stated_origin;
