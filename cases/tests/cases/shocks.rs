//! Strong shocks and near vacua.

use ringless_basis::{Samples, jobs};
use ringless_cases::{Case, Existing, Quiet, RunFolder};

use crate::common::{last_only, run};
use crate::laws::SCHEMES;
use crate::problems::{NINE, density, geometric_mean, tube};

/// Where the density last rises through a level, seen from the right.
fn front(rho: &Samples, level: f64) -> f64 {
    let (x, u) = (rho.grid().nodes(), rho.values());
    let j = u.iter().rposition(|&u| u > level).unwrap();
    x[j] + (x[j + 1] - x[j]) * (u[j] - level) / (u[j] - u[j + 1])
}

#[test]
#[ignore = "slow"]
fn nine_problems_beside_weno5() {
    let errors =
        jobs::map(NINE, |problem| problem.errors(&problem.truth(2400), problem.points, &[]));
    let ratios: Vec<f64> = errors.iter().map(|[_, ours, weno]| ours / weno).collect();
    let bounds = [0.6, 0.15, 0.6, 3.0, 0.8, 1.15, 1.15, 1.15, 0.5];
    assert!(
        geometric_mean(&ratios) <= 0.55
            && ratios.iter().zip(bounds).all(|(&own, most)| own <= most),
        "{ratios:?}"
    );
    // An independent finite-volume WENO5-Z with HLLC has these errors.
    for (number, peer) in
        [(0, 1.9e-3), (1, 6.4e-3), (2, 2.1e-3), (4, 4.2e-2), (5, 1.7e-1), (8, 3.6e-2)]
    {
        assert!(errors[number][2] < 1.05 * peer, "{}: {}", NINE[number].name, errors[number][2]);
    }
}

#[test]
#[ignore = "slow"]
fn the_shocks_of_leblanc_and_sedov_converge_to_their_places() {
    let leblanc = [
        "gamma=5/3",
        "interval=0,9",
        "t_end=6",
        "initial=if(x < 3, 1, 1e-3)",
        "initial_p=if(x < 3, 0.2/3, 2e-10/3)",
    ];
    let sedov = [
        "interval=-2,2",
        "t_end=0.001",
        "initial=1",
        "initial_p=if(abs(x) < 0.001, 0.4*3.2e6/0.002, 4e-13)",
    ];
    // Sedov's is (E t²/αρ)^⅓, with α = 1.0775 for the energy on both sides of a plane.
    let places =
        [(&leblanc[..], 2.5e-3, 3.0 + 6.0 * 0.829_118), (&sedov, 3.0, (3.2f64 / 1.0775).cbrt())];
    for (settings, level, place) in places {
        let miss = |points| {
            (front(&density(&Case::open("sod", &[settings, &[points]].concat()).unwrap()), level)
                - place)
                .abs()
        };
        let [coarse, fine] = ["points=400", "points=1600"].map(miss);
        // Within a cell, the front of a captured shock has no sharper place.
        let cell = 4.0 / 1600.0;
        assert!(
            fine < (0.6 * coarse).max(cell) && fine < 0.02 * place,
            "{place}: {coarse}, then {fine}"
        );
    }
}

