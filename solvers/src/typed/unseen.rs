//! What the collocation points do not show of a problem's data.

use std::sync::Arc;

use ringless_basis::rounded;
use ringless_formula::variable::JETS;

use super::basis::Basis;
use super::collocation::{Collocation, Term};
use super::model::Model;
use super::resolution::modes;
use super::series::{Series, expand};
use crate::SolverError;
use crate::linear::dense::{dot, irregular, largest};

/// A far finer grid, if the problem has data that vary and its own grid is coarse.
fn fine(model: &Arc<Model>, bases: [Basis; 2]) -> Option<Collocation> {
    let count = if bases[1] == Basis::CONSTANT { 2048 } else { 256 };
    let has_data =
        model.blocks.iter().any(|block| block.residual.variables().any(|variable| variable < 2));
    (has_data && bases.iter().all(|basis| 2 * basis.modes <= count)).then(|| {
        Collocation::on(
            model,
            bases,
            |_, axis| if bases[axis] == Basis::CONSTANT { 1 } else { count },
        )
    })
}

/// The lowest moments of the residual on a far finer grid, over the size of the equation's terms.
/// Gauss quadrature makes them vanish, unless the data have a feature between the collocation points.
pub(super) fn residual(model: &Arc<Model>, series: &Series, sizes: &[f64], tail: f64) -> f64 {
    let (bases, state) = (series.bases, &series.coefficients);
    let Some(fine) = fine(model, bases) else { return 0.0 };
    let (residual, terms) = (fine.residual(0.0, state), fine.jacobian(0.0, state));
    let of_block = |(block, (_, rows)): (usize, &(usize, std::ops::Range<usize>))| {
        let (sites, residual) = (fine.sites(block), &residual[rows.clone()]);
        let mut scale: Vec<f64> = residual.iter().map(|r| r.abs()).collect();
        for term in terms.iter().filter(|term| term.block == block) {
            let lengths =
                [0, 1].map(|axis| bases[axis].interval.length().powi(term.jet.orders[axis] as i32));
            let usual = largest(sizes) / (lengths[0] * lengths[1]);
            let each = term.coefficients.iter().zip(fine.jet(block, term.jet, state));
            scale
                .iter_mut()
                .zip(each)
                .for_each(|(scale, (a, u))| *scale += a.abs() * (u.abs() + usual));
        }
        let weighted: Vec<f64> = residual.iter().zip(&sites.weights).map(|(r, w)| r * w).collect();
        let moment = |mode: usize| {
            let unit: Vec<f64> = (0..modes(bases)).map(|own| f64::from(own == mode)).collect();
            dot(&weighted, &expand(&unit, [&sites.matrices[0][0], &sites.matrices[1][0]])).abs()
        };
        let scale = dot(&scale, &sites.weights);
        // On a period, a short wave has an alias among any modes. It leaves a residual, but no tail.
        let whole = weighted.iter().map(|r| r.abs()).sum::<f64>() / scale;
        let is_aliased = bases.iter().any(|basis| basis.is_periodic) && whole > 1e-11 + 1e5 * tail;
        if is_aliased {
            whole
        } else {
            [0, 1, 2, bases[0].modes].map(moment).into_iter().fold(0.0, f64::max) / scale
        }
    };
    // A residual that is not finite there says nothing, and `max` passes over it.
    let unseen = fine.rows.iter().enumerate().map(of_block).fold(0.0, f64::max);
    if unseen > 1e-13 { unseen } else { 0.0 }
}

