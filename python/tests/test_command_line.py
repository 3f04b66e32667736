"""The same numbers as the command line, bit for bit."""

import dataclasses
import json

import numpy as np
import pytest
import ringless
import xarray

pytestmark = pytest.mark.filterwarnings("ignore::ringless.RinglessWarning")
equal = np.testing.assert_array_equal
ANYWHERE = [
    "auto",
    "piecewise",
    "filter",
    "gegenbauer",
    "freud",
    "total-variation",
    "patched",
    "none",
]
METHODS = [
    *[("burgers_legendre", {"method": name}) for name in [*ANYWHERE, "pade-legendre"]],
    *[
        ("burgers_fourier", {"method": name})
        for name in [*ANYWHERE, "fourier-pade", "singular-pade"]
    ],
    ("burgers_legendre", {"numerator": 30, "denominator": 4, "route": "square"}),
    (
        "burgers_fourier",
        {"numerator": 12, "denominator": 6, "remove_poles": True, "tolerance": 1e-9},
    ),
    ("burgers_legendre", {"method": "aaa", "degree": 9}),
    ("burgers_fourier", {"filter": "vandeven", "order": 6}),
    ("burgers_fourier", {"fidelity": 30.5, "iterations": 20}),
    ("burgers_fourier", {"origin": "series"}),
]


def flags(options):
    pairs = [(name.replace("_", "-"), value) for name, value in options.items()]
    return " ".join(f"--{name}" if value is True else f"--{name} {value}" for name, value in pairs)


def test_every_method_is_tried():
    with pytest.raises(ValueError) as refusal:
        ringless.reconstruct([0, 1, 2], grid="uniform", method="other")
    listed = str(refusal.value).split(" are ")[1].replace(" or ", ", ").split(", ")
    assert set(listed) == {options.get("method", "auto") for _, options in METHODS}


@pytest.mark.parametrize("case, options", METHODS, ids=str)
def test_a_line(command, case, options):
    command(f"solve {case} --set points=64 --out run")
    said = json.loads(command(f"reconstruct run --out u.npy --json {flags(options)}"))
    x, u = np.load("u.npy").T
    fit = ringless.reconstruct(ringless.solve(case, points=64).u[-1], **options)
    equal(fit(x), u)
    equal(fit.to_xarray(), u)
    equal(fit.to_xarray().x, x)
    assert (fit.method, fit.explanation, fit.parameters) == tuple(
        said[key] for key in ("method", "explanation", "parameters")
    )
    for key in ("jumps", "kinks", "fronts"):
        assert [dataclasses.asdict(item) for item in getattr(fit, key)] == said[key]
    equal(fit.poles, [complex(*pair) for pair in said["poles"]])
    equal(fit.real_poles, said["real_poles"])
    assert len(fit.residues) == len(fit.poles)
    assert (fit.error_estimate and dataclasses.asdict(fit.error_estimate)) == said["error_estimate"]


@pytest.mark.parametrize("method", ["auto", "filter", "total-variation", "none"])
def test_a_plane(command, data, method):
    star = np.load(data / "planes/star.npz")["data"]
    np.save("in.npy", star)
    error = "--error" * (method == "auto")
    said = json.loads(
        command(f"reconstruct in.npy --grid fourier --method {method} {error} --out u.npy --json")
    )
    fit = ringless.reconstruct(star, grid="fourier", method=method)
    equal(fit.to_xarray(error=True).to_array() if error else fit.to_xarray(), np.load("u.npy"))
    assert [list(edge.jump) for edge in fit.edges] == [edge["jump"] for edge in said["edges"]]
    assert len(fit.edges) == (method == "auto")


