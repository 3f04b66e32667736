//! Cases whose equations are typed, and what the reports show of them.

use ringless_basis::Samples;
use ringless_cases::{Case, Existing, Quiet, RunFolder, solve_in_memory};
use ringless_output::snapshots::SnapshotFile;

use crate::common::{run, summary};

/// The first field at each snapshot, and the warnings.
fn solved(name: &str, settings: &[&str]) -> (Vec<Samples>, Vec<String>) {
    let case = Case::open(name, settings).unwrap();
    let snapshots = solve_in_memory(&case, &Quiet).unwrap();
    let line = |snapshot: &ringless_cases::Snapshot| {
        Samples::new(case.problem().layout().x, snapshot.fields[0].clone()).unwrap()
    };
    (
        snapshots.iter().map(line).collect(),
        [case.problem().warnings(), snapshots[snapshots.len() - 1].warnings.clone()].concat(),
    )
}

#[test]
fn the_stiff_classics_have_their_reference_values() {
    let (u, _) = solved("kuramoto_sivashinsky", &[]);
    let rms =
        (u[6].values().iter().map(|u| u * u).sum::<f64>() / u[6].values().len() as f64).sqrt();
    assert!(
        (u[6].values()[0] - 0.311_198_597_35).abs() < 1e-9 && (rms - 0.498_136_257_4).abs() < 1e-9
    );
    let (u, _) = solved("allen_cahn", &[]);
    for (frame, truth) in [(1, 0.234_140_70), (3, 0.681_832_41), (10, 0.998_302_8)] {
        assert!((u[frame].interpolate(&[0.5])[0] - truth).abs() < 1e-7);
    }
}

#[test]
fn every_form_of_evolution_equation_follows_its_exact_solution() {
    // Each is the equation, the ends, the initial data and the exact solution, on [−π, π] to t = 1.
    for text in [
        "u_t + (1.2 + sin(x))*u_x = (0.2 + sin(x))*cos(x - t) | periodic | sin(x) | sin(x - t)",
        "u_t = ((2 + cos(x))*u_x)_x + 2*exp(-2*t)*cos(x)*sin(x) | periodic | sin(x) | exp(-2*t)*sin(x)",
        "i*u_t + u_xx + 2*abs(u)^2*u = 0 | periodic | exp(2i*x) | cos(2*x - 2*t)",
        "i*u_t = -u_xx | u = 0 | sin(x) | sin(x)*cos(t)",
        "u_t - u_xxt + u_x = 0 | periodic | sin(x) | sin(x - t/2)",
        "u_tt + u_xxxx = 0 | u = 0, u_xx = 0 | sin(2*x) | sin(2*x)*cos(4*t)",
        "u_tt = u_xx | u = sin(x - t) | u = sin(x), u_t = -cos(x) | sin(x - t)",
        "u_tt + 2*u_t = u_xx | u_x = 0 | cos(x), -cos(x) | cos(x)*exp(-t)",
        "u_t = v_x, v_t = u_x | u = 0 | sin(x), 0 | sin(x)*cos(t)",
        "u_t = v, v_xx = u | v = 0 | sin(x) | sin(x)*exp(-t)",
        "u_t = u_xx | u_x = -u | exp(-x) | exp(t - x)",
        "u_t = u_xx + u*(1 - u) | u = (1 + exp(x/sqrt(6) - 5*t/6))^-2 | (1 + exp(x/sqrt(6)))^-2 | (1 + exp(x/sqrt(6) - 5*t/6))^-2",
        "u_tt = u_xx + 56*t^6*x | u = t^8*x | 0 | t^8*x",
        "u_t = u_xx + (8*t^7 + t^8)*sin(x) | periodic | 0 | t^8*sin(x)",
        "u_t = u_xx + 144*cos(12*x) | periodic | 0 | (1 - exp(-144*t))*cos(12*x)",
        "u_t = u_x | periodic | sin(x) + sin(20*x) | sin(x + t) + sin(20*(x + t))",
        "u_tt = u_xx | u = 0 | sin(x)*sin(t) | sin(x)*sin(t)",
        "u_t = 9*u_xx | periodic | abs(x) < 1 | (1 + 2*sin(1)*cos(x)*exp(-9*t))/pi",
        "u_t = 9*u_xx | periodic | 1 + x + sign(x) | 1 + (2 + 4/pi)*sin(x)*exp(-9*t)",
        "u_t = (t > 0.3)*sin(x) | periodic | 0 | max(t - 0.3, 0)*sin(x)",
    ] {
        let settings = ["equation", "ends", "initial", "exact"].iter().zip(text.split(" | "));
        let settings = settings
            .map(|(key, value)| format!("{key}={value}"))
            .chain(["interval=-pi,pi", "t_end=1"].map(String::from));
        let case = Case::open("allen_cahn", &settings.collect::<Vec<_>>()).unwrap();
        let last = solve_in_memory(&case, &Quiet).unwrap().pop().unwrap();
        let truth = case.problem().exact(1.0).unwrap().evaluate(case.problem().layout().x.nodes());
        let [error, size] = [1.0, 0.0].map(|own| {
            truth
                .iter()
                .zip(&last.fields[0])
                .fold(0.0, |most, (a, b)| (a - own * b).abs().max(most))
        });
        assert!(error < 1e-7 * size && last.warnings.is_empty(), "{text}: {error:e}");
    }
}

