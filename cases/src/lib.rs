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

mod case;
mod catalog;
pub mod converge;
mod error;
mod exact;
mod flux;
pub mod folder;
mod formula;
mod initial;
mod keys;
mod problem;
mod problems;
pub mod ranks;
mod released;
mod resolution;
mod run;
mod schedule;
mod simulation;
mod suggest;
pub mod words;

pub use case::Case;
pub use catalog::{BuiltIn, built_ins};
pub use error::{FolderFault, RunError};
pub use folder::Existing;
pub use initial::InitialData;
pub use problem::{History, Problem, TestFunction};
pub use released::{CaseError, Run, built_in, evaluate, parse_cut};
pub use ringless_analysis::{Observer, Quiet};
pub use run::{Outcome, RunFolder, solve_in_memory};
pub use schedule::Schedule;
pub use simulation::{Simulation, Snapshot, Stepping};
