//! A periodic equation, mode by mode: m(k) û′ + l(k) û + (the other terms)^ = 0.
//!
//! A field's own terms with constant coefficients make up m and l, which ETDRK4 takes exactly. The
//! others are evaluated at the nodes.

use std::sync::Arc;

use ringless_basis::Complex64;
use ringless_basis::fft::{self, ComplexToReal, RealToComplex};
use ringless_formula::Program;

use super::collocated::DECAY;
use crate::linear::dense::largest;
use crate::linear::schur::length;
use crate::time::etdrk4::Etdrk4;
use crate::typed::basis::Basis;
use crate::typed::model::{Model, jets_of};
use crate::typed::series::{Series, relative};

/// The radius of the greatest half disc in the stability region of RK4 is 2.6.
const REACH: f64 = 2.4;

/// The equation of one field.
struct Equation {
    /// The number of its first block.
    block: usize,
    /// The jets that m and l account for.
    exact: Vec<usize>,
    /// For each mode, −1/m and −l/m.
    factors: Vec<Complex64>,
    linear: Vec<Complex64>,
}

/// The modes of a field are those of k ≥ 0, and for a complex field then the conjugates of those
/// of −k. So those of its real part are the mean of the two halves.
struct Transforms {
    model: Arc<Model>,
    equations: Vec<Equation>,
    basis: Basis,
    x: Vec<f64>,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// For each jet, (ik)ᵐ and its values at the nodes; both empty if only m and l use it.
    jets: Vec<(Vec<Complex64>, Vec<f64>)>,
    values: Vec<f64>,
    modes: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

pub(super) struct Periodic(Transforms, Etdrk4);

impl Equation {
    /// With its field. `None` unless it has the time derivative of just one, with constant factors.
    fn new(model: &Model, block: usize, basis: Basis) -> Option<(usize, Self)> {
        let (parts, half) = (model.parts, basis.modes / 2 + 1);
        let blocks = &model.blocks[block..block + parts];
        let partials = || blocks.iter().flat_map(|block| &block.partials);
        let field =
            partials().map(|(jet, _)| model.jets[*jet]).find(|jet| jet.orders[2] > 0)?.component
                / parts;
        // The coefficient in one part of the equation, of one part of a jet, if it is constant.
        let entry = |row: usize, part: usize, orders: [usize; 3]| {
            let is_own = |(jet, _): &&(usize, Program)| {
                (model.jets[*jet].component, model.jets[*jet].orders)
                    == (field * parts + part, orders)
            };
            let own = blocks
                .get(row)
                .filter(|_| part < parts)
                .and_then(|block| block.partials.iter().find(is_own));
            own.map_or(Some(0.0), |(_, slope)| {
                slope.variables().next().is_none().then(|| slope.at(0.0))
            })
        };
        let coefficient = |orders: [usize; 3]| {
            let a = Complex64::new(entry(0, 0, orders)?, entry(1, 0, orders)?);
            (parts == 1 || (entry(1, 1, orders)?, entry(0, 1, orders)?) == (a.re, -a.im))
                .then_some(a)
        };
        let (mut exact, mut symbols) =
            (Vec::new(), [(); 2].map(|()| vec![Complex64::ZERO; parts * half]));
        for (number, jet) in model
            .jets
            .iter()
            .enumerate()
            .filter(|(number, _)| partials().any(|(own, _)| own == number))
        {
            let Some(a) = coefficient(jet.orders).filter(|_| jet.component / parts == field) else {
                (jet.orders[2] == 0).then_some(())?;
                continue;
            };
            exact.push(number);
            let halves = symbols[jet.orders[2]].chunks_mut(half).zip([a, a.conj()]);
            for (symbol, a) in halves.filter(|_| jet.component % parts == 0) {
                symbol
                    .iter_mut()
                    .zip(powers(basis, jet.orders[0]))
                    .for_each(|(sum, power)| *sum += a * power);
            }
        }
        let factors: Vec<Complex64> = symbols[1].iter().map(|m| -m.inv()).collect();
        let linear: Vec<Complex64> =
            symbols[0].iter().zip(&factors).map(|(l, factor)| l * factor).collect();
        length(&linear).is_finite().then_some((field, Self { block, exact, factors, linear }))
    }
}

/// (ik)ᵐ for k ≥ 0.
fn powers(basis: Basis, order: usize) -> Vec<Complex64> {
    (0..=basis.modes / 2)
        .map(|k| Complex64::new(0.0, basis.wavenumber(k)).powu(order as u32))
        .collect()
}

impl Transforms {
    fn half(&self) -> usize {
        self.basis.modes / 2 + 1
    }

