//! A run's folder. Nothing in it is replaced unless the user asks, and Ringless wrote it.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use ringless_output::snapshots::{SnapshotFile, remove_xdmf};
use ringless_output::{rounded, write_whole};

use super::Existing;
use crate::case::MARK;
use crate::{Case, CaseError};

const CASE: &str = "case.toml";
pub(crate) const SNAPSHOTS: &str = "snapshots.h5";
pub(crate) const HISTORY: &str = "history.h5";
pub(super) const RECONSTRUCTION: &str = "reconstruction.h5";
pub(super) const REFERENCE: &str = "reference.h5";
pub(super) const SUMMARY: &str = "summary.json";
pub(super) const REPORT: &str = "report.html";
pub(super) const FIGURES: &str = "figures";

pub(super) struct Folder {
    path: PathBuf,
    /// Keeps a second run out, where the system can lock a folder.
    _lock: Option<File>,
}

impl Folder {
    pub fn claim(case: &Case, out: Option<&Path>, existing: Existing) -> Result<Self, CaseError> {
        let path = path_for(case.name(), out, existing)?;
        let folder = Self { _lock: lock(&path)?, path };
        folder
            .check(case, existing)
            .map_err(|cause| CaseError::Input(format!("{} {cause}", folder.path.display())))?;
        folder.clear(existing).map_err(|cause| cannot(&folder.path, cause))?;
        write_whole(&folder.file(CASE), case.to_toml().as_bytes())?;
        Ok(folder)
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    fn check(&self, case: &Case, existing: Existing) -> Result<(), String> {
        let has_figures =
            fs::read_dir(self.file(FIGURES)).is_ok_and(|mut files| files.next().is_some());
        let mut taken =
            [CASE, SNAPSHOTS, HISTORY, RECONSTRUCTION, REFERENCE, SUMMARY, REPORT].into_iter();
        let taken = taken.find(|name| self.file(name).symlink_metadata().is_ok());
        let Some(taken) = taken.or(has_figures.then_some(FIGURES)) else {
            return Ok(());
        };
        let is_a_run = fs::read_to_string(self.file(CASE)).is_ok_and(|text| text.starts_with(MARK));
        match existing {
            _ if !is_a_run => Err(format!("holds a `{taken}` that is not from a Ringless run, and that even --force leaves alone; choose another --out")),
            Existing::Refuse => Err("already holds results; add --force to replace them or --resume to go on, or choose another --out".into()),
            Existing::Resume if self.file(SNAPSHOTS).exists() => self.check_resumable(case),
            _ => Ok(()),
        }
    }

    fn check_resumable(&self, case: &Case) -> Result<(), String> {
        let refuse = |cause: String| format!("cannot be resumed: {cause}");
        let file =
            SnapshotFile::open(&self.file(SNAPSHOTS)).map_err(|cause| refuse(cause.to_string()))?;
        if let Some(conflict) =
            case.conflict_with(file.layout().case.as_deref().unwrap_or_default())
        {
            return Err(refuse(format!(
                "{conflict}; its own settings are in {}",
                self.file(CASE).display()
            )));
        }
        match file.times().last() {
            Some(&t) if t > case.problem.schedule().end() => {
                Err(refuse(format!("it has reached t = {}, which is past t_end", rounded(t, 6))))
            }
            _ => Ok(()),
        }
    }

    /// Removes what the new run makes obsolete. The summary lists the figures that are ours.
    fn clear(&self, existing: Existing) -> io::Result<()> {
        let summary = fs::read_to_string(self.file(SUMMARY)).unwrap_or_default();
        let summary: serde_json::Value = serde_json::from_str(&summary).unwrap_or_default();
        let figures = summary["figures"].as_array().into_iter().flatten();
        let figures = figures.filter_map(|name| Path::new(name.as_str()?).file_name());
        let mut obsolete: Vec<PathBuf> =
            figures.map(|name| self.file(FIGURES).join(name)).collect();
        obsolete.extend([REPORT, SUMMARY, RECONSTRUCTION, REFERENCE].map(|name| self.file(name)));
        if existing != Existing::Resume {
            obsolete.extend([SNAPSHOTS, HISTORY].map(|name| self.file(name)));
        }
        for path in obsolete {
            if path.extension().is_some_and(|end| end == "h5") {
                remove_xdmf(&path)?;
            }
            match fs::remove_file(path) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}

fn cannot(path: &Path, cause: io::Error) -> CaseError {
    CaseError::Input(format!("cannot use the folder {}: {cause}", path.display()))
}

/// Makes a folder, and keeps other runs out of it while the result lives.
pub(crate) fn lock(path: &Path) -> Result<Option<File>, CaseError> {
    fs::create_dir_all(path).map_err(|cause| cannot(path, cause))?;
    let lock = File::open(path).ok();
    match lock.as_ref().map(File::try_lock) {
        Some(Err(TryLockError::WouldBlock)) => {
            Err(cannot(path, io::Error::other("another run is writing to it")))
        }
        _ => Ok(lock),
    }
}

/// The user's folder, or else one under `runs/`.
pub(crate) fn path_for(
    name: &str,
    out: Option<&Path>,
    existing: Existing,
) -> Result<PathBuf, CaseError> {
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
