//! MATLAB's formats 5 to 7. Format 7.3 is HDF5.
//!
//! After a header of 128 bytes, each variable is an element: a type, a size and its bytes. A matrix
//! is a list of such elements, perhaps inside a zlib stream, with its values column by column.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::rc::Rc;

use flate2::read::ZlibDecoder;

use crate::arrays::Array;
use crate::arrays::blocks::{BlockReader, complex, size};
use crate::arrays::numbers::{Kind, Number};
use crate::arrays::store::{MOST_COMPRESSION, Store, dense};
use crate::stored::Stored;
use crate::variable::{Content, Contents, Spacing};
use crate::{Fault, Hints, collection};

const HEADER_BYTES: u64 = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
/// Of a name, a shape or a struct's list of names.
const MOST_SMALL_BYTES: u64 = 1 << 20;
const MOST_DEPTH: usize = 16;
const MOST_RANK: usize = 32;

pub(crate) fn read(stored: &Stored, hints: &Hints) -> Result<Contents, Fault> {
    let (mut file, mut header) = (stored.open()?, [0; HEADER_BYTES as usize]);
    file.read_exact(&mut header).map_err(broken)?;
    let is_big_endian = match &header[124..] {
        b"\x00\x01IM" => false,
        b"\x01\x00MI" => true,
        _ => return Err(damaged("its header names no version from 5 to 7")),
    };
    let (length, whole) = (stored.length()?, Store::of_file(stored)?);
    let (mut start, mut arrays) = (HEADER_BYTES, Vec::new());
    while start < length {
        file.seek(SeekFrom::Start(start))?;
        let mut plain = BufReader::new(&mut file);
        let mut stream = Stream {
            bytes: &mut plain,
            position: start,
            end: length,
            is_big_endian,
            store: whole.clone(),
        };
        let (kind, bytes) = stream.tag()?;
        match kind {
            MATRIX => stream.matrix(bytes, None, &mut arrays)?,
            COMPRESSED => {
                let (store, end) =
                    (packed(stored.clone(), start + 8, bytes), bytes * MOST_COMPRESSION);
                let mut inflated = BufReader::new(ZlibDecoder::new(plain.take(bytes)));
                let mut stream =
                    Stream { bytes: &mut inflated, position: 0, end, is_big_endian, store };
                match stream.tag()? {
                    (MATRIX, bytes) => stream.matrix(bytes, None, &mut arrays)?,
                    _ => return Err(damaged("a compressed part holds no matrix")),
                }
            }
            _ => return Err(damaged(&format!("byte {start} begins no variable"))),
        }
        start += 8 + bytes;
    }
    Ok(Contents::new("a MATLAB file", collection::variables(arrays, hints, Spacing::Any)))
}

fn packed(stored: Stored, start: u64, bytes: u64) -> Rc<Store> {
    Store::packed(move |copy| {
        let mut file = stored.open()?;
        file.seek(SeekFrom::Start(start))?;
        // An element's size has 32 bits. The checksum is tested at the stream's end.
        io::copy(&mut ZlibDecoder::new(file.take(bytes)).take(1 << 33), copy).map(drop)
    })
}

fn damaged(flaw: &str) -> Fault {
    Fault::Damaged(format!("this MATLAB file is damaged or truncated: {flaw}"))
}

fn broken(cause: io::Error) -> Fault {
    Fault::undecodable("this MATLAB file is damaged or truncated", cause)
}

struct Stream<'a> {
    bytes: &'a mut dyn Read,
    position: u64,
    /// No element may reach past this.
    end: u64,
    is_big_endian: bool,
    /// The same bytes, for reading values later.
    store: Rc<Store>,
}

