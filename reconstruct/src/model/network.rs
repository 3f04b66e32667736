//! The convolutional network that chooses the stencil's weights.
//!
//! Its channels come in four groups, by their parity. Those of groups 1 and 3 change their sign with
//! that of the data, and those of groups 2 and 3 change it in a mirror. A layer only adds terms of
//! the same parity. The activation function is applied to the four images of a channel (as it is,
//! negated, mirrored, and both), which are the [Hadamard transform](hadamard) of its parities.
//! So the network prefers no sign and no direction (Cohen and Welling).

use std::array::from_fn;
use std::ops::Range;

use multiversion::{multiversion, target::target_cfg_f};
use nalgebra::RealField;

/// The largest dilation, and the most faces that are summed at once.
const MARGIN: usize = 12;
const BLOCK: usize = 32;
/// So many channels of each group are read from the last layer.
const OUTPUTS: usize = 11;

/// For each group, some channels, each a row over the faces.
pub(super) type Groups<T> = [Vec<Vec<T>>; 4];

pub(crate) trait Real: RealField + Copy + Default + Into<f64> {
    fn from_double(value: f64) -> Self;
}

impl Real for f32 {
    fn from_double(value: f64) -> Self {
        value as Self
    }
}

impl Real for f64 {
    fn from_double(value: f64) -> Self {
        value
    }
}

pub(crate) struct Network<T> {
    /// Of each group.
    channels: usize,
    /// How far apart the three taps of each layer are.
    dilations: &'static [usize],
    /// For each layer, group and input, the weight of each channel. The last input is 1.
    numbers: Vec<T>,
}

impl<T: Real> Network<T> {
    /// The numbers are stored as multiples of 2⁻¹², in 16 bits.
    pub(super) fn new(channels: usize, dilations: &'static [usize], stored: &[u8]) -> Self {
        let numbers = stored.as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes));
        let numbers = numbers.map(|steps| T::from_double(f64::from(steps) / 4096.0)).collect();
        Self { channels, dilations, numbers }
    }

    /// A face hears the nodes within this distance.
    pub(super) fn reach(&self) -> usize {
        self.dilations.iter().sum::<usize>() + 14
    }

    /// The outputs on some faces, from the features on all. They may be zero on a face that is not
    /// needed. A long line goes in parts that fit the cache, each with the neighbours that it hears.
    pub(super) fn evaluate(
        &self,
        features: &Groups<f64>,
        faces: Range<usize>,
        is_needed: impl Fn(&usize) -> bool,
    ) -> Groups<T> {
        let (count, reach) = (features[0][0].len(), self.dilations.iter().sum::<usize>());
        let mut outputs: Groups<T> = from_fn(|_| vec![vec![T::default(); faces.len()]; OUTPUTS]);
        let mut needed = faces.clone().filter(is_needed).peekable();
        while let Some(start) = needed.next() {
            let mut end = start + 1;
            while let Some(face) =
                needed.next_if(|&face| face < (end + 2 * reach).min(start + 1200))
            {
                end = face + 1;
            }
            let seen = start.saturating_sub(reach)..count.min(end + reach);
            for (to, rows) in outputs.iter_mut().zip(self.evaluate_whole(features, seen.clone())) {
                for (to, row) in to.iter_mut().zip(rows) {
                    to[start - faces.start..end - faces.start]
                        .copy_from_slice(&row[start - seen.start..end - seen.start]);
                }
            }
        }
        outputs
    }

    /// As if the line had no other faces.
    pub(super) fn evaluate_whole(&self, features: &Groups<f64>, faces: Range<usize>) -> Groups<T> {
        let (length, last) = (faces.len().next_multiple_of(BLOCK), self.dilations.len() - 1);
        let rows = |margin: usize| vec![vec![T::default(); length + 2 * margin]; self.channels];
        // The taps read zeros in the margins.
        let (mut state, mut active): (Groups<T>, Groups<T>) =
            (from_fn(|_| rows(0)), from_fn(|_| rows(MARGIN)));
        let mut outer = [rows(0), rows(0)];
        for (rows, features) in active.iter_mut().zip(features) {
            for (row, feature) in rows.iter_mut().zip(features) {
                let values = feature[faces.clone()].iter();
                row[MARGIN..].iter_mut().zip(values).for_each(|(to, &z)| *to = T::from_double(z));
            }
        }
        let mut matrices = self.numbers.chunks((3 * self.channels + 1) * self.channels);
        for (layer, &dilation) in self.dilations.iter().enumerate() {
            if layer > 0 {
                activate(&state, &mut active, faces.len());
            }
            if layer == last {
                state.iter_mut().flatten().for_each(|row| row.fill(T::default()));
            }
            for (k, (state, matrix)) in state.iter_mut().zip(&mut matrices).enumerate() {
                // A mirror negates the difference of the outer taps, so that changes its group.
                for (to, (group, sign)) in outer.iter_mut().zip([(k, T::one()), (k ^ 2, -T::one())])
                {
                    for (to, row) in to.iter_mut().zip(&active[group]) {
                        combine(row, dilation, sign, to);
                    }
                }
                let middle = active[k].iter().map(|row| &row[MARGIN..]);
                let inputs = middle.chain(outer.iter().flatten().map(Vec::as_slice));
                add_product(matrix, &inputs.collect::<Vec<_>>(), state);
            }
        }
        state
    }
}

