//! The fast right-hand side, with the stage update and the filter folded in.
//!
//! It makes three sweeps over memory, each in independent jobs that fit the cache:
//!
//! 1. For each block of kₓ: form u, v, ∇ρ and ∇ω, and transform them along y.
//! 2. For each few rows: transform along x, two real fields to a complex transform;
//!    form u·∇ρ and u·∇ω; transform them back.
//! 3. For each block of kₓ: transform back along y, add the linear terms, and update.
//!
//! Sweep 3 goes straight on to the next stage's sweep 1, while the block is still in the cache.
//! A block is as wide as a vector, and the code is generic over that width.
//!
//! This module knows which sweep is due. `sweeps.rs` shares out its jobs, `columns.rs` and
//! `rows.rs` do the arithmetic, and `slabs.rs` the exchange between ranks.

mod ahead;
mod columns;
mod dft;
mod fft;
mod jobs;
mod lanes;
mod rows;
mod slabs;
mod sweeps;

use fearless_simd::{Fallback, Level};

use super::modes::Modes;
use super::vectors::Vectors;
pub(super) use columns::Update;
use sweeps::{OnLanes, Sweeps};

pub(super) struct Kernel {
    sweeps: Box<dyn Sweeps>,
    /// The address of the state whose sweep 1 is done.
    state: Option<usize>,
    /// This rank's max (|u|/Δx + |v|/Δy), once sweep 2 is done too.
    cells_crossed: Option<f64>,
    /// This rank's Σ |ρ̂|² and Σ |ω̂|², if sweep 3 made the state.
    squares: Option<[f64; 2]>,
}

impl Kernel {
    pub fn suits(points: usize) -> bool {
        points.is_multiple_of(2) && fft::radices(points, 1).is_some()
    }

    /// `None` if it does not suit the sizes.
    pub fn new(modes: &Modes, vectors: Vectors) -> Option<Self> {
        if !(Self::suits(modes.nx) && Self::suits(modes.ny)) {
            return None;
        }
        let _level = Level::new();
        let sweeps = match vectors {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Vectors::Avx512 => OnLanes::boxed(_level.as_avx512()?, modes),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Vectors::Avx2 => OnLanes::boxed(_level.as_avx2()?, modes),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Vectors::Bits128 => OnLanes::boxed(_level.as_sse4_2()?, modes),
            #[cfg(target_arch = "aarch64")]
            Vectors::Bits128 => OnLanes::boxed(_level.as_neon()?, modes),
            _ => OnLanes::boxed(Fallback::new(), modes),
        };
        Some(Self { sweeps: sweeps?, state: None, cells_crossed: None, squares: None })
    }

    pub fn forget(&mut self) {
        self.state = None;
    }

    fn holds(&self, state: &[f64]) -> bool {
        self.state == Some(state.as_ptr().addr())
    }

    /// What is left of sweeps 1 and 2 for this state. Returns this rank's max (|u|/Δx + |v|/Δy).
    pub fn advect(&mut self, modes: &Modes, state: &[f64]) -> f64 {
        // A rank with no block cannot tell its empty states apart.
        if modes.ranks.any(!self.holds(state)) {
            self.sweeps.along_y(modes, state, None);
            (self.state, self.cells_crossed, self.squares) =
                (Some(state.as_ptr().addr()), None, None);
        }
        *self.cells_crossed.get_or_insert_with(|| self.sweeps.along_x(modes))
    }

    /// next = shares · (start, current, F(current)), where `current` is `start` or `next` itself.
    pub fn combine(&mut self, modes: &Modes, update: Update, start: &[f64], next: &mut [f64]) {
        self.advect(modes, if update.is_first { start } else { next });
        (self.state, self.cells_crossed) = (Some(next.as_ptr().addr()), None);
        self.squares = Some(self.sweeps.along_y(modes, start, Some((update, next))));
    }

    /// This rank's Σ |ρ̂|² and Σ |ω̂|², if the state is the last result.
    pub fn squares(&self, state: &[f64]) -> Option<[f64; 2]> {
        self.squares.filter(|_| self.holds(state))
    }
}
