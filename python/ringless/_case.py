"""From a name or a file, and keys in Python's types, to a case."""

import json
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _checks, _core, _grid, _initial
from ._checks import Array
from ._grid import Grid
from ._messages import existing
from ._worker import Worker


class Case:
    def __init__(self, case: Any, keys: Mapping[str, Any], worker: Worker) -> None:
        is_run = _checks.is_xarray(case, "Dataset")
        if is_run and "case" not in case.attrs:
            raise ValueError("this Dataset is no run of Ringless: it lacks the attribute `case`")
        if case is None and "equation" not in keys:
            raise TypeError("give the name of a case, a case file, or equation=")
        is_toml, source = is_run or case is None, str(case.attrs["case"]) if is_run else ""
        if not is_toml:
            source = _checks.path("case", case)
        if not is_toml and (os.path.dirname(source) or os.path.splitext(source)[1]):
            existing(source)
        keys = {key: value for key, value in keys.items() if value is not None}
        given = {key: value for key, value in keys.items() if _is_data(key, value)}
        fields = _fields(given.get("initial"), "equation" in keys)
        #: The initial data that are arrays, by their keys.
        self.arrays: dict[str, Array] = {
            key: _by_rows(key, value)
            for key, value in given.items()
            if not callable(value) and not (fields and key == "initial")
        }
        for field in fields:
            if np.ndim(field):
                keys.setdefault("points", np.size(field))
        for values in self.arrays.values():
            keys.setdefault("points", values.shape[::-1] if values.ndim > 1 else values.size)
        settings = [f"{key}={_text(key, value)}" for key, value in keys.items() if key not in given]

        # The data are tried on the grid, which does not depend on them.
        stand_in = [0] * len(fields) if len(fields) > 1 else 1
        stand_ins = [f"{key}={stand_in}" for key in given]
        self.core = _core.Case(source, is_toml, settings + stand_ins, [], None, worker)
        self.grids: list[Grid] = [_grid.wrap(grid) for grid in self.core.grids()]
        if self.arrays and self.grids[0].kind == "elements" and "start" not in keys:
            # A step at a face would count as a jump, and have the data projected.
            settings.append("start=samples")
        is_typed = self.core.text("solver") == "evolution"
        if is_typed and callable(given.get("initial")):
            fields = [given["initial"]]
        elif fields and not is_typed:
            raise TypeError("initial must be real, and one field")
        if given:
            functions = _initial.of_fields(fields, self.grids) or [
                (key, *_initial.of_array(key, self.arrays[key], self.grids))
                if key in self.arrays
                else (key, *_initial.of_function(key, value, self.grids))
                for key, value in given.items()
            ]
            line = self.grids[0]._core if len(self.grids) == 1 else None
            self.core = _core.Case(source, is_toml, settings, functions, line, worker)
            # A typed equation chooses its points to suit the data.
            self.grids = [_grid.wrap(grid) for grid in self.core.grids()]

    @property
    def may_be_exact(self) -> bool:
        """An array says nothing of what lies between its nodes."""
        return not self.arrays or self.core.text("exact") is not None


def _is_data(key: str, value: Any) -> bool:
    if callable(value) and not key.startswith("initial"):
        raise TypeError(f"only initial data may be a function; give {key} as a formula in a string")
    is_formula = isinstance(value, str | numbers.Real) or getattr(value, "shape", None) == ()
    has_formulas = isinstance(value, list | tuple) and any(isinstance(item, str) for item in value)
    return key.startswith("initial") and not is_formula and not has_formulas


def _fields(initial: Any, is_typed: bool) -> list[Any]:
    """The data of each field, if they are such as only a typed equation takes."""
    if isinstance(initial, list | tuple) and (
        any(map(callable, initial)) or (is_typed and any(np.ndim(item) for item in initial))
    ):
        return list(initial)
    is_complex = getattr(getattr(initial, "dtype", None), "kind", "") == "c"
    return [initial] if is_complex and np.ndim(initial) == 1 else []


def _by_rows(key: str, given: Any) -> Array:
    is_labelled = _checks.is_xarray(given) and set(given.dims) in [set("xy"), set("xyz")]
    values = _checks.real(key, given.transpose(*sorted(given.dims)[::-1]) if is_labelled else given)
    if not 1 <= values.ndim <= 3:
        raise ValueError(f"{key} must be a line, a plane or a volume, not of shape {values.shape}")
    return values


def _text(key: str, value: Any, is_inner: bool = False) -> str:
    """A value as TOML. A string stands bare, as on the command line."""
    if hasattr(value, "__array__") and not isinstance(value, str):
        value = _checks.with_mask(value).tolist()
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if is_inner else value
    if isinstance(value, bool | numbers.Integral):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return repr(_checks.number(key, value))
    if isinstance(value, Mapping):
        pairs = [
            f"{_text(key, name, True)} = {_text(key, item, True)}" for name, item in value.items()
        ]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(_text(key, item, True) for item in value) + "]"
    raise TypeError(f"{key} must be a number, a string or a list, not {type(value).__name__}")
