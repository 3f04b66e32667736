//! Seeded runs of the solvers whose exact solutions are known, for the tests and the survey.

#![allow(dead_code, reason = "each user takes its own part")]

use fastrand::Rng;
use ringless_analysis::Truth;
use ringless_basis::{Interval, Samples, range_of};
use ringless_cases::{Case, Quiet};
use ringless_reconstruct::{Options, Reconstruction, reconstruct_with};

/// The constants of `auto` were chosen on other seeds of these. Its model has seen none of them.
pub const FAMILIES: [&str; 10] = [
    "tubes",
    "tubes, strong filter",
    "Legendre Burgers",
    "Burgers on elements",
    "advection on elements",
    "tubes on elements",
    "tubes by FD4",
    "tubes by WENO5",
    "other fluxes",
    "Chebyshev advection",
];

pub struct Run {
    pub settings: Vec<String>,
    /// The first is judged.
    pub fields: Vec<Samples>,
    pub truth: Truth,
}

/// How a reconstruction did.
pub struct Verdict {
    /// The raw interpolant's mean error over the reconstruction's.
    pub gain: f64,
    /// The share of the points at which the estimate held, and its mean over the raw error's.
    pub held: f64,
    pub estimate: f64,
    /// Whether a jump was reported over three cells from any true one.
    pub has_false_jump: bool,
    /// Whether one of those is more than a fan that is narrower than three cells.
    pub has_invented_jump: bool,
    /// The true jumps above a tenth of the range; those that were not reported as jumps; and those
    /// that were not reported as smeared fronts either.
    pub large: usize,
    pub missed: usize,
    pub unreported: usize,
    /// How far each of the others is from its place, in cells.
    pub offsets: Vec<f64>,
    pub is_warned: bool,
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn log_between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    between(rng, low.ln(), high.ln()).exp()
}

fn truth(case: &Case, t: f64) -> Truth {
    case.problem().truths(&[t], &Quiet).unwrap().remove(0).unwrap()
}

/// Two random states of a gas or of shallow water, until their waves have gone most of the way.
fn tube(rng: &mut Rng, is_water: bool) -> (&'static str, Vec<String>) {
    const EARLY: f64 = 0.05;
    let (name, middle) = (if is_water { "dam_break" } else { "sod" }, between(rng, 0.45, 0.55));
    let mut pair = |key: &str, draw: fn(&mut Rng, f64, f64) -> f64, low: f64, high: f64| {
        format!("{key}=if(x < {middle}, {}, {})", draw(rng, low, high), draw(rng, low, high))
    };
    let mut settings = match is_water {
        true => vec![pair("initial", log_between, 0.3, 2.0), pair("initial_u", between, -0.7, 0.7)],
        false => vec![
            pair("initial", log_between, 0.15, 1.5),
            pair("initial_u", between, -0.4, 0.4),
            pair("initial_p", log_between, 0.15, 2.0),
        ],
    };
    let x = Interval::new(0.0, 1.0).unwrap().cell_centres(2000);
    let u = truth(&Case::open(name, &settings).unwrap(), EARLY).evaluate(&x);
    let moved = x.iter().zip(&u).filter(|&(_, own)| *own != u[0] && *own != u[1999]);
    let reach = moved.fold(0.0, |most, (x, _)| (x - middle).abs().max(most));
    settings.push(format!("t_end={}", between(rng, 0.28, 0.4) * EARLY / reach));
    (name, settings)
}

impl Run {
    /// The run of a family with a seed, on 64 to `most_points` points. One polynomial has at most
    /// half of those, since its steps shrink as the square. `None` if the solver gives up.
    pub fn new(family: &str, seed: u64, most_points: usize) -> Option<Self> {
        let rng = &mut Rng::with_seed(seed);
        let spectral = ["fourier", "legendre", "fourier", "chebyshev"][seed as usize % 4];
        let [points, degree] =
            [1, 2].map(|part| log_between(rng, 64.0, (most_points / part) as f64) as usize);
        let (count, nodes) = (log_between(rng, 16.0, 48.0) as usize, rng.usize(4..8));
        let elements = format!("scheme=legendre;elements={count};points={}", count * nodes);
        let [a, b, c, d] = [(0.2, 0.8), (0.5, 1.0), (-1.0, 1.0), (0.0, 0.3)]
            .map(|(low, high)| between(rng, low, high));
        let t_end = between(rng, 0.4, 1.3);
        let wave = format!("initial={a} + {b}*sin(pi*(x - ({c}))) + {d}*cos(2*pi*x);t_end={t_end}");
        let pulse = format!("initial={d}*sin(pi*x) + (abs(x) < {});t_end={t_end}", 0.5 * b);
        let filtered = |orders: &[u32]| {
            let (points, cfl) = if spectral == "fourier" { (points, 0.5) } else { (degree, 1.0) };
            let order = orders[seed as usize % orders.len()];
            format!("scheme={spectral};points={points};cfl={cfl};filter_order={order}")
        };
        let (tube, states) = tube(rng, seed % 3 == 2);
        let (name, own) = match family {
            "tubes" => (tube, filtered(&[12, 16, 16, 16, 24])),
            "tubes, strong filter" => (tube, filtered(&[6, 8, 8, 10, 10])),
            "tubes on elements" => (tube, elements),
            "tubes by FD4" => (tube, format!("scheme=fd4;points={points}")),
            "tubes by WENO5" => (tube, format!("scheme=weno5;points={points}")),
            "Legendre Burgers" => ("burgers_legendre", format!("{wave};points={degree}")),
            "Burgers on elements" => ("burgers_legendre", format!("{wave};{elements}")),
            "advection on elements" => ("advection", format!("{pulse};{elements}")),
            "Chebyshev advection" => {
                ("advection", format!("{pulse};scheme=chebyshev;points={degree}"))
            }
            _ => {
                let flux = ["exp(u)", "u*(1 - u)", "u^4/4 + u^2/2"][seed as usize % 3];
                ("advection", format!("{wave};flux={flux};points={points}"))
            }
        };
        let mut settings = if name == tube { states } else { Vec::new() };
        settings.extend(own.split(';').map(String::from));
        Self::of(name, settings)
    }

