//! Recognising the grid along each side of a field.

use std::f64::consts::{PI, TAU};

use ringless_basis::{BasisError, Grid, GridKind, Interval, Samples, range_of};

use crate::variable::{Coordinates, Nodes, Spacing, StoredAxis};
use crate::{Assumption, Fault, Hints, Variable};

pub(crate) struct Side {
    /// Its number among the variable's axes.
    pub axis: usize,
    pub grid: Grid,
    pub falls: bool,
    /// Where elements share their faces: for each node, the number of its stored value once those rise.
    pub sources: Option<Vec<usize>>,
    /// Whether the values told if it is periodic.
    pub is_judged: bool,
    pub assumption: Option<Assumption>,
}

impl Side {
    /// The side with a number: 0 for x, 1 for y and 2 for z.
    pub fn recognise(
        variable: &Variable,
        hints: &Hints,
        number: usize,
        axis: usize,
    ) -> Result<Self, Fault> {
        let StoredAxis { name, length, coordinates, .. } = &variable.axes[axis];
        let (kind, interval) = [
            (hints.grid, hints.interval),
            (hints.grid_y, hints.interval_y),
            (hints.grid_z, hints.interval_z),
        ][number];
        let side = |grid, falls| Self {
            axis,
            grid,
            falls,
            sources: None,
            is_judged: false,
            assumption: None,
        };
        match coordinates {
            Coordinates::Grid(grid)
                if kind.is_some_and(|kind| kind != grid.kind())
                    || interval.is_some_and(|ends| ends != grid.interval()) =>
            {
                Err(Fault::OtherGrid { grid: grid.clone(), side: number })
            }
            Coordinates::Grid(grid) => Ok(side(grid.clone(), false)),
            Coordinates::Domain(domain) => {
                let kind = kind.or(hints.grid).unwrap_or(GridKind::Fourier);
                Ok(side(
                    Grid::new(kind, *length, interval.unwrap_or(*domain))?,
                    hints.falling && kind != GridKind::Fourier,
                ))
            }
            Coordinates::Nodes(nodes) => {
                let mut nodes = nodes()?;
                nodes.x.truncate(*length);
                let falls = nodes.x.first() > nodes.x.last();
                if let Some(grid) = stated(&nodes).filter(|_| kind.is_none() && interval.is_none())
                {
                    return Ok(side(grid, falls));
                }
                let line = typical_line(variable, axis, hints)?;
                // What is said of x holds for the other sides too, if it can.
                let shared = hints
                    .grid
                    .filter(|_| kind.is_none())
                    .and_then(|kind| recognised(hints, &nodes, &line, Some(kind), interval).ok());
                let grid =
                    shared.map_or_else(|| recognised(hints, &nodes, &line, kind, interval), Ok);
                let grid = grid.map_err(|cause| explained(&nodes, cause))?;
                let sources = sources(&nodes, &grid);
                Ok(Self { is_judged: nodes.spacing == Spacing::Any, sources, ..side(grid, falls) })
            }
            Coordinates::Unknown => {
                let missing = || Fault::NoCoordinates {
                    axis: name.clone(),
                    length: *length,
                    side: number,
                    axes: variable.axes.len(),
                };
                let kind = kind.or(hints.grid).ok_or_else(missing)?;
                let is_periodic = kind == GridKind::Fourier;
                let usual =
                    if is_periodic { Interval::new(0.0, TAU)? } else { Interval::REFERENCE };
                let repeats = match hints.repeats_end {
                    _ if !is_periodic => Some(false),
                    None => repeats_end(&typical_line(variable, axis, hints)?),
                    given => given,
                };
                let points = length.saturating_sub(usize::from(repeats == Some(true)));
                let grid = Grid::new(kind, points, interval.or(hints.interval).unwrap_or(usual))?;
                let assumption = repeats.is_none().then(|| Assumption::RepeatedEnd(name.clone()));
                Ok(Self { assumption, ..side(grid, hints.falling && !is_periodic) })
            }
        }
    }
}

fn sources(nodes: &Nodes, grid: &Grid) -> Option<Vec<usize>> {
    let count = Some(nodes.x.len()).filter(|&count| count < grid.points())?;
    let each = grid
        .element_nodes()
        .enumerate()
        .flat_map(|(faces, (_, own))| own.map(move |j| (j - faces) % count));
    Some(each.collect())
}

/// The grid that a file names, if its nodes are still those.
fn stated(nodes: &Nodes) -> Option<Grid> {
    let (kind, interval) = nodes.grid?;
    let u = Samples::recognise(&nodes.x, &nodes.x, Some(kind), Some(interval)).ok()?;
    (u.grid().points() == nodes.x.len()).then(|| u.grid().clone())
}

