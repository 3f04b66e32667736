//! The automatic choice: a piecewise fit where that helps, and the raw interpolant where not.

use ringless_basis::{GridKind, Samples, Sort, jobs};

use crate::elements::Polynomials;
use crate::expansion::Expansion;
use crate::model::View;
use crate::piecewise::{FEW_WAVES, Piecewise, numerics::largest, view::evened};
use crate::reconstruction::{Curve, places};
use crate::{Front, Jump, Method, Origin, Reconstruction, elements, half_range};

/// What is further from the local fit than this many times its error is partly ripple, and all of
/// it from twice as far.
const MARGIN: f64 = 6.0;
/// The share of the largest gap between the two that is surely ripple, from which the fit is taken whole.
const AS_BAD: f64 = 0.1;

/// `piecewise` is the same fit, made whether or not it helps.
pub(crate) fn reconstruct(
    u: &Samples,
    others: &[Samples],
    method: Method,
    origin: Option<Origin>,
) -> Reconstruction {
    let freedom = elements::freedom(u);
    if let Some(freedom) =
        freedom.filter(|_| origin != Some(Origin::Samples) || u.grid().kind() == GridKind::Elements)
    {
        return on_elements(u, others, freedom, method, origin);
    }
    if let Some(fit) = half_range::fit(u, origin) {
        return fit.into_reconstruction(method);
    }
    let others: Vec<Piecewise> = jobs::map(others, |other| Piecewise::fit(other, origin));
    let fit = Piecewise::fit_beside(u, origin, View::Own, &others);
    if method == Method::Auto && fit.rings_without_edges() && u.grid().kind() != GridKind::Uniform {
        let curve =
            Smooth { margin: 1.0, ..Smooth::new(u, fit.clone(), f64::INFINITY) }.keeping_mass();
        return fit.into_reconstruction(method).with_values(curve);
    }
    // The interpolant of a uniform grid is only a broken line, and any smooth fit is better.
    if method == Method::Piecewise || fit.has_edges() || u.grid().kind() == GridKind::Uniform {
        return fit.into_reconstruction(method);
    }
    if let Some(error) = fit.resolved_to() {
        let found = fit.found().map_or("no jump".into(), |fronts| fronts + ", but no ringing");
        let explanation = match fit.may_be_filtered() {
            true => format!(
                "Found {found}, so this is the raw interpolant. Its last coefficients are small, but they do not fall steadily: a filter, a truncation or noise may hide finer detail."
            ),
            false => format!(
                "Found {found}. The grid resolves the data to about {error:.0e}, so this is the raw interpolant."
            ),
        };
        return fit.with_curve(method, Smooth::new(u, fit.clone(), 0.0), explanation);
    }
    let mut curve = Smooth::new(u, fit, Expansion::of(u).tail());
    let middles = curve.telling_middles();
    let parts = curve.ripples(&middles);
    let ripple = largest(parts.iter().map(|part| part.1));
    let gap =
        largest(parts.iter().zip(curve.fit.evaluate(&middles)).map(|(part, fit)| part.0 - fit));
    let (low, high) = u.range();
    // The interpolant is then no better at the steep place either, unless that is much of the line.
    if ripple > AS_BAD * gap && gap > 1e-4 * (high - low) && u.grid().points() > FEW_WAVES {
        return curve.fit.into_reconstruction(method);
    }
    let found = curve
        .fit
        .found()
        .map_or("no jump, kink or ringing front".into(), |edges| edges + ", but no ringing");
    let explanation = if ripple > curve.fit.least_signal() {
        format!(
            "Found {found}. The interpolant oscillates by {ripple:.0e} between the nodes. Used local polynomials where their estimated error is smaller."
        )
    } else {
        curve.most_ripple = 0.0;
        format!("Found {found}, so this is the raw interpolant.")
    };
    curve.fit.clone().with_curve(Method::Auto, curve, explanation)
}

