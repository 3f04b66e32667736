//! A run on any count of ranks against one process. Threads stand in for MPI's processes.

use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use ringless_cases::ranks::{dismiss, follow};
use ringless_cases::{Case, Existing, Observer, Quiet, RunError, RunFolder};
use ringless_output::snapshots::SnapshotFile;
use ringless_solvers::{Messenger, Ranks};

struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<f64>>>,
    from: Mutex<Vec<Receiver<Vec<f64>>>>,
}

impl Channels {
    fn reduce(&self, values: &mut [f64], operation: fn(f64, f64) -> f64) {
        self.to.iter().for_each(|to| to.send(values.to_vec()).unwrap());
        let all = (0..self.count()).map(|rank| self.receive(rank));
        let pairwise = |a: Vec<f64>, b: Vec<f64>| {
            assert_eq!(a.len(), b.len());
            a.iter().zip(b).map(|(&a, b)| operation(a, b)).collect()
        };
        values.copy_from_slice(&all.reduce(pairwise).unwrap());
    }

    fn receive(&self, rank: usize) -> Vec<f64> {
        self.from.lock().unwrap()[rank].recv_timeout(Duration::from_secs(600)).unwrap()
    }
}

impl Messenger for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.to.len()
    }

    fn count_here(&self) -> usize {
        self.count()
    }

    fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]) {
        sends.iter().for_each(|(rank, values)| self.to[*rank].send(values.to_vec()).unwrap());
        receives.iter_mut().for_each(|(rank, values)| values.copy_from_slice(&self.receive(*rank)));
    }

    fn sum(&self, values: &mut [f64]) {
        self.reduce(values, |a, b| a + b);
    }

    fn max(&self, values: &mut [f64]) {
        self.reduce(values, f64::max);
    }
}

fn connected(count: usize) -> Vec<Ranks> {
    let mut to = vec![Vec::new(); count];
    let mut inboxes = |_| {
        let from = |to: &mut Vec<_>| {
            let (sender, receiver) = channel();
            to.push(sender);
            receiver
        };
        Mutex::new(to.iter_mut().map(from).collect())
    };
    let from: Vec<_> = (0..count).map(&mut inboxes).collect();
    let ends = to.into_iter().zip(from).enumerate();
    ends.map(|(rank, (to, from))| Ranks::new(Channels { rank, to, from })).collect()
}

/// Each rank has so many threads, and the last has the observer. The settings may follow a case's
/// name and a colon.
fn solve_with(
    [count, threads]: [usize; 2],
    settings: &str,
    folder: &Path,
    last: &(dyn Observer + Sync),
) -> Result<(), RunError> {
    let pool = || rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let all = connected(count);
    std::thread::scope(|scope| {
        for ranks in &all[1..] {
            let observer = if ranks.own() + 1 == count { last } else { &Quiet };
            scope.spawn(move || pool().install(|| follow(ranks, observer)));
        }
        let result = pool().install(|| {
            let (name, settings) = settings.split_once(": ").unwrap_or(("boussinesq", settings));
            let case = Case::open_on(name, &settings.split(' ').collect::<Vec<_>>(), &all[0])?;
            RunFolder::claim(case, Some(folder), Existing::Resume)?.solve(&Quiet)
        });
        dismiss(&all[0]);
        result
    })
}

fn solve(count: usize, settings: &str, folder: &Path) -> Result<(), RunError> {
    solve_with([count, 1], settings, folder, &Quiet)
}

#[track_caller]
fn assert_same(one: &Path, other: &Path) {
    let is_there = |name: &&str| *name == "snapshots.h5" || one.join(name).exists();
    for name in ["snapshots.h5", "history.h5", "spectra.h5"].into_iter().filter(is_there) {
        let [one, other] =
            [one, other].map(|folder| SnapshotFile::open(&folder.join(name)).unwrap());
        assert_eq!(one.layout(), other.layout());
        assert!(one.times().len() > 1 && one.times() == other.times());
        for ((dataset, _), frame) in one
            .layout()
            .datasets()
            .flat_map(|dataset| (0..one.times().len()).map(move |frame| (dataset.clone(), frame)))
        {
            let [a, b] = [&one, &other].map(|file| file.values(dataset, frame).unwrap());
            assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12), "{name}: {dataset}");
        }
    }
}

