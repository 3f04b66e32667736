//! Boussinesq convection: its diagnostics against exact values, and its growing grid.

use std::f64::consts::PI;
use std::path::Path;

use crate::common::{run, summary};
use ringless_basis::{Cut, rounded};
use ringless_cases::{Case, Existing, Quiet, RunError, RunFolder, solve_in_memory};
use ringless_output::snapshots::SnapshotFile;

fn case(settings: &str) -> Result<Case, RunError> {
    Case::open("boussinesq", &settings.split(' ').collect::<Vec<_>>())
}

/// The snapshots, the history and the spectra.
fn solve(settings: &str, folder: &Path) -> Result<[SnapshotFile; 3], RunError> {
    RunFolder::claim(case(settings)?, Some(folder), Existing::Resume)?.solve(&Quiet)?;
    Ok(["snapshots.h5", "history.h5", "spectra.h5"]
        .map(|name| SnapshotFile::open(&folder.join(name)).unwrap()))
}

fn last(file: &SnapshotFile, name: &str) -> Vec<f64> {
    file.values(name, file.times().len() - 1).unwrap()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
}

/// cosh δ − cos x vanishes at x = ±iδ. Along a diagonal, that is δ/√2 from the real plane.
#[test]
fn the_strip_s_width_is_the_distance_to_the_nearest_singularity() {
    for (settings, width, tolerance) in [
        ("initial=1/(cosh(0.2)-cos(x))", 0.2, 1e-4),
        ("initial=1/(cosh(0.9)-cos(y))^2", 0.9, 0.01),
        ("initial=1/(cosh(0.06)-cos(y)) points=8,512", 0.06, 1e-4),
        ("initial=sqrt(cosh(0.2)-cos(x))", 0.2, 0.01),
        ("initial=1/(cosh(0.3)-cos(2*x))", 0.15, 1e-4),
        ("initial=1/(cosh(0.2)-cos(x))/(cosh(0.4)-cos(y))", 0.2, 0.02),
        ("initial=1/(cosh(0.3)-cos(x+y))", 0.3 / 2f64.sqrt(), 0.05),
        ("initial=1/(cosh(0.2)-cos(2*pi*x)) interval=0,1 interval_y=0,3", 0.1 / PI, 1e-4),
        ("initial=1/(cosh(0.2)-cos(x)) points=256,8", 0.2, 1e-4),
        ("initial=1/(cosh(0.2)-cos(x)) points=255,9 filter_order=0", 0.2, 1e-4),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let omega = settings.split(' ').next().unwrap().replace("initial", "initial_omega");
        let all = format!("points=256 t_end=1e-6 {omega} {settings}");
        let [_, history, _] = solve(&all, folder.path()).unwrap();
        for name in ["rho_strip_width", "omega_strip_width"] {
            let fitted = history.series(name).unwrap()[0];
            assert!((fitted / width - 1.0).abs() < tolerance, "{settings}: {fitted}");
        }
    }
}

/// One mode does not advect itself, so ω = (1 + t) e^(−2νt) cos(x + y), and ρ decays alike.
#[test]
fn a_driven_mode_has_its_exact_diagnostics() {
    for grid in ["points=64", "points=64 start_points=16", "points=64 poisson=bartels-stewart"] {
        let folder = tempfile::tempdir().unwrap();
        let flow =
            "initial=3+sin(x+y) initial_omega=cos(x+y) gravity=2,3 viscosity=0.1 diffusivity=0.1";
        let settings = format!("{grid} {flow} dt=0.002 t_end=1 history_interval=5 cuts=x=1");
        let [snapshots, history, spectra] = solve(&settings, folder.path()).unwrap();
        let (decay, omega) = (|t: f64| (-0.2 * t).exp(), |t: f64| (1.0 + t) * (-0.2 * t).exp());
        let integral = |f: &dyn Fn(f64) -> f64| {
            (0..1000).map(|j| f((f64::from(j) + 0.5) / 1e3) / 1e3).sum::<f64>()
        };
        for (name, exact, tolerance) in [
            ("mass", 3.0, 1e-14),
            ("rho_min", 3.0 - decay(1.0), 1e-9),
            ("omega_max", omega(1.0), 1e-9),
            ("grad_rho_max", 2f64.sqrt() * decay(1.0), 1e-9),
            ("enstrophy", omega(1.0).powi(2) / 4.0, 1e-9),
            ("energy", omega(1.0).powi(2) / 8.0, 1e-9),
            ("omega_max_integral", integral(&omega), 1e-4),
            ("grad_rho_max_integral", 2f64.sqrt() * integral(&decay), 1e-4),
            ("work", integral(&|t| omega(t) * decay(t) / 4.0), 1e-5),
            ("dissipation", integral(&|t| 0.05 * omega(t).powi(2)), 1e-5),
            ("energy_balance", 0.0, 1e-5),
            ("resolved_until", 1.0, 1e-15),
        ] {
            assert!((last(&history, name)[0] - exact).abs() < tolerance, "{grid}: {name}");
            assert_eq!(last(&history, name), last(&snapshots, name));
        }
        let (shells, line) =
            (last(&spectra, "rho"), snapshots.cut("rho", 1, Cut::AtX(1.0)).unwrap());
        assert!(
            (shells[1] - decay(2.0) / 2.0).abs() < 1e-9 && shells[2..].iter().sum::<f64>() < 1e-25
        );
        assert!(distance(line.values(), &last(&history, "rho")) < 1e-13);
        assert!(snapshots.layout().warnings.is_empty());
    }
}