#[test]
fn a_run_says_when_it_is_not_resolved_or_blows_up() {
    assert!(
        solved("kuramoto_sivashinsky", &["points=64"]).1[0].contains("not resolved on 64 points")
    );
    assert!(
        solved("allen_cahn", &["points=24", "stepper=euler", "t_end=2"])
            .1
            .concat()
            .contains("error of the time steps may be")
    );
    let case = Case::open(
        "allen_cahn",
        &["equation=u_t = u_xx + u^2", "ends=u_x = 0", "initial=2", "t_end=1"],
    );
    let message = solve_in_memory(&case.unwrap(), &Quiet).unwrap_err().to_string();
    assert!(message.contains("blew up at t = 0.5"), "{message}");
    assert!(
        solved("schrodinger", &["points=32", "initial=1 + sin(pi*x)"]).1[0]
            .contains("not resolved")
    );
    let outflow = ["equation=u_t + u_x = 0", "left=[]", "right=u = sin(1 - t)", "initial=sin(x)"];
    let message = Case::open("allen_cahn", &outflow)
        .and_then(|case| solve_in_memory(&case, &Quiet))
        .unwrap_err()
        .to_string();
    assert!(message.contains("ill-posed"), "{message}");
}

#[test]
fn a_new_problem_keeps_only_what_still_applies() {
    let fisher = [
        "equation=u_t = u_xx + u*(1 - u)",
        "interval=-60,60",
        "left=u = 1",
        "right=u = 0",
        "t_end=1",
    ];
    assert!(solved("allen_cahn", &fisher).1[0].contains("no initial data"));
    assert_eq!(Case::open("allen_cahn", &fisher).unwrap().title(), "u_t = u_xx + u*(1 - u)");
    let scalar = Case::open("advection", &["flux=0", "viscosity=0.01", "source=u - u^3"]).unwrap();
    assert_eq!(scalar.title(), "∂u/∂t = 0.01 ∂²u/∂x² + u - u^3");
    assert!(
        Case::open("schrodinger", &["initial=2*sech(x)", "points=64"])
            .unwrap()
            .problem()
            .exact(1.0)
            .is_none()
    );

    let flow = Case::open("orr_sommerfeld", &["define=R = 5772"]).unwrap();
    assert_eq!(flow.problem().equations()[1], "R = 5772, alpha = 1, U = 1 - x^2");
    let series = solve_in_memory(&flow, &Quiet).unwrap().remove(0).fields.split_off(8);
    assert!(
        (series[0][0] - 0.261_567_670_381_462_9).abs() < 1e-12
            && (series[1][0] + 0.000_078_191_430_367).abs() < 1e-12
    );
    assert_eq!(
        Case::parse_with(&flow.to_toml(), &[""; 0], &[]).unwrap().conflict_with(&flow.to_toml()),
        None
    );
}

