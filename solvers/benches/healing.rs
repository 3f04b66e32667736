//! The cost of healing, against the plain cosine derivative: `cargo bench -p ringless-solvers`.

use std::hint::black_box;
use std::time::Instant;

use ringless_basis::Interval;
use ringless_solvers::SolverError;
use ringless_solvers::healing::{CosineDerivative, Healing};

fn main() -> Result<(), SolverError> {
    for points in [257, 4097, 65_537] {
        let f: Vec<f64> = (0..points).map(|j| (j as f64 / points as f64).exp()).collect();
        let plans = Healing::ALL
            .iter()
            .map(|&method| CosineDerivative::new(points, Interval::REFERENCE, method, None));
        let mut plans: Vec<_> = plans.collect::<Result<_, _>>()?;
        let (mut line, mut best) = (f.clone(), vec![f64::INFINITY; plans.len()]);
        // The methods take turns, so that the machine's drift touches all alike.
        for _ in 0..10_000_000 / points {
            for (plan, best) in plans.iter_mut().zip(&mut best) {
                line.copy_from_slice(&f);
                let start = Instant::now();
                plan.apply(black_box(&mut line));
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        for (method, seconds) in Healing::ALL.iter().zip(&best) {
            let (name, microseconds, ratio) = (method.name(), 1e6 * seconds, seconds / best[0]);
            println!(
                "{points:>6} points  {name:<12}{microseconds:>8.1} µs  {ratio:.2} times the plain one"
            );
        }
    }
    Ok(())
}
