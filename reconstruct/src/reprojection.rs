//! Reprojection: on each smooth piece, the ringing series is expanded again in polynomials that are
//! orthogonal under a weight which hides the piece's ends.

use std::f64::consts::PI;

use ringless_basis::{Interval, Samples};

use crate::expansion::Expansion;
use crate::piecewise::Piecewise;
use crate::reconstruction::{Curve, Joined, places};
use crate::{Method, Origin, Reconstruction};

/// The highest order or degree that may be given.
pub(crate) const MOST: usize = 200;

/// Shares of the data's range that ringing cannot explain: in the mean over a piece, and beyond
/// the range at its ends.
const MOST_MISFIT: f64 = 0.1;
const MOST_EXCESS: f64 = 0.25;

/// The data between two edges.
pub(crate) struct Piece<'a> {
    series: &'a Expansion,
    interval: Interval,
    /// Twice the number of the series' shortest waves in it.
    pub cells: f64,
}

/// Σ gₘ ψₘ(t) on a piece, where t runs from −1 to 1 and the ψₘ are orthonormal.
#[derive(Debug)]
pub(crate) struct Reprojection {
    interval: Interval,
    /// b₁, b₂, … of t ψₘ = bₘ₊₁ ψₘ₊₁ + bₘ ψₘ₋₁, which holds for any even weight.
    recurrence: Vec<f64>,
    pub coefficients: Vec<f64>,
}

/// Points t = cos θ for the midpoint rule in θ, which is spectrally accurate under these weights.
pub(crate) fn angles(points: usize) -> Vec<f64> {
    (0..points).map(|j| PI * (j as f64 + 0.5) / points as f64).collect()
}

impl Piece<'_> {
    /// With a weight for each of some [`angles`], up to one degree less than the recurrence's length.
    pub fn project(&self, weights: &[f64], recurrence: Vec<f64>) -> Reprojection {
        let t: Vec<f64> = angles(weights.len()).iter().map(|angle| angle.cos()).collect();
        let x: Vec<f64> = t.iter().map(|&t| self.interval.point(t)).collect();
        let (total, mut coefficients) = (weights.iter().sum::<f64>(), vec![0.0; recurrence.len()]);
        for ((&t, weight), value) in t.iter().zip(weights).zip(self.series.evaluate(&x)) {
            let terms = coefficients.iter_mut().zip(polynomials(&recurrence, t));
            terms.for_each(|(g, psi)| *g += weight / total * value * psi);
        }
        Reprojection { interval: self.interval, recurrence, coefficients }
    }

    /// The mean distance from the data of each partial sum. Their ringing is its floor.
    pub fn misfits(&self, sum: &Reprojection) -> Vec<f64> {
        let x = self.interval.cell_centres(self.cells as usize + 16);
        let mut misfits = vec![0.0; sum.coefficients.len()];
        for (&place, value) in x.iter().zip(self.series.evaluate(&x)) {
            let mut rest = value;
            for (misfit, term) in misfits.iter_mut().zip(sum.terms(self.interval.reference(place)))
            {
                rest -= term;
                *misfit += rest.abs() / x.len() as f64;
            }
        }
        misfits
    }
}

impl Reprojection {
    /// gₘ ψₘ(t) for each m.
    pub fn terms(&self, t: f64) -> impl Iterator<Item = f64> {
        self.coefficients.iter().zip(polynomials(&self.recurrence, t)).map(|(g, psi)| g * psi)
    }
}

impl Curve for Reprojection {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        x.iter().map(|&x| self.terms(self.interval.reference(x)).sum()).collect()
    }
}

fn polynomials(recurrence: &[f64], t: f64) -> impl Iterator<Item = f64> {
    let (mut previous, mut current, mut b) = (0.0, 1.0, 0.0);
    recurrence.iter().map(move |&next_b| {
        (previous, current, b) = (current, (t * current - b * previous) / next_b, next_b);
        previous
    })
}

/// Finds the edges, and joins the reprojections of the pieces. Each comes with its weight's order.
pub(crate) fn reconstruct(
    u: &Samples,
    (method, name): (Method, &str),
    origin: Option<Origin>,
    reproject: impl Fn(&Piece) -> (Reprojection, usize),
) -> Reconstruction {
    let (domain, found) =
        (u.grid().interval(), Piecewise::fit(u, origin).into_reconstruction(method));
    let joints = found.edges();
    let Some(&first) = joints.first() else {
        let explanation = "No jump or kink was found, so there is nothing to reproject: this is the raw interpolant.";
        return Reconstruction::new(method, u.clone(), explanation.into());
    };
    let bounds = match u.grid().is_periodic() {
        true => [&joints[..], &[first + domain.length()]].concat(),
        false => [&[domain.start()], &joints[..], &[domain.end()]].concat(),
    };
    let (series, mut parameters, mut pieces) = (&Expansion::of(u), Vec::new(), Vec::new());
    let cells = series.last_mode() as f64 * if u.grid().is_periodic() { 2.0 } else { 1.0 };
    let ((low, high), mut warnings) = (u.range(), Vec::new());
    for (bounds, number) in bounds.windows(2).zip(1..) {
        let interval = Interval::new(bounds[0], bounds[1]).unwrap_or(domain);
        let cells = cells * (bounds[1] - bounds[0]) / domain.length();
        let data = Piece { series, interval, cells };
        let (piece, order) = reproject(&data);
        let misfit = data.misfits(&piece).pop().unwrap_or_default() / (high - low);
        let ends = piece.evaluate(bounds);
        let excess =
            ends.iter().map(|end| (low - end).max(end - high)).fold(0.0, f64::max) / (high - low);
        if misfit > MOST_MISFIT || excess > MOST_EXCESS {
            let from = places(&bounds[..1], domain);
            warnings.push(format!("the {name} reprojection does not converge on the piece that starts at x = {from}, and is far from the data there; use auto"));
        }
        parameters.extend([
            (format!("order_{number}"), order as f64),
            (format!("degree_{number}"), (piece.coefficients.len() - 1) as f64),
        ]);
        pieces.push(piece);
    }
    let explanation = match (pieces.len(), places(&joints, domain)) {
        (1, joint) => format!("{name} reprojection on one piece, whose ends meet at {joint}."),
        (count, joints) => {
            format!("{name} reprojection on {count} pieces, which meet at {joints}.")
        }
    };
    let curve = Joined { pieces, joints, period: u.grid().is_periodic().then_some(domain) };
    let mut result = Reconstruction::new(method, curve, explanation);
    (result.parameters, result.jumps, result.kinks) = (parameters, found.jumps, found.kinks);
    result.warnings = [found.warnings, warnings].concat();
    result
}
