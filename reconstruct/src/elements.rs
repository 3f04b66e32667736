//! Data on elements: each has its own polynomial, and a small step at a face is no edge.

use ringless_basis::{Grid, GridKind, Samples};

use crate::piecewise::numerics::{largest, quantile};
use crate::piecewise::view::{LEAST_CELLS, evened};
use crate::reconstruction::Curve;
use crate::{Jump, ReconstructError};

/// Fewer equal pieces may be the function's own.
const LEAST_ELEMENTS: usize = 6;
/// The differences across a face are this many times those within the elements.
const CONTRAST: f64 = 300.0;
/// As a share of the data's range.
const SMALL: f64 = 0.005;
/// An element whose last coefficients are this share of a jump does not resolve it.
const UNRESOLVED: f64 = 0.25;

/// As many equally spaced points as the elements have cells, for the methods that know one grid only.
pub(crate) fn even_grid(grid: &Grid) -> Grid {
    let points = grid.points() - grid.elements().len() + 1;
    Grid::new(GridKind::Uniform, points, grid.interval()).unwrap_or_else(|_| grid.clone())
}

/// The raw interpolant on that grid.
pub(crate) fn sampled(u: &Samples) -> Result<Samples, ReconstructError> {
    let grid = even_grid(u.grid());
    Samples::new(grid.clone(), u.interpolate(grid.nodes()))
        .map_err(|cause| ReconstructError::Options(cause.to_string()))
}

/// The equal cells on which a side of a plane or a volume is read, if it has elements.
pub(crate) fn view_grid(grid: &Grid) -> Grid {
    let cells = view_cells(grid.points()).max(LEAST_CELLS);
    let even = Grid::new(GridKind::Uniform, cells + 1, grid.interval()).ok();
    even.filter(|_| grid.kind() == GridKind::Elements).unwrap_or_else(|| grid.clone())
}

/// A line of that side, at the nodes of its [`view_grid`].
pub(crate) fn on_view(u: &Samples, nodes: &[f64]) -> Vec<f64> {
    let has_elements = u.grid().kind() == GridKind::Elements;
    let even = has_elements.then(|| evened(u, nodes.len() - 1, f64::NEG_INFINITY)).flatten();
    even.as_ref().unwrap_or(u).values().into()
}

/// Elements put about two thirds of their values to use: the rest of their modes are mostly error.
pub(crate) fn view_cells(freedom: usize) -> usize {
    freedom * 13 / 20
}

/// How many values the elements behind some data hold; `None` if there are no elements.
pub(crate) fn freedom(u: &Samples) -> Option<usize> {
    match u.grid().kind() {
        GridKind::Elements => Some(u.grid().points()),
        GridKind::Uniform | GridKind::Fourier => resampled(u),
        _ => None,
    }
}

/// Equal elements that were evaluated on a finer even grid show in its differences of some order.
/// Those vanish within each element, and not across the faces, where most steps are small.
fn resampled(u: &Samples) -> Option<usize> {
    let (values, (low, high)) = (u.values(), u.range());
    let mut differences: Vec<f64> = values.iter().map(|u| (u - low) / (high - low)).collect();
    let divides = |size: &usize| values.len() % size <= 1;
    let sizes: Vec<usize> =
        (6..=(values.len() / LEAST_ELEMENTS).min(256)).filter(divides).collect();
    for order in 1..=12 {
        differences = differences.windows(2).map(|d| 0.5 * (d[1] - d[0])).collect();
        for &size in sizes.iter().filter(|&&size| size > order + 2) {
            // A point on a face may belong to either element.
            let parts = differences.chunks_exact(size).map(|d| {
                (
                    largest(d[1..size - order].iter().copied()),
                    largest(d[size - order..].iter().copied()),
                )
            });
            let (within, across): (Vec<f64>, Vec<f64>) = parts.unzip();
            let rounding = largest(within).max(f64::EPSILON);
            if across.iter().filter(|&&step| step > CONTRAST * rounding).count() >= LEAST_ELEMENTS {
                // Stairs and saw teeth are no elements.
                return (order > 2 && quantile(across, 0.5) < SMALL)
                    .then(|| values.len() / size * order);
            }
        }
    }
    None
}

