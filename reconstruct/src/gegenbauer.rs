//! Gegenbauer reprojection: on each smooth piece, the ringing series is expanded again in the
//! polynomials Cₘ^λ, whose weight (1 − t²)^(λ − ½) hides the piece's ends.
//!
//! With λ and the degree both growing as the number of modes, the error falls exponentially up to
//! the jump (Gottlieb and Shu, *On the Gibbs phenomenon and its resolution*, section 4). It needs
//! the jumps' places, and amplifies every error towards them.

use std::f64::consts::PI;

use ringless_basis::{Interval, Samples};

use crate::expansion::Expansion;
use crate::piecewise::Piecewise;
use crate::reconstruction::{Curve, Joined, places};
use crate::{Method, Options, ReconstructError, Reconstruction};

const MOST: usize = 200;
/// Beyond this default, the growth of Cₘ^λ at the ends costs more digits than the method gains.
const MOST_DEFAULT: usize = 12;

pub(crate) fn check(options: &Options) -> Result<(), ReconstructError> {
    let cause = match (options.order, options.degree) {
        (Some(order), _) if !(1..=MOST).contains(&order) => {
            format!("Gegenbauer's order λ must be from 1 to {MOST}, not {order}")
        }
        (_, Some(degree)) if degree > MOST => {
            format!("Gegenbauer's degree may be at most {MOST}, not {degree}")
        }
        _ => return Ok(()),
    };
    Err(ReconstructError::Options(cause))
}

pub(crate) fn reconstruct(u: &Samples, options: &Options) -> Reconstruction {
    let (domain, edges) =
        (u.grid().interval(), Piecewise::fit(u).into_reconstruction(Method::Piecewise));
    let mut joints: Vec<f64> = edges
        .jumps
        .iter()
        .map(|jump| jump.x)
        .chain(edges.kinks.iter().map(|kink| kink.x))
        .collect();
    joints.sort_by(f64::total_cmp);
    let Some(&first) = joints.first() else {
        let explanation = "No jump or kink was found, so there is nothing to reproject: this is the raw interpolant.";
        return Reconstruction::new(Method::Gegenbauer, u.clone(), explanation.into());
    };
    let bounds = match u.grid().is_periodic() {
        true => [&joints[..], &[first + domain.length()]].concat(),
        false => [&[domain.start()], &joints[..], &[domain.end()]].concat(),
    };
    let (expansion, mut parameters, mut pieces) = (Expansion::of(u), Vec::new(), Vec::new());
    let cells = expansion.last_mode() as f64 * if u.grid().is_periodic() { 2.0 } else { 1.0 };
    for (bounds, number) in bounds.windows(2).zip(1..) {
        // Gottlieb and Shu take both near a quarter of the wavelengths in the piece.
        let cells = cells * (bounds[1] - bounds[0]) / domain.length();
        let default = ((cells / 8.0) as usize).clamp(1, MOST_DEFAULT);
        let (lambda, degree) =
            (options.order.unwrap_or(default), options.degree.unwrap_or(default));
        let piece = Interval::new(bounds[0], bounds[1]).unwrap_or(domain);
        pieces.push(Reprojection::new(
            &expansion,
            piece,
            lambda as f64,
            degree,
            (2.0 * cells) as usize + 32,
        ));
        parameters.extend([
            (format!("order_{number}"), lambda as f64),
            (format!("degree_{number}"), degree as f64),
        ]);
    }
    let explanation = match (pieces.len(), places(&joints, domain)) {
        (1, _) if joints.is_empty() => "Gegenbauer reprojection on the whole domain.".into(),
        (1, joint) => format!("Gegenbauer reprojection on one piece, whose ends meet at {joint}."),
        (count, joints) => {
            format!("Gegenbauer reprojection on {count} pieces, which meet at {joints}.")
        }
    };
    let curve = Joined { pieces, joints, period: u.grid().is_periodic().then_some(domain) };
    let mut result = Reconstruction::new(Method::Gegenbauer, curve, explanation);
    (result.parameters, result.jumps, result.kinks) = (parameters, edges.jumps, edges.kinks);
    result
}

/// Σ gₘ Cₘ^λ(t) on a piece, with the polynomials scaled to be orthonormal.
#[derive(Debug)]
struct Reprojection {
    piece: Interval,
    lambda: f64,
    coefficients: Vec<f64>,
}

impl Reprojection {
    /// With t = cos θ the weight is sin^{2λ} θ, and the midpoint rule in θ is spectrally accurate.
    fn new(u: &Expansion, piece: Interval, lambda: f64, degree: usize, points: usize) -> Self {
        let points = points + degree + lambda as usize;
        let angles: Vec<f64> = (0..points).map(|j| PI * (j as f64 + 0.5) / points as f64).collect();
        let values =
            u.evaluate(&angles.iter().map(|angle| piece.point(angle.cos())).collect::<Vec<_>>());
        let weights: Vec<f64> = angles.iter().map(|angle| angle.sin().powf(2.0 * lambda)).collect();
        let (total, mut coefficients) = (weights.iter().sum::<f64>(), vec![0.0; degree + 1]);
        for ((angle, weight), value) in angles.iter().zip(&weights).zip(values) {
            let terms = coefficients.iter_mut().zip(polynomials(lambda, angle.cos()));
            terms.for_each(|(g, c)| *g += weight / total * value * c);
        }
        Self { piece, lambda, coefficients }
    }
}

impl Curve for Reprojection {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let terms = |x: f64| {
            self.coefficients.iter().zip(polynomials(self.lambda, self.piece.reference(x)))
        };
        x.iter().map(|&x| terms(x).map(|(g, c)| g * c).sum()).collect()
    }
}

/// C₀, C₁, … from t Cₘ = bₘ₊₁ Cₘ₊₁ + bₘ Cₘ₋₁, with 4 bₘ² = m (m + 2λ − 1) / ((m + λ)(m + λ − 1)).
fn polynomials(lambda: f64, t: f64) -> impl Iterator<Item = f64> {
    let (mut previous, mut current, mut b) = (0.0, 1.0, 0.0);
    (1..).map(f64::from).map(move |m: f64| {
        let next_b =
            0.5 * (m * (m + 2.0 * lambda - 1.0) / ((m + lambda) * (m + lambda - 1.0))).sqrt();
        (previous, current, b) = (current, (t * current - b * previous) / next_b, next_b);
        previous
    })
}
