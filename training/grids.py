"""Grids on [-1, 1], the functions that are the truth on them, and the lines that the model sees."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = Callable[[Array], Array]
POLYNOMIAL = ["legendre-gauss", "legendre-lobatto", "chebyshev-gauss", "chebyshev-lobatto"]


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wrapped(x: Array) -> Array:
    return (x + 1) % 2 - 1


@dataclass(frozen=True)
class Grid:
    """Each node stands for a cell as wide as its quadrature weight."""

    kind: str
    x: Array
    w: Array

    @property
    def is_periodic(self) -> bool:
        return self.kind == "fourier"

    @property
    def faces(self) -> Array:
        start = self.x[0] - self.w[0] / 2 if self.is_periodic else -1
        return np.asarray(start + np.r_[0, np.cumsum(self.w)])


@lru_cache(maxsize=4096)
def grid(kind: str, n: int) -> Grid:
    if kind == "fourier":
        return Grid(kind, 2 * np.arange(n) / n - 1, np.full(n, 2 / n))
    if kind == "uniform":
        return Grid(kind, np.linspace(-1, 1, n), np.r_[1, np.full(n - 2, 2), 1] / (n - 1))
    if kind == "legendre-gauss":
        x = legendre.leggauss(n)[0]
    elif kind == "legendre-lobatto":
        k = np.arange(1, n - 2)
        jacobi = np.diag(np.sqrt(k * (k + 2) / (2 * k + 1) / (2 * k + 3)), -1)
        x = np.r_[-1, np.linalg.eigvalsh(jacobi)[: n - 2], 1]
    else:
        x = chebyshev.chebpts1(n) if kind == "chebyshev-gauss" else chebyshev.chebpts2(n)
    return Grid(kind, x, np.linalg.solve(legendre.legvander(x, n - 1).T, 2 * np.eye(n)[0]))


@dataclass(frozen=True)
class Truth:
    """A piecewise smooth function, with the places of its jumps and kinks."""

    at: Function
    jumps: list[float] = field(default_factory=list)
    kinks: list[float] = field(default_factory=list)

    def on(self, nodes: Grid) -> Array:
        """The values at the nodes. A cell that holds a jump gets a share of each side."""
        values, faces = self.at(nodes.x), nodes.faces
        for place in self.jumps:
            x = place - 2 * (nodes.is_periodic and place >= faces[-1])
            j = int(np.searchsorted(faces, x, "right")) - 1
            if 0 <= j < len(values):
                right = (faces[j + 1] - x) / nodes.w[j]
                values[j] += self.step(place) * (right - (nodes.x[j] >= x))
        return values

    def step(self, x: float) -> float:
        return float(np.diff(self.at(x + np.array([-1e-8, 1e-8])))[0])

    def bend(self, x: float) -> float:
        return float(np.diff(self.at(x + np.array([-1e-4, 0, 1e-4])), 2)[0] / 1e-4)


@dataclass(frozen=True)
class Line:
    """Data with their truth. `rings` says whether their nodes are wrong by more than noise."""

    grid: Grid
    u: Array
    truth: Truth
    origin: str
    rings: bool = True
    # How the data came to this grid: "own", "coarsened" or "evened".
    view: str = "own"
    # Whether nothing but the user's word tells these data from others.
    needs_origin: bool = False

    def window(self, first: int, count: int) -> "Line":
        """Some nodes of a period, as a uniform grid."""
        n, f = len(self.u), self.truth
        half = (count - 1) / n
        middle = -1 + 2 * first / n + half

        def inside(places: list[float]) -> list[float]:
            return [float(x) for x in wrapped(np.array(places) - middle) / half if abs(x) < 1]

        truth = Truth(lambda x: f.at(wrapped(middle + half * x)), inside(f.jumps), inside(f.kinks))
        u = np.roll(self.u, -first)[:count]
        return replace(self, grid=grid("uniform", count), u=u, truth=truth)
