//! Filtered collocation on the Lobatto points of one element or several. With several it is the
//! nodal discontinuous Galerkin method.
//!
//! With g = f(q) − ν r + δ rₓ and r = qₓ, the scheme is dq/dt = −∂g. On each element ∂ is the
//! derivative matrix D, with a penalty at each face that draws the value there to a value g*:
//!
//! ```text
//! ∂g = D g − ℓ₀ (g*₀ − g₀) / w₀ + ℓ_N (g*_N − g_N) / w_N
//! ```
//!
//! ℓ₀ and ℓ_N are the cardinal functions of the end nodes of the Legendre–Lobatto grid, and w₀ = w_N
//! is their weight. On Chebyshev points they are the same polynomials, which keeps the scheme stable
//! (Don and Gottlieb). Either grid's quadrature gives d/dt Σ wⱼ qⱼ = g*₀ − g*_N, so q is conserved.
//! The inviscid part of g* is the numerical flux, and the rest is the mean of both sides.
//! The means alone would leave a mode of the shape of P_N undamped, since its r vanishes. So the
//! viscous flux also has a penalty on the jump of q (Arnold, Brezzi, Cockburn and Marini).

use std::ops::Range;

use ringless_basis::{
    Derivative, ExponentialFilter, Grid, GridKind, LegendreFilter, legendre, range_of,
};

use super::chebyshev_filter::ChebyshevFilter;
use super::faces::Faces;
use super::{LineScheme, StepLimits, Terms};
use crate::physics::equation::AxisLaw;
use crate::{End, Ends};

/// An element is filtered if that changes it by this share of the whole range.
const ROUGH: f64 = 1e-3;

/// The penalty on a jump from Dirichlet data, in units of ν/w₀. Between two elements it is half.
const PENALTY: f64 = 0.25;

pub(super) struct Nodal {
    partial: Partial,
    limits: StepLimits,
    faces: Faces,
    /// Scratch for f* of every quantity.
    face_fluxes: Vec<f64>,
    /// Scratch for one quantity: g* at each face, and two derivatives at the nodes.
    stars: Vec<f64>,
    slope: Vec<f64>,
    bend: Vec<f64>,
}

/// The operator ∂.
struct Partial {
    /// One for each count of nodes. The elements are equally long.
    operators: Vec<Operator>,
    /// The nodes of each element, and the number of its operator.
    elements: Vec<(Range<usize>, usize)>,
}

struct Operator {
    derivative: Derivative,
    end_weight: f64,
    /// ℓ₀ from the left end on. On Legendre points it is 1 there and 0 at the others.
    cardinal: Vec<f64>,
    filter: Filter,
}

enum Filter {
    None,
    Legendre(LegendreFilter),
    Chebyshev(ChebyshevFilter),
}

impl Filter {
    fn apply(&mut self, u: &mut [f64]) {
        match self {
            Self::None => {}
            Self::Legendre(filter) => filter.apply(u),
            Self::Chebyshev(filter) => filter.apply(u),
        }
    }
}

impl Operator {
    fn new(grid: &Grid, filter_order: u32) -> Self {
        let (derivative, filter) = (Derivative::new(grid), ExponentialFilter::new(filter_order));
        if grid.kind() == GridKind::LegendreLobatto {
            let filter =
                filter.map_or(Filter::None, |f| Filter::Legendre(LegendreFilter::new(f, grid)));
            return Self { derivative, end_weight: grid.weights()[0], cardinal: vec![1.0], filter };
        }
        // ℓ₀ = (1 − ξ) P′_N(−ξ) / (N (N + 1)) = (P_{N−1}(−ξ) + ξ P_N(−ξ)) / ((N + 1)(1 + ξ)).
        let (degree, n) = (grid.points() - 1, (grid.points() - 1) as f64);
        let cardinal = |&xi: &f64| match legendre::polynomials(-xi).skip(degree - 1) {
            _ if xi == -1.0 => 1.0,
            mut p => {
                let [before, last] = [(); 2].map(|()| p.next().unwrap_or_default());
                (before + xi * last) / ((n + 1.0) * (1.0 + xi))
            }
        };
        let cardinal: Vec<f64> = grid.reference().nodes.iter().map(cardinal).collect();
        let filter = filter
            .map_or(Filter::None, |_| Filter::Chebyshev(ChebyshevFilter::new(filter_order, grid)));
        Self { derivative, end_weight: grid.integrate(&cardinal), cardinal, filter }
    }
}

