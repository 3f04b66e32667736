//! The cases of any law on any scheme.

use ringless_cases::{Case, Existing, Quiet, RunFolder};
use ringless_output::snapshots::SnapshotFile;
use serde_json::Value;

use crate::common::{before_and_after, last_only, run};

pub const SCHEMES: [&str; 6] = [
    "scheme=fourier",
    "scheme=legendre",
    "scheme=chebyshev",
    "scheme=fd4",
    "scheme=weno5",
    "elements=16",
];

fn raw_error(summary: &Value) -> f64 {
    before_and_after(summary, "mean_error").0
}

fn last_fields(name: &str, settings: &[&str]) -> Vec<Vec<f64>> {
    let case = Case::open(name, settings).unwrap();
    let mut run = case.problem().start(None).unwrap();
    let solved = run.advance(case.problem().schedule().end(), &Quiet);
    solved.unwrap_or_else(|error| panic!("{name} {settings:?}: {error}"));
    run.fields()
}

#[test]
fn the_tubes_have_at_most_half_the_error_of_weno5() {
    for (name, share, weno) in
        [("sod", 0.5, 1.9e-3), ("lax", 0.2, 6.4e-3), ("dam_break", 0.5, 2.0e-3)]
    {
        let summary = last_only(name, &[]);
        let rival = summary["weno5"]["mean_error"].as_f64().unwrap();
        assert!((rival / weno - 1.0).abs() < 0.1, "{name}: {rival}");
        assert!(before_and_after(&summary, "mean_error").1 < share * rival, "{name}");
    }
}

#[test]
#[ignore = "slow"]
fn every_scheme_solves_a_tube_and_finds_the_same_flow_between_walls() {
    for scheme in SCHEMES {
        assert!(raw_error(&last_only("sod", &[scheme, "points=100"])) < 1e-2, "{scheme}");
        let settings = [scheme, "points=100", "boundary=walls", "t_end=0.2", "reference_cells=400"];
        let summary = last_only("dam_break", &settings);
        assert!(raw_error(&summary) < 2e-2, "{scheme}");
        assert!(summary.get("weno5").is_some() != scheme.ends_with("weno5"));
    }
}

#[test]
fn the_solitons_survive() {
    let (raw, reconstructed) = before_and_after(&last_only("kdv", &[]), "max_error");
    assert!(raw < 5e-6 && reconstructed == raw, "{raw} {reconstructed}");
    let late = last_only("kdv", &["t_end=14"]);
    assert!(late["warnings"][0].as_str().unwrap().contains("does not keep its integral"));
}

#[test]
fn a_flux_that_is_not_convex_gets_its_entropy_solution_or_a_warning() {
    let sine = ["flux=sin(u)", "initial=if(x < 0, pi/64, 255*pi/64)", "t_end=0.8"];
    for data in [&[][..], &sine] {
        let [coarse, fine] = ["points=128", "points=512"]
            .map(|points| last_only("buckley_leverett", &[data, &[points]].concat()));
        assert_eq!(
            (&fine["scheme"], fine["warnings"].as_array().unwrap().len()),
            (&"weno5".into(), 0)
        );
        assert!(raw_error(&fine) < 0.33 * raw_error(&coarse), "{data:?}");
    }
    let filtered = last_only("buckley_leverett", &["scheme=fourier"]);
    assert!(
        filtered["warnings"][0].as_str().unwrap().contains("entropy condition")
            && raw_error(&filtered) > 0.05
    );
    assert_eq!(
        last_only("advection", &["flux=u^3", "initial=sin(pi*x)", "t_end=0.3"])["scheme"],
        "weno5"
    );
}

#[test]
fn a_flux_as_a_formula_is_the_built_in_one() {
    for name in ["burgers_legendre", "burgers_fourier", "burgers_fd4_wave"] {
        let [own, formula] = ["flux=u^2/2", "flux=0.5*u*u"].map(|flux| {
            last_fields(name, &[flux, "points=65", "initial=0.5 + 0.3*sin(pi*x)", "t_end=0.3"])
        });
        assert!(own[0].iter().zip(&formula[0]).all(|(a, b)| (a - b).abs() < 1e-12), "{name}");
    }
    let summary = last_only("burgers_legendre", &["flux=u", "points=65", "compare=[]"]);
    assert!(raw_error(&summary) < 1e-6);
}

#[test]
fn viscosity_does_not_set_the_step() {
    let steps = |settings: &[&str]| {
        let case = Case::open("burgers_legendre", settings).unwrap();
        case.problem().start(None).unwrap().steps_to(1.0).unwrap()
    };
    assert!(steps(&["viscosity=0.01"]) < 1.3 * steps(&[]));
    assert!(steps(&["viscosity=0.01", "stepper=ssprk3"]) > 60.0 * steps(&[]));
    assert!(
        raw_error(&last_only("burgers_legendre", &["viscosity=0.05", "points=97", "compare=[]"]))
            < 1e-7
    );
}

#[test]
fn a_source_and_boundary_data_follow_an_exact_solution() {
    let fisher = [
        "flux=0",
        "viscosity=1",
        "source=u*(1 - u)",
        "exact=(1 + exp(x/sqrt(6) - 5*t/6))^-2",
        "boundary=inflow",
        "interval=-10,20",
        "points=64",
    ];
    let case = Case::open("kdv", &[&fisher[..], &["dispersion=0"]].concat()).unwrap();
    assert_eq!(case.problem().scheme().unwrap().name(), "legendre");
    assert!(
        raw_error(&last_only("kdv", &[&fisher[..], &["dispersion=0", "t_end=4"]].concat())) < 1e-5
    );
    let entering =
        ["boundary=inflow,outflow", "initial=0", "left=sin(2*t)^6", "points=64", "t_end=3"];
    assert!(raw_error(&last_only("advection", &entering)) < 1e-6);
}

