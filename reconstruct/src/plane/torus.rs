//! Fourier modes of a doubly periodic field.
//!
//! Lengths are counted in cells, which are half a wave of the data's last mode. So the data's
//! wavenumbers reach π along each axis. Fields have at least two points to a cell.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use nalgebra::Vector2;
use ringless_basis::fft::{self, ComplexToReal, Fft, Planner, RealToComplex};
use ringless_basis::{Complex64, jobs};

/// So many rows are transformed together, so that each line of the cache is read once.
pub(super) const BATCH: usize = 8;

pub(super) type Point = Vector2<f64>;

/// The transforms of fields of one size. Modes are stored by k_x, and then by k_y in the FFT's order.
#[derive(Clone)]
pub(super) struct Torus {
    /// In cells.
    pub size: Point,
    pub width: usize,
    pub height: usize,
    /// So many k_x are stored.
    kept: usize,
    along_x: (Arc<dyn RealToComplex<f64>>, Arc<dyn ComplexToReal<f64>>),
    along_y: (Arc<dyn Fft<f64>>, Arc<dyn Fft<f64>>),
    stop: Arc<AtomicBool>,
}

impl Torus {
    /// It stores the modes up to k_x = π.
    pub fn new(size: Point) -> Self {
        let ([width, height], mut complex) = ([size.x, size.y].map(points_for), Planner::default());
        Self {
            size,
            width,
            height,
            kept: (0.5 * size.x) as usize + 1,
            along_x: (fft::real_forward(width), fft::real_inverse(width)),
            along_y: (complex.forward(height), complex.inverse(height)),
            stop: Arc::default(),
        }
    }

    /// The same, with a flag that ends the iterations on it.
    pub fn until(self, stop: &Arc<AtomicBool>) -> Self {
        Self { stop: Arc::clone(stop), ..self }
    }

    /// Another size, with the same flag.
    pub fn resized(&self, size: Point) -> Self {
        Self::new(size).until(&self.stop)
    }

    /// The numbers of an iteration's steps. They end early if its result is no longer wanted.
    pub fn steps(&self, most: usize) -> impl Iterator<Item = usize> {
        (0..most).take_while(|_| !self.stop.load(Relaxed))
    }

    /// The same, with all the modes that its points can hold.
    pub fn whole(&self) -> Self {
        Self { kept: self.width / 2, ..self.clone() }
    }

    /// From one point to the next.
    pub fn step(&self) -> Point {
        Point::new(self.size.x / self.width as f64, self.size.y / self.height as f64)
    }

    /// A function of (|k_x|, |k_y|), for each mode.
    pub fn table(&self, function: impl Fn(Point) -> f64 + Sync) -> Vec<f64> {
        let mut table = vec![0.0; self.kept * self.height];
        jobs::map(table.chunks_mut(self.height).enumerate(), |(i, column)| {
            for j in 0..=self.height / 2 {
                let value =
                    function(TAU * Point::new(i as f64, j as f64).component_div(&self.size));
                (column[j], column[(self.height - j) % self.height]) = (value, value);
            }
        });
        table
    }

    /// The same of |k|. The function is costly and smooth, so it is interpolated.
    pub fn radial(&self, function: impl Fn(f64) -> f64) -> Vec<f64> {
        const STEPS: f64 = 256.0;
        let values: Vec<f64> =
            (0..=(4.5 * STEPS) as usize).map(|j| function(j as f64 / STEPS)).collect();
        self.table(|k| {
            let position = k.norm() * STEPS;
            let (j, share) = (position as usize, position.fract());
            values
                .get(j..j + 2)
                .filter(|_| k.y <= PI + 1e-9)
                .map_or(0.0, |two| two[0] + share * (two[1] - two[0]))
        })
    }

    /// The product of a function of |k_x| and the same of |k_y|.
    pub fn separable(&self, function: impl Fn(f64) -> f64) -> Vec<f64> {
        let along = |axis: usize, number: usize| function(TAU * number as f64 / self.size[axis]);
        let column: Vec<f64> = (0..self.height).map(|j| along(1, j.min(self.height - j))).collect();
        (0..self.kept)
            .map(|i| along(0, i))
            .flat_map(|x| column.iter().map(move |y| x * y))
            .collect()
    }