#[test]
fn a_file_needs_only_its_own_problem() {
    let solver =
        |text: &str| Case::parse_with(text, &[""; 0], &[]).map(|case| case.text("solver").unwrap());
    assert_eq!(solver("equation = 'u_xx = 1'\nends = 'u = 0'").unwrap(), "boundary-value");
    assert_eq!(solver("equation = 'u_xx = lam*u'\nends = 'u = 0'").unwrap(), "eigenvalue");
    assert_eq!(
        solver("equation = 'u_t = u_xx'\nboundary = 'periodic'\ninitial = 'sin(pi*x)'\nt_end = 1")
            .unwrap(),
        "evolution"
    );
    let message =
        solver("equation = 'u_t = u_xx'\ninitial = 'x'\nt_end = 1").unwrap_err().to_string();
    assert!(message.contains("2 must be given, not 0"), "{message}");
}

#[test]
fn a_run_resumes_on_the_points_that_it_began_with() {
    for (name, first) in
        [("kuramoto_sivashinsky", "t_end=1"), ("wave", "t_end=0.1"), ("schrodinger", "t_end=0.5")]
    {
        let (folder, last) = (run(name, &[first]), ["t_end=2", "snapshots=1"]);
        let resumed = RunFolder::claim(
            Case::open(name, &last).unwrap(),
            Some(folder.path()),
            Existing::Resume,
        )
        .unwrap();
        resumed.solve(&Quiet).unwrap();
        let file = SnapshotFile::open(&resumed.snapshots()).unwrap();
        let (own, whole) =
            (file.samples("u", file.times().len() - 1).unwrap(), solved(name, &last).0.remove(0));
        let gaps = whole.interpolate(own.grid().nodes()).into_iter().zip(own.values());
        assert!(gaps.fold(0.0, |most, (a, b)| (a - b).abs().max(most)) < 1e-5, "{name}");
        let [.., before, after] = file.series("error_in_time").unwrap()[..] else { panic!() };
        assert!(0.0 < before && before < after, "{name}");
    }
}

#[test]
fn the_report_gives_the_speed_of_each_shock() {
    for (name, settings, speeds) in [
        ("sod", &[][..], &[1.7522, 0.9275][..]),
        ("sod", &["scheme=legendre"], &[1.7522, 0.9275]),
        ("burgers_legendre", &["points=129"], &[1.0]),
        ("advection", &["initial=abs(x) < 0.4", "flux=-1.5*u"], &[-1.5, -1.5]),
        ("kdv", &["t_end=1"], &[]),
    ] {
        let paths = summary(name, settings)["shock_paths"].as_array().unwrap().clone();
        let found: Vec<f64> =
            paths.iter().map(|path| path["mean_speed"].as_f64().unwrap()).collect();
        assert!(
            found.len() == speeds.len()
                && found.iter().zip(speeds).all(|(a, b)| (a - b).abs() < 0.01),
            "{name}: {found:?}"
        );
    }
}

#[test]
fn forward_euler_and_rk4_have_their_orders_on_a_conservation_law() {
    for (stepper, order) in [("stepper=euler", 1.0), ("stepper=rk4", 4.0)] {
        let error = |dt: &str| {
            let u = solved(
                "advection",
                &["initial=sin(pi*x)", "points=8", "filter_order=0", stepper, dt],
            )
            .0;
            u[0].values()
                .iter()
                .zip(u[4].values())
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        assert!(((error("dt=0.004") / error("dt=0.002")).log2() - order).abs() < 0.05, "{stepper}");
    }
}
