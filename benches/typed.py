"""Typed equations beside Dedalus, at equal accuracy and with all set-up.

python benches/typed.py [--dedalus PYTHON]

PYTHON is an interpreter that has Dedalus. Each program takes the first of its settings that reaches
the accuracy. It is then timed on one thread, after its imports and one run to warm up.
"""

import argparse
import inspect
import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

import numpy as np  # noqa: E402

if "--as-dedalus" in sys.argv:
    import logging

    import dedalus.public as d3

    logging.disable(logging.WARNING)
else:
    import ringless


def ringless_orr_sommerfeld(n: int) -> Any:
    equation = "u_xxxx - 2*u_xx + u = 10000i*((1 - x^2 - lam)*(u_xx - u) + 2*u)"
    grid = ringless.Grid("chebyshev-lobatto", n)
    return ringless.eigs(equation, grid, ends=["u = 0", "u_x = 0"], count=1, near=0.24).values[0]


def dedalus_orr_sommerfeld(n: int) -> Any:
    coordinate = d3.Coordinate("x")
    dist = d3.Distributor(coordinate, dtype=complex)
    basis = d3.Chebyshev(coordinate, n, (-1, 1))
    u, U, c = dist.Field(bases=basis), dist.Field(bases=basis), dist.Field()
    taus = [dist.Field() for _ in range(4)]
    U["g"] = 1 - dist.local_grid(basis) ** 2
    tau = sum(d3.Lift(t, basis.derivative_basis(4), -1 - k) for k, t in enumerate(taus))
    w, slope = d3.lap(u) - u, d3.Differentiate(u, coordinate)
    problem = d3.EVP([u, *taus], eigenvalue=c)
    problem.add_equation((d3.lap(w) - w - 10000j * (U * w - c * w + 2 * u) + tau, 0))
    for condition in [u(x=-1), u(x=1), slope(x=-1), slope(x=1)]:
        problem.add_equation((condition, 0))
    solver = problem.build_solver(ncc_cutoff=1e-14, entry_cutoff=0)
    solver.solve_sparse(solver.subproblems[0], 1, 0.24)
    return solver.eigenvalues[0]


def ringless_bratu(n: int) -> Any:
    grid = ringless.Grid("chebyshev-lobatto", n, (0, 1))
    return ringless.bvp("u_xx + exp(u) = 0", grid, ends="u = 0")(0.5)


def dedalus_bratu(n: int) -> Any:
    coordinate = d3.Coordinate("x")
    dist = d3.Distributor(coordinate, dtype=float)
    basis = d3.Chebyshev(coordinate, n, (0, 1))
    u, taus = dist.Field(bases=basis), [dist.Field() for _ in range(2)]
    tau = sum(d3.Lift(t, basis.derivative_basis(2), -1 - k) for k, t in enumerate(taus))
    problem = d3.NLBVP([u, *taus])
    for left_side in [d3.lap(u) + np.exp(u) + tau, u(x=0), u(x=1)]:
        problem.add_equation((left_side, 0))
    solver, change = problem.build_solver(), 1.0
    while change > 1e-6:  # the next error is its square
        solver.newton_iteration()
        change = abs(solver.perturbations[0]["c"]).max()
    return u(x=0.5).evaluate()["g"].item()


def ringless_kuramoto_sivashinsky(n: int, dt: float) -> Any:
    problem: dict[str, Any] = {"interval": (0, 32 * np.pi), "ends": "periodic", "t_end": 30}
    problem.update(equation="u_t = -u*u_x - u_xx - u_xxxx", initial="cos(x/16)*(1 + sin(x/16))")
    u = ringless.solve("kuramoto_sivashinsky", points=n, dt=dt, snapshots=1, **problem).u.values[-1]
    return [u[0], np.mean(u**2) ** 0.5]


def dedalus_kuramoto_sivashinsky(n: int, dt: float, stepper: str) -> Any:
    coordinate = d3.Coordinate("x")
    dist = d3.Distributor(coordinate, dtype=float)
    basis = d3.RealFourier(coordinate, n, (0, 32 * np.pi))
    u, x = dist.Field(bases=basis), dist.local_grid(basis)
    u["g"] = np.cos(x / 16) * (1 + np.sin(x / 16))
    problem = d3.IVP([u])
    flux = d3.Differentiate(-0.5 * u**2, coordinate)
    problem.add_equation((d3.dt(u) + d3.lap(u) + d3.lap(d3.lap(u)), flux))
    solver = problem.build_solver(stepper)
    for _ in range(round(30 / dt)):
        solver.step(dt)
    return [u["g"][0], np.mean(u["g"] ** 2) ** 0.5]


