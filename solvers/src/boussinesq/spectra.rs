//! What the modes tell of a flow: its quadratic means, its spectra, and how well it is resolved.

use std::ops::Range;

use ringless_basis::jobs;

use super::Parameters;
use super::modes::{Modes, OMEGA, RHO};

/// Modes under this share of the two fields' joint root mean square are rounding errors.
const ROUNDING: f64 = 1e-14;
/// The sums are split in the same way on any number of threads, so that they round alike.
const JOBS: usize = 16;

/// Sums of |f̂|² over the modes with k ≠ 0, each for ρ and for ω.
pub(super) struct Spectra {
    /// Over the modes whose |k| is nearest to each multiple of the [shells' width](Modes::shell_width).
    /// They take half of the time, so they are zero unless they were asked for.
    pub shells: Vec<[f64; 2]>,
    /// Over those with each |mₓ|, and over those with each |m_y|.
    along: [Vec<[f64; 2]>; 2],
    /// The means of ρ and ω.
    pub means: [f64; 2],
    /// The mean of ½ |u|².
    pub energy: f64,
    /// The mean of ρ g·u.
    pub power: f64,
}

impl Spectra {
    pub fn of(modes: &Modes, parameters: &Parameters, state: &[f64], with_shells: bool) -> Self {
        let blocks = modes.k_x.len() / modes.lanes;
        let shares = (0..JOBS).map(|job| job * blocks / JOBS..(job + 1) * blocks / JOBS);
        let mut all = vec![[0.0; 2]; Self::lengths(modes).iter().sum()];
        let shares = shares.filter(|share| !share.is_empty());
        for part in
            jobs::map(shares, |share| Self::sums(modes, parameters, state, share, with_shells))
        {
            all.iter_mut().zip(part).for_each(|(sum, part)| add(sum, part));
        }
        modes.ranks.sum(all.as_flattened_mut());
        let [shells, x, y, rest] = Self::parts(modes, &mut all).map(|part| part.to_vec());
        Self { shells, along: [x, y], means: rest[0], energy: rest[1][0], power: rest[1][1] }
    }

    fn lengths(modes: &Modes) -> [usize; 4] {
        [modes.shells(), modes.blocks() * modes.lanes, modes.ny / 2 + 1, 2]
    }

