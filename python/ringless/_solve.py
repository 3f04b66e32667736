"""Runs, and their exact solutions."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core, _datasets
from ._case import Case
from ._checks import Array
from ._messages import require, warn
from ._worker import Worker

if TYPE_CHECKING:
    import xarray


def cases() -> dict[str, str]:
    """What each built-in case solves, by its name.

    >>> "burgers_legendre" in ringless.cases()
    True
    """
    return dict(_core.cases())


def solve(
    case: str | PathLike[str] | None = None,
    *,
    out: str | PathLike[str] | None = None,
    force: bool = False,
    resume: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> xarray.Dataset:
    """Solves a case, and returns its snapshots.

    Where an exact solution is known, a real first field has it beside it, as `u_exact` for `u`.
    The attribute `case` has every key that was used.

    Parameters
    ----------
    case
        The name of one of `cases`, or a case file. Without it, `equation` and the other keys
        state the whole problem.
    out
        A folder for the snapshots and the case. Without it, nothing is written.
    force, resume
        Whether to replace an earlier run in that folder, or to go on from its last snapshot.
    threads, progress
        As for `reconstruct`.
    **keys
        The case's keys. `initial`, and keys such as `initial_u`, take a formula, an array of the
        values at the nodes, or a function of the coordinates.

    Examples
    --------
    >>> run = ringless.solve("burgers_fourier", points=64, t_end=0.1, initial=np.sin)
    >>> float(abs(run.u - run.u_exact).max()) < 1e-4
    True
    """
    require("xarray", "solve()")
    folder = None if out is None else _checks.path("out", out)
    force, resume = _checks.switch("force", force), _checks.switch("resume", resume)
    if force and resume:
        raise ValueError("force replaces a run and resume goes on with it; choose one")
    if (force or resume) and folder is None:
        raise ValueError("force and resume need the run's folder, as out=")
    with Worker(threads, progress) as worker:
        given = Case(case, keys, worker)
        warn(given.core.warnings())
        labels = {"title": given.core.title(), "case": given.core.toml()}
        variables, warnings = given.core.solve(folder, force, resume, worker)
        warn(warnings)
        run = _datasets.dataset(variables, labels)
        if run.x.size != len(given.grids[0]):
            # A resumed run keeps the points that were chosen when it began.
            given = Case(case, {**keys, "points": run.x.size}, worker)
            run.attrs["case"] = given.core.toml()
        first = next(iter(run.data_vars.values()))
        if first.dtype == float and _has_exact(given, times := run.t.values.tolist(), worker):
            run[f"{first.name}_exact"] = (first.dims, _exact(case, keys, given, times, worker))
    if "initial" in given.arrays and run.t[0] == given.core.span()[0]:
        _compare(given.arrays["initial"], first.values[0])
    return run


def exact(
    case: str | PathLike[str] | xarray.Dataset,
    x: ArrayLike,
    y: ArrayLike | None = None,
    *,
    t: float | None = None,
    **keys: Any,
) -> Array:
    """The exact solution for a case's first field, or its real part, at any points of its domain.

    Parameters
    ----------
    case
        A run from `solve` or `open`, a name, or a case file.
    x, y
        The points. A plane gets every pair, as u[y, x].
    t
        By default the run's last time.
    **keys
        As for `solve`. Initial data from a function must be given again.

    Examples
    --------
    >>> run = ringless.solve("sod", points=128)
    >>> ringless.exact(run, [0.1, 0.6, 0.9]).round(4)
    array([1.    , 0.4263, 0.125 ])
    """
    # Threads would only wait for one another to call a function.
    with Worker(1 if any(map(callable, keys.values())) else None) as worker:
        given = Case(case, keys, worker)
        points = [
            _checks.real(name, x)
            for name, x in [("x", x), ("y", y)]
            if name == "x" or x is not None
        ]
        if len(given.grids) > 2:
            raise TypeError("a volume has no exact solution here; its report measures the error")
        if len(points) != len(given.grids):
            raise TypeError("a line takes x alone" if len(points) > 1 else "a plane takes x and y")
        if len(points) > 1 and max(x.ndim for x in points) > 1:
            raise ValueError("x and y must be lines of points, not meshes")
        for name, nodes, grid in zip("xy", points, given.grids, strict=False):
            if ((nodes < grid.interval[0]) | (nodes > grid.interval[1])).any():
                raise ValueError(f"{name} must lie in the domain {list(grid.interval)}")
        start, end = given.core.span()
        if t is None and not isinstance(case, str | bytes | PathLike) and "t" in case.coords:
            t = case.t.values.flat[-1]
        time = end if t is None else _checks.number("t", t)
        if not start <= time <= end:
            raise ValueError(f"t must be from {start} to t_end = {end}, not {time}")
        sides = [np.unique(x.ravel(), return_inverse=True) for x in points]
        [values] = (
            given.core.exact([time], [x for x, _ in sides], worker)
            if given.may_be_exact
            else [None]
        )
    if values is None:
        raise ValueError(f"no exact solution is known for this case at t = {time}")
    values = values.reshape([len(x) for x, _ in sides[::-1]])[
        np.ix_(*(picks for _, picks in sides[::-1]))
    ]
    result: Array = values.reshape([n for x in points[::-1] for n in x.shape])[()]
    return result


def _has_exact(given: Case, times: list[float], worker: Worker) -> bool:
    corner = [grid.nodes[:1] for grid in given.grids]
    return given.may_be_exact and all(
        u is not None for u in given.core.exact(times, corner, worker)
    )


def _exact(case: Any, keys: dict[str, Any], given: Case, times: list[float], worker: Worker) -> Any:
    """At the nodes. That of a plane can cost more than the run, so it waits until it is used."""
    nodes = [grid.nodes for grid in given.grids]
    if len(nodes) == 1:
        return np.array(given.core.exact(times, nodes, worker))
    from ._lazy import frames

    def frame(number: int) -> Array:
        has_functions = any(map(callable, keys.values()))
        with Worker(1 if has_functions else None) as worker:
            if has_functions and Case(case, keys, worker).core.toml() != given.core.toml():
                raise ValueError("the function for the initial data has changed since the run")
            [values] = given.core.exact([times[number]], nodes, worker)
        if values is None:
            raise ValueError(f"no exact solution is known for this case at t = {times[number]}")
        return values

    return frames((len(times), len(nodes[1]), len(nodes[0])), frame)


def _compare(given: Array, taken: Array) -> None:
    gap = np.abs(taken - given).max()
    if gap > 1e-9 * np.abs(given).max():
        cause = "the scheme cannot hold those values as they are"
        warn([f"the first snapshot differs from `initial` by up to {gap:.1e}: {cause}"])
