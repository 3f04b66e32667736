//! The links of an HDF5 file's groups, and its global heap.
//!
//! A dataset names its dimension scales by their addresses, and the library tells neither those
//! nor the links that lead nowhere. So the groups are walked here, with the library's decoders.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use rust_hdf5::format::btree_v1::BTreeV1Node;
use rust_hdf5::format::dense_link::read_dense_links;
use rust_hdf5::format::global_heap::{GlobalHeapCollection, decode_vlen_reference};
use rust_hdf5::format::local_heap::{LocalHeapHeader, local_heap_get_string};
use rust_hdf5::format::messages::data_layout::DataLayoutMessage;
use rust_hdf5::format::messages::link::{LinkMessage, LinkTarget};
use rust_hdf5::format::messages::link_info::LinkInfoMessage;
use rust_hdf5::format::symbol_table::SymbolTableNode;
use rust_hdf5::format::{BlockReader, FormatContext, FormatResult};

use crate::Fault;

const MOST_BLOCK_BYTES: usize = 1 << 26;
/// The types of a header's messages.
const LINK_INFO: u64 = 2;
const LINK: u64 = 6;
const LAYOUT: u64 = 8;
const CONTINUATION: u64 = 16;
const SYMBOL_TABLE: u64 = 17;

pub(super) struct Structure {
    file: File,
    /// Addresses count from the superblock.
    base: u64,
    length: u64,
    context: FormatContext,
    root: u64,
    heaps: HashMap<u64, Option<GlobalHeapCollection>>,
    /// The blocks that the walk has read, since a damaged file may have a loop of them.
    seen: HashSet<u64>,
}

/// Each link's path, with the address that it leads to if it is a hard one.
pub(super) type Links = Vec<(String, Option<u64>)>;

