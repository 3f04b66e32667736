//! A sparse symmetric positive system with three unknowns to each control point.

use ringless_basis::jobs;

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};

/// So many control points in a row are solved for exactly in each step.
const BLOCK: usize = 16;
const MOST_STEPS: usize = 40;
/// Of the residual. The next Gauss–Newton step mends what is left.
const TOLERANCE: f64 = 0.02;

/// The entries of one row, in the order of their columns.
pub(super) type Row = Vec<(usize, Matrix3<f64>)>;

/// The entry of a column, which is made if it is missing.
pub(super) fn entry(row: &mut Row, column: usize) -> &mut Matrix3<f64> {
    // Columns come nearly in order.
    let place = row.iter().rposition(|entry| entry.0 < column).map_or(0, |before| before + 1);
    if row.get(place).is_none_or(|entry| entry.0 != column) {
        row.insert(place, (column, Matrix3::zeros()));
    }
    &mut row[place].1
}

/// Adds entries that are in order.
pub(super) fn add(row: &mut Row, entries: impl Iterator<Item = (usize, Matrix3<f64>)>) {
    let mut place = 0;
    for (column, term) in entries {
        place += row[place..].iter().take_while(|entry| entry.0 < column).count();
        match row.get_mut(place) {
            Some(entry) if entry.0 == column => entry.1 += term,
            _ => row.insert(place, (column, term)),
        }
    }
}

/// Conjugate gradients, preconditioned by the blocks on the diagonal.
pub(super) fn solve(rows: &[Row], right: &[Vector3<f64>]) -> Vec<Vector3<f64>> {
    let invert = |(number, rows): (usize, &[Row])| {
        let mut block = DMatrix::zeros(3 * rows.len(), 3 * rows.len());
        for (i, row) in rows.iter().enumerate() {
            for (j, entry) in row.iter().filter(|entry| entry.0 / BLOCK == number) {
                block.fixed_view_mut::<3, 3>(3 * i, 3 * (j % BLOCK)).copy_from(entry);
            }
        }
        block.cholesky()
    };
    let blocks: Vec<_> = jobs::map(rows.chunks(BLOCK).enumerate(), invert);
    // A block that is not positive belongs to a degenerate curve, which stays as it is.
    let precondition = |residual: &DVector<f64>| {
        let mut result = residual.clone();
        jobs::map(result.as_mut_slice().chunks_mut(3 * BLOCK).zip(&blocks), |(part, block)| {
            match block {
                Some(block) => block.solve_mut(&mut nalgebra::DVectorViewMut::from(part)),
                None => part.fill(0.0),
            }
        });
        result
    };
    let times = |x: &DVector<f64>| {
        let mut result = x.clone();
        jobs::map(
            result.as_mut_slice().chunks_mut(3 * 128).zip(rows.chunks(128)),
            |(parts, rows)| {
                for (part, row) in parts.chunks_mut(3).zip(rows) {
                    let sum: Vector3<f64> =
                        row.iter().map(|(j, entry)| entry * x.fixed_rows::<3>(3 * j)).sum();
                    part.copy_from_slice(sum.as_slice());
                }
            },
        );
        result
    };

    let mut residual = DVector::from_iterator(3 * right.len(), right.iter().flatten().copied());
    let (mut x, mut direction) = (DVector::zeros(residual.len()), precondition(&residual));
    let mut energy = residual.dot(&direction);
    let enough = TOLERANCE * TOLERANCE * energy;
    for _ in 0..MOST_STEPS {
        let image = times(&direction);
        let curvature = direction.dot(&image);
        if !(curvature > 0.0 && energy > enough) {
            break;
        }
        x.axpy(energy / curvature, &direction, 1.0);
        residual.axpy(-energy / curvature, &image, 1.0);
        let (next, before) = (precondition(&residual), energy);
        energy = residual.dot(&next);
        direction.axpy(1.0, &next, energy / before);
    }
    x.as_slice().chunks(3).map(Vector3::from_column_slice).collect()
}
