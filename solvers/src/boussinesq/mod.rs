//! Boussinesq convection on a periodic rectangle, by filtered Fourier collocation.
//!
//! ```text
//! ρₜ + u·∇ρ = κ Δρ
//! ωₜ + u·∇ω = ν Δω + g_y ρₓ − gₓ ρ_y
//! −Δψ = ω,    u = (ψ_y, −ψₓ)
//! ```
//!
//! These are eqs. 4.5 to 4.8 of Min, Kaber and Don, *Fourier–Padé approximations and filtering for
//! spectral simulations of an incompressible Boussinesq convection problem*, for a body force ρ g.
//! The paper prints the source of g = (0, −1), but its bubble is that of g = (1, 0).
//!
//! `plain.rs` has the right-hand side as the equations read. `kernel/` computes the same faster.
//! `run.rs` adds the diagnostics and a grid that grows, both from the sums of `spectra.rs`.

mod diagnostics;
mod kernel;
mod modes;
mod parameters;
mod plain;
mod poisson;
mod run;
mod scheme;
mod spectra;
mod stepper;

pub use diagnostics::Diagnostics;
pub use parameters::Parameters;
pub use poisson::Poisson;
pub use run::BoussinesqRun;
pub use scheme::Boussinesq;
pub use stepper::BoussinesqStepper;
