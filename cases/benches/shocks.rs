//! The mean error of the density on nine problems: reconstructed, and by WENO5 on as many points.
//!
//! `cargo bench -p ringless-cases --bench shocks [-- KEY=VALUE …]`

#[path = "../tests/cases/problems.rs"]
mod problems;

use problems::{NINE, geometric_mean};

fn main() {
    let settings: Vec<String> =
        std::env::args().skip(1).filter(|word| word.contains('=')).collect();
    println!("| Problem | Raw | Reconstructed | WENO5 | Ratio | With 7/8 and 9/8 of the points |");
    println!("|---|---|---|---|---|---|");
    let mut ratios = [(); 3].map(|()| Vec::new());
    for problem in NINE {
        let truth = problem.truth(8000);
        let errors = [8, 7, 9]
            .map(|eighths| problem.errors(&truth, problem.points * eighths / 8, &settings));
        let own = errors.map(|[_, ours, weno]| ours / weno);
        let ([raw, ours, weno], [ratio, fewer, more]) = (errors[0], own);
        println!(
            "| {} | {raw:.1e} | {ours:.1e} | {weno:.1e} | {ratio:.2} | {fewer:.2}, {more:.2} |",
            problem.name
        );
        ratios.iter_mut().zip(own).for_each(|(all, own)| all.push(own));
    }
    let [mean, fewer, more] = ratios.map(|all| geometric_mean(&all));
    println!("| Geometric mean | | | | {mean:.2} | {fewer:.2}, {more:.2} |");
}
