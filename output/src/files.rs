//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use ringless_input::Temporary;

use crate::OutputError;

/// Puts the bytes at `path`. If that fails, what was there stays.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), OutputError> {
    write_stream(path, |file| file.write_all(bytes))
}

/// The same for bytes that need not all be in memory.
pub(crate) fn write_stream(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), OutputError> {
    write_whole_with(path, |draft| {
        let written = File::create(draft).map(BufWriter::new).and_then(|mut file| {
            write(&mut file)?;
            file.flush()
        });
        written.map_err(|cause| OutputError::write(path, cause))
    })
}

/// Lets `write` fill a draft beside `path`, and moves the draft there if it succeeds.
pub fn write_whole_with<E: From<OutputError>>(
    path: &Path,
    write: impl FnOnce(&Path) -> Result<(), E>,
) -> Result<(), E> {
    let draft = draft_for(path)?;
    write(draft.path())?;
    Ok(replace(path, &draft)?)
}

/// An empty file in the folder of `path`.
pub(crate) fn draft_for(path: &Path) -> Result<Temporary, OutputError> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let mut prefix = path.file_name().unwrap_or_default().to_owned();
    prefix.push(".");
    let draft = fs::create_dir_all(folder).and_then(|()| Temporary::new(folder, &prefix, false));
    draft.map_err(|cause| OutputError::write(path, cause))
}

/// Moves a draft to `path`. Windows refuses that while another program has the file open, as a virus
/// scanner does for a moment, so there it is tried for ten seconds.
pub(crate) fn replace(path: &Path, draft: &Temporary) -> Result<(), OutputError> {
    // ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION.
    let is_held = |cause: &io::Error| {
        cfg!(windows) && matches!(cause.raw_os_error(), Some(5 | 32)) && path.is_file()
    };
    for _ in 0..100 {
        match fs::rename(draft.path(), path) {
            Err(cause) if is_held(&cause) => std::thread::sleep(Duration::from_millis(100)),
            moved => return moved.map_err(|cause| OutputError::write(path, cause)),
        }
    }
    Err(OutputError::write(path, "it is read-only, or open in another program that must close it"))
}
