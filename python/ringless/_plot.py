"""Figures on matplotlib's axes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._checks import Array
from ._findings import Edge
from ._layout import Layout

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: More data than this are too dense to draw as dots.
MOST_DOTS = 300
#: On a line, and along a side of a plane: about one to a pixel, so that an edge looks sharp.
LEAST_POINTS = {1: 2000, 2: 512}


def line(
    ax: Axes | None,
    layout: Layout,
    curves: Sequence[tuple[Array, Array]],
    error: Array | None,
    jumps: Sequence[float],
) -> Axes:
    """The curves are the reconstruction, the raw interpolant and the data."""
    ax, ((x, u), raw, data) = _line_axes(ax, layout), curves
    ax.plot(*raw, color="0.6", linewidth=0.8, label="raw")
    if len(data[0]) <= MOST_DOTS:
        ax.plot(*data, ".", color="0.4", markersize=3)
    [curve] = ax.plot(x, u, label="reconstructed")
    for place in jumps:
        ax.axvline(place, color="0.8", linestyle=":", zorder=0)
    if error is not None:
        # The band is as high as a jump beside one, and must not set the scale.
        limits = ax.get_ylim()
        ax.fill_between(
            x,
            u - error,
            u + error,
            color=curve.get_color(),
            alpha=0.2,
            linewidth=0,
            label="error estimate",
        )
        ax.set_ylim(limits)
    ax.legend()
    return ax


def lines(ax: Axes | None, layout: Layout, x: Array, values: Array) -> Axes:
    import matplotlib

    ax, colours = _line_axes(ax, layout), matplotlib.colormaps["viridis"]
    for u, share in zip(values, np.linspace(0, 0.9, len(values)), strict=True):
        ax.plot(x, u, color=colours(share))
    return ax


def plane(
    ax: Axes | None,
    layout: Layout,
    sides: Sequence[Array],
    planes: Sequence[Array],
    edges: Sequence[Edge],
) -> Axes:
    """The last plane is the reconstruction. Any before it is the raw one."""
    import matplotlib.pyplot as plt

    panels = (
        [_checked(ax)]
        if ax is not None
        else plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained", sharey=True)[1]
    )
    left, right, bottom, top = [
        end for x in sides for end in (1.5 * x[0] - 0.5 * x[1], 1.5 * x[-1] - 0.5 * x[-2])
    ]
    is_squarish = 1 / 4 < (right - left) / (top - bottom) < 4
    for panel, u, title in zip(
        panels, planes, ["raw", "reconstructed"][-len(planes) :], strict=True
    ):
        image = panel.imshow(
            u,
            extent=(left, right, bottom, top),
            origin="lower",
            aspect="equal" if is_squarish else "auto",
            vmin=min(u.min() for u in planes),
            vmax=max(u.max() for u in planes),
        )
        panel.set(title=title, xlabel=_label(layout, list(layout.sides)[0]))
    if list(layout.sides.values())[1] is None:
        # Without coordinates it is an image, whose first row is its top.
        panels[0].set_ylim(top, bottom)
    panels[0].set_ylabel(_label(layout, list(layout.sides)[1]))
    for edge in edges:
        panels[0].plot(edge.x, edge.y, color="red", linewidth=0.6)
    panels[-1].figure.colorbar(image, ax=list(panels), label=_label(layout, None))
    last: Axes = panels[-1]
    return last


def solution(ax: Axes | None, sides: Sequence[Array], fields: Mapping[str, Any]) -> Axes:
    import matplotlib.pyplot as plt

    ax = plt.subplots(layout="constrained")[1] if ax is None else _checked(ax)
    name, first = next(iter(fields.items()))
    if len(sides) > 1:
        image = ax.contourf(*sides, first.real, 21)
        ax.figure.colorbar(image, ax=ax, label=f"Re {name}" if np.iscomplexobj(first) else name)
        is_squarish = 1 / 4 < np.ptp(sides[0]) / np.ptp(sides[1]) < 4
        ax.set(xlabel="x", ylabel="y", aspect="equal" if is_squarish else "auto")
        return ax
    for name, u in fields.items():
        [curve] = ax.plot(sides[0], u.real, label=f"Re {name}" if np.iscomplexobj(u) else name)
        if np.iscomplexobj(u):
            ax.plot(sides[0], u.imag, "--", color=curve.get_color(), label=f"Im {name}")
    if len(fields) > 1 or np.iscomplexobj(first):
        ax.legend()
    ax.set(xlabel="x", ylabel=", ".join(fields))
    return ax


def _checked(ax: Axes) -> Axes:
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be matplotlib's Axes, not {type(ax).__name__}")
    return ax


def _line_axes(ax: Axes | None, layout: Layout) -> Axes:
    import matplotlib.pyplot as plt

    ax = plt.subplots(layout="constrained")[1] if ax is None else _checked(ax)
    ax.set(xlabel=_label(layout, list(layout.sides)[0]), ylabel=_label(layout, None))
    return ax


def _label(layout: Layout, side: str | None) -> str:
    """That of a side, or of the field."""
    if layout.labelled is None:
        return side or "u"
    array = layout.labelled if side is None else layout.labelled[side]
    name = array.attrs.get("long_name") or array.name or "u"
    return f"{name} [{array.attrs['units']}]" if array.attrs.get("units") else str(name)
