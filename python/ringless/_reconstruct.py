"""From an array to its fit."""

from __future__ import annotations

import inspect
import json
import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core, _layout
from ._arrays import SWAPPED, Arrays, is_swapped
from ._fit import Fit
from ._hints import Hints, SpaceKeywords
from ._messages import warn
from ._worker import Worker

if TYPE_CHECKING:
    from typing_extensions import Unpack

_KINDS: dict[str, Callable[[str, Any], Any]] = {
    "Name": _checks.text,
    "Count": _checks.count,
    "Number": _checks.number,
    "Switch": _checks.switch,
}
_OPTIONS = {name: _KINDS[kind] for name, kind, _ in _core.options()}
_KEYWORDS = [*SpaceKeywords.__annotations__, *_OPTIONS]


class Keywords(SpaceKeywords, total=False):
    """Only for type checkers. A test holds it to the library's own list."""

    method: str | None
    origin: str | None
    numerator: int | None
    denominator: int | None
    cutoff: int | None
    route: str | None
    remove_poles: bool
    galerkin: bool
    filter: str | None
    order: int | None
    degree: int | None
    tolerance: float | None
    fidelity: float | None
    iterations: int | None


def reconstruct(
    u: ArrayLike,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    along: int | str | Sequence[int | str] | None = None,
    others: Sequence[ArrayLike] = (),
    threads: int | None = None,
    progress: bool | None = None,
    **keywords: Unpack[Keywords],
) -> Fit:
    """Removes the ringing from a line, a plane, or a stack of either.

    Parameters
    ----------
    u
        An array, a list or a DataArray. A plane is u[y, x], as numpy.meshgrid has it.
    x, y
        The coordinates, or a `Grid`. A DataArray has its own.
    along
        The axis of x, or those of x and y, by number or name. The other axes are a stack.
    others
        Other fields of the same solution. Their jumps help to find and place those of a line.
    threads
        By default one for each core.
    progress
        Whether long work shows a bar. By default it does on a terminal and in a notebook.
    grid, interval, grid_y, interval_y, grid_z, interval_z
        The kind of `Grid`, and the domain. By default they are recognised from the coordinates.
    coefficients
        That u holds those of a series: fourier, cosine, sine, legendre or chebyshev; or fft or
        rfft, for exactly what NumPy's functions of those names return. The phase of fourier is
        counted from x = 0, and that of fft from the first sample.
    cut
        The line to take through a plane, or a plane through a volume, as in {"y": 0.5}.
    part
        What to take of complex values: real, imag or abs.
    falling
        That values without coordinates run from the right end to the left.
    repeated_end
        Whether periodic values without coordinates end with their first one again.
    OPTIONS

    Examples
    --------
    >>> x = ringless.nodes("chebyshev-gauss", 64)
    >>> fit = ringless.reconstruct(np.exp(x) + (x > 0.3), x)
    >>> round(fit.jumps[0].size, 2), fit([0.0, 1.0]).round(6)
    (1.0, array([1.      , 3.718282]))

    A square wave from its Fourier coefficients, by a rational fit:

    >>> c = [0] + [k % 2 * 2 / (1j * np.pi * k) for k in range(1, 33)]
    >>> fit = ringless.reconstruct(c, coefficients="fourier", method="singular-pade")
    >>> round(float(fit(1.0)), 6)
    1.0
    """
    for name in keywords.keys() & {"axis", "axes", "channel_axis", "dim"}:
        raise TypeError(f"reconstruct() has no keyword {name!r}; along= names the axes in space")
    _checks.refuse_unknown("reconstruct", keywords, [*_KEYWORDS, "along", "others", "threads"])
    hints, worker = Hints.of(keywords), Worker(threads, progress)
    given = {name: value for name, value in keywords.items() if value is not None}
    options = {name: check(name, given[name]) for name, check in _OPTIONS.items() if name in given}
    values = _checks.values("u", u)
    layout = _layout.of(u, values.shape, [x, y], along, hints)
    arrays = Arrays.of(layout, [values, *_others(others, layout, hints)])
    try:
        with worker:
            fits, description, assumed = _core.reconstruct(
                arrays, hints, json.dumps(options), worker
            )
    except ValueError as cause:
        if is_swapped(values, layout):
            raise ValueError(SWAPPED) from cause
        raise

    shape = [layout.sizes[name] for name in layout.stack]
    parts = np.array(fits, dtype=object).reshape(shape)
    warnings = [warning for part in fits for warning in part.warnings()]
    if shape:
        first = {
            text: index
            for index, part in reversed([*np.ndenumerate(parts)])
            for text in part.warnings()
        }
        warnings = [f"at index {list(first[text])}: {text}" for text in warnings]
    warn([*assumed, *warnings])
    if hints.cut:
        layout = layout.only([name for name, _ in reversed(fits[0].axes())])
    return Fit(parts, layout, hints, description, assumed, worker)


def _others(others: Any, layout: _layout.Layout, hints: Hints) -> list[Any]:
    if not isinstance(others, list | tuple):
        raise TypeError("others must be a list of arrays")
    if others and len(layout.sides) - len(hints.cut) > 1:
        raise ValueError("others= helps only on a line")
    fields = []
    for number, other in enumerate(others):
        if _checks.is_xarray(other) and set(other.dims) == set(layout.sizes):
            other = other.transpose(*layout.sizes)
        fields.append(_checks.values(f"others[{number}]", other))
        if fields[-1].shape != (shape := tuple(layout.sizes.values())):
            raise ValueError(f"others[{number}] has the shape {fields[-1].shape}, and u {shape}")
    return fields


def _document(function: Any) -> None:
    """Help and completion show the options as the command line has them."""
    entries = [
        f"{name}\n{textwrap.indent(textwrap.fill(text, 88, break_on_hyphens=False), '    ')}"
        for name, _, text in _core.options()
    ]
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
        "OPTIONS", "\n".join(entries)
    )
    signature, kind = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
    named = [inspect.Parameter(name, kind, default=None) for name in _KEYWORDS]
    function.__signature__ = signature.replace(
        parameters=[*[*signature.parameters.values()][:-1], *named]
    )


_document(reconstruct)
