"""Results as xarray has them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _grid
from ._checks import Array
from ._grid import Grid
from ._layout import Layout

if TYPE_CHECKING:
    import xarray

    from ._core import Variable

#: What held of the data, and need not hold of a result.
OUTDATED = [
    "origin",
    "grid",
    "interval",
    "element_grid",
    "element_start",
    "element_points",
    "bounds",
    "actual_range",
]


def resampled(layout: Layout, values: Array, grids: Sequence[Grid]) -> xarray.DataArray:
    """Values on other grids, with the labels of the user's array."""
    import xarray

    u, coordinates = layout.labelled, dict[Any, Any]()
    if u is not None:
        coordinates = {
            name: x.variable for name, x in u.coords.items() if set(x.dims) <= set(layout.stack)
        }
    for name, grid in zip(layout.sides, grids, strict=True):
        labels = {} if u is None else _lasting(u[name].attrs)
        coordinates[name] = (name, grid.nodes.copy(), {**labels, **_grid.attributes(grid)})
    title, labels = ("u", {}) if u is None else (u.name, _lasting(u.attrs))
    return xarray.DataArray(values, coordinates, list(layout.sizes), name=title, attrs=labels)


def dataset(variables: Sequence[Variable], labels: dict[str, str]) -> xarray.Dataset:
    """Axes of one name but other nodes get a number each. A run's `u` and `u_imag` are joined."""
    import xarray

    coordinates: dict[str, tuple[str, Array, dict[str, Any]]] = {}
    fields: dict[str, tuple[list[str], Any, dict[str, str]]] = {}
    taken = {variable["name"] for variable in variables}
    for variable in variables:
        dims: list[str] = []
        for axis in variable["axes"]:
            name, nodes, number = axis["name"], axis["nodes"], 1
            while (
                name in taken
                or name in dims
                or (name in coordinates and not np.array_equal(coordinates[name][1], nodes))
            ):
                name, number = f"{axis['name']}_{number + 1}", number + 1
            grid = {} if axis["grid"] is None else _grid.attributes(_grid.wrap(axis["grid"]))
            coordinates.setdefault(name, (name, nodes, {**dict(axis["attributes"]), **grid}))
            dims.append(name)
        values = variable["values"].reshape([len(axis["nodes"]) for axis in variable["axes"]])
        fields[variable["name"]] = (dims, values, dict(variable["attributes"]))
    for name in [name for name in fields if "case" in labels and f"{name}_imag" in fields]:
        dims, real, attributes = fields[name]
        fields[name] = (dims, real + 1j * fields.pop(f"{name}_imag")[1], attributes)
    return xarray.Dataset(fields, coordinates, labels)


def _lasting(labels: dict[Any, Any]) -> dict[Any, Any]:
    return {name: value for name, value in labels.items() if name not in OUTDATED}
