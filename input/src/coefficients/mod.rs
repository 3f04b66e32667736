//! A series that is given by its coefficients, as values on a grid that holds it.

mod periodic;

use std::f64::consts::PI;

use ringless_basis::chebyshev::ChebyshevSeries;
use ringless_basis::fourier::FourierSeries;
use ringless_basis::legendre::LegendreSeries;
use ringless_basis::{BasisError, Complex64, Grid, GridKind, Interval, Samples};

use crate::roles::Role;
use crate::variable::{Content, Coordinates, Nodes, StoredAxis, Variable};
use crate::{Assumption, Family, Fault, Hints};

/// Evaluating a series costs the square of this.
const MOST_COEFFICIENTS: usize = 1 << 18;

/// Whether a first column numbers the modes. If it does, it must leave none out.
pub(crate) fn are_mode_numbers(first: &[f64], family: Family) -> Result<bool, Fault> {
    let breaks = first.windows(2).filter(|pair| pair[1] != pair[0] + 1.0).count();
    let is_two_sided =
        matches!(family, Family::Fourier | Family::Fft) && first.iter().any(|&k| k < 0.0);
    let is_numbered = first.len() > 2
        && first.iter().all(|k| k.fract() == 0.0)
        && (breaks <= 1 || first.is_sorted_by(|a, b| a < b));
    let may_skip_zero = matches!(family, Family::Cosine | Family::Sine);
    let starts = || first[0] == 0.0 || is_two_sided || (first[0] == 1.0 && may_skip_zero);
    match is_numbered && (breaks > usize::from(is_two_sided) || !starts()) {
        true => Err(Fault::Damaged(
            "the modes in its first column must be numbered 0, 1, 2 and so on, without a gap"
                .into(),
        )),
        false => Ok(is_numbered),
    }
}

/// The axis of a series, with the numbers of its modes if they are listed.
pub(crate) fn axis(length: usize, numbers: Option<Vec<f64>>) -> StoredAxis {
    let listed = |numbers| Nodes::new(numbers, "the numbers of its modes".into()).into();
    let axis = StoredAxis::new("x", length, numbers.map_or(Coordinates::Unknown, listed));
    StoredAxis { role: Some(Role::Mode), ..axis }
}

/// A series whose real and imaginary parts are two columns.
pub(crate) fn complex(name: &str, axes: Vec<StoredAxis>, re: &[f64], im: &[f64]) -> Variable {
    let values: Vec<f64> = re.iter().zip(im).flat_map(|(&re, &im)| [re, im]).collect();
    Variable {
        content: Content::Complex,
        ..Variable::new(name, axes, Box::new(move |_, _| Ok(values.clone())))
    }
}

/// A frame of coefficients as values, and what was assumed about them.
pub(crate) fn samples(
    variable: &Variable,
    frame: usize,
    family: Family,
    hints: &Hints,
) -> Result<(Samples, Option<Assumption>), Fault> {
    let (axis, domain) = (&variable.axes[0], hints.interval.unwrap_or(Interval::REFERENCE));
    if !(2..=MOST_COEFFICIENTS).contains(&axis.length) {
        return Err(Fault::Unsupported(format!(
            "a series may have 2 to {MOST_COEFFICIENTS} coefficients, not {}",
            axis.length
        )));
    }
    let a = variable.block(frame, std::slice::from_ref(&(0..axis.length)), false)?;
    let modes = match (&axis.coordinates, axis.role) {
        (Coordinates::Nodes(nodes), Some(Role::Mode)) => nodes()?.x,
        _ => Vec::new(),
    };
    let samples = match family {
        Family::Fourier | Family::Fft | Family::Rfft => {
            let each = a.chunks(a.len() / axis.length);
            let c = each.map(|c| Complex64::new(c[0], *c.get(1).unwrap_or(&0.0)));
            return periodic::samples(c.collect(), &modes, family, hints);
        }
        _ if variable.is_complex() || hints.part.is_some() => {
            return Err(Fault::Unsupported("only Fourier coefficients may be complex".into()));
        }
        Family::Legendre => on(GridKind::LegendreGauss, a.len(), domain, |x| {
            LegendreSeries::new(domain, a.clone()).evaluate(x)
        }),
        Family::Chebyshev => on(GridKind::ChebyshevGauss, a.len(), domain, |x| {
            ChebyshevSeries::new(domain, a.clone()).evaluate(x)
        }),
        Family::Cosine | Family::Sine => {
            let is_sine = family == Family::Sine;
            let has_zero = modes.first().map_or(!is_sine || a[0] == 0.0, |&first| first == 0.0);
            let doubt =
                (is_sine && has_zero && modes.is_empty()).then_some(Assumption::SineFromZero);
            let a = [&[0.0][usize::from(has_zero)..], &a].concat();
            return Ok((half_range(&a, is_sine, hints.interval)?, doubt));
        }
    };
    Ok((samples?, None))
}

fn on(
    kind: GridKind,
    points: usize,
    domain: Interval,
    series: impl Fn(&[f64]) -> Vec<f64>,
) -> Result<Samples, BasisError> {
    let grid = Grid::new(kind, points, domain)?;
    Samples::new(grid.clone(), series(grid.nodes()))
}

/// Σ aₙ cos nθ or Σ aₙ sin nθ, with θ running from 0 to π over the domain. No grid has these as its
/// own modes, so they go on so many Chebyshev points that the interpolant is exact to rounding.
fn half_range(a: &[f64], is_sine: bool, domain: Option<Interval>) -> Result<Samples, BasisError> {
    let domain = domain.map_or_else(|| Interval::new(0.0, PI), Ok)?;
    let half = if is_sine { Complex64::new(0.0, -0.5) } else { Complex64::new(0.5, 0.0) };
    let mut c: Vec<Complex64> = a.iter().map(|a| a * half).collect();
    c[0] = (2.0 * c[0].re).into();
    let series =
        FourierSeries::new(Interval::new(domain.start(), domain.end() + domain.length())?, c);
    // The Chebyshev coefficients of cos ωξ are 2 Jₙ(ω), which reach rounding by n = ω + 12 ∛ω + 8.
    let omega = 0.5 * PI * a.len() as f64;
    let points = (omega + 12.0 * omega.cbrt()) as usize + 24;
    on(GridKind::ChebyshevLobatto, points, domain, |x| series.evaluate(x))
}
