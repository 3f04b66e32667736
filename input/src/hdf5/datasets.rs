//! The datasets of one HDF5 file, as arrays with what the file says of their axes.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rust_hdf5::swmr::SwmrFileReader;
use rust_hdf5::{DatatypeMessage, FileLocking, H5Attribute, H5Dataset, H5File};

use super::elements::{self, Member};
use super::long_doubles;
use super::structure::Structure;
use super::virtual_parts::Parts;
use crate::Fault;
use crate::arrays::blocks::{BlockReader, Kept, by_chunks, size};
use crate::arrays::cf::{Attribute, Attributes};
use crate::arrays::numbers::Number;
use crate::arrays::{Array, StatedAxis};
use crate::roles::{self, Role};
use crate::snapshots::{counts, open_for_reading};
use crate::variable::{Content, MOST_FRAME, last_part};

/// The bytes of a block of records that are in memory at once.
const MOST_BLOCK_BYTES: usize = 1 << 31;

pub(super) struct Hdf5 {
    pub file: H5File,
    pub arrays: BTreeMap<String, Array>,
    /// The paths of its soft and external links.
    pub links: Vec<String>,
    /// The other files that it draws on.
    pub parts: Vec<PathBuf>,
    pub is_netcdf: bool,
    pub is_matlab: bool,
}

/// A dimension scale. netCDF makes one without values for an axis that has no coordinates.
struct Scale {
    name: String,
    array: Option<Rc<Array>>,
    is_unlimited: bool,
}

impl Hdf5 {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let file = open_for_reading(path)?;
        let mut structure = Structure::open(path, file.userblock_size())?;
        let all_links = structure.links();
        let addresses: HashMap<&str, u64> = all_links
            .iter()
            .filter_map(|(path, address)| Some((path.as_str(), (*address)?)))
            .collect();
        let mut names = file.dataset_names()?;
        // MATLAB keeps the contents of cells and objects under such names.
        names.retain(|name| !name.starts_with("#refs#") && !name.starts_with("#subsystem#"));

        let (mut arrays, mut datasets) = (BTreeMap::new(), Vec::new());
        for matrix in sparse_matrices(&file, &names) {
            names.retain(|name| name.rsplit_once('/').is_none_or(|(group, _)| group != matrix));
            let cause = Fault::Unsupported("it is a sparse matrix; save it after full()".into());
            arrays.insert(matrix.clone(), Array::unusable(&matrix, cause));
        }
        for name in names {
            match file.dataset(&name) {
                Ok(dataset) => datasets.push((attributes_of(&dataset), name, dataset)),
                Err(cause) => {
                    drop(arrays.insert(name.clone(), Array::unusable(&name, cause.into())))
                }
            }
        }
        let has =
            |key: &str| datasets.iter().any(|(attributes, ..)| attributes.0.contains_key(key));
        let (is_netcdf, is_matlab) =
            (file.attr("_NCProperties").is_ok() || has("_Netcdf4Dimid"), has("MATLAB_class"));
        let (bytes, mut parts) = (Bytes::of(path), Parts::default());
        let (mut scales, mut by_id, mut own) = (HashMap::new(), HashMap::new(), Vec::new());
        for (attributes, name, dataset) in &datasets {
            let flaw = parts.flaw_in(dataset, path.parent().unwrap_or(Path::new("")));
            let wide = dataset
                .datatype()
                .ok()
                .as_ref()
                .and_then(elements::number)
                .filter(|number| number.bytes > 8 && !number.is_integer());
            let layout = wide.and_then(|_| structure.layout(*addresses.get(name.as_str())?));
            let reader = |parts| match wide {
                Some(number) => long_doubles::reader(&file, path, name, number, layout.clone()),
                None => Ok(bytes.reader(name, dataset.element_size(), parts)),
            };
            let mut members =
                members_of(name, dataset, attributes, flaw, (&reader, &bytes.kept), is_netcdf);
            if attributes.text("CLASS") == Some("DIMENSION_SCALE") {
                let scale = Rc::new(Scale::of(name, dataset, attributes, &mut members, is_netcdf));
                by_id.extend(
                    attributes
                        .numbers("_Netcdf4Dimid")
                        .first()
                        .map(|&id| (id as i64, scale.clone())),
                );
                scales.insert(name.as_str(), scale);
            }
            own.push(members);
        }

