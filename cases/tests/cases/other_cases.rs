//! The other one-dimensional cases, against exact solutions and an independent NumPy implementation.

use crate::common::{before_and_after, last_only, run, summary};
use ringless_cases::{Case, Existing, Quiet, RunFolder};
use ringless_output::snapshots::SnapshotFile;
use serde_json::{Value, json};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn fourier_burgers_loses_its_ringing() {
    for settings in
        [&[][..], &["points=255"], &["dealias=true"], &["initial=0.3 + cos(x)", "t_end=2"]]
    {
        let summary = last_only("burgers_fourier", settings);
        for fit in [&summary["reconstruction"], &summary["comparisons"]["pade"]] {
            let [raw, ours] = [&summary["raw"], fit].map(|row| number(&row["max_error_away"]));
            assert_eq!(fit["real_poles"], json!([]));
            assert!(number(&fit["overshoot"]) < 0.01, "{settings:?}");
            assert!(ours < raw / 30.0, "{settings:?}: {raw} became {ours}");
        }
        assert!(before_and_after(&summary, "mean_error").1 < 7e-4, "{settings:?}");
        let (raw, ours) = before_and_after(&summary, "median_error");
        assert!(!settings.is_empty() || before_and_after(&summary, "mean_error").1 < 1e-4);
        assert!(!settings.is_empty() || ours <= raw, "{raw} became {ours}");
    }
}

/// The conditions of this fit are singular to rounding, so only its mean error is repeatable.
#[test]
fn the_papers_fourier_degrees_give_the_reference_figures() {
    let summary = summary("burgers_fourier", &[]);
    let paper = &summary["comparisons"]["paper_64_19"];
    assert!((number(&summary["raw"]["mean_error"]) / 1.0e-2 - 1.0).abs() < 0.05);
    assert!((number(&paper["mean_error"]) / 3.9e-3 - 1.0).abs() < 0.05, "{paper}");
    assert_eq!(paper["real_poles"], json!([]));
}

#[test]
fn the_sawtooth_case_has_the_galerkin_figures() {
    let series = &summary("sawtooth", &[])["series"];
    let comparisons = &series["comparisons"];
    for (row, reference) in
        [(&series["raw"], 6.06e-2), (&comparisons["m1"], 7.99e-6), (&comparisons["m2"], 1.60e-8)]
    {
        assert!((number(&row["max_error_away"]) / reference - 1.0).abs() < 0.01, "{row}");
    }
}

#[test]
#[ignore = "slow"]
fn the_ten_figures_of_the_fd4_paper() {
    let mut product = 1.0;
    for (case, points, dt, t_end, nu, m, fd4, with_plr) in [
        ("shock", 51, 1e-3, 2.0, 5e-4, 6, 0.2882, 0.1257),
        ("shock", 101, 1e-4, 2.0, 3e-4, 7, 0.2500, 0.1485),
        ("shock", 51, 1e-4, 2.0, 3e-4, 4, 0.3537, 0.2011),
        ("shock", 51, 1e-3, 2.0, 1e-3, 28, 0.1053, 0.0070),
        ("shock", 21, 1e-3, 2.0, 5e-4, 4, 0.4108, 0.2433),
        ("wave", 81, 1e-3, 1.0, 5e-4, 12, 0.5522, 0.2287),
        ("wave", 81, 4e-4, 0.4, 5e-4, 8, 0.6055, 0.3036),
        ("wave", 51, 1e-3, 1.0, 8e-4, 7, 0.6471, 0.3495),
        ("wave", 51, 1e-3, 1.0, 1e-3, 8, 0.5386, 0.2399),
        ("wave", 51, 2e-4, 0.2, 5e-3, 24, 0.0220, 0.0067),
    ] {
        let settings = format!("points={points} dt={dt} t_end={t_end} viscosity={nu}");
        let errors = |settings: &str| {
            let summary =
                last_only(&format!("burgers_fd4_{case}"), &settings.split(' ').collect::<Vec<_>>());
            before_and_after(&summary, "max_error_at_nodes")
        };
        let ((raw, ours), (_, auto)) =
            (errors(&format!("{settings} numerator={m} denominator=2")), errors(&settings));
        assert!(auto < raw, "{settings}: {raw} became {auto}");
        product *= auto / raw;
        assert!(
            (raw - fd4).abs() < 0.002 && (ours - with_plr).abs() < 0.002,
            "{settings}: {raw}, {ours}"
        );
    }
    assert!(f64::powf(product, 0.1) < 0.4);
}

