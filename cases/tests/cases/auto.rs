//! `auto` on the solvers' own runs. The survey in `benches/runs.rs` has more of them.

use rayon::prelude::*;
use ringless_basis::{Interval, Samples, range_of};
use ringless_cases::{Case, Existing, Quiet};
use ringless_input::Source;
use ringless_reconstruct::{Options, Origin, reconstruct};

use crate::runs::{Run, Verdict, median};

fn verdicts(family: &str, count: u64) -> Vec<Verdict> {
    let runs = (4_000_000..4_000_000 + count)
        .into_par_iter()
        .filter_map(|seed| Run::new(family, seed, 1024));
    let all: Vec<Verdict> =
        runs.map(|run| run.judge(&run.fit(&Options::default(), false))).collect();
    // A solver that gave up on the hard runs would flatter every figure.
    assert!(
        10 * all.len() as u64 >= 9 * count,
        "only {} of {count} runs of {family} ended",
        all.len()
    );
    all
}

/// The median gain is above a bound, and the estimate holds and says something.
#[track_caller]
fn assert_gains(all: &[Verdict], least: f64) {
    let gain = median(all.iter().map(|verdict| verdict.gain));
    let held = all.iter().map(|verdict| verdict.held).sum::<f64>() / all.len() as f64;
    let estimate = median(all.iter().map(|verdict| verdict.estimate));
    assert!(gain > least && held > 0.9 && estimate < 2.0, "{gain}, {held}, {estimate}");
}

#[test]
#[ignore = "the runs take up to a minute, so only `.ci/run` makes them"]
fn shock_tubes_and_dam_breaks() {
    let all = verdicts("tubes", 100);
    let count = |of: fn(&Verdict) -> usize| all.iter().map(of).sum::<usize>();
    assert_gains(&all, 5.0);
    let (invented, worse) =
        (count(|it| it.has_invented_jump.into()), count(|it| (it.gain < 0.9).into()));
    let (missed, large) = (count(|it| it.missed), count(|it| it.large));
    assert!(
        invented <= 2 && worse == 0 && 10 * missed < large,
        "{invented}, {worse}, {missed} of {large}"
    );
}

#[test]
#[ignore = "the runs take up to a minute, so only `.ci/run` makes them"]
fn burgers_on_one_polynomial_and_on_elements() {
    assert_gains(&verdicts("Legendre Burgers", 16), 21.0);
    assert_gains(&verdicts("Burgers on elements", 16), 35.0);
}

#[test]
#[ignore = "the runs take up to a minute, so only `.ci/run` makes them"]
fn other_schemes_and_laws() {
    for (family, least) in [
        ("tubes on elements", 3.1),
        ("tubes by FD4", 3.2),
        ("other fluxes", 66.0),
        ("Chebyshev advection", 20.0),
    ] {
        let gain = median(verdicts(family, 12).iter().map(|verdict| verdict.gain));
        assert!(gain > least, "{family}: {gain}");
    }
}

#[test]
fn a_shock_near_an_end_and_one_on_a_coarse_grid() {
    for (setting, least) in [("initial=exp(sin(pi*x))", 155.0), ("points=65", 8.0)] {
        let run = Run::of("burgers_legendre", vec![setting.into()]).unwrap();
        let verdict = run.judge(&run.fit(&Options::default(), false));
        assert!(!verdict.has_false_jump && verdict.missed == 0, "{setting}");
        assert_gains(&[verdict], least);
    }
}

#[test]
fn a_shock_under_a_strong_filter_is_not_taken_for_resolved() {
    for points in ["points=128", "points=256", "points=512"] {
        let run = Run::of("burgers_fourier", vec![points.into(), "filter_order=4".into()]).unwrap();
        let verdict = run.judge(&run.fit(&Options::default(), false));
        assert!(verdict.gain > 2.0 && verdict.missed == 0, "{points}: {}", verdict.gain);
    }
}

#[test]
fn the_ends_of_a_fan_are_kinks() {
    for scheme in ["scheme=fourier", "scheme=legendre", "scheme=chebyshev"] {
        let run = Run::of("sod", vec![scheme.into(), "points=256".into()]).unwrap();
        let fit = run.fit(&Options::default(), false);
        let are_at = |found: Vec<f64>, places: [f64; 2], within: f64| {
            found.len() == 2
                && found.iter().zip(places).all(|(x, place)| (x - place).abs() < within)
        };
        let said = &fit.explanation;
        assert!(
            are_at(fit.jumps.iter().map(|jump| jump.x).collect(), [0.6855, 0.8504], 2e-3),
            "{said}"
        );
        assert!(
            are_at(fit.kinks.iter().map(|kink| kink.x).collect(), [0.2634, 0.4859], 0.015),
            "{said}"
        );
    }
}

#[test]
fn nearly_equal_runs_have_nearly_equal_errors() {
    let changes =
        ["", "snapshots=11", "cfl=0.4", "t_end=0.195", "t_end=0.185", "points=250", "points=260"];
    let error = |change: &str| {
        let run = Run::of("sod", change.split_whitespace().map(String::from).collect()).unwrap();
        let (fit, x) = (run.fit(&Options::default(), false), Interval::new(0.0, 1.0).unwrap());
        assert_eq!(fit.jumps.len(), 2, "{change}: {}", fit.explanation);
        let x = x.cell_centres(20_000);
        fit.evaluate(&x).iter().zip(run.truth.evaluate(&x)).map(|(a, b)| (a - b).abs()).sum()
    };
    let (least, most) = range_of(&changes.map(error));
    assert!(most < 1.3 * least, "{least} to {most}");
}

#[test]
fn no_line_of_a_resolved_viscous_flow_is_taken_to_ring() {
    let settings = ["points=128", "viscosity=0.01", "diffusivity=0.01", "snapshots=1"];
    let (folder, case) =
        (tempfile::tempdir().unwrap(), Case::open("boussinesq", &settings).unwrap());
    ringless_cases::RunFolder::claim(case, Some(folder.path()), Existing::Refuse)
        .unwrap()
        .solve(&Quiet)
        .unwrap();
    let source = Source::open(folder.path(), &Default::default()).unwrap();
    let rho = source.data(Some("rho")).unwrap().field(0, &[]).unwrap();
    let (side, mut options) = (rho.axes()[0].grid(), Options::default());
    options.origin = Some(Origin::Computed);
    for j in 0..128 {
        let row = rho.as_slice()[128 * j..][..128].to_vec();
        let column = rho.as_slice().iter().skip(j).step_by(128).copied().collect();
        // Far from the bubble there is only the truncation's own ringing.
        for line in [row, column]
            .map(|u| Samples::new(side.clone(), u).unwrap())
            .iter()
            .filter(|u| u.range().1 > 0.01)
        {
            let fit = reconstruct(line, &options).unwrap();
            assert!(
                fit.jumps.is_empty() && fit.parameter("points_read").is_none(),
                "{j}: {}",
                fit.explanation
            );
        }
    }
}
