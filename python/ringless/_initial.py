"""Initial data from an array or a function, as the core calls for them."""

import hashlib
import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _checks
from ._checks import Array
from ._grid import Grid

#: From the x of some points, and their y and z if there are any, to their values.
Function = Callable[..., Array]
#: A function is tried on so many single points.
PROBES = 5


def of_function(
    key: str, function: Callable[..., Any], grids: Sequence[Grid]
) -> tuple[str, Function]:
    """Its label, and the function for arrays of any length, even if it takes only numbers."""

    def on_arrays(*points: Array) -> Array:
        with np.errstate(all="ignore"):
            given = _checks.with_mask(function(*(x.copy() for x in points)))
        if given.dtype.kind not in "biuf":
            raise TypeError(f"{key} must return real numbers, not {given.dtype}")
        values = np.where(np.ma.getmask(given), np.nan, given.data)
        if values.shape not in [(), points[0].shape]:
            raise ValueError(f"{key} must return one value for each point")
        return np.full(points[0].shape, values, dtype=float)

    def on_numbers(*points: Array) -> Array:
        values = [function(*point) for point in zip(*(x.tolist() for x in points), strict=True)]
        if any(np.ndim(value) or np.asarray(value).dtype.kind not in "biuf" for value in values):
            raise TypeError(f"{key} must return one real number for each point")
        return np.array(values, dtype=float)

    nodes = [mesh.ravel() for mesh in np.meshgrid(*(grid.nodes for grid in grids))]
    try:
        call, values = on_arrays, on_arrays(*nodes)
    except (TypeError, ValueError):
        call, values = on_numbers, on_numbers(*nodes)
    _checks.real(key, values)
    for j in np.linspace(0, len(values) - 1, PROBES).astype(int):
        if (
            not abs(call(*(x[j : j + 1] for x in nodes))[0] - values[j])
            <= 1e-9 * np.abs(values).max()
        ):
            raise ValueError(
                f"{key} is no function of the point alone; give its values as an array"
            )
    return f"a Python function, {_checksum(values)}", call


def of_array(key: str, values: Array, grids: Sequence[Grid]) -> tuple[str, Function]:
    """Its label, and the broken line through it, which adds no extremum between the nodes."""
    if values.shape != (shape := tuple(len(grid) for grid in reversed(grids))):
        raise ValueError(f"{key} has the shape {values.shape}, and the case's grid {shape}")
    values = values.copy()

    def call(*points: Array) -> Array:
        sides = [_neighbours(grid, x) for grid, x in zip(grids, points, strict=True)]
        total = np.zeros(len(points[0]))
        for corner in itertools.product(*reversed(sides)):
            numbers, weights = zip(*corner, strict=True)
            total += values[numbers] * np.prod(weights, axis=0)
        return total

    return f"an array, {_checksum(values)}", call


def of_fields(fields: Sequence[Any], grids: Sequence[Grid]) -> list[tuple[str, str, Function]]:
    """Those of a typed equation, each with its key. A complex one is two real ones."""
    functions = []
    for field in fields:
        given = field if callable(field) else _checks.values("initial", field)
        for part, words in [(np.real, ""), (np.imag, "the imaginary part of ")]:
            if callable(given):
                label, call = of_function("initial", _part(part, given), grids)
            else:
                values = np.full(len(grids[0]), given) if given.ndim == 0 else given
                label, call = of_array("initial", part(values), grids)
            if part is np.real or call(np.linspace(*grids[0].interval, 997)).any():
                functions.append(("initial[]", words + label, call))
    return functions


def _part(part: Callable[[Any], Any], function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda x: part(function(x))


def _neighbours(grid: Grid, x: Array) -> list[tuple[Any, Array]]:
    """The numbers of the nodes on both sides, each with its weight."""
    nodes, (start, end) = grid.nodes, grid.interval
    if grid.kind == "fourier":
        x = np.where((start <= x) & (x < end), x, start + (x - start) % (end - start))
    left = np.clip(
        np.searchsorted(nodes, x, "right") - 1, 0, len(nodes) - 1 - (grid.kind != "fourier")
    )
    right = (left + 1) % len(nodes)
    share = np.clip(
        (x - nodes[left]) / (np.where(right == 0, end, nodes[right]) - nodes[left]), 0, 1
    )
    return [(left, 1 - share), (right, share)]


def _checksum(values: Array) -> str:
    return hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()[:16]