fn integer(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

impl Structure {
    /// The superblock says where the file ends. The library does not look, and reads zeros past the end.
    pub fn open(path: &Path, base: u64) -> Result<Self, Fault> {
        let (mut file, mut block) = (File::open(path)?, Vec::new());
        file.seek(SeekFrom::Start(base))?;
        (&file).take(96).read_to_end(&mut block)?;
        block.resize(96, 0);
        // By version: where the size of an address is, the first of them, and which is the root's.
        let (sizes, first, root) = match block[8] {
            version @ 0..=1 => (13, 24 + 4 * usize::from(version), 5),
            _ => (9, 12, 3),
        };
        let context = FormatContext {
            sizeof_addr: block[sizes].clamp(1, 8),
            sizeof_size: block[sizes + 1].clamp(1, 8),
        };
        let size = usize::from(context.sizeof_addr);
        let address = |number: usize| integer(&block[first + number * size..][..size]);
        let (end, root, length) = (address(2), address(root), file.metadata()?.len());
        if end > length {
            return Err(Fault::Damaged(format!(
                "it is truncated: it has {length} of its {end} bytes"
            )));
        }
        Ok(Self { file, base, length, context, root, heaps: HashMap::new(), seen: HashSet::new() })
    }

    pub fn links(&mut self) -> Links {
        let (mut links, mut objects) = (Links::new(), vec![(String::new(), self.root)]);
        while let Some((group, address)) = objects.pop() {
            for (name, address) in self.members(address).unwrap_or_default() {
                let path = format!("{group}{name}");
                objects.extend(address.map(|address| (format!("{path}/"), address)));
                links.push((path, address));
            }
        }
        links
    }

    /// Where the values of the dataset at an address are.
    pub fn layout(&mut self, address: u64) -> Option<DataLayoutMessage> {
        self.seen.clear();
        let (_, bytes) = self.messages(address)?.into_iter().find(|(kind, _)| *kind == LAYOUT)?;
        Some(DataLayoutMessage::decode(&bytes, &self.context).ok()?.0)
    }

    /// The sequences in an attribute of variable length.
    pub fn sequences(&mut self, attribute: &[u8]) -> Vec<Vec<u8>> {
        let width = 8 + usize::from(self.context.sizeof_addr);
        let sequence = |reference: &[u8]| {
            let (_, address, number) = decode_vlen_reference(reference, &self.context).ok()?;
            if !self.heaps.contains_key(&address) {
                let heap = self.heap(address);
                self.heaps.insert(address, heap);
            }
            Some(self.heaps[&address].as_ref()?.get_object(number.try_into().ok()?)?.to_vec())
        };
        attribute.chunks(width).take(64).map(sequence).map(Option::unwrap_or_default).collect()
    }

    pub fn addresses(&self, references: &[u8]) -> Vec<u64> {
        references.chunks_exact(self.context.sizeof_addr.into()).map(integer).collect()
    }

    fn heap(&mut self, address: u64) -> Option<GlobalHeapCollection> {
        let size =
            GlobalHeapCollection::decode_size(&self.block(address, 16), &self.context).ok()?;
        Some(GlobalHeapCollection::decode(&self.block(address, size), &self.context).ok()?.0)
    }

    /// As much of it as there is.
    fn block(&mut self, address: u64, bytes: usize) -> Vec<u8> {
        let (start, mut block) = (self.base.saturating_add(address), Vec::new());
        let bytes = (bytes.min(MOST_BLOCK_BYTES) as u64).min(self.length.saturating_sub(start));
        block.reserve(bytes as usize);
        let read = self
            .file
            .seek(SeekFrom::Start(start))
            .and_then(|_| (&self.file).take(bytes).read_to_end(&mut block));
        read.map_or(Vec::new(), |_| block)
    }

    /// A group's links; none, for any other object.
    fn members(&mut self, address: u64) -> Option<Links> {
        let mut links = Links::new();
        let of_message = |link: LinkMessage| match link.target {
            LinkTarget::Hard { address } => (link.name, Some(address)),
            _ => (link.name, None),
        };
        let context = self.context;
        for (kind, bytes) in self.messages(address)? {
            match kind {
                LINK => links.push(of_message(LinkMessage::decode(&bytes, &context).ok()?.0)),
                LINK_INFO => {
                    let info = LinkInfoMessage::decode(&bytes, &context).ok()?.0;
                    let records = read_dense_links(&info, &context, self).ok()?.records;
                    links.extend(records.into_iter().flat_map(|record| record.1).map(of_message));
                }
                SYMBOL_TABLE => match self.addresses(&bytes)[..] {
                    [tree, heap, ..] => links.extend(self.symbols(tree, heap)?),
                    _ => return None,
                },
                _ => {}
            }
        }
        Some(links)
    }

    /// The type and the bytes of each message in an object's header, of version 1 or 2.
    fn messages(&mut self, address: u64) -> Option<Vec<(u64, Vec<u8>)>> {
        let start = self.block(address, 40);
        let (is_new, flags) = (start.starts_with(b"OHDR"), *start.get(5)?);
        let (size, first) = match is_new {
            true => {
                let at =
                    6 + 16 * usize::from(flags & 0x20 != 0) + 4 * usize::from(flags & 0x10 != 0);
                (at..at + (1 << (flags & 3)), at + (1 << (flags & 3)))
            }
            false => (8..12, 16),
        };
        // The bytes of a message's type, and of all that comes before its content.
        let (type_bytes, head) =
            if is_new { (1, 4 + 2 * usize::from(flags & 4 != 0)) } else { (2, 8) };
        let (mut chunks, mut messages) =
            (vec![(address.checked_add(first as u64)?, integer(start.get(size)?))], Vec::new());
        while let Some((address, size)) = chunks.pop().filter(|chunk| self.seen.insert(chunk.0)) {
            let chunk = self.block(address, size as usize);
            let mut rest = &chunk[..];
            while let Some((envelope, after)) = rest.split_at_checked(head) {
                let (kind, size) =
                    (integer(&envelope[..type_bytes]), integer(&envelope[type_bytes..][..2]));
                let Some((content, after)) = after.split_at_checked(size as usize) else { break };
                if kind == CONTINUATION {
                    let (address, size) =
                        content.split_at_checked(self.context.sizeof_addr.into())?;
                    let size = integer(size.get(..self.context.sizeof_size.into())?);
                    // A newer chunk has a signature in front, and a checksum behind.
                    let frame = if is_new { 4 } else { 0 };
                    chunks
                        .push((integer(address).checked_add(frame)?, size.checked_sub(2 * frame)?));
                } else if [LINK, LINK_INFO, LAYOUT, SYMBOL_TABLE].contains(&kind) {
                    messages.push((kind, content.to_vec()));
                }
                rest = after;
            }
        }
        Some(messages)
    }

    /// An older group keeps its links in a B-tree, and their names in a heap.
    fn symbols(&mut self, tree: u64, heap: u64) -> Option<Links> {
        let (address_bytes, size_bytes) =
            (self.context.sizeof_addr.into(), self.context.sizeof_size.into());
        let heap =
            LocalHeapHeader::decode(&self.block(heap, 32), address_bytes, size_bytes).ok()?;
        let (names, mut nodes, mut links) =
            (self.block(heap.data_addr, heap.data_size as usize), vec![tree], Links::new());
        while let Some(address) = nodes.pop().filter(|&address| self.seen.insert(address)) {
            // Both kinds of node count their entries here, and none takes over 40 bytes.
            let entries = integer(self.block(address, 8).get(6..8)?) as usize;
            let node = self.block(address, 32 + 40 * entries);
            if node.starts_with(b"TREE") {
                nodes.extend(
                    BTreeV1Node::decode(&node, address_bytes, size_bytes, u16::MAX).ok()?.children,
                );
                continue;
            }
            for entry in
                SymbolTableNode::decode(&node, address_bytes, size_bytes, u16::MAX).ok()?.entries
            {
                let address = Some(entry.obj_header_addr).filter(|&address| address < self.length);
                links.push((local_heap_get_string(&names, entry.name_offset).ok()?, address));
            }
        }
        Some(links)
    }
}

impl BlockReader for Structure {
    fn read_block(&mut self, address: u64, bytes: u64) -> FormatResult<Vec<u8>> {
        Ok(self.block(address, bytes as usize))
    }
}
