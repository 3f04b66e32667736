//! M y′ = F(t, y) at the collocation points, with full matrices. A row without a time derivative,
//! such as a boundary condition, has a zero row in M and is a constraint on y.

use std::sync::Arc;

use ndarray::Array2;
use ringless_basis::Complex64;
use ringless_formula::variable::{JETS, TIME};

use crate::linear::dense::{Lu, add_multiple, irregular, largest};
use crate::time::radau::{Implicit, Radau};
use crate::time::spectrum::TimeMethod;
use crate::typed::collocation::{Collocation, Term};
use crate::typed::inverse::{Inverse, check_size};
use crate::typed::model::Model;
use crate::typed::series::{Series, relative};
use crate::{RungeKutta, SolverError, Spectrum};

struct System {
    on: Collocation,
    mass: Vec<Term>,
    /// Whether each row is a constraint.
    is_constraint: Vec<bool>,
    /// The greatest value of M y so far, for each equation or condition.
    sizes: Vec<f64>,
    /// The data are taken at the nearest time in this range, which ends where they jump.
    times: [f64; 2],
}

enum Method {
    Implicit(Box<Radau>),
    /// It steps M y, and finds y from that and the constraints with these factors.
    Explicit(RungeKutta, Lu),
}

pub(super) struct Collocated(System, Method);

impl System {
    fn jacobian(&self, t: f64, y: &[f64]) -> Vec<Term> {
        let terms = self.on.jacobian(t.clamp(self.times[0], self.times[1]), y).into_iter();
        terms.filter(|term| term.jet.orders[2] == 0).map(|term| term.times(-1.0)).collect()
    }

    fn largest_by_row(&self, rows: &[f64]) -> Vec<f64> {
        let whole = self.on.rows.chunks(self.on.model.parts);
        whole.map(|parts| largest(&rows[parts[0].1.start..parts[parts.len() - 1].1.end])).collect()
    }

    /// The factors of M, with the constraints' Jacobian in its zero rows, if that is regular.
    fn completed(&self, t: f64, y: &[f64]) -> Option<Lu> {
        let mut terms = self.jacobian(t, y);
        terms.retain(|term| self.is_constraint[self.on.rows[term.block].1.start]);
        terms.extend_from_slice(&self.mass);
        Inverse::new(&self.on, terms.clone()).ok().filter(|inverse| !inverse.is_singular())?;
        Lu::new(self.on.matrix(&terms))
    }

    /// Moves y until it has a given M y and satisfies the constraints, and returns F there.
    fn settle(&self, lu: &Lu, t: f64, wanted: &[f64], y: &mut [f64]) -> Vec<f64> {
        let mut rate = self.rate(t, y);
        for _ in 0..20 {
            let rows = self.mass(y).into_iter().zip(wanted).zip(&rate).zip(&self.is_constraint);
            let defect: Vec<f64> = rows
                .map(
                    |(((own, wanted), f), &is_constraint)| {
                        if is_constraint { *f } else { own - wanted }
                    },
                )
                .collect();
            let correction = lu.solve(&defect);
            add_multiple(y, -1.0, &correction);
            rate = self.rate(t, y);
            if self.is_linear() || largest(&correction) <= 1e-12 * largest(y) {
                break;
            }
        }
        rate
    }
}

impl Implicit for System {
    fn rate(&self, t: f64, y: &[f64]) -> Vec<f64> {
        self.on.residual(t.clamp(self.times[0], self.times[1]), y).iter().map(|r| -r).collect()
    }

    fn mass(&self, y: &[f64]) -> Vec<f64> {
        self.on.apply(&self.mass, y)
    }

    fn matrices(&self, t: f64, y: &[f64]) -> [Array2<f64>; 2] {
        [self.on.matrix(&self.mass), self.on.matrix(&self.jacobian(t, y))]
    }

    fn is_linear(&self) -> bool {
        self.on.model.varying(|variable| variable == TIME || variable >= JETS).is_none()
    }

    fn relative(&self, change: &[f64], new: &[f64]) -> f64 {
        let sizes = self.largest_by_row(new).into_iter().zip(&self.sizes);
        let sizes: Vec<f64> = sizes.map(|(new, old)| new.max(DECAY * old)).collect();
        relative(&self.largest_by_row(change), &sizes)
    }
}

/// A solution that has decayed below this share of its greatest size is judged on that scale.
pub(super) const DECAY: f64 = 1e-2;

impl Collocated {
    /// Fields that only follow from the others are set in the state.
    pub fn new(
        model: &Arc<Model>,
        state: &mut Series,
        t: f64,
        method: Option<RungeKutta>,
    ) -> Result<Self, SolverError> {
        check_size(3 * state.coefficients.len())?;
        let (on, y) = (Collocation::new(model, state.bases)?, &mut state.coefficients);
        on.check_finite(&on.residual(t, y), " for the initial data")?;
        let mut mass = on.jacobian(t, y);
        mass.retain(|term| term.jet.orders[2] > 0);
        let has_mass = |block: usize| mass.iter().any(|term| term.block == block);
        let is_constraint = on
            .rows
            .iter()
            .enumerate()
            .flat_map(|(block, (_, rows))| vec![!has_mass(block); rows.len()])
            .collect();
        let is_algebraic = model
            .blocks
            .iter()
            .enumerate()
            .any(|(number, block)| block.side.is_none() && !has_mass(number));
        let (sizes, times) =
            (vec![0.0; on.rows.len() / model.parts], [f64::NEG_INFINITY, f64::INFINITY]);
        let system = System { on, mass, is_constraint, sizes, times };
        for _ in 0..if is_algebraic { 3 } else { 0 } {
            let wanted = system.mass(y);
            let mut settled = y.clone();
            system.completed(t, y).inspect(|lu| drop(system.settle(lu, t, &wanted, &mut settled)));
            if largest(&settled).is_finite() {
                *y = settled;
            }
        }
        let method = match method {
            None => Method::Implicit(Radau::new().into()),
            Some(method) => Method::Explicit(method, system.completed(t, y).ok_or_else(|| {
                SolverError::Setup(format!("{} cannot keep these boundary conditions; leave the choice of the stepper to `auto`", method.name()))
            })?),
        };
        let mut new = Self(system, method);
        new.accept(state);
        Ok(new)
    }

