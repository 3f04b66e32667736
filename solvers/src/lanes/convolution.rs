//! y = A a + c B b on a period, where A and B multiply each Fourier mode by a factor.
//!
//! It takes one line, or a bundle of lines that lie side by side: all values at the first node,
//! then all at the second, and so on. No line feels another, not even through rounding.
//!
//! On a bundle, the even and the odd nodes are the parts of a complex line z of M points. For the
//! factors Hₖ of the real line, the modes of z become
//!
//! ```text
//! (p + m sin φ) Zₖ + i m cos φ conj(Z_{M−k}),    p, m = (Hₖ ± H_{k+M})/2,    φ = πk/M
//! ```

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use ringless_basis::Complex64;

use super::ahead::Ahead;
use super::fft::{LaneFft, radices};
use super::pack::{Lanes, Pack, Wide, packs_mut};
use super::transform::Transform;
use super::vectors::{Vectors, at_level};
use crate::parallel::storage::Aligned;

/// A larger radix costs more than a longer transform.
const MOST_RADIX: usize = 8;

pub(crate) struct Convolution {
    /// a and b. After the period they may have room for zeros.
    inputs: [Aligned; 2],
    period: usize,
    lanes: usize,
    method: Box<dyn Method>,
}

trait Method: Send + Sync {
    fn apply(&mut self, a: &mut [f64], b: Option<(&mut [f64], &[f64])>);
}

/// The least length from some length on that is quick to transform.
pub(crate) fn quick_length(least: usize) -> usize {
    let lengths = [1, 3, 5].map(|odd| odd * least.div_ceil(odd).next_power_of_two().max(4));
    lengths.into_iter().fold(usize::MAX, usize::min)
}

impl Convolution {
    /// From the factors of A and B for the modes k ≥ 0. Only the first so many `outputs` are needed.
    pub fn new(
        (period, outputs): (usize, usize),
        factors: [Vec<Complex64>; 2],
        bundle: Option<Vectors>,
    ) -> Self {
        let is_quick = period >= 4
            && period.is_multiple_of(2)
            && radices(period / 2, 1).is_some_and(|all| all.iter().all(|&r| r <= MOST_RADIX));
        let length = if is_quick { period } else { quick_length(period + outputs) };
        let factors = factors.map(|own| if is_quick { own } else { padded(&own, period, length) });
        let on_lanes = |vectors| at_level!(vectors, |simd| OnLanes::boxed(simd, &factors));
        let (lanes, method) = bundle.and_then(on_lanes).unwrap_or_else(|| {
            let transforms = [(); 2].map(|()| Transform::new(length));
            (1, Box::new(OnLine { transforms, factors }))
        });
        Self { inputs: [(); 2].map(|()| Aligned::zeros(length * lanes)), period, lanes, method }
    }

    /// The number of its lines.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// a and b, which each application spoils.
    pub fn inputs(&mut self) -> [&mut [f64]; 2] {
        self.inputs.each_mut().map(|input| &mut input[..self.period * self.lanes])
    }

    /// y, from the c of each line. Without one it is A a.
    pub fn apply(&mut self, c: Option<&[f64]>) -> &[f64] {
        self.inputs.iter_mut().for_each(|input| input[self.period * self.lanes..].fill(0.0));
        let [a, b] = &mut self.inputs;
        self.method.apply(a, c.map(|c| (&mut **b, c)));
        a
    }
}

/// The factors that do the same to a period that zeros have lengthened.
fn padded(factors: &[Complex64], period: usize, length: usize) -> Vec<Complex64> {
    let (mut own, mut long) = (Transform::new(period), Transform::new(length));
    own.modes.copy_from_slice(factors);
    own.synthesise();
    // An output lies behind an input by less than a period. All other places are for those ahead.
    for (j, weight) in long.values.iter_mut().enumerate() {
        let distance = if j + period > length { j + period - length } else { j % period };
        *weight = own.values[distance] * length as f64 / period as f64;
    }
    long.analyse();
    long.modes
}

struct OnLine {
    transforms: [Transform; 2],
    factors: [Vec<Complex64>; 2],
}

impl Method for OnLine {
    fn apply(&mut self, a: &mut [f64], b: Option<(&mut [f64], &[f64])>) {
        let Self { transforms: [first, second], factors } = self;
        first.values.copy_from_slice(a);
        first.analyse();
        first.modes.iter_mut().zip(&factors[0]).for_each(|(mode, factor)| *mode *= factor);
        if let Some((b, c)) = b {
            second.values.copy_from_slice(b);
            second.analyse();
            let terms = second.modes.iter().zip(&factors[1]).map(|(mode, b)| c[0] * b * mode);
            first.modes.iter_mut().zip(terms).for_each(|(mode, term)| *mode += term);
        }
        first.synthesise();
        a.copy_from_slice(&first.values);
    }
}

struct OnLanes<S, const W: usize> {
    simd: S,
    fft: LaneFft,
    pairs: Vec<Pair>,
}

/// The modes k and M − k: their places, and for each the factors of itself and of the other's
/// conjugate, in A and in B.
type Pair = ([usize; 2], [[[f64; 2]; 4]; 2]);

