//! Sweep 2, along x: the two advection terms on as many rows as a vector has lanes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use ndarray::ArrayViewMut2;

use super::super::modes::Modes;
use crate::lanes::ahead::Ahead;
use crate::lanes::fft::LaneFft;
use crate::lanes::pack::{Lanes, Pack, Tile, Wide, transposed};

/// `tiles` is indexed by block and field. `lines` has room for u + i v, ρₓ + i ρ_y and ωₓ + i ω_y.
/// Returns max (|u|/Δx + |v|/Δy).
#[simd]
#[inline(never)]
pub(super) fn multiply<S: Wide<W>, const W: usize>(
    simd: S,
    modes: &Modes,
    fft: &LaneFft,
    mut tiles: ArrayViewMut2<Tile<W>>,
    mut lines: [&mut [Pack<W>]; 3],
    ahead: &mut Ahead,
) -> f64 {
    for (pair, line) in lines.iter_mut().enumerate() {
        join(simd, &tiles, 2 * pair, line);
        fft.begin_inverse(simd, line, ahead);
    }
    let [per_dx, per_dy] = modes.spacing.map(f64::recip);
    let mut crossed = S::f64s::splat(simd, 0.0);
    for start in (0..modes.nx).step_by(fft.part_length()) {
        let mut parts = lines.each_mut().map(|line| &mut line[start..][..fft.part_length()]);
        for part in &mut parts {
            fft.inverse_part(simd, part, ahead);
        }
        let [velocity, grad_rho, grad_omega] = parts;
        for ((product, grad_rho), grad_omega) in
            velocity.iter_mut().zip(&*grad_rho).zip(&*grad_omega)
        {
            let Lanes { re: u, im: v } = Lanes::load(simd, product);
            let (rho, omega) = (Lanes::load(simd, grad_rho), Lanes::load(simd, grad_omega));
            crossed = crossed.max(u.abs().mul_add(per_dx, v.abs() * per_dy));
            let (re, im) = (u.mul_add(rho.re, v * rho.im), u.mul_add(omega.re, v * omega.im));
            Lanes::<S> { re, im }.store(product);
        }
        fft.forward_part(simd, velocity, ahead);
    }
    fft.end_forward(simd, lines[0], ahead);
    split(simd, lines[0], &mut tiles);
    crossed.reduce_max()
}

/// The greatest −a, a, |b| and c² + d² of the first four fields, a, b, c and d.
#[simd]
#[inline(never)]
pub(super) fn extrema<S: Wide<W>, const W: usize>(
    simd: S,
    fft: &LaneFft,
    tiles: ArrayViewMut2<Tile<W>>,
    [fields, gradient, _]: [&mut [Pack<W>]; 3],
) -> [f64; 4] {
    for (pair, line) in [&mut *fields, &mut *gradient].into_iter().enumerate() {
        join(simd, &tiles, 2 * pair, line);
        fft.inverse(simd, line, &mut { Ahead::NOWHERE });
    }
    let mut most = [S::f64s::splat(simd, 0.0); 4];
    for (fields, gradient) in fields.iter().zip(&*gradient) {
        let (Lanes { re: a, im: b }, Lanes { re: c, im: d }) =
            (Lanes::load(simd, fields), Lanes::load(simd, gradient));
        most = [most[0].max(-a), most[1].max(a), most[2].max(b.abs()), most[3].max(c * c + d * d)];
    }
    [most[0].reduce_max(), most[1].reduce_max(), most[2].reduce_max(), most[3].reduce_max()]
}

/// The modes of a + i b along x, for the real fields a and b from `first` on. The lanes become rows.
#[simd]
#[inline(never)]
fn join<S: Wide<W>, const W: usize>(
    simd: S,
    tiles: &ArrayViewMut2<Tile<W>>,
    first: usize,
    line: &mut [Pack<W>],
) {
    let nx = line.len();
    line[nx / 2] = [[0.0; W]; 2];
    for block in 0..tiles.nrows() {
        let (a, b) = (&tiles[[block, first]], &tiles[[block, first + 1]]);
        // Mode k is a + i b, and mode −k the conjugate of a − i b. One part at a time fits the registers.
        for part in 0..2 {
            let [mut positive, mut negative] = [[S::f64s::splat(simd, 0.0); W]; 2];
            for row in 0..W {
                let a = S::f64s::load_array_ref(simd, &a[row][part]);
                let b = S::f64s::load_array_ref(simd, &b[row][1 - part]);
                (positive[row], negative[row]) =
                    if part == 0 { (a - b, a + b) } else { (a + b, b - a) };
            }
            let (positive, negative) = (transposed::<S, W>(positive), transposed::<S, W>(negative));
            for lane in 0..W {
                let k = block * W + lane;
                if k < nx / 2 {
                    negative[lane].store_array(&mut line[if k == 0 { 0 } else { nx - k }][part]);
                    positive[lane].store_array(&mut line[k][part]);
                }
            }
        }
    }
}

/// The reverse of [`join`], into the first two fields, but for a factor of 2.
#[simd]
#[inline(never)]
fn split<S: Wide<W>, const W: usize>(
    simd: S,
    line: &[Pack<W>],
    tiles: &mut ArrayViewMut2<Tile<W>>,
) {
    let nx = line.len();
    for block in 0..tiles.nrows() {
        for part in 0..2 {
            let [mut a, mut b] = [[S::f64s::splat(simd, 0.0); W]; 2];
            for lane in 0..W {
                let k = block * W + lane;
                if k < nx / 2 {
                    let positive = S::f64s::load_array_ref(simd, &line[k][part]);
                    let negative =
                        S::f64s::load_array_ref(simd, &line[if k == 0 { 0 } else { nx - k }][part]);
                    (a[lane], b[lane]) = match part {
                        0 => (positive + negative, negative - positive),
                        _ => (positive - negative, positive + negative),
                    };
                }
            }
            for (row, pack) in transposed::<S, W>(a).iter().zip(&mut tiles[[block, 0]]) {
                row.store_array(&mut pack[part]);
            }
            for (row, pack) in transposed::<S, W>(b).iter().zip(&mut tiles[[block, 1]]) {
                row.store_array(&mut pack[1 - part]);
            }
        }
    }
}
