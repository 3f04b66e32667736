//! Random smooth problems whose solutions are known.

use std::f64::consts::PI;

use fastrand::Rng;
use ringless_basis::jobs;

use crate::trust::{error, try_solving};

/// u = a + b e^(−rt) sin(kx − ωt + φ), with the source that makes it a solution. The share of the
/// solution's size by which a run errs, and whether it warned; `None` if it ended with an error.
fn manufactured(seed: u64) -> (String, Option<(f64, bool)>) {
    let rng = &mut Rng::with_seed(seed);
    let mut log = |low: f64, high: f64| low * (high / low).powf(rng.f64());
    let (b, r, omega, phi) = (log(0.05, 1.0), log(0.01, 1.0), log(0.3, 60.0), log(0.1, 6.0));
    let (end, nu, delta, rate, points) = (
        log(0.2, 5.0),
        log(1e-3, 10.0),
        log(1e-4, 0.03),
        log(0.1, 100.0),
        log(24.0, 80.0) as usize,
    );
    let (a, k, is_periodic) =
        ([0.0, 1.5][rng.usize(..2)], PI * f64::from(rng.u8(1..4)), rng.bool());
    let (nu, delta) = (
        if rng.u8(..4) > 0 { nu } else { 0.0 },
        if is_periodic && rng.bool() { delta } else { 0.0 },
    );
    let [sin, cos] =
        ["sin", "cos"].map(|f| format!("{b}*exp(-{r}*t)*{f}({k}*x - {omega}*t + {phi})"));
    let exact = format!("({a} + {sin})");
    let (flux, speed) = [("0", "0"), ("u", "1"), ("u^2/2", &exact)][rng.usize(..3)];
    let reaction = ["0".into(), format!("{rate}*({exact} - u)"), format!("{exact}^3 - u^3")]
        [rng.usize(..3)]
    .clone();
    let source = format!(
        "({nu}*{k}^2 - {r})*{sin} + ({speed}*{k} - {omega} - {delta}*{k}^3)*{cos} + {reaction}"
    );
    let scheme = [
        "scheme=auto",
        "scheme=legendre",
        "scheme=chebyshev",
        "scheme=fd4",
        "scheme=weno5",
        "elements=6",
    ][rng.usize(..6)];
    let step =
        if rng.u8(..5) == 0 { format!("dt={}", 0.3 / (points as f64)) } else { "cfl=0.5".into() };
    let settings = format!(
        "flux={flux};viscosity={nu};dispersion={delta};source={source};exact={exact};initial={exact};{scheme};{step};points={points};t_end={end};boundary={}",
        if is_periodic { "periodic" } else { "inflow" }
    );
    let truth = |x: f64| a + b * (-r * end).exp() * (k * x - omega * end + phi).sin();
    let outcome = try_solving(&settings)
        .map(|(u, warnings)| (error(&u, truth) / (a + b * (-r * end).exp()), !warnings.is_empty()));
    (settings, outcome.ok())
}

fn assert_trustworthy(seeds: std::ops::Range<u64>) {
    let all = jobs::map(seeds, manufactured);
    let count = |holds: fn(&(f64, bool)) -> bool| {
        all.iter().filter(|(_, own)| own.as_ref().is_some_and(holds)).count()
    };
    let (ended, warned, needlessly) =
        (count(|_| true), count(|it| it.1), count(|it| it.1 && it.0 < 1e-4));
    println!(
        "{ended} of {} ended; {warned} warned, {needlessly} needlessly; {} err by over 1 %",
        all.len(),
        count(|it| it.0 > 0.01)
    );
    let silent: Vec<_> = all
        .iter()
        .filter(|(_, own)| own.is_some_and(|(error, warned)| error > 0.01 && !warned))
        .collect();
    assert!(silent.is_empty(), "{silent:?}");
    assert!(10 * ended >= 8 * all.len() && 2 * warned < ended);
}

#[test]
fn no_smooth_problem_errs_silently() {
    assert_trustworthy(0..16);
}

#[test]
#[ignore = "the runs take up to a minute, so only `.ci/run` makes them"]
fn none_of_200_smooth_problems_errs_silently() {
    assert_trustworthy(1000..1200);
}
