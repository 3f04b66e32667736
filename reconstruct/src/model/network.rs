//! The convolutional network that chooses the stencil's weights.
//!
//! It has a group of channels for each of four images of the data: as they are, negated, mirrored,
//! and both. All images share their weights, and the last layer sums over them. So negating or
//! mirroring the data only permutes the groups (Cohen and Welling).
//!
//! Between the images, a layer is then a convolution over their group. The [Hadamard transform](hadamard)
//! makes that a product, with a quarter of the arithmetic. So each channel is held as its four
//! Hadamard coefficients, and goes back to the images only for the activation function.

use std::array::from_fn;
use std::sync::LazyLock;

use multiversion::{multiversion, target::target_cfg_f};
use nalgebra::RealField;

use super::features::{FEATURES, parity};

/// The third differences on so many faces to either side enter a flux.
pub(super) const TAPS: usize = 5;
/// Those of one image.
const CHANNELS: usize = 12;
/// How far apart the three taps of each inner layer are.
const DILATIONS: [usize; 9] = [1, 2, 4, 8, 1, 3, 12, 2, 1];
/// The largest of those, and the most faces that are summed at once.
const MARGIN: usize = 12;
const BLOCK: usize = 32;
/// A face hears the nodes within this distance.
pub(super) const REACH: usize = 50;
/// The weights of the flux, three logits and two bounds.
const OUTPUTS: usize = 2 * TAPS + 3 + 5;

/// Lines take double precision, which keeps their symmetry to rounding. Planes take single
/// precision, which is twice as fast.
pub(crate) trait Real: RealField + Copy + Default {
    fn from_double(value: f64) -> Self;
    fn to_double(self) -> f64;
    fn layers() -> &'static [Layer<Self>];
}

macro_rules! real {
    ($type:ty) => {
        impl Real for $type {
            #[inline]
            fn from_double(value: f64) -> Self {
                value as $type
            }

            #[inline]
            fn to_double(self) -> f64 {
                self.into()
            }

            fn layers() -> &'static [Layer<Self>] {
                static LAYERS: LazyLock<Vec<Layer<$type>>> = LazyLock::new(layers);
                &LAYERS
            }
        }
    };
}
real!(f32);
real!(f64);

pub(crate) struct Layer<T> {
    /// For each Hadamard coefficient and each input, the weight of each channel.
    weights: [Vec<[T; CHANNELS]>; 4],
    /// They are the same in all images, so only the first coefficient has them.
    biases: [T; CHANNELS],
}

/// Applied twice, it multiplies by four.
#[inline(always)]
fn hadamard<T: Real>([a, b, c, d]: [T; 4]) -> [T; 4] {
    let [a, b, c, d] = [a + b, a - b, c + d, c - d];
    [a + c, b + d, a - c, b - d]
}

