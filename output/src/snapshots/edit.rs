//! Editing an HDF5 file so that a kill, a full disk or a reader does no harm.
//!
//! The library writes the chunks, their indices and the headers first, and records the file's new
//! length last. A process that is killed in between leaves indices that point past that length.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use ringless_input::Temporary;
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

/// A file that is held for a series of edits, so that no reader sees it between them.
pub(super) struct Editor<'a> {
    path: &'a Path,
    file: File,
    /// Whether the lock on `file` keeps readers out. If not, the library locks for each edit.
    is_locked: bool,
    /// The copy that is edited while someone reads the file. They keep the one that they opened.
    draft: Option<Temporary>,
}

impl<'a> Editor<'a> {
    /// Takes a file, which may grow by `room` bytes.
    pub fn open(path: &'a Path, room: usize) -> Result<Self, OutputError> {
        let failed = |cause| OutputError::write(path, cause);
        let open = |path: &Path| File::options().read(true).write(true).open(path).map_err(failed);
        let (mut file, mut draft) = (open(path)?, None);
        let lock = file.try_lock();
        if let Err(TryLockError::WouldBlock) = lock {
            let copy = draft.insert(draft_for(path)?).path();
            fs::copy(path, copy).map_err(failed)?;
            file = open(copy)?;
        }
        record_length(&mut file).and_then(|()| check_room(&mut file, room)).map_err(failed)?;
        // On Windows and its shared folders, a lock keeps out the library's own handle too.
        let is_locked = lock.is_ok() && open(path)?.read(&mut [0]).is_ok();
        if lock.is_ok() && !is_locked {
            file.unlock().map_err(failed)?;
        }
        Ok(Self { path, file, is_locked, draft })
    }

    /// Makes one edit, once the earlier ones are on the disk.
    pub fn edit<T>(
        &self,
        change: impl FnOnce(&H5File) -> rust_hdf5::Result<T>,
    ) -> Result<T, OutputError> {
        self.sync()?;
        let path = self.draft.as_ref().map_or(self.path, Temporary::path);
        let options =
            || if self.is_locked { H5File::options().no_locking() } else { options(path) };
        let is_busy = |error: &Hdf5Error| matches!(error, Hdf5Error::Io(io) if io.kind() == ErrorKind::WouldBlock);
        // Each attempt waits a tenth of a second for a reader that came between two edits.
        let opened = (0..100)
            .map(|_| options().open_rw(path))
            .find(|file| !file.as_ref().is_err_and(is_busy));
        let opened =
            opened.ok_or_else(|| OutputError::write(self.path, "another program has it open"))?;
        let edited = opened.and_then(|file| {
            let changed = change(&file)?;
            // `close` would wait for the disk after each dataset, with the file half written.
            file.close_no_sync().map(|()| changed)
        });
        edited.map_err(|cause| OutputError::write(self.path, cause))
    }

    /// Waits for the disk, and releases the file.
    pub fn finish(self) -> Result<(), OutputError> {
        self.sync()?;
        self.draft.iter().try_for_each(|draft| replace(self.path, draft))
    }

    fn sync(&self) -> Result<(), OutputError> {
        self.file.sync_data().map_err(|cause| OutputError::write(self.path, cause))
    }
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