@pytest.mark.parametrize("kind", ["fourier", "uniform", "legendre-gauss", "chebyshev-lobatto"])
@pytest.mark.parametrize("step", [1, -1])
def test_grids_are_recognised_alike(command, kind, step):
    x = ringless.nodes(kind, 48, (0, 3))[::step]
    u = np.sin(2 * np.pi * x / 3) + (abs(x - 1.4) < 0.7)
    np.savez("in.npz", x=x, u=u)
    said = json.loads(command("reconstruct in.npz --error --json --out u.npy"))
    points, values, error = np.load("u.npy").T
    fit = ringless.reconstruct(u, x)
    assert (fit.grid.kind, list(fit.grid.interval)) == (said["grid"], said["interval"])
    equal([fit(points), fit.error(points)], [values, error])


@pytest.mark.parametrize("family", ["fourier", "legendre", "chebyshev"])
def test_coefficients(command, family):
    c = np.sin(np.arange(40)) / (1 + np.arange(40)) * (1j if family == "fourier" else 1)
    np.save("in.npy", c)
    command(f"reconstruct in.npy --coefficients {family} --interval 1,4 --out u.npy")
    x, u = np.load("u.npy").T
    equal(ringless.reconstruct(c, coefficients=family, interval=(1, 4))(x), u)


def test_a_stack_with_other_fields_on_elements(command):
    command("solve sod --set elements=16 --set points=96 --set snapshots=3 --out run")
    command("reconstruct run --time all --with p,u --out all.h5")
    run = ringless.open("run")
    with xarray.open_dataset("all.h5") as theirs:
        equal(ringless.reconstruct(run.rho, others=[run.p, run.u]).to_xarray(), theirs.rho)


@pytest.mark.parametrize(
    "name", ["dedalus_burgers_s1.h5", "dedalus_chebyshev_s1.h5", "classic.nc", "version_7.mat"]
)
def test_other_programs_files(command, data, name):
    field = json.loads(command(f"reconstruct {data / name} --json --out u.npy"))["field"]
    fit = ringless.reconstruct(ringless.open(data / name, field, time="last")[field])
    equal(fit.to_xarray(), np.load("u.npy")[:, 1] if len(fit.grids) == 1 else np.load("u.npy"))


def test_a_cut(command, data):
    path = data / "dedalus_boussinesq_s1.h5"
    field = json.loads(command(f"reconstruct {path} --cut y=1.1 --json --out u.npy"))["field"]
    plane = ringless.open(path, time="last")[field]
    equal(ringless.reconstruct(plane, cut={"y": 1.1}).to_xarray(), np.load("u.npy")[:, 1])
    line = ringless.open(path, time="last", cut={"y": 1.1})[field]
    equal(ringless.reconstruct(line).to_xarray(), np.load("u.npy")[:, 1])


@pytest.mark.parametrize(
    "method",
    [
        "auto",
        "spectral",
        "piecewise",
        "smoothed",
        "differences",
        "endpoint",
        "collocation",
        "cosine",
        "uneven",
    ],
)
def test_a_derivative(command, method):
    x = ringless.nodes("chebyshev-gauss" if method == "spectral" else "uniform", 65)
    if method == "uneven":
        x, method = np.sinh(x + 0.3), "auto"
    u = np.exp(np.sin(3 * x)) + np.random.default_rng(0).normal(0, 0.01, 65) * (
        method == "smoothed"
    )
    np.savez("in.npz", x=x, u=u)
    command(f"derive in.npz --method {method} --out slope.npy")
    equal(ringless.derive(u, x, method=method), np.load("slope.npy")[:, 1])


@pytest.mark.parametrize("case", ringless.cases())
def test_a_run(command, case):
    command(f"solve {case} --set points=64 --out run")
    ours, stored = ringless.solve(case, points=64), ringless.solve(case, points=64, out="ours")
    xarray.testing.assert_identical(ours, stored)
    with xarray.open_dataset("run/snapshots.h5") as theirs:
        assert ours.case == theirs.case
        for name in theirs.variables:
            own = ours[name.removesuffix("_imag")]
            equal(own.imag if name.endswith("_imag") else own.real, theirs[name])
