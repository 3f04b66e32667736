"""The command under Open MPI's `mpirun`.

RINGLESS_MPI names a build with the feature `mpi`, and RINGLESS one without.
"""

import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

WITH, WITHOUT = os.environ["RINGLESS_MPI"], os.environ["RINGLESS"]
# On this host alone, also as root and on few cores, and without the launcher's own remarks.
MPIRUN = (
    "mpirun --quiet --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader"
    " --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1"
).split()
LONG = "--set points=256 --set t_end=500 --set snapshots=10000 --set viscosity=0.01"


def command(ranks, arguments, program=(WITH,)):
    return [*(MPIRUN + ["-n", str(ranks)] if ranks else []), *program, *arguments.split()]


def run(folder, *arguments, **options):
    line = command(*arguments, **options)
    return subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=600)


def succeeds(folder, *arguments):
    done = run(folder, *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def assert_one_message(done, code, phrase):
    assert (done.returncode, done.stdout) == (code, ""), done.stderr
    assert len(done.stderr.splitlines()) == 1 and phrase in done.stderr, done.stderr


def complete(path):
    """The snapshots that have a time, by the reference library."""
    with h5py.File(path) as file:
        return {name: file[name][: len(file["t"])] for name in file if name not in "xyz"}


def assert_same(one, other, names=("snapshots.h5", "history.h5")):
    for name in names:
        a, b = complete(one / name), complete(other / name)
        assert a.keys() == b.keys() and len(a["t"]) > 1
        for key in a:
            np.testing.assert_allclose(a[key], b[key], rtol=0, atol=1e-12)


@pytest.mark.parametrize("ranks, threads", [(2, 1), (3, 2), (4, 1)])
def test_ranks_write_what_one_process_writes(tmp_path, ranks, threads):
    solve = "solve boussinesq --set points=500,360 --set t_end=0.1"
    succeeds(tmp_path, 0, f"{solve} --out one")
    said = succeeds(tmp_path, ranks, f"{solve} --threads {threads} --out many")
    assert said == "Snapshots: many/snapshots.h5\n"
    assert_same(tmp_path / "one", tmp_path / "many")


@pytest.mark.parametrize("ranks, points", [(2, "96"), (3, "24,20,16")])
def test_ranks_share_a_gas(tmp_path, ranks, points):
    case = f"case explosion --set points={points} --set baseline=false"
    succeeds(tmp_path, 0, f"{case} --out one")
    assert succeeds(tmp_path, ranks, f"{case} --out many").count("Report:") == 1
    assert_same(tmp_path / "one", tmp_path / "many", ["snapshots.h5"])


def test_a_run_resumes_on_other_ranks_and_ends_with_one_report(tmp_path):
    for out, counts in {"one": [0, 0, 0], "many": [3, 0, 2]}.items():
        for verb, count, end in zip(["solve", "solve", "case"], counts, [0.3, 0.6, 1], strict=True):
            case = f"boussinesq --set points=64 --set t_end={end}"
            said = succeeds(tmp_path, count, f"{verb} {case} --out {out} --resume")
        assert said.count("Report:") == 1
    assert_same(tmp_path / "one", tmp_path / "many")


def test_ranks_with_other_processors_agree_on_a_level(tmp_path):
    solve = "solve boussinesq --set points=96 --set t_end=0.3 --out"
    succeeds(tmp_path, 0, f"{solve} one")
    second = f": -n 1 env RINGLESS_SIMD=scalar {WITH} {solve} many"
    succeeds(tmp_path, 1, f"{solve} many {second}")
    assert_same(tmp_path / "one", tmp_path / "many", ["snapshots.h5"])


@pytest.mark.parametrize(
    "arguments, phrase",
    [
        ("solve boussinesq --set points=63", "cannot be split"),
        ("solve missing.toml", "missing.toml"),
        ("solve boussinesq --set initial=sqrt(6-y)", "`initial` is NaN"),
    ],
)
def test_a_refusal_is_said_once_and_leaves_nothing(tmp_path, arguments, phrase):
    assert_one_message(run(tmp_path, 3, arguments), 2, phrase)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "program, arguments, cause, conflict",
    [
        (WITHOUT, f"boussinesq {LONG}", "this build has no MPI", "this same run"),
        (WITHOUT, f"boussinesq {LONG} --out here", "this build has no MPI", "is in use"),
        (WITH, "advection --set t_end=1e5", "cannot be split", "this same run"),
    ],
)
def test_copies_that_cannot_share_a_run_are_refused(tmp_path, program, arguments, cause, conflict):
    done = run(tmp_path, 3, f"solve {arguments}", program=[program])
    assert done.returncode == 2 and cause in done.stderr and conflict in done.stderr
    assert len(list(tmp_path.rglob("case.toml"))) <= 1


@pytest.mark.parametrize("program", [WITH, WITHOUT])
@pytest.mark.parametrize("case", ["advection", "boussinesq --set points=32"])
@pytest.mark.parametrize("before, after", [("", "--out $OWN"), ("mkdir $OWN; cd $OWN;", "")])
def test_a_script_on_each_rank_may_make_runs_of_its_own(tmp_path, program, case, before, after):
    script = f"OWN=run$OMPI_COMM_WORLD_RANK; {before} {program} solve {case} {after}"
    done = run(tmp_path, 2, "", program=["sh", "-c", script])
    assert done.returncode == 0 and "runs alone" in done.stderr
    assert len(list(tmp_path.glob("run*/**/snapshots.h5"))) == 2


@pytest.mark.parametrize("program", [WITH, WITHOUT])
def test_a_command_beside_another_program_does_its_work(tmp_path, program):
    succeeds(tmp_path, 0, "solve advection --out run")
    done = run(tmp_path, 1, f": -n 1 {program} reconstruct run --out u.csv", program=["true"])
    assert done.returncode == 0 and (tmp_path / "u.csv").exists()


