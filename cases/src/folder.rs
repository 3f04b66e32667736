//! The files of a run's folder, and where that folder is.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::{FolderFault, RunError};

/// The solver's snapshots.
pub const SNAPSHOTS: &str = "snapshots.h5";
/// The record between the snapshots, if the problem keeps one.
pub const HISTORY: &str = "history.h5";
/// The spectra at the times of the history, if the problem keeps them.
pub const SPECTRA: &str = "spectra.h5";
/// The truth, if that has to be computed.
pub const REFERENCE: &str = "reference.h5";
const LOCK: &str = ".ringless.lock";
pub(crate) const CASE: &str = "case.toml";
pub(crate) const RECONSTRUCTION: &str = "reconstruction.h5";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const FIGURES: &str = "figures";

/// What to do when the folder already holds a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Leave it alone: refuse a given folder, or take the next free name under `runs/`.
    Refuse,
    /// Replace the files that Ringless wrote there.
    Replace,
    /// Go on from its last snapshot.
    Resume,
}

pub(crate) fn cannot(path: &Path, cause: io::Error) -> RunError {
    RunError::Folder(path.into(), FolderFault::Io(cause.into()))
}

/// Keeps other processes out while it lives. It locks a file that is open for writing, since that
/// is what holds across the machines of a network file system, and on Windows.
#[derive(Debug)]
pub struct Lock {
    /// `None` where the file system has no locks.
    file: Option<File>,
    path: PathBuf,
    /// Earlier releases lock the folder itself.
    folder: Option<File>,
}

impl Lock {
    /// Makes a folder, and keeps other runs out of it.
    pub fn of_folder(folder: &Path) -> Result<Self, RunError> {
        let mut lock = Self::named(folder, LOCK)?;
        lock.folder = File::open(folder).ok();
        match lock.folder.as_ref().map(File::try_lock) {
            Some(Err(TryLockError::WouldBlock)) => {
                Err(RunError::Folder(folder.into(), FolderFault::Busy))
            }
            _ => Ok(lock),
        }
    }

    /// Makes a folder, and locks a file there, which is removed at the end.
    pub fn named(folder: &Path, name: &str) -> Result<Self, RunError> {
        let (path, cannot) = (folder.join(name), |cause| cannot(folder, cause));
        fs::create_dir_all(folder).map_err(cannot)?;
        let busy = || RunError::Folder(folder.into(), FolderFault::Busy);
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(cannot)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(busy()),
            Err(TryLockError::Error(_)) => Ok(Self { file: None, path, folder: None }),
            Ok(()) => {
                // The last holder may have removed this file since it was opened.
                let own = file.try_clone().and_then(Handle::from_file).map_err(cannot)?;
                let is_current = Handle::from_path(&path).is_ok_and(|current| current == own);
                if is_current {
                    Ok(Self { file: Some(file), path, folder: None })
                } else {
                    Err(busy())
                }
            }
        }
    }

    pub(crate) fn warning(&self) -> Option<String> {
        let warning =
            "this file system has no locks, so nothing keeps a second run out of the folder";
        self.file.is_none().then(|| warning.into())
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.path));
    }
}

/// The file of [`Lock::of_folder`]. It keeps other runs out while it is open, and then stays behind.
pub fn lock(path: &Path) -> Result<Option<File>, RunError> {
    let mut lock = Lock::of_folder(path)?;
    lock.path.clear();
    Ok(lock.file.take())
}

/// The user's folder, or else one under `runs/`.
pub(crate) fn path_for(
    name: &str,
    out: Option<&Path>,
    existing: Existing,
) -> Result<PathBuf, RunError> {
    let default = || default_path(name, existing).map_err(|cause| cannot(Path::new("runs"), cause));
    out.map_or_else(default, |out| Ok(out.to_owned()))
}

/// The first free one of `runs/NAME`, `runs/NAME-2`, …; or, to replace or resume, the last taken one.
fn default_path(name: &str, existing: Existing) -> io::Result<PathBuf> {
    let plain = |c: char| {
        if c.is_alphanumeric() || c == '-' { c } else { '_' }
    };
    let name: String = name.chars().take(60).map(plain).collect();
    let numbered = |number: u32| match number {
        1 if !name.is_empty() => Path::new("runs").join(&name),
        _ => Path::new("runs").join(format!("{name}-{number}")),
    };
    if existing != Existing::Refuse {
        let taken = (1..).map(numbered).take_while(|path| path.exists());
        return Ok(taken.last().unwrap_or_else(|| numbered(1)));
    }
    fs::create_dir_all("runs")?;
    let mut number = 1;
    loop {
        // Making the folder is the test, so two runs cannot take the same one.
        match fs::create_dir(numbered(number)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            made => return made.map(|()| numbered(number)),
        }
    }
}