/// Counts that do not divide the grid, ranks with no block or no row, threads in each rank, several
/// bands in the file, both kinds of cut, and data that jump.
#[test]
#[ignore = "slow"]
fn any_count_of_ranks_agrees_with_one_process() {
    for (settings, teams) in [
        ("points=64 t_end=1 cuts=y=1", &[[2, 1], [3, 1], [4, 1], [7, 1]][..]),
        ("points=12,10 t_end=0.5 viscosity=0.01 cuts=x=1", &[[3, 1], [11, 1]]),
        ("points=400,360 t_end=0.02", &[[3, 2], [2, 3]]),
        ("points=48,36 t_end=0.2 initial=(x-3)^2+(y-2)^2<2 initial_omega=sin(x+y)", &[[5, 1]]),
        ("points=128,96 start_points=8 initial=sin(x)*cos(y) t_end=2", &[[2, 1], [3, 2], [9, 1]]),
        ("explosion: points=50,44", &[[2, 1], [3, 2], [7, 1]]),
        ("explosion: points=700,30 t_end=0.01 boundary=wall", &[[2, 2]]),
        (
            "explosion: points=14,12,10 boundary=wall,periodic,outflow initial_p=1+99*(x+y+z<0)",
            &[[3, 1], [10, 1]],
        ),
        (
            "explosion: points=20 scheme=fd4 bottom=if(x<0,inflow,wall) left=if(y<0.3,wall,inflow) inflow_u=t*y",
            &[[3, 1]],
        ),
        (
            "kelvin_helmholtz: points=24 elements=4 gravity=0,-1 sources=0,y*t,0,0 t_end=0.1",
            &[[5, 1]],
        ),
        ("riemann_plane: points=20 scheme=weno5", &[[3, 1]]),
        ("orszag_tang: points=20 t_end=0.3", &[[2, 1]]),
    ] {
        let one = tempfile::tempdir().unwrap();
        solve(1, settings, one.path()).unwrap();
        for &team in teams {
            let many = tempfile::tempdir().unwrap();
            solve_with(team, settings, many.path(), &Quiet).unwrap();
            assert_same(one.path(), many.path());
        }
    }
}

#[test]
fn a_volume_resumes_on_any_other_count() {
    let [one, many] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let case = "explosion: points=16,12,14 snapshots=";
    solve(1, &format!("{case}[0.1,0.2] t_end=0.3"), one.path()).unwrap();
    for (count, times) in [(3, "1 t_end=0.1"), (1, "1 t_end=0.2"), (2, "[0.1,0.2] t_end=0.3")] {
        solve(count, &format!("{case}{times}"), many.path()).unwrap();
    }
    assert_same(one.path(), many.path());
}

#[test]
fn a_run_resumes_on_any_other_count() {
    let [one, many] = [[1; 4], [3, 2, 1, 5]].map(|counts| {
        let folder = tempfile::tempdir().unwrap();
        for (count, end) in counts.into_iter().zip(1..) {
            solve(count, &format!("points=40 t_end=0.{end}"), folder.path()).unwrap();
        }
        folder
    });
    assert_same(one.path(), many.path());
}

#[test]
fn a_growing_run_resumes_across_a_refinement_as_if_unbroken() {
    let [one, many] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let case = "points=192 start_points=16 initial=sin(x)*cos(y)";
    solve(1, &format!("{case} t_end=2 snapshots=5"), one.path()).unwrap();
    for (count, quarters) in [3, 1, 2, 5].into_iter().zip(1..) {
        let times = format!("t_end={} snapshots={}", f64::from(quarters) / 2.0, quarters + 1);
        solve(count, &format!("{case} {times}"), many.path()).unwrap();
    }
    let [one, many] = [one.path(), many.path()]
        .map(|folder| SnapshotFile::open(&folder.join("snapshots.h5")).unwrap());
    assert!(one.series("points_x").unwrap()[2..].is_sorted_by(|a, b| a < b));
    for (name, _) in one.layout().datasets() {
        let [a, b] = [&one, &many].map(|file| file.values(name, 4).unwrap());
        assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12), "{name}");
    }
}

#[test]
fn an_error_on_any_rank_is_that_of_one_process() {
    for settings in [
        "points=32 initial=sqrt(5-y)",
        "points=32 initial_omega=ln(6-y)",
        "points=32 filter_order=0 cfl=3.9 t_end=50",
        "points=32 dt=1",
        "points=2",
    ] {
        let [one, many] = [1, 4].map(|count| {
            let folder = tempfile::tempdir().unwrap();
            let message = solve(count, settings, folder.path()).unwrap_err().to_string();
            message.replace(folder.path().to_str().unwrap(), "")
        });
        assert_eq!(one, many);
    }
}

#[test]
fn what_cannot_be_split_is_refused_before_the_folder_is_made() {
    let scratch = tempfile::tempdir().unwrap();
    for settings in
        ["points=33", "points=134", "points=16 poisson=bartels-stewart", "solver=scalar"]
    {
        let message = solve(2, settings, &scratch.path().join("run")).unwrap_err().to_string();
        assert!(message.contains("cannot be split"), "{message}");
    }
    assert!(!scratch.path().join("run").exists());
}

#[test]
fn the_last_rank_can_stop_them_all_with_a_snapshot() {
    struct Impatient(Mutex<u32>);
    impl Observer for Impatient {
        fn should_stop(&self) -> bool {
            let mut calls = self.0.lock().unwrap();
            *calls += 1;
            *calls > 20
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let stopped = solve_with([3, 1], "points=64", folder.path(), &Impatient(Mutex::new(0)));
    let Err(RunError::Stopped { time, snapshots, .. }) = stopped else { panic!("{stopped:?}") };
    assert!(time > 0.0 && SnapshotFile::open(&snapshots).unwrap().times() == [0.0, time]);
}
