//! The time and memory of `auto`: `cargo bench -p ringless-reconstruct --bench speed`.

#[path = "../tests/problems/mod.rs"]
mod problems;

use std::f64::consts::PI;
use std::hint::black_box;
use std::time::Instant;

use ringless_basis::fft::Planner;
use ringless_basis::{Complex64, Grid, GridKind, Interval, Samples};
use ringless_reconstruct::{Method, Options, reconstruct};

use problems::{KINDS, Problem};

type Values = fn(&Grid) -> Vec<f64>;
const LONG_LINES: [(&str, GridKind, Values); 6] = [
    ("Smooth samples", GridKind::Fourier, |grid| stepped(grid, 0.0, 0.0)),
    ("Samples with jumps", GridKind::Uniform, |grid| stepped(grid, 1.0, 0.0)),
    ("The same with noise", GridKind::Uniform, |grid| stepped(grid, 1.0, 1e-3)),
    ("The same on Chebyshev points", GridKind::ChebyshevLobatto, |grid| stepped(grid, 1.0, 1e-3)),
    ("A truncated series", GridKind::Fourier, |grid| pulse(grid, 0.0)),
    ("A filtered series", GridKind::Fourier, |grid| pulse(grid, 36.0)),
];

fn stepped(grid: &Grid, jump: f64, noise: f64) -> Vec<f64> {
    let rng = &mut fastrand::Rng::with_seed(1);
    let exact = |x: f64| (PI * x).sin().exp() + jump * f64::from((x - 0.1).abs() < 0.4321);
    grid.nodes().iter().map(|&x| exact(x) + noise * (rng.f64() - 0.5)).collect()
}

/// The series of a square pulse, through a filter of some strength.
fn pulse(grid: &Grid, strength: f64) -> Vec<f64> {
    let mut modes = vec![Complex64::ZERO; grid.points()];
    for (mode, k) in modes[1..grid.points() / 2].iter_mut().zip((1..).map(f64::from)) {
        let filter = (-strength * (2.0 * k / grid.points() as f64).powi(16)).exp();
        *mode = Complex64::cis(2.0 * k) * (1.2345 * k).sin() / k * filter;
    }
    Planner::default().inverse(modes.len()).process(&mut modes);
    modes.iter().map(|u| u.re).collect()
}

/// The best of a few runs, in milliseconds.
fn milliseconds(u: &Samples, method: Method) -> f64 {
    let once = |_| {
        let start = Instant::now();
        let _ = black_box(reconstruct(u, &Options::new(method)));
        1e3 * start.elapsed().as_secs_f64()
    };
    (0..if u.grid().points() > 4096 { 1 } else { 3 }).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    // One thread, which is also the one whose memory is counted.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("no other pool exists");
    println!(
        "| Points | Problems | Median | 98 in 100 | Slowest | Median over `patched` | Most memory a point |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (points, count) in [(256, 300), (4096, 24), (16_384, 4)] {
        let (mut times, mut ratios, mut bytes) = (Vec::new(), Vec::new(), 0);
        // The generator's own solvers stop short of the larger sizes.
        let seeds = (0..).filter(|&seed| {
            points <= 1024 || !KINDS[seed as usize % KINDS.len()].contains("Burgers")
        });
        for u in seeds.take(count).map(|seed| Problem::sized(seed, points..=points).u) {
            times.push(milliseconds(&u, Method::Auto));
            if ratios.len() < 5 && points == 256 {
                ratios.push(times[times.len() - 1] / milliseconds(&u, Method::Patched));
            }
            bytes = bytes.max(
                allocation_counter::measure(|| drop(reconstruct(&u, &Options::default())))
                    .bytes_max,
            );
        }
        [&mut times, &mut ratios].into_iter().for_each(|values| values.sort_by(f64::total_cmp));
        let ratio =
            ratios.get(ratios.len() / 2).map_or(String::new(), |ratio| format!("{ratio:.3}"));
        let most = times[(count * 98).div_ceil(100) - 1];
        let (median, slowest, kilobytes) =
            (times[count / 2], times[count - 1], bytes as f64 / points as f64 / 1e3);
        println!(
            "| {points} | {count} | {median:.0} ms | {most:.0} ms | {slowest:.0} ms | {ratio} | {kilobytes:.1} kB |"
        );
    }
    println!("\n| Data | 10,000 points | 100,000 points | Ratio |\n|---|---|---|---|");
    for (name, kind, values) in LONG_LINES {
        let [short, long] = [10_000, 100_000].map(|points| {
            let grid = Grid::new(kind, points, Interval::REFERENCE).expect("the size is valid");
            let u = Samples::new(grid.clone(), values(&grid)).expect("they are finite");
            (0..2).map(|_| milliseconds(&u, Method::Auto)).fold(f64::INFINITY, f64::min)
        });
        println!("| {name} | {short:.0} ms | {long:.0} ms | {:.1} |", long / short);
    }
}