@pytest.mark.parametrize("flag", ["", "--alone"])
def test_a_run_on_one_rank_does_not_wait_for_ever(tmp_path, flag):
    solve = f"RINGLESS_MPI_WAIT=1 {WITH} solve boussinesq --set points=32 --out run {flag}"
    wait = "until [ -e run/snapshots.xdmf ]; do sleep 0.1; done"
    script = f"if [ $OMPI_COMM_WORLD_RANK = 1 ]; then {solve}; else {wait}; fi"
    done = run(tmp_path, 2, "", program=["sh", "-c", script])
    assert "Snapshots: run" in done.stdout and ("did not join" in done.stderr) == (not flag)
    assert complete(tmp_path / "run/snapshots.h5")["t"][-1] == 3


@pytest.mark.parametrize("of_another_job", [[], ["PMIX_RANK=0", "PMIX_NAMESPACE=slurm.pmix.7.0"]])
def test_slurm_s_variables_alone_start_no_mpi(tmp_path, of_another_job):
    shell = ["env", "SLURM_JOB_ID=8", "SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=4"]
    shell += [*of_another_job, WITH]
    done = run(tmp_path, 0, "solve boussinesq --set points=32", program=shell)
    assert done.returncode == 0 and "--mpi=pmix" in done.stderr


def test_a_launcher_that_gives_no_count_is_asked_for_it(tmp_path):
    script = (
        "unset OMPI_COMM_WORLD_SIZE; PALS_RANKID=$OMPI_COMM_WORLD_RANK"
        f" {WITH} solve boussinesq --set points=32"
    )
    done = run(tmp_path, 3, "", program=["sh", "-c", script])
    assert (done.returncode, done.stdout) == (0, "Snapshots: runs/boussinesq/snapshots.h5\n")


def test_a_killed_run_resumes_across_a_refinement(tmp_path):
    solve = "solve boussinesq --set points=384 --set start_points=16 --set initial=sin(x)*cos(y)"
    solve += " --set t_end=4 --set snapshots=9 --resume --out"
    succeeds(tmp_path, 0, f"{solve} one")
    path = tmp_path / "many/snapshots.h5"
    with subprocess.Popen(command(3, f"{solve} many"), cwd=tmp_path) as launcher:
        while not (path.exists() and path.stat().st_size > 8e6):
            assert launcher.poll() is None
            time.sleep(0.002)
        os.kill(process_of(launcher.pid, 1), signal.SIGKILL)
    killed_on = complete(path)["points_x"][-1]
    succeeds(tmp_path, 2, f"{solve} many")
    one, many = complete(tmp_path / "one/snapshots.h5"), complete(path)
    assert killed_on < many["points_x"][-1]
    for name in one:
        np.testing.assert_allclose(many[name], one[name], rtol=0, atol=1e-10)


def test_a_script_on_each_rank_may_share_one_run(tmp_path):
    script = f"{WITH} solve boussinesq --set points=32 --set initial=1 --out run || exit"
    done = run(tmp_path, 3, "", program=["sh", "-c", script])
    assert (done.returncode, done.stdout, done.stderr) == (0, "Snapshots: run/snapshots.h5\n", "")


def test_a_blow_up_ends_all_ranks(tmp_path):
    unstable = "--set points=64 --set filter_order=0 --set cfl=3.9 --set t_end=50"
    assert_one_message(run(tmp_path, 3, f"solve boussinesq {unstable} --out run"), 1, "blew up")
    assert np.isfinite(complete(tmp_path / "run/snapshots.h5")["rho"]).all()


def test_a_full_disk_ends_all_ranks(tmp_path):
    limited = ["prlimit", "--fsize=9000000", WITH]
    done = run(tmp_path, 3, f"solve boussinesq {LONG} --out run", program=limited)
    assert_one_message(done, 1, "its 8 snapshots are intact")
    assert complete(tmp_path / "run/snapshots.h5")["rho"].shape == (8, 256, 256)


def process_of(launcher, rank):
    children = Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split()
    mark = f"OMPI_COMM_WORLD_RANK={rank}\0".encode()
    return next(int(pid) for pid in children if mark in Path(f"/proc/{pid}/environ").read_bytes())


@pytest.mark.parametrize("rank", [0, 2])
@pytest.mark.parametrize("sign", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_to_any_rank_ends_all_and_loses_nothing(tmp_path, rank, sign):
    line = command(3, f"solve boussinesq {LONG} --out run")
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    path = tmp_path / "run/snapshots.h5"
    with subprocess.Popen(line, cwd=tmp_path, **pipes) as launcher:
        try:
            while not (path.exists() and path.stat().st_size > 4e6):
                assert launcher.poll() is None
                time.sleep(0.05)
            os.kill(process_of(launcher.pid, rank), sign)
            said = launcher.communicate(timeout=120)
        finally:
            launcher.terminate()
    if sign == signal.SIGTERM:
        done = subprocess.CompletedProcess(line, launcher.returncode, *said)
        assert_one_message(done, 130, "with a last snapshot")
    assert launcher.returncode != 0
    before = complete(path)
    assert len(before["t"]) >= 3 and np.ptp(before["rho"].mean(axis=(1, 2))) < 1e-12

    end = before["t"][-1] + 0.05
    later = f"--set points=256 --set viscosity=0.01 --set t_end={end}"
    succeeds(tmp_path, 2, f"solve boussinesq {later} --out run --resume")
    after = complete(path)
    assert after["t"][-1] == end and np.array_equal(after["rho"][: len(before["t"])], before["rho"])
