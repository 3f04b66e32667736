//! Files that are written whole or not at all.

use std::fs;
use std::path::Path;

use crate::OutputError;

/// Puts the bytes at `path`. If that fails, what was there stays.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), OutputError> {
    write_whole_with(path, |draft| {
        fs::write(draft, bytes).map_err(|cause| OutputError::write(draft, cause))
    })
}

/// Lets `write` fill a draft beside `path`, and moves the draft there if it succeeds.
pub fn write_whole_with<E: From<OutputError>>(
    path: &Path,
    write: impl FnOnce(&Path) -> Result<(), E>,
) -> Result<(), E> {
    let failed = |cause| OutputError::write(path, cause);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(failed)?;
    let mut prefix = path.file_name().unwrap_or_default().to_owned();
    prefix.push(".");
    // Made like any new file, so that it gets the user's usual permissions.
    let draft = (tempfile::Builder::new().prefix(&prefix).suffix(".part"))
        .make_in(folder, |draft| fs::File::create_new(draft))
        .map_err(failed)?
        .into_temp_path();
    write(&draft)?;
    Ok(draft.persist(path).map_err(|error| failed(error.error))?)
}