/// For a linear problem, the greatest relative change of a coefficient's mean on a far finer grid.
pub(super) fn coefficients(model: &Arc<Model>, bases: [Basis; 2]) -> f64 {
    let (Some(fine), Ok(own)) = (fine(model, bases), Collocation::new(model, bases)) else {
        return 0.0;
    };
    let means = |on: &Collocation| -> Vec<[f64; 2]> {
        let zero = vec![0.0; on.unknowns()];
        let mean = |Term { block, coefficients, .. }: Term| {
            let sites = on.sites(block);
            // The window leaves out a coefficient that is singular at an end.
            let window = |j: usize| {
                let sides = (0..2).filter(|&axis| !bases[axis].is_periodic);
                sides
                    .map(|axis| {
                        (1.0 - bases[axis].interval.reference(sites.coordinates[axis][j]).powi(2))
                            .powi(4)
                    })
                    .product::<f64>()
            };
            let terms: Vec<f64> = coefficients
                .iter()
                .enumerate()
                .map(|(j, a)| a * window(j) * sites.weights[j])
                .collect();
            [terms.iter().sum(), terms.iter().map(|term| term.abs()).sum()]
        };
        [on.jacobian(0.0, &zero), on.terms(|block| &block.by_eigenvalue, 0.0, &zero)]
            .concat()
            .into_iter()
            .map(mean)
            .collect()
    };
    let changes = means(&own)
        .into_iter()
        .zip(means(&fine))
        .map(|([own, _], [fine, size])| (own - fine).abs() / size);
    changes.filter(|change| *change > 1e-9).fold(0.0, f64::max)
}

/// The derivative of a jump is a delta function, which the product rule would drop.
pub(super) fn check_jumps(model: &Model, bases: [Basis; 2]) -> Result<(), SolverError> {
    for (axis, inner, across) in model
        .differentiated
        .iter()
        .flat_map(|(axis, inner)| [-0.41, 0.37].map(|across| (*axis, inner, across)))
    {
        let count = inner.variables().max().map_or(JETS, |last| JETS.max(last + 1));
        let others: Vec<f64> = (0..count)
            .map(|number| {
                if number < 2 {
                    bases[number].interval.point(across)
                } else {
                    0.6 + 0.3 * irregular(number)
                }
            })
            .collect();
        let at = |x: &[f64]| {
            let (mut variables, mut values) =
                (others.chunks(1).collect::<Vec<_>>(), vec![0.0; x.len()]);
            variables[axis] = x;
            inner.write(&variables, &mut values);
            values
        };
        let x = bases[axis].interval.cell_centres(512);
        let u = at(&x);
        // The cell whose rise differs most from its neighbours' is halved. A jump keeps its size.
        let excess = |j: &usize| (3.0 * (u[j + 1] - u[*j]) - (u[j + 2] - u[j - 1])).abs();
        let cell = (1..x.len() - 2).max_by(|a, b| excess(a).total_cmp(&excess(b))).unwrap_or(1);
        let slope = (u[cell + 2] - u[cell + 1] + u[cell] - u[cell - 1]) / (2.0 * (x[1] - x[0]));
        let [a, b] = bisect(&|x| at(&[x])[0] - slope * x, [x[cell], x[cell + 1]]);
        let ends = at(&[2.0 * a - b, 2.0 * b - a]);
        if (ends[1] - ends[0]).abs() > 1e-6 * largest(&u) {
            let (name, place) =
                (["x", "y"][axis], rounded(if a.abs() < 2.0 * (b - a) { 0.0 } else { a }, 4));
            return Err(SolverError::Setup(format!(
                "an expression that is differentiated jumps at {name} = {place}; make it a steep ramp, or make the flux an unknown, as in `q = k*u_x` and `q_x = 0`"
            )));
        }
    }
    Ok(())
}

/// A tiny part of a cell that holds a function's jump, if the cell does.
pub(super) fn bisect(u: &dyn Fn(f64) -> f64, cell: [f64; 2]) -> [f64; 2] {
    let halve = |[a, b]: [f64; 2], _| {
        let middle = 0.5 * (a + b);
        if (u(middle) - u(a)).abs() > (u(b) - u(middle)).abs() { [a, middle] } else { [middle, b] }
    };
    (0..30).fold(cell, halve)
}
