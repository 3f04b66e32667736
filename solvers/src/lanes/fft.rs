//! One FFT in each lane of a vector, so that no butterfly needs a shuffle.
//!
//! They work in place. The inverse leaves its values in a scrambled order, and the forward
//! transform expects that order: products at the nodes do not care, so nothing is ever sorted.

use std::f64::consts::TAU;

use fearless_simd_macros::simd;

use super::ahead::Ahead;
use super::dft::{dft, odd_dft};
use super::pack::{Lanes, Pack, Wide};

/// An odd radix costs its square, so sizes with a larger prime factor go to the plain transforms.
const MOST_RADIX: usize = 61;

pub(crate) struct LaneFft {
    passes: Vec<Pass>,
}

/// Splits lines of radix × stride values into `radix` lines of `stride` values.
struct Pass {
    radix: usize,
    stride: usize,
    /// (cos, sin) of 2π j q / (radix × stride), by j and then q.
    twiddles: Vec<[f64; 2]>,
    /// (cos, sin) of 2π q / radix.
    roots: Vec<[f64; 2]>,
}

/// The radices of a size, in the order of the passes; `None` if one would be too large.
pub(crate) fn radices(mut size: usize, lanes: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    for prime in (3..=MOST_RADIX).step_by(2) {
        while size.is_multiple_of(prime) {
            // A 3 takes in a 2 that is left over from the eights.
            let radix = if prime == 3 && size.trailing_zeros() % 3 == 1 { 6 } else { prime };
            radices.push(radix);
            size /= radix;
        }
    }
    let twos = size.is_power_of_two().then(|| size.ilog2() as usize)?;
    // Only AVX-512 has the registers for a radix of 8 with its twiddles. The last pass has none.
    let most_eights = if lanes == 4 { 2 } else { twos };
    let eights = (0..=most_eights.min(twos / 3)).rev().find(|eights| (twos - 3 * eights) % 2 == 0);
    let (eights, rest) = match eights {
        Some(eights) => (vec![8; eights], vec![4; (twos - 3 * eights) / 2]),
        None => (Vec::new(), vec![2]),
    };
    radices.extend(if lanes == 8 { [eights, rest] } else { [rest, eights] }.concat());
    Some(radices)
}

impl LaneFft {
    pub fn new(size: usize, lanes: usize) -> Option<Self> {
        let root = |power: usize, order: usize| {
            let (sin, cos) = (TAU * power as f64 / order as f64).sin_cos();
            [cos, sin]
        };
        let mut stride = size;
        let pass = |radix: usize| {
            let length = stride;
            stride /= radix;
            let twiddles = (0..length).map(|k| root((k / radix) * (k % radix), length)).collect();
            Pass { radix, stride, twiddles, roots: (0..radix).map(|q| root(q, radix)).collect() }
        };
        Some(Self { passes: radices(size, lanes)?.into_iter().map(pass).collect() })
    }

    /// Σ fₖ e^{+ikx}.
    #[inline(always)]
    pub fn inverse<S: Wide<W>, const W: usize>(
        &self,
        simd: S,
        line: &mut [Pack<W>],
        ahead: &mut Ahead,
    ) {
        self.begin_inverse(simd, line, ahead);
        for part in line.chunks_exact_mut(self.part_length()) {
            self.inverse_part(simd, part, ahead);
        }
    }

    /// The first pass of Σ fₖ e^{+ikx}, by decimation in frequency. It splits the line into
    /// parts that fit the first-level cache, and [`Self::inverse_part`] finishes each.
    #[inline(always)]
    pub fn begin_inverse<S: Wide<W>, const W: usize>(
        &self,
        simd: S,
        line: &mut [Pack<W>],
        ahead: &mut Ahead,
    ) {
        apply::<S, W, false>(simd, &self.passes[0], line, ahead);
    }

    /// The lines of the cache that one transform offers to fetch.
    pub fn lines_ahead(&self, lanes: usize) -> usize {
        let size = self.passes[0].twiddles.len();
        self.passes.iter().map(|pass| size / pass.radix * lines_ahead(pass.radix, lanes)).sum()
    }

    /// Where the inverse transform leaves the value of a number: its digits are reversed.
    pub fn place_of(&self, mut number: usize) -> usize {
        let digit = |pass: &Pass| {
            let own = number % pass.radix;
            number /= pass.radix;
            own * pass.stride
        };
        self.passes.iter().map(digit).sum()
    }

    pub fn part_length(&self) -> usize {
        self.passes[0].stride
    }

    #[inline(always)]
    pub fn inverse_part<S: Wide<W>, const W: usize>(
        &self,
        simd: S,
        part: &mut [Pack<W>],
        ahead: &mut Ahead,
    ) {
        for pass in &self.passes[1..] {
            apply::<S, W, false>(simd, pass, part, ahead);
        }
    }

    /// Σ f(x) e^{−ikx} takes the same passes in reverse: this for each part, then [`Self::end_forward`].
    #[inline(always)]
    pub fn forward_part<S: Wide<W>, const W: usize>(
        &self,
        simd: S,
        part: &mut [Pack<W>],
        ahead: &mut Ahead,
    ) {
        for pass in self.passes[1..].iter().rev() {
            apply::<S, W, true>(simd, pass, part, ahead);
        }
    }

