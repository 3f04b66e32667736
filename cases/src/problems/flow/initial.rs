//! The data at the nodes, but their mean in each cell that a jump crosses.
//!
//! Each node is treated by itself, so the ranks need no neighbours, and symmetric data stay so.

use std::ops::Range;

use ringless_basis::{Grid, jobs};
use ringless_formula::Formula;

use super::data::{FlowData, mesh, scattered, values_at};
use crate::RunError;
use crate::problems::line::model::Model;

/// A change is a jump if a quarter of it is left when its place has been halved so many times.
const HALVINGS: usize = 8;
/// A cell's mean is taken over so many points.
pub(super) const MEAN_POINTS: usize = 384;

type Points = [Vec<f64>; 3];

/// The data on some grids. A row is all that lies at one node of the last axis.
pub(super) struct Rows<'a> {
    data: &'a FlowData,
    model: &'a dyn Model,
    grids: &'a [Grid],
    /// Along each axis.
    cells: Vec<[Vec<f64>; 3]>,
    /// The points of a mean, in the unit cell.
    rule: Option<Points>,
}

impl<'a> Rows<'a> {
    /// Without a count of points for the means, the data are only sampled.
    pub fn new(
        data: &'a FlowData,
        model: &'a dyn Model,
        grids: &'a [Grid],
        points: Option<usize>,
    ) -> Self {
        let rule = points.map(|points| mean_rule(grids.len(), points));
        Self { data, model, grids, cells: grids.iter().map(cells_of).collect(), rule }
    }

    /// The state on some rows, and whether a jump crosses them.
    pub fn state(&self, rows: Range<usize>) -> Result<(Vec<f64>, bool), RunError> {
        let rows =
            jobs::map(rows, |row| self.row(row)).into_iter().collect::<Result<Vec<_>, _>>()?;
        let (rows, jumps): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        Ok((joined(&rows, self.data.fields.len()), jumps.contains(&true)))
    }

    /// The same on one.
    pub fn row(&self, row: usize) -> Result<(Vec<f64>, bool), RunError> {
        let (&Self { data, model, grids, .. }, last) = (self, self.grids.len() - 1);
        let [nodes, starts, ends] = [0, 1, 2].map(|kind| {
            let mut places: Vec<&[f64]> = self.cells.iter().map(|own| &own[kind][..]).collect();
            places[last] = &places[last][row..=row];
            mesh(&places)
        });
        let (mut q, mut crossed, width) = (Vec::new(), Vec::new(), nodes[0].len());
        for (field, formula) in data.fields.iter().zip(&data.initial) {
            let values = values_at(formula, &nodes, 0.0);
            for (j, &value) in values.iter().enumerate() {
                field.check("initial", value, &nodes.each_ref().map(|x| x[j])[..=last])?;
            }
            if self.rule.is_some() && formula.to_string().parse::<f64>().is_err() {
                crossed.extend(crossed_cells(formula, grids, (&nodes, &values), [&starts, &ends]));
            }
            q.extend(values);
        }
        model.conserve(&mut q);
        crossed.sort_unstable();
        crossed.dedup();
        for (&j, rule) in crossed.iter().zip(self.rule.iter().cycle()) {
            let points = std::array::from_fn(|axis| {
                let (start, end) = (starts[axis][j], ends[axis][j]);
                rule[axis].iter().map(|share| start + share * (end - start)).collect()
            });
            let points = wrapped(points, grids);
            let mut all: Vec<f64> =
                data.initial.iter().flat_map(|u| values_at(u, &points, 0.0)).collect();
            model.conserve(&mut all);
            // The data need not be sound between the nodes.
            if all.iter().all(|q| q.is_finite()) && model.is_physical(&all) {
                let means =
                    all.chunks(rule[0].len()).map(|q| q.iter().sum::<f64>() / q.len() as f64);
                q[j..].iter_mut().step_by(width).zip(means).for_each(|(q, mean)| *q = mean);
            }
        }
        Ok((q, !crossed.is_empty()))
    }
}