/// The fitted numbers, as Hadamard coefficients: the first layer, the inner ones, and the last in two
/// parts. Bit 0 of an image's number negates the data, and bit 1 mirrors them.
fn layers<T: Real>() -> Vec<Layer<T>> {
    let (bytes, _) = include_bytes!("weights.bin").as_chunks();
    let mut numbers = bytes.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes)));
    let depth = DILATIONS.len();
    let sizes =
        [3 * FEATURES, 1, depth * 12 * CHANNELS, depth, OUTPUTS].map(|rows| rows * CHANNELS);
    let [first, first_biases, inner, inner_biases, last] =
        sizes.map(|size| numbers.by_ref().take(size).collect::<Vec<f64>>());
    let signed = |value: f64, image: usize, [by_sign, by_direction]: [bool; 2]| {
        if (by_sign && image & 1 > 0) != (by_direction && image & 2 > 0) { -value } else { value }
    };
    let transform =
        |of_image: &dyn Fn(usize) -> f64| hadamard(from_fn(of_image)).map(|sum| sum / 4.0);
    // From the weights of an input and a channel.
    let layer = |inputs: usize, biases: &[f64], weights: &dyn Fn(usize, usize) -> [f64; 4]| Layer {
        weights: from_fn(|k| {
            (0..inputs).map(|input| from_fn(|to| T::from_double(weights(input, to)[k]))).collect()
        }),
        biases: from_fn(|to| T::from_double(*biases.get(to).unwrap_or(&0.0))),
    };
    let mut layers = vec![layer(3 * FEATURES, &first_biases, &|input, to| {
        let (tap, feature) = (input / FEATURES, input % FEATURES);
        transform(&|image| {
            let tap = if image < 2 { tap } else { 2 - tap };
            signed(first[(tap * FEATURES + feature) * CHANNELS + to], image, parity(feature))
        })
    })];
    // Their inputs are the middle tap, the sum of the outer two, and their difference. A mirror
    // negates the difference, which swaps the halves of the transform.
    let own = inner.chunks(12 * CHANNELS * CHANNELS).zip(inner_biases.chunks(CHANNELS));
    layers.extend(own.map(|(weights, biases)| {
        layer(3 * CHANNELS, biases, &|input, to| {
            let from = input % CHANNELS;
            let [left, middle, right] = [0, 1, 2].map(|tap| {
                transform(&|image| weights[((4 * tap + image) * CHANNELS + from) * CHANNELS + to])
            });
            match input / CHANNELS {
                0 => middle,
                1 => from_fn(|k| 0.5 * (left[k] + right[k])),
                _ => from_fn(|k| 0.5 * (left[k ^ 2] - right[k ^ 2])),
            }
        })
    }));
    let biases: Vec<f64> = [0.0; OUTPUTS - 5].into_iter().chain(numbers).collect();
    layers.extend([0, CHANNELS].map(|start| {
        layer(CHANNELS, &biases[start..], &|from, to| {
            let output = start + to;
            let is_size = (1..=2).contains(&output.saturating_sub(2 * TAPS));
            transform(&|image| {
                let own = if output <= 2 * TAPS && image >= 2 {
                    2 * TAPS - output
                } else {
                    output % OUTPUTS
                };
                signed(last[from * OUTPUTS + own], image, [is_size; 2])
            })
        })
    }));
    layers
}

/// The outputs for the features of each face. A long line goes in parts that fit the cache, each with
/// as much of its neighbours as the network sees.
pub(super) fn evaluate<T: Real>(features: &[[f64; FEATURES]]) -> Vec<[f64; OUTPUTS]> {
    const PART: usize = 1200;
    let part = |start: usize| {
        let seen = start.saturating_sub(REACH)..features.len().min(start + PART + REACH);
        evaluate_whole::<T>(&features[seen.clone()]).into_iter().skip(start - seen.start).take(PART)
    };
    (0..features.len()).step_by(PART).flat_map(part).collect()
}

