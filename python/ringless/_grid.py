"""Grids, and their nodes."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _checks, _core
from ._checks import Array


class Grid:
    """Rising nodes on an interval, with their quadrature weights.

    Parameters
    ----------
    kind
        fourier, uniform, legendre-gauss, legendre-lobatto, chebyshev-gauss or chebyshev-lobatto.
    points
        The count of nodes.
    interval
        By default (0, 2π) for fourier, which leaves out the right end, and else (-1, 1).
    elements
        Splits the interval into so many equal parts, which share the points.

    Examples
    --------
    >>> grid = ringless.Grid("legendre-gauss", 8, (0, 1))
    >>> round(float(grid.weights @ grid.nodes**15), 12)
    0.0625
    >>> ringless.reconstruct(np.sign(grid.nodes - 0.5), grid).grid
    Grid('legendre-gauss', 8, (0.0, 1.0))
    """

    __module__ = "ringless"

    def __init__(
        self,
        kind: str,
        points: int,
        interval: Sequence[float] | None = None,
        *,
        elements: int | None = None,
    ) -> None:
        kind, points = _checks.text("kind", kind), _checks.count("points", points)
        if interval is None:
            is_periodic = _core.Grid(kind, 2, (0, 1)).kind() == "fourier"
            interval = (0, 2 * np.pi) if is_periodic else (-1, 1)
        ends = _checks.interval("interval", interval)
        if elements is None:
            self._core = _core.Grid(kind, points, ends)
        elif not 1 <= _checks.count("elements", elements) <= points // 2:
            raise ValueError(f"{points} points make 1 to {points // 2} elements, not {elements}")
        else:
            faces = np.linspace(*ends, elements + 1).tolist()
            counts = [points // elements + (k < points % elements) for k in range(elements)]
            self._core = _core.Grid.of_elements(kind, faces, counts)

    @property
    def kind(self) -> str:
        """The layout of the nodes; "elements" for several."""
        return self._core.kind()

    @property
    def interval(self) -> tuple[float, float]:
        """The domain. On a Fourier grid it is one period."""
        return self._core.interval()

    @cached_property
    def nodes(self) -> Array:
        """The points xⱼ."""
        return _frozen(self._core.nodes())

    @cached_property
    def weights(self) -> Array:
        """The wⱼ with which Σ wⱼ u(xⱼ) approximates the integral of u."""
        return _frozen(self._core.weights())

    def __len__(self) -> int:
        return len(self.nodes)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.nodes, dtype)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self._core == other._core

    def __hash__(self) -> int:
        return hash((self.kind, len(self), self.interval))

    def __reduce__(self) -> tuple[Any, ...]:
        return _described, (attributes(self), len(self))

    def __repr__(self) -> str:
        if self.kind != "elements":
            return f"Grid({self.kind!r}, {len(self)}, {self.interval})"
        parts = self._core.elements()
        return f"Grid({parts[0][0]!r}, {len(self)}, {self.interval}, elements={len(parts)})"


def nodes(kind: str, points: int, interval: Sequence[float] | None = None) -> Array:
    """The nodes of a `Grid`, as an array.

    >>> ringless.nodes("chebyshev-lobatto", 4).round(12)
    array([-1. , -0.5,  0.5,  1. ])
    """
    return Grid(kind, points, interval).nodes.copy()


def wrap(core: _core.Grid) -> Grid:
    grid = Grid.__new__(Grid)
    grid._core = core
    return grid


def attributes(grid: Grid) -> dict[str, Any]:
    """What a coordinate says of its grid, under the names that snapshot files use."""
    stated: dict[str, Any] = {"grid": grid.kind, "interval": list(grid.interval)}
    if grid.kind == "elements":
        kinds, starts, counts = map(list, zip(*grid._core.elements(), strict=True))
        stated.update(element_grid=kinds[0], element_start=starts, element_points=counts)
    return stated


def stated(attributes: Mapping[Any, Any], x: Array) -> Grid | None:
    """The grid that a coordinate names, unless it has been sliced or scaled since."""
    try:
        grid = _described(attributes, len(x))
    except (KeyError, IndexError, TypeError, ValueError, OverflowError):
        return None
    tolerance = 1e-12 * (grid.interval[1] - grid.interval[0])
    return grid if len(grid) == len(x) and np.abs(grid.nodes - x).max() <= tolerance else None


def _described(stated: Mapping[Any, Any], points: int) -> Grid:
    if stated["grid"] != "elements":
        return Grid(stated["grid"], points, stated["interval"])
    faces, counts = [*stated["element_start"], stated["interval"][1]], stated["element_points"]
    return wrap(_core.Grid.of_elements(stated["element_grid"], faces, list(counts)))


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
