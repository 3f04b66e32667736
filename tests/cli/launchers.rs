//! The command where a launcher's variables are set. `tests/mpi/` has the real launcher.

use std::process::{Command, Stdio};

use crate::common::Desk;

const LAUNCHES: [&str; 5] = [
    "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4",
    "SLURM_PROCID=3 SLURM_STEP_NUM_TASKS=4",
    "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2",
    "PMI_RANK=2 PMI_SIZE=8",
    "PMI_RANK=1 PALS_RANKID=1",
];

fn under(launch: &str, mut command: Command) -> Command {
    command.envs(launch.split(' ').filter_map(|variable| variable.split_once('=')));
    command
}

#[test]
fn inherited_variables_stop_no_command_and_silence_none() {
    for launch in LAUNCHES {
        let desk = Desk::new();
        let run = |arguments| under(launch, desk.command(arguments)).output().unwrap();
        for (arguments, phrase) in [
            ("solve burgers_legendre --set points=17", "snapshots.h5"),
            ("reconstruct runs/burgers_legendre --out u.csv", "u.csv"),
            ("--version", "ringless"),
        ] {
            let output = run(arguments);
            assert!(
                output.status.success() && String::from_utf8_lossy(&output.stdout).contains(phrase)
            );
        }
        for wrong in ["solve missing.toml", "reconstruct", "info missing.csv"] {
            let output = run(wrong);
            assert!(
                output.status.code() == Some(2) && !output.stderr.is_empty(),
                "{launch}: {wrong}"
            );
        }
        assert_eq!(desk.path("runs").read_dir().unwrap().count(), 1);
    }
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_run_that_could_be_shared_says_that_it_is_alone() {
    for launch in LAUNCHES {
        let desk = Desk::new();
        for (flag, warns) in [("--force", true), ("--alone", false)] {
            let command =
                desk.command(&format!("solve boussinesq --set points=16 --set t_end=0.1 {flag}"));
            let output = under(launch, command).output().unwrap();
            assert!(output.status.success());
            assert_eq!(String::from_utf8_lossy(&output.stderr).contains("no MPI"), warns);
        }
    }
}

#[test]
fn copies_of_one_run_are_refused_and_other_runs_are_not() {
    for (out, folder, phrase) in
        [("", "runs/advection", "this same run"), (" --out a", "a", "is in use")]
    {
        let (desk, long) = (Desk::new(), format!("solve advection --set t_end=1e5{out}"));
        let mut first =
            under(LAUNCHES[4], desk.command(&long)).stderr(Stdio::null()).spawn().unwrap();
        while !desk.path(folder).join("snapshots.h5").exists()
            && first.try_wait().unwrap().is_none()
        {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let [copy, other] = [&long, "solve advection"]
            .map(|arguments| under(LAUNCHES[4], desk.command(arguments)).output().unwrap());
        first.kill().and_then(|()| first.wait()).unwrap();
        assert!(
            copy.status.code() == Some(2) && String::from_utf8_lossy(&copy.stderr).contains(phrase)
        );
        assert!(other.status.success());
        // A killed run leaves its lock's file, but no lock.
        let again = desk.succeeds(&format!("solve advection --force --out {folder}"));
        assert!(again.contains(folder) && !desk.path(folder).join(".ringless.lock").exists());
    }
}
