"""The result of a reconstruction."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _checks, _core, _datasets, _grid, _plot
from ._checks import Array
from ._evaluate import evaluate, on_grid
from ._findings import Edge, Estimate, Front, Jump, Kink
from ._grid import Grid
from ._hints import Hints
from ._layout import Layout
from ._messages import require
from ._worker import Worker

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes


class Fit:
    """A reconstructed line or plane, or a stack of them. `reconstruct` makes it.

    Call it for its values. A stack is also a sequence, whose items have the findings.

    Examples
    --------
    >>> x = ringless.nodes("uniform", 101, (0, 1))
    >>> fit = ringless.reconstruct([x + (x > 0.305), x - (x > 0.705)], x)
    >>> [round(line.jumps[0].x, 3) for line in fit]
    [0.305, 0.705]
    >>> fit([0.1, 0.9]).round(6)
    array([[ 0.1,  1.9],
           [ 0.1, -0.1]])
    """

    __module__ = "ringless"

    def __init__(
        self,
        parts: NDArray[Any],
        layout: Layout,
        hints: Hints,
        description: str,
        assumed: list[str],
        worker: Worker,
    ) -> None:
        self._parts, self._layout, self._hints = parts, layout, hints
        self._description, self._assumed, self._worker = description, assumed, worker

    def __call__(self, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        """The values at any points of the domain, which a periodic one repeats.

        On a plane, two lines of points give every pair, laid out as the data were. Arrays with
        more axes, such as those of numpy.meshgrid, are paired point by point.
        """
        return evaluate(self._parts, self._layout, x, y, False, self._worker)

    def error(self, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        """How far those values may be off, judged from the data alone."""
        return evaluate(self._parts, self._layout, x, y, True, self._worker)

    @property
    def values(self) -> Array:
        """The values at the data's own points, in their shape; for coefficients, at the nodes.

        Each use gives a new array.
        """
        return self._values.copy()

    @cached_property
    def _values(self) -> Array:
        values = self._on(self.grids, False)
        for name, grid in zip(self._layout.sides, self.grids, strict=True):
            if not self._hints.coefficients:
                picks = self._layout.picks(name, grid, self._hints.falling)
                values = values.take(picks, list(self._layout.sizes).index(name))
        return values

    @cached_property
    def raw(self) -> Fit:
        """The raw interpolant of the same data, to compare with."""
        parts = np.array([part.raw(self._worker) for part in self._parts.flat], dtype=object)
        return self._with(parts.reshape(self.shape), self._layout)

    @cached_property
    def grids(self) -> tuple[Grid, ...]:
        """The data's grid along x, and on a plane along y."""
        return tuple(_grid.wrap(grid) for _, grid in reversed(self._first.axes()))

    @property
    def grid(self) -> Grid:
        """The data's grid along x."""
        return self.grids[0]

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the stack: () for one line or plane."""
        return self._parts.shape

    @property
    def method(self) -> str:
        """The method that was used."""
        return self._first.method()

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the result."""
        own = [warning for part in self._parts.flat for warning in part.warnings()]
        return list(dict.fromkeys([*self._assumed, *own]))

    @property
    def explanation(self) -> str:
        """A sentence or two on what was done."""
        return self._single.explanation()

    @property
    def parameters(self) -> dict[str, float]:
        """The method's parameters, whether given or chosen."""
        return dict(self._summary["parameters"])

    @property
    def jumps(self) -> list[Jump]:
        """Those of a line, from left to right."""
        return self._found("jumps", Jump)

    @property
    def kinks(self) -> list[Kink]:
        """Those of a line, from left to right."""
        return self._found("kinks", Kink)

    @property
    def fronts(self) -> list[Front]:
        """The smeared steps of a line, from left to right."""
        return self._found("fronts", Front)

    @property
    def edges(self) -> list[Edge]:
        """The curves across which a plane jumps."""
        return self._found("edges", Edge)

    @property
    def poles(self) -> NDArray[np.complex128]:
        """Those of a rational fit, in the complex x-plane."""
        return self._complex("poles")

    @property
    def residues(self) -> NDArray[np.complex128]:
        """The residue at each pole. It is infinite where a distant pole makes it overflow."""
        return self._complex("residues")

    @property
    def real_poles(self) -> Array:
        """The places in the domain where the reconstruction is unbounded."""
        return np.array(self._summary["real_poles"], dtype=float)

    @property
    def error_estimate(self) -> Estimate | None:
        """The mean and the median of `error` over the domain, if the method can tell."""
        sizes = self._summary["error_estimate"]
        return Estimate(sizes["mean"], sizes["median"]) if sizes else None

    @overload
    def to_xarray(
        self, points: int | None = ..., *, error: Literal[False] = ...
    ) -> xarray.DataArray: ...
    @overload
    def to_xarray(self, points: int | None = ..., *, error: Literal[True]) -> xarray.Dataset: ...
    def to_xarray(
        self, points: int | None = None, *, error: bool = False
    ) -> xarray.DataArray | xarray.Dataset:
        """The values on equally spaced points, with the data's names, coordinates and units.

        A line gets four points to a cell, and a plane two along each side, unless `points` gives
        their count. With `error`, the result is a Dataset that holds the estimate too.

        >>> run = ringless.solve("burgers_fourier", points=64)
        >>> ringless.reconstruct(run.u).to_xarray(100).dims
        ('t', 'x')
        """
        require("xarray", "to_xarray()")
        grids = self._uniform(points)
        result = _datasets.resampled(self._layout, self._on(grids, False), grids)
        result.attrs["method"] = self.method
        if not _checks.switch("error", error):
            return result
        estimate = result.copy(data=self._on(grids, True))
        estimate.attrs = {name: text for name, text in result.attrs.items() if name == "units"}
        name = "u" if result.name is None else result.name
        return result.to_dataset(name=name).assign({f"{name}_error_estimate": estimate})

    def plot(self, ax: Axes | None = None, points: int | None = None) -> Axes:
        """Draws the reconstruction, and returns its axes.

        A line is drawn over its data. A plane is drawn with its edges, and unless `ax` is given,
        beside its data on one scale.

        >>> x = ringless.nodes("legendre-lobatto", 33)
        >>> ringless.reconstruct(np.sign(x - 0.2), x).plot().get_xlabel()
        'x'
        """
        require("matplotlib", "plot()")
        grids, least = self._uniform(points), _plot.LEAST_POINTS[len(self.grids)]
        if points is None and max(map(len, grids)) < least:
            grids = self._uniform(least)
        if len(grids) == 1 and self.shape:
            lines = on_grid(self._parts, [grids[0].nodes], False, self._worker)
            return _plot.lines(ax, self._layout, grids[0].nodes, lines)
        if len(grids) == 1:
            x, nodes = grids[0].nodes, self.grid.nodes
            curves = (x, self(x)), (x, self.raw(x)), (nodes, self.raw(nodes))
            error = self.error(x) if self.error_estimate else None
            return _plot.line(ax, self._layout, curves, error, [jump.x for jump in self.jumps])
        edges, sides = self.edges, [grid.nodes for grid in grids]
        fits = [self.raw, self] if ax is None else [self]
        planes = [on_grid(fit._parts, sides, False, self._worker)[0] for fit in fits]
        return _plot.plane(ax, self._layout, sides, planes, edges)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._values, dtype)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("this fit is one line or plane, not a stack; call it for its values")
        return self.shape[0]

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[Fit]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int | slice | tuple[int | slice, ...]) -> Fit:
        layout, items = self._layout, index if isinstance(index, tuple) else (index,)
        len(self)
        if not all(isinstance(item, int | np.integer | slice) for item in items):
            raise TypeError(f"a stack takes whole numbers and slices, not {index!r}")
        parts = self._parts[(*items, ...)]
        if not parts.size:
            raise ValueError("this part of the stack is empty")
        for name, item in zip(layout.stack, items, strict=False):
            layout = layout.at(name, item)
        return self._with(parts, layout)

    def __repr__(self) -> str:
        shape = "line" if len(self.grids) == 1 else "plane"
        what = f"{' × '.join(map(str, self.shape))} {shape}s" if self.shape else f"a {shape}"
        cuts = "".join(f", cut at {name} = {x:g}" for name, x in self._hints.cut)
        lines = [f"On {self._description}{cuts}."]
        if not self.shape:
            lines.append(self.explanation)
            if sizes := self.error_estimate:
                lines.append(
                    f"Cautious error estimate: mean {sizes.mean:.1e}, median {sizes.median:.1e}."
                )
        lines += [f"Warning: {warning}" for warning in self.warnings[:3]]
        body = [textwrap.indent(textwrap.fill(line, 90), "  ") for line in lines]
        return "\n".join([f"<Fit of {what}, by {self.method}>", *body])

    def __reduce__(self) -> str:
        raise TypeError("a Fit cannot be pickled or copied; keep its values, or to_xarray()")

    @property
    def _first(self) -> _core.Fit:
        first: _core.Fit = self._parts.flat[0]
        return first

    @property
    def _single(self) -> _core.Fit:
        if self.shape:
            raise TypeError(f"this is a stack of the shape {self.shape}; take one, as in fit[-1]")
        return self._first

    @cached_property
    def _summary(self) -> Any:
        with self._worker:
            return json.loads(self._single.summary(self._worker))

    def _found(self, key: str, kind: Any) -> list[Any]:
        names = [field.name for field in fields(kind)]
        rows = [[item[name] for name in names] for item in self._summary[key]]
        return [kind(*(np.array(x) if isinstance(x, list) else x for x in row)) for row in rows]

    def _complex(self, key: str) -> NDArray[np.complex128]:
        parts = [np.inf if x is None else x for pair in self._summary[key] for x in pair]
        return np.array(parts, dtype=float).view(np.complex128)

    def _with(self, parts: NDArray[Any], layout: Layout) -> Fit:
        return Fit(parts, layout, self._hints, self._description, self._assumed, self._worker)

    def _uniform(self, points: int | None) -> list[Grid]:
        count = None if points is None else _checks.count("points", points)
        return [_grid.wrap(grid) for grid in reversed(self._first.uniform_grids(count))]

    def _on(self, grids: Sequence[Grid], error: bool) -> Array:
        values = on_grid(self._parts, [grid.nodes for grid in grids], error, self._worker)
        return self._layout.restored(values, [len(grid) for grid in grids])
