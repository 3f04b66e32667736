//! Nine standard problems of gas dynamics, for the tests and the benchmark.

#![allow(dead_code, reason = "each user takes its own part")]

use ringless_analysis::Truth;
use ringless_basis::Samples;
use ringless_cases::{Case, Quiet};
use ringless_reconstruct::{Options, Origin, reconstruct};

#[derive(Clone, Copy)]
pub struct Problem {
    pub name: &'static str,
    pub points: usize,
    case: &'static str,
    /// (ρ, u, p) on the left and on the right, the diaphragm's place, and the last time.
    tube: Option<([f64; 3], [f64; 3], f64, f64)>,
}

const fn built_in(name: &'static str, case: &'static str, points: usize) -> Problem {
    Problem { name, points, case, tube: None }
}

pub const fn tube(
    name: &'static str,
    left: [f64; 3],
    right: [f64; 3],
    at: f64,
    end: f64,
) -> Problem {
    Problem { name, points: 256, case: "sod", tube: Some((left, right, at, end)) }
}

/// Toro's are those of his table 10.1.
pub const NINE: [Problem; 9] = [
    built_in("Sod", "sod", 256),
    built_in("Lax", "lax", 256),
    tube("Toro 1", [1.0, 0.75, 1.0], [0.125, 0.0, 0.1], 0.3, 0.2),
    tube("Toro 2", [1.0, -2.0, 0.4], [1.0, 2.0, 0.4], 0.5, 0.15),
    tube("Toro 3", [1.0, 0.0, 1000.0], [1.0, 0.0, 0.01], 0.5, 0.012),
    tube("Toro 4", [5.99924, 19.5975, 460.894], [5.99242, -6.19633, 46.095], 0.4, 0.035),
    tube("Toro 5", [1.0, -19.59745, 1000.0], [1.0, -19.59745, 0.01], 0.8, 0.012),
    built_in("Blast waves", "blast_waves", 400),
    built_in("Shu–Osher", "shu_osher", 256),
];

impl Problem {
    pub fn mirrored(self) -> Self {
        let turned = |[rho, u, p]: [f64; 3]| [rho, -u, p];
        Self {
            tube: self.tube.map(|(a, b, at, end)| (turned(b), turned(a), 1.0 - at, end)),
            ..self
        }
    }

    pub fn case(self, points: usize, more: &[String]) -> Case {
        let mut settings = vec![format!("points={points}")];
        if let Some((left, right, at, end)) = self.tube {
            let keys = ["initial", "initial_u", "initial_p"].into_iter().zip(left).zip(right);
            settings.extend(keys.map(|((key, a), b)| format!("{key}=if(x < {at}, {a}, {b})")));
            settings.push(format!("t_end={end}"));
        }
        Case::open(self.case, &[&settings, more].concat()).unwrap()
    }

    /// Exact, or else by WENO5 on so many points.
    pub fn truth(self, cells: usize) -> Truth {
        let case = self.case(self.points, &[format!("reference_cells={cells}")]);
        case.problem()
            .truths(&[case.problem().schedule().end()], &Quiet)
            .unwrap()
            .remove(0)
            .unwrap()
    }

    /// The mean errors of the density: raw, reconstructed, and by WENO5.
    pub fn errors(self, truth: &Truth, points: usize, settings: &[String]) -> [f64; 3] {
        let ours = density(&self.case(points, settings));
        let weno = density(&self.case(points, &["scheme=weno5".into()]));
        let (x, mut options) = (ours.grid().interval().cell_centres(4000), Options::default());
        options.origin = Some(Origin::Computed);
        let (exact, fit) = (truth.evaluate(&x), reconstruct(&ours, &options).unwrap());
        [ours.interpolate(&x), fit.evaluate(&x), weno.interpolate(&x)]
            .map(|u| u.iter().zip(&exact).map(|(u, exact)| (u - exact).abs()).sum::<f64>() / 4000.0)
    }
}

/// The first field at the last time.
pub fn density(case: &Case) -> Samples {
    let mut run = case.problem().start(None).unwrap();
    case.problem().schedule().snapshots().iter().for_each(|&t| run.advance(t, &Quiet).unwrap());
    Samples::new(case.problem().layout().x, run.fields().swap_remove(0)).unwrap()
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
