//! One edit of an HDF5 file.
//!
//! The library writes the chunks, their indices and the headers first, and records the file's new
//! length last. A process that is killed in between leaves indices that point past that length.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use ringless_input::snapshots::has_locks;
use rust_hdf5::format::superblock::SuperblockV2V3;
use rust_hdf5::{H5File, H5FileOptions, Hdf5Error};

use crate::OutputError;
use crate::files::{draft_for, replace};

/// A generous allowance for one dataset's header and chunk index.
pub(super) const INDEX_BYTES: usize = 8192;

pub(super) fn options(path: &Path) -> H5FileOptions {
    if has_locks(path) { H5File::options() } else { H5File::options().no_locking() }
}

/// Changes a file, which may grow by `room` bytes.
pub(super) fn edit<T>(
    path: &Path,
    room: usize,
    mut change: impl FnMut(&H5File) -> rust_hdf5::Result<T>,
) -> Result<T, OutputError> {
    let failed = |cause: &dyn Display| OutputError::write(path, cause);
    let mut apply = |path: &Path| {
        let file = open_to_write(path, room)?;
        let changed = change(&file)?;
        // The library would wait for the disk after each dataset, with the file half written.
        file.close_no_sync().map(|()| changed)
    };
    match apply(path) {
        // Someone is reading. They keep the file that they opened, and a copy takes its name.
        Err(Hdf5Error::Io(cause)) if cause.kind() == ErrorKind::WouldBlock => {
            let draft = draft_for(path)?;
            fs::copy(path, draft.path()).map_err(|cause| failed(&cause))?;
            let changed = apply(draft.path()).map_err(|cause| failed(&cause))?;
            sync(draft.path()).map_err(|cause| failed(&cause))?;
            replace(path, &draft).map(|()| changed)
        }
        Err(Hdf5Error::Io(cause)) => Err(failed(&cause)),
        changed => changed.map_err(|cause| failed(&cause)),
    }
}

/// Earlier edits reach the disk before this one begins.
fn open_to_write(path: &Path, room: usize) -> rust_hdf5::Result<H5File> {
    let mut file = File::options().read(true).write(true).open(path)?;
    if let Err(busy @ TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::from(busy).into());
    }
    record_length(&mut file)?;
    check_room(&mut file, room)?;
    file.sync_data()?;
    // On Windows the lock would keep the library out, and may outlast the handle.
    let _ = file.unlock();
    options(path).open_rw(path)
}

/// Waits until the last edit is on the disk.
pub(super) fn sync(path: &Path) -> io::Result<()> {
    File::options().write(true).open(path)?.sync_data()
}

/// Takes in what a killed edit wrote, lest the library give the same bytes to a second chunk.
fn record_length(file: &mut File) -> io::Result<()> {
    let (length, mut start) = (file.metadata()?.len(), Vec::new());
    Read::take(&*file, SuperblockV2V3::size_for(8) as u64).read_to_end(&mut start)?;
    match SuperblockV2V3::decode(&start) {
        Ok(mut superblock) if superblock.end_of_file_address < length => {
            superblock.end_of_file_address = length;
            file.rewind()?;
            file.write_all(&superblock.encode())
        }
        _ => Ok(()),
    }
}

/// Makes sure that a file can grow, by growing it and cutting it back.
/// A disk that fills up in the middle of the library's work can leave the file unreadable.
pub(super) fn check_room(file: &mut File, bytes: usize) -> io::Result<()> {
    let length = file.seek(SeekFrom::End(0))?;
    let zeros = &mut io::BufReader::with_capacity(1 << 18, io::repeat(0).take(bytes as u64));
    let grown = io::copy(zeros, file);
    file.set_len(length)?;
    grown.map(drop)
}