pub(super) fn evaluate_whole<T: Real>(features: &[[f64; FEATURES]]) -> Vec<[f64; OUTPUTS]> {
    let (layers, count) = (T::layers(), features.len());
    // Each channel is a row over the faces. The taps read zeros in its margins.
    let length = count.next_multiple_of(BLOCK);
    let rows = |number: usize, margin: usize| vec![vec![T::default(); length + 2 * margin]; number];
    let (mut state, mut active, mut outer) =
        (rows(4 * CHANNELS, 0), rows(4 * CHANNELS, MARGIN), rows(2 * CHANNELS, 0));

    let mut own = rows(FEATURES, 1);
    for (feature, row) in own.iter_mut().enumerate() {
        row[1..]
            .iter_mut()
            .zip(features)
            .for_each(|(to, face)| *to = T::from_double(face[feature]));
    }
    let taps: Vec<&[T]> = (0..3).flat_map(|tap| own.iter().map(move |row| &row[tap..])).collect();
    for (k, state) in state.chunks_mut(CHANNELS).enumerate() {
        add_product(&layers[0], k, &taps, state);
    }
    for (layer, dilation) in layers[1..].iter().zip(DILATIONS) {
        activate(&state, &mut active, count);
        for (k, state) in state.chunks_mut(CHANNELS).enumerate() {
            let [same, swapped] = [k, k ^ 2].map(|k| &active[k * CHANNELS..][..CHANNELS]);
            for (number, (to, row)) in outer.iter_mut().zip(same.iter().chain(swapped)).enumerate()
            {
                combine(row, dilation, if number < CHANNELS { T::one() } else { -T::one() }, to);
            }
            let inputs =
                same.iter().map(|row| &row[MARGIN..]).chain(outer.iter().map(Vec::as_slice));
            add_product(layer, k, &inputs.collect::<Vec<_>>(), state);
        }
    }
    activate(&state, &mut active, count);
    let mut outputs = rows(2 * CHANNELS, 0);
    for (layer, outputs) in layers[1 + DILATIONS.len()..].iter().zip(outputs.chunks_mut(CHANNELS)) {
        for (k, own) in active.chunks(CHANNELS).enumerate() {
            add_product(
                layer,
                k,
                &own.iter().map(|row| &row[MARGIN..]).collect::<Vec<_>>(),
                outputs,
            );
        }
    }
    (0..count).map(|face| from_fn(|output| outputs[output][face].to_double())).collect()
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
fn activate<T: Real>(state: &[Vec<T>], active: &mut [Vec<T>], count: usize) {
    let half = T::from_double(0.5);
    let rectified = |h: T| h * (half + half * h / (T::one() + h * h).sqrt());
    for channel in 0..CHANNELS {
        let rows: [usize; 4] = from_fn(|k| k * CHANNELS + channel);
        let from = rows.map(|row| &state[row][..count]);
        let to = active.get_disjoint_mut(rows).expect("the rows differ");
        let to = to.map(|row| &mut row[MARGIN..][..count]);
        for j in 0..count {
            let [a, b, c, d] = hadamard([from[0][j], from[1][j], from[2][j], from[3][j]]);
            [to[0][j], to[1][j], to[2][j], to[3][j]] =
                hadamard([rectified(a), rectified(b), rectified(c), rectified(d)]);
        }
    }
}

/// Adds coefficient k of a layer's result to its rows, in blocks that fit the processor's registers.
#[multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
fn add_product<T: Real>(layer: &Layer<T>, k: usize, inputs: &[&[T]], rows: &mut [Vec<T>]) {
    let has_fma = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let biases = if k == 0 { layer.biases } else { [T::default(); CHANNELS] };
    let layer = (&layer.weights[k][..], biases);
    match (target_cfg_f!(target_feature = "avx512f"), has_fma) {
        (true, _) => in_blocks::<T, BLOCK>(layer, inputs, rows, T::mul_add),
        (_, true) => in_blocks::<T, 16>(layer, inputs, rows, T::mul_add),
        _ => in_blocks::<T, 8>(layer, inputs, rows, |a, b, c| a * b + c),
    }
}

#[inline(always)]
fn in_blocks<T: Real, const LANES: usize>(
    (weights, biases): (&[[T; CHANNELS]], [T; CHANNELS]),
    inputs: &[&[T]],
    rows: &mut [Vec<T>],
    mul_add: impl Fn(T, T, T) -> T,
) {
    for block in 0..rows[0].len() / LANES {
        for (part, rows) in rows.as_chunks_mut::<6>().0.iter_mut().enumerate() {
            // In an array, the compiler would make vectors across the channels, ten times slower.
            let [mut a, mut b, mut c, mut d, mut e, mut f] = [[T::default(); LANES]; 6];
            for (weights, input) in weights.iter().zip(inputs) {
                let values = &input.as_chunks::<LANES>().0[block];
                macro_rules! add {
                    ($($sums:ident: $row:literal),*) => {$(
                        let weight = weights[6 * part + $row];
                        for lane in 0..LANES {
                            $sums[lane] = mul_add(values[lane], weight, $sums[lane]);
                        }
                    )*};
                }
                add!(a: 0, b: 1, c: 2, d: 3, e: 4, f: 5);
            }
            for (number, (row, sums)) in rows.iter_mut().zip([a, b, c, d, e, f]).enumerate() {
                let row = &mut row.as_chunks_mut::<LANES>().0[block];
                for lane in 0..LANES {
                    row[lane] += sums[lane] + biases[6 * part + number];
                }
            }
        }
    }
}
