//! Boussinesq convection against other programs, exact solutions and its own invariants.

use std::f64::consts::PI;

use crate::common::summary;
use ringless_basis::{Cut, range_of};
use ringless_cases::{Case, Existing, Quiet, RunFolder};
use ringless_output::snapshots::SnapshotFile;
use ringless_reconstruct::{Method, Options, reconstruct_plane};
use tempfile::TempDir;

struct Solved {
    file: SnapshotFile,
    _folder: TempDir,
}

fn solve(settings: &str) -> Solved {
    let (folder, settings) =
        (tempfile::tempdir().unwrap(), settings.split(' ').collect::<Vec<_>>());
    let run = RunFolder::claim(
        Case::open("boussinesq", &settings).unwrap(),
        Some(folder.path()),
        Existing::Refuse,
    )
    .unwrap();
    run.solve(&Quiet).unwrap();
    Solved { file: SnapshotFile::open(&run.snapshots()).unwrap(), _folder: folder }
}

impl Solved {
    fn last(&self, name: &str) -> Vec<f64> {
        self.file.values(name, self.file.frame_at(None).unwrap()).unwrap()
    }

    fn largest(&self, name: &str) -> f64 {
        self.last(name).iter().fold(0.0, |most, value| value.abs().max(most))
    }

    fn distance(&self, other: &Self) -> f64 {
        let values = |run: &Self| [run.last("rho"), run.last("omega")].concat();
        values(self).iter().zip(values(other)).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
    }
}

/// The references come from an independent NumPy implementation.
#[test]
fn the_papers_bubble_at_t_1() {
    let run = solve("points=256 dt=0.002 t_end=1");
    assert!((run.largest("omega") - 6.659738).abs() < 1e-6);
    assert!((run.largest("energy") - 0.15642275).abs() < 1e-8);
    let (mass, highest) = (run.file.series("mass").unwrap(), run.file.series("rho_max").unwrap());
    assert!((mass[0] - 0.4257220370).abs() < 1e-10 && (highest[0] - 5.3084).abs() < 5e-5);
    assert!((mass[1] - mass[0]).abs() < 1e-12);

    for (field, sign) in [("rho", 1.0), ("omega", -1.0)] {
        let values = run.last(field);
        let mirrored = |j: usize| values[(256 - j / 256) % 256 * 256 + j % 256];
        assert!((0..values.len()).all(|j| (values[j] - sign * mirrored(j)).abs() < 1e-11));
    }
}

/// fluidsim and Dedalus agree on these digits.
#[test]
fn the_printed_gravity_at_t_1() {
    let run = solve("points=128 gravity=0,-1 filter_order=0 dt=0.001 t_end=1");
    assert!((run.largest("omega") - 11.966298).abs() < 1e-6);
    assert!((run.largest("rho") - 5.306420).abs() < 1e-6);
}

#[test]
fn the_cfl_step_is_accurate_although_the_fluid_starts_at_rest() {
    assert!((solve("points=256 t_end=1").largest("energy") / 0.15642275 - 1.0).abs() < 1e-6);
}

/// A single mode does not advect itself. 134 = 2 × 67 is a size that the fast kernel does not take.
#[test]
fn a_mode_diffuses_and_drives_its_vorticity_on_a_rectangle() {
    for points in ["24,40", "134,12"] {
        let run = solve(&format!(
            "points={points} interval=0,2 interval_y=-1,3 initial=sin(pi*x+pi*y/2) initial_omega=cos(pi*x+pi*y/2) \
             gravity=1,3 viscosity=0.02 diffusivity=0.02 filter_order=0 dt=0.001 t_end=0.5 cuts=y=0.3"
        ));
        let decay = (-0.02 * 1.25 * PI * PI * 0.5).exp();
        let line = run.file.cut("omega", 1, Cut::AtY(0.3)).unwrap();
        for (x, omega) in line.grid().nodes().iter().zip(line.values()) {
            let exact = decay * (1.0 + 0.5 * 2.5 * PI) * (PI * (x + 0.15)).cos();
            assert!((omega - exact).abs() < 1e-9, "{points}: {omega} against {exact}");
        }
    }
}

