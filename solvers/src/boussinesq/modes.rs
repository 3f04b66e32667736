//! The Fourier modes of the plane: their wavenumbers, their place in the state, and plain transforms.
//!
//! A real field needs only kₓ ≥ 0. The state is laid out for the kernel: blocks of `lanes` values
//! of kₓ; in each block every k_y; and for each k_y the lanes of Re ρ̂, Im ρ̂, Re ω̂ and Im ω̂.
//! Each rank has a share of the blocks, and a share of the rows of nodes.

use std::f64::consts::TAU;
use std::ops::Range;

use ringless_basis::fft::{self, Fft, Planner};
use ringless_basis::fourier::FourierSeries;
use ringless_basis::{Complex64, Cut, ExponentialFilter, Grid, Interval, NamedCut};

use crate::Ranks;

pub(super) const RHO: usize = 0;
pub(super) const OMEGA: usize = 1;

/// This rank's modes of one field: for each kₓ, every k_y in the FFT's order.
pub(super) type Spectrum = Vec<Complex64>;

pub(super) struct Modes {
    pub nx: usize,
    pub ny: usize,
    pub lanes: usize,
    pub ranks: Ranks,
    pub sides: [Interval; 2],
    /// Δx and Δy.
    pub spacing: [f64; 2],
    /// Wavenumbers and filter factors. Those of x are this rank's, and go on to fill its last block.
    pub k_x: Vec<f64>,
    pub k_y: Vec<f64>,
    pub sigma_x: Vec<f64>,
    pub sigma_y: Vec<f64>,
}

impl Modes {
    pub fn new(
        [x, y]: [&Grid; 2],
        filter: Option<ExponentialFilter>,
        lanes: usize,
        ranks: Ranks,
    ) -> Self {
        let (nx, ny) = (x.points(), y.points());
        let own = ranks.share(nx.div_ceil(2).div_ceil(lanes));
        let along_x: Vec<f64> = (lanes * own.start..lanes * own.end).map(|m| m as f64).collect();
        let along_y: Vec<f64> =
            (0..ny).map(|m| m as f64 - if m > ny / 2 { ny as f64 } else { 0.0 }).collect();
        let k = |numbers: &[f64], grid: &Grid| {
            numbers.iter().map(|m| m * TAU / grid.interval().length()).collect()
        };
        let sigma = |numbers: &[f64], grid: &Grid| {
            let factor = |m: &f64| {
                filter.map_or(1.0, |filter| filter.factor(2.0 * m / grid.points() as f64))
            };
            numbers.iter().map(factor).collect()
        };
        Self {
            nx,
            ny,
            lanes,
            ranks,
            sides: [x.interval(), y.interval()],
            spacing: [x, y].map(|grid| grid.weights()[0]),
            k_x: k(&along_x, x),
            k_y: k(&along_y, y),
            sigma_x: sigma(&along_x, x),
            sigma_y: sigma(&along_y, y),
        }
    }

    /// The count of modes kₓ ≥ 0 that have a sine.
    fn width(&self) -> usize {
        self.nx.div_ceil(2)
    }

    /// The count of all ranks' blocks.
    pub fn blocks(&self) -> usize {
        self.width().div_ceil(self.lanes)
    }

    /// The least wavenumber along an axis.
    pub fn unit(&self, axis: usize) -> f64 {
        TAU / self.sides[axis].length()
    }

    pub fn shell_width(&self) -> f64 {
        shells([self.nx, self.ny], self.sides).1
    }

    pub fn shells(&self) -> usize {
        shells([self.nx, self.ny], self.sides).0
    }

    /// The numbers of a rank's modes along x.
    fn columns_of(&self, rank: usize) -> Range<usize> {
        let blocks = self.ranks.share_of(rank, self.blocks());
        let first_of = |block: usize| self.width().min(block * self.lanes);
        first_of(blocks.start)..first_of(blocks.end)
    }

    fn rows_of(&self, rank: usize) -> Range<usize> {
        self.ranks.share_of(rank, self.ny)
    }

    fn columns(&self) -> usize {
        self.columns_of(self.ranks.own()).len()
    }

    pub fn state_length(&self) -> usize {
        4 * self.k_x.len() * self.ny
    }

    /// The pairs of a value along x and one along y, for each entry of a spectrum.
    fn pairs(&self, x: &[f64], y: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        x[..self.columns()].iter().flat_map(move |&x| y.iter().map(move |&y| (x, y)))
    }

    /// (kₓ, k_y) for each entry of a spectrum.
    pub fn wavenumbers(&self) -> impl Iterator<Item = (f64, f64)> {
        self.pairs(&self.k_x, &self.k_y)
    }

