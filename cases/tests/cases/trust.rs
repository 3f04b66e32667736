//! A run on a line is right, or it says that it may not be.

use std::f64::consts::PI;

use ringless_basis::Samples;
use ringless_cases::converge::{SweepOptions, converge};
use ringless_cases::{Case, Existing, Quiet, RunError, RunFolder, solve_in_memory};

use crate::common::{last_only, run};
use crate::laws::SCHEMES;

fn open(name: &str, settings: &str) -> Result<Case, RunError> {
    Case::open(
        name,
        &["snapshots=1"].into_iter().chain(settings.split(';').map(str::trim)).collect::<Vec<_>>(),
    )
}

/// The last state of a scalar law, and all warnings.
pub fn try_solving(settings: &str) -> Result<(Samples, String), RunError> {
    let case = open("advection", settings)?;
    let mut last = solve_in_memory(&case, &Quiet)?.pop().unwrap();
    let u = Samples::new(case.problem().layout().x, last.fields.swap_remove(0))?;
    Ok((u, [case.problem().warnings(), last.warnings].concat().join("\n")))
}

fn solved(settings: &str) -> (Samples, String) {
    try_solving(settings).unwrap()
}

pub fn error(u: &Samples, exact: impl Fn(f64) -> f64) -> f64 {
    u.grid()
        .nodes()
        .iter()
        .zip(u.values())
        .fold(0.0, |most, (&x, u)| (u - exact(x)).abs().max(most))
}

#[test]
fn a_source_leaves_its_integral() {
    for (source, end, integral) in [
        ("cos(2*pi*t)", 64.0, 0.0),
        ("1 < t < 1.1", 1000.0, 0.1),
        ("mod(t, 1) < 0.01", 100.0, 1.0),
        ("exp(-((t - 333)/0.001)^2)", 1000.0, 0.001 * PI.sqrt()),
        ("max(0, 1 - 100*abs(t - 7))", 100.0, 0.01),
        ("t^3", 1.0, 0.25),
        ("1 + 99*(1 < u < 1.5)", 2.0, 2.495),
    ] {
        for steps in [
            "viscosity=0",
            "viscosity=0.1;stepper=stiff",
            "viscosity=0.1;stepper=stiff;scheme=legendre",
        ] {
            let (u, warnings) =
                solved(&format!("flux=0;initial=0;points=16;source={source};t_end={end};{steps}"));
            let miss = error(&u, |_| integral);
            assert!(
                miss < 1e-4 * f64::max(integral, 1e-3) && warnings.is_empty(),
                "{source}, {steps}: {miss:e} {warnings}"
            );
        }
    }
}

#[test]
fn a_brief_source_on_a_part_of_the_domain_is_not_missed() {
    for source in [
        "5000*(abs(x - 0.31) < 0.1)*(3 < t < 3.001)",
        "1e4*max(0, 1 - 10*abs(x + 0.4))*max(0, 1 - 1000*abs(t - 70))",
    ] {
        let (u, _) =
            solved(&format!("flux=0;viscosity=0.1;initial=0;points=100;t_end=100;source={source}"));
        assert!((u.integral() - 1.0).abs() < 1e-3, "{source}: {}", u.integral());
    }
}

#[test]
fn a_brief_inflow_enters_whole() {
    let (u, _) =
        solved("boundary=inflow;initial=0;left=0.3 < t < 0.3001;t_end=1;scheme=fourier;points=64");
    assert!((u.integral() / 1e-4 - 1.0).abs() < 0.02, "{}", u.integral());
}

#[test]
fn heat_follows_a_periodic_end() {
    let (u, warnings) = solved(
        "flux=0;viscosity=0.1;initial=0;points=32;boundary=inflow;left=sin(2*pi*t);right=0;t_end=40",
    );
    let k = ringless_basis::Complex64::new(0.0, 20.0 * PI).sqrt();
    assert!(
        error(&u, |x| ((k * (1.0 - x)).sinh() / (2.0 * k).sinh()).im) < 1e-5 && warnings.is_empty(),
        "{warnings}"
    );
}

