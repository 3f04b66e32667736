//! Lines from solvers that share no code with ours, and the flags that say what a line is.

use ringless::basis::Samples;
use ringless::reconstruct::{Options, reconstruct};
use serde_json::Value;

use crate::common::{Desk, desk_with_data};

fn report(desk: &Desk, arguments: &str) -> Value {
    serde_json::from_str(&desk.succeeds(&format!("reconstruct {arguments} --json"))).unwrap()
}

fn places(report: &Value) -> Vec<f64> {
    report["jumps"].as_array().unwrap().iter().map(|jump| jump["x"].as_f64().unwrap()).collect()
}

#[test]
fn their_jumps_are_found_and_no_other() {
    let desk = desk_with_data();
    for (name, least_gain, jumps) in [
        ("dg_advection", 49.0, &[-0.39, 0.61][..]),
        ("dg_burgers", 4.0, &[0.21]),
        ("dg_burgers_resampled", 4.0, &[0.21]),
        ("dg_sod", 1.5, &[0.686, 0.85]),
        ("sod_fourier", 2.0, &[0.686, 0.85]),
        ("lax_chebyshev", 5.5, &[0.699, 0.822]),
    ] {
        let found = places(&report(&desk, &format!("lines/{name}.csv")));
        let is_near = |(x, place): (&f64, &f64)| (x - place).abs() < 4e-3;
        assert!(
            found.len() == jumps.len() && found.iter().zip(jumps).all(is_near),
            "{name}: {found:?}"
        );

        let table = |ending: &str| -> (Vec<f64>, Vec<f64>) {
            desk.columns(&format!("lines/{name}.{ending}")).into_iter().unzip()
        };
        let ((nodes, values), (x, exact)) = (table("csv"), table("truth.csv"));
        let u = Samples::recognise(&nodes, &values, None, None).unwrap();
        let error =
            |u: Vec<f64>| u.iter().zip(&exact).map(|(u, exact)| (u - exact).abs()).sum::<f64>();
        let fit = reconstruct(&u, &Options::default()).unwrap();
        let gain = error(u.interpolate(&x)) / error(fit.evaluate(&x));
        assert!(gain > least_gain, "{name}: {gain}");
    }
}

#[test]
fn every_command_and_method_takes_elements() {
    let desk = desk_with_data();
    assert!(desk.succeeds("info lines/dg_sod.csv").contains("32 elements"));
    desk.succeeds("plot lines/dg_sod.csv --out raw.png");
    desk.succeeds("derive lines/dg_sod.csv --out slope.csv");
    let beyond_the_fan = desk.columns("slope.csv").into_iter().filter(|&(x, _)| x > 0.6);
    assert!(beyond_the_fan.map(|(_, slope)| slope.abs()).fold(0.0, f64::max) < 0.2);
    desk.succeeds("reconstruct lines/dg_sod.csv --grid elements --out u.h5 --plot u.png");
    for method in ["none", "piecewise", "filter", "total-variation"] {
        desk.succeeds(&format!(
            "reconstruct lines/dg_sod.csv --method {method} --out {method}.csv"
        ));
        let ends = desk.columns(&format!("{method}.csv"));
        assert!((ends[0].1 - 1.0).abs() < 0.01 && (ends[ends.len() - 1].1 - 0.125).abs() < 0.01);
    }
    desk.fails(2, "reconstruct lines/sod_fourier.csv --grid elements --json", &["element"]);
}

#[test]
fn our_own_files_say_that_they_are_computed() {
    let desk = Desk::new();
    desk.succeeds("solve burgers_fd4_wave --set snapshots=1 --out run");
    desk.succeeds("reconstruct run --method none --points 81 --out nodes.csv");
    let (own, foreign) = (report(&desk, "run"), report(&desk, "nodes.csv"));
    assert_eq!((places(&own).len(), places(&foreign).len()), (1, 1));
    assert!(
        own["warnings"][0].is_null()
            && foreign["warnings"][0].as_str().unwrap().contains("--origin")
    );
    assert!(report(&desk, "nodes.csv --origin computed")["warnings"][0].is_null());
    assert!(
        report(&desk, "run --origin samples")["explanation"]
            .as_str()
            .unwrap()
            .contains("as samples")
    );
    assert_eq!(desk.run("reconstruct run --origin guess --json").status.code(), Some(2));
}

#[test]
fn another_field_shows_a_jump_that_this_one_hides() {
    let desk = Desk::new();
    let x: Vec<f64> = (0..128).map(|j| f64::from(j) / 128.0).collect();
    let saw = |x: f64| -> f64 {
        let mode = |k: f64| {
            (-36.0 * (k / 64.0).powi(16)).exp() * (std::f64::consts::TAU * k * x).sin() / k
        };
        (1..64).map(f64::from).map(mode).sum::<f64>() / std::f64::consts::PI
    };
    // A shock that is strong in p, and weak in rho beside a strong contact.
    let row =
        |&x: &f64| format!("{x},{},{}\n", saw(x - 0.5) + 0.02 * saw(x - 0.562), saw(x - 0.562));
    desk.write("tube.csv", format!("x,rho,p\n{}", x.iter().map(row).collect::<String>()));
    let miss = |arguments: &str| {
        places(&report(&desk, arguments)).iter().fold(1.0, |least, x| (x - 0.562).abs().min(least))
    };
    let (alone, helped) = (miss("tube.csv --field rho"), miss("tube.csv --field rho --with p"));
    assert!(helped < 5e-4 && helped < alone / 2.0, "{alone} became {helped}");
    desk.fails(2, "reconstruct tube.csv --field rho --with e --json", &["`e`", "rho"]);
}