    /// The filter's factor for each.
    pub fn sigmas(&self) -> impl Iterator<Item = f64> {
        self.pairs(&self.sigma_x, &self.sigma_y).map(|(x, y)| x * y)
    }

    pub fn map(
        &self,
        f: &Spectrum,
        operation: impl Fn(Complex64, f64, f64) -> Complex64,
    ) -> Spectrum {
        f.iter().zip(self.wavenumbers()).map(|(&f, (k_x, k_y))| operation(f, k_x, k_y)).collect()
    }

    /// Where the state keeps the real part of each entry of a field's spectrum.
    fn places(&self, field: usize) -> impl Iterator<Item = usize> {
        let Self { ny, lanes, .. } = *self;
        (0..self.columns()).flat_map(move |m| {
            let first = (m / lanes * ny * 4 + 2 * field) * lanes + m % lanes;
            (0..ny).map(move |row| first + 4 * lanes * row)
        })
    }

    /// A field's modes, in the order of a spectrum.
    pub fn each(&self, field: usize, state: &[f64]) -> impl Iterator<Item = Complex64> {
        self.places(field).map(|j| Complex64::new(state[j], state[j + self.lanes]))
    }

    pub fn load(&self, field: usize, state: &[f64]) -> Spectrum {
        let mut f = Vec::with_capacity(self.columns() * self.ny);
        f.extend(self.each(field, state));
        f
    }

    pub fn store(&self, field: usize, f: &Spectrum, state: &mut [f64]) {
        for (j, f) in self.places(field).zip(f) {
            (state[j], state[j + self.lanes]) = (f.re, f.im);
        }
    }

    /// Gives a state the modes that it shares with the state of another grid. Both have blocks of
    /// one width, but a block may be with another rank.
    pub fn copy_from(&self, other: &Self, theirs: &[f64], state: &mut [f64]) {
        let (ranks, row) = (&self.ranks, 4 * self.lanes);
        let (own, count, length) = (ranks.own(), ranks.count(), row * other.ny);
        let passed = |from: usize, to: usize| {
            let [a, b] = [ranks.share_of(from, other.blocks()), ranks.share_of(to, self.blocks())];
            a.start.max(b.start)..a.end.min(b.end)
        };
        let sent_to = |rank: usize| match passed(own, rank) {
            blocks if blocks.is_empty() => &[][..],
            blocks => {
                &theirs[(blocks.start - ranks.share(other.blocks()).start) * length..]
                    [..blocks.len() * length]
            }
        };
        let (first, highest) = (ranks.share(self.blocks()).start, (self.ny.min(other.ny) - 1) / 2);
        state.fill(0.0);
        for shift in 0..count {
            let (to, from) = ((own + shift) % count, (own + count - shift) % count);
            let mut received = Vec::new();
            if shift > 0 {
                received.resize(passed(from, own).len() * length, 0.0);
                ranks.exchange(&[(to, sent_to(to))], &mut [(from, &mut received)]);
            }
            let received = if shift > 0 { &received } else { sent_to(own) };
            for (number, source) in passed(from, own).zip(received.chunks_exact(length)) {
                let block = &mut state[(number - first) * row * self.ny..][..row * self.ny];
                let (rising, falling) = ((highest + 1) * row, highest * row);
                block[..rising].copy_from_slice(&source[..rising]);
                block[row * self.ny - falling..].copy_from_slice(&source[length - falling..]);
                for lane in self.width() - number * self.lanes..self.lanes {
                    block[lane..].iter_mut().step_by(self.lanes).for_each(|part| *part = 0.0);
                }
            }
        }
    }

    /// The series of a field along a line.
    pub fn along(&self, cut: Cut, field: usize, state: &[f64]) -> FourierSeries {
        let axis = usize::from(cut.coordinate() == "y");
        let offset = NamedCut::from(cut).position - self.sides[1 - axis].start();
        let across = [&self.k_y, &self.k_x][axis];
        let phases: Vec<Complex64> = across.iter().map(|k| Complex64::cis(k * offset)).collect();
        let (first, ny) = (self.columns_of(self.ranks.own()).start, self.ny);
        let mut sums = vec![Complex64::ZERO; [self.width(), ny][axis]];
        let mut modes = self.each(field, state);
        for column in 0..self.columns() {
            let modes = modes.by_ref().take(ny);
            if axis == 0 {
                sums[first + column] = modes.zip(&phases).map(|(f, phase)| f * phase).sum();
            } else {
                let phase = phases[column] * if first + column == 0 { 0.5 } else { 1.0 };
                modes.zip(&mut sums).for_each(|(f, sum)| *sum += f * phase);
            }
        }
        let parts = self.ranks.sum(sums.iter().flat_map(|f| [f.re, f.im]).collect::<Vec<_>>());
        let sum = |m: usize| Complex64::new(parts[2 * m], parts[2 * m + 1]);
        let coefficients = match axis {
            0 => (0..self.width()).map(sum).collect(),
            // The mode (−kₓ, k_y) is the conjugate of (kₓ, −k_y).
            _ => (0..ny.div_ceil(2)).map(|m| sum(m) + sum((ny - m) % ny).conj()).collect(),
        };
        FourierSeries::new(self.sides[axis], coefficients)
    }

