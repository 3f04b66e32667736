//! The classic netCDF formats: CDF-1, CDF-2 with 64-bit offsets, and CDF-5 with 64-bit sizes.
//!
//! A header lists the dimensions, the attributes and the variables. The variables along the
//! unlimited dimension follow the others, interleaved record by record. All is big-endian.

use std::collections::HashMap;
use std::io::{BufReader, Read, Take};
use std::rc::Rc;

use crate::arrays::blocks::size;
use crate::arrays::cf::{Attribute, Attributes};
use crate::arrays::numbers::{Kind, Number};
use crate::arrays::store::{Store, dense};
use crate::arrays::{Array, StatedAxis};
use crate::stored::{Seekable, Stored};
use crate::variable::{Content, Contents, Spacing};
use crate::{Fault, Hints, collection};

const MOST_HEADER_BYTES: u64 = 1 << 25;
const MOST_RANK: usize = 32;

struct Entry {
    name: String,
    dimensions: Vec<usize>,
    attributes: Attributes,
    /// `None` for text.
    number: Option<Number>,
    start: u64,
}

pub(crate) fn read(file: &Stored, hints: &Hints) -> Result<Contents, Fault> {
    let length = file.length()?;
    let mut header = Header {
        bytes: BufReader::new(file.open()?).take(length.min(MOST_HEADER_BYTES)),
        version: 1,
    };
    header.version = header.bytes(4)?[3];
    let claimed_records = header.count()?;
    let dimensions = header.list(10, |header| Ok((header.name()?, header.count()?)))?;
    let attributes = header.attributes()?;
    let entries = header.list(11, |header| header.entry(&dimensions))?;

    let is_record =
        |entry: &&Entry| entry.dimensions.first().is_some_and(|&id| dimensions[id].1 == 0);
    let width = |entry: &Entry| entry.number.map_or(1, |number| number.bytes);
    // Of a record, if it has records.
    let bytes = |entry: &Entry| {
        size(entry.dimensions.iter().map(|&id| dimensions[id].1.max(1)).chain([width(entry)]))
    };
    let record = match entries.iter().filter(is_record).collect::<Vec<_>>()[..] {
        [only] => bytes(only),
        ref several => several
            .iter()
            .map(|entry| bytes(entry).saturating_add(3) / 4 * 4)
            .fold(0, usize::saturating_add),
    };
    let is_streaming =
        claimed_records == if header.version == 5 { usize::MAX } else { u32::MAX as usize };
    let records = match entries.iter().find(is_record) {
        Some(first) if is_streaming => length.saturating_sub(first.start) as usize / record,
        _ => claimed_records,
    };

    let (store, mut arrays) = (Store::of_file(file)?, Vec::new());
    for entry in &entries {
        let lengths = entry.dimensions.iter().map(|&id| dimensions[id].1);
        let shape: Vec<usize> =
            lengths.map(|length| if length == 0 { records } else { length }).collect();
        let (mut strides, mut needed) = (dense(&shape, width(entry)), bytes(entry));
        if is_record(&entry) {
            strides[0] = record;
            needed = records
                .checked_sub(1)
                .map_or(0, |full| full.saturating_mul(record).saturating_add(needed));
        }
        let end = entry.start.saturating_add(needed as u64);
        if needed > 0 && end > length {
            return Err(Fault::Damaged(format!(
                "it is truncated: `{}` needs {end} bytes, and it has {length}",
                entry.name
            )));
        }
        let mut array = match entry.number {
            Some(number) => {
                let read = store.reader(entry.start, strides, number, 1);
                entry.attributes.apply(
                    Array::new(&entry.name, shape, Content::Values, read),
                    number,
                    true,
                )
            }
            None => Array::unusable(&entry.name, Fault::Unsupported("it holds text".into())),
        };
        for (axis, &id) in array.axes.iter_mut().zip(&entry.dimensions) {
            let (name, length) = &dimensions[id];
            *axis = StatedAxis {
                name: Some(name.clone()),
                coordinate: None,
                is_unlimited: *length == 0,
            };
        }
        if entry.dimensions.first().is_some_and(|&id| dimensions[id].0 == entry.name)
            && array.shape.len() == 1
        {
            array.stated.scale = Some(entry.name.clone());
        }
        arrays.push(array);
    }
    attach_scales(&mut arrays);
    let mut contents =
        Contents::new("a classic netCDF file", collection::variables(arrays, hints, Spacing::Any));
    contents.put_first(attributes.text("default_field"));
    Ok(contents)
}