#[test]
fn a_flow_with_no_density_keeps_its_energy() {
    let run =
        solve("points=64 initial=0 initial_omega=2*sin(x)*sin(y)+0.3*cos(2*x) dt=0.005 t_end=1");
    let energy = run.file.series("energy").unwrap();
    assert!((energy[1] / energy[0] - 1.0).abs() < 1e-8 && run.largest("rho") < 1e-13);
}

#[test]
fn an_odd_grid_has_the_same_flow() {
    let [odd, even] = ["points=63,65", "points=64"].map(|grid| {
        solve(&format!("{grid} initial=sin(x)*cos(2*y) dt=0.01 t_end=0.5")).largest("energy")
    });
    assert!(odd > 1e-3 && (odd / even - 1.0).abs() < 1e-9, "{odd} {even}");
}

#[test]
fn bartels_stewart_agrees_with_the_fft() {
    for grid in ["points=64", "points=48,30 interval_y=0,7", "points=33,45"] {
        let [fft, sylvester] = ["fft", "bartels-stewart"]
            .map(|poisson| solve(&format!("{grid} t_end=0.5 poisson={poisson}")));
        assert!(fft.largest("omega") > 1.0 && fft.distance(&sylvester) < 1e-9);
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let run = solve("points=160 t_end=2");
            ["rho", "omega", "energy"].map(|name| run.last(name))
        })
    });
    assert!(one == two);
}

#[test]
#[ignore = "the full-size run takes half a minute, so only `.ci/run` makes it"]
fn the_reconstructed_density_stays_in_its_range() {
    let summary = summary("boussinesq", &[]);
    let (axis, field) = (&summary["cuts"][0], &summary["field"]);
    let range = |key: &str| [0, 1].map(|end| axis[key][end].as_f64().unwrap());
    assert!(range("raw_range")[0] < -0.15);
    assert!(range("range")[0] >= -0.03 && range("range")[1] <= 5.32, "{axis}");
    assert_excursion_falls(&summary, 0.15);
    assert!(field["raw_range"][0].as_f64().unwrap() < -0.25);
}

#[test]
#[ignore = "the reference takes a minute, so only `.ci/run` makes it"]
fn a_reconstructed_run_is_nearer_to_a_finer_run() {
    let [coarse, fine] = [256, 768].map(|points| solve(&format!("points={points} snapshots=6")));
    let (side, nodes) = (&coarse.file.layout().x, fine.file.layout().x.nodes());
    for (time, least_gain, undershoot) in [(2.4, 1.85, 0.025), (3.0, 1.65, 0.07)] {
        let [data, truth] = [&coarse, &fine]
            .map(|run| run.file.values("rho", run.file.frame_at(Some(time)).unwrap()).unwrap());
        let [raw, own] = [Method::None, Method::Auto].map(|method| {
            reconstruct_plane(side, side, &data, &Options::new(method))
                .unwrap()
                .evaluate(nodes, nodes)
        });
        let error =
            |values: &[f64]| values.iter().zip(&truth).map(|(a, b)| (a - b).abs()).sum::<f64>();
        let (gain, least) = (error(&raw) / error(&own), range_of(&own).0);
        assert!(gain > least_gain && least > -undershoot, "t = {time}: {gain}, {least}");
    }
}

#[test]
#[ignore = "slow"]
fn the_whole_field_rings_less_on_a_coarse_grid_too() {
    assert_excursion_falls(
        &summary("boussinesq", &["points=192", "snapshots=1", "cuts=y=pi"]),
        0.5,
    );
}

fn assert_excursion_falls(summary: &serde_json::Value, share: f64) {
    let (field, number) = (&summary["field"], |value: &serde_json::Value| value.as_f64().unwrap());
    let excursion = |key: &str| (-number(&field[key][0])).max(number(&field[key][1]) - 5.3084);
    assert!(excursion("range") < share * excursion("raw_range"), "{field}");
    assert!((number(&field["mass"]) / number(&summary["mass"]) - 1.0).abs() < 1e-10);
}
