//! Two-dimensional runs, as a user stops, resumes and looks at them.

use crate::common::Desk;
use ringless::output::snapshots::SnapshotFile;

fn open(desk: &Desk, folder: &str) -> SnapshotFile {
    SnapshotFile::open(&desk.path(folder).join("snapshots.h5")).unwrap()
}

#[track_caller]
fn assert_same_end(desk: &Desk, folders: [&str; 2]) {
    let [a, b] = folders.map(|folder| {
        let file = open(desk, folder);
        ["rho", "omega"]
            .map(|field| file.values(field, file.frame_at(None).unwrap()).unwrap())
            .concat()
    });
    assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-10));
}

#[test]
fn a_run_resumes_to_a_later_end() {
    let (desk, case) = (Desk::new(), "solve boussinesq --set points=64 --set dt=0.01");
    desk.succeeds(&format!("{case} --set t_end=1.5 --out whole"));
    desk.succeeds(&format!("{case} --set t_end=0.7 --out parts"));
    desk.succeeds(&format!("{case} --set t_end=1.5 --out parts --resume"));
    assert_eq!(open(&desk, "parts").times(), [0.0, 0.7, 1.1, 1.5]);
    assert_same_end(&desk, ["whole", "parts"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_or_killed_run_resumes() {
    use std::process::{Command, Stdio};

    let (desk, case) =
        (Desk::new(), "solve boussinesq --set points=256 --set t_end=1.5 --set snapshots=0,0.05");
    desk.succeeds(&format!("{case} --out whole"));
    for (signal, code, snapshots) in [("INT", Some(130), 3), ("KILL", None, 2)] {
        let mut run =
            desk.command(&format!("{case} --out {signal}")).stderr(Stdio::null()).spawn().unwrap();
        let history = desk.path(signal).join("history.h5");
        while run.try_wait().unwrap().is_none()
            && SnapshotFile::open(&history).map_or(0, |file| file.times().len()) < 5
        {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", run.id())]).status().unwrap();
        assert_eq!(run.wait().unwrap().code(), code);
        assert_eq!(open(&desk, signal).times().len(), snapshots);

        desk.succeeds(&format!("{case} --out {signal} --resume"));
        assert_same_end(&desk, ["whole", signal]);
        assert!(SnapshotFile::open(&history).unwrap().times().is_sorted_by(|a, b| a < b));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_reconstruction_leaves_no_draft() {
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    desk.succeeds("solve rotation --set points=64 --set t_end=0.1 --set snapshots=200 --out run");
    let files = || std::fs::read_dir(desk.path("")).unwrap().count();
    for signal in ["INT", "TERM"] {
        let mut work = desk.command("reconstruct run --time all --out u.h5");
        let mut work = work.stderr(Stdio::null()).spawn().unwrap();
        while work.try_wait().unwrap().is_none() && files() == 1 {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", work.id())]).status().unwrap();
        assert_eq!((work.wait().unwrap().code(), files()), (Some(130), 1));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_fit_in_memory_is_refused() {
    let (desk, binary) = (Desk::new(), env!("CARGO_BIN_EXE_ringless"));
    desk.succeeds("solve rotation --set points=32 --set t_end=0.1 --out run");
    let script = format!(
        "ulimit -v 1000000; '{binary}' reconstruct run --threads 1 --points 11000 --out u.npy"
    );
    let mut shell = std::process::Command::new("sh");
    let done = shell.args(["-c", &script]).current_dir(desk.path("")).output().unwrap();
    let said = String::from_utf8(done.stderr).unwrap();
    assert!(done.status.code() == Some(2) && said.contains("GB of memory"), "{said}");
}

/// A limit on a file's size fails a write just as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_that_keeps_the_snapshots() {
    let (desk, case) =
        (Desk::new(), "solve boussinesq --set points=64 --set t_end=1 --set snapshots=20");
    let script =
        format!("ulimit -f 900; exec '{}' {case} --out full", env!("CARGO_BIN_EXE_ringless"));
    let output = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), message.lines().count()), (Some(1), 1), "{message}");
    let kept = open(&desk, "full").times().len();
    assert!(kept > 1 && message.contains(&format!("its {kept} snapshots are intact")), "{message}");
    desk.succeeds(&format!("{case} --out full --resume"));
    desk.succeeds(&format!("{case} --out whole"));
    assert_same_end(&desk, ["whole", "full"]);
}

#[test]
fn impossible_runs_are_refused_at_once() {
    let desk = Desk::new();
    for (setting, phrase) in [
        // Only Linux says how much memory is free.
        #[cfg(target_os = "linux")]
        ("points=1000000", "GB of memory"),
        ("points=6.5", "whole"),
        ("gravity=1", "list"),
        ("poisson=multigrid", "bartels-stewart"),
        ("cuts=y=9", "outside"),
        ("initial=1/x", "(x, y) = (0, 0)"),
    ] {
        desk.fails(2, &format!("case boussinesq --set {setting}"), &[phrase]);
    }
    assert!(!desk.path("runs").exists());
    desk.fails(1, "case boussinesq --set points=64 --set dt=0.5", &["stability limit", "try dt="]);
}

#[test]
fn cuts_pictures_and_an_animation() {
    let desk = Desk::new();
    desk.succeeds("case boussinesq --set points=32,48 --set initial=sin(x)+cos(2*y) --set t_end=0.2 --set snapshots=3 --out run");
    desk.succeeds("reconstruct run --time 0 --cut y=3.91 --out row.csv");
    assert!(
        desk.columns("row.csv")
            .iter()
            .all(|(x, rho)| (rho - x.sin() - 7.82f64.cos()).abs() < 1e-12)
    );
    desk.succeeds("reconstruct run --time 0 --cut x=pi/3 --out column.csv");
    assert!(
        desk.columns("column.csv")
            .iter()
            .all(|(y, rho)| (rho - 0.75f64.sqrt() - (2.0 * y).cos()).abs() < 1e-12)
    );
    desk.succeeds("derive column.csv --out slope.csv");
    desk.succeeds("derive run/reconstruction.h5 --field rho_cut2 --axis y --out stored.csv");
    assert!(
        desk.read("slope.csv").starts_with("y,drho_dy\n")
            && desk.read("stored.csv").starts_with("y,")
    );
    desk.fails(2, "reconstruct run --out plane.csv --method fourier-pade", &["--cut"]);
    desk.fails(2, "reconstruct run --cut y=7 --out plane.csv", &["y = 7", "outside"]);

    desk.succeeds("plot run --field omega --out omega.png");
    desk.succeeds("plot run --out run.gif");
    let gif = std::fs::read(desk.path("run.gif")).unwrap();
    let frame_headers = gif.windows(3).filter(|bytes| bytes == b"\x21\xf9\x04").count();
    assert!(gif.starts_with(b"GIF89a") && frame_headers >= 3);
}

#[test]
fn whole_planes_at_every_time() {
    let desk = Desk::new();
    desk.succeeds("solve boussinesq --set points=64 --set snapshots=3 --out run");
    assert_eq!(desk.read("run/snapshots.xdmf").matches("<Time ").count(), 3);
    desk.write("all.xdmf", "the user's own");
    desk.succeeds("reconstruct run --time all --out all.h5 --plot all.png");
    assert_eq!(desk.read("all.xdmf"), "the user's own");
    let [raw, ours] = ["run/snapshots.h5", "all.h5"]
        .map(|name| ringless::output::snapshots::SnapshotFile::open(&desk.path(name)).unwrap());
    assert_eq!(
        (ours.times(), ours.layout().fields[0].attribute("method")),
        (raw.times(), Some("auto"))
    );
    for (frame, mass) in raw.series("mass").unwrap().into_iter().enumerate() {
        assert!(
            (ours.values("rho", frame).unwrap().iter().sum::<f64>() / (128.0 * 128.0) - mass).abs()
                < 1e-10
        );
    }
}
