"""Gas dynamics on a plane: error against time beside PyClaw, and the use of threads and memory.

The peer needs gfortran and `pip install clawpack`. All errors are mean errors of the density, and
all times beside the peer's are processor times on one thread. Those of Ringless are of whole
commands, with their files; those of PyClaw are of its steps alone.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline

Array = NDArray[np.float64]
#: The seconds of a run, and its density at the test points.
Result = tuple[float, Array]
TEST_POINTS = 1201
INTERVALS = {"explosion": (-1.0, 1.0), "riemann_plane": (0.0, 1.0)}
SIZES = {
    "Ringless": [64, 96, 128, 136, 144, 168, 200, 256],
    "PyClaw, classic": [96, 128, 192, 256, 320, 400, 512],
    "PyClaw, SharpClaw": [96, 128, 192, 256],
}


def command(line: list[str]) -> tuple[float, float, float]:
    """Its time on the clock, its processor time, and its most memory in bytes."""
    began = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(line, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0, line
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss


def solve(binary: str, case: str, settings: str, threads: int = 1) -> list[str]:
    keys = [word for setting in settings.split() for word in ("--set", setting)]
    return [binary, *f"solve {case} --threads {threads} --out run --force".split(), *keys]


def by_ringless(binary: str, case: str, n: int, repeats: int) -> Result:
    reconstruct = [binary, *"reconstruct run --threads 1 --force --out rho.npy".split()]
    stages = [solve(binary, case, f"points={n} snapshots=1"), reconstruct]
    seconds = sum(min(command(line)[1] for _ in range(repeats)) for line in stages)
    command([*reconstruct, "--points", str(TEST_POINTS)])
    return seconds, np.load("rho.npy")


def initial_state(case: str, x: Array) -> Array:
    x, y = np.meshgrid(x, x, indexing="ij")
    if case == "explosion":
        inside = np.hypot(x, y) < 0.4
        rho, u, v, p = np.where(inside, 1, 0.125), 0 * x, 0 * x, np.where(inside, 1, 0.1)
    else:
        states = [[0.8, 0, 0, 1], [1, 0, 0.7276, 1], [1, 0.7276, 0, 1], [0.5313, 0, 0, 0.4]]
        rho, u, v, p = np.array(states).T[:, (x > 0.5) + 2 * (y > 0.5)]
    return np.array([rho, rho * u, rho * v, p / 0.4 + rho * (u * u + v * v) / 2])


def by_pyclaw(is_classic: bool, case: str, n: int, repeats: int) -> Result:
    from clawpack import pyclaw, riemann

    (start, end), seconds = INTERVALS[case], []

    def centres(count: int) -> Array:
        return start + (np.arange(count) + 0.5) * (end - start) / count

    parts = 6 if case == "explosion" else 1
    means = initial_state(case, centres(parts * n)).reshape(4, n, parts, n, parts).mean((2, 4))
    for _ in range(repeats):
        if is_classic:
            solver = pyclaw.ClawSolver2D(riemann.euler_4wave_2D)
            solver.limiters, solver.dimensional_split = pyclaw.limiters.tvd.MC, True
        else:
            solver = pyclaw.SharpClawSolver2D(riemann.euler_4wave_2D)
        solver.all_bcs = pyclaw.BC.extrap
        solution = pyclaw.Solution(4, pyclaw.Domain([start] * 2, [end] * 2, [n, n]))
        solution.problem_data["gamma"], solution.q[:] = 1.4, means
        solver.dt_initial = 0.25 * (end - start) / n
        solver.setup(solution)
        solver.dt, began = solver.dt_initial, time.process_time()
        solver.evolve_to_time(solution, 0.25)
        seconds.append(time.process_time() - began)
    x = np.linspace(start, end, TEST_POINTS)
    drawn = RectBivariateSpline(centres(n), centres(n), solution.q[0].T, kx=1, ky=1)
    return min(seconds), drawn(x, x)


def truth(case: str, binary: str, cells: int) -> Array:
    """The explosion's is from a solver of the tests. A Riemann problem has only finer runs, each of
    which favours its own method, so it takes their mean."""
    if case == "riemann_plane":
        runs = [by_pyclaw(True, case, 2 * cells, 1), by_ringless(binary, case, cells, 1)]
        return (runs[0][1] + runs[1][1]) / 2
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from explosions import radial_density

    x = np.linspace(-1, 1, TEST_POINTS)
    return np.asarray(np.interp(np.hypot(x, x[:, None]), *radial_density(2, 0.25)))


def compare(binary: str, repeats: int, cells: int, figure: Path) -> None:
    solvers: dict[str, Callable[[str, int], Result]] = {
        "Ringless": lambda case, n: by_ringless(binary, case, n, repeats),
        "PyClaw, classic": lambda case, n: by_pyclaw(True, case, n, repeats),
        "PyClaw, SharpClaw": lambda case, n: by_pyclaw(False, case, n, 1),
    }
    drawing, panels = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
    for panel, (case, goal) in zip(
        panels, [("explosion", 1.4e-3), ("riemann_plane", 2e-3)], strict=True
    ):
        exact = truth(case, binary, cells)
        for name, solver in solvers.items():
            results = (solver(case, n) for n in SIZES[name])
            seconds, errors = np.array([(s, abs(rho - exact).mean()) for s, rho in results]).T
            for row in zip(SIZES[name], seconds, errors, strict=True):
                print(f"{case}, {name}: {{}}², {{:.2f}} s, {{:.2e}}".format(*row), flush=True)
            # A power law through the three runs that are nearest to the goal.
            near = abs(np.log(errors / goal)).argsort()[:3]
            slope = np.polyfit(np.log(errors), np.log(seconds), 1)[0]
            needed = np.exp(np.log(seconds[near] * (goal / errors[near]) ** slope).mean())
            print(f"{case}, {name}: {needed:.2f} s for {goal:.1e}", flush=True)
            panel.loglog(seconds, errors, "o-", markersize=4, label=name)
        panel.set(
            title=case, xlabel="processor time in seconds", ylabel="mean error of the density"
        )
        panel.grid(which="both", alpha=0.25)
    panels[0].legend()
    drawing.savefig(figure, dpi=130)


def scaling(binary: str, side: int, repeats: int) -> None:
    lines = [solve(binary, "explosion", f"points={side} t_end=0.1", count) for count in (1, 2)]
    times = np.array([[command(line)[0] for line in lines] for _ in range(repeats)])
    gain, best = np.median(times[:, 0] / times[:, 1]), times.min(0)
    print(f"{side}²: two threads gain {gain:.2f}; {best[0] / best[1]:.2f} in the least times")
    for points in [[2 * side] * 2, [side // 4] * 3]:
        settings = f"points={','.join(map(str, points))} t_end=0.01"
        memory = command(solve(binary, "explosion", settings, 2))[2]
        print(f"{points}: {memory / np.prod(points):.0f} bytes a point")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/ringless"))
    parser.add_argument("--figure", type=Path, help="compare with PyClaw, and draw that here")
    parser.add_argument("--side", type=int, default=512, help="of the large runs")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    binary = str(arguments.binary.resolve())
    figure = arguments.figure and arguments.figure.resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        # A child inherits the peak memory of this process, so that is measured first.
        scaling(binary, arguments.side, arguments.repeats)
        if figure:
            compare(binary, arguments.repeats, arguments.side, figure)


if __name__ == "__main__":
    main()