#[test]
#[ignore = "slow"]
fn a_growing_grid_gives_the_fixed_grid_s_flow() {
    let flow = "points=256,240 initial=sin(x)*cos(y)+0.3*sin(2*y) t_end=3 snapshots=4 dt=0.005";
    let [one, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let [fixed, ..] = solve(flow, one.path()).unwrap();
    let flow = format!("{flow} start_points=16");
    let [grown, history, _] = solve(&flow, other.path()).unwrap();
    let points = history.series("points_x").unwrap();
    assert!(points.is_sorted() && points[0] == 16.0 && points[points.len() / 3] < 128.0);
    assert_eq!(grown.layout().shape(Default::default()), [240, 256]);
    for frame in 0..4 {
        for name in ["rho", "omega", "omega_max", "grad_rho_max", "energy", "rho_min"] {
            let [a, b] = [&fixed, &grown].map(|file| file.values(name, frame).unwrap());
            assert!(distance(&a, &b) < 1e-4, "{name} {frame}: {}", distance(&a, &b));
        }
    }
    let in_memory = solve_in_memory(&case(&flow).unwrap(), &Quiet).unwrap().pop().unwrap();
    for ((name, _), values) in
        case(&flow).unwrap().problem().layout().datasets().zip(in_memory.fields)
    {
        assert_eq!(last(&grown, name), values, "{name}");
    }
}

#[test]
fn a_start_that_is_too_coarse_for_the_data_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let [file, ..] =
        solve("points=96 start_points=8 initial=sin(20*x) t_end=0.01", folder.path()).unwrap();
    assert_eq!([last(&file, "points_x"), last(&file, "points_y")], [[96.0], [8.0]]);
    assert!((last(&file, "rho_max")[0] - 1.0).abs() < 1e-3);
    for wrong in ["start_points=1024", "start_points=4", "start_points=64.5", "start_points=8,8,8"]
    {
        assert!(case(wrong).err().unwrap().to_string().contains("start_points"));
    }
}

#[test]
#[ignore = "slow"]
fn a_growing_grid_keeps_small_seeds_and_short_waves() {
    for flow in [
        "initial=sin(y)+1e-7*cos(20*x) gravity=0,-10 t_end=3",
        "initial=sin(y)+5e-7*cos(6*x) gravity=0,-10 t_end=3",
        "initial=0 initial_omega=cos(3*x) t_end=10",
        "initial=sin(x)*cos(y) filter_order=4 t_end=1",
    ] {
        let [fixed, grown] = ["", " start_points=16"].map(|start| {
            let folder = tempfile::tempdir().unwrap();
            let [file, ..] =
                solve(&format!("points=128 dt=0.005 {flow}{start}"), folder.path()).unwrap();
            last(&file, "omega_max")[0]
        });
        assert!((grown / fixed - 1.0).abs() < 1e-2, "{flow}: {grown} against {fixed}");
    }
}

#[test]
fn a_resolved_flow_s_strip_has_a_width_on_every_grid() {
    let folder = tempfile::tempdir().unwrap();
    let [_, history, _] =
        solve("initial=sin(x)*cos(y) points=128 start_points=16 t_end=1.5", folder.path()).unwrap();
    for name in ["rho_strip_width", "omega_strip_width"] {
        assert!(history.series(name).unwrap().iter().all(|&width| width > 0.5), "{name}");
    }
}