    /// A real part has the modes (p + q)/2 of the two halves p and q, and an imaginary one (p − q)/2i.
    fn component(parts: usize, part: usize, [p, q]: [Complex64; 2]) -> Complex64 {
        match (parts, part) {
            (1, _) => p,
            (_, 0) => 0.5 * (p + q),
            _ => Complex64::new(0.0, -0.5) * (p - q),
        }
    }

    /// The reverse: adds the modes of one part to the halves of a field.
    fn add_component(part: usize, own: &[Complex64], field: &mut [Complex64]) {
        let factors = [[Complex64::ONE; 2], [Complex64::I, -Complex64::I]][part];
        for (half, factor) in field.chunks_mut(own.len()).zip(factors) {
            half.iter_mut().zip(own).for_each(|(sum, own)| *sum += factor * own);
        }
    }

    fn set_jets(&mut self, modes: &[Complex64]) {
        let (parts, half) = (self.model.parts, self.half());
        for (jet, (powers, values)) in
            self.model.jets.iter().zip(&mut self.jets).filter(|(_, own)| !own.0.is_empty())
        {
            let field = &modes[jet.component / parts * parts * half..][..parts * half];
            let pairs = field.iter().zip(&field[field.len() - half..]).zip(&*powers);
            for (mode, ((p, q), power)) in self.modes.iter_mut().zip(pairs) {
                *mode = power * Self::component(parts, jet.component % parts, [*p, *q]);
            }
            self.modes[0].im = 0.0;
            self.modes[half..].fill(Complex64::ZERO);
            self.inverse
                .process_with_scratch(&mut self.modes, values, &mut self.scratch)
                .expect("the buffers fit the plan");
        }
    }

    /// Writes a program's values at the nodes, with an equation's exact terms left out.
    fn evaluate(&mut self, field: usize, program: &Program, t: f64) {
        let (exact, time) = (&self.equations[field].exact, [t]);
        let jets = self.jets.iter().enumerate().map(|(number, (_, values))| {
            if exact.contains(&number) { &[0.0] } else { &values[..] }
        });
        let variables: Vec<&[f64]> =
            [&self.x[..], &[0.0], &time, &[0.0]].into_iter().chain(jets).collect();
        program.write(&variables, &mut self.values);
    }

    fn nonlinear(&mut self, t: f64, modes: &[Complex64], rates: &mut [Complex64]) {
        let (model, half) = (Arc::clone(&self.model), self.half());
        self.set_jets(modes);
        rates.fill(Complex64::ZERO);
        for (field, rates) in rates.chunks_mut(model.parts * half).enumerate() {
            for part in 0..model.parts {
                self.evaluate(field, &model.blocks[self.equations[field].block + part].residual, t);
                self.forward
                    .process_with_scratch(&mut self.values, &mut self.modes, &mut self.scratch)
                    .expect("the buffers fit the plan");
                Self::add_component(part, &self.modes[..half], rates);
            }
            let scale = (self.x.len() as f64).recip();
            rates
                .iter_mut()
                .zip(&self.equations[field].factors)
                .for_each(|(rate, factor)| *rate *= scale * factor);
        }
    }

    fn load(&self, series: &Series, modes: &mut [Complex64]) {
        let parts = self.model.parts;
        modes.fill(Complex64::ZERO);
        for (component, a) in series.components().enumerate() {
            let waves = a[1..].chunks(2).map(|pair| 0.5 * Complex64::new(pair[0], -pair[1]));
            let own: Vec<Complex64> = [a[0].into()].into_iter().chain(waves).collect();
            Self::add_component(
                component % parts,
                &own,
                &mut modes[component / parts * parts * own.len()..][..parts * own.len()],
            );
        }
    }