/// Each element's own polynomial.
#[derive(Debug)]
pub(crate) struct Polynomials {
    u: Samples,
    /// For each element, the size of its last two Legendre coefficients beyond a straight line.
    tails: Vec<f64>,
    /// The step on each face; none on the ends.
    steps: Vec<f64>,
}

impl Polynomials {
    pub fn new(u: &Samples) -> Self {
        let (mut tails, mut ends) = (Vec::new(), Vec::new());
        for (element, nodes) in u.grid().element_nodes() {
            let own = Samples::new(element.clone(), u.values()[nodes].into())
                .expect("they are a part of valid samples");
            tails.push(own.spectrum()[2.min(element.points() - 1)..].iter().rev().take(2).sum());
            ends.extend(own.interpolate(&[element.interval().start(), element.interval().end()]));
        }
        let at_face = |j: usize| {
            ends.get(2 * j)
                .zip(ends.get((2 * j).wrapping_sub(1)))
                .map_or(0.0, |(right, left)| right - left)
        };
        let steps = (0..=tails.len()).map(at_face).collect();
        Self { u: u.clone(), tails, steps }
    }

    /// Whether the elements around a jump that their even view shows fail to resolve it, or ring.
    /// Otherwise it is a steep front, or lies on a face, and the view has only blurred it.
    pub fn suffer_from(&self, jump: &Jump) -> bool {
        let (grid, least) = (self.u.grid(), SMALL * jump.size.abs());
        let near = |reach: usize| {
            let own = grid.element_at(jump.x);
            own.saturating_sub(reach)..(own + reach + 1).min(self.tails.len())
        };
        let first =
            |element: usize| grid.elements()[..element].iter().map(Grid::points).sum::<usize>();
        let rises = self.u.values()[first(near(2).start)..first(near(2).end)]
            .windows(2)
            .map(|u| u[1] - u[0]);
        let rises: Vec<f64> = rises.filter(|rise| rise.abs() > least).collect();
        let turns = rises.windows(2).filter(|rise| rise[0] * rise[1] < 0.0).count();
        let tail = largest(self.tails[near(1)].iter().copied());
        tail > UNRESOLVED * jump.size.abs() || (turns > 2 && tail > 0.1 * least)
    }

    /// How far the two ends of a period may differ. A shock beside its seam disturbs both.
    pub fn seam_error(&self) -> f64 {
        let (first, last) = (self.tails[0], self.tails[self.tails.len() - 1]);
        (first.max(last) / UNRESOLVED).min(first.min(last) / (10.0 * SMALL))
    }

    /// The middle of the element that is resolved the worst, if it is not resolved at all.
    pub fn unresolved(&self) -> Option<f64> {
        let ((low, high), elements) = (self.u.range(), self.u.grid().elements());
        let (element, tail) = elements.iter().zip(&self.tails).max_by(|a, b| a.1.total_cmp(b.1))?;
        (*tail > UNRESOLVED * (high - low)).then(|| element.interval().point(0.0))
    }

    /// The step on a face that accounts for most of a jump.
    pub fn on_face(&self, jump: &Jump) -> Option<Jump> {
        let (elements, own) = (self.u.grid().elements(), self.u.grid().element_at(jump.x));
        let face = |j: usize| {
            Some(Jump {
                x: elements.get(j)?.interval().start(),
                size: self.steps[j],
                uncertainty: 0.0,
            })
        };
        [own, own + 1].into_iter().filter_map(face).find(|step| step.size / jump.size > 0.5)
    }
}

impl Curve for Polynomials {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        self.u.interpolate(x)
    }

    fn error_estimate(&self, x: &[f64]) -> Option<Vec<f64>> {
        let rounding = 16.0 * f64::EPSILON * self.u.magnitude();
        let elements = x.iter().map(|&x| self.u.grid().element_at(x));
        Some(
            elements
                .map(|j| self.tails[j] + largest([self.steps[j], self.steps[j + 1]]) + rounding)
                .collect(),
        )
    }
}