#[test]
fn data_that_jump_start_at_their_mass() {
    for scheme in SCHEMES {
        let case = Case::open(
            "advection",
            &[scheme, "points=101", "initial=if(x < 0.3123, 1 + x^2, -0.5)"],
        )
        .unwrap();
        let mass =
            case.problem().layout().x.integrate(&case.problem().start(None).unwrap().fields()[0]);
        let exact = 1.3123 + (1.0 + 0.3123f64.powi(3)) / 3.0 - 0.5 * (1.0 - 0.3123);
        assert!((mass - exact).abs() < 1e-12, "{scheme}: {mass}");
    }
    let case =
        Case::open("rotation", &["points=48", "initial=hypot(x - 0.4, y - 0.5) < 0.3"]).unwrap();
    let mean = case.problem().start(None).unwrap().fields()[0].iter().sum::<f64>() / 2304.0;
    assert!((mean - 0.09 * std::f64::consts::PI).abs() < 1e-5, "{mean}");
}

#[test]
fn every_case_on_a_line_runs_on_coarse_grids() {
    let others = ["shock_entropy", "burgers_fd4_wave", "advection", "buckley_leverett", "kdv"];
    for name in ["sod", "lax", "dam_break"].into_iter().chain(others) {
        for points in [48, 49, 65, 77, 129] {
            assert!(
                last_fields(name, &[&format!("points={points}")])[0].iter().all(|u| u.abs() < 10.0)
            );
        }
    }
    assert!(
        last_fields("burgers_fd4_wave", &["points=1024"])[0]
            .iter()
            .all(|u| (0.19..1.01).contains(u))
    );
    let summary = last_only("shock_entropy", &["points=65", "compare=[]", "reference_cells=100"]);
    assert!(summary["limited_steps"].as_u64().unwrap() > 0);
}

#[test]
fn a_pair_that_makes_no_sense_is_refused() {
    for (name, settings, phrase) in [
        (
            "buckley_leverett",
            &["scheme=fourier", "viscosity=1"][..],
            "would do are legendre, chebyshev, fd4, weno5",
        ),
        ("kdv", &["boundary=inflow"], "dispersion needs a periodic domain"),
        ("advection", &["boundary=wall"], "a wall reflects"),
        ("advection", &["boundary=periodic,wall"], "both are periodic or neither"),
        ("advection", &["scheme=fd4", "elements=8"], "only the scheme legendre"),
        ("advection", &["elements=100"], "each needs 3"),
        ("advection", &["flux=ln(u)"], "not finite at u = 0"),
        ("advection", &["source=1/u"], "not finite"),
        ("rotation", &["scheme=weno5"], "possible scheme is fourier"),
        ("dam_break", &["initial=x < 0.5"], "positive everywhere"),
        ("sod", &["boundary=inflow", "left_p=0.1 - t"], "on the boundary"),
    ] {
        let message = Case::open(name, settings).err().unwrap().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn a_run_on_elements_records_them_and_resumes() {
    let settings = ["elements=7", "points=51", "dt=0.0005", "t_end=0.1", "snapshots=3"];
    let (whole, parts) =
        (run("sod", &settings), run("sod", &[&settings[..], &["t_end=0.05"]].concat()));
    let case = Case::open("sod", &settings).unwrap();
    RunFolder::claim(case.clone(), Some(parts.path()), Existing::Resume)
        .unwrap()
        .solve(&Quiet)
        .unwrap();
    let [whole, parts] =
        [&whole, &parts].map(|run| SnapshotFile::open(&run.path().join("snapshots.h5")).unwrap());
    assert_eq!(whole.layout().x, case.problem().layout().x);
    assert_eq!(
        whole.layout().x.elements().iter().map(|own| own.points()).collect::<Vec<_>>(),
        [8, 8, 7, 7, 7, 7, 7]
    );
    let [a, b] = [whole, parts].map(|file| file.values("rho", file.times().len() - 1).unwrap());
    assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12));
}

#[test]
fn planes_meet_their_exact_solutions() {
    let smooth = [
        (
            "rotation",
            &["initial=exp(-150*((x - 0.5)^2 + (y - 0.65)^2))", "t_end=0.3", "cfl=0.3"][..],
            2e-6,
        ),
        (
            "rotation",
            &[
                "initial=sin(2*pi*x)",
                "velocity_x=t*sin(2*pi*y)",
                "velocity_y=cos(2*pi*x)",
                "t_end=0.3",
                "cfl=0.3",
            ],
            2e-6,
        ),
        ("burgers_plane", &["t_end=0.1", "flux_y=-u^2/4"], 2e-6),
        ("burgers_plane", &[], 4e-2),
    ];
    for (name, settings, bound) in smooth {
        let settings = [settings, &["points=48"]].concat();
        let (case, u) = (Case::open(name, &settings).unwrap(), last_fields(name, &settings));
        let (problem, grid) = (case.problem(), case.problem().layout().x);
        let exact =
            problem.truth_on_plane(problem.schedule().end(), grid.nodes(), grid.nodes()).unwrap();
        let error =
            u[0].iter().zip(exact).map(|(u, exact)| (u - exact).abs()).sum::<f64>() / 2304.0;
        assert!(error < bound, "{settings:?}: {error}");
    }
}
