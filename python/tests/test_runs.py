"""`solve`, `exact` and `open`."""

import math
import os
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
import ringless
import xarray
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("error::ringless.RinglessWarning")


def allow_coarse_grids():
    warnings.filterwarnings(
        "ignore", ".*(too short for this grid|narrower than a cell|resolves the flow only)"
    )


def test_the_main_case_writes_nothing_and_knows_its_solution():
    run = ringless.solve("burgers_legendre")
    fit, x = ringless.reconstruct(run.u[-1]), np.linspace(-1, 1, 2001)
    truth = ringless.exact(run, x)
    assert np.abs(fit(x) - truth).mean() < 0.01 * np.abs(fit.raw(x) - truth).mean()
    assert fit.jumps[0].x == pytest.approx(np.pi / 2 - 1, abs=1e-4)
    assert_array_equal(run.u_exact[3], ringless.exact(run.isel(t=3), run.x))
    assert not os.listdir()


def test_a_finer_run_is_not_called_exact():
    assert list(ringless.solve("shock_entropy", points=64, t_end=0.1)) == ["rho", "u", "p"]
    with pytest.raises(ValueError, match="no exact solution"):
        ringless.exact("shock_entropy", [0])


def test_keys_take_pythons_types():
    allow_coarse_grids()
    times = np.array([0, 0.125, 0.25])
    keys = {
        "points": np.int32(40),
        "t_end": np.float32(0.25),
        "snapshots": times,
        "interval": (0, "2*pi"),
    }
    run = ringless.solve(
        "advection", **keys, scheme="fourier", dt=None, compare=[{"label": "f", "method": "filter"}]
    )
    assert_array_equal(run.t, times)
    assert_allclose(run.x, ringless.nodes("fourier", 40))
    Path("mine.toml").write_text(run.case)
    xarray.testing.assert_identical(ringless.solve(Path("mine.toml")), run)


def masked(x):
    u = np.zeros_like(x)
    u[abs(x) < 0.4] = 1
    return u


@pytest.mark.parametrize(
    "formula, function",
    [
        ("0.5 + sin(pi*x)", lambda x: 0.5 + np.sin(np.pi * x)),
        ("0.5 + sin(pi*x)", lambda x: 0.5 + math.sin(math.pi * x)),
        ("if(abs(x) < 0.4, 1, 0)", lambda x: 1 if abs(x) < 0.4 else 0),
        ("if(abs(x) < 0.4, 1, 0)", masked),
        ("2", lambda x: 2),
    ],
)
def test_a_function_is_as_good_as_its_formula(formula, function):
    theirs, ours = [
        ringless.solve("burgers_legendre", points=48, t_end=0.5, snapshots=2, initial=u)
        for u in (formula, function)
    ]
    xarray.testing.assert_allclose(ours, theirs, atol=1e-9)
    assert "u_exact" in ours
    assert_allclose(ringless.exact(ours, 0.1, initial=function), ringless.exact(theirs, 0.1))
    with pytest.raises(ValueError, match="set it again"):
        ringless.exact(ours, 0.1)


def test_functions_on_a_plane_and_for_a_system():
    allow_coarse_grids()
    for case, formulas, functions in [
        (
            "rotation",
            {"initial": "hypot(x - 0.5, y - 0.7) < 0.2"},
            {"initial": lambda x, y: np.hypot(x - 0.5, y - 0.7) < 0.2},
        ),
        (
            "boussinesq",
            {"initial_omega": "sin(x)*cos(2*y)"},
            {"initial_omega": lambda x, y: np.sin(x) * np.cos(2 * y)},
        ),
        (
            "sod",
            {"initial_p": "if(x < 0.5, 2, 0.1)"},
            {"initial_p": lambda x: np.where(x < 0.5, 2, 0.1)},
        ),
    ]:
        runs = [
            ringless.solve(case, points=32, t_end=0.05, snapshots=2, **keys)
            for keys in (formulas, functions)
        ]
        xarray.testing.assert_allclose(*runs, atol=1e-10)


@pytest.mark.parametrize("scheme", ["fourier", "legendre", "chebyshev", "fd4", "weno5"])
def test_an_array_is_taken_at_the_nodes(scheme):
    allow_coarse_grids()
    keys = {"scheme": scheme, "t_end": 0.1, "snapshots": 2}
    theirs = ringless.solve(
        "advection", points=40, initial="sin(pi*x) + (abs(x) < 0.5)", start="samples", **keys
    )
    ours = ringless.solve("advection", initial=theirs.u[0], **keys)
    assert_allclose(ours.u, theirs.u, atol=1e-12)
    assert "u_exact" not in ours


def test_an_array_on_a_plane_sets_both_counts_of_points():
    x, y = ringless.nodes("fourier", 32), ringless.nodes("fourier", 24)
    rho = np.sin(x) * np.cos(2 * y[:, None])
    assert_allclose(ringless.solve("boussinesq", initial=rho, t_end=0.01).rho[0], rho, atol=1e-13)


