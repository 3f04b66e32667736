"""Anyone's file, as a Dataset."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Literal

from . import _checks, _core, _datasets
from ._hints import FileKeywords, Hints
from ._messages import existing, require, warn
from ._worker import Worker

if TYPE_CHECKING:
    import xarray
    from typing_extensions import Unpack


def open(
    path: str | PathLike[str],
    field: str | Sequence[str] | None = None,
    *,
    time: float | Literal["last"] | None = None,
    progress: bool | None = None,
    **keywords: Unpack[FileKeywords],
) -> xarray.Dataset:
    """Reads the fields of a file into memory, with rising coordinates that name their grids.

    Parameters
    ----------
    path
        An HDF5, netCDF, MATLAB or NumPy file, a text table, or a run's folder.
    field
        A name or several. By default every field, with a warning for one that cannot be read.
    time
        That of one snapshot, or "last". By default all are read.
    axes
        The names of an array's axes, in its own order; in a table, the column of x.
    select
        An index along a further axis, as in {"member": 3} or {0: 3}.
    header, layout, decimal_comma
        Whether a table's first row of numbers is a header; whether its fields are "rows" or
        "columns"; and that its commas are decimal marks.
    grid, interval, grid_y, interval_y, grid_z, interval_z, coefficients, cut
        As for `reconstruct`, as are part, falling, repeated_end and progress.

    Examples
    --------
    >>> x = ringless.nodes("chebyshev-lobatto", 33)
    >>> np.savez("wave.npz", x=x, h=np.sign(x - 0.1))
    >>> ringless.open("wave.npz").h.x.grid
    'chebyshev-lobatto'
    """
    require("xarray", "open()")
    _checks.refuse_unknown("open", keywords, [*FileKeywords.__annotations__, "field", "time"])
    path, hints = existing(_checks.path("path", path)), Hints.of(keywords)
    fields = [field] if isinstance(field, str) else _checks.names("field", field or [])
    at = (
        None
        if time is None or isinstance(time, str) and time == "last"
        else _checks.number("time", time)
    )
    with Worker(None, progress) as worker:
        contents = _core.read(path, hints, fields, time is not None, at, worker)
    warn(contents["warnings"])
    found = _datasets.dataset(
        contents["variables"], {"case": contents["case"]} if contents["case"] else {}
    )
    return (
        found
        if time is None
        else found.squeeze([name for name, size in found.sizes.items() if size == 1])
    )
