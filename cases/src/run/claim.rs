//! Claiming a folder. Nothing in it is replaced unless the user asks, and Ringless wrote it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use ringless_basis::GridKind;
use ringless_output::snapshots::{SnapshotFile, remove_xdmf};
use ringless_output::write_whole;
use ringless_solvers::Scheme;

use super::refine;
use crate::case::MARK;
use crate::folder::{
    CASE, FIGURES, HISTORY, RECONSTRUCTION, REFERENCE, REPORT, SNAPSHOTS, SPECTRA, SUMMARY, cannot,
};
use crate::{Case, Existing, FolderFault, RunError};

/// Makes a locked and checked folder ready for a case, and writes the resolved case there.
pub(super) fn prepare(folder: &Path, case: &Case, existing: Existing) -> Result<(), RunError> {
    clear(folder, existing).map_err(|cause| cannot(folder, cause))?;
    Ok(write_whole(&folder.join(CASE), case.to_toml().as_bytes())?)
}

/// `auto` may now choose another scheme than it did for a stored run, which goes on as it began.
pub(super) fn on_stored_grid(folder: &Path, case: Case) -> Result<Case, RunError> {
    let stored = SnapshotFile::open(&folder.join(SNAPSHOTS)).map(|file| file.layout().x.kind());
    match (stored, case.problem().scheme()) {
        (Ok(GridKind::LegendreLobatto), Some(Scheme::Fourier)) => {
            case.solved_as(&["scheme=legendre"])
        }
        _ => Ok(case),
    }
}

/// A longer run might need more points, but it goes on with those that it began on.
pub(super) fn on_stored_points(folder: &Path, case: Case) -> Result<Case, RunError> {
    let stored = SnapshotFile::open(&folder.join(SNAPSHOTS)).map(|file| stored_case(folder, &file));
    case.on_points_of(&stored.unwrap_or_default())
}

/// A kill while a resumed run replaces the case in its snapshots leaves only the copy beside them.
fn stored_case(folder: &Path, file: &SnapshotFile) -> String {
    let beside = || fs::read_to_string(folder.join(CASE)).ok();
    file.layout().case.clone().or_else(beside).unwrap_or_default()
}

pub(super) fn check(folder: &Path, case: &Case, existing: Existing) -> Result<(), FolderFault> {
    let has_figures =
        fs::read_dir(folder.join(FIGURES)).is_ok_and(|mut files| files.next().is_some());
    let mut taken =
        [CASE, SNAPSHOTS, HISTORY, SPECTRA, RECONSTRUCTION, REFERENCE, SUMMARY, REPORT].into_iter();
    let taken = taken.find(|name| folder.join(name).symlink_metadata().is_ok());
    let Some(taken) = taken.or(has_figures.then_some(FIGURES)) else {
        return Ok(());
    };
    let is_a_run = fs::read_to_string(folder.join(CASE)).is_ok_and(|text| text.starts_with(MARK));
    match existing {
        _ if !is_a_run => Err(FolderFault::Foreign(taken)),
        Existing::Refuse => Err(FolderFault::Taken),
        Existing::Resume if folder.join(SNAPSHOTS).exists() => check_resumable(folder, case),
        _ => Ok(()),
    }
}

fn check_resumable(folder: &Path, case: &Case) -> Result<(), FolderFault> {
    let file = SnapshotFile::open(&folder.join(SNAPSHOTS)).map_err(FolderFault::Unreadable)?;
    let (earlier, free) = (stored_case(folder, &file), refine::free_keys(case, file.layout()));
    if let Some(conflict) = case.conflict_but_for(&earlier, free) {
        return Err(FolderFault::OtherCase(conflict));
    }
    match file.times().last() {
        Some(&t) if t > case.problem().schedule().end() => Err(FolderFault::PastEnd(t)),
        _ => Ok(()),
    }
}

/// Removes what the new run makes obsolete. The summary lists the figures that are ours.
fn clear(folder: &Path, existing: Existing) -> io::Result<()> {
    let summary = fs::read_to_string(folder.join(SUMMARY)).unwrap_or_default();
    let summary: serde_json::Value = serde_json::from_str(&summary).unwrap_or_default();
    let figures = summary["figures"].as_array().into_iter().flatten();
    let figures = figures.filter_map(|name| Path::new(name.as_str()?).file_name());
    let mut obsolete: Vec<PathBuf> = figures.map(|name| folder.join(FIGURES).join(name)).collect();
    obsolete.extend([REPORT, SUMMARY, RECONSTRUCTION, REFERENCE].map(|name| folder.join(name)));
    if existing != Existing::Resume {
        obsolete.extend([SNAPSHOTS, HISTORY, SPECTRA].map(|name| folder.join(name)));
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