/// Elements are read on equal cells, where the steps at their faces are gone.
fn on_elements(
    u: &Samples,
    others: &[Samples],
    freedom: usize,
    method: Method,
    origin: Option<Origin>,
) -> Reconstruction {
    let polynomials =
        |u: &Samples| (u.grid().kind() == GridKind::Elements).then(|| Polynomials::new(u));
    let fit_of = |u: &Samples, others: &[Piecewise]| {
        let seam_error = polynomials(u).map_or(0.0, |own| own.seam_error());
        let view = evened(u, elements::view_cells(freedom), seam_error)?;
        Some(Piecewise::fit_beside(&view, origin.or(Some(Origin::Computed)), View::Evened, others))
    };
    let others: Vec<Piecewise> =
        jobs::map(others, |other| fit_of(other, &[])).into_iter().flatten().collect();
    let own = polynomials(u);
    let Some(fit) = fit_of(u, &others) else { return Reconstruction::raw(u) };
    let jumps = fit.jumps();
    let is_needed = fit.rings()
        && jumps.iter().any(|jump| own.as_ref().is_none_or(|own| own.suffer_from(jump)));
    if is_needed || method == Method::Piecewise {
        return fit.into_reconstruction(method);
    }
    let explanation =
        "Found no jump inside an element, so this is each element's own polynomial.".into();
    let unresolved = own.as_ref().and_then(Polynomials::unresolved).map(|x| {
        let x = places(&[x], u.grid().interval());
        format!("the element at x = {x} does not resolve the data, and may hold a jump that was not found")
    });
    let (mut on_faces, mut fronts) = (Vec::new(), fit.fronts());
    for jump in &jumps {
        match own.as_ref().and_then(|own| own.on_face(jump)) {
            Some(step) => on_faces.push(step),
            None if fronts.iter().any(|front| front.x == jump.x) => {}
            None => fronts.push(Front { x: jump.x, size: jump.size, width: width_at(u, jump) }),
        }
    }
    fronts.sort_with(|a, b| a.x.total_cmp(&b.x));
    let mut result = match own {
        Some(own) => Reconstruction::new(method, own, explanation),
        None => Reconstruction::new(method, Piecewise::fit(u, Some(Origin::Samples)), explanation),
    };
    (result.jumps, result.fronts) = (on_faces, fronts);
    result.warnings.extend(unresolved);
    result
}

/// The width of the tanh that is as steep as the interpolant, in the middle of a front.
fn width_at(u: &Samples, front: &Jump) -> f64 {
    let step = 0.1 * u.grid().interval().length() / u.grid().points() as f64;
    let sides = u.interpolate(&[front.x - step, front.x + step]);
    (front.size * step / (sides[1] - sides[0])).abs().min(100.0 * step)
}

/// The raw interpolant, less the ripples that a steep place sends all along it.
#[derive(Debug)]
struct Smooth {
    u: Samples,
    fit: Piecewise,
    /// Where the local fit is further from the interpolant than this, it is the fit that is wrong.
    most_ripple: f64,
    /// What is within this many times the fit's error of it is no ripple.
    margin: f64,
    /// The mean of the ripples, which is no ripple.
    lift: f64,
}

impl Smooth {
    fn new(u: &Samples, fit: Piecewise, most_ripple: f64) -> Self {
        Self { u: u.clone(), fit, most_ripple, margin: MARGIN, lift: 0.0 }
    }

    fn keeping_mass(self) -> Self {
        let x = self.u.grid().interval().cell_centres((16 * self.u.grid().points()).min(8191));
        let lift = self.ripples(&x).iter().map(|part| part.1 / x.len() as f64).sum();
        Self { lift, ..self }
    }

    /// The middles of the cells. The interpolant of a long line is costly, so there only some that
    /// are spread along it, and those where the fit is least sure.
    fn telling_middles(&self) -> Vec<f64> {
        const SOME: usize = 512;
        let cells = self.u.grid().nodes().windows(2);
        let all: Vec<f64> = cells.map(|x| 0.5 * x[0] + 0.5 * x[1]).collect();
        let mut by_error: Vec<(f64, &f64)> = self.fit.errors(&all).into_iter().zip(&all).collect();
        by_error.sort_with(|a, b| b.0.total_cmp(&a.0));
        let unsure = by_error.iter().map(|cell| cell.1).take(SOME);
        unsure
            .chain(all.iter().step_by(all.len() / SOME + 1).filter(|_| all.len() > SOME))
            .copied()
            .collect()
    }

    /// The interpolant, and how much of it the local fit shows to be ripple.
    fn ripples(&self, x: &[f64]) -> Vec<(f64, f64)> {
        let fits = self.fit.evaluate(x).into_iter().zip(self.fit.errors(x));
        let part = |(raw, (fit, error)): (f64, (f64, f64))| {
            let gap = (raw - fit).abs();
            let ripple = (2.0 * (gap - self.margin * error)).clamp(0.0, gap.min(self.most_ripple));
            (raw, ripple.copysign(raw - fit))
        };
        self.u.interpolate(x).into_iter().zip(fits).map(part).collect()
    }
}

impl Curve for Smooth {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        if self.most_ripple == 0.0 {
            return self.u.interpolate(x);
        }
        self.ripples(x).into_iter().map(|(raw, ripple)| raw - ripple + self.lift).collect()
    }

    fn slope(&self, x: &[f64]) -> Option<Vec<f64>> {
        self.fit.rings().then(|| self.fit.slope(x))?
    }

    fn error_estimate(&self, x: &[f64]) -> Option<Vec<f64>> {
        let gaps =
            self.evaluate(x).into_iter().zip(self.fit.evaluate(x)).map(|(a, b)| (a - b).abs());
        Some(gaps.zip(self.fit.error_estimate(x)?).map(|(gap, error)| gap + error).collect())
    }
}
