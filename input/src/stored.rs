//! Where the bytes of a file are.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

#[derive(Clone)]
pub(crate) enum Stored {
    File(PathBuf),
    /// As a browser hands a file over.
    Memory(Arc<[u8]>),
}

impl Stored {
    pub fn open(&self) -> io::Result<Box<dyn Seekable>> {
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Memory(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
        })
    }

    pub fn length(&self) -> io::Result<u64> {
        match self {
            Self::File(path) => Ok(path.metadata()?.len()),
            Self::Memory(bytes) => Ok(bytes.len() as u64),
        }
    }

    /// Enough to tell the format.
    pub fn first_bytes(&self) -> io::Result<Vec<u8>> {
        let mut start = Vec::new();
        self.open()?.take(512).read_to_end(&mut start)?;
        Ok(start)
    }
}