/// One state from those of its rows.
pub(super) fn joined(rows: &[Vec<f64>], count: usize) -> Vec<f64> {
    let parts = (0..count)
        .flat_map(|i| rows.iter().filter_map(move |row| row.chunks(row.len() / count).nth(i)));
    parts.collect::<Vec<_>>().concat()
}

/// The nodes, and where their cells start and end. A cell is as long as its node's weight.
fn cells_of(grid: &Grid) -> [Vec<f64>; 3] {
    let mut faces = vec![
        grid.interval().start() - if grid.is_periodic() { 0.5 * grid.weights()[0] } else { 0.0 },
    ];
    grid.weights().iter().for_each(|weight| faces.push(faces[faces.len() - 1] + weight));
    [grid.nodes().into(), faces[..grid.points()].into(), faces[1..].into()]
}

fn wrapped(mut points: Points, grids: &[Grid]) -> Points {
    for (x, grid) in points.iter_mut().zip(grids).filter(|(_, grid)| grid.is_periodic()) {
        x.iter_mut().for_each(|x| *x = grid.interval().wrap(*x));
    }
    points
}

/// A jump through a cell parts its node from a corner. The way to the corner that differs most is
/// halved again and again.
fn crossed_cells(
    formula: &Formula,
    grids: &[Grid],
    (nodes, values): (&Points, &[f64]),
    bounds: [&Points; 2],
) -> Vec<usize> {
    let at = |points: Points| values_at(formula, &wrapped(points, grids), 0.0);
    let corner = |number: usize, axis: usize| &bounds[number >> axis & 1][axis];
    // For each cell: its corner, and both ends of the stretch, each as a share of the way and a value.
    let mut ways: Vec<_> =
        values.iter().enumerate().map(|(j, &u)| (j, 0, [(0.0, u), (1.0, u)])).collect();
    for number in 0..1 << grids.len() {
        let there = at(std::array::from_fn(|axis| corner(number, axis).clone()));
        for ((_, best, [near, far]), u) in ways.iter_mut().zip(there) {
            if (u - near.1).abs() > (far.1 - near.1).abs() {
                (*best, far.1) = (number, u);
            }
        }
    }
    let change = |[near, far]: &[(f64, f64); 2]| (far.1 - near.1).abs();
    let least: Vec<f64> = ways
        .iter()
        .map(|(j, _, ends)| (0.25 * change(ends)).max(1e-9 * values[*j].abs()))
        .collect();
    for halving in 0..=HALVINGS {
        ways.retain(|(j, _, ends)| change(ends) > least[*j]);
        if ways.is_empty() || halving == HALVINGS {
            break;
        }
        let middle = |axis: usize| {
            let place = |&(j, number, [near, far]): &(usize, usize, [(f64, f64); 2])| {
                nodes[axis][j] + 0.5 * (near.0 + far.0) * (corner(number, axis)[j] - nodes[axis][j])
            };
            ways.iter().map(place).collect()
        };
        let middles = at(std::array::from_fn(middle));
        for ((_, _, ends), u) in ways.iter_mut().zip(middles) {
            let is_before = (u - ends[0].1).abs() > (ends[1].1 - u).abs();
            ends[usize::from(is_before)] = (0.5 * (ends[0].0 + ends[1].0), u);
        }
    }
    ways.into_iter().map(|(j, ..)| j).collect()
}

/// Points in the unit cell that have all its symmetries, and that seldom share a coordinate.
fn mean_rule(rank: usize, total: usize) -> Points {
    let orders: &[[usize; 3]] = match rank {
        2 => &[[0, 1, 2], [1, 0, 2]],
        _ => &[[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]],
    };
    let (count, mut points) = (total / (orders.len() << rank), Points::default());
    for k in 0..count {
        let [a, b, _] = scattered(k);
        let seed = [(k as f64 + 0.5) / count as f64, a, b];
        for (order, signs) in
            orders.iter().flat_map(|order| (0..1 << rank).map(move |signs| (order, signs)))
        {
            for (axis, own) in points.iter_mut().enumerate() {
                own.push(0.5 + if signs >> axis & 1 == 0 { 0.5 } else { -0.5 } * seed[order[axis]]);
            }
        }
    }
    points
}
