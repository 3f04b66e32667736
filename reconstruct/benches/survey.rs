//! Every method on generated problems: `cargo bench -p ringless-reconstruct --bench survey`.
//! Two numbers after `--` are the first seed and the count. Names of methods there choose
//! those alone, each on every kind of data.

#[path = "../tests/problems/mod.rs"]
mod problems;

use rayon::prelude::*;
use ringless_reconstruct::{Method, Options, ReconstructError, reconstruct};

use problems::{KINDS, Problem, Verdict};

/// No constant of `auto` was chosen on the seeds from here on.
const FIRST_SEED: u64 = 3_000_000;
const COUNT: u64 = 600;
/// `None` stands for the Padé method of each grid.
const METHODS: [Option<Method>; 10] = [
    Some(Method::Auto),
    Some(Method::Piecewise),
    Some(Method::Patched),
    None,
    Some(Method::SingularPade),
    Some(Method::Aaa),
    Some(Method::Filter),
    Some(Method::Gegenbauer),
    Some(Method::Freud),
    Some(Method::TotalVariation),
];

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let (first, count) = (numbers.next().unwrap_or(FIRST_SEED), numbers.next().unwrap_or(COUNT));
    let named: Vec<Method> =
        std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let methods = if named.is_empty() {
        METHODS.into()
    } else {
        named.iter().copied().map(Some).collect::<Vec<_>>()
    };
    let judged = |seed: u64| {
        let problem = Problem::new(seed, 4096);
        let pade =
            if problem.u.grid().is_periodic() { Method::FourierPade } else { Method::PadeLegendre };
        let judge = |method: &Option<Method>| match reconstruct(
            &problem.u,
            &Options::new(method.unwrap_or(pade)),
        ) {
            Ok(fit) => Some(problem.judge(&fit)),
            Err(ReconstructError::Options(_)) => None,
            Err(_) => Some(Verdict { gain: 0.0, covered: None, estimate: None }),
        };
        (problem.kind, methods.iter().map(judge).collect::<Vec<_>>())
    };
    let results: Vec<_> = (first..first + count).into_par_iter().map(judged).collect();

    println!(
        "| Method | Data | Refused | Median gain | Worst gain | Worse than raw | Estimate held | Estimate over raw error |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let row = |method: usize, data: &str| {
        let chosen = || results.iter().filter(|(kind, _)| data == "all" || *kind == data);
        let verdicts: Vec<Verdict> =
            chosen().filter_map(|(_, verdicts)| verdicts[method]).collect();
        let refused = match chosen().count() - verdicts.len() {
            _ if verdicts.is_empty() => return,
            0 => String::new(),
            count => format!("{:.0} %", 100.0 * count as f64 / chosen().count() as f64),
        };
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
        let mut sizes: Vec<f64> = verdicts.iter().filter_map(|verdict| verdict.estimate).collect();
        sizes.sort_by(f64::total_cmp);
        let size = sizes.get(sizes.len() / 2).map_or(String::new(), |size| format!("{size:.2}"));
        let name = methods[method].map_or("Padé, searched", Method::name);
        println!(
            "| {name} | {data} | {refused} | {median} | {worst} | {worse} | {held} | {size} |"
        );
    };
    (0..methods.len()).for_each(|method| row(method, "all"));
    for method in 0..named.len().max(1) {
        KINDS.iter().for_each(|kind| row(method, kind));
    }
}