#[test]
fn mirror_images_stay_so() {
    let mut faults = Vec::new();
    for (scheme, problem) in
        SCHEMES.iter().flat_map(|scheme| NINE[2..7].iter().map(move |own| (scheme, own)))
    {
        let points = if scheme.ends_with("fourier") { 256 } else { 96 };
        let [one, other] = [*problem, problem.mirrored()]
            .map(|own| density(&own.case(points, &[scheme.to_string()])));
        let gap = one
            .values()
            .iter()
            .zip(other.values().iter().rev())
            .fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        faults.extend(
            (gap > 1e-10 * one.magnitude()).then(|| format!("{}, {scheme}: {gap:e}", problem.name)),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_blast_on_a_period_stays_symmetric() {
    let blast = [
        "points=96",
        "boundary=periodic",
        "initial=1",
        "initial_p=if(abs(x - 0.5) < 0.1, 1000, 0.01)",
        "t_end=0.03",
    ];
    let mut faults = Vec::new();
    // In the tiny cells at the ends of Chebyshev points, the limiter amplifies rounding.
    for scheme in SCHEMES.into_iter().filter(|scheme| !scheme.ends_with("chebyshev")) {
        let rho = density(&Case::open("sod", &[&blast[..], &[scheme]].concat()).unwrap());
        let u = &rho.values()[usize::from(rho.grid().is_periodic())..];
        let gap = u.iter().zip(u.iter().rev()).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        faults.extend((gap > 1e-10 * rho.magnitude()).then(|| format!("{scheme}: {gap:e}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_blast_waves_keep_their_mass_on_every_scheme() {
    for scheme in SCHEMES {
        let rho = density(&Case::open("blast_waves", &[scheme, "points=96"]).unwrap());
        assert!((rho.integral() - 1.0).abs() < 1e-12 && rho.range().0 > 0.0, "{scheme}");
    }
}

#[test]
fn fans_that_leave_a_vacuum_invent_no_front() {
    for speed in [3.5, 5.0, 8.0] {
        let rho = density(
            &tube("", [1.0, -speed, 0.4], [1.0, speed, 0.4], 0.5, 0.35 / speed).case(128, &[]),
        );
        assert!(rho.range().0 > 0.0 && rho.range().1 < 1.03, "{speed}: {:?}", rho.range());
    }
}

#[test]
fn a_dam_breaks_onto_a_nearly_dry_bed() {
    let ritter = |x: f64| (2.0 - (x - 0.5) / 0.15).clamp(0.0, 3.0).powi(2) / 9.0;
    for (scheme, depth) in SCHEMES.iter().flat_map(|scheme| [(scheme, "1e-8"), (scheme, "1e-13")]) {
        let settings = [
            *scheme,
            "points=128",
            "gravity=1",
            "t_end=0.15",
            &*format!("initial=if(x < 0.5, 1, {depth})"),
        ];
        let h = density(&Case::open("dam_break", &settings).unwrap());
        let errors: Vec<f64> =
            h.grid().nodes().iter().zip(h.values()).map(|(&x, h)| (h - ritter(x)).abs()).collect();
        assert!(
            h.range().0 > 0.0 && h.grid().integrate(&errors) < 1e-2,
            "{scheme}, {depth}: {}",
            h.grid().integrate(&errors)
        );
    }
}

#[test]
fn a_blast_leaves_the_quiet_gas_quiet_at_the_start() {
    for blast in ["if(abs(x) < 0.005, 1.28e8, 4e-13)", "4e-13 + 1e8*exp(-(x/0.001)^2)"] {
        let case = Case::open(
            "sod",
            &["interval=-2,2", "points=400", "initial=1", &format!("initial_p={blast}")],
        )
        .unwrap();
        let p = case.problem().start(None).unwrap().fields().swap_remove(2);
        assert!(p[..150].iter().all(|p| (p / 4e-13 - 1.0).abs() < 1e-6), "{blast}: {}", p[0]);
    }
}

#[test]
fn a_report_has_the_baseline_in_equal_time() {
    let summary = last_only("sod", &[]);
    let [points, error] =
        ["points", "mean_error"].map(|key| summary["weno5_equal_time"][key].as_f64().unwrap());
    // On a shock tube the error is nearly of first order.
    assert!((0.3..1.0).contains(&(points * error)), "{points}, {error}");
}

#[test]
fn a_run_that_auto_once_gave_to_one_polynomial_resumes_on_it() {
    let settings = ["points=48", "t_end=0.1", "reference_cells=64"];
    let folder = run("shu_osher", &[&settings[..], &["scheme=legendre"]].concat());
    let (path, case) =
        (folder.path().join("snapshots.h5"), Case::open("shu_osher", &settings).unwrap());
    let stored = ringless_output::snapshots::SnapshotFile::open(&path).unwrap();
    let (mut layout, fields) = (
        stored.layout().clone(),
        stored
            .layout()
            .fields
            .iter()
            .map(|field| stored.values(&field.name, 3).unwrap())
            .collect::<Vec<_>>(),
    );
    layout.case = Some(case.to_toml());
    drop(stored);
    std::fs::remove_file(&path).unwrap();
    ringless_output::snapshots::SnapshotWriter::create(&path, layout.clone())
        .unwrap()
        .append(0.1, &fields)
        .unwrap();

    let resumed =
        RunFolder::claim(case.with(&["t_end=0.2"]).unwrap(), Some(folder.path()), Existing::Resume)
            .unwrap();
    resumed.solve(&Quiet).unwrap();
    let file = ringless_output::snapshots::SnapshotFile::open(&path).unwrap();
    assert_eq!((&file.layout().x, file.times().last()), (&layout.x, Some(&0.2)));
}
