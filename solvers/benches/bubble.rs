//! What the diagnostics cost, and what a growing grid saves, on the paper's bubble until t = 2.
//!
//! `cargo bench -p ringless-solvers --bench bubble -- [POINTS [THREADS]]`. The runs take turns, from
//! one entry of the default history to the next, so that a drift of the machine's speed hits all alike.

use std::error::Error;
use std::f64::consts::{PI, TAU};
use std::time::Instant;

use ringless_basis::{Cut, Grid, GridKind, Interval};
use ringless_solvers::boussinesq::{
    Boussinesq, BoussinesqRun, BoussinesqStepper, Diagnostics, Parameters,
};
use ringless_solvers::{SolverError, StepSize, TimeLoop};

/// Eq. 4.9 of Min, Kaber and Don.
fn bubble(x: f64, y: f64) -> f64 {
    let bump = |square: f64| if square < 1.0 { (1.0 - 1.0 / (1.0 - square)).exp() } else { 0.0 };
    let round = bump((x * x + (y - PI).powi(2)) / (PI * PI));
    50.0 * round * bump(((x - TAU) / (1.95 * PI)).powi(2)) * (1.0 - round)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<usize>().ok());
    let [points, threads] = [1024, 1].map(|default| numbers.next().unwrap_or(default));
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;

    let grid = Grid::new(GridKind::Fourier, points, Interval::new(0.0, TAU)?)?;
    let row = |&y: &f64| grid.nodes().iter().map(move |&x| bubble(x, y));
    let rho: Vec<f64> = grid.nodes().iter().flat_map(row).collect();
    let scheme = || Boussinesq::new(&grid, &grid, Parameters::default(), &rho);
    let (state, step) = (scheme()?.state(&rho, &vec![0.0; rho.len()]), StepSize::Cfl(0.7));
    let watched = |first: usize| {
        let run = BoussinesqRun::new(scheme()?, state.clone(), Diagnostics::default(), [first; 2])?;
        Ok::<_, SolverError>(TimeLoop::new(run, 0.0, step))
    };
    let mut bare = TimeLoop::new(BoussinesqStepper::new(scheme()?, state.clone()), 0.0, step);
    let (mut runs, mut seconds) = ([watched(points)?, watched(points / 8)?], [0.0; 3]);
    for time in (1..=40).map(|entry| f64::from(entry) / 20.0) {
        let start = Instant::now();
        bare.advance_to(time)?;
        seconds[0] += start.elapsed().as_secs_f64();
        for (run, seconds) in runs.iter_mut().zip(&mut seconds[1..]) {
            let start = Instant::now();
            run.advance_to(time)?;
            std::hint::black_box((
                run.stepper().spectra(),
                run.stepper().density_along(Cut::AtY(PI)),
            ));
            *seconds += start.elapsed().as_secs_f64();
        }
    }
    let [fixed, growing] = runs.each_mut().map(|run| run.stepper().diagnostics().omega_max);
    println!("{points}², {threads} threads, {}: {:.1} s", scheme()?.vector_level(), seconds[1]);
    println!("the diagnostics take {:.1} % of that", 100.0 * (1.0 - seconds[0] / seconds[1]));
    println!("a growing grid takes {:.2} times as long", seconds[2] / seconds[1]);
    println!("max |ω| is {fixed:.4}, and {:.1e} more on the growing grid", growing - fixed);
    Ok(())
}
