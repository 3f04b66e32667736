use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why a file cannot be read or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The file is missing, or does not hold what was asked for.
    #[error("{}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What stood in the way.
        cause: String,
    },
}

impl OutputError {
    pub(crate) fn read(path: &Path, cause: impl Display) -> Self {
        let (path, cause) = (path.to_owned(), cause.to_string());
        Self::Read { path, cause }
    }

    pub(crate) fn write(path: &Path, cause: impl Display) -> Self {
        let (path, cause) = (path.to_owned(), cause.to_string());
        Self::Write { path, cause }
    }

    pub(crate) fn adding(mut self, remark: &str) -> Self {
        let (Self::Read { cause, .. } | Self::Write { cause, .. }) = &mut self;
        *cause += &format!("; {remark}");
        self
    }
}
