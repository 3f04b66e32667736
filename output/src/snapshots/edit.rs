//! One edit of an HDF5 file, in its place.
//!
//! The library writes the chunks, their indices and the headers first, and records the file's new
//! length last. A process that is killed in between leaves indices that point past that length.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use ringless_input::snapshots::has_locks;
use rust_hdf5::format::superblock::SuperblockV2V3;
use rust_hdf5::{H5File, H5FileOptions, Hdf5Error};

/// A generous allowance for one dataset's header and chunk index.
pub(super) const INDEX_BYTES: usize = 8192;

pub(super) fn options(path: &Path) -> H5FileOptions {
    if has_locks(path) { H5File::options() } else { H5File::options().no_locking() }
}

/// Opens a file, changes it and closes it. Earlier edits reach the disk before this one begins.
pub(super) fn edit<T>(
    path: &Path,
    change: impl FnOnce(&H5File) -> rust_hdf5::Result<T>,
) -> rust_hdf5::Result<T> {
    let mut file = File::options().read(true).write(true).open(path)?;
    if let Err(busy @ TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::from(busy).into());
    }
    record_length(&mut file)?;
    file.sync_data()?;
    drop(file);
    let file = options(path).open_rw(path)?;
    let changed = change(&file)?;
    // The library would wait for the disk after each dataset, with the file half written.
    file.close_no_sync()?;
    Ok(changed)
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
pub(super) fn check_room(path: &Path, bytes: usize) -> io::Result<()> {
    let mut file = File::options().append(true).open(path)?;
    let length = file.metadata()?.len();
    let zeros = &mut io::BufReader::with_capacity(1 << 18, io::repeat(0).take(bytes as u64));
    let grown = io::copy(zeros, &mut file);
    File::options().write(true).open(path)?.set_len(length)?;
    grown.map(drop)
}

/// Whether another program holds the file.
pub(super) fn is_locked(error: &Hdf5Error) -> bool {
    matches!(error, Hdf5Error::Io(io) if io.kind() == io::ErrorKind::WouldBlock)
}
