//! Arrays whose numbers lie at even steps in a file, or in a compressed part of one.

use std::cell::RefCell;
use std::io::{self, BufReader, Read, Seek};
use std::rc::Rc;

use tempfile::SpooledTempFile;

use super::blocks::{BlockReader, lengths, offsets, size};
use super::numbers::Number;
use crate::Fault;
use crate::stored::{Seekable, Stored};

type Reader = BufReader<Box<dyn Seekable>>;

/// Deflate cannot shrink anything further, so a part that claims more is damaged.
pub(crate) const MOST_COMPRESSION: u64 = 1040;
/// A larger part is unpacked to a temporary file.
const MOST_IN_MEMORY: usize = 1 << 23;

type Unpack = Box<dyn Fn(&mut SpooledTempFile) -> io::Result<()>>;

/// Bytes that can be read in any order.
pub(crate) struct Store {
    unpack: Option<Unpack>,
    /// With the position in it.
    open: RefCell<Option<(Reader, u64)>>,
}

impl Store {
    pub fn of_file(file: &Stored) -> io::Result<Rc<Self>> {
        let open = Some((BufReader::new(file.open()?), 0)).into();
        Ok(Rc::new(Self { unpack: None, open }))
    }

    /// It is unpacked once, when it is first read.
    pub fn packed(unpack: impl Fn(&mut SpooledTempFile) -> io::Result<()> + 'static) -> Rc<Self> {
        Rc::new(Self { unpack: Some(Box::new(unpack)), open: None.into() })
    }

    fn read_at(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut open = self.open.borrow_mut();
        if let (None, Some(unpack)) = (&*open, &self.unpack) {
            // A browser has no temporary files.
            let most = if cfg!(target_family = "wasm") { usize::MAX } else { MOST_IN_MEMORY };
            let mut copy = SpooledTempFile::new(most);
            unpack(&mut copy)?;
            copy.rewind()?;
            *open = Some((BufReader::new(Box::new(copy)), 0));
        }
        let (reader, position) = open.as_mut().ok_or(io::ErrorKind::NotFound)?;
        let read = reader
            .seek_relative(start.wrapping_sub(*position) as i64)
            .and_then(|()| reader.read_exact(bytes));
        *position =
            if read.is_ok() { start + bytes.len() as u64 } else { reader.stream_position()? };
        read
    }

    /// The array that starts at a byte, and has so many bytes between neighbours along each axis.
    /// Each of its values is one number, or two.
    pub fn reader(
        self: &Rc<Self>,
        start: u64,
        strides: Vec<usize>,
        number: Number,
        parts: usize,
    ) -> BlockReader {
        let (store, width) = (Rc::clone(self), parts * number.bytes);
        Rc::new(move |ranges| {
            // The last axes are read in one piece, as far as they lie in one.
            let (mut outer, mut run, mut first) = (ranges.len(), width, 0);
            while outer > 0
                && (strides[outer - 1] == run || ranges[outer - 1].len() == 1)
                && run < MOST_IN_MEMORY
            {
                outer -= 1;
                (run, first) =
                    (run * ranges[outer].len(), first + ranges[outer].start * strides[outer]);
            }
            let (mut values, mut bytes) =
                (Vec::with_capacity(parts * size(lengths(ranges))), vec![0; run]);
            for offset in offsets(&ranges[..outer], &strides) {
                let read = store.read_at(start + (first + offset) as u64, &mut bytes);
                read.map_err(|cause| Fault::undecodable("it is damaged or truncated", cause))?;
                number.decode_into(&mut values, &bytes, number.bytes);
            }
            Ok(values)
        })
    }
}

/// The bytes between neighbours along each axis, of an array without gaps.
pub(crate) fn dense(shape: &[usize], width: usize) -> Vec<usize> {
    super::blocks::strides(shape).into_iter().map(|stride| stride.saturating_mul(width)).collect()
}
