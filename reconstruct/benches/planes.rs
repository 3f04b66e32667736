//! `auto` on generated planes: `cargo bench -p ringless-reconstruct --bench planes`.
//! A number after `--` is the first seed.

#[path = "../tests/problems/mod.rs"]
mod problems;

use problems::plane::{SHAPES, SOURCES, survey};

/// No constant was chosen on the seeds from here on.
const FIRST_SEED: u64 = 1_000_000;
const COUNT: u64 = 30;

fn main() {
    let first = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(FIRST_SEED);
    println!(
        "| Edges | Data | Median gain | Worst gain | Estimate held | At worst | Estimate over raw error |"
    );
    println!("|---|---|---|---|---|---|---|");
    let row = |name: &str, shapes: &[&str], source: &str| {
        let verdicts = survey(shapes, source, first..first + COUNT);
        let mean = |of: &dyn Fn(usize) -> f64| {
            (0..verdicts.len()).map(of).sum::<f64>() / verdicts.len() as f64
        };
        println!(
            "| {name} | {source} | {:.1} | {:.1} | {:.0} % | {:.0} % | {:.2} |",
            verdicts[verdicts.len() / 2].gain,
            verdicts[0].gain,
            100.0 * mean(&|j| verdicts[j].covered),
            100.0 * verdicts.iter().map(|verdict| verdict.covered).fold(1.0, f64::min),
            mean(&|j| verdicts[j].estimate),
        );
    };
    SHAPES.iter().for_each(|shape| row(shape, &[shape], SOURCES[0]));
    SOURCES[1..].iter().for_each(|source| row("all", &SHAPES, source));
}
