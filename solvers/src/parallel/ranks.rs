//! Processes that share one run, each with a slab of its fields.

use std::fmt;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How the ranks of a run reach each other, such as by MPI.
///
/// Its methods are called only on the thread that drives the run. A failure must end the process.
pub trait Messenger: Send + Sync + RefUnwindSafe {
    /// The number of this rank, from 0.
    fn rank(&self) -> usize;

    /// How many there are.
    fn count(&self) -> usize;

    /// How many of them share this rank's memory, with itself.
    fn count_here(&self) -> usize;

    /// Sends and receives some messages at once, each with the number of another rank. Those
    /// between two ranks arrive in the order in which they are listed.
    fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]);

    /// Replaces each value by its sum over the ranks, which all call this.
    fn sum(&self, values: &mut [f64]);

    /// The same for its greatest value.
    fn max(&self, values: &mut [f64]);
}

/// The ranks of a run. The default is one process, alone.
#[derive(Clone, Default)]
pub struct Ranks(Option<Arc<dyn Messenger>>);

impl fmt::Debug for Ranks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rank {} of {}", self.own(), self.count())
    }
}

impl Ranks {
    /// Those that a messenger connects.
    pub fn new(messenger: impl Messenger + 'static) -> Self {
        Self((messenger.count() > 1).then(|| Arc::new(messenger) as _))
    }

    /// The number of this rank, from 0.
    pub fn own(&self) -> usize {
        self.0.as_ref().map_or(0, |messenger| messenger.rank())
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, |messenger| messenger.count())
    }

    /// How many of them share this rank's memory, with itself.
    pub fn count_here(&self) -> usize {
        self.0.as_ref().map_or(1, |messenger| messenger.count_here())
    }

    /// A rank's even share of so many things. It may be empty.
    pub fn share_of(&self, rank: usize, things: usize) -> Range<usize> {
        let start = |rank: usize| (rank * things).div_ceil(self.count());
        start(rank)..start(rank + 1)
    }

    /// This rank's share.
    pub fn share(&self, things: usize) -> Range<usize> {
        self.share_of(self.own(), things)
    }

    /// As [`Messenger::exchange`].
    pub fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]) {
        self.0.iter().for_each(|messenger| messenger.exchange(sends, receives));
    }

    /// As [`Messenger::sum`].
    pub fn sum<V: AsMut<[f64]>>(&self, mut values: V) -> V {
        self.0.iter().for_each(|messenger| messenger.sum(values.as_mut()));
        values
    }

    /// As [`Messenger::max`].
    pub fn max<V: AsMut<[f64]>>(&self, mut values: V) -> V {
        self.0.iter().for_each(|messenger| messenger.max(values.as_mut()));
        values
    }

    /// The least of the ranks' counts.
    pub(crate) fn least(&self, own: usize) -> usize {
        -self.max([-(own as f64)])[0] as usize
    }

    /// Whether something holds on any rank.
    pub fn any(&self, holds: bool) -> bool {
        self.max([f64::from(holds)]) == [1.0]
    }

    /// The least and the greatest of all ranks' values.
    pub fn range_of(&self, values: &[f64]) -> (f64, f64) {
        let (low, high) = ringless_basis::range_of(values);
        let [depth, high] = self.max([-low, high]);
        (-depth, high)
    }

    /// The text of the lowest rank that has one.
    pub fn first_text(&self, own: Option<&str>) -> Option<String> {
        let first = self.least(own.map_or(self.count(), |_| self.own()));
        let own = own.filter(|_| first == self.own()).unwrap_or_default();
        let mut bytes: Vec<f64> = own.bytes().map(f64::from).collect();
        bytes.resize(self.max([own.len() as f64])[0] as usize, 0.0);
        let bytes: Vec<u8> = self.max(bytes).into_iter().map(|byte| byte as u8).collect();
        (first < self.count()).then(|| String::from_utf8_lossy(&bytes).into())
    }

    /// An all-to-all: from this rank's rows of a matrix to its columns, one after the other. Rows
    /// that no rank has are left as they are. Only one message at a time takes memory.
    ///
    /// # Panics
    /// If the arrays do not have those rows and columns.
    pub fn transpose<const N: usize>(
        &self,
        rows: &[[f64; N]],
        rows_of: impl Fn(usize) -> Range<usize>,
        columns: &mut [[f64; N]],
        columns_of: impl Fn(usize) -> Range<usize>,
    ) {
        let (own, count) = (self.own(), self.count());
        let width = columns_of(count - 1).end;
        let height = columns.len().checked_div(columns_of(own).len()).unwrap_or(1);
        let mut place = |rank: usize, part: &[[f64; N]], stride: usize, first: usize| {
            // A few rows at a time, so that each line of the cache is written once.
            for band in rows_of(rank).step_by(8) {
                for (k, column) in columns.chunks_exact_mut(height).enumerate() {
                    for row in band..rows_of(rank).end.min(band + 8) {
                        column[row] = part[(row - rows_of(rank).start) * stride + first + k];
                    }
                }
            }
        };
        place(own, rows, width, columns_of(own).start);
        for shift in 1..count {
            let (to, from) = ((own + shift) % count, (own + count - shift) % count);
            let sent: Vec<[f64; N]> =
                rows.chunks_exact(width).flat_map(|row| &row[columns_of(to)]).copied().collect();
            let mut part = vec![[0.0; N]; rows_of(from).len() * columns_of(own).len()];
            self.exchange(&[(to, sent.as_flattened())], &mut [(from, part.as_flattened_mut())]);
            place(from, &part, columns_of(own).len(), 0);
        }
    }
}
