//! The eigenvalues of every scheme between every kind of ends, with no filter.
#![allow(deprecated, reason = "only the released type shows the right-hand side")]

use std::f64::consts::PI;

use nalgebra::{Complex, DMatrix};
use ringless_solvers::{ConservationLaw, Discretisation, End, Ends, Equation, Evolution, Line};

use crate::any_pair::{Acoustics, all};

/// f = c u.
struct Drift(f64);

impl ConservationLaw for Drift {
    fn components(&self) -> usize {
        1
    }

    fn flux_along(&self, _: usize, u: &[f64], f: &mut [f64]) {
        f.iter_mut().zip(u).for_each(|(f, u)| *f = self.0 * u);
    }

    fn speed_along(&self, _: usize, _: &[f64], speeds: &mut [f64]) {
        speeds.fill(self.0);
    }

    fn parities_along(&self, _: usize) -> Option<Vec<f64>> {
        (self.0 == 0.0).then(|| vec![1.0])
    }
}

/// Each kind of ends, with the two slowest rates at which heat decays between them, in units of π²/4.
fn ends() -> Vec<(Option<[End; 2]>, [f64; 2])> {
    let kinds = [End::Inflow, End::Outflow, End::Wall];
    let rates = |pair: [End; 2]| {
        [[0.0, 1.0], [0.25, 2.25], [1.0, 4.0]]
            [pair.iter().filter(|&&end| end == End::Inflow).count()]
    };
    let pairs = kinds
        .into_iter()
        .flat_map(|left| kinds.map(|right| (Some([left, right]), rates([left, right]))));
    pairs.chain([(None, [0.0, 4.0])]).collect()
}

/// Those of the Jacobian at a smooth state, the rightmost first; and the stable step.
fn spectra(
    equation: &dyn Fn() -> Equation,
    fields: usize,
    kinds: Option<[End; 2]>,
    points: usize,
) -> Vec<(String, Vec<Complex<f64>>, f64)> {
    let ends = || kinds.map_or_else(Ends::periodic, |[left, right]| Ends::new(left, right));
    let spectrum = |mut on: Discretisation| {
        on.filter_order = 0;
        let is_open = kinds.is_some_and(|kinds| !kinds.contains(&End::Wall));
        let q = on
            .grid
            .nodes()
            .iter()
            .map(|x| if is_open { (0.3 * x).exp() } else { 0.0 })
            .collect::<Vec<_>>()
            .repeat(fields);
        let mut line = Line::new(equation(), &on, ends(), &q).ok()?;
        let mut jacobian = DMatrix::<f64>::zeros(q.len(), q.len());
        for (j, sign) in (0..q.len()).flat_map(|j| [(j, 1.0), (j, -1.0)]) {
            let (mut moved, mut rate, h) =
                (q.clone(), q.clone(), if is_open { 1e-9 } else { 1e-130 });
            moved[j] += sign * h;
            line.rhs(0.0, &moved, &mut rate);
            jacobian
                .column_mut(j)
                .iter_mut()
                .zip(rate)
                .for_each(|(entry, rate)| *entry += sign * rate / (2.0 * h));
        }
        // The QR method stalls on the symmetry of a period, which this similarity hides.
        let scale = |j: usize| 2.0 + (j as f64).powi(2).sin();
        let jacobian = DMatrix::from_fn(q.len(), q.len(), |i, j| {
            jacobian[(i, j)] * scale(i) / scale(j) + f64::from(i == j)
        });
        let mut values: Vec<Complex<f64>> = jacobian
            .try_schur(1e-14, 100_000)
            .unwrap()
            .complex_eigenvalues()
            .iter()
            .map(|value| value - 1.0)
            .collect();
        values.sort_by(|a, b| b.re.total_cmp(&a.re));
        Some((
            format!("{} on {} between {kinds:?}", on.scheme, on.grid),
            values,
            line.stable_step(&q),
        ))
    };
    all(points, &ends()).into_iter().filter_map(spectrum).collect()
}

fn is_stable(values: &[Complex<f64>], dt: f64) -> bool {
    values
        .iter()
        .map(|value| value * dt)
        .all(|z| (1.0 + z + z * z / 2.0 + z * z * z / 6.0).norm() < 1.0 + 1e-4)
}

#[test]
fn heat_decays_at_its_true_rates_and_no_mode_lingers() {
    let mut faults = Vec::new();
    for ((kinds, rates), points) in
        ends().into_iter().flat_map(|ends| [20, 25].map(|points| (ends, points)))
    {
        for (name, values, dt) in
            spectra(&|| Equation::of(Drift(0.0)).with_viscosity(1.0), 1, kinds, points)
        {
            let found = [0, 1].map(|k| -values[k].re / (0.25 * PI * PI));
            if !(found
                .iter()
                .zip(rates)
                .all(|(own, rate)| (own - rate).abs() < 0.01 * (0.1 + rate))
                && is_stable(&values, dt))
            {
                faults.push(format!("{name}: {found:?}, {}", values[values.len() - 1] * dt));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_wave_grows() {
    let laws: [(&dyn Fn() -> Equation, usize); 3] = [
        (&|| Equation::of(Drift(1.0)), 1),
        (&|| Equation::of(Drift(-1.0)).with_viscosity(0.05), 1),
        (&|| Equation::of(Acoustics(1)), 2),
    ];
    let mut faults = Vec::new();
    for ((kinds, _), points) in
        ends().into_iter().flat_map(|ends| [20, 25].map(|points| (ends, points)))
    {
        for (number, (law, fields)) in laws.into_iter().enumerate() {
            for (name, values, dt) in spectra(law, fields, kinds, points) {
                if values[0].re > 1e-3 || !is_stable(&values, 0.5 * dt) {
                    faults.push(format!("law {number} by {name}: {}", values[0]));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
