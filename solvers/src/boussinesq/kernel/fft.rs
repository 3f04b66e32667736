//! Eight FFTs at once, one in each lane, so that no butterfly needs a shuffle.
//!
//! They work in place. The inverse leaves its values in a scrambled order, and the forward
//! transform expects that order: products at the nodes do not care, so nothing is ever sorted.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::ahead::Ahead;
use super::lanes::{Lanes, Pack};

/// An odd radix costs its square, so sizes with a larger prime factor go to the plain transforms.
const MOST_RADIX: usize = 61;

pub(super) struct LaneFft {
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

/// The radices of a size; `None` if one would be too large.
pub(super) fn radices(mut size: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    while size > 1 {
        // 16 is better as 4 × 4 than as 8 × 2.
        let fits = |&radix: &usize| {
            size.is_multiple_of(radix) && !(radix == 8 && size.trailing_zeros() == 4)
        };
        let radix = [8, 4, 2].into_iter().chain(3..=MOST_RADIX).find(fits)?;
        radices.push(radix);
        size /= radix;
    }
    Some(radices)
}

impl LaneFft {
    pub fn new(size: usize) -> Option<Self> {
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
        Some(Self { passes: radices(size)?.into_iter().map(pass).collect() })
    }

    /// The first pass of Σ fₖ e^{+ikx}, by decimation in frequency. It splits the line into
    /// parts that fit the first-level cache, and [`Self::inverse_part`] finishes each.
    #[inline(always)]
    pub fn begin_inverse<S: Simd>(&self, simd: S, line: &mut [Pack], ahead: &mut Ahead) {
        apply::<S, false>(simd, &self.passes[0], line, ahead);
    }

    /// The same for modes that are not stored, which spares a trip through the cache.
    #[inline(always)]
    pub fn begin_inverse_of<S: Simd>(
        &self,
        simd: S,
        modes: &impl Source<S>,
        line: &mut [Pack],
        ahead: &mut Ahead,
    ) {
        let Pass { radix, stride, ref twiddles, ref roots } = self.passes[0];
        if radix != 8 {
            for (k, pack) in line.iter_mut().enumerate() {
                modes.at(k).store(&mut pack.0);
            }
            return self.begin_inverse(simd, line, ahead);
        }
        let [mut x, mut y] = [[Lanes::zero(simd); 8]; 2];
        for (j, twiddles) in twiddles.chunks_exact(8).enumerate() {
            for (q, x) in x.iter_mut().enumerate() {
                *x = modes.at(j + q * stride);
            }
            dft(simd, &mut x, &mut y, roots, false);
            y[0].store(&mut line[j].0);
            for q in 1..8 {
                y[q].turned(twiddles[q]).store(&mut line[j + q * stride].0);
            }
        }
    }

    pub fn part_length(&self) -> usize {
        self.passes[0].stride
    }

    #[inline(always)]
    pub fn inverse_part<S: Simd>(&self, simd: S, part: &mut [Pack], ahead: &mut Ahead) {
        for pass in &self.passes[1..] {
            apply::<S, false>(simd, pass, part, ahead);
        }
    }

    /// Σ f(x) e^{−ikx} takes the same passes in reverse: this for each part, then [`Self::end_forward`].
    #[inline(always)]
    pub fn forward_part<S: Simd>(&self, simd: S, part: &mut [Pack], ahead: &mut Ahead) {
        for pass in self.passes[1..].iter().rev() {
            apply::<S, true>(simd, pass, part, ahead);
        }
    }