impl Partial {
    /// Replaces g by ∂g.
    fn apply(&mut self, g: &mut [f64], stars: &[f64]) {
        for ((nodes, operator), star) in self.elements.iter().zip(stars.windows(2)) {
            let (g, operator) = (&mut g[nodes.clone()], &mut self.operators[*operator]);
            let left = (star[0] - g[0]) / operator.end_weight;
            let right = (star[1] - g[g.len() - 1]) / operator.end_weight;
            operator.derivative.apply(g);
            g.iter_mut().zip(&operator.cardinal).for_each(|(g, cardinal)| *g -= cardinal * left);
            g.iter_mut()
                .rev()
                .zip(&operator.cardinal)
                .for_each(|(g, cardinal)| *g += cardinal * right);
        }
    }

    /// The mean of both sides at each face. At an end of the domain, `at_end` makes it from the
    /// side and the value inside.
    fn means(&self, g: &[f64], ends: &Ends, at_end: impl Fn(usize, f64) -> f64, stars: &mut [f64]) {
        let (left, right) = (g[0], g[g.len() - 1]);
        for ((nodes, _), star) in self.elements.iter().zip(&mut *stars).skip(1) {
            *star = 0.5 * (g[nodes.start - 1] + g[nodes.start]);
        }
        (stars[0], stars[self.elements.len()]) = match ends.kinds {
            None => (0.5 * (left + right), 0.5 * (left + right)),
            Some(_) => (at_end(0, left), at_end(1, right)),
        };
    }
}

impl Nodal {
    pub fn new(grid: &Grid, components: usize, filter_order: u32) -> Self {
        let mut partial = Partial { operators: Vec::new(), elements: Vec::new() };
        let mut counts = Vec::new();
        for (element, nodes) in grid.element_nodes() {
            let number =
                counts.iter().position(|&count| count == nodes.len()).unwrap_or_else(|| {
                    counts.push(nodes.len());
                    partial.operators.push(Operator::new(element, filter_order));
                    counts.len() - 1
                });
            partial.elements.push((nodes, number));
        }
        let faces = partial.elements.len() + 1;
        // The Chebyshev scheme has the Legendre scheme's eigenvalues, though its cells are shorter.
        let stretch = if grid.kind() == GridKind::ChebyshevLobatto { 1.45 } else { 1.0 };
        // Those of ∂∂ with the penalty reach −9.3/Δx², and SSPRK3 is stable down to −2.51/Δt.
        let limits = StepLimits {
            spacing: stretch * grid.least_spacing(),
            factors: [if faces == 2 { 1.0 } else { 1.25 }, 3.8, 8.0],
            most_cfl: f64::INFINITY,
            sound_cfl: f64::INFINITY,
            is_set_at_ends: faces == 2,
        };
        Self {
            faces: Faces::new(
                components,
                partial.elements[1..].iter().map(|(nodes, _)| nodes.start).collect(),
            ),
            partial,
            limits,
            face_fluxes: vec![0.0; faces * components],
            stars: vec![0.0; faces],
            slope: vec![0.0; grid.points()],
            bend: vec![0.0; grid.points()],
        }
    }

