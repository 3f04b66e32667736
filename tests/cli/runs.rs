//! `cases`, `case` and `solve`, as a user calls them.

use crate::common::Desk;
use ringless::output::snapshots::SnapshotFile;

const SMALL: &str = "burgers_legendre --set points=33";

fn last_snapshot(desk: &Desk, folder: &str) -> (Vec<f64>, Vec<f64>) {
    let file = SnapshotFile::open(&desk.path(folder).join("snapshots.h5")).unwrap();
    let last = file.samples("u", file.frame_at(None).unwrap()).unwrap();
    (file.times().to_vec(), last.values().to_vec())
}

#[test]
fn a_run_fills_its_folder_and_its_case_file_repeats_it() {
    let desk = Desk::new();
    let table = desk.succeeds(&format!("case {SMALL} --set snapshots=0.25,pi/4"));
    for phrase in ["raw", "reconstructed", "mean error", "overshoot", "Hesthaven et al. (20, 8)"] {
        assert!(table.contains(phrase), "{table}");
    }
    let report = desk.read("runs/burgers_legendre/report.html");
    assert_eq!(report.matches("src=").count(), report.matches("src=\"data:image/svg").count());
    for name in ["solution", "error", "coefficients", "poles"] {
        assert!(desk.path(&format!("runs/burgers_legendre/figures/{name}.png")).exists());
    }

    desk.succeeds("case runs/burgers_legendre/case.toml --threads 1");
    let (times, u) = last_snapshot(&desk, "runs/burgers_legendre");
    assert_eq!(times, [0.25, std::f64::consts::FRAC_PI_4, std::f64::consts::FRAC_PI_2]);
    assert_eq!(last_snapshot(&desk, "runs/burgers_legendre-2"), (times, u));
    assert_eq!(desk.read("runs/burgers_legendre-2/report.html"), report);
}

#[test]
fn the_table_says_why_a_row_is_unbounded() {
    let desk = Desk::new();
    let said = desk.succeeds("case function --set numerator=62 --set denominator=1");
    assert!(said.contains("unbounded") && said.contains("Unbounded: the fit has a real pole"));
    assert!(!desk.succeeds("case function").contains("Unbounded"));
}

#[test]
fn a_comparison_brings_its_note_unless_it_is_left_out() {
    let (desk, note) = (Desk::new(), "reproduce pade-legendre --figure 6");
    assert!(desk.succeeds("case burgers_legendre --set points=33 --out run").contains(note));
    assert!(desk.read("run/report.html").contains(note));
    assert!(!desk.succeeds("case burgers_legendre --set points=25").contains(note));
}

#[test]
fn every_listed_case_prints_a_file_that_loads() {
    let desk = Desk::new();
    for line in desk.succeeds("cases").lines() {
        let name = line.split(' ').next().unwrap();
        desk.write("copy.toml", desk.succeeds(&format!("cases {name}")));
        let load =
            |source: &str| ringless::cases::Case::open(source, &["name=n"]).unwrap().to_toml();
        assert_eq!(load(desk.path("copy.toml").to_str().unwrap()), load(name));
    }
}