/// A variable with its dimension's name is the coordinate of that.
fn attach_scales(arrays: &mut [Array]) {
    let scales = arrays
        .iter()
        .filter(|array| array.stated.scale.is_some() && matches!(array.content, Content::Values));
    let scales: HashMap<String, Rc<Array>> =
        scales.map(|scale| (scale.path.clone(), scale.clone().into())).collect();
    for axis in arrays.iter_mut().flat_map(|array| &mut array.axes) {
        axis.coordinate = axis.name.as_ref().and_then(|name| scales.get(name)).cloned();
    }
}

struct Header {
    bytes: Take<BufReader<Box<dyn Seekable>>>,
    version: u8,
}

fn damaged(flaw: &str) -> Fault {
    Fault::Damaged(format!("its netCDF header is damaged or truncated: {flaw}"))
}

impl Header {
    /// They are padded to a multiple of four.
    fn bytes(&mut self, count: usize) -> Result<Vec<u8>, Fault> {
        if count.saturating_add(3) as u64 / 4 * 4 > self.bytes.limit() {
            return Err(damaged(&format!("it claims {count} bytes that it does not have")));
        }
        let mut bytes = vec![0; count.next_multiple_of(4)];
        self.bytes.read_exact(&mut bytes)?;
        bytes.truncate(count);
        Ok(bytes)
    }

    fn integer(&mut self, is_long: bool) -> Result<usize, Fault> {
        let bytes = self.bytes(if is_long { 8 } else { 4 })?;
        Ok(bytes.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
    }

    fn count(&mut self) -> Result<usize, Fault> {
        self.integer(self.version == 5)
    }

    fn name(&mut self) -> Result<String, Fault> {
        let length = self.count()?;
        match self.bytes(length)? {
            name if name.is_empty() => Err(damaged("a name is empty")),
            name => Ok(String::from_utf8_lossy(&name).into()),
        }
    }

    fn list<T>(
        &mut self,
        tag: usize,
        item: impl Fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        match (self.integer(false)?, self.count()?) {
            (0, 0) => Ok(Vec::new()),
            (found, count) if found == tag => (0..count).map(|_| item(self)).collect(),
            _ => Err(damaged("a list has the wrong tag")),
        }
    }

    /// `None` for text.
    fn number(&mut self) -> Result<Option<Number>, Fault> {
        let (kind, bytes) = match self.integer(false)? {
            2 => return Ok(None),
            1 => (Kind::Signed, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Signed, 4),
            5 => (Kind::Float, 4),
            6 => (Kind::Float, 8),
            7 => (Kind::Unsigned, 1),
            8 => (Kind::Unsigned, 2),
            9 => (Kind::Unsigned, 4),
            10 => (Kind::Signed, 8),
            11 => (Kind::Unsigned, 8),
            other => return Err(damaged(&format!("there is no type {other}"))),
        };
        Ok(Some(Number::new(kind, bytes, true)))
    }

    fn attributes(&mut self) -> Result<Attributes, Fault> {
        let attribute = |header: &mut Self| {
            let (name, number, count) = (header.name()?, header.number()?, header.count()?);
            let bytes =
                header.bytes(count.saturating_mul(number.map_or(1, |number| number.bytes)))?;
            Ok((
                name,
                match number {
                    Some(number) => Attribute::of_bytes(&bytes, number),
                    None => Attribute::Text(String::from_utf8_lossy(&bytes).into()),
                },
            ))
        };
        Ok(Attributes(self.list(12, attribute)?.into_iter().collect()))
    }

    fn entry(&mut self, known: &[(String, usize)]) -> Result<Entry, Fault> {
        let (name, rank) = (self.name()?, self.count()?);
        if rank > MOST_RANK {
            return Err(damaged(&format!("`{name}` has {rank} dimensions")));
        }
        let dimensions = (0..rank).map(|_| self.count()).collect::<Result<Vec<_>, _>>()?;
        // Only the first may be the unlimited one.
        let is_known = |(place, &id): (usize, &usize)| {
            known.get(id).is_some_and(|known| known.1 > 0 || place == 0)
        };
        if !dimensions.iter().enumerate().all(is_known) {
            return Err(damaged(&format!("`{name}` has an unknown dimension")));
        }
        // Its size in bytes follows the type, but cannot tell of a large variable.
        let (attributes, number, _) = (self.attributes()?, self.number()?, self.count()?);
        Ok(Entry {
            name,
            dimensions,
            attributes,
            number,
            start: self.integer(self.version > 1)? as u64,
        })
    }
}
