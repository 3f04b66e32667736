"""The command RINGLESS_ARM, which is a build for ARM under its emulator, agrees with RINGLESS."""

import json
import os
import subprocess

import h5py
import numpy as np
import pytest

PROGRAMS = {"native": [os.environ["RINGLESS"]], "arm": os.environ["RINGLESS_ARM"].split()}


def on_both(folder, arguments, level=""):
    printed = []
    for name, program in PROGRAMS.items():
        (folder / name).mkdir(exist_ok=True)
        variables = os.environ | {"RINGLESS_SIMD": level if name == "arm" else ""}
        line = [*program, *arguments.split(), "--threads", "1"]
        printed.append(subprocess.check_output(line, cwd=folder / name, env=variables))
    return printed


def assert_agree(folder, path, fields, tolerance):
    with h5py.File(folder / "native" / path) as native, h5py.File(folder / "arm" / path) as arm:
        for field in fields:
            np.testing.assert_allclose(arm[field], native[field], rtol=0, atol=tolerance)


def test_the_main_case_and_its_reconstruction(tmp_path):
    on_both(tmp_path, "solve burgers_legendre --out run")
    assert_agree(tmp_path, "run/snapshots.h5", ["u"], 1e-10)
    native, arm = map(json.loads, on_both(tmp_path, "reconstruct run --out u.h5 --measure --json"))
    assert_agree(tmp_path, "u.h5", ["u"], 1e-9)
    assert arm["jumps"][0]["x"] == pytest.approx(native["jumps"][0]["x"], abs=1e-9)
    assert arm["measures"]["mean_error"]["result"] < 1e-5


@pytest.mark.parametrize("level", ["neon", "scalar"])
@pytest.mark.parametrize(
    "case, fields",
    [
        ("boussinesq --set points=48,40 --set t_end=0.5", ["rho", "omega"]),
        ("explosion --set points=24 --set t_end=0.1 --set start=samples", ["rho", "p"]),
    ],
)
def test_each_vector_level(tmp_path, case, fields, level):
    on_both(tmp_path, f"solve {case} --set snapshots=2 --out run", level)
    assert_agree(tmp_path, "run/snapshots.h5", fields, 1e-11)