/// Whether the last value of a period is its first again; `None` if there is no telling.
fn repeats_end(u: &[f64]) -> Option<bool> {
    let ([first, second, .., before_last, last], (low, high)) = (u, range_of(u)) else {
        return Some(false);
    };
    let (gap, step) =
        ((last - first).abs(), (second - first).abs().max((last - before_last).abs()));
    if gap > 1e-6 * (high - low) || step <= 100.0 * gap || step <= 1e-12 * (high - low) {
        return Some(false);
    }
    // Symmetry can make them equal too. The third differences across the seam tell.
    let roughness = |u: &[f64]| {
        let seam: Vec<f64> = u.iter().cycle().skip(2 * u.len() - 3).take(6).copied().collect();
        seam.windows(4).map(|u| (u[3] - 3.0 * u[2] + 3.0 * u[1] - u[0]).abs()).fold(0.0, f64::max)
    };
    match (roughness(&u[..u.len() - 1]), roughness(u)) {
        (without, with) if without < 0.5 * with => Some(true),
        (without, with) if with < 0.5 * without => Some(false),
        _ => None,
    }
}

fn recognised(
    hints: &Hints,
    nodes: &Nodes,
    line: &[f64],
    kind: Option<GridKind>,
    interval: Option<Interval>,
) -> Result<Grid, BasisError> {
    let with = |kind, line: &[f64]| {
        Samples::recognise(&nodes.x, line, kind, interval).map(|u| u.grid().clone())
    };
    let grid = with(kind, line)?;
    if kind.is_some() || !matches!(grid.kind(), GridKind::Uniform | GridKind::Fourier) {
        return Ok(grid);
    }
    match is_periodic(nodes).or(hints.has_two_ends.then_some(false)) {
        // A spectral code never repeats the end point, even of a constant field.
        Some(true) => with(Some(GridKind::Fourier), &nodes.x),
        Some(false) => with(Some(GridKind::Uniform), line),
        None => Ok(grid),
    }
}

/// What equally spaced nodes say by themselves, given the code that wrote them.
fn is_periodic(Nodes { x, spacing, .. }: &Nodes) -> Option<bool> {
    let is_round = |length: f64| {
        [length, length / PI].iter().any(|&value| {
            format!("{value:.2e}")
                .parse()
                .is_ok_and(|round: f64| (round - value).abs() < 1e-9 * value)
        })
    };
    let span = (x[x.len() - 1] - x[0]).abs();
    let step = span / (x.len() - 1) as f64;
    match (spacing, is_round(span), is_round(span + step)) {
        (Spacing::Any, ..) => None,
        // A basis of sines and cosines has its nodes in the middles of the cells.
        (Spacing::Dedalus, ..) if (x[0] - 0.5 * step).abs() < 1e-9 * step => Some(false),
        (Spacing::Dedalus, ..) | (_, false, true) => Some(true),
        (_, true, false) => Some(false),
        _ => None,
    }
}

/// The last frame along an axis. Of a plane, a volume or a stack, a sum of some lines, which is periodic if they all are.
fn typical_line(variable: &Variable, axis: usize, hints: &Hints) -> Result<Vec<f64>, Fault> {
    const LINES: usize = 5;
    let (axes, mut sum) = (&variable.axes, vec![0.0; variable.axes[axis].length]);
    let frames = if variable.is_stack { 0 } else { variable.frames() - 1 }..variable.frames();
    let lines = if axes.len() > 1 { LINES } else { 1 };
    for (frame, k) in frames.flat_map(|frame| (0..lines).map(move |k| (frame, k))) {
        let range = |(number, other): (usize, &StoredAxis)| {
            let line = other.length * (2 * ((k + 2 * number) % LINES) + 1) / (2 * LINES);
            if number == axis { 0..other.length } else { line..line + 1 }
        };
        let ranges: Vec<_> = axes.iter().enumerate().map(range).collect();
        let line = variable.values(frame, &ranges, hints);
        // A flaw in one frame or plane must not keep the others from being read.
        let line =
            if variable.frames() > 1 || axes.len() > 2 { line.unwrap_or_default() } else { line? };
        let known = sum.iter_mut().zip(line).filter(|(_, u)| !u.is_nan());
        known.for_each(|(sum, u)| *sum += u / (2.5 + k as f64));
    }
    Ok(sum)
}

fn explained(nodes: &Nodes, cause: BasisError) -> Fault {
    match cause {
        BasisError::Unordered { number, x } => {
            let place = nodes
                .lines
                .get(number - 1)
                .map_or(format!("value {number}"), |line| format!("line {line}"));
            let flaw = if number > 1 && nodes.x[number - 2] == x { "repeats" } else { "has" };
            Fault::Damaged(format!(
                "{} must be finite and rise or fall throughout, but {place} {flaw} {x}",
                nodes.origin
            ))
        }
        other => other.into(),
    }
}