#[test]
fn what_the_filter_or_the_grid_removes_at_once_is_not_called_resolved() {
    for settings in ["filter_order=2", "filter_order=4", "initial=cos(32*x)", "initial=abs(x-pi)<1"]
    {
        let folder = tempfile::tempdir().unwrap();
        let [file, ..] = solve(&format!("points=64 t_end=0.3 {settings}"), folder.path()).unwrap();
        assert!(file.layout().warnings[0].contains("until t = 0:"), "{settings}");
    }
}

#[test]
fn a_finer_grid_samples_the_data_anew_and_a_step_too_long_for_it_costs_nothing() {
    let [one, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    assert!(solve("points=16 dt=0.5 t_end=0.5", one.path()).is_err());
    let [resumed, fresh] = [&one, &other].map(|folder| {
        last(&solve("points=32 dt=0.05 t_end=0.5", folder.path()).unwrap()[0], "rho")
    });
    assert_eq!(resumed, fresh);
    assert!(solve("points=256 dt=0.05 t_end=1", one.path()).is_err());
    assert_eq!(solve("points=32 dt=0.02 t_end=1", one.path()).unwrap()[0].times(), [0.0, 0.5, 1.0]);
}

#[test]
fn a_run_resumes_on_a_finer_grid_and_keeps_its_snapshots() {
    let flow = "initial=sin(x)*cos(y)+0.3*sin(2*y)";
    let [one, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let before = solve(&format!("{flow} points=48,45 dt=0.01 t_end=0.5"), one.path()).unwrap();
    let (old, entries) = (last(&before[0], "omega"), before[1].series("omega_max").unwrap());
    drop(before);
    let finer = format!("{flow} points=96,90 dt=0.005 t_end=1.5 snapshots=4");
    let (resumed, straight) =
        (solve(&finer, one.path()).unwrap(), solve(&finer, other.path()).unwrap());
    let rows = resumed[0].values("omega", 1).unwrap();
    let nodes: Vec<f64> =
        rows.chunks(2 * 96).flat_map(|rows| rows[..96].iter().step_by(2).copied()).collect();
    assert!(
        distance(&nodes, &old) < 1e-14
            && resumed[1].series("omega_max").unwrap().starts_with(&entries)
    );
    for (file, name, tolerance) in
        [(0, "omega", 1e-5), (1, "rho", 1e-5), (1, "omega_max_integral", 2e-3), (2, "rho", 1e-7)]
    {
        assert!(
            distance(&last(&resumed[file], name), &last(&straight[file], name)) < tolerance,
            "{name}"
        );
    }
    let coarser = solve(&format!("{flow} points=64,128 dt=0.005 t_end=2"), one.path());
    assert!(coarser.err().unwrap().to_string().contains("`points` was"));
}

#[test]
#[ignore = "slow"]
fn the_maxima_hold_to_a_percent_until_the_warning_s_time() {
    let [one, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let [fine, ..] = solve("points=384 t_end=1.8 snapshots=10", other.path()).unwrap();
    solve("points=192 t_end=1.6 snapshots=9", one.path()).unwrap();
    let [coarse, ..] = solve("points=192 t_end=1.8 snapshots=10", one.path()).unwrap();
    let until = last(&coarse, "resolved_until")[0];
    let [warning] = &coarse.layout().warnings[..] else { panic!("{:?}", coarse.layout().warnings) };
    assert!(
        (1.2..1.5).contains(&until)
            && warning.contains(&format!("until t = {}:", rounded(until, 3))),
        "{warning}"
    );
    for name in ["omega_max", "grad_rho_max"] {
        let [a, b] = [&coarse, &fine].map(|file| file.series(name).unwrap());
        let error = |frame: usize| (a[frame] / b[frame] - 1.0).abs();
        assert!(
            (1..=9)
                .filter(|&frame| coarse.times()[frame] <= until)
                .all(|frame| error(frame) < 0.01)
        );
        assert!(name == "omega_max" || error(9) > 0.03);
    }
}

#[test]
fn with_a_constant_density_the_report_is_about_the_vorticity() {
    for density in ["initial=0", "initial=1000"] {
        let settings =
            ["points=64", density, "initial_omega=2*sin(x)*sin(y)+0.3*cos(2*x)", "t_end=0.5"];
        let folder = run("boussinesq", &settings);
        let file = SnapshotFile::open(&folder.path().join("reconstruction.h5")).unwrap();
        assert_eq!(file.layout().fields[0].name, "omega");
        let report = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
        assert!(report.contains("resolves the flow throughout") && !report.contains("smeared"));
    }
    let at_rest = summary("boussinesq", &["points=16", "initial=1", "t_end=0.1"]);
    assert_eq!(at_rest["omega_max"], 0.0);
}
