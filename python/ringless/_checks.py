"""Arguments as the core takes them. Each refusal names its argument."""

import difflib
import math
import numbers
import os
import sys
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
MOST_COUNT = 2**31


def is_xarray(value: object, kind: str = "DataArray") -> bool:
    """Whoever holds one has imported xarray."""
    module = sys.modules.get("xarray")
    return module is not None and isinstance(value, getattr(module, kind))


def values(name: str, given: Any, may_miss: bool = False) -> NDArray[Any]:
    """Finite doubles, real or complex. If some may be missing, those are NaN."""
    array: NDArray[Any] = given.values if is_xarray(given) else given
    if type(array) is not np.ndarray or array.dtype != float:
        array = _doubles(name, given, may_miss)
    if (is_bad := np.isinf(array) if may_miss else ~np.isfinite(array)).any():
        index = np.argwhere(is_bad)[0].tolist()
        place = f" at index {index}" if index else ""
        raise ValueError(f"{name} is {array[tuple(index)]}{place}; every value must be finite")
    return array


def with_mask(given: Any) -> np.ma.MaskedArray[Any, Any]:
    """numpy.asarray drops the mask of a netCDF4 variable, and those of the arrays in a list."""
    kinds = set(map(type, given)) if isinstance(given, list | tuple) else set()
    if not all(issubclass(kind, numbers.Number) for kind in kinds):
        items = [with_mask(item) for item in given]
        masks = np.array([np.ma.getmaskarray(item) for item in items])
        return np.ma.MaskedArray(np.array([item.data for item in items]), masks)
    if hasattr(given, "set_auto_mask"):
        given = given[...]
    return given if np.ma.isMaskedArray(given) else np.ma.MaskedArray(np.asanyarray(given))


def _doubles(name: str, given: Any, may_miss: bool) -> NDArray[Any]:
    if is_xarray(given, "Dataset"):
        fields = ", ".join(map(str, given.data_vars))
        raise TypeError(f"{name} is a whole Dataset; take one of its fields: {fields}")
    if isinstance(given, str | os.PathLike):
        raise TypeError(f"{name} must hold numbers, not a name; ringless.open reads a file")
    try:
        masked = with_mask(given)
    except ValueError as cause:
        raise ValueError(f"{name} is no array: its rows must have one length") from cause
    array, mask = np.asarray(masked.data), np.ma.getmask(masked)
    is_masked = array.dtype.names is None and bool(mask.any())
    if is_masked and not may_miss:
        index = np.argwhere(mask)[0].tolist()
        raise ValueError(f"{name} is masked at index {index}; no value may be missing")
    if array.dtype.kind == "O" and all(isinstance(item, numbers.Number) for item in array.flat):
        is_complex = any(isinstance(item, complex) for item in array.flat)
        array = array.astype(complex if is_complex else float)
    if array.dtype.kind not in "biufc":
        held = array.dtype if array.ndim else type(given).__name__
        raise TypeError(f"{name} must hold numbers, not {held}")
    with np.errstate(over="ignore"):
        array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    return np.where(mask, np.nan, array) if is_masked else array


def real(name: str, given: Any) -> Array:
    array = values(name, given)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    return array


def flat(array: NDArray[Any]) -> Array:
    """In one aligned piece, with a complex value as two numbers."""
    return (array if array.flags.aligned else array.copy()).ravel().view(float)


def whole(name: str, given: Any) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {given!r}")
    if abs(int(given)) > MOST_COUNT:
        raise ValueError(f"{name} is too large: {given}")
    return int(given)


def count(name: str, given: Any) -> int:
    if whole(name, given) < 0:
        raise ValueError(f"{name} must not be negative, but is {given}")
    return int(given)


def number(name: str, given: Any) -> float:
    if getattr(given, "shape", None) == ():
        given = given.item()
    if isinstance(given, bool) or not isinstance(given, numbers.Real):
        raise TypeError(f"{name} must be a number, not {given!r}")
    if not math.isfinite(given):
        raise ValueError(f"{name} must be finite, not {given}")
    return float(given)


def switch(name: str, given: Any) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {given!r}")
    return bool(given)


def text(name: str, given: Any) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{name} must be a string, not {type(given).__name__}")
    return given


def names(name: str, given: Any) -> list[str]:
    """A list of them, or a string of them between commas."""
    items = given if isinstance(given, Collection) and not isinstance(given, str) else None
    parts = text(name, given).split(",") if items is None else items
    return [text(name, part).strip() for part in parts]


def path(name: str, given: Any) -> str:
    if not isinstance(given, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be a name or a path, not {type(given).__name__}")
    return os.path.expanduser(os.fsdecode(given))


def interval(name: str, given: Any) -> tuple[float, float]:
    if isinstance(given, str) or not isinstance(given, Collection) or len(given) != 2:
        raise TypeError(f"{name} must be the two ends, as in (0, 1), not {given!r}")
    start, end = given
    return number(name, start), number(name, end)


def within(name: str, x: Array, ends: tuple[float, float]) -> None:
    """Rounding may put a point just beyond an end."""
    margin = 1e-12 * (ends[1] - ends[0])
    if ((x < ends[0] - margin) | (x > ends[1] + margin)).any():
        raise ValueError(f"{name} must lie in the domain {list(ends)}")


def refuse_unknown(function: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            nearest = difflib.get_close_matches(name, known, 1, 0.75)
            advice = f"; did you mean {nearest[0]!r}?" if nearest else ""
            raise TypeError(f"{function}() has no keyword {name!r}{advice}")
