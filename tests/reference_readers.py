"""Our HDF5 files, read by the reference library through h5py, netCDF4, h5netcdf and xarray.

Run by `.ci/run`: `RINGLESS=target/debug/ringless pytest tests/reference_readers.py`.
"""

import json
import os
import subprocess
import time

import h5netcdf
import h5py
import netCDF4
import numpy as np
import pytest
import tomllib
import xarray

TIMES = [0.0, 0.05, 0.1]


def ringless(*arguments):
    subprocess.run([os.environ["RINGLESS"], *map(str, arguments)], check=True)


def solution(x, t):
    """The default Burgers case before its shock, from the characteristics."""
    u = np.zeros_like(x)
    for _ in range(200):
        u = 0.5 + np.sin(np.pi * (x - 2 * u * t))
    return u


def lobatto(points):
    inner = np.polynomial.Legendre.basis(points - 1).deriv().roots()
    return np.concatenate([[-1], inner, [1]])


def by_h5py(path):
    with h5py.File(path) as file:
        u = file["u"]
        names = tuple(dim[0].name.lstrip("/") for dim in u.dims)
        return names, u.dims[0][0][:], u.dims[1][0][:], u[:]


def by_netcdf(opener):
    def read(path):
        with opener(path, "r") as file:
            assert file.dimensions["t"].isunlimited()
            t, x, u = (np.asarray(file.variables[name][:]) for name in "txu")
            return file.variables["u"].dimensions, t, x, u

    return read


def by_xarray(**options):
    def read(path):
        with xarray.open_dataset(path, **options) as data:
            assert set(data.coords) == {"t", "x"}
            return data.u.dims, data.t.values, data.x.values, data.u.values

    return read


READERS = {
    "h5py": by_h5py,
    "netCDF4": by_netcdf(netCDF4.Dataset),
    "h5netcdf": by_netcdf(h5netcdf.File),
    "xarray": by_xarray(),
    "xarray-h5netcdf": by_xarray(engine="h5netcdf"),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A run that was resumed, so that its file has been through every way of writing."""
    folder = tmp_path_factory.mktemp("run")
    case = ["burgers_legendre", "--set", "points=161", "--out", folder]
    ringless("solve", *case, "--set", "t_end=0.05", "--set", "snapshots=2")
    with h5py.File(folder / "snapshots.h5") as held:
        ringless("case", *case, "--set", "t_end=0.1", "--set", "snapshots=3", "--resume")
        assert held["u"][:].shape == (2, 161)
    return folder


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    "name, nodes",
    [("snapshots.h5", lobatto(161)), ("reconstruction.h5", np.linspace(-1, 1, 641))],
)
def test_values_dimensions_and_coordinates(run, reader, name, nodes):
    dimensions, t, x, u = READERS[reader](run / name)
    assert dimensions == ("t", "x")
    assert list(t) == TIMES
    assert u.dtype == np.float64
    np.testing.assert_allclose(x, nodes, rtol=0, atol=1e-13)
    np.testing.assert_allclose(u, [solution(x, t) for t in TIMES], rtol=0, atol=1e-6)


def test_attributes(run):
    with xarray.open_dataset(run / "snapshots.h5") as data:
        assert data.attrs["format_version"] == 1
        assert data.attrs["program_version"]
        assert tomllib.loads(data.attrs["case"]) == tomllib.loads((run / "case.toml").read_text())
        assert data.x.attrs["grid"] == "legendre-lobatto"
        assert list(data.x.attrs["interval"]) == [-1, 1]
    with xarray.open_dataset(run / "reconstruction.h5") as data:
        papers = {"u_paper_20_0", "u_paper_20_4", "u_paper_20_8"}
        assert set(data) == {"u", "u_error_estimate", "u_pade", *papers}
        assert data.u.attrs["method"] == "auto"
        assert data.u_paper_20_8.attrs["method"] == "pade-legendre"
        last = json.loads(data.u_paper_20_8.attrs["parameters"])[-1]
        assert (last["numerator"], last["denominator"]) == (20, 8)
    for name in ["snapshots.h5", "reconstruction.h5"]:
        assert os.fsencode(run) not in (run / name).read_bytes()


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_planes(tmp_path, engine):
    """A density that only diffuses, on a rectangle."""
    settings = ["points=32,16", "interval_y=0,pi", "gravity=0,0", "diffusivity=0.1", "dt=0.01"]
    settings += ["initial=2 + sin(x)*cos(2*y)", "t_end=1", "cuts=y=1,x=2"]
    ringless("case", "boussinesq", "--out", tmp_path, *(f"--set={s}" for s in settings))

    def check(rho, dimensions, x, y):
        assert rho.dims == dimensions
        exact = 2 + np.exp(-0.5 * rho.t) * np.sin(x) * np.cos(2 * y)
        assert abs(rho - exact).max() < 1e-5

    with xarray.open_dataset(tmp_path / "snapshots.h5", engine=engine) as data:
        check(data.rho, ("t", "y", "x"), data.x, data.y)
        assert data.omega.shape == (2, 16, 32)
        assert data.mass.dims == ("t",)
    with xarray.open_dataset(tmp_path / "history.h5", engine=engine) as data:
        check(data.rho, ("t", "x"), data.x, 1)
        np.testing.assert_allclose(data.t, np.linspace(0, 1, 21), atol=1e-12)
        np.testing.assert_allclose(data.mass, 2)
    with xarray.open_dataset(tmp_path / "reconstruction.h5", engine=engine) as data:
        check(data.rho_cut1, ("t", "x"), data.x, 1)
        check(data.rho_cut2, ("t", "y"), 2, data.y)


def test_reading_during_a_run(tmp_path):
    settings = ["--set", "points=64", "--set", "snapshots=101", "--out", tmp_path]
    run = subprocess.Popen([os.environ["RINGLESS"], "solve", "boussinesq", *settings])
    while run.poll() is None:
        try:
            file = h5py.File(tmp_path / "snapshots.h5")
        except OSError:  # not there yet, or in the middle of a snapshot
            continue
        with file:
            time.sleep(0.15)
            assert len(file["t"]) == len(file["rho"])
            assert np.isfinite(file["rho"][:]).all()
    assert run.returncode == 0
    with h5py.File(tmp_path / "snapshots.h5") as file:
        np.testing.assert_allclose(file["t"][:], np.linspace(0, 3, 101))
