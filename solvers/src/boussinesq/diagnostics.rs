//! The numbers by which a flow is followed toward a singularity.

/// The state of a flow at one time. Means are over the rectangle, extrema over the nodes of the
/// final grid, and integrals over the time since the start.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The time.
    pub time: f64,
    /// The mean of ρ.
    pub mass: f64,
    /// The mean of ½ |u|².
    pub energy: f64,
    /// min ρ.
    pub rho_min: f64,
    /// max ρ.
    pub rho_max: f64,
    /// max |ω|.
    pub omega_max: f64,
    /// max |∇ρ|.
    pub grad_rho_max: f64,
    /// ∫ max |ω| dt. A solution stays smooth while this is finite (Beale, Kato and Majda).
    pub omega_max_integral: f64,
    /// ∫ max |∇ρ| dt, for which the same holds (Chae and Nam).
    pub grad_rho_max_integral: f64,
    /// The mean of ½ ω².
    pub enstrophy: f64,
    /// The integral of the mean of ρ g·u.
    pub work: f64,
    /// The integral of the mean of ν |∇u|².
    pub dissipation: f64,
    /// The gain of energy, less the work, plus the dissipation. The equations keep it at zero.
    pub energy_balance: f64,
    /// The share of ρ or ω that is in the shortest waves that the grid and its filter keep.
    pub tail: f64,
    /// The time up to which the tail has stayed small enough to trust the extrema.
    pub resolved_until: f64,
    /// The points along x and y on which the run steps.
    pub points: [f64; 2],
    /// The widths of the strips in which ρ and ω are analytic.
    pub strip_widths: [f64; 2],
}
