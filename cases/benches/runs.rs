//! `auto` on the solvers' own runs: `cargo bench -p ringless-cases --bench runs`. After `--`, a
//! number is the first seed, and `list` shows each failure.

#[path = "../tests/cases/runs.rs"]
mod runs;

use rayon::prelude::*;
use ringless_reconstruct::Options;

use runs::{FAMILIES, Run, Verdict, median};

/// No constant of `auto` was chosen on the seeds from here on.
const FIRST_SEED: u64 = 5_000_000;

fn main() {
    let has = |word: &str| std::env::args().any(|argument| argument == word);
    let first = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(FIRST_SEED);
    println!(
        "| Runs | Count | Median gain | Worst gain | False jump | Missed jumps | Misplaced by | Estimate held | Estimate over raw error | Warned |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    for family in FAMILIES {
        let seeds = first..first + if family == "tubes" { 200 } else { 40 };
        let runs: Vec<Run> =
            seeds.into_par_iter().filter_map(|seed| Run::new(family, seed, 1024)).collect();
        for is_helped in
            [false, true].into_iter().filter(|is_helped| !is_helped || family == "tubes")
        {
            let judge = |run: &Run| run.judge(&run.fit(&Options::default(), is_helped));
            let verdicts: Vec<Verdict> = runs.par_iter().map(judge).collect();
            println!(
                "| {family}{} | {} |",
                if is_helped { ", with the other fields" } else { "" },
                cells(&verdicts).join(" | ")
            );
            for (run, verdict) in runs.iter().zip(&verdicts).filter(|_| has("list")) {
                let Verdict { gain, has_false_jump, missed, .. } = verdict;
                if *gain < 1.0 || *has_false_jump || *missed > 0 {
                    eprintln!(
                        "gain {gain:.2}, false {has_false_jump}, missed {missed}: {:?}",
                        run.settings
                    );
                }
            }
        }
    }
}

fn cells(all: &[Verdict]) -> [String; 9] {
    let count = |of: fn(&Verdict) -> usize| all.iter().map(of).sum::<usize>();
    let gains = || all.iter().map(|verdict| verdict.gain);
    [
        all.len().to_string(),
        format!("{:.1}", median(gains())),
        format!("{:.2}", gains().fold(f64::INFINITY, f64::min)),
        format!(
            "{} ({})",
            count(|it| it.has_false_jump.into()),
            count(|it| it.has_invented_jump.into())
        ),
        format!(
            "{} ({}) of {}",
            count(|it| it.missed),
            count(|it| it.unreported),
            count(|it| it.large)
        ),
        format!("{:.3}", median(all.iter().flat_map(|it| it.offsets.clone()))).replace("NaN", ""),
        format!("{:.1} %", 100.0 * all.iter().map(|it| it.held).sum::<f64>() / all.len() as f64),
        format!("{:.2}", median(all.iter().map(|it| it.estimate))),
        count(|it| it.is_warned.into()).to_string(),
    ]
}