def test_an_array_that_is_not_taken_whole_gets_a_warning():
    with pytest.warns(ringless.RinglessWarning, match="first snapshot differs"):
        ringless.solve("advection", initial=np.repeat([0, 1], 8), elements=2, t_end=0.01)


def test_a_planes_exact_solution_waits_until_it_is_used():
    allow_coarse_grids()
    height = 1
    keys = {"points": 16, "snapshots": 3, "initial": lambda x, y: height * np.sin(2 * np.pi * x)}
    run, later = ringless.solve("rotation", **keys), ringless.solve("rotation", **keys)
    assert_allclose(run.u_exact[0, 3], np.sin(2 * np.pi * run.x), atol=1e-14)
    assert_array_equal(pickle.loads(pickle.dumps(run.copy(deep=True))).u_exact, run.u_exact)
    height = 2
    with pytest.raises(ValueError, match="has changed"):
        later.u_exact.load()


@pytest.mark.parametrize(
    "function", [np.cbrt, np.sign, lambda x: np.sin(900 * x), lambda x: np.float32(x)]
)
def test_a_function_is_known_to_rounding_between_the_nodes(function):
    x = np.random.default_rng(0).uniform(-1, 1, 1000) ** 5
    assert_allclose(
        ringless.exact("function", x, initial=function), function(x), atol=1e-12, rtol=0
    )


def test_a_functions_exception_is_its_callers():
    calls = []

    def failing(x):
        calls.append(x)
        return x + {}[0] if len(calls) > 6 else x

    with pytest.raises(KeyError):
        ringless.solve("burgers_legendre", initial=failing)
    assert len(calls) == 7


def test_a_folder_is_never_replaced_unasked_and_resumes_only_its_own_data():
    keys = {"points": 32, "initial": np.sin, "snapshots": [0, 0.1], "dt": 0.01, "out": "run"}
    ringless.solve("burgers_fourier", t_end=0.1, **keys)
    with pytest.raises(ValueError, match="force=True"):
        ringless.solve("burgers_fourier", t_end=0.2, **keys)
    with pytest.raises(ValueError, match="`initial` was"):
        ringless.solve("burgers_fourier", t_end=0.2, resume=True, **{**keys, "initial": np.cos})
    resumed = ringless.solve("burgers_fourier", t_end=0.2, resume=True, **keys)
    assert_array_equal(ringless.open("run").u, resumed.u)
    whole = ringless.solve("burgers_fourier", t_end=0.2, force=True, **keys)
    xarray.testing.assert_allclose(resumed, whole, atol=1e-13)


def test_a_file_keeps_its_grids_and_units():
    x, y = ringless.nodes("fourier", 16), ringless.nodes("chebyshev-gauss", 12)[::-1]
    fields = {
        "h": (("time", "x", "z"), np.sin(x)[:, None] * y * np.ones((3, 1, 1)), {"units": "m"}),
        "bad": ("x", x * np.nan),
    }
    xarray.Dataset(
        fields, {"time": [0.0, 0.5, 1.0], "x": x, "z": ("z", y, {"units": "km"})}
    ).to_netcdf("in.nc")
    with pytest.warns(ringless.RinglessWarning, match="left out.*bad"):
        found = ringless.open("in.nc")
    assert (list(found), found.h.units, found.z.units) == (["h"], "m", "km")
    assert (found.x.grid, found.z.grid, found.h.dims) == (
        "fourier",
        "chebyshev-gauss",
        ("time", "z", "x"),
    )
    assert_allclose(found.h[-1], found.z * np.sin(found.x), atol=1e-14)
    assert ringless.open("in.nc", "h", time=0.5).time == 0.5
    with pytest.raises(ValueError, match="bad"):
        ringless.open("in.nc", "bad")


def test_a_table_on_uneven_points_opens():
    x = np.sinh(np.linspace(0, 1, 60))
    np.savetxt("in.csv", np.c_[x, x**3], delimiter=",", header="r,v", comments="")
    assert_allclose(ringless.derive(ringless.open("in.csv").v), 3 * x**2, atol=1e-9)


def test_a_run_that_erases_its_wave_warns(tmp_path):
    for out in [None, tmp_path / "run"]:
        with pytest.warns(UserWarning, match="too short for this grid"):
            ringless.solve("advection", initial="sin(10*pi*x)", points=30, out=out)


def test_a_volume_starts_from_a_function_or_an_array():
    def density(x, y, z):
        return 3 + x + y * z / 2

    keys = {"t_end": 0.01, "initial_p": 1, "boundary": "wall"}
    run = ringless.solve("explosion", points=(12, 10, 8), initial=density, **keys)
    given = density(run.x, run.y, run.z)
    np.testing.assert_allclose(run.rho[0], given.transpose("z", "y", "x"), rtol=1e-14)
    again = ringless.solve("explosion", initial=given, **keys)
    np.testing.assert_allclose(again.rho, run.rho, rtol=1e-13)
