//! The convolutional network that chooses the stencil's weights.
//!
//! It has a group of channels for each of four images of the data: as they are, negated, mirrored,
//! and both. All images share their weights, and the last layer sums over them. So negating or
//! mirroring the data only permutes the groups (Cohen and Welling).

use std::sync::LazyLock;

use nalgebra::{DMatrix, RealField};

use super::TAPS;
use super::features::{FEATURES, parity};

/// Those of one image.
const CHANNELS: usize = 12;
/// How far apart the three taps of each inner layer are.
const DILATIONS: [usize; 9] = [1, 2, 4, 8, 1, 3, 12, 2, 1];
/// A face hears the nodes within this distance.
pub(super) const REACH: usize = 50;
/// The weights of the flux, three logits and two bounds.
const OUTPUTS: usize = 2 * TAPS + 3 + 5;

/// Lines take double precision, which keeps their symmetry to rounding. Planes take single
/// precision, which is twice as fast.
pub(crate) trait Real: RealField + Copy {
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
    taps: Vec<DMatrix<T>>,
    dilation: usize,
    biases: Vec<T>,
}

/// The fitted numbers, spread over the four images. Bit 0 of an image's number negates the data,
/// and bit 1 mirrors them.
fn layers<T: Real>() -> Vec<Layer<T>> {
    let tuned = std::env::var("WEIGHTS").map_or(include_bytes!("weights.bin").to_vec(), |p| std::fs::read(p).unwrap());
    let (bytes, _) = tuned.as_chunks();
    let mut numbers = bytes.iter().map(|&bytes| T::from_double(f32::from_le_bytes(bytes).into()));
    let (width, depth) = (4 * CHANNELS, DILATIONS.len());
    let sizes = [3 * FEATURES, 1, depth * 3 * width, depth, OUTPUTS].map(|rows| rows * CHANNELS);
    let [first, first_biases, inner, inner_biases, last] =
        sizes.map(|size| numbers.by_ref().take(size).collect::<Vec<T>>());
    let signed = |value: T, image: usize, [by_sign, by_direction]: [bool; 2]| {
        if (by_sign && image & 1 > 0) != (by_direction && image & 2 > 0) { -value } else { value }
    };
    // From the weight of a tap, an input, an image and one of its channels.
    let layer = |inputs, dilation, biases: &[T], weight: &dyn Fn([usize; 4]) -> T| {
        let tap = |tap: usize| {
            DMatrix::from_fn(width, inputs, |output, input| {
                let image = output / CHANNELS;
                weight([if image < 2 { tap } else { 2 - tap }, input, image, output % CHANNELS])
            })
        };
        Layer { taps: (0..3).map(tap).collect(), dilation, biases: biases.repeat(4) }
    };
    let mut layers = vec![layer(FEATURES, 1, &first_biases, &|[tap, input, image, channel]| {
        signed(first[(tap * FEATURES + input) * CHANNELS + channel], image, parity(input))
    })];
    let own = inner.chunks(3 * width * CHANNELS).zip(inner_biases.chunks(CHANNELS));
    layers.extend(own.zip(DILATIONS).map(|((weights, biases), dilation)| {
        layer(width, dilation, biases, &|[tap, input, image, channel]| {
            let input = ((input / CHANNELS) ^ image) * CHANNELS + input % CHANNELS;
            weights[(tap * width + input) * CHANNELS + channel]
        })
    }));
    let sum = DMatrix::from_fn(OUTPUTS, width, |output, input| {
        let (image, is_size) = (input / CHANNELS, (1..=2).contains(&output.saturating_sub(2 * TAPS)));
        let own = if output <= 2 * TAPS && image >= 2 { 2 * TAPS - output } else { output };
        signed(last[input % CHANNELS * OUTPUTS + own], image, [is_size; 2])
    });
    let biases = [vec![T::zero(); OUTPUTS - 5], numbers.collect()].concat();
    layers.push(Layer { taps: vec![sum], dilation: 0, biases });
    layers
}

impl<T: Real> Layer<T> {
    /// Adds its convolution of the columns of `input`, which are zero beyond its ends.
    fn add(&self, input: &DMatrix<T>, sum: &mut DMatrix<T>) {
        for column in sum.as_mut_slice().chunks_exact_mut(self.biases.len()) {
            column.iter_mut().zip(&self.biases).for_each(|(sum, &bias)| *sum += bias);
        }
        for (tap, weights) in self.taps.iter().enumerate() {
            let [from, to] = [[0, self.dilation], [0, 0], [self.dilation, 0]][tap];
            if let Some(count @ 1..) = input.ncols().checked_sub(from + to) {
                sum.columns_mut(to, count).gemm(T::one(), weights, &input.columns(from, count), T::one());
            }
        }
    }
}

/// The outputs for each column of features.
pub(super) fn evaluate<T: Real>(features: &DMatrix<T>) -> DMatrix<T> {
    let (layers, faces, half) = (T::layers(), features.ncols(), T::from_double(0.5));
    let [mut state, mut active] = [(); 2].map(|()| DMatrix::zeros(4 * CHANNELS, faces));
    let mut outputs = DMatrix::zeros(OUTPUTS, faces);
    layers[0].add(features, &mut state);
    for layer in &layers[1..] {
        for (active, &h) in active.as_mut_slice().iter_mut().zip(state.as_slice()) {
            *active = h * (half + half * h / (T::one() + h * h).sqrt());
        }
        layer.add(&active, if layer.dilation > 0 { &mut state } else { &mut outputs });
    }
    outputs
}
