//! The short transforms that an FFT is made of: y_p = Σ x_q e^{2πi pq/radix}.

use std::f64::consts::FRAC_1_SQRT_2;

use fearless_simd::Simd;

use super::pack::Lanes;

/// It may spoil x. `roots` has the cosine and the sine of 2π q / radix.
#[inline(always)]
pub(crate) fn dft<S: Simd>(simd: S, x: &mut [Lanes<S>], y: &mut [Lanes<S>], roots: &[[f64; 2]]) {
    match x.len() {
        2 => (y[0], y[1]) = (x[0] + x[1], x[0] - x[1]),
        4 => y.copy_from_slice(&dft4([x[0], x[1], x[2], x[3]])),
        8 => {
            let (even, odd) = (dft4([x[0], x[2], x[4], x[6]]), dft4([x[1], x[3], x[5], x[7]]));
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
        // Two times three needs no twiddles between its steps, in this order of the points.
        6 => {
            let mut sums = [x[0] + x[3], x[2] + x[5], x[4] + x[1]];
            let mut differences = [x[0] - x[3], x[2] - x[5], x[4] - x[1]];
            let (thirds, [mut even, mut odd]) = ([roots[0], roots[2], roots[4]], [sums; 2]);
            odd_dft(simd, &mut sums, &mut even, &thirds);
            odd_dft(simd, &mut differences, &mut odd, &thirds);
            y.copy_from_slice(&[even[0], odd[1], even[2], odd[0], even[1], odd[2]]);
        }
        _ => odd_dft(simd, x, y, roots),
    }
}

/// The sums of mirrored inputs meet only cosines, and their differences only sines.
#[inline(always)]
pub(crate) fn odd_dft<S: Simd>(
    simd: S,
    x: &mut [Lanes<S>],
    y: &mut [Lanes<S>],
    roots: &[[f64; 2]],
) {
    let radix = x.len();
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

#[inline(always)]
fn dft4<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    let (first, third) = plus_and_minus_i(a - c, b - d);
    [(a + c) + (b + d), first, (a + c) - (b + d), third]
}

/// a + i b and a − i b.
#[inline(always)]
fn plus_and_minus_i<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    (Lanes { re: a.re - b.im, im: a.im + b.re }, Lanes { re: a.re + b.im, im: a.im - b.re })
}