    pub fn accept(&mut self, state: &Series) {
        let own = self.0.largest_by_row(&self.0.mass(&state.coefficients));
        self.0.sizes.iter_mut().zip(own).for_each(|(size, own)| *size = size.max(own));
    }

    /// For an explicit method, from the greatest eigenvalue, which the power method finds.
    pub fn stable_step(&self, t: f64, state: &Series) -> f64 {
        let Self(system, Method::Explicit(method, lu)) = self else { return f64::INFINITY };
        let mut terms = system.jacobian(t, &state.coefficients);
        terms.retain(|term| !system.is_constraint[system.on.rows[term.block].1.start]);
        let (mut v, mut growth) =
            ((0..state.coefficients.len()).map(irregular).collect::<Vec<_>>(), 0.0);
        for number in 0..200 {
            v = lu.solve(&system.on.apply(&terms, &v));
            let size = largest(&v).max(f64::MIN_POSITIVE);
            v.iter_mut().for_each(|v| *v /= size);
            growth += if number < 100 { 0.0 } else { size.ln() / 100.0 };
        }
        // Nine tenths of the radius of the greatest half disc in the stability region. Forward
        // Euler has none, and gets that of the real axis.
        let reach = match method {
            RungeKutta::Euler => 1.8,
            RungeKutta::Ssprk3 => 1.55,
            RungeKutta::Rk4 => 2.35,
        };
        reach / growth.exp()
    }

    /// The coefficients at t + Δt, and their relative error.
    pub fn step(
        &mut self,
        (t, dt): (f64, f64),
        times: [f64; 2],
        state: &Series,
        tolerance: f64,
    ) -> Option<(Vec<f64>, f64)> {
        self.0.times = times;
        let (system, mut y) = (&self.0, state.coefficients.clone());
        let (method, lu) = match &mut self.1 {
            Method::Implicit(radau) => return radau.step(system, (t, dt), &y, tolerance),
            Method::Explicit(method, lu) => (method, &*lu),
        };
        let (start, mut next) = (system.mass(&y), vec![0.0; y.len()]);
        let mut rates = [(); 5].map(|()| next.clone());
        method.step((t, dt), &start, (&mut next, &mut rates), &mut |time, wanted, rate| {
            rate.copy_from_slice(&system.settle(lu, time, wanted, &mut y));
            rate.iter_mut()
                .zip(&system.is_constraint)
                .for_each(|(f, &is_constraint)| *f *= f64::from(!is_constraint));
        });
        system.settle(lu, t + dt, &next, &mut y);
        Some((y, system.relative(&rates[4], &next)))
    }

    /// With a shift σ, (J − σ M)⁻¹ M has the eigenvalues 1/(λ − σ), and 0 for each constraint.
    pub fn spectrum(
        &self,
        t: f64,
        state: &Series,
        method: TimeMethod,
    ) -> Result<Spectrum, SolverError> {
        let [mass, jacobian] = self.0.matrices(t, &state.coefficients);
        let own: Vec<usize> = (0..mass.nrows()).filter(|&row| !self.0.is_constraint[row]).collect();
        let size = |matrix: &Array2<f64>, modes: usize| {
            own.iter()
                .flat_map(|&row| matrix.row(row).into_iter().take(modes))
                .fold(0.0, |most, a| a.abs().max(most))
        };
        // The geometric mean of the slow and the fast rates loses the fewest digits of both.
        let [slow, fast] =
            [4, usize::MAX].map(|modes| size(&jacobian, modes) / size(&mass, usize::MAX));
        let shift = 1.37 * (slow.max(1e-8 * fast) * fast).sqrt().max(1e-100);
        let lu = Lu::new(&jacobian - &mass * shift).ok_or(SolverError::Singular)?;
        let mut reduced = Array2::zeros((own.len(), own.len()));
        for (column, &row) in own.iter().enumerate() {
            let image = self.0.mass(
                &lu.solve(&(0..mass.nrows()).map(|i| f64::from(i == row)).collect::<Vec<_>>()),
            );
            own.iter().enumerate().for_each(|(i, &row)| reduced[(i, column)] = image[row]);
        }
        let mut spectrum = Spectrum::of(&reduced, method)?;
        spectrum.eigenvalues.retain(|mu| mu.norm() * fast.max(shift) > 1e-5);
        spectrum.eigenvalues.iter_mut().for_each(|mu: &mut Complex64| *mu = shift + mu.finv());
        Ok(spectrum)
    }
}