#[test]
fn the_fd4_solutions_hold_at_tiny_viscosity() {
    // One short step leaves the exact data in place, but for the nodes at the front.
    for (case, end, front, jump) in
        [("shock", "t_end=1+1e-9", 0.5, 0.5), ("wave", "t_end=1e-9", 0.125, 0.8)]
    {
        let summary =
            last_only(&format!("burgers_fd4_{case}"), &["viscosity=1e-6", "points=100", end]);
        assert!(before_and_after(&summary, "max_error_at_nodes").0 < 1e-6);
        assert!((number(&summary["shocks"][0]["x"]) - front).abs() < 2e-4);
        assert!((number(&summary["shocks"][0]["size"]) - jump).abs() < 0.03);
    }
}

#[test]
fn diverging_fd4_names_the_cause_and_a_viscosity_that_works() {
    let solve = |viscosity: &str| {
        let (folder, case) =
            (tempfile::tempdir().unwrap(), Case::open("burgers_fd4_wave", &[viscosity]));
        RunFolder::claim(case.unwrap(), Some(folder.path()), Existing::Refuse)
            .unwrap()
            .solve(&Quiet)
    };
    let message = solve("viscosity=1e-5").unwrap_err().to_string();
    assert!(message.contains("cell Reynolds number"), "{message}");
    let advice = message.split([' ', ',']).find(|word| word.starts_with("viscosity="));
    solve(advice.unwrap()).unwrap();
}

#[test]
fn the_shock_entropy_density() {
    let summary = last_only("shock_entropy", &[]);
    for (fit, share, most_ahead) in [
        (&summary["reconstruction"], 0.85, 2e-3),
        (&summary["comparisons"]["patched"], 0.95, 3.5e-3),
    ] {
        let raw = number(&summary["raw"]["mean_error"]);
        assert!(raw < 0.05 && number(&fit["mean_error"]) < share * raw, "{raw} became {fit}");
        assert!(number(&fit["mean_error_beyond"]) < most_ahead, "{fit}");
    }
}

/// Ahead of the shock the density is still the initial one, which needs no reference run.
#[test]
fn the_stored_shock_entropy_density_matches_the_undisturbed_wave() {
    let folder = run("shock_entropy", &["snapshots=1"]);
    let ahead: Vec<f64> = (1..2400).map(|j| 7.6 + f64::from(j) / 1000.0).collect();
    let [raw, ours] = ["snapshots.h5", "reconstruction.h5"].map(|name| {
        let density =
            SnapshotFile::open(&folder.path().join(name)).unwrap().samples("rho", 0).unwrap();
        let errors = density
            .interpolate(&ahead)
            .into_iter()
            .zip(&ahead)
            .map(|(rho, x)| (rho - 1.0 - 0.2 * (5.0 * x).sin()).abs());
        errors.sum::<f64>() / ahead.len() as f64
    });
    assert!(ours < raw / 5.0, "{raw}, {ours}");
}

#[test]
fn the_bernoulli_case_takes_the_notes_functions_or_the_users() {
    let errors = |settings, key: &str| summary("bernoulli_derivative", settings)[key].clone();
    assert!((number(&errors(&[], "max_error_bump")["collocation"]) / 3.97e-7 - 1.0).abs() < 0.05);
    assert!(
        number(&errors(&["initial=x^9", "exact=9*x^8", "interval=-1,2"], "max_error")["endpoint"])
            < 1e-11
    );
}
