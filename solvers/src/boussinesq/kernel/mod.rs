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

mod columns;
mod rows;
mod slabs;
mod sweeps;

use super::modes::Modes;
use crate::lanes::fft;
use crate::lanes::vectors::{Vectors, at_level};
pub(super) use columns::Update;
use sweeps::{OnLanes, Sweeps, Task};

/// It works on one state: the last that it was given, or made.
pub(super) struct Kernel {
    sweeps: Box<dyn Sweeps>,
    /// This rank's max (|u|/Δx + |v|/Δy), once sweep 2 is done.
    cells_crossed: Option<f64>,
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
        let sweeps = at_level!(vectors, |simd| OnLanes::boxed(simd, modes));
        Some(Self { sweeps: sweeps?, cells_crossed: None })
    }

    /// Sweep 1 of a state.
    pub fn load(&mut self, modes: &Modes, state: &[f64]) {
        self.sweeps.along_y(modes, state, Task::Load);
        self.cells_crossed = None;
    }

    /// Sweep 2, unless it is done. Returns this rank's max (|u|/Δx + |v|/Δy).
    pub fn advect(&mut self, modes: &Modes) -> f64 {
        *self.cells_crossed.get_or_insert_with(|| self.sweeps.along_x(modes, true)[0])
    }

    /// This rank's greatest ρ̄ − ρ, ρ − ρ̄, |ω| and |∇ρ|². It leaves the kernel without a state.
    pub fn extrema(&mut self, modes: &Modes, state: &[f64]) -> [f64; 4] {
        self.sweeps.along_y(modes, state, Task::Inspect);
        self.sweeps.along_x(modes, false)
    }

    /// next = shares · (start, current, F(current)), where the kernel's state `current` is `start` or
    /// `next` itself. Returns this rank's Σ |ρ̂|² and Σ |ω̂|² of the result.
    pub fn combine(
        &mut self,
        modes: &Modes,
        update: Update,
        start: &[f64],
        next: &mut [f64],
    ) -> [f64; 2] {
        self.advect(modes);
        self.cells_crossed = None;
        self.sweeps.along_y(modes, start, Task::Update(update, next))
    }
}