#[test]
fn bad_input_gets_one_line_before_any_work() {
    let desk = Desk::new();
    desk.fails(2, "case burger_legndre", &["`burgers_legendre`"]);
    desk.fails(2, "case missing.toml", &["missing.toml"]);
    desk.write("broken.toml", "solver = \"burgers-legendre\"\npoints = = 3\n");
    desk.fails(2, "case broken.toml", &["broken.toml", "line 2"]);
    desk.write("empty.toml", "");
    desk.fails(2, "case empty.toml", &["`solver`", "burgers-legendre"]);
    for (settings, phrases) in [
        ("pionts=65", &["`pionts`", "`points`"][..]),
        ("points", &["KEY=VALUE"]),
        ("points=3", &["points = 3", "8 to 4097"]),
        ("points=64.5", &["64.5", "whole number"]),
        ("t_end=-1", &["t_end = -1", "greater than 0"]),
        ("t_end=1/0", &["t_end", "finite"]),
        ("viscosity=nan", &["viscosity", "finite"]),
        ("dt=1e-300", &["too short"]),
        ("dt=1e-5 --set cfl=1", &["not both"]),
        ("snapshots=[0,2]", &["snapshots", "t_end"]),
        ("interval=1,0", &["interval", "left end"]),
        ("flux=v^3", &["unknown name `v`"]),
        ("left=1", &["inflow"]),
        ("initial=sin(pi*x", &["initial", "`)`"]),
        ("initial=ln(x)", &["initial", "x = -1", "NaN"]),
        ("numerator=250 --set denominator=8", &["M + L = 258", "N = 256"]),
        ("method=pade", &["pade-legendre"]),
    ] {
        desk.fails(2, &format!("case burgers_legendre --set {settings}"), phrases);
    }
    assert!(!desk.path("runs").exists());
}

#[test]
fn a_blow_up_says_when_and_keeps_its_snapshots() {
    let desk = Desk::new();
    desk.fails(
        1,
        &format!("case {SMALL} --set dt=0.05 --out run"),
        &["blew up at t = 0.", "try dt="],
    );
    assert_eq!(last_snapshot(&desk, "run").0, [0.0]);
}

#[test]
fn nothing_is_overwritten_unasked_and_force_spares_the_users_files() {
    let desk = Desk::new();
    desk.succeeds(&format!("case {SMALL} --out run"));
    let first = last_snapshot(&desk, "run");
    desk.write("run/notes.txt", "mine");
    desk.write("run/figures/mine.png", "mine");
    desk.fails(2, &format!("case {SMALL} --set t_end=1 --out run"), &["--force"]);
    desk.fails(2, &format!("case {SMALL} --set t_end=-1 --out run --force"), &["t_end"]);
    assert_eq!(last_snapshot(&desk, "run"), first);

    desk.succeeds(&format!("solve {SMALL} --set t_end=1 --out run --force"));
    assert_ne!(last_snapshot(&desk, "run"), first);
    assert!(!desk.path("run/report.html").exists() && !desk.path("run/figures/poles.svg").exists());
    assert_eq!(desk.read("run/notes.txt") + &desk.read("run/figures/mine.png"), "minemine");

    desk.write("case.toml", "solver = \"burgers-legendre\"");
    desk.fails(2, "case case.toml --out . --force", &["not from a Ringless run"]);
}

#[test]
fn a_resumed_run_agrees_with_an_unbroken_one() {
    let desk = Desk::new();
    desk.succeeds(&format!("solve {SMALL} --set t_end=1 --set snapshots=3 --out whole"));
    desk.succeeds(&format!("solve {SMALL} --set t_end=0.5 --set snapshots=2 --out parts"));
    desk.fails(2, "solve burgers_legendre --out parts --resume", &["`points` was 33"]);
    desk.succeeds(&format!("case {SMALL} --set t_end=1 --set snapshots=3 --out parts --resume"));
    assert_eq!(last_snapshot(&desk, "parts"), last_snapshot(&desk, "whole"));
}

#[test]
fn names_and_formulas_stay_text() {
    let desk = Desk::new();
    desk.succeeds(&format!("case {SMALL} --set name=../<script>x</script> --set initial=0<x&x<pi"));
    let report = desk.read("runs/____script_x__script_/report.html");
    assert!(!report.contains("<script") && report.contains("&lt;script&gt;"));
    assert!(report.contains("u(x, 0) = 0&lt;x&amp;x&lt;pi"));
}

#[test]
fn an_exact_solution_is_dropped_with_the_equation_that_it_solves() {
    let has_exact = |settings: &[&str]| {
        ringless::cases::Case::open("burgers_fd4_wave", settings)
            .unwrap()
            .to_toml()
            .contains("exact =")
    };
    assert!(
        has_exact(&["viscosity=0.01"])
            && has_exact(&["flux=u^2/2"])
            && has_exact(&["initial=0", "exact=0"])
    );
    assert!(!has_exact(&["flux=u^2"]) && !has_exact(&["initial=x"]) && !has_exact(&["left=2"]));
}