def ringless_poisson(n: int) -> Any:
    grid = ringless.Grid("chebyshev-lobatto", n)
    u = ringless.bvp("u_xx + u_yy = 10*sin(8*x*(y - 1))", grid, grid, ends="u = 0")
    return u(0.5**0.5, 0.5**0.5)


def dedalus_poisson(n: int) -> Any:
    coordinates = d3.CartesianCoordinates("x", "y")
    dist = d3.Distributor(coordinates, dtype=float)
    bx, by = (d3.Chebyshev(coordinates[name], n, (-1, 1)) for name in "xy")
    u, f = dist.Field(bases=(bx, by)), dist.Field(bases=(bx, by))
    x, y = dist.local_grids(bx, by)
    f["g"] = 10 * np.sin(8 * x * (y - 1))
    sx, sy = bx.derivative_basis(2), by.derivative_basis(2)
    tx, ty = [dist.Field(bases=sx) for _ in "ab"], [dist.Field(bases=sy) for _ in "ab"]
    corners = [dist.Field() for _ in range(4)]
    tau = sum(d3.Lift(tx[k], sy, -1 - k) + d3.Lift(ty[k], sx, -1 - k) for k in range(2))
    problem = d3.LBVP([u, *tx, *ty, *corners])
    problem.add_equation((d3.lap(u) + tau, f))
    for k, end in enumerate([-1, 1]):
        corner = d3.Lift(corners[2 * k], by, -1) + d3.Lift(corners[2 * k + 1], by, -2)
        problem.add_equation((u(x=end) + corner, 0))
        problem.add_equation((u(y=end), 0))
        problem.add_equation((tx[k](x=-1), 0))
        problem.add_equation((tx[k](x=1), 0))
    problem.build_solver().solve()
    return u(x=0.5**0.5, y=0.5**0.5).evaluate()["g"].item()


STEPS = [30 / round(75 * 2 ** (k / 2)) for k in range(16)]
#: The true value, the accuracy that is asked for, and the settings to try, the cheapest first.
PROBLEMS: dict[str, tuple[Any, float, list[tuple[Any, ...]]]] = {
    "orr_sommerfeld": (
        0.2375264888204701 + 0.0037396706229794j,
        1e-10,
        [(n,) for n in range(56, 129, 8)],
    ),
    "bratu": (0.1405392144004718, 1e-10, [(n,) for n in range(12, 33, 4)]),
    "kuramoto_sivashinsky": (
        [0.31119859735, 0.4981362574],
        1e-6,
        [(n, dt) for dt in STEPS for n in (128, 192)],
    ),
    "poisson": (0.3207159453279, 1e-8, [(64,)]),
}


def measure(program: Callable[..., Any], name: str, extra: list[str], repeats: int) -> Any:
    """The seconds, the error, the settings and the lines of code."""
    truth, accuracy, trials = PROBLEMS[name]
    for settings in ([*own, *extra] for own in trials):
        if (error := float(np.abs(program(*settings) - np.array(truth)).max())) < accuracy:
            break
    else:
        raise SystemExit(f"{program.__name__} errs by {error:.0e}")
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        program(*settings)
        seconds.append(time.perf_counter() - start)
    return min(seconds), error, settings, len(inspect.getsourcelines(program)[0]) - 1


def measure_all(solver: str, repeats: int) -> dict[str, Any]:
    """Of Dedalus's most accurate steppers, the faster counts."""
    results = {}
    for name in PROBLEMS:
        is_stepped = (solver, name) == ("dedalus", "kuramoto_sivashinsky")
        extras = [["RK443"], ["SBDF4"]] if is_stepped else [[]]
        program = globals()[f"{solver}_{name}"]
        results[name] = min(measure(program, name, extra, repeats) for extra in extras)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dedalus", metavar="PYTHON")
    parser.add_argument("--as-dedalus", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--repeats", type=int, default=7)
    given = parser.parse_args()
    if given.as_dedalus:
        return print(json.dumps(measure_all("dedalus", given.repeats)))
    warnings.simplefilter("ignore", ringless.RinglessWarning)
    results = {"Ringless": measure_all("ringless", given.repeats)}
    if given.dedalus:
        command = [given.dedalus, __file__, "--as-dedalus", f"--repeats={given.repeats}"]
        results["Dedalus"] = json.loads(subprocess.check_output(command).splitlines()[-1])
    print("| Problem | Solver | Settings | Error | Time | Ratio | Lines |\n" + "|---" * 7 + "|")
    for name in PROBLEMS:
        for solver, own in results.items():
            seconds, error, settings, lines = own[name]
            ratio = seconds / results["Ringless"][name][0]
            cells = [name, solver, settings, f"{error:.0e}", f"{1e3 * seconds:.1f} ms"]
            print("| " + " | ".join(map(str, [*cells, f"{ratio:.1f}", lines])) + " |")


if __name__ == "__main__":
    main()
