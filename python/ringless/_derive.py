"""Derivatives that do not ring."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

from numpy.typing import ArrayLike

from . import _checks, _core, _grid, _layout
from ._arrays import SWAPPED, Arrays, is_swapped
from ._checks import Array
from ._hints import GridKeywords, Hints
from ._messages import warn
from ._worker import Worker

if TYPE_CHECKING:
    import xarray
    from typing_extensions import Unpack


class Keywords(GridKeywords, total=False):
    axis: int | str | None
    method: str | None
    order: int | None
    threads: int | None
    progress: bool | None


@overload
def derive(
    u: xarray.DataArray, x: ArrayLike | None = None, **keywords: Unpack[Keywords]
) -> xarray.DataArray: ...
@overload
def derive(u: ArrayLike, x: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Array: ...
def derive(u: ArrayLike, x: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Any:
    """The derivative along one axis, at the data's own points. At a jump it is that of each side.

    A DataArray gives a DataArray, whose attributes say how it was taken.

    Parameters
    ----------
    u
        An array of any rank, a list or a DataArray.
    x
        The coordinates, which may be uneven, or a `Grid`. Equally spaced ones are taken to have
        two ends, unless grid="fourier".
    axis
        By number or name. By default that of x.
    method
        auto, spectral, piecewise, smoothed, differences; or the healed cosine transform: endpoint,
        collocation, or cosine without healing.
    order
        The odd order of the healing series, not of the derivative. By default the best.
    grid, interval, coefficients, part, falling, repeated_end, threads, progress
        As for `reconstruct`. Coefficients give values at the nodes of their series' grid.

    Examples
    --------
    >>> x = np.linspace(0, 1, 65)
    >>> bool(np.abs(ringless.derive(np.exp(x), x) - np.exp(x)).max() < 1e-10)
    True
    """
    _checks.refuse_unknown("derive", keywords, Keywords.__annotations__)
    hints, worker = Hints.of(keywords), Worker(keywords.get("threads"), keywords.get("progress"))
    method, order, axis = keywords.get("method"), keywords.get("order"), keywords.get("axis")
    method = None if method is None else _checks.text("method", method)
    order = None if order is None else _checks.count("order", order)
    if order is not None and method is None:
        raise ValueError(
            "order is that of a healing series, and needs method='endpoint' or 'collocation'; "
            "for a higher derivative, call derive again"
        )
    values = _checks.values("u", u)
    layout = _layout.of_lines(u, values.shape, x, axis, hints)
    [name] = layout.sides
    if is_swapped(values, layout):
        raise ValueError(SWAPPED)
    with worker:
        slope = _core.derive(Arrays.of(layout, [values]), hints, method, order, worker)
    warn(slope["warnings"])

    grid = None if slope["grid"] is None else _grid.wrap(slope["grid"])
    result = layout.restored(
        slope["values"], [values.shape[layout.order[-1]] if grid is None else len(grid)]
    )
    if hints.coefficients:
        return result
    result = result.take(layout.picks(name, grid, hints.falling), layout.order[-1])
    if layout.labelled is None:
        return result
    labelled = layout.labelled.copy(data=result).rename(f"d{layout.labelled.name or 'u'}_d{name}")
    labelled.attrs, labelled.encoding = (
        {"method": slope["method"], "explanation": slope["explanation"]},
        {},
    )
    above, below = layout.labelled.attrs.get("units"), labelled[name].attrs.get("units")
    if above and below:
        # The origin of a time is no part of a rate.
        labelled.attrs["units"] = f"({above})/({str(below).split(' since ')[0]})"
    return labelled
