"""The user's arrays, as the core takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _core
from ._checks import Array
from ._grid import Grid
from ._layout import Layout

SWAPPED = "x must rise or fall throughout, and u does: give u first, then x"


@dataclass
class Arrays:
    fields: list[tuple[str, Array]]
    #: Each with its name, its length, and its grid or its nodes.
    sides: list[tuple[str, int, _core.Grid | None, Array | None]]
    is_complex: bool
    origin: str | None

    @classmethod
    def of(cls, layout: Layout, fields: Sequence[NDArray[Any]]) -> "Arrays":
        is_complex, u = any(field.dtype.kind == "c" for field in fields), layout.labelled
        kind, order = complex if is_complex else float, layout.order
        names = ["u" if u is None or u.name is None else str(u.name)]
        names += [f"others[{number}]" for number in range(len(fields) - 1)]
        flat = [_checks.flat(field.astype(kind, copy=False).transpose(order)) for field in fields]
        sides: list[tuple[str, int, _core.Grid | None, Array | None]] = [
            (name, layout.sizes[name], x._core, None)
            if isinstance(x, Grid)
            else (name, layout.sizes[name], None, None if x is None else _checks.flat(x))
            for name, x in layout.sides.items()
        ]
        origin = None if u is None or "origin" not in u.attrs else str(u.attrs["origin"])
        return cls(list(zip(names, flat, strict=True)), sides, is_complex, origin)


def is_swapped(u: NDArray[Any], layout: Layout) -> bool:
    """Plotting takes x first, so the two are easily given in that order."""
    x = next(iter(layout.sides.values()))
    if u.ndim != 1 or u.dtype.kind != "f" or not isinstance(x, np.ndarray):
        return False
    # The two nodes on a face between elements may be swapped by rounding.
    steps, slack = np.diff(x), 0.02 * np.ptp(x) / len(x)
    return bool((np.diff(u) > 0).all() and (steps > slack).any() and (steps < -slack).any())
