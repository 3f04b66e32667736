//! Every method on generated problems: `cargo bench -p ringless-reconstruct --bench survey`.
//! Two numbers after `--` are the first seed and the count; `quick` leaves out the slow Padé searches.

#[path = "../tests/problems/mod.rs"]
mod problems;

use rayon::prelude::*;
use ringless_reconstruct::{Method, Options, reconstruct};

use problems::{KINDS, Problem, Verdict};

/// No constant of `auto` was chosen on the seeds from here on.
const FIRST_SEED: u64 = 3_000_000;
const COUNT: u64 = 600;
const NAMES: [&str; 6] = ["auto", "piecewise", "patched", "Padé, searched", "filter", "gegenbauer"];

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (first, count) = (numbers.next().unwrap_or(FIRST_SEED), numbers.next().unwrap_or(COUNT));
    let is_quick = std::env::args().any(|argument| argument == "quick");
    let is_wanted = |name: &str| !is_quick || !(name == "patched" || name.starts_with("Padé"));
    let judged = |seed: u64| {
        let problem = Problem::new(seed, 4096);
        let pade =
            if problem.u.grid().is_periodic() { Method::FourierPade } else { Method::PadeLegendre };
        let methods = [
            Method::Auto,
            Method::Piecewise,
            Method::Patched,
            pade,
            Method::Filter,
            Method::Gegenbauer,
        ];
        let failed = Verdict { gain: 0.0, covered: None };
        let judge = |method| {
            reconstruct(&problem.u, &Options::new(method)).map_or(failed, |fit| problem.judge(&fit))
        };
        let verdict = |j: usize| if is_wanted(NAMES[j]) { judge(methods[j]) } else { failed };
        (problem.kind, (0..NAMES.len()).map(verdict).collect::<Vec<_>>())
    };
    let results: Vec<_> = (first..first + count).into_par_iter().map(judged).collect();

    println!(
        "| Method | Data | Median gain | Worst gain | Worse than raw | Estimate held |\n|---|---|---|---|---|---|"
    );
    let row = |method: usize, data: &str| {
        let chosen = results.iter().filter(|(kind, _)| data == "all" || *kind == data);
        let verdicts: Vec<Verdict> = chosen.map(|(_, verdicts)| verdicts[method]).collect();
        let mut gains: Vec<f64> = verdicts.iter().map(|verdict| verdict.gain).collect();
        gains.sort_by(f64::total_cmp);
        let percent = |part: f64| format!("{:.1} %", 100.0 * part / gains.len() as f64);
        let worse = percent(gains.partition_point(|&gain| 1.1 * gain < 1.0) as f64);
        let held = verdicts
            .iter()
            .map(|verdict| verdict.covered)
            .sum::<Option<f64>>()
            .map_or(String::new(), percent);
        let [median, worst] = [gains[gains.len() / 2], gains[0]].map(|gain| match gain {
            0.1..1000.0 => format!("{gain:.2}"),
            _ => format!("{gain:.1e}"),
        });
        println!("| {} | {data} | {median} | {worst} | {worse} | {held} |", NAMES[method]);
    };
    (0..NAMES.len())
        .filter(|&method| is_wanted(NAMES[method]))
        .for_each(|method| row(method, "all"));
    KINDS.iter().for_each(|kind| row(0, kind));
}