    fn coefficients(&self, modes: &[Complex64]) -> Vec<f64> {
        let (parts, half, mut all) =
            (self.model.parts, self.half(), Vec::with_capacity(2 * modes.len()));
        for (field, part) in
            modes.chunks(parts * half).flat_map(|field| (0..parts).map(move |part| (field, part)))
        {
            let mode =
                |k: usize| Self::component(parts, part, [field[k], field[field.len() - half + k]]);
            all.push(mode(0).re);
            (1..half).map(mode).for_each(|c| all.extend([2.0 * c.re, -2.0 * c.im]));
        }
        all
    }
}

impl Periodic {
    /// `None` unless the domain is periodic, and each equation gives the rate of one field.
    pub fn new(model: &Arc<Model>, series: &Series, t: f64) -> Option<Self> {
        let basis = Some(series.bases[0]).filter(|basis| basis.is_periodic)?;
        let mut found = (0..model.blocks.len())
            .step_by(model.parts)
            .map(|block| Equation::new(model, block, basis))
            .collect::<Option<Vec<_>>>()?;
        let take = |field: usize| {
            Some(found.swap_remove(found.iter().position(|(own, _)| *own == field)?).1)
        };
        let equations: Vec<Equation> = (0..model.fields.len()).map(take).collect::<Option<_>>()?;
        let points = basis.modes + 1;
        let is_needed = |jet: usize| {
            let reads = |own: &&Equation| {
                model.blocks[own.block..][..model.parts]
                    .iter()
                    .any(|block| jets_of(&block.residual).contains(&jet))
            };
            equations.iter().filter(reads).any(|own| !own.exact.contains(&jet))
        };
        let jet = |(number, jet): (usize, &ringless_formula::Jet)| match is_needed(number)
            && jet.orders[2] == 0
        {
            true => (powers(basis, jet.orders[0]), vec![0.0; points]),
            false => (Vec::new(), vec![0.0]),
        };
        let (forward, inverse) = (fft::real_forward(points), fft::real_inverse(points));
        let mut method =
            Etdrk4::new(equations.iter().flat_map(|own| &own.linear).copied().collect());
        let mut transforms = Transforms {
            model: Arc::clone(model),
            x: basis.quadrature(points).0,
            jets: model.jets.iter().enumerate().map(jet).collect(),
            values: vec![0.0; points],
            modes: forward.make_output_vec(),
            scratch: vec![
                Complex64::ZERO;
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ],
            equations,
            basis,
            forward,
            inverse,
        };
        transforms.load(series, &mut method.modes);
        let mut rates = method.modes.clone();
        transforms.nonlinear(t, &method.modes, &mut rates);
        length(&rates).is_finite().then_some(Self(transforms, method))
    }

    /// The coefficients at t + Δt, and their error relative to the fields' sizes.
    pub fn step(
        &mut self,
        (t, dt): (f64, f64),
        times: [f64; 2],
        state: &Series,
        greatest: &[f64],
    ) -> (Vec<f64>, f64) {
        let Self(transforms, method) = self;
        transforms.load(state, &mut method.modes);
        let modes = method.step((t, dt), &mut |_, time, modes, rates| {
            transforms.nonlinear(time.clamp(times[0], times[1]), modes, rates)
        });
        let (next, each) = (transforms.coefficients(modes), modes.len() / greatest.len());
        let sizes: Vec<f64> = modes
            .chunks(each)
            .zip(greatest)
            .map(|(field, old)| length(field).max(DECAY * old))
            .collect();
        let errors: Vec<f64> = (0..sizes.len())
            .map(|field| method.squared_error(field * each..(field + 1) * each).sqrt())
            .collect();
        (next, relative(&errors, &sizes))
    }

    /// From a bound on the explicit terms' eigenvalues, at the wavenumbers where the exact terms do
    /// not outweigh them.
    pub fn stable_step(&mut self, t: f64, state: &Series) -> f64 {
        let Self(transforms, method) = self;
        transforms.load(state, &mut method.modes);
        transforms.set_jets(&method.modes);
        let (model, mut terms) = (Arc::clone(&transforms.model), Vec::new());
        for field in 0..model.fields.len() {
            let own = &model.blocks[transforms.equations[field].block];
            for (jet, slope) in &own.partials {
                if !transforms.equations[field].exact.contains(jet) {
                    transforms.evaluate(field, slope, t);
                    terms.push((field, model.jets[*jet], largest(&transforms.values)));
                }
            }
        }
        let radius = |k: usize| {
            let (mut v, mut growth) = (vec![1.0; model.fields.len()], 1.0);
            // The power method, on the matrix of the terms' sizes.
            for number in 0..24 {
                let mut image = vec![0.0; v.len()];
                for (field, jet, size) in &terms {
                    let symbol = transforms.basis.wavenumber(k).powi(jet.orders[0] as i32)
                        * transforms.equations[*field].factors[k].norm();
                    image[*field] += size * symbol * v[jet.component / model.parts];
                }
                let size = largest(&image).max(f64::MIN_POSITIVE);
                v = image.iter().map(|own| own / size).collect();
                growth *= if number < 12 { 1.0 } else { size.powf(1.0 / 12.0) };
            }
            let exact = transforms
                .equations
                .iter()
                .map(|own| own.linear[k].norm())
                .fold(f64::INFINITY, f64::min);
            if growth > exact { growth } else { 0.0 }
        };
        let wavenumbers =
            std::iter::successors(Some(transforms.half() - 1), |&k| (k > 0).then_some(2 * k / 3));
        REACH / wavenumbers.map(radius).fold(0.0, f64::max)
    }
}
