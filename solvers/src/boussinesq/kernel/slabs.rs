//! The all-to-all between the sweeps, when several ranks share the plane.
//!
//! Each rank keeps its own rows of every block. To work on one of its own blocks, it collects that
//! block's rows from the others, and sends the results back at once, while they are in the cache.
//! So the exchange goes in rounds, and needs memory for only one block on each thread.

use std::ops::Range;

use super::super::modes::Modes;
use super::columns::FIELDS;

/// A rank's part of one block: its rows of each field, one field after the other.
pub(super) struct Part {
    /// Where these lie in a whole column, in numbers.
    rows: Range<usize>,
    /// The numbers from one field to the next.
    pub stride: usize,
}

impl Part {
    pub fn of(modes: &Modes, rank: usize) -> Self {
        let tiles = modes.ranks.share_of(rank, modes.ny.div_ceil(modes.lanes));
        // An odd number of tiles keeps the rows of sweep 2 from sharing cache sets.
        let padded = if tiles.len() < 16 { tiles.len() } else { tiles.len() | 1 };
        let tile = 2 * modes.lanes.pow(2);
        Self { rows: tile * tiles.start..tile * tiles.end, stride: tile * padded }
    }

    pub fn tiles(&self, lanes: usize) -> usize {
        self.rows.len() / (2 * lanes.pow(2))
    }

    pub fn length(&self) -> usize {
        FIELDS * self.stride
    }

    /// Copies this rank's own rows between where they are kept and a block of whole columns.
    pub fn copy(&self, way: Way, kept: &mut [f64], columns: &mut [f64]) {
        for (field, column) in
            columns.chunks_mut(columns.len() / FIELDS).take(way.fields()).enumerate()
        {
            let kept = &mut kept[field * self.stride..][..self.rows.len()];
            match way {
                Way::Collect => column[self.rows.clone()].copy_from_slice(kept),
                Way::Return => kept.copy_from_slice(&column[self.rows.clone()]),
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

impl Way {
    fn fields(self) -> usize {
        if self == Self::Collect { 2 } else { FIELDS }
    }
}

/// One round's messages: for the blocks with these numbers on each rank. `halfway` has this rank's
/// part of every block, and `blocks` the whole columns of its own.
pub(super) fn exchange<'a>(
    modes: &Modes,
    round: Range<usize>,
    way: Way,
    halfway: &'a mut [f64],
    blocks: impl Iterator<Item = &'a mut [f64]>,
) {
    let (ranks, mut kept, mut visiting) = (&modes.ranks, Vec::new(), Vec::new());
    let due =
        |rank: usize| ranks.share_of(rank, modes.blocks()).skip(round.start).take(round.len());
    let own = Part::of(modes, ranks.own());
    let (mut parts, mut passed) = (halfway.chunks_mut(own.length().max(1)), 0);
    for rank in (0..ranks.count()).filter(|&rank| rank != ranks.own()) {
        for block in due(rank) {
            let fields =
                parts.nth(block - passed).into_iter().flat_map(|part| part.chunks_mut(own.stride));
            kept.extend(
                fields.take(way.fields()).map(|field| (rank, &mut field[..own.rows.len()])),
            );
            passed = block + 1;
        }
    }
    for block in blocks.take(due(ranks.own()).len()) {
        for mut column in block.chunks_mut(block.len() / FIELDS).take(way.fields()) {
            for rank in 0..ranks.count() {
                let rows = column.split_off_mut(..Part::of(modes, rank).rows.len());
                visiting.extend(
                    rows.filter(|rows| rank != ranks.own() && !rows.is_empty())
                        .map(|rows| (rank, rows)),
                );
            }
        }
    }
    let (sends, mut receives) =
        if way == Way::Collect { (kept, visiting) } else { (visiting, kept) };
    let sends: Vec<(usize, &[f64])> =
        sends.into_iter().map(|(rank, values)| (rank, &*values)).collect();
    ranks.exchange(&sends, &mut receives);
}
