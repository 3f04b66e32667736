//! The convolutional network that chooses the stencil's weights.
//!
//! It has a group of channels for each of four images of the data: as they are, negated, mirrored,
//! and both. All images share their weights, and the last layer sums over them. So negating or
//! mirroring the data only permutes the groups (Cohen and Welling).

use std::array::from_fn;
use std::sync::LazyLock;

use multiversion::{multiversion, target::target_cfg_f};
use nalgebra::RealField;

use super::features::{FEATURES, parity};

/// The third differences on so many faces to either side enter a flux.
pub(super) const TAPS: usize = 5;
/// Those of one image.
const CHANNELS: usize = 12;
const WIDTH: usize = 4 * CHANNELS;
/// How far apart the three taps of each inner layer are.
const DILATIONS: [usize; 9] = [1, 2, 4, 8, 1, 3, 12, 2, 1];
/// The largest of those, and the faces that are summed at once.
const MARGIN: usize = 12;
const BLOCK: usize = 6;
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
    /// For each tap: where it reads the input of the first face, and the weights of each channel.
    taps: Vec<(usize, Vec<[T; WIDTH]>)>,
    biases: [T; WIDTH],
}

/// The fitted numbers, spread over the four images. Bit 0 of an image's number negates the data,
/// and bit 1 mirrors them.
fn layers<T: Real>() -> Vec<Layer<T>> {
    let (bytes, _) = include_bytes!("weights.bin").as_chunks();
    let mut numbers = bytes.iter().map(|&bytes| T::from_double(f32::from_le_bytes(bytes).into()));
    let depth = DILATIONS.len();
    let sizes = [3 * FEATURES, 1, depth * 3 * WIDTH, depth, OUTPUTS].map(|rows| rows * CHANNELS);
    let [first, first_biases, inner, inner_biases, last] =
        sizes.map(|size| numbers.by_ref().take(size).collect::<Vec<T>>());
    let signed = |value: T, image: usize, [by_sign, by_direction]: [bool; 2]| {
        if (by_sign && image & 1 > 0) != (by_direction && image & 2 > 0) { -value } else { value }
    };
    // From the weight of a tap, an input, an image and one of its channels.
    let layer = |inputs, dilation: usize, biases: &[T], weight: &dyn Fn([usize; 4]) -> T| {
        let tap = |tap: usize| {
            let of_input = |input: usize| {
                from_fn(|output| {
                    let image = output / CHANNELS;
                    weight([if image < 2 { tap } else { 2 - tap }, input, image, output % CHANNELS])
                })
            };
            (MARGIN + tap * dilation - dilation, (0..inputs).map(of_input).collect())
        };
        Layer {
            taps: (0..3).map(tap).collect(),
            biases: from_fn(|output| biases[output % CHANNELS]),
        }
    };
    let mut layers = vec![layer(FEATURES, 1, &first_biases, &|[tap, input, image, channel]| {
        signed(first[(tap * FEATURES + input) * CHANNELS + channel], image, parity(input))
    })];
    let own = inner.chunks(3 * WIDTH * CHANNELS).zip(inner_biases.chunks(CHANNELS));
    layers.extend(own.zip(DILATIONS).map(|((weights, biases), dilation)| {
        layer(WIDTH, dilation, biases, &|[tap, input, image, channel]| {
            let input = ((input / CHANNELS) ^ image) * CHANNELS + input % CHANNELS;
            weights[(tap * WIDTH + input) * CHANNELS + channel]
        })
    }));
    let of_input = |input: usize| {
        from_fn(|output: usize| {
            let (image, is_size) =
                (input / CHANNELS, (1..=2).contains(&output.saturating_sub(2 * TAPS)));
            let own =
                if output <= 2 * TAPS && image >= 2 { 2 * TAPS - output } else { output % OUTPUTS };
            signed(last[input % CHANNELS * OUTPUTS + own], image, [is_size; 2])
        })
    };
    let biases = from_fn(|output| {
        (output >= OUTPUTS - 5).then(|| numbers.next()).flatten().unwrap_or_default()
    });
    layers.push(Layer { taps: vec![(MARGIN, (0..WIDTH).map(of_input).collect())], biases });
    layers
}

/// The outputs for the features of each face. Only the first [`OUTPUTS`] of each mean anything.
pub(super) fn evaluate<T: Real>(features: &[[f64; FEATURES]]) -> Vec<[T; WIDTH]> {
    // The taps read zeros beyond the ends.
    let own = MARGIN..MARGIN + features.len();
    let mut active = vec![[T::default(); WIDTH]; own.end + MARGIN + BLOCK];
    active[own.clone()]
        .iter_mut()
        .zip(features)
        .for_each(|(to, from)| to[..FEATURES].copy_from_slice(&from.map(T::from_double)));
    let mut state = vec![[T::default(); WIDTH]; features.len().next_multiple_of(BLOCK)];
    let layers = T::layers();
    for (number, layer) in layers.iter().enumerate() {
        if number > 0 {
            rectify(state.as_flattened(), active[own.clone()].as_flattened_mut());
        }
        if number + 1 == layers.len() {
            state.fill([T::default(); WIDTH]);
        }
        convolve(layer, &active, &mut state);
    }
    state
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn rectify<T: Real>(state: &[T], active: &mut [T]) {
    let half = T::from_double(0.5);
    for (active, &h) in active.iter_mut().zip(state) {
        *active = h * (half + half * h / (T::one() + h * h).sqrt());
    }
}

/// Adds a layer's convolution to the state, in blocks that fit the processor's registers.
#[multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
fn convolve<T: Real>(layer: &Layer<T>, input: &[[T; WIDTH]], state: &mut [[T; WIDTH]]) {
    let has_fma = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    match (target_cfg_f!(target_feature = "avx512f"), has_fma) {
        (true, _) => in_blocks::<T, WIDTH>(layer, input, state, T::mul_add),
        (_, true) => in_blocks::<T, 16>(layer, input, state, T::mul_add),
        _ => in_blocks::<T, 8>(layer, input, state, |a, b, c| a * b + c),
    }
}

#[inline(always)]
fn in_blocks<T: Real, const LANES: usize>(
    layer: &Layer<T>,
    input: &[[T; WIDTH]],
    state: &mut [[T; WIDTH]],
    mul_add: impl Fn(T, T, T) -> T,
) {
    for (number, block) in state.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        for part in 0..WIDTH / LANES {
            // In an array, the compiler would make vectors across the faces, ten times slower.
            let [mut a, mut b, mut c, mut d, mut e, mut f] =
                [layer.biases.as_chunks::<LANES>().0[part]; BLOCK];
            for (start, weights) in &layer.taps {
                let faces = &input[start + number * BLOCK..][..BLOCK];
                for (channel, weights) in (0..WIDTH).zip(weights) {
                    let weights = &weights.as_chunks::<LANES>().0[part];
                    macro_rules! add {
                        ($($sums:ident: $face:literal),*) => {$(
                            let value = faces[$face][channel];
                            for lane in 0..LANES {
                                $sums[lane] = mul_add(weights[lane], value, $sums[lane]);
                            }
                        )*};
                    }
                    add!(a: 0, b: 1, c: 2, d: 3, e: 4, f: 5);
                }
            }
            for (state, sums) in block.iter_mut().zip([a, b, c, d, e, f]) {
                let state = &mut state.as_chunks_mut::<LANES>().0[part];
                for lane in 0..LANES {
                    state[lane] += sums[lane];
                }
            }
        }
    }
}
