"""What the Python package adds to a call, and two threads against one.

python benches/python_calls.py
"""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import ringless
import xarray
from pictures import Array, phantom_series
from ringless import _core, _layout
from ringless._arrays import Arrays
from ringless._hints import Hints
from ringless._worker import Worker


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def in_the_core(u: Array, x: Array | ringless.Grid) -> Callable[[], object]:
    arrays = Arrays.of(_layout.of(u, u.shape, [x], None, Hints()), [u])
    return partial(_core.reconstruct, arrays, Hints(), '{"method": "none"}', Worker())


def lines() -> None:
    """Rust too must recognise a grid and fit the data. So the package adds the time outside the
    core, and at most the core's whole time for the raw interpolant on a known grid."""
    print("| 256 points | Added for an array | For a DataArray | `auto` |\n" + "|---" * 4 + "|")
    for kind in ["fourier", "chebyshev-lobatto", "legendre-lobatto"]:
        grid = ringless.Grid(kind, 256, (-1, 1))
        x, none = grid.nodes, partial(ringless.reconstruct, method="none")
        u = np.sin(np.pi * x) + (abs(x) < 0.4)
        calls: list[Callable[[], object]] = [
            partial(none, u, x),
            partial(none, xarray.DataArray(u, {"x": x})),
        ]
        calls += [in_the_core(u, x), in_the_core(u, grid), partial(ringless.reconstruct, u, x)]
        rounds = [[[seconds(call) for _ in range(20)] for call in calls] for _ in range(20)]
        array, labelled, core, known, auto = 1e3 * np.median(rounds, axis=(0, 2))
        times = [array - core + known, labelled - core + known, auto]
        print(f"| {kind} | " + " | ".join(f"{ms:.2f} ms" for ms in times) + " |")


def planes() -> None:
    data, fit = [phantom_series(128)] * 2, partial(ringless.reconstruct, grid="fourier", threads=1)
    with ThreadPoolExecutor(2) as pool:
        gains = [
            seconds(lambda: [*map(fit, data)]) / seconds(lambda: [*pool.map(fit, data)])
            for _ in range(11)
        ]
    print(f"\nTwo planes at once, against one after the other: {statistics.median(gains):.2f}")


if __name__ == "__main__":
    lines()
    planes()
