"""A typed problem, as the core takes it."""

import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _core

SIDES = ["left", "right", "bottom", "top", "ends"]


class Statement:
    def __init__(self, function: str, equation: Any, keywords: Mapping[str, Any]) -> None:
        """The keywords that are no side, `define` or `tolerance` are parameters."""
        own = {key: value for key, value in keywords.items() if value is not None}
        self.equations = texts("equation", equation)
        self.sides = [texts(side, own.pop(side, [])) for side in SIDES]
        self.tolerance = (
            _checks.number("tolerance", own.pop("tolerance")) if "tolerance" in own else None
        )
        define = own.pop("define", [])
        if isinstance(define, Mapping):
            define = [f"{name} = {_formula(name, value)}" for name, value in define.items()]
        self.define = [f"{name} = {_formula(name, value)}" for name, value in own.items()]
        self.define += texts("define", define)
        self.guess: list[str] = []
        self.guess_grids: list[_core.Grid] = []
        self.guess_values: list[NDArray[np.complex128]] = []

        uses = [*self.equations, *sum(self.sides, []), *(d.partition("=")[2] for d in self.define)]
        words = set(re.findall(r"[^\W\d]\w*", " ".join(uses)))
        names = words | {word.rpartition("_")[0] for word in words}
        others = [*SIDES, "interval", "define", "tolerance", "guess", "count", "near"]
        _checks.refuse_unknown(function, own, [*(names & set(own)), *(set(others) - set(own))])


def texts(name: str, given: Any) -> list[str]:
    """A string, or a list of them. Commas outside of parentheses, and semicolons, divide one."""
    if not isinstance(given, str | Sequence):
        example = "u_xx = sin(x)" if name == "equation" else "u = 0"
        raise TypeError(
            f"{name} must be a string such as {example!r}, or a list of them, not {given!r}"
        )
    parts = []
    for text in [given] if isinstance(given, str) else given:
        depth, start = 0, 0
        for end, letter in enumerate(_checks.text(name, text) + ";"):
            depth += (letter == "(") - (letter == ")")
            if letter == ";" or (letter == "," and depth == 0):
                parts.append(text[start:end].strip())
                start = end + 1
    return [part for part in parts if part]


def _formula(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = (_checks.number(name, part) for part in (value.real, value.imag))
        return f"{real!r} + ({imag!r})*1j"
    if callable(value) or np.ndim(value):
        raise TypeError(f"{name} must be a number, or a formula in a string")
    return repr(_checks.number(name, value))