impl<S: Wide<W>, const W: usize> OnLanes<S, W> {
    fn boxed(simd: S, factors: &[Vec<Complex64>; 2]) -> Option<(usize, Box<dyn Method>)> {
        let half = factors[0].len() - 1;
        let fft = LaneFft::new(half, W)?;
        let of_mode = |k: usize| {
            let (sin, cos) = (PI * k as f64 / half as f64).sin_cos();
            // The first transform has e^{+ikx}, so it finds the modes −k.
            let [[a, b], [c, d]] = factors.each_ref().map(|h| {
                let (low, high) = (h[k].conj() / half as f64, h[half - k] / half as f64);
                let (p, m) = (0.5 * (low + high), 0.5 * (low - high));
                [p + m * sin, Complex64::I * m * cos].map(|factor| [factor.re, factor.im])
            });
            [a, b, c, d]
        };
        let pair = |k: usize| {
            let modes = [k, (half - k) % half];
            (modes.map(|k| fft.place_of(k)), modes.map(of_mode))
        };
        let mut pairs: Vec<Pair> = (0..=half / 2).map(pair).collect();
        pairs.sort_unstable_by_key(|(places, _)| places[0].min(places[1]));
        Some((W, Box::new(Self { simd, fft, pairs })))
    }
}

impl<S: Wide<W>, const W: usize> Method for OnLanes<S, W> {
    fn apply(&mut self, a: &mut [f64], b: Option<(&mut [f64], &[f64])>) {
        let (Self { simd, fft, pairs }, ahead) = (self, &mut { Ahead::NOWHERE });
        let (a, mut b) = (packs_mut(a), b.map(|(b, c)| (packs_mut(b), c)));
        for line in b.iter_mut().map(|(b, _)| &mut **b).chain([&mut *a]) {
            fft.begin_inverse(*simd, line, ahead);
            line.chunks_mut(fft.part_length())
                .for_each(|part| fft.inverse_part(*simd, part, ahead));
        }
        multiply(*simd, pairs, a, b.as_ref().map(|(b, c)| (&**b, *c)));
        a.chunks_mut(fft.part_length()).for_each(|part| fft.forward_part(*simd, part, ahead));
        fft.end_forward(*simd, a, ahead);
    }
}

#[simd]
fn multiply<S: Wide<W>, const W: usize>(
    simd: S,
    pairs: &[Pair],
    a: &mut [Pack<W>],
    b: Option<(&[Pack<W>], &[f64])>,
) {
    for &([k, l], [first, second]) in pairs {
        let (z, w) = (Lanes::load(simd, &a[k]), Lanes::load(simd, &a[l]));
        let mut own = z.turned(first[0]) + w.conjugate().turned(first[1]);
        let mut other = w.turned(second[0]) + z.conjugate().turned(second[1]);
        if let Some((b, c)) = b {
            let c = S::f64s::from_slice(simd, &c[..W]);
            let (z, w) = (Lanes::load(simd, &b[k]), Lanes::load(simd, &b[l]));
            own = own.plus(c, z.turned(first[2]) + w.conjugate().turned(first[3]));
            other = other.plus(c, w.turned(second[2]) + z.conjugate().turned(second[3]));
        }
        own.store(&mut a[k]);
        other.store(&mut a[l]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_gives_the_sum_over_the_modes() {
        let mut random = fastrand::Rng::with_seed(1);
        let levels = Vectors::ALL.into_iter().filter(|&level| level <= Vectors::highest());
        let sizes = [(2, 2), (4, 4), (9, 9), (14, 14), (34, 17), (40, 20), (96, 64), (254, 127)];
        for (bundle, (period, outputs)) in
            levels.map(Some).chain([None]).flat_map(|level| sizes.map(|size| (level, size)))
        {
            let factors = [(); 2].map(|()| {
                let has_sine = |k: usize| f64::from(k > 0 && 2 * k < period);
                let factor = |k| Complex64::new(random.f64(), random.f64() * has_sine(k));
                (0..=period / 2).map(factor).collect::<Vec<_>>()
            });
            let mut convolution = Convolution::new((period, outputs), factors.clone(), bundle);
            let lanes = convolution.lanes();
            let c: Vec<f64> = (0..lanes).map(|_| random.f64()).collect();
            let inputs = convolution.inputs().map(|input| {
                input.fill_with(|| random.f64());
                input.to_vec()
            });
            let weight = |part: usize, distance: usize| {
                let term = |k: usize| {
                    let angle = 2.0 * PI * (k * distance) as f64 / period as f64;
                    let count = if k == 0 || 2 * k == period { 1.0 } else { 2.0 };
                    count * (factors[part][k] * Complex64::cis(angle)).re / period as f64
                };
                (0..=period / 2).map(term).sum::<f64>()
            };
            let weights: Vec<_> = (0..period).map(|j| [weight(0, j), weight(1, j)]).collect();
            for (j, y) in convolution.apply(Some(&c))[..outputs * lanes].iter().enumerate() {
                let term = |node: usize| {
                    let ([a, b], k) =
                        (weights[(j / lanes + period - node) % period], node * lanes + j % lanes);
                    a * inputs[0][k] + c[j % lanes] * b * inputs[1][k]
                };
                let error = y - (0..period).map(term).sum::<f64>();
                assert!(error.abs() < 1e-12, "{bundle:?} errs by {error:e} on {period} points");
            }
        }
    }
}
