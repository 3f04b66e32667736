//! Files that must not outlive the work on them, even if a signal ends the process.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is removed when this is dropped, if it is still there.
#[derive(Debug)]
pub struct Temporary(PathBuf);

impl Temporary {
    /// Makes an empty file with a new name in a folder. It gets the user's usual permissions, unless
    /// it is private.
    pub fn new(folder: &Path, prefix: &std::ffi::OsStr, is_private: bool) -> std::io::Result<Self> {
        let (mut paths, mut builder) = (paths(), tempfile::Builder::new());
        builder.prefix(prefix).suffix(".part").disable_cleanup(true);
        let file = match is_private {
            true => builder.tempfile_in(folder)?,
            false => builder.make_in(folder, |path| std::fs::File::create_new(path))?,
        };
        paths.push(file.path().into());
        Ok(Self(file.path().into()))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Removes every such file, and ends the process with a code.
    pub fn exit(code: u8) -> ! {
        // While the list is locked, no other thread makes a new one.
        let paths = paths();
        paths.iter().for_each(|path| drop(std::fs::remove_file(path)));
        std::process::exit(code.into())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut paths = paths();
        let _ = std::fs::remove_file(&self.0);
        paths.retain(|path| *path != self.0);
    }
}
