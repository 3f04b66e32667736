//! The all-to-all between the sweeps, when several ranks share the plane.
//!
//! Each rank keeps its own rows of every block. To work on one of its own blocks, it collects that
//! block's rows from the others, and sends the results back at once, while they are in the cache.
//! So the exchange goes in rounds, and needs memory for only one block on each thread.

use std::ops::Range;

use super::super::modes::Modes;
use super::columns::FIELDS;
use crate::storage::Aligned;

/// A rank's part of one block: its rows of each field, one field after the other.
#[derive(Clone)]
pub(super) struct Part {
    /// Where these lie in a whole column, in numbers.
    rows: Range<usize>,
    /// The numbers from one field to the next.
    pub stride: usize,
}

impl Part {
    pub fn of(modes: &Modes, rank: usize) -> Self {
        let (tiles, tile) =
            (modes.ranks.share_of(rank, modes.ny.div_ceil(modes.lanes)), 2 * modes.lanes.pow(2));
        // An odd number of tiles keeps the rows of sweep 2 from sharing cache sets.
        let padded = if tiles.len() < 16 { tiles.len() } else { tiles.len() | 1 };
        Self { rows: tile * tiles.start..tile * tiles.end, stride: tile * padded }
    }

    pub fn tiles(&self, lanes: usize) -> usize {
        self.rows.len() / (2 * lanes.pow(2))
    }

    pub fn length(&self) -> usize {
        FIELDS * self.stride
    }
}

/// One thread's block, as whole columns and as each rank's part.
pub(super) struct Visitor {
    pub columns: Aligned,
    /// This rank's own is empty, since it stays where it is kept.
    parcels: Vec<(Part, Aligned)>,
    own: usize,
}

impl Visitor {
    pub fn new(modes: &Modes) -> Self {
        let (own, count) = (modes.ranks.own(), modes.ranks.count());
        let parcel = |rank: usize| {
            let part = Part::of(modes, rank);
            let values = Aligned::zeros(if rank == own { 0 } else { part.length() });
            (part, values)
        };
        let column = Part::of(modes, count - 1).rows.end + 2 * modes.lanes.pow(2);
        let columns = Aligned::zeros(if count > 1 { FIELDS * column } else { 0 });
        Self { columns, parcels: (0..count).map(parcel).collect(), own }
    }

    /// Joins the parts of the two products.
    pub fn unpack(&mut self, own: &[f64]) {
        let length = self.columns.len() / FIELDS;
        for (rank, (part, parcel)) in self.parcels.iter().enumerate() {
            let values = if rank == self.own { own } else { parcel };
            for (field, column) in self.columns.chunks_mut(length).take(2).enumerate() {
                column[part.rows.clone()]
                    .copy_from_slice(&values[field * part.stride..][..part.rows.len()]);
            }
        }
    }

    /// Splits the six derivatives into their parts.
    pub fn pack(&mut self, own: &mut [f64]) {
        let length = self.columns.len() / FIELDS;
        for (rank, (part, parcel)) in self.parcels.iter_mut().enumerate() {
            let values = if rank == self.own { &mut *own } else { parcel };
            for (field, column) in self.columns.chunks(length).enumerate() {
                values[field * part.stride..][..part.rows.len()]
                    .copy_from_slice(&column[part.rows.clone()]);
            }
        }
    }
}

/// Which way a round's messages go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    /// The two products, to the rank that has the block.
    Collect,
    /// The six derivatives, to the ranks that have the rows.
    Return,
}

/// One round's messages: for the blocks with these numbers on each rank. `halfway` has this rank's
/// part of every block.
pub(super) fn exchange<'a>(
    modes: &Modes,
    round: Range<usize>,
    way: Way,
    halfway: &'a mut [f64],
    visitors: impl Iterator<Item = &'a mut Visitor>,
) {
    let (ranks, fields) = (&modes.ranks, if way == Way::Collect { 2 } else { FIELDS });
    let (own, blocks_of) =
        (Part::of(modes, ranks.own()), |rank| ranks.share_of(rank, modes.blocks()));
    let (mut kept, mut parcels) = (Vec::new(), Vec::new());
    let (mut blocks, mut passed) = (halfway.chunks_mut(own.length().max(1)), 0);
    for rank in (0..ranks.count()).filter(|&rank| rank != ranks.own()) {
        for block in blocks_of(rank).skip(round.start).take(round.len()) {
            kept.extend(
                blocks.nth(block - passed).map(|part| (rank, &mut part[..fields * own.stride])),
            );
            passed = block + 1;
        }
    }
    for (visitor, _) in visitors.zip(blocks_of(ranks.own()).skip(round.start).take(round.len())) {
        let others =
            visitor.parcels.iter_mut().enumerate().filter(|(_, (_, parcel))| !parcel.is_empty());
        parcels.extend(
            others.map(|(rank, (part, parcel))| (rank, &mut parcel[..fields * part.stride])),
        );
    }
    let (sends, mut receives) = if way == Way::Collect { (kept, parcels) } else { (parcels, kept) };
    let sends: Vec<(usize, &[f64])> =
        sends.into_iter().map(|(rank, values)| (rank, &*values)).collect();
    ranks.exchange(&sends, &mut receives);
}
