//! The main job, judged against the exact solution.

use crate::common::{before_and_after, last_only, summary};
use serde_json::{Value, json};

/// By the searched Padé fit, and far better by `auto`.
#[track_caller]
fn assert_ringing_is_removed(summary: &Value, most_error_away: f64) {
    let (raw, pade) = (&summary["raw"], &summary["comparisons"]["pade"]);
    for (fit, share, overshoot) in [(pade, 0.6, 0.04), (&summary["reconstruction"], 0.3, 0.04)] {
        let measure = |entry: &Value, name: &str| entry[name].as_f64().unwrap();
        assert_eq!(fit["real_poles"], json!([]));
        assert!(
            measure(fit, "mean_error") < share * measure(raw, "mean_error"),
            "{raw} became {fit}"
        );
        assert!(measure(fit, "max_error_away") < most_error_away, "{fit}");
        assert!(measure(fit, "overshoot") < overshoot, "{fit}");
    }
}

#[test]
fn the_default_case() {
    let summary = summary("burgers_legendre", &[]);
    assert_ringing_is_removed(&summary, 3e-3);
    assert!(before_and_after(&summary, "overshoot").1 < 0.01);
    assert!(before_and_after(&summary, "median_error").1 < 6e-7);
    assert!(before_and_after(&summary, "mean_error").1 < 6e-6);
    let jump = |key: &str| summary["reconstruction"]["jumps"][0][key].as_f64().unwrap();
    assert!(
        (jump("x") - (std::f64::consts::FRAC_PI_2 - 1.0)).abs() < jump("uncertainty").min(3e-5)
    );
    assert!(summary["mean_drift"].as_f64().unwrap() < 1e-9);
    // The raw figures of an independent NumPy implementation.
    for (measure, theirs) in
        [("mean_error", 5.1e-3), ("max_error_away", 2.2e-2), ("overshoot", 0.16)]
    {
        assert!((before_and_after(&summary, measure).0 / theirs - 1.0).abs() < 0.04, "{measure}");
    }
    for l in [0, 4, 8] {
        let parameters = &summary["comparisons"][format!("paper_20_{l}")]["parameters"];
        assert_eq!((&parameters["numerator"], &parameters["denominator"]), (&json!(20), &json!(l)));
    }
}

#[test]
#[ignore = "slow"]
fn other_times_and_initial_data() {
    for setting in [
        "t_end=0.9",
        "initial=0.3 + 0.7*cos(pi*x)",
        "initial=0.2 + sin(2*pi*x)",
        "initial=exp(-20*x^2)",
        "initial=-sin(pi*x)",
    ] {
        assert_ringing_is_removed(&last_only("burgers_legendre", &[setting]), 3e-3);
    }
    let pulse = "initial=if(abs(x) < 0.4, 1, 0.2)";
    let [sampled, projected] = ["start=samples", "start=projection"]
        .map(|start| last_only("burgers_legendre", &[pulse, start]));
    assert_ringing_is_removed(&sampled, 3e-3);
    assert!(
        before_and_after(&projected, "mean_error").1 < before_and_after(&sampled, "mean_error").1
    );
}

/// On half the points 0.1 is only five cells, and the raw error there is 5e-2.
#[test]
fn half_the_points() {
    assert_ringing_is_removed(&last_only("burgers_legendre", &["points=129"]), 1e-2);
}

#[test]
#[ignore = "slow"]
fn a_viscous_run_matches_cole_and_hopf() {
    let settings = ["points=97", "viscosity=0.1", "flux=u^2/2", "t_end=0.6", "filter_order=0"];
    let (raw, ours) = before_and_after(&last_only("burgers_legendre", &settings), "max_error");
    assert!(raw < 1e-7 && ours < 1e-7, "{raw}, {ours}");
}

#[test]
fn a_shock_flows_in_at_the_rankine_hugoniot_speed() {
    let inflow = ["boundary=inflow", "initial=0.2", "left=1", "t_end=1"];
    let summary =
        last_only("burgers_legendre", &[&inflow[..], &["exact=x + 1 < 1.2*t ? 1 : 0.2"]].concat());
    assert_ringing_is_removed(&summary, 3e-3);
}
