//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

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
    let failed = |cause| OutputError::write(path, cause);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(failed)?;
    let mut prefix = path.file_name().unwrap_or_default().to_owned();
    prefix.push(".");
    let draft = Temporary::new(folder, &prefix, false).map_err(failed)?;
    write(draft.path())?;
    Ok(fs::rename(draft.path(), path).map_err(failed)?)
}
