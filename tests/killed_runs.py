"""A run's files stay whole if it is killed before any of its writes, or read while it goes on."""

import contextlib
import itertools
import os
import shutil
import subprocess

import h5py
import numpy as np
import pytest

KILLER = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>

static void count(void) {
    static int calls;
    if (++calls == atoi(getenv("KILL_AT"))) raise(SIGKILL);
}
long pwrite64(int file, const void *bytes, size_t size, long at) {
    count();
    return ((long (*)(int, const void *, size_t, long))dlsym(RTLD_NEXT, "pwrite64"))(
        file, bytes, size, at);
}
int ftruncate64(int file, long length) {
    count();
    return ((int (*)(int, long))dlsym(RTLD_NEXT, "ftruncate64"))(file, length);
}
"""


def solve(case, folder, *more, **variables):
    line = [os.environ["RINGLESS"], "solve", *case.split(), "--out", folder, *more]
    return subprocess.run(line, env=os.environ | variables, capture_output=True, text=True)


def timed(folder, with_attributes):
    """What has a time in each file, by the reference library."""
    arrays = {}
    for path in folder.glob("*.h5"):
        with h5py.File(path) as file:
            if with_attributes:
                assert "t_end" in dict(file.attrs)["case"]
            count = len(file["t"])
            arrays |= {(path.name, name): file[name][:count] for name in set(file) - set("xyz")}
            assert all(len(file[name]) >= count for name in set(file) - set("xyz"))
    return arrays


@pytest.mark.parametrize(
    "earlier, case",
    [
        (None, "sod --set points=32 --set snapshots=7"),
        (None, "boussinesq --set points=16 --set t_end=0.1 --set snapshots=3"),
        # The resumed run crosses into the second chunk of the times, and replaces the stored case.
        (
            "kdv --set points=32 --set dt=1e-4 --set t_end=0.061 --set snapshots=62",
            "kdv --set points=32 --set dt=1e-4 --set t_end=0.065 --set snapshots=66",
        ),
    ],
)
def test_a_kill_before_any_write_loses_nothing(tmp_path, earlier, case):
    killer, start, whole, run = (tmp_path / name for name in ("killer.so", "start", "whole", "run"))
    compiler = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", killer, "-ldl"]
    subprocess.run(compiler, input=KILLER, text=True, check=True)
    start.mkdir()
    assert earlier is None or solve(earlier, start).returncode == 0
    assert solve(case, shutil.copytree(start, whole), "--resume").returncode == 0
    expected = timed(whole, with_attributes=True)

    for call in itertools.count(1):
        shutil.rmtree(run, ignore_errors=True)
        shutil.copytree(start, run)
        if solve(case, run, "--resume", LD_PRELOAD=str(killer), KILL_AT=str(call)).returncode == 0:
            break
        kept = timed(run, with_attributes=False)
        assert earlier is None or len(kept["snapshots.h5", "t"]) >= 62
        for key, values in kept.items():
            truth = expected[key][: len(values)]
            np.testing.assert_allclose(values, truth, atol=1e-9, err_msg=f"{call} {key}")

        resumed = solve(case, run, "--resume")
        assert resumed.returncode == 0, (call, resumed.stderr)
        finished = timed(run, with_attributes=True)
        for key, truth in expected.items():
            np.testing.assert_allclose(finished[key], truth, atol=1e-9, err_msg=f"{call} {key}")
    assert call > 50


def test_a_reader_during_a_run_sees_only_whole_snapshots(tmp_path):
    line = [os.environ["RINGLESS"], "solve", "burgers_fourier", "--set", "snapshots=200"]
    lengths = set()
    with subprocess.Popen([*line, "--out", tmp_path / "run"]) as run:
        while run.poll() is None:
            with contextlib.suppress(OSError), h5py.File(tmp_path / "run/snapshots.h5") as file:
                lengths.add((len(file["t"]), len(file["u"])))
    assert run.returncode == 0 and len(lengths) > 1
    assert all(times == fields for times, fields in lengths)
