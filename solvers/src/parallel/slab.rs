//! A domain that the ranks split along its last axis. A row is all that lies at one node of that axis.

use std::ops::Range;

use ringless_basis::Domain;

use super::ranks::Ranks;

/// A rank works on whole lines of about so many nodes at a time.
const NODES_A_ROUND: usize = 1 << 14;

/// This rank's rows of a domain.
#[derive(Clone)]
pub(crate) struct Slab {
    pub domain: Domain,
    pub ranks: Ranks,
    pub rows: Range<usize>,
    /// Its nodes along each axis.
    pub shape: Vec<usize>,
}

impl Slab {
    pub fn new(domain: Domain, ranks: &Ranks) -> Self {
        let mut shape: Vec<usize> = domain.grids().iter().map(|grid| grid.points()).collect();
        let rows = ranks.share(shape.pop().unwrap_or(1));
        shape.push(rows.len());
        Self { domain, ranks: ranks.clone(), rows, shape }
    }

    pub fn points(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn is_split(&self, axis: usize) -> bool {
        self.ranks.count() > 1 && axis + 1 == self.shape.len()
    }

    /// The numbers of the lines along an axis that pass through it.
    pub fn lines(&self, axis: usize) -> Range<usize> {
        let count = self.points() / self.shape[axis];
        let first = if axis + 1 == self.shape.len() {
            0
        } else {
            count / self.rows.len() * self.rows.start
        };
        first..first + count
    }

    /// The root of the mean square over the whole domain, from that over this slab.
    pub fn rms(&self, own: f64) -> f64 {
        let share = self.points() as f64 / self.domain.points() as f64;
        if self.ranks.count() > 1 { self.ranks.sum([share * own * own])[0].sqrt() } else { own }
    }
}

/// Gets the numbers of some whole lines, their state if there is one, and their result.
type Visit<'a> = &'a mut dyn FnMut(Range<usize>, Option<&[f64]>, &mut [f64]);

/// The lines along the last axis. In each round every rank collects a few, works on them, and
/// sends the results back. So they never take much memory.
pub(crate) struct Columns {
    ranks: Ranks,
    /// The count of rows, and of lines.
    height: usize,
    width: usize,
    /// The state and the result on the lines of a round.
    whole: [Vec<f64>; 2],
    /// For each rank: our rows of its lines.
    parts: Vec<Vec<f64>>,
}

impl Columns {
    pub fn new(slab: &Slab) -> Self {
        let (last, parts) = (slab.shape.len() - 1, vec![Vec::new(); slab.ranks.count()]);
        let (height, width) = (slab.domain.grids()[last].points(), slab.domain.stride(last));
        Self { ranks: slab.ranks.clone(), height, width, whole: Default::default(), parts }
    }

    /// Without a state `q`, the work finds the lines of `out` where it is to write.
    pub fn visit(&mut self, q: Option<&[f64]>, (out, adds): (&mut [f64], bool), work: Visit) {
        let (own, count, width) = (self.ranks.own(), self.ranks.count(), self.width);
        let each =
            (NODES_A_ROUND / self.height).clamp(1, width.div_ceil(count)).next_multiple_of(8);
        let components = out.len() / (width * self.ranks.share(self.height).len());
        for first in (0..width).step_by(each * count) {
            let start = |rank: usize| (first + rank * each).min(width);
            let lines = |rank: usize| start(rank)..start(rank + 1);
            for (rank, part) in self.parts.iter_mut().enumerate() {
                part.clear();
                let rows = q.unwrap_or(out).chunks(width);
                rows.for_each(|row| part.extend_from_slice(&row[lines(rank)]));
            }
            let size = components * self.height * lines(own).len();
            self.whole.iter_mut().for_each(|whole| whole.resize(size, 0.0));
            self.exchange(usize::from(q.is_none()), components, true);
            if let ([state, result], 1..) = (&mut self.whole, size) {
                work(lines(own), q.map(|_| &**state), result);
            }
            self.exchange(1, components, false);
            for (rank, part) in self.parts.iter().enumerate().filter(|(_, part)| !part.is_empty()) {
                for (row, values) in out.chunks_mut(width).zip(part.chunks(lines(rank).len())) {
                    let pairs = row[lines(rank)].iter_mut().zip(values);
                    pairs.for_each(|(out, value)| *out = if adds { *out + value } else { *value });
                }
            }
        }
    }

    /// Moves each quantity from the parts to one of the whole arrays, or back.
    fn exchange(&mut self, array: usize, components: usize, collects: bool) {
        let Self { ranks, height, whole, parts, .. } = self;
        let (mut of_parts, mut of_whole) = (Vec::new(), Vec::new());
        for (rank, part) in parts.iter_mut().enumerate() {
            let size = (part.len() / components).max(1);
            of_parts.extend(part.chunks_mut(size).map(|values| (rank, values)));
        }
        let lines = whole[array].len() / (components * *height);
        let mut rest = &mut whole[array][..];
        for rank in (0..components * ranks.count()).map(|number| number % ranks.count()) {
            let rows = rest.split_off_mut(..lines * ranks.share_of(rank, *height).len());
            of_whole.extend(rows.filter(|rows| !rows.is_empty()).map(|rows| (rank, rows)));
        }
        let (from, to) = if collects { (of_parts, of_whole) } else { (of_whole, of_parts) };
        let is_own = |(rank, _): &(usize, &mut [f64])| *rank == ranks.own();
        let [(kept, sends), (places, mut receives)] =
            [from, to].map(|all| all.into_iter().partition::<Vec<_>, _>(is_own));
        places.into_iter().zip(kept).for_each(|((_, to), (_, from))| to.copy_from_slice(from));
        let sends: Vec<_> = sends.into_iter().map(|(rank, values)| (rank, &*values)).collect();
        ranks.exchange(&sends, &mut receives);
    }
}
