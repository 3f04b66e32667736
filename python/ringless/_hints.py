"""What the user says about data. Whatever is left out is judged from them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from . import _checks


class GridKeywords(TypedDict, total=False):
    """The keywords about a line."""

    grid: str | None
    interval: Sequence[float] | None
    coefficients: str | None
    part: str | None
    falling: bool
    repeated_end: bool | None


class SpaceKeywords(GridKeywords, total=False):
    """With those about a plane or a volume."""

    grid_y: str | None
    interval_y: Sequence[float] | None
    grid_z: str | None
    interval_z: Sequence[float] | None
    cut: Mapping[str, float] | None


class FileKeywords(SpaceKeywords, total=False):
    """With those about a file."""

    axes: str | Sequence[str] | None
    select: Mapping[Any, int] | None
    header: bool | None
    layout: str | None
    decimal_comma: bool


@dataclass
class Hints:
    """As the core takes them."""

    grid: str | None = None
    grid_y: str | None = None
    grid_z: str | None = None
    interval: tuple[float, float] | None = None
    interval_y: tuple[float, float] | None = None
    interval_z: tuple[float, float] | None = None
    coefficients: str | None = None
    part: str | None = None
    falling: bool = False
    repeated_end: bool | None = None
    cut: Sequence[tuple[str, float]] = ()
    axes: Sequence[str] = ()
    select: Sequence[tuple[str, int]] = ()
    header: bool | None = None
    layout: str | None = None
    decimal_comma: bool = False

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Hints":
        given = {name: x for name, x in keywords.items() if name in _CHECKS and x is not None}
        if "grid" in given and "coefficients" in given:
            raise ValueError("coefficients= and grid= cannot both be given")
        return cls(**{name: _CHECKS[name](name, value) for name, value in given.items()})

    def is_given(self, side: int) -> bool:
        """Whether the grid or the interval of x, y or z is."""
        kinds = (self.grid, self.grid_y, self.grid_z)
        return bool(kinds[side] or (self.interval, self.interval_y, self.interval_z)[side])


def _by_axis(check: Callable[[str, Any], Any]) -> Callable[[str, Any], Any]:
    def pairs(name: str, given: Any) -> list[tuple[str, Any]]:
        if not isinstance(given, Mapping):
            raise TypeError(f"{name} must be a dict by axis, as in {{'y': 1}}, not {given!r}")
        return [(str(axis), check(name, value)) for axis, value in given.items()]

    return pairs


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(["grid", "grid_y", "grid_z", "coefficients", "part", "layout"], _checks.text),
    **dict.fromkeys(["interval", "interval_y", "interval_z"], _checks.interval),
    **dict.fromkeys(["falling", "repeated_end", "header", "decimal_comma"], _checks.switch),
    "cut": _by_axis(_checks.number),
    "select": _by_axis(_checks.whole),
    "axes": _checks.names,
}
