//! Finding the grid behind a column of coordinates.

mod elements;
mod printed;
mod seam;

use crate::{BasisError, Grid, GridKind, Interval, Samples};
use printed::{fitted_interval, largest_gap, printing_error};
use seam::{end_repeats, ringing_ends, runs_on_across_the_seam};

impl Samples {
    /// Samples from coordinates and values, rising or falling, on a grid that is recognised
    /// from the coordinates. `kind` and `interval` overrule the guess, but must fit them.
    ///
    /// Equally spaced data count as periodic when they run on smoothly across the seam, or ring
    /// on both sides of it.
    /// A repeated end point of periodic data is dropped. The value on a face that two elements
    /// share is given to both.
    pub fn recognise(
        x: &[f64],
        values: &[f64],
        kind: Option<GridKind>,
        interval: Option<Interval>,
    ) -> Result<Self, BasisError> {
        if x.len() != values.len() {
            let (values, points) = (values.len(), x.len());
            return Err(BasisError::Length { values, points });
        }
        let (mut x, mut values) = (x.to_vec(), values.to_vec());
        let mut joined = elements::with_faces_joined(&x);
        let order = falls(&x);
        let repeat = x.windows(2).position(|pair| pair[0] == pair[1]);
        let repeat = repeat.map(|j| BasisError::Unordered { number: j + 2, x: x[j] });
        if falls(&joined).or(order.clone())? {
            [&mut x, &mut joined, &mut values].into_iter().for_each(|list| list.reverse());
        }
        // Near the ends of a fine Chebyshev or Legendre grid, printing can make neighbours equal.
        let whole = order.and_then(|_| Self::on_rising(&x, values.clone(), kind, interval));
        let whole = match (whole, repeat) {
            (Err(cause @ BasisError::Unordered { .. }), _) => Err(cause),
            (Ok(u), Some(repeat)) if u.grid().least_spacing() > printing_error(&x) => Err(repeat),
            (Err(_), Some(repeat)) => Err(repeat),
            (recognised, _) => recognised,
        };
        whole.or_else(|cause| {
            let (grid, sources) = elements::recognise(&joined, kind, interval).ok_or(cause)?;
            Self::new(grid, sources.iter().map(|&j| values[j]).collect())
        })
    }

    fn on_rising(
        x: &[f64],
        values: Vec<f64>,
        kind: Option<GridKind>,
        interval: Option<Interval>,
    ) -> Result<Self, BasisError> {
        let spaced = match kind {
            Some(GridKind::Fourier) => Some(GridKind::Uniform),
            other => other,
        };
        let grid = match (spaced, interval) {
            (Some(GridKind::Uniform), _) | (_, None) => best_grid(x, spaced, None)?,
            _ => best_grid(x, spaced, interval).or_else(|error| {
                // The interval may be a period, one cell longer than the coordinates reach.
                let uniform = kind.is_none().then(|| best_grid(x, Some(GridKind::Uniform), None));
                uniform.and_then(Result::ok).ok_or(error)
            })?,
        };
        if grid.kind() != GridKind::Uniform {
            return Self::new(grid, values);
        }

        let as_given = Self::new(grid, values)?;
        let values = as_given.values();
        let last = x.len() - 1;
        let end_repeats = match interval {
            Some(interval) => (x[last] - interval.end()).abs() < 0.25 * (x[1] - x[0]),
            None => end_repeats(x, values),
        };
        let distinct = if end_repeats { last } else { last + 1 };
        let periodic = match (kind, interval) {
            (Some(kind), _) => kind == GridKind::Fourier,
            (None, Some(period)) if !end_repeats => period.contains(x[last]),
            _ => {
                let ringing_ends = ringing_ends(&values[..distinct]) + usize::from(end_repeats);
                ringing_ends >= 2 || runs_on_across_the_seam(&values[..distinct])
            }
        };
        let (kind, count) = match periodic {
            true => (GridKind::Fourier, distinct),
            false => (GridKind::Uniform, last + 1),
        };
        let grid = best_grid(&x[..count], Some(kind), interval)?;
        Self::new(grid, values[..count].to_vec())
    }
}

/// Whether x falls throughout; an error unless it does that or rises throughout. It may pause.
fn falls(x: &[f64]) -> Result<bool, BasisError> {
    let falling = x.first() > x.last();
    let out_of_order =
        |j: usize| !x[j].is_finite() || (j > 0 && x[j] != x[j - 1] && (x[j] < x[j - 1]) != falling);
    match (0..x.len()).find(|&j| out_of_order(j)) {
        Some(j) => Err(BasisError::Unordered { number: j + 1, x: x[j] }),
        None => Ok(falling),
    }
}

/// The grid that lies nearest to the rising coordinates, if it is within their printing error.
fn best_grid(
    x: &[f64],
    kind: Option<GridKind>,
    interval: Option<Interval>,
) -> Result<Grid, BasisError> {
    let kinds = match &kind {
        Some(kind) => std::slice::from_ref(kind),
        // The first of these stands for both equally spaced kinds.
        None => &GridKind::ALL[1..],
    };
    let mut best: Option<(f64, Grid)> = None;
    for &candidate in kinds {
        let rule = match (candidate.rule(x.len()), &best) {
            (Err(_), Some(_)) => continue,
            (rule, _) => rule?,
        };
        let interval = interval.map_or_else(|| fitted_interval(&rule.nodes, x), Ok)?;
        let grid = Grid::from_rule(candidate, rule, interval)?;
        let miss = largest_gap(x, grid.nodes().iter().copied());
        // A tie, which only the smallest grids produce, goes to the simpler kind.
        if best.as_ref().is_none_or(|(least, _)| miss < 0.5 * least) {
            best = Some((miss, grid));
        }
        if miss < 1e-13 * interval.length() {
            break;
        }
    }
    let (miss, grid) = best.expect("there is at least one kind");
    let mean_spacing = grid.interval().length() / x.len() as f64;
    if miss <= printing_error(x).min(0.1 * mean_spacing) {
        return Ok(grid);
    }
    Err(match (kind, interval) {
        (None, None) => BasisError::IrregularGrid { points: x.len(), nearest: grid.kind(), miss },
        _ => BasisError::WrongGrid { kind: grid.kind(), interval: grid.interval(), miss },
    })
}