        let at = |(path, address): &(String, Option<u64>)| {
            Some(((*address)?, scales.get(path.as_str())?.clone()))
        };
        let by_address: HashMap<u64, Rc<Scale>> = all_links.iter().filter_map(at).collect();
        for ((attributes, _, dataset), members) in datasets.iter().zip(own) {
            let mut listed = |key: &str| {
                dataset.attr(key).ok().map_or(Vec::new(), |list| sequences(&list, &mut structure))
            };
            let (labels, attached) = (listed("DIMENSION_LABELS"), listed("DIMENSION_LIST"));
            let axis = |number: usize| {
                let label = labels.get(number).map(|bytes| {
                    String::from_utf8_lossy(bytes).trim_matches(['\0', ' ']).to_owned()
                });
                let addresses =
                    attached.get(number).map_or(Vec::new(), |bytes| structure.addresses(bytes));
                let mut scales: Vec<&Rc<Scale>> =
                    addresses.iter().filter_map(|address| by_address.get(address)).collect();
                let id = attributes.numbers("_Netcdf4Coordinates").get(number).copied();
                scales.extend(
                    id.and_then(|id| by_id.get(&(id as i64))).filter(|_| addresses.is_empty()),
                );
                stated_axis(label.filter(|label| !label.is_empty()), &scales)
            };
            let axes: Vec<StatedAxis> = (0..dataset.ndims().unwrap_or(0)).map(axis).collect();
            for mut array in members {
                if array.shape.len() == axes.len() {
                    array.axes.clone_from(&axes);
                }
                let is_reversed = attributes.text("MATLAB_class").is_some();
                arrays
                    .insert(array.path.clone(), if is_reversed { array.reversed() } else { array });
            }
        }
        let links =
            all_links.into_iter().filter(|link| link.1.is_none()).map(|link| link.0).collect();
        Ok(Self { file, arrays, links, parts: parts.files().collect(), is_netcdf, is_matlab })
    }

    /// The attributes of a dataset.
    pub fn attributes(&self, path: &str) -> Attributes {
        self.file.dataset(path).map(|dataset| attributes_of(&dataset)).unwrap_or_default()
    }
}

/// MATLAB stores each as a group of its entries, their rows and the starts of its columns, `jc`.
fn sparse_matrices(file: &H5File, datasets: &[String]) -> Vec<String> {
    let is_sparse = |path: &&str| {
        file.root_group().group(path).and_then(|group| group.attr("MATLAB_sparse")).is_ok()
    };
    let groups = datasets.iter().filter_map(|name| name.strip_suffix("/jc"));
    groups.filter(is_sparse).map(Into::into).collect()
}

impl Scale {
    fn of(
        path: &str,
        dataset: &H5Dataset,
        attributes: &Attributes,
        members: &mut Vec<Array>,
        is_netcdf: bool,
    ) -> Self {
        let given = attributes.text("NAME");
        let is_empty = given.is_some_and(|name| name.starts_with("This is a netCDF dimension"));
        // Dedalus 2 calls a scale `x/1.0`.
        let name = given
            .filter(|name| !name.contains(' '))
            .and_then(|name| name.split('/').find(|part| !part.is_empty()));
        let name = name.unwrap_or(last_part(path)).to_owned();
        members.retain(|_| !is_empty);
        // netCDF makes a scale of any variable that has the name of its first dimension.
        members
            .iter_mut()
            .filter(|array| array.length().is_some())
            .for_each(|array| array.stated.scale = Some(name.clone()));
        let holds_numbers =
            |array: &&Array| array.length().is_some() && !attributes.0.contains_key(TEXT);
        Self {
            array: members.first().filter(holds_numbers).cloned().map(Rc::new),
            is_unlimited: is_netcdf
                && dataset.max_shape().is_ok_and(|most| most.first() == Some(&None)),
            name,
        }
    }
}

/// Stands among the attributes of a dataset of text, which no file can spell.
const TEXT: &str = "\0text";

/// Of several scales, the one that the label names; or else a time, or the first.
fn stated_axis(label: Option<String>, scales: &[&Rc<Scale>]) -> StatedAxis {
    let is_time =
        |scale: &Scale| roles::of_array(&scale.name).is_some_and(|(_, role)| role == Role::Time);
    let scale =
        scales.iter().min_by_key(|scale| (Some(&scale.name) != label.as_ref(), !is_time(scale)));
    StatedAxis {
        name: label.or(scale.map(|scale| scale.name.clone())),
        coordinate: scale.and_then(|scale| scale.array.clone()),
        is_unlimited: scale.is_some_and(|scale| scale.is_unlimited),
    }
}

fn sequences(list: &H5Attribute, structure: &mut Structure) -> Vec<Vec<u8>> {
    let bytes = list.read_raw().unwrap_or_default();
    match list.datatype() {
        Ok(DatatypeMessage::FixedString { size: size @ 1.., .. }) => {
            bytes.chunks(size as usize).map(Vec::from).collect()
        }
        _ => structure.sequences(&bytes),
    }
}

pub(super) fn attribute(attribute: &H5Attribute) -> Option<Attribute> {
    Some(match elements::number(&attribute.datatype().ok()?) {
        Some(number) => Attribute::of_bytes(&attribute.read_raw().ok()?, number),
        None => Attribute::Text(attribute.read_string().ok()?),
    })
}

fn attributes_of(dataset: &H5Dataset) -> Attributes {
    let mut keys = dataset.attr_names().unwrap_or_default();
    keys.retain(|key| !key.ends_with("_LIST"));
    let read = |key: String| {
        Some((attribute(&dataset.attr(&key).ok()?)?, key)).map(|(value, key)| (key, value))
    };
    let is_text = matches!(
        dataset.datatype(),
        Ok(DatatypeMessage::FixedString { .. } | DatatypeMessage::VarLenString { .. })
    );
    let mark = is_text.then(|| (TEXT.into(), Attribute::Text(String::new())));
    Attributes(keys.into_iter().filter_map(read).chain(mark).collect())
}