/// From the four parities to the four images, and back but for a factor of four.
#[inline(always)]
fn hadamard<T: Real>([a, b, c, d]: [T; 4]) -> [T; 4] {
    let [a, b, c, d] = [a + b, a - b, c + d, c - d];
    [a + c, b + d, a - c, b - d]
}

/// The left tap plus or minus the right one.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn combine<T: Real>(row: &[T], dilation: usize, sign: T, to: &mut [T]) {
    let taps = row[MARGIN - dilation..].iter().zip(&row[MARGIN + dilation..]);
    for (to, (&left, &right)) in to.iter_mut().zip(taps) {
        *to = left + sign * right;
    }
}

/// The activation function of each image, on so many faces.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn activate<T: Real>(state: &Groups<T>, active: &mut Groups<T>, count: usize) {
    let [four, eighth] = [4.0, 0.125].map(T::from_double);
    let rectified = |z: T| z * (eighth + eighth * z / (four + z * z).sqrt());
    for channel in 0..state[0].len() {
        let from = state.each_ref().map(|rows| &rows[channel][..count]);
        let to = active.each_mut().map(|rows| &mut rows[channel][MARGIN..][..count]);
        for j in 0..count {
            let [a, b, c, d] = hadamard([from[0][j], from[1][j], from[2][j], from[3][j]]);
            [to[0][j], to[1][j], to[2][j], to[3][j]] =
                hadamard([rectified(a), rectified(b), rectified(c), rectified(d)]);
        }
    }
}

/// Adds a matrix times the inputs to some rows, in blocks that fit the processor's registers.
#[multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
fn add_product<T: Real>(matrix: &[T], inputs: &[&[T]], rows: &mut [Vec<T>]) {
    let has_fma = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    match (target_cfg_f!(target_feature = "avx512f"), has_fma) {
        (true, _) => in_blocks::<T, BLOCK>(matrix, inputs, rows, T::mul_add),
        (_, true) => in_blocks::<T, 16>(matrix, inputs, rows, T::mul_add),
        _ => in_blocks::<T, 8>(matrix, inputs, rows, |a, b, c| a * b + c),
    }
}

#[inline(always)]
fn in_blocks<T: Real, const LANES: usize>(
    matrix: &[T],
    inputs: &[&[T]],
    rows: &mut [Vec<T>],
    mul_add: impl Fn(T, T, T) -> T,
) {
    let (sixes, parts) = (matrix.as_chunks::<6>().0, rows.len() / 6);
    for block in 0..rows[0].len() / LANES {
        for (part, rows) in rows.as_chunks_mut::<6>().0.iter_mut().enumerate() {
            // In an array, the compiler would make vectors across the channels, ten times slower.
            let [mut a, mut b, mut c, mut d, mut e, mut f] = [[T::default(); LANES]; 6];
            for (number, input) in inputs.iter().enumerate() {
                let values = &input.as_chunks::<LANES>().0[block];
                let weights = &sixes[number * parts + part];
                macro_rules! add {
                    ($($sums:ident: $row:literal),*) => {$(
                        let weight = weights[$row];
                        for lane in 0..LANES {
                            $sums[lane] = mul_add(values[lane], weight, $sums[lane]);
                        }
                    )*};
                }
                add!(a: 0, b: 1, c: 2, d: 3, e: 4, f: 5);
            }
            let biases = sixes[inputs.len() * parts + part];
            for ((row, sums), bias) in rows.iter_mut().zip([a, b, c, d, e, f]).zip(biases) {
                let row = &mut row.as_chunks_mut::<LANES>().0[block];
                for lane in 0..LANES {
                    row[lane] += sums[lane] + bias;
                }
            }
        }
    }
}