    /// Those modes of another torus that this one holds.
    pub fn modes_from(&self, other: &Self, modes: &[Complex64]) -> Vec<Complex64> {
        let mut own = vec![Complex64::ZERO; self.kept * self.height];
        let top = self.height.min(other.height) / 2 - 1;
        for (own, column) in own.chunks_mut(self.height).zip(modes.chunks(other.height)) {
            own[..=top].copy_from_slice(&column[..=top]);
            own[self.height - top..].copy_from_slice(&column[other.height - top..]);
        }
        own
    }

    /// The mean square of the field of some modes, each times a factor.
    pub fn energy(&self, modes: &[Complex64], factors: &[f64]) -> f64 {
        let energies = modes.iter().zip(factors).map(|(mode, factor)| (mode * factor).norm_sqr());
        2.0 * energies.clone().sum::<f64>() - energies.take(self.height).sum::<f64>()
    }

    /// The mean square that some factors leave of white noise with unit variance in a cell.
    pub fn noise_gain(&self, factors: &[f64]) -> f64 {
        let squares = factors.iter().map(|factor| factor * factor);
        (2.0 * squares.clone().sum::<f64>() - squares.take(self.height).sum::<f64>())
            / self.size.product()
    }

    pub fn modes(&self, field: &[f64]) -> Vec<Complex64> {
        self.modes_by_rows(|first, rows| {
            rows.copy_from_slice(&field[first * self.width..][..rows.len()])
        })
    }

    /// The modes of a field that is never held whole. `fill` writes up to [`BATCH`] rows, from a number on.
    pub fn modes_by_rows(&self, fill: impl Fn(usize, &mut [f64]) + Sync) -> Vec<Complex64> {
        let (plan, scale) = (&self.along_x.0, 1.0 / (self.width * self.height) as f64);
        let mut modes = vec![Complex64::ZERO; self.kept * self.height];
        let mut batches: Vec<Vec<&mut [Complex64]>> =
            (0..self.height.div_ceil(BATCH)).map(|_| Vec::with_capacity(self.kept)).collect();
        for column in modes.chunks_mut(self.height) {
            batches
                .iter_mut()
                .zip(column.chunks_mut(BATCH))
                .for_each(|(batch, part)| batch.push(part));
        }
        let length = plan.complex_len();
        jobs::map_with(
            batches.into_iter().enumerate(),
            || {
                (
                    vec![0.0; BATCH * self.width],
                    vec![Complex64::ZERO; BATCH * length],
                    plan.make_scratch_vec(),
                )
            },
            |(rows, sums, scratch), (number, parts)| {
                let rows = &mut rows[..parts[0].len() * self.width];
                fill(number * BATCH, rows);
                for (row, sums) in rows.chunks_mut(self.width).zip(sums.chunks_mut(length)) {
                    plan.process_with_scratch(row, sums, scratch)
                        .expect("the plan made the buffers");
                }
                for (i, part) in parts.into_iter().enumerate() {
                    part.iter_mut()
                        .enumerate()
                        .for_each(|(j, mode)| *mode = sums[j * length + i] * scale);
                }
            },
        );
        jobs::map(modes.chunks_mut(BATCH * self.height), |columns| self.along_y.0.process(columns));
        modes
    }

