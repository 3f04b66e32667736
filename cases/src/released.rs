//! The calls whose errors are plain messages, each a thin form of one whose errors keep their causes.
#![allow(deprecated, reason = "they use one another")]

use std::path::{Path, PathBuf};

use ringless_analysis::{ErrorKind, Observer};
use ringless_basis::{BasisError, Cut};
use ringless_output::OutputError;
use ringless_reconstruct::ReconstructError;
use ringless_solvers::SolverError;

use crate::{BuiltIn, Case, Existing, Outcome, RunError, RunFolder, words};

/// A [`RunError`] as its kind and its message.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[deprecated = "use `RunError`, which has a `kind`"]
pub enum CaseError {
    /// The request or its input is wrong.
    #[error("{0}")]
    Input(String),
    /// The request was sound, but the computation or the disk failed.
    #[error("{0}")]
    Failed(String),
    /// The user asked to stop.
    #[error("{0}")]
    Interrupted(String),
}

impl From<RunError> for CaseError {
    fn from(error: RunError) -> Self {
        match error.kind() {
            ErrorKind::BadInput => Self::Input(error.to_string()),
            ErrorKind::Stopped => Self::Interrupted(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}

macro_rules! through_run_error {
    ($($cause:ty),*) => {$(
        impl From<$cause> for CaseError {
            fn from(cause: $cause) -> Self {
                RunError::from(cause).into()
            }
        }
    )*};
}
through_run_error!(BasisError, OutputError, ReconstructError, SolverError);

/// [`BuiltIn::named`].
#[deprecated = "use `BuiltIn::named`"]
pub fn built_in(name: &str) -> Result<BuiltIn, CaseError> {
    Ok(BuiltIn::named(name)?)
}

/// [`words::number`].
#[deprecated = "use `words::number`"]
pub fn evaluate(text: &str) -> Result<f64, CaseError> {
    Ok(words::number(text)?)
}

/// [`words::cut`], for the axes x and y alone.
#[deprecated = "use `words::cut`"]
pub fn parse_cut(text: &str) -> Result<Cut, CaseError> {
    Ok(words::cut_of_plane(text)?)
}

impl Case {
    /// [`Case::open`].
    #[deprecated = "use `Case::open`"]
    pub fn load(source: &str, settings: &[impl AsRef<str>]) -> Result<Self, CaseError> {
        Ok(Self::open(source, settings)?)
    }
}

/// A [`RunFolder`].
#[deprecated = "use `RunFolder`"]
pub struct Run(RunFolder);

impl Run {
    /// [`RunFolder::claim`].
    pub fn begin(case: Case, out: Option<&Path>, existing: Existing) -> Result<Self, CaseError> {
        Ok(Self(RunFolder::claim(case, out, existing)?))
    }

    /// [`RunFolder::expected_steps`].
    pub fn expected_steps(&self) -> f64 {
        self.0.expected_steps()
    }

    /// [`RunFolder::snapshots`].
    pub fn snapshots(&self) -> PathBuf {
        self.0.snapshots()
    }

    /// [`RunFolder::solve`].
    pub fn solve(&self, observer: &dyn Observer) -> Result<(), CaseError> {
        Ok(self.0.solve(observer)?)
    }

    /// [`RunFolder::analyse`].
    pub fn analyse(&self, observer: &dyn Observer) -> Result<Outcome, CaseError> {
        Ok(self.0.analyse(observer)?)
    }
}
