from collections.abc import Callable, Sequence
from os import PathLike
from typing import TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from ._arrays import Arrays
from ._checks import Array
from ._hints import Hints
from ._statement import Statement
from ._worker import Worker

__all__ = [
    "VERSION",
    "Case",
    "Fit",
    "Grid",
    "Solution",
    "bvp",
    "cases",
    "derive",
    "eigs",
    "memory_shortage",
    "options",
    "rank",
    "read",
    "reconstruct",
    "run_command",
    "sides_among",
]

VERSION: str

@final
class Grid:
    def __new__(cls, kind: str, points: int, interval: Sequence[float]) -> Grid: ...
    @staticmethod
    def of_elements(kind: str, faces: Sequence[float], counts: Sequence[int]) -> Grid: ...
    def kind(self) -> str: ...
    def interval(self) -> tuple[float, float]: ...
    def nodes(self) -> Array: ...
    def weights(self) -> Array: ...
    def elements(self) -> list[tuple[str, float, int]]: ...
    def derivative(self, order: int, stencil: int | None) -> Array: ...
    def interpolation(self, x: Sequence[float], polynomial: bool) -> Array: ...
    def transform(
        self, given: NDArray[np.complex128], is_inverse: bool
    ) -> NDArray[np.complex128]: ...

@final
class Solution:
    def fields(self) -> list[str]: ...
    def grids(self) -> list[Grid]: ...
    def is_complex(self) -> bool: ...
    def errors(self) -> list[float]: ...
    def warnings(self) -> list[str]: ...
    def at(
        self, field: int, orders: Sequence[int], x: Array, y: Array
    ) -> NDArray[np.complex128]: ...

@final
class Fit:
    def at(self, points: Sequence[Array], error: bool, worker: Worker) -> Array: ...
    def summary(self, worker: Worker) -> str: ...
    def raw(self, worker: Worker) -> Fit: ...
    def method(self) -> str: ...
    def explanation(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def axes(self) -> list[tuple[str, Grid]]: ...
    def uniform_grids(self, points: int | None) -> list[Grid]: ...

@final
class Case:
    def __new__(
        cls,
        source: str,
        is_toml: bool,
        settings: Sequence[str],
        functions: Sequence[tuple[str, str, Callable[..., Array]]],
        line: Grid | None,
        worker: Worker,
    ) -> Case: ...
    def title(self) -> str: ...
    def toml(self) -> str: ...
    def text(self, key: str) -> str | None: ...
    def warnings(self) -> list[str]: ...
    def span(self) -> tuple[float, float]: ...
    def grids(self) -> list[Grid]: ...
    def solve(
        self, out: str | PathLike[str] | None, force: bool, resume: bool, worker: Worker
    ) -> tuple[list[Variable], list[str]]: ...
    def exact(
        self, times: Sequence[float], points: Sequence[Array], worker: Worker
    ) -> list[Array | None]: ...

@type_check_only
class Coordinate(TypedDict):
    name: str
    nodes: Array
    grid: Grid | None
    attributes: list[tuple[str, str]]

@type_check_only
class Variable(TypedDict):
    name: str
    axes: list[Coordinate]
    values: Array
    attributes: list[tuple[str, str]]

@type_check_only
class Contents(TypedDict):
    variables: list[Variable]
    case: str | None
    warnings: list[str]

@type_check_only
class Slope(TypedDict):
    values: Array
    grid: Grid | None
    method: str
    explanation: str
    warnings: list[str]

def rank(statement: Statement) -> int: ...
def bvp(
    statement: Statement, spans: Sequence[Grid | tuple[float, float]], worker: Worker
) -> Solution: ...
def eigs(
    statement: Statement,
    spans: Sequence[Grid | tuple[float, float]],
    count: int,
    near: tuple[float, float],
    worker: Worker,
) -> tuple[str, list[tuple[float, float, float, Solution]], list[str]]: ...
def cases() -> list[tuple[str, str]]: ...
def options() -> list[tuple[str, str, str]]: ...
def memory_shortage(bytes: float) -> str | None: ...
def sides_among(axes: Sequence[tuple[str, Sequence[tuple[str, str]]]]) -> list[int]: ...
def run_command(arguments: Sequence[str]) -> int: ...
def reconstruct(
    arrays: Arrays, hints: Hints, options: str, worker: Worker
) -> tuple[list[Fit], str, list[str]]: ...
def derive(
    arrays: Arrays,
    hints: Hints,
    method: str | None,
    order: int | None,
    derivative: int,
    worker: Worker,
) -> Slope: ...
def read(
    path: str | PathLike[str],
    hints: Hints,
    fields: Sequence[str],
    is_one_frame: bool,
    time: float | None,
    worker: Worker,
) -> Contents: ...
