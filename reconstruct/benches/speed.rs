//! The time and memory of `auto`: `cargo bench -p ringless-reconstruct --bench speed`.

#[path = "../tests/problems/mod.rs"]
mod problems;

use std::hint::black_box;
use std::time::Instant;

use ringless_basis::Samples;
use ringless_reconstruct::{Method, Options, reconstruct};

use problems::{KINDS, Problem};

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
        "| Points | Problems | Median | Slowest | Median over `patched` | Most memory a point |"
    );
    println!("|---|---|---|---|---|---|");
    for (points, count) in [(256, 300), (4096, 24), (16_384, 4)] {
        let (mut times, mut ratios, mut bytes) = (Vec::new(), Vec::new(), 0);
        // The generator's own solvers stop short of the larger sizes.
        let seeds = (0..).filter(|&seed| {
            points <= 1024 || !KINDS[seed as usize % KINDS.len()].contains("Burgers")
        });
        for u in seeds.take(count).map(|seed| Problem::sized(seed, points..=points).u) {
            times.push(milliseconds(&u, Method::Auto));
            if ratios.len() < 5 && points <= 4096 {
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
        let (median, slowest, kilobytes) =
            (times[count / 2], times[count - 1], bytes as f64 / points as f64 / 1e3);
        println!(
            "| {points} | {count} | {median:.0} ms | {slowest:.0} ms | {ratio} | {kilobytes:.1} kB |"
        );
    }
}