    /// From values at this rank's nodes to modes, without the last mode of an even side.
    pub fn analyse(&self, values: &[f64]) -> Spectrum {
        let (own_rows, width) = (self.ranks.share(self.ny).len(), self.width());
        assert_eq!(values.len(), self.nx * own_rows, "the field does not fit the grid");
        let (plan, points) = (fft::real_forward(self.nx), (self.nx * self.ny) as f64);
        let (mut line, mut modes) = (plan.make_input_vec(), plan.make_output_vec());
        let mut rows = Vec::with_capacity(width * own_rows);
        for row in values.chunks_exact(self.nx) {
            line.copy_from_slice(row);
            plan.process(&mut line, &mut modes).expect("the plan made the buffers");
            rows.extend(modes[..width].iter().map(|mode| [mode.re / points, mode.im / points]));
        }
        let mut columns = vec![[0.0; 2]; self.columns() * self.ny];
        self.ranks.transpose(
            &{ rows },
            |rank| self.rows_of(rank),
            &mut columns,
            |rank| self.columns_of(rank),
        );
        let mut f: Spectrum = columns.into_iter().map(|[re, im]| Complex64::new(re, im)).collect();
        transform_columns(&mut f, &*Planner::default().forward(self.ny));
        if self.ny.is_multiple_of(2) {
            f.chunks_exact_mut(self.ny).for_each(|column| column[self.ny / 2] = Complex64::ZERO);
        }
        f
    }

    /// From modes to values at this rank's nodes.
    pub fn synthesise(&self, f: impl IntoIterator<Item = Complex64>) -> Vec<f64> {
        // A few columns at a time, and then each row in its place, so that one field's memory does.
        const BATCHES: usize = 8;
        let (own_rows, width) = (self.ranks.share(self.ny).len(), self.width());
        let (mut f, along_y) = (f.into_iter(), Planner::default().inverse(self.ny));
        let mut rows = vec![[0.0; 2]; own_rows * width];
        for batch in 0..BATCHES {
            let columns_of = |rank: usize| {
                let all = self.columns_of(rank);
                all.start + batch * all.len() / BATCHES
                    ..all.start + (batch + 1) * all.len() / BATCHES
            };
            let mut columns =
                f.by_ref().take(columns_of(self.ranks.own()).len() * self.ny).collect();
            transform_columns(&mut columns, &*along_y);
            let columns: Vec<[f64; 2]> = columns.into_iter().map(|f| [f.re, f.im]).collect();
            self.ranks.transpose(&columns, columns_of, &mut rows, |rank| self.rows_of(rank));
        }
        let (along_x, mut values) = (fft::real_inverse(self.nx), rows.into_flattened());
        let mut modes = along_x.make_input_vec();
        for row in 0..own_rows {
            let own = values[2 * width * row..][..2 * width].as_chunks().0;
            modes.iter_mut().zip(own).for_each(|(mode, &[re, im])| *mode = Complex64::new(re, im));
            modes[width..].fill(Complex64::ZERO);
            modes[0].im = 0.0;
            let line = &mut values[self.nx * row..][..self.nx];
            along_x.process(&mut modes, line).expect("the plan made the buffers");
        }
        values.truncate(self.nx * own_rows);
        values
    }
}

/// How many shells hold a grid's modes, and their width in |k|. That is the least wavenumber, unless
/// the rectangle is very long.
pub(super) fn shells(points: [usize; 2], sides: [Interval; 2]) -> (usize, f64) {
    let [x, y] = sides.map(|side| TAU / side.length());
    let width = x.min(y).max(x.max(y) / 16.0);
    let corner = (x * (points[0] / 2) as f64).hypot(y * (points[1] / 2) as f64);
    ((corner / width) as usize + 2, width)
}

fn transform_columns(f: &mut Spectrum, plan: &dyn Fft<f64>) {
    let mut scratch = vec![Complex64::ZERO; plan.get_inplace_scratch_len()];
    for column in f.chunks_exact_mut(plan.len()) {
        plan.process_with_scratch(column, &mut scratch);
    }
}
