"""Which axes of an array lie in space, and where their coordinates are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _checks, _core, _grid
from ._checks import Array
from ._grid import Grid
from ._hints import Hints
from ._messages import warn

if TYPE_CHECKING:
    import xarray

#: A last axis of at most so many values may be an image's colours.
MOST_COLOURS = 4
#: A plane whose one side is so many times the other may be a stack of lines.
NARROW = 8


@dataclass(frozen=True)
class Layout:
    """The user's array. The core takes its stack as frames, each with x varying fastest."""

    #: Every axis by name, in the array's order, with its length.
    sizes: dict[str, int]
    #: The axes in space, x first, with their coordinates.
    sides: dict[str, Array | Grid | None]
    labelled: xarray.DataArray | None

    @property
    def stack(self) -> list[str]:
        return [name for name in self.sizes if name not in self.sides]

    @property
    def order(self) -> list[int]:
        """The numbers of the axes, as the core has them."""
        return [list(self.sizes).index(name) for name in [*self.stack, *reversed(self.sides)]]

    def restored(self, values: Array, lengths: Sequence[int]) -> Array:
        """From the core's order to the user's. The sides have these lengths, x first."""
        shape = [*(self.sizes[name] for name in self.stack), *reversed(lengths)]
        return values.reshape(shape).transpose(np.argsort(self.order))

    def only(self, names: Sequence[str]) -> Layout:
        """Without the sides that a cut has taken."""
        sizes = {name: n for name, n in self.sizes.items() if name in [*names, *self.stack]}
        return replace(self, sizes=sizes, sides={name: self.sides[name] for name in names})

    def at(self, name: str, index: int | slice) -> Layout:
        """A part of the stack."""
        sizes = dict(self.sizes)
        if isinstance(index, slice):
            sizes[name] = len(range(sizes[name])[index])
        else:
            del sizes[name]
        labelled = None if self.labelled is None else self.labelled.isel({name: index})
        return replace(self, sizes=sizes, labelled=labelled)

    def picks(self, name: str, grid: Grid | None, falling: bool) -> Any:
        """For each of the user's points along a side, the number of its node in the grid."""
        length, x = self.sizes[name], self.sides[name]
        picks = np.arange(length)
        if grid is not None and len(grid) > length:
            # Elements have two nodes on a face that the data hold once.
            tolerance = 1e-9 * (grid.interval[1] - grid.interval[0])
            picks = np.flatnonzero(np.diff(grid.nodes, prepend=-np.inf) > tolerance)[:length]
        elif grid is not None:
            picks %= len(grid)
        if isinstance(x, np.ndarray):
            return picks[::-1] if x[0] > x[-1] else picks
        is_open = x is None and grid is not None and grid.kind != "fourier"
        return picks[::-1] if falling and is_open else picks


def of(
    u: Any,
    shape: tuple[int, ...],
    points: Sequence[Any],
    along: Any,
    hints: Hints,
    keyword: str = "along",
) -> Layout:
    """`points` are the user's x and y, or None; `keyword` is the name that `along` had."""
    if not shape or 0 in shape:
        raise ValueError("u is empty" if shape else "u is a single number, not an array")
    if points[0] is None and any(x is not None for x in points):
        raise TypeError("y needs x")
    given = [_points(name, x) for name, x in zip("xy", points, strict=False) if x is not None]
    if given and hints.coefficients:
        raise ValueError("coefficients have no x; give their domain with interval=")
    labelled = u if _checks.is_xarray(u) else None
    dims = [] if labelled is None else [_checks.text("a dimension", name) for name in u.dims]
    if len(set(dims)) < len(dims):
        raise ValueError(f"u has a dimension twice: {dims}")

    if along is not None:
        items = along if isinstance(along, tuple | list) else [along]
        numbers = [_number(item, dims, len(shape)) for item in items]
    elif given:
        numbers = _fitting(shape, given, keyword)
    elif hints.coefficients:
        numbers = [len(shape) - 1]
    else:
        numbers = _in_space(u, dims) if dims else _last(shape, hints)
    if len(set(numbers)) < len(numbers) or not 1 <= len(numbers) - len(hints.cut) <= 2:
        names = ", ".join(dims[k] if dims else f"axis {k}" for k in numbers) or "no axis"
        raise ValueError(
            f"a line or a plane is needed, and this would be taken along {names}"
            f"{', less its cuts' if hints.cut else ''}; choose one or two axes with along="
        )
    if given and len(given) != len(numbers):
        raise ValueError(f"along= names {len(numbers)} axes, and {len(given)} have coordinates")

    dims = dims or [
        "xyz"[numbers.index(k)] if k in numbers else f"dim_{k}" for k in range(len(shape))
    ]
    sides: dict[str, Array | Grid | None] = {}
    for side, k in enumerate(numbers):
        if given:
            sides[dims[k]] = _line("xy"[side], given[side], shape, k)
        elif labelled is not None and not hints.coefficients:
            sides[dims[k]] = _coordinate(labelled, dims[k], hints.is_given(side))
        else:
            sides[dims[k]] = None
    return Layout(dict(zip(dims, shape, strict=True)), sides, labelled)