    #[inline(always)]
    pub fn end_forward<S: Wide<W>, const W: usize>(
        &self,
        simd: S,
        line: &mut [Pack<W>],
        ahead: &mut Ahead,
    ) {
        apply::<S, W, true>(simd, &self.passes[0], line, ahead);
    }
}

/// The common strides are spelled out, so that their addresses and bounds are constants.
/// Each lengthens the build, so a width of vectors has only those that it gains from.
#[inline(always)]
fn apply<S: Wide<W>, const W: usize, const FORWARD: bool>(
    simd: S,
    pass: &Pass,
    data: &mut [Pack<W>],
    ahead: &mut Ahead,
) {
    let butterflies = match (pass.radix, pass.stride) {
        (8, 1) => butterflies::<S, W, FORWARD, 8, 1>,
        (8, 8) => butterflies::<S, W, FORWARD, 8, 8>,
        (8, 64) if const { W == 8 } => butterflies::<S, W, FORWARD, 8, 64>,
        (8, _) => butterflies::<S, W, FORWARD, 8, ANY>,
        (6, _) => butterflies::<S, W, FORWARD, 6, ANY>,
        (5, 1) if const { W > 2 } => butterflies::<S, W, FORWARD, 5, 1>,
        (5, _) => butterflies::<S, W, FORWARD, 5, ANY>,
        (4, 1) => butterflies::<S, W, FORWARD, 4, 1>,
        (4, 4) if const { W == 8 } => butterflies::<S, W, FORWARD, 4, 4>,
        (4, 8) if const { W == 4 } => butterflies::<S, W, FORWARD, 4, 8>,
        (4, 32) if const { W == 4 } => butterflies::<S, W, FORWARD, 4, 32>,
        (4, 64) if const { W == 4 } => butterflies::<S, W, FORWARD, 4, 64>,
        (4, 128) if const { W == 4 } => butterflies::<S, W, FORWARD, 4, 128>,
        (4, 256) if const { W == 4 } => butterflies::<S, W, FORWARD, 4, 256>,
        (4, _) => butterflies::<S, W, FORWARD, 4, ANY>,
        (3, _) => butterflies::<S, W, FORWARD, 3, ANY>,
        (2, _) => butterflies::<S, W, FORWARD, 2, ANY>,
        _ => butterflies::<S, W, FORWARD, MOST_RADIX, ANY>,
    };
    butterflies(simd, pass, data, ahead);
}

const ANY: usize = 0;

/// The lines of the cache that a butterfly asks for: about half as many as it works on.
const fn lines_ahead(radix: usize, lanes: usize) -> usize {
    ((if radix < 8 { radix } else { 8 }) * lanes).div_ceil(8).next_power_of_two()
}

/// A loop over the points of a butterfly, unrolled in the order of reversed bits. The compiler
/// computes in the order of the stores, and this one spills the fewest registers.
macro_rules! each {
    ($q:ident < $radix:ident, $body:block) => {
        match R {
            MOST_RADIX => for $q in 0..$radix $body,
            _ => each!($q, $body, 0 4 2 6 1 5 3 7),
        }
    };
    ($q:ident, $body:block, $($number:literal)*) => {{
        $(if const { $number < R } { let $q: usize = $number; $body })*
    }};
}

/// `R` is the radix, or room for any.
#[simd]
#[inline(never)]
fn butterflies<
    S: Wide<W>,
    const W: usize,
    const FORWARD: bool,
    const R: usize,
    const STRIDE: usize,
>(
    simd: S,
    pass: &Pass,
    data: &mut [Pack<W>],
    ahead: &mut Ahead,
) {
    let radix = if R == MOST_RADIX { pass.radix } else { R };
    let stride = if STRIDE == ANY { pass.stride } else { STRIDE };
    let ([mut x, mut y], mut walk) = ([[Lanes::zero(simd); R]; 2], *ahead);
    let (twiddles, roots) = (&pass.twiddles[..radix * stride], &pass.roots[..radix]);
    for line in data.chunks_exact_mut(radix * stride) {
        for (j, twiddles) in twiddles.chunks_exact(radix).enumerate() {
            walk.fetch(lines_ahead(R, W));
            each!(q < radix, {
                x[q] = Lanes::load(simd, &line[j + q * stride]).swapped_if(FORWARD);
                if FORWARD && STRIDE != 1 && q > 0 {
                    x[q] = x[q].turned(twiddles[q]);
                }
            });
            match R {
                MOST_RADIX => odd_dft(simd, &mut x[..radix], &mut y[..radix], roots),
                _ => dft(simd, &mut x, &mut y, roots),
            }
            each!(q < radix, {
                if !FORWARD && STRIDE != 1 && q > 0 {
                    y[q] = y[q].turned(twiddles[q]);
                }
                y[q].swapped_if(FORWARD).store(&mut line[j + q * stride]);
            });
        }
    }
    *ahead = walk;
}
