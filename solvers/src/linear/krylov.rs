//! Some eigenvalues of a large operator, by Arnoldi's method.
//!
//! It starts from several vectors at once, since one vector finds a multiple eigenvalue only once.

use ndarray::Array2;
use ringless_basis::{Complex64, Sort};

use super::dense::irregular;
use super::schur::{Schur, add, length};

type Vector = Vec<Complex64>;
pub(crate) type Operator<'a> = &'a dyn Fn(&[Complex64]) -> Vector;

/// The eigenpairs of least `rank`, in that order: `count` of them, or fewer if no more converge.
pub(crate) fn eigenpairs(
    operator: Operator,
    size: usize,
    count: usize,
    rank: &dyn Fn(Complex64) -> f64,
) -> Vec<(Complex64, Vector)> {
    let mut starts = 2;
    loop {
        let pairs = from_starts(operator, [size, starts], count.min(size), rank);
        let copies = |mu: Complex64| {
            pairs.iter().filter(|(own, _)| (own - mu).norm() <= 1e-7 * mu.norm()).count()
        };
        // A multiplicity that reaches the count of the starts may be higher still.
        if starts >= count || pairs.iter().all(|(mu, _)| copies(*mu) < starts) {
            return pairs;
        }
        starts = 2 * starts - 1;
    }
}

fn from_starts(
    operator: Operator,
    [size, starts]: [usize; 2],
    count: usize,
    rank: &dyn Fn(Complex64) -> f64,
) -> Vec<(Complex64, Vector)> {
    let (mut basis, mut columns) = (Vec::<Vector>::new(), Vec::<Vector>::new());
    let any =
        |number: usize| (0..size).map(|j| irregular(number * size + j).into()).collect::<Vector>();
    // The operator purges the starts of the directions that it annihilates.
    (0..starts).for_each(|number| drop(extend(&mut basis, operator(&any(number)), &any)));
    let (mut dimension, most) = (2 * count + 8 * starts, size.min(400 + 4 * count));
    let mut converged = 0;
    loop {
        dimension = dimension.min(most);
        while columns.len() < dimension {
            let image = operator(&basis[columns.len()]);
            columns.push(extend(&mut basis, image, &any));
        }
        let entry = |i: usize, j: usize| columns[j].get(i).copied().unwrap_or_default();
        let projection = Array2::from_shape_fn((dimension, dimension), |(i, j)| entry(i, j));
        let Some(schur) = Schur::new(projection, true) else { return Vec::new() };
        let mut ritz: Vec<(usize, Complex64)> =
            schur.eigenvalues().into_iter().enumerate().collect();
        ritz.sort_with(|a, b| rank(a.1).total_cmp(&rank(b.1)));
        let has_converged = |(mu, y): &(Complex64, Vector)| {
            let outside = |i: usize| y.iter().enumerate().map(|(j, y)| entry(i, j) * y).sum();
            length(&(dimension..basis.len()).map(outside).collect::<Vector>()) <= 1e-14 * mu.norm()
        };
        let pairs = ritz.iter().take(count).map(|&(k, mu)| (mu, schur.eigenvector(k)));
        let pairs: Vec<_> = pairs.take_while(has_converged).collect();
        // The last is a spare, and may lie in a cluster that would take all the work.
        let lacks_spare =
            std::mem::replace(&mut converged, pairs.len()).min(pairs.len()) == (count - 1).max(1);
        if pairs.len() == count || lacks_spare || dimension == most {
            let expanded = |(mu, y): (Complex64, Vector)| {
                let mut vector = vec![Complex64::ZERO; size];
                y.iter().zip(&basis).for_each(|(y, v)| add(&mut vector, *y, v));
                (mu, vector)
            };
            return pairs.into_iter().map(expanded).collect();
        }
        dimension += dimension / 2;
    }
}

/// Adds a vector's new direction to an orthonormal basis, and returns its coordinates. If it has
/// none, any other direction serves.
fn extend(basis: &mut Vec<Vector>, mut v: Vector, any: &dyn Fn(usize) -> Vector) -> Vector {
    let (mut coordinates, mut lengths) = (vec![Complex64::ZERO; basis.len()], [0.0; 2]);
    // Gram and Schmidt's process keeps orthogonality if it is done twice.
    for remaining in &mut lengths {
        for (coordinate, own) in coordinates.iter_mut().zip(&*basis) {
            let part: Complex64 = own.iter().zip(&v).map(|(own, v)| own.conj() * v).sum();
            add(&mut v, -part, own);
            *coordinate += part;
        }
        *remaining = length(&v);
    }
    if basis.len() < v.len() && lengths[1] > 0.5 * lengths[0] && lengths[1].is_normal() {
        coordinates.push(lengths[1].into());
        basis.push(v.iter().map(|v| v / lengths[1]).collect());
    } else if basis.len() < v.len() {
        extend(basis, any(1000 + basis.len()), &|number| any(number + 1000));
    }
    coordinates
}