/// Makes the reader of the numbers at some bytes of each element.
type ReaderOfParts<'a> = dyn Fn(Vec<(usize, Number)>) -> Result<BlockReader, Fault> + 'a;

/// The dataset, or each member of its records.
fn members_of(
    name: &str,
    dataset: &H5Dataset,
    attributes: &Attributes,
    flaw: Option<Fault>,
    (reader, kept): (&ReaderOfParts, &Rc<Kept>),
    is_netcdf: bool,
) -> Vec<Array> {
    let (shape, datatype) = match dataset.shape().and_then(|shape| Ok((shape, dataset.datatype()?)))
    {
        Ok((shape, datatype)) => (counts(shape), datatype),
        Err(cause) => return vec![Array::unusable(name, cause.into())],
    };
    let chunk = counts(dataset.chunk_dims().unwrap_or_default());
    let flaw = flaw.or(match (size(chunk.iter().copied()), attributes.text("MATLAB_class")) {
        (values, _) if values > 4 * MOST_FRAME => Some(Fault::TooLarge(format!(
            "its chunks have {values} values; the limit is {}",
            4 * MOST_FRAME
        ))),
        (_, Some("char")) => Some(Fault::Unsupported("it holds text".into())),
        _ if attributes.0.contains_key("MATLAB_empty") => {
            Some(Fault::Unsupported("it is empty".into()))
        }
        _ if attributes.0.contains_key("MATLAB_object_decode") => {
            Some(Fault::Unsupported("it is an object".into()))
        }
        _ => None,
    });
    let is_packed = chunk.len() == shape.len()
        && !chunk.contains(&0)
        && dataset.filters().is_ok_and(|filters| !filters.is_empty());
    let array = |Member { suffix, parts, is_label }| {
        // netCDF marks a variable that has the name of a dimension, but is not its coordinate.
        let path = format!("{}{suffix}", name.replace("_nc4_non_coord_", ""));
        let with_reader =
            |parts: Vec<(usize, Number)>| Ok((parts[0].1, parts.len(), reader(parts)?));
        let (number, count, mut read) = match flaw.clone().map_or(parts, Err).and_then(with_reader)
        {
            Ok(found) => found,
            Err(cause) => {
                return Array {
                    shape: shape.clone(),
                    axes: vec![StatedAxis::default(); shape.len()],
                    ..Array::unusable(&path, cause)
                };
            }
        };
        let content = if count == 2 { Content::Complex } else { Content::Values };
        if is_packed {
            read = by_chunks(read, shape.clone(), chunk.clone(), kept.clone());
        }
        let mut array =
            attributes.apply(Array::new(&path, shape.clone(), content, read), number, is_netcdf);
        array.stated.is_aside = is_label;
        array
    };
    elements::members(&datatype, 0).into_iter().map(array).collect()
}

/// The stored bytes of a file's datasets. Only the library's reader for growing files hands those
/// out whatever their type.
struct Bytes {
    path: PathBuf,
    reader: RefCell<Option<SwmrFileReader>>,
    kept: Rc<Kept>,
}

impl Bytes {
    fn of(path: &Path) -> Rc<Self> {
        Rc::new(Self { path: path.into(), reader: None.into(), kept: Rc::default() })
    }

    fn block(&self, name: &str, ranges: &[Range<usize>]) -> Result<Vec<u8>, Fault> {
        let mut slot = self.reader.borrow_mut();
        let reader = match slot.take() {
            Some(reader) => slot.insert(reader),
            None => {
                slot.insert(SwmrFileReader::open_with_locking(&self.path, FileLocking::Disabled)?)
            }
        };
        let (starts, counts): (Vec<u64>, Vec<u64>) =
            ranges.iter().map(|range| (range.start as u64, range.len() as u64)).unzip();
        Ok(if ranges.is_empty() {
            reader.read_dataset_raw(name)
        } else {
            reader.read_slice_raw(name, &starts, &counts)
        }?)
    }

    fn reader(
        self: &Rc<Self>,
        name: &str,
        width: usize,
        parts: Vec<(usize, Number)>,
    ) -> BlockReader {
        let (file, name) = (Rc::clone(self), name.to_owned());
        Rc::new(move |ranges| {
            if size(ranges.iter().map(Range::len).chain([width])) > MOST_BLOCK_BYTES {
                return Err(Fault::TooLarge(format!(
                    "its elements of {width} bytes are too large"
                )));
            }
            let bytes = file.block(&name, ranges)?;
            let mut each = parts.iter().map(|&(start, number)| {
                let mut values = Vec::new();
                number.decode_into(
                    &mut values,
                    bytes.get(start..).unwrap_or_default(),
                    width.max(1),
                );
                values
            });
            Ok(match (each.next().unwrap_or_default(), each.next()) {
                (re, Some(im)) => re.into_iter().zip(im).flat_map(<[f64; 2]>::from).collect(),
                (values, None) => values,
            })
        })
    }
}