impl Stream<'_> {
    fn take(&mut self, count: u64) -> Result<Vec<u8>, Fault> {
        let mut bytes = vec![0; count as usize];
        self.bytes.read_exact(&mut bytes).map_err(broken)?;
        self.position += count;
        Ok(bytes)
    }

    fn skip_to(&mut self, position: u64) -> Result<(), Fault> {
        let gap =
            position.checked_sub(self.position).ok_or_else(|| damaged("its parts overlap"))?;
        self.position += io::copy(&mut self.bytes.take(gap), &mut io::sink()).map_err(broken)?;
        Ok(())
    }

    fn words(&self, bytes: &[u8]) -> Vec<u32> {
        let word = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        bytes.as_chunks().0.iter().map(|&bytes| word(bytes)).collect()
    }

    fn word(&mut self) -> Result<u32, Fault> {
        let bytes = self.take(4)?;
        Ok(self.words(&bytes)[0])
    }

    /// The type and the size of an element. A small one has both in one word.
    fn tag(&mut self) -> Result<(u32, u64), Fault> {
        let (kind, bytes) = match self.word()? {
            first if first >> 16 == 0 => (first, self.word()?.into()),
            both => (both & 0xffff, u64::from(both >> 16)),
        };
        match self.position + bytes <= self.end {
            true => Ok((kind, bytes)),
            false => Err(damaged(&format!("a part claims {bytes} bytes that it does not have"))),
        }
    }

    /// Where the element after this one begins, given that of its tag.
    fn next(tag: u64, end: u64) -> u64 {
        tag + (end - tag).next_multiple_of(8)
    }

    fn small_element(&mut self) -> Result<Vec<u8>, Fault> {
        let (tag, (_, count)) = (self.position, self.tag()?);
        if count > MOST_SMALL_BYTES {
            return Err(damaged("a name or a shape is too long"));
        }
        let bytes = self.take(count)?;
        self.skip_to(Self::next(tag, self.position))?;
        Ok(bytes)
    }

    /// Lists a matrix, or those in a struct. A struct's field has its path from there.
    fn matrix(
        &mut self,
        bytes: u64,
        path: Option<String>,
        arrays: &mut Vec<Array>,
    ) -> Result<(), Fault> {
        const OPAQUE: u32 = 17;
        if bytes == 0 {
            return Ok(());
        }
        self.end = self.position + bytes;
        let flags = self.small_element()?;
        let flags = *self.words(&flags).first().ok_or_else(|| damaged("a matrix has no class"))?;
        let (class, is_complex, is_logical) =
            (flags & 0xff, flags & 0x800 != 0, flags & 0x200 != 0);
        let shape = if class == OPAQUE { Vec::new() } else { self.small_element()? };
        let shape: Vec<usize> =
            self.words(&shape).into_iter().map(|length| length as usize).collect();
        let name = text(&self.small_element()?);
        let path = path.unwrap_or(name);
        let what = match class {
            // MATLAB keeps the insides of its objects in a matrix without a name.
            _ if path.is_empty() => return Ok(()),
            _ if shape.len() > MOST_RANK => {
                return Err(damaged(&format!("`{path}` has {} axes", shape.len())));
            }
            6..=15 => {
                let mut array = self.numbers(&path, &shape, is_complex)?;
                array.stated.is_aside = is_logical;
                arrays.push(array);
                return Ok(());
            }
            2 if size(shape) == 1 && path.matches('/').count() < MOST_DEPTH => {
                return self.fields(&path, arrays);
            }
            1 => "a cell array; save its matrices as variables",
            2 => "an array of structs; save its matrices as variables",
            4 => "text",
            5 => "a sparse matrix; save it as a full one",
            _ => "an object; save its matrices as variables",
        };
        arrays.push(Array::unusable(&path, Fault::Unsupported(format!("it is {what}"))));
        Ok(())
    }

    fn fields(&mut self, path: &str, arrays: &mut Vec<Array>) -> Result<(), Fault> {
        let (width, names, end) = (self.small_element()?, self.small_element()?, self.end);
        let width = self.words(&width).first().map_or(1, |&width| width.max(1));
        for name in names.chunks(width as usize) {
            self.end = end;
            let (MATRIX, bytes) = self.tag()? else {
                return Err(damaged(&format!("a field of `{path}` is no matrix")));
            };
            let next = self.position + bytes;
            self.matrix(bytes, Some(format!("{path}/{}", text(name))), arrays)?;
            self.skip_to(next)?;
        }
        Ok(())
    }

    fn numbers(&mut self, path: &str, shape: &[usize], is_complex: bool) -> Result<Array, Fault> {
        let stored: Vec<usize> = shape.iter().rev().copied().collect();
        let (re, next) = self.part(path, &stored)?;
        let array = match is_complex {
            false => Array::new(path, stored, Content::Values, re),
            true => {
                self.skip_to(next)?;
                let im = self.part(path, &stored)?.0;
                Array::new(path, stored, Content::Complex, complex(re, im))
            }
        };
        Ok(array.reversed())
    }

    /// The real or the imaginary part, and where the next element begins. MATLAB stores each in
    /// the narrowest type that holds it.
    fn part(&mut self, path: &str, shape: &[usize]) -> Result<(BlockReader, u64), Fault> {
        let (tag, (kind, bytes)) = (self.position, self.tag()?);
        let (kind, width) = match kind {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            other => return Err(damaged(&format!("`{path}` has the unknown type {other}"))),
        };
        if size(shape.iter().copied().chain([width])) as u64 != bytes {
            return Err(damaged(&format!("the {bytes} bytes of `{path}` do not fit its shape")));
        }
        let number = Number::new(kind, width, self.is_big_endian);
        let read = self.store.reader(self.position, dense(shape, width), number, 1);
        Ok((read, Self::next(tag, self.position + bytes)))
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into()
}
