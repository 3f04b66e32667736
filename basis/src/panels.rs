//! The matrix–vector kernel of the Legendre solvers.
//!
//! Their matrices live in the second-level cache, and reading them is what takes the time.
//! So one pass serves several vectors, and passes alternate their direction: each begins
//! with the rows that the last one left in the first-level cache.

const ROWS: usize = 16;

/// One column of a panel of `ROWS` rows, aligned to the cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Column([f64; ROWS]);

/// A square matrix, with room for the `V` vectors that it multiplies at once.
#[derive(Debug, Clone)]
pub(crate) struct Panels<const V: usize> {
    columns: Vec<Column>,
    /// The rows that fill no panel, in pieces, padded with zeros like the vectors.
    last_rows: Vec<Column>,
    size: usize,
    upward: bool,
    pub input: [Vec<f64>; V],
    pub output: [Vec<f64>; V],
}

impl<const V: usize> Panels<V> {
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let entry = &|i: usize, j: usize| if j < size { entry(i, j) } else { 0.0 };
        let in_panels = size - size % ROWS;
        let columns = (0..in_panels).step_by(ROWS).flat_map(|top| {
            (0..size).map(move |j| Column(std::array::from_fn(|row| entry(top + row, j))))
        });
        let last_rows = (in_panels..size).flat_map(|i| {
            (0..size)
                .step_by(ROWS)
                .map(move |left| Column(std::array::from_fn(|j| entry(i, left + j))))
        });
        Self {
            columns: columns.collect(),
            last_rows: last_rows.collect(),
            size,
            upward: false,
            input: std::array::from_fn(|_| vec![0.0; size.next_multiple_of(ROWS)]),
            output: std::array::from_fn(|_| vec![0.0; size]),
        }
    }

    /// Fills `output` with the matrix times `input`. It is inlined into its callers, which are
    /// compiled for each instruction set, and say whether theirs has a fused multiply–add.
    #[inline(always)]
    pub fn multiply(&mut self, has_fma: bool) {
        let fused = has_fma || cfg!(target_arch = "aarch64");
        let add_product = |sum: &mut f64, a: f64, b: f64| {
            *sum = if fused { a.mul_add(b, *sum) } else { a * b + *sum };
        };
        let (size, count) = (self.size, self.size / ROWS);
        let input: [&[f64]; V] = std::array::from_fn(|vector| &self.input[vector][..size]);
        self.upward = !self.upward;
        for turn in 0..count {
            let panel = if self.upward { count - 1 - turn } else { turn };
            let mut sums = [[0.0; ROWS]; V];
            for (j, Column(column)) in self.columns[panel * size..][..size].iter().enumerate() {
                for vector in 0..V {
                    for row in 0..ROWS {
                        add_product(&mut sums[vector][row], column[row], input[vector][j]);
                    }
                }
            }
            for (output, sums) in self.output.iter_mut().zip(&sums) {
                output[panel * ROWS..][..ROWS].copy_from_slice(sums);
            }
        }
        for (row, i) in self.last_rows.chunks(size.div_ceil(ROWS)).zip(count * ROWS..) {
            for (input, output) in self.input.iter().zip(&mut self.output) {
                let mut sums = [0.0; ROWS];
                for (Column(entries), x) in row.iter().zip(input.as_chunks::<ROWS>().0) {
                    for j in 0..ROWS {
                        add_product(&mut sums[j], entries[j], x[j]);
                    }
                }
                output[i] = sums.iter().sum();
            }
        }
    }
}
