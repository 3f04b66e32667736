//! The sweeps over memory at one level of vector instructions: their storage, and their jobs.

use std::panic::{RefUnwindSafe, UnwindSafe};

use ndarray::{ArrayViewMut2, ArrayViewMut3, Axis};

use super::super::modes::Modes;
use super::columns::{self, Block, FIELDS, Update};
use super::rows;
use super::slabs::{self, Part, Way};
use crate::lanes::ahead::Ahead;
use crate::lanes::fft::LaneFft;
use crate::lanes::pack::{Wide, packs, packs_mut};
use crate::parallel::jobs::{each, share_out};
use crate::parallel::storage::Aligned;

/// What a sweep along y does.
pub(super) enum Task<'a> {
    /// Sweep 1.
    Load,
    /// The same for ρ − ρ̄, ω and ∇ρ.
    Inspect,
    /// Sweep 3 into a state, and sweep 1 of that.
    Update(Update<'a>, &'a mut [f64]),
}

pub(super) trait Sweeps: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns this rank's Σ |ρ̂|² and Σ |ω̂|² of an update.
    fn along_y(&mut self, modes: &Modes, start: &[f64], task: Task) -> [f64; 2];

    /// Sweep 2, with this rank's max (|u|/Δx + |v|/Δy) first in the result; or else the extrema
    /// of the fields of [`Task::Inspect`].
    fn along_x(&mut self, modes: &Modes, multiplies: bool) -> [f64; 4];
}

pub(super) struct OnLanes<S, const W: usize> {
    simd: S,
    ffts: [LaneFft; 2],
    /// The fields between their two transforms: this rank's part of every block.
    halfway: Aligned,
    part: Part,
    workers: Vec<Worker>,
}

/// One thread's scratch, and its part of two reductions. No two share a line of the cache.
#[repr(align(128))]
struct Worker {
    lines: Aligned,
    /// With several ranks: the whole columns of the block that it works on.
    block: Aligned,
    maxima: [f64; 4],
    squares: [f64; 2],
}

impl Worker {
    fn add(&mut self, squares: [f64; 2]) {
        self.squares = [0, 1].map(|field| self.squares[field] + squares[field]);
    }
}

impl<S: Wide<W> + UnwindSafe + RefUnwindSafe, const W: usize> OnLanes<S, W> {
    pub fn boxed(simd: S, modes: &Modes) -> Option<Box<dyn Sweeps>> {
        let column = 2 * W * W * (modes.ny.div_ceil(W) | 1);
        let worker = |_| Worker {
            // The gaps keep the three lines from sharing cache sets.
            lines: Aligned::zeros(3 * 2 * W * (modes.nx + 64 / W)),
            block: if modes.ranks.count() > 1 {
                Aligned::in_huge_pages(FIELDS * column)
            } else {
                Aligned::zeros(0)
            },
            maxima: [0.0; 4],
            squares: [0.0; 2],
        };
        // Small grids are done before a second thread would wake.
        let threads = rayon::current_num_threads().min(modes.nx * modes.ny / 8192).max(1);
        // All ranks must take as many blocks in a round.
        let threads = modes.ranks.least(threads);
        let part = Part::of(modes, modes.ranks.own());
        Some(Box::new(Self {
            simd,
            ffts: [LaneFft::new(modes.nx, W)?, LaneFft::new(modes.ny, W)?],
            halfway: Aligned::zeros(modes.blocks() * part.length()),
            workers: (0..threads).map(worker).collect(),
            part,
        }))
    }
}

