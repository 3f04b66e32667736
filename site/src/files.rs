//! Reading and writing, with errors that name the file.

use std::fs;
use std::path::Path;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    fs::read(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()).into())
}

pub fn write(path: &Path, bytes: &[u8]) -> Outcome<()> {
    let written =
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, bytes));
    written.map_err(|cause| format!("cannot write {}: {cause}", path.display()).into())
}
