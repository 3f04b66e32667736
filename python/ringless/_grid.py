"""Grids, and their nodes."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _checks, _core
from ._checks import Array
from ._messages import TooLargeError

MOST_ORDER = 32


class Grid:
    """Rising nodes on an interval, with their quadrature weights, matrices and transforms.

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

    def derivative(self, order: int = 1, *, stencil: int | None = None) -> Array:
        """The matrix D for which D @ u is that derivative of the interpolant, at the nodes.

        On a uniform grid it holds finite differences of fourth order. On equally spaced nodes,
        `stencil` asks for the differences of so many neighbours.

        >>> grid = ringless.Grid("chebyshev-lobatto", 3)
        >>> grid.derivative() @ grid.nodes**2
        array([-2.,  0.,  2.])
        """
        if _checks.count("order", order) > MOST_ORDER:
            raise ValueError(f"order must be at most {MOST_ORDER}, not {order}")
        width = None if stencil is None else _checks.count("stencil", stencil)
        self._check_size(len(self))
        return _finite(self._core.derivative(int(order), width).reshape(len(self), len(self)))

    def interpolation(self, points: ArrayLike, *, polynomial: bool = False) -> Array:
        """The matrix that takes values at the nodes to the interpolant's values at some points.

        On equally spaced nodes, `polynomial` asks for the one polynomial through all of them,
        which shows Runge's phenomenon.

        >>> grid = ringless.Grid("legendre-gauss", 4)
        >>> (grid.interpolation([0.5, 1]) @ grid.nodes**3).round(12)
        array([0.125, 1.   ])
        """
        x = _checks.real("points", points)
        if self.kind != "fourier":
            _checks.within("points", x, self.interval)
        self._check_size(x.size)
        rows = self._core.interpolation(
            x.ravel().tolist(), _checks.switch("polynomial", polynomial)
        )
        return _finite(rows.reshape(*x.shape, len(self)))

    def coefficients(self, values: ArrayLike) -> NDArray[Any]:
        """Those of the series through some values at the nodes, along their last axis.

        The series is one of Chebyshev or Legendre polynomials, and on a uniform grid of cosines.
        On a Fourier grid the coefficients are numpy.fft.fft(values) / len(grid).

        >>> grid = ringless.Grid("chebyshev-lobatto", 4)
        >>> grid.coefficients(grid.nodes**3).round(12) + 0
        array([0.  , 0.75, 0.  , 0.25])
        """
        return self._transform("values", values, False)

    def values(self, coefficients: ArrayLike) -> NDArray[Any]:
        """The reverse of `coefficients`. The values of a real series are real."""
        return self._transform("coefficients", coefficients, True)

    def _transform(self, name: str, given: ArrayLike, is_inverse: bool) -> NDArray[Any]:
        array = _checks.values(name, given)
        if array.shape[-1:] != (len(self),):
            raise ValueError(f"{name} need {len(self)} entries in a row, not {array.shape}")
        rows = array.reshape(-1, len(self)).astype(complex)
        result = np.array([self._core.transform(row, is_inverse) for row in rows], complex)
        is_real = not result.imag.any() and (is_inverse or self.kind != "fourier")
        return _finite(result.real.copy() if is_real else result).reshape(array.shape)

    def _check_size(self, rows: int) -> None:
        if cause := _core.memory_shortage(16.0 * rows * len(self)):
            raise TooLargeError(f"{cause}; use fewer points")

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


def _finite(array: NDArray[Any]) -> NDArray[Any]:
    if not np.isfinite(array).all():
        raise OverflowError("the result is too large for double precision")
    return array
