//! Sweeps 3 and 1, along y: the update of one block of kₓ, and its six derivatives.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::super::Parameters;
use super::super::modes::{Modes, OMEGA, RHO};
use crate::lanes::ahead::Ahead;
use crate::lanes::fft::LaneFft;
use crate::lanes::pack::{Lanes, Pack, Wide};

/// u, v, ρₓ, ρ_y, ωₓ and ω_y. The second sweep leaves u·∇ρ and u·∇ω in the first two.
pub(super) const FIELDS: usize = 6;

/// The lanes of (ρ̂, ω̂) at one k_y.
pub(super) type Pair<const W: usize> = [Pack<W>; 2];

/// What sweep 3 makes of the right-hand side F.
#[derive(Clone, Copy)]
pub struct Update<'a> {
    pub parameters: &'a Parameters,
    /// Of the step's start, the current state and F.
    pub shares: [f64; 3],
    /// Whether the current state is the start. Later ones are replaced where they stand.
    pub is_first: bool,
    pub filtered: bool,
}

/// One block of kₓ.
pub(super) struct Block<'a, const W: usize> {
    pub modes: &'a Modes,
    pub fft: &'a LaneFft,
    /// Among this rank's.
    pub number: usize,
    pub fields: [&'a mut [Pack<W>]; FIELDS],
    /// What to fetch during each of its eight transforms.
    pub ahead: [Ahead; 2 + FIELDS],
}

/// Sweep 3: the next state, and its sweep 1. Returns its Σ |ρ̂|² and Σ |ω̂|².
#[simd]
#[inline(never)]
pub(super) fn update<S: Wide<W>, const W: usize>(
    simd: S,
    block: &mut Block<W>,
    update: &Update,
    start: &[Pair<W>],
    next: &mut [Pair<W>],
) -> [f64; 2] {
    let Block { modes, fft, number, .. } = *block;
    for (line, ahead) in block.fields[..2].iter_mut().zip(&mut block.ahead) {
        for part in line.chunks_exact_mut(fft.part_length()) {
            fft.forward_part(simd, part, ahead);
        }
        fft.end_forward(simd, line, ahead);
    }

    let Parameters { gravity: [g_x, g_y], viscosity, diffusivity, .. } = *update.parameters;
    let ([of_start, of_current, of_rate], ny) = (update.shares, modes.ny);
    let k_x = S::f64s::from_slice(simd, &modes.k_x[number * W..][..W]);
    let sigma_x = S::f64s::from_slice(simd, &modes.sigma_x[number * W..][..W]);
    let of_advection = -0.5 / (modes.nx * ny) as f64 * of_rate;
    let mut squares = [S::f64s::splat(simd, 0.0); 2];
    let [first, second, ..] = &mut block.fields;
    let (start, next, first, second) =
        (&start[..ny], &mut next[..ny], &mut first[..ny], &mut second[..ny]);
    for (row, (&k_y, &sigma_y)) in modes.k_y[..ny].iter().zip(&modes.sigma_y[..ny]).enumerate() {
        let current = if update.is_first { &start[row] } else { &next[row] };
        let current = [Lanes::load(simd, &current[RHO]), Lanes::load(simd, &current[OMEGA])];
        let k_squared = k_x.mul_add(k_x, k_y * k_y);
        let sigma = match (row == ny / 2, update.filtered) {
            (false, true) => sigma_x * sigma_y,
            (is_last_mode, _) => S::f64s::splat(simd, f64::from(!is_last_mode)),
        };
        let mut new = current;
        for (field, diffusion, advection) in
            [(RHO, diffusivity, &first[row]), (OMEGA, viscosity, &second[row])]
        {
            let mut sum = current[field]
                .times(k_squared.mul_add(-diffusion * of_rate, of_current))
                .plus(of_start, Lanes::load(simd, &start[row][field]))
                .plus(of_advection, Lanes::load(simd, advection));
            if field == OMEGA {
                sum = sum + current[RHO].times_i(k_x.mul_sub(g_y * of_rate, g_x * of_rate * k_y));
            }
            new[field] = sum.times(sigma);
            let Lanes { re, im } = new[field];
            squares[field] += re.mul_add(re, im * im);
        }
        new[RHO].store(&mut next[row][RHO]);
        new[OMEGA].store(&mut next[row][OMEGA]);
        store_velocity(simd, new[OMEGA], k_x, k_y, [&mut first[row], &mut second[row]]);
    }
    transform(simd, block, next, 3);
    [squares[RHO].reduce_sum(), squares[OMEGA].reduce_sum()]
}

/// Sweep 1 alone. If it `inspects`, then ρ − ρ̄ and ω take the place of the velocity, and ∇ω is left out.
#[simd]
#[inline(never)]
pub(super) fn differentiate<S: Wide<W>, const W: usize>(
    simd: S,
    block: &mut Block<W>,
    state: &[Pair<W>],
    inspects: bool,
) {
    let wavenumbers = &block.modes.k_x[block.number * W..][..W];
    let k_x = S::f64s::from_slice(simd, wavenumbers);
    let [u, v, ..] = &mut block.fields;
    for (row, (pair, &k_y)) in state.iter().zip(&block.modes.k_y).enumerate() {
        if inspects {
            [u[row], v[row]] = *pair;
        } else {
            let omega = Lanes::load(simd, &pair[OMEGA]);
            store_velocity(simd, omega, k_x, k_y, [&mut u[row], &mut v[row]]);
        }
    }
    if inspects && wavenumbers[0] == 0.0 {
        // The rows that fill the last tile are zero, which must lie within the field's range.
        u[0][0][0] = 0.0;
    }
    transform(simd, block, state, if inspects { 2 } else { 3 });
}

/// û = i k_y ψ̂ and v̂ = −i kₓ ψ̂, with ψ̂ = ω̂ / k².
#[inline(always)]
fn store_velocity<S: Wide<W>, const W: usize>(
    simd: S,
    omega: Lanes<S>,
    k_x: S::f64s,
    k_y: f64,
    [u, v]: [&mut Pack<W>; 2],
) {
    // At k = 0 the numerators vanish, which gives ψ a mean of zero.
    let inverse = S::f64s::splat(simd, 1.0) / k_x.mul_add(k_x, k_y * k_y).max(f64::MIN_POSITIVE);
    omega.times_i(inverse * k_y).store(u);
    omega.times_i(inverse * -k_x).store(v);
}

/// Transforms so many pairs of fields: the velocity, which is in place, and the gradients of the state.
#[simd]
#[inline(never)]
fn transform<S: Wide<W>, const W: usize>(
    simd: S,
    block: &mut Block<W>,
    state: &[Pair<W>],
    count: usize,
) {
    let Block { modes, fft, number, .. } = *block;
    let k_x = S::f64s::from_slice(simd, &modes.k_x[number * W..][..W]);
    let pairs =
        block.fields.as_chunks_mut().0.iter_mut().zip(block.ahead[2..].as_chunks_mut::<2>().0);
    for (([along_x, along_y], ahead), of) in pairs.zip([None, Some(RHO), Some(OMEGA)]).take(count) {
        if let Some(of) = of {
            let slopes = along_x.iter_mut().zip(along_y.iter_mut());
            for ((pair, &k_y), (along_x, along_y)) in state.iter().zip(&modes.k_y).zip(slopes) {
                let f = Lanes::load(simd, &pair[of]);
                f.times_i(k_x).store(along_x);
                f.times_i(S::f64s::splat(simd, k_y)).store(along_y);
            }
        }
        for (line, ahead) in [along_x, along_y].into_iter().zip(ahead) {
            fft.inverse(simd, line, ahead);
        }
    }
}