#[test]
fn only_a_plausible_name_is_suggested() {
    let desk = Desk::new();
    for (arguments, phrase) in [
        ("sod --set viscosity=1", "the keys here are"),
        ("burgers_fourier --set viscocity=1", "did you mean `viscosity`"),
        ("burgers_fourier --set nu=1", "did you mean `viscosity`"),
        ("burgers_fourier --set tmax=1", "did you mean `t_end`"),
        ("burgers_fourier --set initial=gamma(x)", "the functions are"),
        ("navier_stokes", "the cases are"),
    ] {
        desk.fails(2, &format!("solve {arguments}"), &[phrase]);
    }
}

#[test]
fn an_exact_rival_gives_no_ratio() {
    let (desk, still) =
        (Desk::new(), "--set initial=1 --set initial_p=1+1e-15*sign(x-0.5) --set points=64");
    let said =
        desk.succeeds(&format!("case sod {still} --out run")) + &desk.read("run/report.html");
    assert!(said.contains("exact to rounding") && !said.contains("times the mean error"));
}

#[test]
fn resolved_solitons_are_left_alone() {
    let desk = Desk::new();
    let start = "initial=3*25^2*sech(12.5*(x+2))^2+3*16^2*sech(8*(x+1))^2";
    let keys = "--set flux=u^2/2 --set interval=-pi,pi --set t_end=0.006";
    desk.succeeds(&format!("solve kdv {keys} --set {start} --out run"));
    assert!(desk.succeeds("reconstruct run --out auto.csv").contains("Found no jump"));
    desk.succeeds("reconstruct run --method none --out raw.csv");
    assert_eq!(desk.columns("auto.csv"), desk.columns("raw.csv"));
}

#[test]
fn a_periodic_baseline_does_not_ring_and_a_filtered_run_is_not_called_resolved() {
    let desk = Desk::new();
    desk.succeeds("case advection --set flux=u*(1-u) --set initial=0.2+0.7*(abs(x)<0.4) --set t_end=0.5 --out jam");
    let summary: serde_json::Value = serde_json::from_str(&desk.read("jam/summary.json")).unwrap();
    assert!(
        summary["weno5"]["overshoot"].as_f64().unwrap() < 1e-3 && summary["weno5"]["points"] == 256
    );
    let said = desk.succeeds("case advection --set interval=0,10");
    assert!(said.contains("may hide finer detail") && !said.contains("resolves"), "{said}");
}

#[test]
fn a_report_explains_its_table_and_names_its_paper() {
    let desk = Desk::new();
    let said = desk.succeeds("case burgers_legendre --out run");
    assert!(said.contains("x = -0.911, 0.542") && said.contains("at 4 places"), "{said}");
    let page = desk.read("run/report.html");
    for phrase in ["Hesthaven, Kaber and Lurati", "The overshoot is how far", "<code>raw</code>"] {
        assert!(page.contains(phrase), "{phrase}");
    }
    assert!(!page.split("<h2>Parameters").next().unwrap().contains('`'));
    desk.succeeds("case sod --set points=64 --out tube");
    assert!(desk.read("tube/report.html").to_lowercase().contains("cosine coefficients of rho"));
}

#[test]
fn errors_are_measured_only_for_the_field_that_the_case_knows() {
    let desk = Desk::new();
    desk.succeeds("solve function --out run");
    desk.succeeds("derive run --out slope.h5");
    assert!(desk.succeeds("reconstruct run --measure").contains("mean error"));
    for other in ["slope.h5", "run --coefficients legendre"] {
        let said = desk.succeeds(&format!("reconstruct {other} --measure"));
        assert!(said.contains("total variation") && !said.contains("mean error"), "{said}");
    }
}