    fn parts<'a>(modes: &Modes, mut all: &'a mut [[f64; 2]]) -> [&'a mut [[f64; 2]]; 4] {
        Self::lengths(modes).map(|length| all.split_off_mut(..length).unwrap_or_default())
    }

    /// The share of some of this rank's blocks in all the sums, one after the other.
    fn sums(
        modes: &Modes,
        parameters: &Parameters,
        state: &[f64],
        blocks: Range<usize>,
        with_shells: bool,
    ) -> Vec<[f64; 2]> {
        let mut all = vec![[0.0; 2]; Self::lengths(modes).iter().sum()];
        let [shells, along_x, along_y, rest] = Self::parts(modes, &mut all);
        let (&Modes { ny, lanes, .. }, [g_x, g_y]) = (modes, parameters.gravity);
        let (first, per_shell) =
            (modes.ranks.share(modes.blocks()).start, 1.0 / modes.shell_width());
        let (mut energy, mut power, last) = (0.0, 0.0, shells.len() - 1);
        for block in blocks {
            let k_x = &modes.k_x[block * lanes..][..lanes];
            let along_x = &mut along_x[(first + block) * lanes..][..lanes];
            let rows = state[4 * lanes * ny * block..].chunks_exact(4 * lanes);
            for (m, (row, &k_y)) in rows.zip(&modes.k_y).enumerate() {
                let mut of_row = along_y[m.min(ny - m)];
                for (lane, (&k_x, of_column)) in k_x.iter().zip(&mut *along_x).enumerate() {
                    let [a, b, c, d] = [0, 1, 2, 3].map(|part| row[part * lanes + lane]);
                    let k_squared = k_x * k_x + k_y * k_y;
                    if k_squared == 0.0 {
                        rest[0] = [a, c];
                        continue;
                    }
                    // The modes with kₓ < 0 are not stored, and hold as much again.
                    let weight = if k_x == 0.0 { 1.0 } else { 2.0 };
                    let squares = [weight * (a * a + b * b), weight * (c * c + d * d)];
                    add(of_column, squares);
                    add(&mut of_row, squares);
                    if with_shells {
                        let shell = (k_squared.sqrt() * per_shell + 0.5) as u32 as usize;
                        add(&mut shells[shell.min(last)], squares);
                    }
                    // With ρ̂ = a + i b and ω̂ = c + i d, and û = i (k_y, −kₓ) ω̂ / k².
                    let inverse = 1.0 / k_squared;
                    energy += 0.5 * squares[OMEGA] * inverse;
                    power += weight * (g_x * k_y - g_y * k_x) * inverse * (b * c - a * d);
                }
                along_y[m.min(ny - m)] = of_row;
            }
        }
        rest[1] = [energy, power];
        all
    }

    /// The mean of (f − f̄)².
    pub fn variance(&self, field: usize) -> f64 {
        self.along[1].iter().map(|sum| sum[field]).sum()
    }

    /// The two fields share transforms, so each gets the other's rounding errors too.
    fn rounding(&self) -> f64 {
        let square = |field: usize| self.variance(field) + self.means[field].powi(2);
        ROUNDING.powi(2) * (square(RHO) + square(OMEGA))
    }

    /// The share of a field's standard deviation in the modes from a number on, along an axis.
    fn share(&self, field: usize, axis: usize, first: usize) -> f64 {
        let tail: f64 = self.along[axis].iter().skip(first).map(|sum| sum[field]).sum();
        // A field that hardly rises above rounding has no shape to resolve.
        if tail > 1e4 * self.rounding() { (tail / self.variance(field)).sqrt() } else { 0.0 }
    }

    /// The greater of the two fields' shares.
    pub fn tail(&self, axis: usize, first: usize) -> f64 {
        self.share(RHO, axis, first).max(self.share(OMEGA, axis, first))
    }

    /// Whether each octave from a mode on has under a tenth of the one before. If not, the tail
    /// holds something of its own, such as the seed of an instability, however small that is.
    pub fn decays_from(&self, axis: usize, first: usize) -> bool {
        let octaves = std::iter::successors(Some(first), |mode| Some(2 * mode));
        octaves.take_while(|&mode| mode < self.along[axis].len()).all(|mode| {
            let falls =
                |field| self.share(field, axis, mode) <= 0.1 * self.share(field, axis, mode / 2);
            falls(RHO) && falls(OMEGA)
        })
    }

    /// The distance δ from the real plane to a field's nearest singularity, by least squares on
    /// ln E(k) = ln C − n ln k − 2δk (Sulem, Sulem and Frisch). It takes the upper three quarters
    /// of the shells that are below `limit` and above rounding.
    pub fn strip_width(&self, field: usize, shell_width: f64, limit: f64) -> f64 {
        let count = ((limit / shell_width) as usize).min(self.shells.len());
        let (sums, floor) = (&self.shells[..count], 1e2 * self.rounding());
        let last = sums.iter().rposition(|sum| sum[field] > floor).unwrap_or(0);
        // A symmetry may leave some shells empty.
        let (mut later, mut points) = (floor, Vec::new());
        for shell in ((last / 4).max(1)..=last).rev() {
            if sums[shell][field] > floor.max(1e-6 * later) {
                later = later.max(sums[shell][field]);
                points.push([(shell as f64).ln(), shell as f64, sums[shell][field].ln()]);
            }
        }
        if points.len() < 8 {
            // Too few for a fit: the mean rate at which the spectrum falls to the next shell.
            let next = self.shells.get(last + 1).map_or(0.0, |sum| sum[field]);
            let share = if next > floor { (next / self.variance(field)).sqrt() } else { ROUNDING };
            return -share.ln() / ((last + 1) as f64 * shell_width);
        }
        let mean = |j: usize| points.iter().map(|p| p[j]).sum::<f64>() / points.len() as f64;
        let means = [0, 1, 2].map(mean);
        let c = |i: usize, j: usize| -> f64 {
            points.iter().map(|p| (p[i] - means[i]) * (p[j] - means[j])).sum()
        };
        let slope = (c(0, 0) * c(1, 2) - c(0, 1) * c(0, 2)) / (c(0, 0) * c(1, 1) - c(0, 1).powi(2));
        (-0.5 * slope / shell_width).max(0.0)
    }
}

fn add(sum: &mut [f64; 2], squares: [f64; 2]) {
    *sum = [sum[RHO] + squares[RHO], sum[OMEGA] + squares[OMEGA]];
}
