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
    derivative: int | None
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
        An array of any rank, a list or a DataArray. Values that are NaN or masked are gaps, where
        the result is NaN.
    x
        The coordinates, which may be uneven, or a `Grid`. Equally spaced ones are taken to have
        two ends, unless grid="fourier".
    axis
        By number or name. By default that of x.
    derivative
        Which derivative, from 1 to 8. By default the first.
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
            f"for a higher derivative, say derivative={order}"
        )
    given = keywords.get("derivative")
    times = 1 if given is None else _checks.count("derivative", given)
    values = _checks.values("u", u, may_miss=True)
    layout = _layout.of_lines(u, values.shape, x, axis, hints)
    [name] = layout.sides
    if is_swapped(values, layout):
        raise ValueError(SWAPPED)
    with worker:
        slope = _core.derive(Arrays.of(layout, [values]), hints, method, order, times, worker)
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
    n, power = (str(times), f"^{times}") if times > 1 else ("", "")
    labelled = layout.labelled.copy(data=result)
    labelled = labelled.rename(f"d{n}{layout.labelled.name or 'u'}_d{name}{n}")
    labelled.attrs, labelled.encoding = (
        {"method": slope["method"], "explanation": slope["explanation"]},
        {},
    )
    above, below = layout.labelled.attrs.get("units"), labelled[name].attrs.get("units")
    if above and below:
        # The origin of a time is no part of a rate.
        labelled.attrs["units"] = f"({above})/({str(below).split(' since ')[0]}){power}"
    return labelled