    pub fn of(name: &str, settings: Vec<String>) -> Option<Self> {
        let case = Case::open(name, &settings).unwrap();
        let (problem, end) = (case.problem(), case.problem().schedule().end());
        let mut run = problem.start(None).ok()?;
        run.advance(end, &Quiet).ok()?;
        let field = |values| Samples::new(problem.layout().x, values).unwrap();
        Some(Self {
            fields: run.fields().into_iter().map(field).collect(),
            truth: truth(&case, end),
            settings,
        })
    }

    /// `is_helped` lets the other fields take part.
    pub fn fit(&self, options: &Options, is_helped: bool) -> Reconstruction {
        reconstruct_with(&self.fields[0], if is_helped { &self.fields[1..] } else { &[] }, options)
            .unwrap()
    }

    pub fn judge(&self, fit: &Reconstruction) -> Verdict {
        let (u, grid) = (&self.fields[0], self.fields[0].grid());
        let x = grid.interval().cell_centres(4000);
        let exact = self.truth.evaluate(&x);
        let errors = |u: Vec<f64>| -> Vec<f64> {
            u.iter().zip(&exact).map(|(u, exact)| (u - exact).abs()).collect()
        };
        let (raw, ours) = (errors(u.interpolate(&x)), errors(fit.evaluate(&x)));
        let (estimate, sum) = (fit.error_estimate(&x).unwrap(), |u: &[f64]| u.iter().sum::<f64>());

        let cell = grid.nodes().windows(2).map(|x| x[1] - x[0]).fold(0.0, f64::max);
        let cells = |a: f64, b: f64| {
            let gap = (a - b).abs();
            gap.min(if grid.is_periodic() { grid.interval().length() - gap } else { gap }) / cell
        };
        let (shocks, (low, high)) = (self.truth.shocks(), range_of(&exact));
        let mut false_jumps = fit.jumps.clone();
        false_jumps.retain(|jump| shocks.iter().all(|shock| cells(shock.x, jump.x) > 3.0));
        let is_thin_fan = |x: f64, size: f64| {
            let u = self.truth.evaluate(&[-4.5, -2.0, 2.0, 4.5].map(|offset| x + offset * cell));
            (u[2] - u[1]) / size > 0.5 && (u[3] - u[0]).abs() < 1.1 * (u[2] - u[1]).abs()
        };
        let large: Vec<f64> = shocks
            .iter()
            .filter(|shock| shock.size > 0.1 * (high - low))
            .map(|shock| shock.x)
            .collect();
        let offset =
            |x: f64| fit.jumps.iter().map(|jump| cells(jump.x, x)).fold(f64::INFINITY, f64::min);
        let (found, missed): (Vec<f64>, Vec<f64>) = large.iter().partition(|&&x| offset(x) <= 3.0);
        let is_unreported = |&&x: &&f64| fit.fronts.iter().all(|front| cells(front.x, x) > 3.0);
        Verdict {
            gain: sum(&raw) / sum(&ours),
            held: ours.iter().zip(&estimate).filter(|(error, bound)| error <= bound).count() as f64
                / x.len() as f64,
            estimate: sum(&estimate) / sum(&raw),
            has_false_jump: !false_jumps.is_empty(),
            has_invented_jump: false_jumps.iter().any(|jump| !is_thin_fan(jump.x, jump.size)),
            large: large.len(),
            missed: missed.len(),
            unreported: missed.iter().filter(is_unreported).count(),
            offsets: found.into_iter().map(offset).collect(),
            is_warned: !fit.warnings.is_empty(),
        }
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
