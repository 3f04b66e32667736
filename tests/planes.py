"""Whole planes and volumes through the command line: gains, real images, and the files."""

import json
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from reading import DATA, assert_refused, ringless

sys.path.append(str(Path(__file__).resolve().parents[1] / "benches"))
import pictures  # noqa: E402

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
PERIODIC = "--grid fourier --grid-y fourier"


def run(arguments):
    done = ringless(arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def raw_own_and_estimate(data, points):
    np.save("in.npy", data)
    run(f"reconstruct in.npy {PERIODIC} --points {points} --force --method none --out raw.npy")
    run(f"reconstruct in.npy {PERIODIC} --points {points} --force --error --out own.npy")
    return np.load("raw.npy"), *np.load("own.npy")


def assert_gain(data, truth, least):
    raw, own, estimate = raw_own_and_estimate(data, len(truth))
    assert np.abs(raw - truth).mean() > least * np.abs(own - truth).mean()
    assert (np.abs(own - truth) <= estimate).mean() > 0.9


@pytest.mark.parametrize("name, gain", [("star", 100), ("oblique_shock", 10), ("slotted_disc", 5)])
def test_planes_from_other_programs_gain(name, gain):
    stored = np.load(DATA / "planes" / f"{name}.npz")
    assert_gain(stored["data"], stored["truth"], gain)


@pytest.mark.parametrize("noise, gain", [(0, 15), (0.02, 3)])
def test_the_phantom_gains(noise, gain):
    data = pictures.phantom_series(128) + np.random.default_rng(1).normal(0, noise, (128, 128))
    assert_gain(data, pictures.phantom(512), gain)


@pytest.mark.parametrize("factor", [2, 4])
def test_no_real_image_is_harmed(factor):
    images = [*pictures.photographs(pictures.UNSEEN), *pictures.brains(seen=False)]
    for name, image in images:
        raw, own, _ = raw_own_and_estimate(pictures.cut(image, factor), len(image))
        assert np.linalg.norm(own - image) < 1.01 * np.linalg.norm(raw - image), name


def test_a_lesion_of_one_voxel_keeps_its_contrast():
    brain = dict(pictures.brains(seen=True))["t1_coronal_slice"]
    for factor, (i, j) in [(2, (100, 90)), (2, (140, 160)), (4, (120, 100))]:
        marked = brain.copy()
        marked[i : i + factor, j : j + factor] += 0.3
        before, after = [
            np.array(raw_own_and_estimate(pictures.cut(image, factor), 256)[:2])
            for image in (brain, marked)
        ]
        raw, own = (after - before)[:, i + factor // 2, j + factor // 2]
        assert own > 0.9 * raw


def test_the_edges_and_the_estimate_are_in_the_json_and_in_the_file():
    np.save("in.npy", np.load(DATA / "planes" / "star.npz")["data"])
    said = json.loads(run(f"reconstruct in.npy {PERIODIC} --json --out out.h5 --plot out.png"))
    [edge] = said["edges"]
    assert edge["closed"] and said["error_estimate"]["mean"] < 2e-3
    with h5py.File("out.h5") as file:
        assert all(list(file["u_edges"][name]) == edge[name] for name in ("x", "y", "jump"))
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset("out.h5", engine=engine) as result:
            assert result.u_error_estimate.dims == result.u.dims == ("t", "y", "x")
    assert "u_error_estimate" in run("info out.h5")
    run("reconstruct out.h5 --method none --out again.npy")
    assert_refused(f"in.npy {PERIODIC} --method filter --error", "no error estimate")


def test_a_volume_goes_plane_by_plane_along_the_axis_that_is_named():
    star = np.load(DATA / "planes" / "star.npz")["data"]
    planes, x = np.array([star, star.T, 0 * star]), 2 * np.pi * np.arange(64) / 64
    coordinates = {"z": x, "depth": ("depth", [1.0, 2.0, 3.0], {"units": "m"}), "x": x}
    volume = xarray.Dataset({"u": (("z", "depth", "x"), planes.swapaxes(0, 1))}, coordinates)
    volume.to_netcdf("volume.nc")
    assert_refused("volume.nc --method filter", "--axis z")
    assert_refused("volume.nc --axis w", "depth")
    assert_refused("volume.nc --axis depth --cut x=1", "only a volume")

    said = run("reconstruct volume.nc --axis depth --out volume.npy")
    assert "each plane along depth by itself" in said and "depth = 2: Found 1 edge." in said
    frames = json.loads(run("reconstruct volume.nc --axis depth --json --out volume.h5"))
    found = [(frame["position"], len(frame["edges"])) for frame in frames]
    assert found == [(1, 1), (2, 1), (3, 0)]
    run("reconstruct volume.nc --axis depth --out volume.csv")
    result, table = np.load("volume.npy"), np.loadtxt("volume.csv", delimiter=",", skiprows=1)
    assert np.array_equal(table[:, 3], result.ravel()) and table[128, 1] == 2
    with h5py.File("volume.h5") as file:
        assert np.array_equal(file["u"], [result]) and list(file["y"]) == [1, 2, 3]
        assert file.attrs["format_version"] == 2 and set(file["u_edges/plane"]) == {0, 1}
    for number, plane in enumerate(planes):
        alone = raw_own_and_estimate(plane, 128)[1]
        np.testing.assert_allclose(result[:, number], alone, atol=1e-6)


@pytest.mark.parametrize("axis", "xyz")
def test_a_volume_is_stored_with_its_z_at_every_time(axis):
    sides = {name: np.arange(n) * 2 * np.pi / n for name, n in zip("zyx", [12, 10, 8], strict=True)}

    def truth(t, z, y, x):
        return t * np.sin(z) + np.cos(y) * np.sin(x)

    coordinates = {"t": [1.0, 2.0], **sides}
    u = truth(*np.meshgrid(*coordinates.values(), indexing="ij"))
    xarray.Dataset({"u": (tuple(coordinates), u)}, coordinates).to_netcdf("volume.nc")
    grids = "--grid fourier --grid-y fourier --grid-z fourier"
    run(f"reconstruct volume.nc {grids} --axis {axis} --time all --out volume.h5")
    with xarray.open_dataset("volume.h5") as file:
        assert file.u.dims == ("t", "z", "y", "x") and len(file[axis]) == len(sides[axis])
        assert abs(file.u - truth(file.t, file.z, file.y, file.x)).max() < 1e-12

    run("derive volume.h5 --axis z --out slope.h5")
    run("reconstruct slope.h5 --cut x=1 --cut y=2 --out line.csv")
    z, slope = np.loadtxt("line.csv", delimiter=",", skiprows=1).T
    assert abs(slope - 2 * np.cos(z)).max() < 1e-10


def test_a_plane_above_the_limit_goes_through_in_tiles():
    def truth(x, y):
        disc = np.hypot(x - 0.3, y[:, None] - 0.1) < 0.08
        return disc + 0.3 * np.sin(2 * np.pi * x) * np.cos(3 * y[:, None])

    # Periodic along x, and stored with y falling.
    x, y = np.arange(4400) / 4400, np.linspace(0, 0.5, 1950)
    xarray.DataArray(truth(x, y)[::-1], {"y": y[::-1], "x": x}, name="u").to_netcdf("in.nc")
    command = "reconstruct in.nc --grid fourier --grid-y uniform --points 1201"
    found = json.loads(run(f"{command} --out own.h5 --plot own.png --json"))
    assert found["parameters"]["tiles"] == 30 and found["grid_y"] == "uniform"
    assert len(found["edges"]) > 1 and {edge["curve"] for edge in found["edges"]} == {0}
    with h5py.File("own.h5") as file:
        own, estimate = file["u"][0], file["u_error_estimate"][0]
        errors = np.abs(own - truth(file["x"][:], file["y"][:]))
    assert np.median(errors) < 1e-12 and errors.mean() < 1e-4 and (errors <= estimate).mean() > 0.9
    run(f"{command} --out own.npy --error")
    assert np.array_equal(np.load("own.npy"), [own, estimate])


@pytest.mark.parametrize("t_end", [0.02, 0.06, 0.1])
def test_a_solver_s_resolved_plane_keeps_its_interpolant(t_end):
    assert ringless(f"solve burgers_plane --set t_end={t_end} --out run").returncode == 0
    assert b"raw interpolant" in ringless("reconstruct run --out u.h5").stdout
