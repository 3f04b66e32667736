//! Fourier transforms: of one line, and of several at once, one in each lane of a vector.

pub(crate) mod ahead;
pub(crate) mod convolution;
mod dft;
pub(crate) mod fft;
pub(crate) mod pack;
pub(crate) mod transform;
pub(crate) mod vectors;