#[test]
fn a_gust_moves_a_plane_by_its_integral() {
    let settings = "points=16;velocity_y=0;initial=sin(pi*x);interval=-1,1;t_end=3;filter_order=0;velocity_x=100*exp(-((t - 0.53)/0.002)^2)";
    let case = open("rotation", settings).unwrap();
    let u = &solve_in_memory(&case, &Quiet).unwrap()[0].fields[0];
    let row = Samples::new(case.problem().layout().x, u[..16].into()).unwrap();
    assert!(error(&row, |x| (PI * (x - 0.2 * PI.sqrt())).sin()) < 1e-4);
}

#[test]
fn a_source_that_switches_itself_off_is_followed() {
    for scheme in ["fourier", "legendre"] {
        let (u, _) = solved(&format!(
            "flux=0;initial=0;viscosity=0.1;stepper=stiff;points=16;source=u < 1;t_end=5000;scheme={scheme}"
        ));
        assert!(error(&u, |_| 1.0) < 1e-4, "{scheme}: {}", u.values()[0]);
    }
}

#[test]
fn a_filter_that_erases_a_wave_on_a_plane_gets_a_warning() {
    let warnings = |name: &str, settings: &str| {
        solve_in_memory(&open(name, settings).unwrap(), &Quiet).unwrap()[0].warnings.concat()
    };
    assert!(
        warnings("rotation", "points=24;velocity_x=1;velocity_y=0;initial=sin(12*pi*x)")
            .contains("filter")
    );
    assert_eq!(warnings("rotation", "points=48") + &warnings("burgers_plane", "points=64"), "");
}

#[test]
fn the_implicit_step_keeps_a_dispersive_wave() {
    for scheme in ["fd4", "legendre", "chebyshev", "weno5"] {
        let (u, _) = solved(&format!(
            "flux=0;dispersion=1;initial=sin(2*pi*x);points=48;t_end=0.3;stepper=stiff;scheme={scheme}"
        ));
        assert!((u.magnitude() - 1.0).abs() < 0.02, "{scheme}: {}", u.magnitude());
    }
}

#[test]
fn what_may_be_wrong_gets_a_warning() {
    for (settings, phrase) in [
        ("flux=0;initial=0;source=cos(2*pi*t);t_end=16;dt=2", "cannot follow"),
        ("flux=0;initial=1;source=-u^3;t_end=2;dt=0.5", "error of the time steps may be"),
        (
            "flux=0;dispersion=1;initial=sin(4*pi*x);points=64;scheme=fd4;t_end=0.1;dt=0.01",
            "error of the time steps may be",
        ),
        ("initial=sin(10*pi*x);points=30", "filter"),
        ("flux=u + u^2/100;initial=sin(20*pi*x);points=60;t_end=0.1", "filter"),
        ("initial=sin(4*pi*x);points=30;scheme=weno5", "too short for this grid"),
        ("flux=-u;boundary=inflow;left=1;initial=0;t_end=0.1;points=16", "left end have no effect"),
        (
            "flux=u^2/2;boundary=inflow;left=0.5;initial=-1;t_end=0.1;points=16",
            "left end have no effect",
        ),
        ("initial=exp(-(x/0.001)^2);t_end=0.01", "narrower than a cell"),
        ("initial=x > 0.999;t_end=0.01", "narrower than a cell"),
        ("initial=1e3 + sin(10*pi*x);points=30", "filter"),
        (
            "flux=0;initial=0;source=500*(abs(x - 0.1234) < 0.001);points=64",
            "miss its integral by 100 %",
        ),
    ] {
        let warnings = solved(settings).1;
        assert!(warnings.contains(phrase), "{settings}: {warnings}");
    }
    for settings in [
        "initial=sin(pi*x)",
        "flux=u^2/2;initial=sin(pi*x)",
        "flux=u^2;initial=0.5 + sin(pi*x);scheme=legendre;points=48;t_end=0.5",
        "flux=u^2/2;boundary=inflow;left=2;initial=-1;t_end=0.1;points=64",
    ] {
        assert_eq!(solved(settings).1, "", "{settings}");
    }
    let stored = last_only("advection", &["initial=sin(10*pi*x)", "points=30"]);
    assert!(stored["warnings"][0].as_str().unwrap().contains("filter"));
}

