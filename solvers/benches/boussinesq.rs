//! The time of one Boussinesq right-hand side, with its share of the stage update and the filter.
//!
//! `cargo bench -p ringless-solvers --bench boussinesq -- [POINTS [THREADS [STEPS]]]` prints a line of
//! JSON, as `benches/peers.py` does for the peers: the best of three batches, after a warm-up.
//! With the feature `mpi`, the ranks of `mpirun` share the work.

use std::error::Error;
use std::f64::consts::TAU;
use std::time::Instant;

use ringless_basis::{Grid, GridKind, Interval};
use ringless_solvers::boussinesq::{Boussinesq, BoussinesqStepper, Parameters};
use ringless_solvers::{Ranks, StepSize, TimeLoop};

fn main() -> Result<(), Box<dyn Error>> {
    #[cfg(feature = "mpi")]
    if std::env::var_os("OMPI_COMM_WORLD_SIZE").is_some() {
        let (_world, ranks) = ringless_solvers::World::join().ok_or("MPI did not start")?;
        return measure(&ranks);
    }
    measure(&Ranks::default())
}

fn measure(ranks: &Ranks) -> Result<(), Box<dyn Error>> {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<usize>().ok());
    let [points, threads, steps] = [512, 1, 40].map(|default| numbers.next().unwrap_or(default));
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;

    // The cost does not depend on the data.
    let grid = Grid::new(GridKind::Fourier, points, Interval::new(0.0, TAU)?)?;
    let row = |y: &f64| grid.nodes().iter().map(|x| (x.sin() + y.cos()).exp()).collect::<Vec<_>>();
    let rho: Vec<f64> = grid.nodes()[ranks.share(points)].iter().flat_map(row).collect();
    let scheme = Boussinesq::on_ranks(&grid, &grid, Parameters::default(), &rho, ranks)?;
    let (level, state) = (scheme.vector_level(), scheme.state(&rho, &vec![0.0; rho.len()]));
    let mut run = TimeLoop::new(BoussinesqStepper::new(scheme, state), 0.0, StepSize::Cfl(0.5));

    let mut best = f64::INFINITY;
    for batch in 0..4 {
        let start = Instant::now();
        (0..steps).try_for_each(|_| run.step_toward(1e3))?;
        let [seconds] = ranks.max([start.elapsed().as_secs_f64()]);
        if batch > 0 {
            best = best.min(seconds / (3 * steps) as f64);
        }
    }
    if ranks.own() == 0 {
        println!(
            r#"{{"peer": "ringless", "n": {points}, "threads": {threads}, "vectors": "{level}", "seconds_per_rhs": {best:e}}}"#
        );
    }
    Ok(())
}
