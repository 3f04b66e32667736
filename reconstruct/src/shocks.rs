//! Finding shocks in data that ring, to within a cell.
//!
//! The differences of neighbouring values are weighted with a Mexican hat of height 1 and sum 0.
//! Over a jump that gives the jump's size, whatever the hat's width. Over a smooth stretch it
//! fades as the hat narrows, and over ringing or a wave it fades as the hat widens. So a shock is
//! where hats of several widths agree. Legendre and Chebyshev nodes are evenly spaced in arccos x,
//! so one set of widths, counted in cells, serves every grid.

use ringless_basis::{GridKind, Samples};

use crate::Jump;

/// In cells. A computed shock is about two cells wide.
pub(crate) const WIDTHS: [f64; 3] = [1.5, 2.6, 4.5];
/// The least of the hats' results must be this share of the greatest.
const AGREEMENT: f64 = 0.5;
/// Jumps below this share of the data's range drown in the ringing of the others.
const LEAST_SIZE: f64 = 0.04;

/// The shocks, from left to right.
pub(crate) fn find(u: &Samples) -> Vec<Jump> {
    find_with(u, WIDTHS)
}

/// Whether the grid resolves the data. Their last modes must have died out; but a filter or an
/// oversampled series does that to a shock too, so there must also be none, however smeared.
pub(crate) fn is_resolved(u: &Samples) -> bool {
    let spectrum = u.spectrum();
    let largest = |modes: &[f64]| modes.iter().copied().fold(0.0, f64::max);
    let has_shock = |stretch: f64| !find_with(u, WIDTHS.map(|width| stretch * width)).is_empty();
    largest(&spectrum[spectrum.len() * 9 / 10..]) <= 1e-7 * largest(&spectrum[1..])
        && ![1.0, 2.0, 4.0].into_iter().any(has_shock)
}

fn find_with(u: &Samples, widths: [f64; 3]) -> Vec<Jump> {
    let (grid, (low, high)) = (u.grid(), u.range());
    let cells = grid.points() - usize::from(!grid.is_periodic());
    let least_size = (LEAST_SIZE * (high - low)).max(1e-12 * u.magnitude());
    let kernels = widths.map(kernel);
    let hats =
        |cell: isize| kernels.each_ref().map(|kernel| hat(u.values(), grid.kind(), kernel, cell));
    let strength = |cell: isize| hats(cell)[1].abs();

    let is_shock = |&cell: &isize| {
        let results = hats(cell);
        let signed = results.map(|result| result * results[1].signum());
        let least = signed.into_iter().fold(f64::INFINITY, f64::min);
        least > least_size
            && signed.iter().all(|result| least > AGREEMENT * result)
            && signed[1] > strength(cell - 1)
            && signed[1] >= strength(cell + 1)
    };
    let locate = |cell: isize| {
        // The vertex of the parabola through the strengths of three cells.
        let [before, here, after] = [cell - 1, cell, cell + 1].map(strength);
        let share = 0.5 + 0.5 * (after - before) / (2.0 * here - before - after);
        let left = grid.nodes()[cell as usize];
        let right = grid.nodes().get(cell as usize + 1).copied().unwrap_or(grid.interval().end());
        Jump { x: left + share * (right - left), size: hats(cell)[1], uncertainty: right - left }
    };
    (0..cells as isize).filter(is_shock).map(locate).collect()
}

/// The hat of one width on every cell of some values that are not periodic.
pub(crate) fn hats(values: &[f64], kind: GridKind, width: f64) -> Vec<f64> {
    let kernel = kernel(width);
    let reach = kernel.len() as isize / 2;
    let cells = -reach..values.len() as isize - 1 + reach;
    let rises: Vec<f64> = cells.map(|cell| difference(values, kind, cell)).collect();
    let weigh = |rises: &[f64]| rises.iter().zip(&kernel).map(|(rise, weight)| rise * weight).sum();
    rises.windows(kernel.len()).map(weigh).collect()
}

fn kernel(width: f64) -> Vec<f64> {
    let reach = (5.0 * width) as isize;
    let squares = (-reach..=reach).map(|k| (k as f64 / width).powi(2));
    squares.map(|z2| (1.0 - z2) * (-0.5 * z2).exp()).collect()
}

fn hat(values: &[f64], kind: GridKind, kernel: &[f64], cell: isize) -> f64 {
    let cells = cell - kernel.len() as isize / 2..;
    kernel.iter().zip(cells).map(|(weight, cell)| weight * difference(values, kind, cell)).sum()
}

/// The rise over a cell, which may lie beyond the ends.
fn difference(values: &[f64], kind: GridKind, cell: isize) -> f64 {
    let points = values.len() as isize;
    let rise = |cell: isize| values[((cell + 1) % points) as usize] - values[cell as usize];
    if kind == GridKind::Fourier {
        return rise(cell.rem_euclid(points));
    }
    let folded = cell.rem_euclid(2 * (points - 1));
    match (folded < points - 1, kind) {
        (true, _) => rise(folded),
        // On an even grid the slope goes on; in arccos x the function itself is mirrored.
        (false, GridKind::Uniform) => rise(2 * points - 3 - folded),
        (false, _) => -rise(2 * points - 3 - folded),
    }
}