    #[inline(always)]
    pub fn end_forward<S: Simd>(&self, simd: S, line: &mut [Pack], ahead: &mut Ahead) {
        apply::<S, true>(simd, &self.passes[0], line, ahead);
    }
}

/// The input of a transform.
pub(super) trait Source<S: Simd> {
    fn at(&self, index: usize) -> Lanes<S>;
}

/// The common strides are spelled out, so that their addresses and bounds are constants.
#[inline(always)]
fn apply<S: Simd, const FORWARD: bool>(simd: S, pass: &Pass, data: &mut [Pack], ahead: &mut Ahead) {
    match (pass.radix, pass.stride) {
        (8, 1) => butterflies::<S, FORWARD, 8, 1>(simd, pass, data, ahead),
        (8, 8) => butterflies::<S, FORWARD, 8, 8>(simd, pass, data, ahead),
        (8, 64) => butterflies::<S, FORWARD, 8, 64>(simd, pass, data, ahead),
        (8, _) => butterflies::<S, FORWARD, 8, ANY>(simd, pass, data, ahead),
        (4, 1) => butterflies::<S, FORWARD, 4, 1>(simd, pass, data, ahead),
        (4, 4) => butterflies::<S, FORWARD, 4, 4>(simd, pass, data, ahead),
        (4, _) => butterflies::<S, FORWARD, 4, ANY>(simd, pass, data, ahead),
        (2, _) => butterflies::<S, FORWARD, 2, ANY>(simd, pass, data, ahead),
        (3, _) => butterflies::<S, FORWARD, 3, ANY>(simd, pass, data, ahead),
        (5, _) => butterflies::<S, FORWARD, 5, ANY>(simd, pass, data, ahead),
        _ => butterflies::<S, FORWARD, MOST_RADIX, ANY>(simd, pass, data, ahead),
    }
}

const ANY: usize = 0;

/// `R` is the radix, or room for any.
#[simd]
#[inline(never)]
fn butterflies<S: Simd, const FORWARD: bool, const R: usize, const STRIDE: usize>(
    simd: S,
    pass: &Pass,
    data: &mut [Pack],
    ahead: &mut Ahead,
) {
    let radix = if R == MOST_RADIX { pass.radix } else { R };
    let stride = if STRIDE == ANY { pass.stride } else { STRIDE };
    let ([mut x, mut y], mut walk) = ([[Lanes::zero(simd); R]; 2], *ahead);
    let twiddles = &pass.twiddles[..radix * stride];
    for line in data.chunks_exact_mut(radix * stride) {
        for j in 0..stride {
            walk.fetch();
            for q in 0..radix {
                x[q] = Lanes::load(simd, &line[j + q * stride].0).swapped_if(FORWARD);
            }
            if FORWARD && j > 0 {
                for q in 1..radix {
                    x[q] = x[q].turned(twiddles[j * radix + q]);
                }
            }
            dft(simd, &mut x[..radix], &mut y[..radix], &pass.roots, STRIDE == 1);
            if !FORWARD && j > 0 {
                for q in 1..radix {
                    y[q] = y[q].turned(twiddles[j * radix + q]);
                }
            }
            for q in 0..radix {
                y[q].swapped_if(FORWARD).store(&mut line[j + q * stride].0);
            }
        }
    }
    *ahead = walk;
}

/// y_p = Σ x_q e^{2πi pq/radix}. It may spoil x.
#[inline(always)]
fn dft<S: Simd>(
    simd: S,
    x: &mut [Lanes<S>],
    y: &mut [Lanes<S>],
    roots: &[[f64; 2]],
    untwiddled: bool,
) {
    match x.len() {
        2 => (y[0], y[1]) = (x[0] + x[1], x[0] - x[1]),
        4 => y.copy_from_slice(&dft4([x[0], x[1], x[2], x[3]])),
        8 => {
            let (even, odd) = (
                dft4([x[0], x[2], x[4], x[6]]),
                if untwiddled {
                    dft4_by_fma([x[1], x[3], x[5], x[7]], roots[0][0])
                } else {
                    dft4([x[1], x[3], x[5], x[7]])
                },
            );
            (y[0], y[4]) = (even[0] + odd[0], even[0] - odd[0]);
            (y[2], y[6]) = plus_and_minus_i(even[2], odd[2]);
            // The eighth roots of unity are (±1 + i)/√2.
            let (first, third) =
                (plus_and_minus_i(odd[1], odd[1]).0, plus_and_minus_i(odd[3], odd[3]).1);
            (y[1], y[5]) =
                (even[1].plus(FRAC_1_SQRT_2, first), even[1].plus(-FRAC_1_SQRT_2, first));
            (y[3], y[7]) =
                (even[3].plus(-FRAC_1_SQRT_2, third), even[3].plus(FRAC_1_SQRT_2, third));
        }
        radix => {
            // The sums of mirrored inputs meet only cosines, and their differences only sines.
            y[0] = x[0];
            for q in 1..=radix / 2 {
                (x[q], x[radix - q]) = (x[q] + x[radix - q], x[q] - x[radix - q]);
                y[0] = y[0] + x[q];
            }
            for p in 1..=radix / 2 {
                let (mut cosines, mut sines) = (x[0], Lanes::zero(simd));
                for q in 1..=radix / 2 {
                    let [cos, sin] = roots[p * q % radix];
                    (cosines, sines) = (cosines.plus(cos, x[q]), sines.plus(sin, x[radix - q]));
                }
                (y[p], y[radix - p]) = plus_and_minus_i(cosines, sines);
            }
        }
    }
}

#[inline(always)]
fn dft4<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    let (first, third) = plus_and_minus_i(a - c, b - d);
    [(a + c) + (b + d), first, (a + c) - (b + d), third]
}

/// The same on the multipliers, which would idle in a pass with no twiddles. `one` is 1.
#[inline(always)]
fn dft4_by_fma<S: Simd>([a, b, c, d]: [Lanes<S>; 4], one: f64) -> [Lanes<S>; 4] {
    let (sums, differences) =
        ([a.plus(one, c), b.plus(one, d)], [a.plus(-one, c), b.plus(-one, d).times_i()]);
    [
        sums[0].plus(one, sums[1]),
        differences[0].plus(one, differences[1]),
        sums[0].plus(-one, sums[1]),
        differences[0].plus(-one, differences[1]),
    ]
}

/// a + i b and a − i b.
#[inline(always)]
fn plus_and_minus_i<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    (Lanes { re: a.re - b.im, im: a.im + b.re }, Lanes { re: a.re + b.im, im: a.im - b.re })
}