    /// Adds the field of some modes to another.
    pub fn add(&self, mut modes: Vec<Complex64>, field: &mut [f64]) {
        jobs::map(modes.chunks_mut(BATCH * self.height), |columns| self.along_y.1.process(columns));
        let (plan, length) = (&self.along_x.1, self.along_x.1.complex_len());
        jobs::map_with(
            field.chunks_mut(BATCH * self.width).enumerate(),
            || {
                (
                    vec![Complex64::ZERO; BATCH * length],
                    plan.make_output_vec(),
                    plan.make_scratch_vec(),
                )
            },
            |(inputs, output, scratch), (number, rows)| {
                for (i, column) in modes.chunks(self.height).enumerate() {
                    let part = column[number * BATCH..].iter().take(BATCH);
                    part.enumerate().for_each(|(j, &mode)| inputs[j * length + i] = mode);
                }
                for (row, input) in rows.chunks_mut(self.width).zip(inputs.chunks_mut(length)) {
                    input[self.kept..].fill(Complex64::ZERO);
                    input[0].im = 0.0;
                    plan.process_with_scratch(input, output, scratch)
                        .expect("the plan made the buffers");
                    row.iter_mut().zip(&*output).for_each(|(value, more)| *value += more);
                }
            },
        );
    }

    pub fn field(&self, modes: Vec<Complex64>) -> Vec<f64> {
        let mut field = vec![0.0; self.width * self.height];
        self.add(modes, &mut field);
        field
    }

    /// The field of some modes, each times a factor.
    pub fn filtered(&self, modes: &[Complex64], factors: &[f64]) -> Vec<f64> {
        self.field(modes.iter().zip(factors).map(|(mode, factor)| mode * factor).collect())
    }

    /// Puts a field under a Gaussian of a width, which must be more than a cell.
    pub fn blur(&self, field: &mut [f64], width: f64) {
        let (mut modes, factors) = (self.modes(field), self.separable(|k| gaussian(k, width)));
        jobs::update(&mut modes, |k, mode| *mode *= factors[k]);
        field.fill(0.0);
        self.add(modes, field);
    }

    /// Two rows of a field, whose numbers may run round.
    pub fn rows<'a, T>(&self, field: &'a [T], numbers: [usize; 2]) -> [&'a [T]; 2] {
        numbers.map(|j| &field[j % self.height * self.width..][..self.width])
    }

    /// The mean square of a field under a Gaussian at a point, which is up to 1.5 cells wide.
    pub fn mean_square(&self, field: &[f64], at: Point, width: f64) -> f64 {
        let [columns, rows] = [(0, self.width), (1, self.height)].map(|(axis, points)| {
            let step = self.step()[axis];
            std::array::from_fn::<_, 17, _>(|j| {
                let index = (at[axis] / step).round() + j as f64 - 8.0;
                (
                    index.rem_euclid(points as f64) as usize,
                    gaussian(index * step - at[axis], 1.0 / width),
                )
            })
        });
        let along = |j: usize| {
            let row = &field[j * self.width..];
            columns.iter().map(|&(i, weight)| weight * row[i] * row[i]).sum::<f64>()
        };
        let sum: f64 = rows.iter().map(|&(j, weight)| weight * along(j)).sum();
        sum * self.step().product() / (TAU * width * width)
    }

    /// The mean square of a field around each point.
    pub fn local_energy(&self, mut field: Vec<f64>, width: f64) -> Vec<f64> {
        jobs::update(&mut field, |_, value| *value *= *value);
        self.blur(&mut field, width);
        jobs::update(&mut field, |_, energy| *energy = energy.abs());
        field
    }
}

/// The transform of a Gaussian of a width.
pub(super) fn gaussian(k: f64, width: f64) -> f64 {
    (-0.5 * (k * width).powi(2)).exp()
}

/// Falls from 1 to 0 around a wavenumber. Its kernel dies within about 5/spread cells.
pub(super) fn low_pass(k: f64, centre: f64, spread: f64) -> f64 {
    0.5 * (libm::erfc((k - centre) / spread) - libm::erfc((k + centre) / spread))
        / libm::erf(centre / spread)
}

/// The least even count with two points to a cell whose transform is fast.
fn points_for(cells: f64) -> usize {
    let is_fast = |&count: &usize| {
        let without =
            |rest, prime| (0..64).fold(rest, |n, _| if n % prime == 0 { n / prime } else { n });
        [2, 3, 5, 7].into_iter().fold(count, without) == 1
    };
    2 * (cells.ceil().max(2.0) as usize..).find(is_fast).expect("a power of two follows")
}