    /// Fills `slope` with ν r − δ ∂r for quantity i, and `stars` with its values at the faces.
    fn diffusive_flux(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], i: usize) {
        let Self { partial, stars, slope, bend, .. } = self;
        // Either the value is given at an end, or nothing diffuses through it.
        let given = |side: usize| match (ends.kind(side), &law.parities) {
            (Some(End::Inflow), _) => Some(ends.outside[side][i]),
            (Some(End::Wall), Some(parities)) if parities[i] < 0.0 => Some(0.0),
            _ => None,
        };
        slope.copy_from_slice(q);
        partial.means(slope, ends, |side, inside| given(side).unwrap_or(inside), stars);
        partial.apply(slope, stars);
        partial.means(slope, ends, |side, inside| given(side).map_or(0.0, |_| inside), stars);
        if terms.dispersion == 0.0 {
            slope.iter_mut().chain(&mut *stars).for_each(|r| *r *= terms.viscosity);
        } else {
            bend.copy_from_slice(slope);
            partial.apply(bend, stars);
            for (r, r_x) in slope.iter_mut().zip(bend) {
                *r = terms.viscosity * *r - terms.dispersion * *r_x;
            }
            partial.means(slope, ends, |_, inside| inside, stars);
        }
        let (last, faces) = (q.len() - 1, partial.elements.len());
        let penalty =
            PENALTY * terms.viscosity / partial.operators[partial.operators.len() - 1].end_weight;
        for ((nodes, _), star) in partial.elements.iter().zip(&mut *stars).skip(1) {
            *star += 0.5 * penalty * (q[nodes.start] - q[nodes.start - 1]);
        }
        let at_seam = if ends.kinds.is_none() { 0.5 * (q[0] - q[last]) } else { 0.0 };
        stars[0] += penalty * given(0).map_or(at_seam, |outside| q[0] - outside);
        stars[faces] += penalty * given(1).map_or(at_seam, |outside| outside - q[last]);
    }
}

impl LineScheme for Nodal {
    fn rate(&mut self, law: &AxisLaw, ends: &Ends, terms: Terms, q: &[f64], rate: &mut [f64]) {
        if terms.flux {
            law.fluxes(q, rate);
            rate.iter_mut().for_each(|f| *f = -*f);
            self.face_fluxes.copy_from_slice(self.faces.fluxes(law, ends, q));
        } else {
            rate.fill(0.0);
            self.face_fluxes.fill(0.0);
        }
        let points = self.slope.len();
        for (i, (minus_g, q)) in rate.chunks_mut(points).zip(q.chunks(points)).enumerate() {
            // ∂ is linear, so it is applied to −g, in place.
            if !terms.has_linear() {
                self.stars.iter_mut().for_each(|star| *star = 0.0);
            } else {
                self.diffusive_flux(law, ends, terms, q, i);
                minus_g.iter_mut().zip(&self.slope).for_each(|(g, diffusive)| *g += diffusive);
            }
            let f_star = &self.face_fluxes[i * self.stars.len()..];
            self.stars.iter_mut().zip(f_star).for_each(|(star, f)| *star -= f);
            self.partial.apply(minus_g, &self.stars);
        }
    }

    /// On so few modes a filter would cost two orders, so it spares an element that it would hardly change.
    fn filter(&mut self, _: &AxisLaw, _: &Ends, q: &mut [f64]) {
        let Partial { operators, elements } = &mut self.partial;
        for q in q.chunks_mut(self.slope.len()) {
            if let [only] = &mut operators[..]
                && elements.len() == 1
            {
                only.filter.apply(q);
                continue;
            }
            let (low, high) = range_of(&*q);
            self.slope.copy_from_slice(q);
            for (nodes, operator) in &*elements {
                let (own, filtered) = (&mut q[nodes.clone()], &mut self.slope[nodes.clone()]);
                operators[*operator].filter.apply(filtered);
                if own.iter().zip(&*filtered).any(|(a, b)| (a - b).abs() > ROUGH * (high - low)) {
                    own.copy_from_slice(filtered);
                }
            }
        }
    }

    fn has_filter(&self) -> bool {
        !matches!(self.partial.operators[0].filter, Filter::None)
    }

    fn limits(&self) -> StepLimits {
        self.limits
    }

    /// Three derivatives reach across two elements.
    fn reach(&self) -> usize {
        2 * self.partial.elements[0].0.len() + 1
    }
}
