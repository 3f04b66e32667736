"""The values of some fits, in the shape that the points ask for."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _core
from ._checks import Array
from ._layout import Layout
from ._messages import TooLargeError
from ._worker import Worker

#: The core evaluates a plane on grids. Scattered points are picked from grids of at most this size.
MOST_GRID_POINTS = 2**22
SCATTERED = 256


def on_grid(parts: NDArray[Any], sides: Sequence[Array], error: bool, worker: Worker) -> Array:
    """By part, then y, then x. The core gets each point once, and rising."""
    check_size(parts, [x.size for x in sides])
    distinct = [np.unique(x, return_inverse=True) for x in reversed(sides)]
    points, picks = [x for x, _ in distinct], np.ix_(*(picks for _, picks in distinct))
    with worker:
        values = [part.at(points, error, worker) for part in parts.flat]
    return np.array([flat.reshape([len(x) for x in points])[picks] for flat in values])


def check_size(parts: NDArray[Any], shape: Sequence[int]) -> None:
    """Each value is in memory three times before it is in its place."""
    if cause := _core.memory_shortage(24.0 * parts.size * math.prod(shape)):
        raise TooLargeError(f"{cause}; ask for fewer points")


def evaluate(
    parts: NDArray[Any], layout: Layout, x: Any, y: Any, error: bool, worker: Worker
) -> Array:
    points = [
        _checks.real(name, x)
        for name, x in zip("xy", [x, y], strict=True)
        if name == "x" or x is not None
    ]
    if len(points) != len(layout.sides):
        raise TypeError("a line takes x alone" if len(points) > 1 else "a plane takes x and y")
    if len(points) == 2 and max(x.ndim for x in points) > 1:
        x, y = np.broadcast_arrays(*points)
        # Pairing takes the points and their indices too.
        check_size(parts, [*x.shape, 3 if parts.size == 1 else 1])
        values = _paired(parts, x.ravel(), y.ravel(), error, worker)
        return values.reshape(parts.shape + x.shape)
    values = on_grid(parts, [x.ravel() for x in points], error, worker)
    values = layout.restored(values, [x.size for x in points])
    shapes = dict(zip(layout.sides, [x.shape for x in points], strict=True))
    shape = [n for name, size in layout.sizes.items() for n in shapes.get(name, [size])]
    result: Array = values.reshape(shape)[()]
    return result


def _paired(parts: NDArray[Any], x: Array, y: Array, error: bool, worker: Worker) -> Array:
    (xs, i), (ys, j) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    if len(xs) * len(ys) <= max(MOST_GRID_POINTS, len(x)):
        return on_grid(parts, [xs, ys], error, worker)[:, j, i]
    batches = [slice(first, first + SCATTERED) for first in range(0, len(x), SCATTERED)]
    return np.hstack([_paired(parts, x[batch], y[batch], error, worker) for batch in batches])