def of_lines(u: Any, shape: tuple[int, ...], x: Any, axis: Any, hints: Hints) -> Layout:
    """With one axis in space: by default that of x."""
    if isinstance(axis, tuple | list):
        raise TypeError(f"axis must be one number or name, not {axis!r}")
    if axis is None and x is None:
        is_labelled = _checks.is_xarray(u) and not hints.coefficients
        axis = [*(_in_space(u, [str(name) for name in u.dims]) if is_labelled else []), -1][0]
    return of(u, shape, [x], axis, hints, "axis")


def _points(name: str, x: Any) -> Array | Grid:
    if isinstance(x, Grid):
        return x
    if isinstance(x, str):
        raise TypeError(f"{name} must hold numbers; a kind of grid is given as grid={x!r}")
    array = _checks.real(name, x)
    return (_checks.is_xarray(x) and array.ndim == 1 and _grid.stated(x.attrs, array)) or array


def _number(axis: Any, dims: list[str], rank: int) -> int:
    if isinstance(axis, str):
        if axis not in dims:
            known = f"its dimensions are {', '.join(dims)}" if dims else "its axes have numbers"
            raise ValueError(f"u has no dimension {axis!r}; {known}")
        return dims.index(axis)
    if not -rank <= _checks.whole("an axis", axis) < rank:
        raise ValueError(f"u has {rank} axes, and none with the number {axis}")
    return int(axis) % rank


def _fitting(shape: tuple[int, ...], given: list[Array | Grid], keyword: str) -> list[int]:
    """Each takes the last free axis of its length, or the one along which its mesh varies."""
    numbers: list[int] = []
    for name, x in zip("xy", map(np.asarray, given), strict=False):
        if x.ndim > 1:
            varying = [k for k in range(-x.ndim, 0) if np.ptp(x, axis=k).any()] if x.size else []
            fitting = [len(shape) + k for k in varying if x.ndim <= len(shape)]
            if len(fitting) != 1:
                raise ValueError(f"{name} must vary along one axis of u, as from numpy.meshgrid")
        else:
            fitting = [k for k, length in enumerate(shape) if (length,) == x.shape]
        fitting = [k for k in fitting if k not in numbers]
        if not fitting:
            raise ValueError(f"{name} has the shape {x.shape}, which fits no axis of u, {shape}")
        is_alike = len(given) == 2 and np.array_equal(given[0], given[1])
        if len(fitting) > 1 + (is_alike and not numbers):
            guess = f"{name} fits several axes of u, and was taken along axis {fitting[-1]}"
            warn([f"{guess}; {keyword}= settles it"])
        numbers.append(fitting[-1])
    return numbers


def _line(name: str, x: Array | Grid, shape: tuple[int, ...], axis: int) -> Array | Grid:
    if isinstance(x, np.ndarray) and 1 < x.ndim <= len(shape) and axis >= len(shape) - x.ndim:
        mesh = np.moveaxis(x, axis - len(shape), -1)
        rows = mesh.reshape(-1, mesh.shape[-1])
        x = rows[0] if (rows == rows[0]).all() else x
    if np.shape(x) != (shape[axis],):
        raise ValueError(f"{name} has the shape {np.shape(x)}, and u has {shape[axis]} along it")
    return x


def _last(shape: tuple[int, ...], hints: Hints) -> list[int]:
    """The last long axes: a plane, where there is room for one."""
    long = [k for k, length in enumerate(shape) if length > 1] or [len(shape) - 1]
    if len(long) > 2 and shape[long[-1]] <= MOST_COLOURS:
        raise ValueError(
            f"u has the shape {shape}, so its last axis may count colours; "
            f"if so, say along=({long[-2]}, {long[-3]}) for the axes of x and y"
        )
    lengths = sorted(shape[k] for k in long[-2:])
    if lengths[-1] >= NARROW * lengths[0] and not (hints.cut or hints.is_given(1)):
        guess = f"u has the shape {shape}, and its last two axes were taken as y and x"
        warn([f"{guess}; along=(-1, -2) confirms that, and along=-1 takes lines along the last"])
    return long[::-1][: 3 if hints.cut else 2]


def _in_space(u: xarray.DataArray, dims: list[str]) -> list[int]:
    """Those that count no times, members or labels. A series in time is a line."""
    long = [k for k, length in enumerate(u.shape) if length > 1]
    if len(long) < 2:
        return long
    coordinates = {k: u.coords.variables.get(dims[k]) for k in long}
    numeric = {k: x for k, x in coordinates.items() if x is None or x.dtype.kind in "iuf"}
    axes = [
        (dims[k], [] if x is None else [(str(key), str(text)) for key, text in x.attrs.items()])
        for k, x in numeric.items()
    ]
    sides = [list(numeric)[j] for j in _core.sides_among(axes)]
    return sides or long[-1:]


def _coordinate(u: xarray.DataArray, dim: str, is_overruled: bool) -> Array | Grid | None:
    """The dimension's own, or else the one other that runs along it."""
    all_ = u.coords.variables
    along = [x for x in all_.values() if x.dims == (dim,) and x.dtype.kind in "iuf"]
    if dim not in all_ and len(along) != 1:
        return None
    x = all_[dim] if dim in all_ else along[0]
    if x.dtype.kind not in "iuf":
        raise TypeError(f"the coordinate {dim} holds {x.dtype}; give it in numbers, as x")
    nodes = _checks.real(dim, x.values)
    return nodes if is_overruled else _grid.stated(x.attrs, nodes) or nodes
