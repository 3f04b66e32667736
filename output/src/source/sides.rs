//! Recognising the grid along each side of a field.

use std::f64::consts::TAU;

use ringless_basis::{BasisError, Grid, GridKind, Interval, Samples};

use super::Data;
use super::variable::{Axis, Coordinates, Nodes};
use crate::OutputError;

pub(super) struct Side {
    /// Its number among the variable's axes.
    pub axis: usize,
    pub grid: Grid,
    pub falls: bool,
}

impl Data<'_> {
    /// The side with a number, 0 for x and 1 for y.
    pub(super) fn side(&self, number: usize, axis: usize) -> Result<Side, OutputError> {
        let (hints, Axis { name, length, coordinates }) =
            (&self.source.hints, &self.variable.axes[axis]);
        let (kind, interval, suffix) =
            (hints.grids[number], hints.intervals[number], ["", "-y"][number]);
        let (grid, falls) = match coordinates {
            Coordinates::Grid(grid)
                if kind.is_some_and(|kind| kind != grid.kind())
                    || interval.is_some_and(|ends| ends != grid.interval()) =>
            {
                return Err(self.fault(format!(
                    "it holds {grid}, so leave out --grid{suffix} and --interval{suffix}"
                )));
            }
            Coordinates::Grid(grid) => (grid.clone(), false),
            Coordinates::Nodes(nodes) => {
                let line = self.typical_line(axis)?;
                // What is said of x holds for y too, if it can.
                let shared = hints.grids[0]
                    .filter(|_| kind.is_none())
                    .and_then(|kind| self.recognised(nodes, &line, Some(kind), interval).ok());
                let grid = shared.map_or_else(|| self.recognised(nodes, &line, kind, interval), Ok);
                (
                    grid.map_err(|cause| self.fault(explained(nodes, cause)))?,
                    nodes.x.first() > nodes.x.last(),
                )
            }
            Coordinates::Unknown => {
                let kind = kind.or(hints.grids[0]).ok_or_else(|| {
                    self.fault(format!("its {length} values along {name} have no coordinates; name their grid with --grid{suffix}, and their domain with --interval{suffix}"))
                })?;
                let usual =
                    if kind == GridKind::Fourier { Interval::new(0.0, TAU).ok() } else { None };
                let domain =
                    interval.or(hints.intervals[0]).or(usual).unwrap_or(Interval::REFERENCE);
                (
                    Grid::new(kind, *length, domain).map_err(|cause| self.fault(cause))?,
                    hints.falling && kind != GridKind::Fourier,
                )
            }
        };
        Ok(Side { axis, grid, falls })
    }

    fn recognised(
        &self,
        nodes: &Nodes,
        line: &[f64],
        kind: Option<GridKind>,
        interval: Option<Interval>,
    ) -> Result<Grid, BasisError> {
        let with =
            |kind| Samples::recognise(&nodes.x, line, kind, interval).map(|u| u.grid().clone());
        match (kind, with(kind)?) {
            (None, grid)
                if nodes.are_spectral
                    && matches!(grid.kind(), GridKind::Uniform | GridKind::Fourier) =>
            {
                // Such a code never repeats the end point, even of a constant field.
                let ramp: Vec<f64> = (0..line.len()).map(|j| j as f64).collect();
                Samples::recognise(&nodes.x, &ramp, Some(GridKind::Fourier), interval)
                    .map(|u| u.grid().clone())
            }
            (None, grid) if self.source.hints.has_two_ends && grid.is_periodic() => {
                with(Some(GridKind::Uniform))
            }
            (_, grid) => Ok(grid),
        }
    }

    /// The last frame along an axis. On a plane, a sum of its lines, which is periodic if they all are.
    fn typical_line(&self, axis: usize) -> Result<Vec<f64>, OutputError> {
        const LINES: usize = 5;
        let (axes, mut sum) = (&self.variable.axes, vec![0.0; self.variable.axes[axis].length]);
        for k in 0..if axes.len() > 1 { LINES } else { 1 } {
            let range = |(number, other): (usize, &Axis)| {
                let line = other.length * (2 * k + 1) / (2 * LINES);
                if number == axis { 0..other.length } else { line..line + 1 }
            };
            let line = self.stored(
                self.variable.frames() - 1,
                &axes.iter().enumerate().map(range).collect::<Vec<_>>(),
            );
            // A flaw in the last frame must not keep the others from being read.
            let line = if self.variable.frames() > 1 { line.unwrap_or_default() } else { line? };
            sum.iter_mut().zip(line).for_each(|(sum, u)| *sum += u / (2.5 + k as f64));
        }
        Ok(sum)
    }
}

fn explained(nodes: &Nodes, cause: BasisError) -> String {
    match cause {
        BasisError::Unordered { number, x } => {
            let place = nodes
                .lines
                .get(number - 1)
                .map_or(format!("value {number}"), |line| format!("line {line}"));
            let flaw = if number > 1 && nodes.x[number - 2] == x { "repeats" } else { "has" };
            format!(
                "{} must be finite and rise or fall throughout, but {place} {flaw} {x}",
                nodes.origin
            )
        }
        other => other.to_string(),
    }
}
