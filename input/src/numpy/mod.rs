//! NumPy's `.npy` and `.npz` files.

mod header;

use std::cell::RefCell;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

use zip::{CompressionMethod, ZipArchive};

use crate::arrays::Array;
use crate::arrays::store::{MOST_COMPRESSION, Store};
use crate::stored::Stored;
use crate::variable::{Contents, Spacing};
use crate::{Fault, Hints, collection};
use header::Header;

/// A larger member that is not compressed is read in place, without a test of its checksum.
const MOST_CHECKED_BYTES: u64 = 1 << 23;

pub(crate) fn read_one(file: &Stored, hints: &Hints) -> Result<Contents, Fault> {
    let header = Header::read(&mut file.open()?, file.length()?)?;
    let array = header.array("u", &Store::of_file(file)?, 0);
    Ok(Contents::new("a NumPy array", collection::variables(vec![array], hints, Spacing::Any)))
}

pub(crate) fn read_archive(file: &Stored, hints: &Hints) -> Result<Contents, Fault> {
    let archive = ZipArchive::new(BufReader::new(file.open()?));
    let archive =
        archive.map_err(|cause| Fault::undecodable("not a readable NumPy archive", cause))?;
    let names: Vec<String> =
        archive.file_names().filter(|name| name.ends_with(".npy")).map(Into::into).collect();
    if names.is_empty() {
        let holds = |start: &str| archive.file_names().any(|name| name.starts_with(start));
        return Err(match () {
            () if holds("xl/") => Fault::unread("an Excel workbook", "save it as CSV"),
            () if holds("content.xml") => Fault::unread("an OpenDocument file", "save it as CSV"),
            () => Fault::unread("a ZIP archive with no NumPy array", "unpack it"),
        });
    }
    let (archive, whole) = (Rc::new(RefCell::new(archive)), Store::of_file(file)?);
    let length = file.length()?;
    let array = |member: &str, name: &str| {
        let mut opened = archive.borrow_mut();
        let mut entry = opened
            .by_name(member)
            .map_err(|cause| Fault::undecodable("it cannot be read", cause))?;
        let size =
            entry.size().min(entry.compressed_size().min(length).saturating_mul(MOST_COMPRESSION));
        let header = Header::read(&mut entry, size)?;
        if entry.compression() == CompressionMethod::Stored && size > MOST_CHECKED_BYTES {
            return Ok(header.array(name, &whole, entry.data_start()));
        }
        let (archive, member) = (Rc::clone(&archive), member.to_owned());
        let unpack = move |copy: &mut _| {
            io::copy(&mut archive.borrow_mut().by_name(&member)?.take(size + 1), copy).map(drop)
        };
        Ok(header.array(name, &Store::packed(unpack), 0))
    };
    let arrays = names.iter().map(|member| {
        let name = member.trim_end_matches(".npy");
        array(member, name).unwrap_or_else(|cause| Array::unusable(name, cause))
    });
    Ok(Contents::new(
        "a NumPy archive",
        collection::variables(arrays.collect(), hints, Spacing::Any),
    ))
}