impl<S: Wide<W> + UnwindSafe + RefUnwindSafe, const W: usize> Sweeps for OnLanes<S, W> {
    fn along_y(&mut self, modes: &Modes, start: &[f64], task: Task) -> [f64; 2] {
        let Self { simd, ffts: [_, fft], halfway, part, workers } = self;
        let (inspects, own) = (matches!(task, Task::Inspect), modes.ranks.share(modes.blocks()));
        let (update, next) = match task {
            Task::Update(update, next) => (Some(update), next),
            _ => (None, &mut [][..]),
        };
        // A field of a block, and of those that the other ranks work on meanwhile.
        let (first, count) = (halfway.as_ptr().addr(), modes.ranks.count());
        let field = |block: usize, field: usize| {
            let offset = block.wrapping_mul(part.length()).wrapping_add(field * part.stride);
            let start = std::ptr::without_provenance::<f64>(first).wrapping_add(offset);
            Ahead::stretches(start, part.stride, modes.blocks() / count * part.length(), count)
        };
        let work = |number: usize, fields: &mut [f64], next: &mut [f64], further: isize| {
            let start = &start[number * 4 * W * modes.ny..][..4 * W * modes.ny];
            // Each transform fetches what is needed soon after it: the two states, the places of
            // the four gradients, and the products of this thread's next block.
            let [of_start, of_next] =
                [start, next].map(|state| Ahead::line(state.as_ptr(), state.len()));
            let later = number.wrapping_add_signed(further);
            let ahead = [
                of_start,
                of_next,
                field(number, 2),
                field(number, 3),
                field(number, 4),
                field(number, 5),
                field(later, 0),
                field(later, 1),
            ]
            .map(|ahead| ahead.spread_over(fft.lines_ahead(W)));
            let fields = lines(packs_mut(fields), modes.ny);
            let block = &mut Block { modes, fft, number, fields, ahead };
            let (start, next) = (packs(start).as_chunks().0, packs_mut(next).as_chunks_mut().0);
            let Some(update) = &update else {
                columns::differentiate(*simd, block, start, inspects);
                return [0.0; 2];
            };
            columns::update(*simd, block, update, start, next)
        };
        let mut next = chunks(next, own.len());
        workers.iter_mut().for_each(|worker| worker.squares = [0.0; 2]);
        if modes.ranks.count() == 1 {
            let jobs = chunks(halfway, own.len()).zip(next).enumerate();
            share_out(workers, jobs, |worker, (number, (fields, next)), further| {
                worker.add(work(number, fields, next, further));
            });
        } else {
            let (most, threads) = (modes.ranks.share_of(0, modes.blocks()).len(), workers.len());
            for round in (0..most).step_by(threads).map(|first| first..first + threads) {
                if update.is_some() {
                    let blocks = workers.iter_mut().map(|worker| &mut *worker.block);
                    slabs::exchange(modes, round.clone(), Way::Collect, halfway, blocks);
                }
                let kept = &mut halfway[own.start * part.length()..own.end * part.length()];
                let kept = chunks(kept, own.len()).enumerate().skip(round.start);
                let mut jobs: Vec<_> = workers.iter_mut().zip(kept).zip(&mut next).collect();
                each(&mut jobs, |_, ((worker, (number, kept)), next)| {
                    part.copy(Way::Collect, kept, &mut worker.block);
                    let squares = work(*number, &mut worker.block, next, threads as isize);
                    worker.add(squares);
                    part.copy(Way::Return, kept, &mut worker.block);
                });
                let blocks = workers.iter_mut().map(|worker| &mut *worker.block);
                slabs::exchange(modes, round, Way::Return, halfway, blocks);
            }
        }
        [0, 1].map(|field| workers.iter().map(|worker| worker.squares[field]).sum())
    }

    fn along_x(&mut self, modes: &Modes, multiplies: bool) -> [f64; 4] {
        let Self { simd, ffts: [fft, _], halfway, part, workers } = self;
        let (stride, tiles) =
            (part.stride / (2 * W * W), packs_mut(halfway).as_chunks_mut::<W>().0);
        let tiles = ArrayViewMut3::from_shape((modes.blocks(), FIELDS, stride), tiles);
        let mut tiles = tiles.expect("it was made in this shape");
        workers.iter_mut().for_each(|worker| worker.maxima = [0.0; 4]);
        let jobs = tiles.axis_iter_mut(Axis(2)).take(part.tiles(W));
        share_out(workers, jobs, |worker, tiles, further| {
            // The next job's tiles are fetched during this one's four transforms.
            let later = tiles.as_ptr().wrapping_offset(further);
            let ahead = &mut Ahead::stretches(later, 1, stride, tiles.len())
                .spread_over(4 * fft.lines_ahead(W));
            let lines = lines(packs_mut(&mut worker.lines), modes.nx);
            let maxima = match multiplies {
                true => [rows::multiply(*simd, modes, fft, tiles, lines, ahead), 0.0, 0.0, 0.0],
                false => rows::extrema(*simd, fft, tiles, lines),
            };
            worker.maxima = [0, 1, 2, 3].map(|k| worker.maxima[k].max(maxima[k]));
        });
        [0, 1, 2, 3].map(|k| workers.iter().fold(0.0, |most, worker| worker.maxima[k].max(most)))
    }
}

/// The beginnings of N equal parts.
fn lines<T, const N: usize>(values: &mut [T], length: usize) -> [&mut [T]; N] {
    let mut parts = values.chunks_mut(values.len() / N);
    [(); N].map(|()| &mut parts.next().unwrap_or_default()[..length])
}

/// So many equal parts, which may be empty.
fn chunks<T>(
    values: &mut [T],
    count: usize,
) -> impl DoubleEndedIterator<Item = &mut [T]> + ExactSizeIterator {
    let parts = ArrayViewMut2::from_shape((count, values.len() / count.max(1)), values);
    parts
        .expect("the parts fit")
        .into_outer_iter_mut()
        .map(|part| part.into_slice().unwrap_or_default())
}
