//! Case files, exact solutions and whole runs: case → solver → snapshots → reconstruction → report.
//!
//! ```
//! use ringless_cases::{Case, Existing, Quiet, RunFolder};
//!
//! let case = Case::open("burgers_legendre", &["points=65", "initial=0.5 - sin(pi*x)"])?;
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let run = RunFolder::claim(case, Some(folder), Existing::Refuse)?;
//! run.solve(&Quiet)?;
//! let outcome = run.analyse(&Quiet)?;
//! assert!(outcome.report.exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An equation of your own is a [`Problem`], and [`Case::new`] makes a case of it.
//!
//! Without the feature `files`, which is on by default, the crate touches no file and needs no HDF5.
//! A case then comes from a name or a text, and [`solve_in_memory`] runs it.
#![cfg_attr(not(feature = "files"), allow(dead_code, reason = "only the reports read some keys"))]

mod case;
mod catalog;
#[cfg(feature = "files")]
pub mod converge;
mod description;
mod error;
mod events;
mod exact;
mod flux;
#[cfg(feature = "files")]
pub mod folder;
mod in_memory;
mod initial;
mod problem;
mod problems;
#[cfg(feature = "files")]
pub mod ranks;
#[cfg(feature = "files")]
mod released;
mod resolution;
#[cfg(feature = "files")]
mod run;
mod schedule;
mod simulation;
#[cfg(feature = "files")]
pub mod spectrum;
mod test_points;
pub mod words;

pub use case::Case;
pub use catalog::{BuiltIn, built_ins};
pub use error::{FolderFault, RunError};
#[cfg(feature = "files")]
pub use folder::Existing;
pub use in_memory::solve_in_memory;
pub use initial::InitialData;
pub use problem::{History, Problem, TestFunction};
#[cfg(feature = "files")]
#[allow(deprecated, reason = "they were released here")]
pub use released::{CaseError, Run, built_in, evaluate, parse_cut};
pub use ringless_analysis::{Observer, Quiet};
#[cfg(feature = "files")]
pub use run::{Outcome, RunFolder};
pub use schedule::Schedule;
pub use simulation::{Simulation, Snapshot, Stepping};
