"""The answers to boundary-value and eigenvalue problems."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _checks, _core, _grid, _plot
from ._grid import Grid
from ._messages import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_ORDER = 8


class Solution:
    """The solution of a boundary-value problem, or an eigenfunction, as a function of x (and y).

    Several unknowns are stacked along a first axis. `solution["v"]` takes one, and
    `u, v = solution` takes each.

    Examples
    --------
    >>> u, v = ringless.bvp(["u_x = v", "v_x = -u"], (0, 1), left=["u = 0", "v = 1"])
    >>> bool(abs(u(1) - np.sin(1)) < 1e-14 and abs(u(1, derivative=1) - v(1)) < 1e-14)
    True
    """

    __module__ = "ringless"

    def __init__(self, core: _core.Solution, numbers: Sequence[int] | None = None) -> None:
        self._core = core
        self._numbers = list(range(len(core.fields())) if numbers is None else numbers)
        #: The names of the unknowns, in the order in which the equations first name them.
        self.fields: list[str] = [core.fields()[number] for number in self._numbers]
        #: Along x, and perhaps y: the given ones, or those on which refinement ended.
        self.grids: list[Grid] = [_grid.wrap(grid) for grid in core.grids()]
        #: The estimate of its greatest error.
        self.error: float = max(core.errors()[number] for number in self._numbers)
        #: What to know before trusting it.
        self.warnings: list[str] = core.warnings()

    @property
    def grid(self) -> Grid:
        """The grid along x."""
        return self.grids[0]

    @property
    def values(self) -> NDArray[Any]:
        """The values at the nodes; on a rectangle, as u[y, x]."""
        return self(*(grid.nodes for grid in self.grids))

    def __call__(
        self, x: ArrayLike, y: ArrayLike | None = None, /, *, derivative: int | Sequence[int] = 0
    ) -> NDArray[Any]:
        """The values at any points of the domain, or a derivative: in x, or as (in x, in y).

        On a rectangle, two lines of points give every pair, as u[y, x]. Arrays with more axes,
        such as those of numpy.meshgrid, are paired point by point.
        """
        points = [_checks.real("x", x), *([] if y is None else [_checks.real("y", y)])]
        if len(points) != len(self.grids):
            raise TypeError(
                "a line takes x alone" if y is not None else "a rectangle takes x and y"
            )
        for name, own, grid in zip("xy", points, self.grids, strict=False):
            if grid.kind != "fourier":
                _checks.within(name, own, grid.interval)
        orders = [_checks.count("derivative", order) for order in np.ravel(derivative).tolist()]
        if not 1 <= len(orders) <= len(points) or max(orders) > MOST_ORDER:
            raise ValueError(f"derivative must be an order up to {MOST_ORDER} for each coordinate")
        if [own.ndim for own in points] == [1, 1]:
            points[1] = points[1][:, None]
        x, y = np.broadcast_arrays(*points, np.zeros(()))[:2]
        fields = [self._core.at(n, [*orders, 0][:2], x.ravel(), y.ravel()) for n in self._numbers]
        values = np.array(fields if self._core.is_complex() else np.real(fields))
        result: NDArray[Any] = values.reshape(values.shape[: len(fields) > 1] + x.shape)[()]
        return result

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws every unknown on a line, or the real part of the first on a rectangle."""
        require("matplotlib", "plot()")
        count = [max(500, 4 * len(self.grid)), 200][len(self.grids) - 1]
        sides = [np.linspace(*grid.interval, count) for grid in self.grids]
        return _plot.solution(ax, sides, {own.fields[0]: own(*sides) for own in self})

    def __getitem__(self, field: str | int) -> Solution:
        if isinstance(field, str) and field not in self.fields:
            raise KeyError(f"the unknowns are {', '.join(self.fields)}, not {field}")
        number = self.fields.index(field) if isinstance(field, str) else field
        return Solution(self._core, [self._numbers[number]])

    def __iter__(self) -> Iterator[Solution]:
        return (self[field] for field in self.fields)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype)

    def __repr__(self) -> str:
        points = " × ".join(str(len(grid)) for grid in self.grids)
        return f"<Solution for {', '.join(self.fields)} on {points} points, error {self.error:.0e}>"


class Modes:
    """Eigenvalues with their errors and eigenfunctions, the nearest to the target first.

    Examples
    --------
    >>> modes = ringless.eigs("-u_xx = lam*u", (0, np.pi), ends="u = 0", count=2)
    >>> modes.values.round(12), round(float(modes.functions[1](np.pi / 2)), 12) + 0
    (array([1., 4.]), 0.0)
    """

    __module__ = "ringless"

    def __init__(
        self,
        name: str,
        modes: Sequence[tuple[float, float, float, _core.Solution]],
        warnings: list[str],
    ) -> None:
        self._name, values = name, np.array([complex(*mode[:2]) for mode in modes])
        #: The eigenvalues, which are real numbers if all are. A multiple one is repeated.
        self.values: NDArray[Any] = values if values.imag.any() else values.real.copy()
        #: The estimate of each one's error.
        self.errors: _checks.Array = np.array([mode[2] for mode in modes])
        #: The eigenfunctions. Each has 1 as its value of greatest size.
        self.functions: list[Solution] = [Solution(mode[3]) for mode in modes]
        #: What to know before trusting them.
        self.warnings = warnings

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        rows = zip(self.values, self.errors, strict=True)
        return "\n".join(f"{self._name} = {value:.13g} ± {error:.0e}" for value, error in rows)
