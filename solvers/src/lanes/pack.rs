//! Complex numbers side by side, as many as a vector holds, which every operation treats alike.

use std::ops::{Add, Sub};

use fearless_simd::{Simd, prelude::*};

/// A level of instructions whose vectors hold W numbers.
pub(crate) trait Wide<const W: usize>: Simd<f64s: SimdBase<Self, Array = [f64; W]>> {}

impl<S: Simd<f64s: SimdBase<S, Array = [f64; W]>>, const W: usize> Wide<W> for S {}

/// Lanes in memory: their real parts, then their imaginary parts.
pub(crate) type Pack<const W: usize> = [[f64; W]; 2];

/// W values of y, each with the lanes of one block of kₓ.
pub(crate) type Tile<const W: usize> = [Pack<W>; W];

pub(crate) fn packs<const W: usize>(values: &[f64]) -> &[Pack<W>] {
    values.as_chunks().0.as_chunks().0
}

pub(crate) fn packs_mut<const W: usize>(values: &mut [f64]) -> &mut [Pack<W>] {
    values.as_chunks_mut().0.as_chunks_mut().0
}

/// Lanes in registers.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub re: S::f64s,
    pub im: S::f64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { re: S::f64s::splat(simd, 0.0), im: S::f64s::splat(simd, 0.0) }
    }

    #[inline(always)]
    pub fn load<const W: usize>(simd: S, [re, im]: &Pack<W>) -> Self
    where
        S: Wide<W>,
    {
        Self { re: S::f64s::load_array_ref(simd, re), im: S::f64s::load_array_ref(simd, im) }
    }

    #[inline(always)]
    pub fn store<const W: usize>(self, [re, im]: &mut Pack<W>)
    where
        S: Wide<W>,
    {
        self.re.store_array(re);
        self.im.store_array(im);
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// The product with i · factor.
    #[inline(always)]
    pub fn times_i(self, factor: S::f64s) -> Self {
        Self { re: self.im * -factor, im: self.re * factor }
    }

    /// The real and the imaginary part exchanged, which turns a transform into its inverse.
    #[inline(always)]
    pub fn swapped_if(self, swap: bool) -> Self {
        if swap { Self { re: self.im, im: self.re } } else { self }
    }

    /// The product with cos + i sin.
    #[inline(always)]
    pub fn turned(self, [cos, sin]: [f64; 2]) -> Self {
        Self { re: self.re.mul_sub(cos, self.im * sin), im: self.im.mul_add(cos, self.re * sin) }
    }

    #[inline(always)]
    pub fn times(self, factor: S::f64s) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// self + factor · other.
    #[inline(always)]
    pub fn plus(self, factor: impl SimdInto<S::f64s, S> + Copy, other: Self) -> Self {
        Self { re: other.re.mul_add(factor, self.re), im: other.im.mul_add(factor, self.im) }
    }
}

/// Exchanges the roles of the lanes and the array's index, by log₂ W perfect shuffles.
#[inline(always)]
pub(crate) fn transposed<S: Simd, const W: usize>(mut rows: [S::f64s; W]) -> [S::f64s; W] {
    for _ in 0..W.ilog2() {
        let old = rows;
        for j in 0..W / 2 {
            (rows[2 * j], rows[2 * j + 1]) = old[j].interleave(old[j + W / 2]);
        }
    }
    rows
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}