#[test]
fn a_flux_that_jumps_is_refused() {
    for flux in ["heaviside(u - 0.5)", "u + 1e-3*(0.3 < u < 0.30001)", "floor(3*u)", "sign(u - 1)"]
    {
        let message = open("advection", &format!("flux={flux}")).err().unwrap().to_string();
        assert!(message.contains("it jumps at u ="), "{message}");
    }
    assert!(open("advection", "flux=if(u < 0.5, u, 1 - u)").is_ok());
}

#[test]
fn a_narrow_feature_keeps_its_mass_on_any_grid() {
    let features = [
        "if(abs(x - 0.1234) < 0.0005, 1000, 0)",
        "exp(-((x - 0.25)/1e-4)^2)/(1e-4*sqrt(pi))",
        "1e5*max(0, 1 - 1e5*abs(x))",
    ];
    for (feature, scheme) in
        features.iter().flat_map(|feature| SCHEMES.map(|scheme| (feature, scheme)))
    {
        for points in [64, 129] {
            let (u, _) = solved(&format!("initial={feature};{scheme};points={points};t_end=0.001"));
            assert!(
                (u.integral() - 1.0).abs() < 1e-8,
                "{feature}, {scheme}, {points}: {}",
                u.integral()
            );
        }
    }
}

#[test]
fn smooth_data_are_sampled_wherever_their_extrema_lie() {
    for (scheme, phase) in
        SCHEMES.iter().flat_map(|scheme| (0..20).map(move |k| (scheme, 1.4 + 0.017 * f64::from(k))))
    {
        let case = open(
            "advection",
            &format!("{scheme};points=64;boundary=outflow;initial=sin(3*x + 3 + {phase})"),
        )
        .unwrap();
        let u = case.problem().start(None).unwrap().fields().swap_remove(0);
        let u = Samples::new(case.problem().layout().x, u).unwrap();
        assert!(
            error(&u, |x| (3.0 * x + 3.0 + phase).sin()) < 1e-14
                && case.problem().warnings().is_empty(),
            "{scheme}, {phase}"
        );
    }
}

#[test]
fn a_run_that_fails_at_once_replaces_nothing() {
    let folder = run("lax", &["points=64"]);
    let files = || {
        ["snapshots.h5", "case.toml", "report.html"]
            .map(|name| std::fs::read(folder.path().join(name)).unwrap())
    };
    let before = files();
    let refusal =
        RunFolder::claim(open("lax", "dt=10").unwrap(), Some(folder.path()), Existing::Replace)
            .err()
            .unwrap();
    assert!(refusal.to_string().contains("earlier run is kept") && files() == before);
}

#[test]
fn a_sweep_says_when_the_time_step_sets_its_order_and_measures_between_samples() {
    let sweep = |name: &str, settings: &str| {
        let (folder, mut options) = (tempfile::tempdir().unwrap(), SweepOptions::default());
        (options.points, options.out) = (vec![33, 65], Some(folder.path().into()));
        converge(&open(name, settings).unwrap(), &options, &Quiet).unwrap()
    };
    let blames_steps = |settings: &str| {
        sweep("advection", settings).warnings.concat().contains("the time step, not the grid")
    };
    assert!(
        blames_steps("initial=sin(pi*x)")
            && !blames_steps("initial=sin(pi*x);scheme=weno5")
            && !blames_steps("cfl=0.25")
    );
    let runge =
        Case::open("function", &["initial=1/(1 + 16*x^2)", "grid=uniform", "method=none"]).unwrap();
    let (folder, mut options) = (tempfile::tempdir().unwrap(), SweepOptions::default());
    (options.points, options.out) = (vec![17, 33], Some(folder.path().into()));
    // A broken line errs by h² |u″|/8, which is 1/64 on the finer grid.
    let greatest: f64 =
        converge(&runge, &options, &Quiet).unwrap().tables[1].1[2][1].parse().unwrap();
    assert!((0.7..1.0).contains(&(64.0 * greatest)), "{greatest}");
}
