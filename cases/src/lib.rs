//! Case files, exact solutions and whole runs: the crate that joins the others.
//!
//! ```
//! use ringless_cases::{Case, Existing, Quiet, Run};
//!
//! let case = Case::load("burgers_legendre", &["points=65", "initial=0.5 - sin(pi*x)"])?;
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let run = Run::begin(case, Some(folder), Existing::Refuse)?;
//! run.solve(&Quiet)?;
//! let outcome = run.analyse(&Quiet)?;
//! assert!(outcome.report.exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod catalog;
#[doc(hidden)]
pub mod converge;
mod error;
mod exact;
#[doc(hidden)]
pub mod explore;
mod formula;
mod papers;
#[doc(hidden)]
pub mod plots;
mod problems;
#[doc(hidden)]
pub mod reproduce;
mod run;
mod study;
mod suggest;

pub use case::Case;
pub use case::cuts::parse_cut;
#[doc(hidden)]
pub use case::quoted;
pub use catalog::{BuiltIn, built_in, built_ins};
pub use error::CaseError;
pub use formula::evaluate;
pub use run::{Existing, Observer, Outcome, Quiet, Run};
#[doc(hidden)]
pub use study::record::{Planes, describe, describe_plane, plane_side, write_reconstructions};
