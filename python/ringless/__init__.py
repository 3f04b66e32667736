"""Spectral solvers, and the removal of Gibbs oscillations from anyone's data.

>>> import numpy as np, ringless
>>> x = ringless.nodes("fourier", 64)
>>> u = sum(np.sin(k * (x - 2)) / k for k in range(1, 32))  # a sawtooth that rings
>>> fit = ringless.reconstruct(u, x)
>>> round(fit.jumps[0].x, 6), round(fit.jumps[0].size, 6)
(2.0, 3.141593)
"""

from . import _core
from ._derive import derive
from ._findings import Edge, Estimate, Front, Jump, Kink
from ._fit import Fit
from ._grid import Grid, nodes
from ._messages import RinglessWarning
from ._open import open as open
from ._reconstruct import reconstruct
from ._solution import Modes, Solution
from ._solve import cases, exact, solve
from ._typed import bvp, eigs

__version__: str = _core.VERSION

# `open` is left out, so that `from ringless import *` does not hide Python's own.
__all__ = [
    "Edge",
    "Estimate",
    "Fit",
    "Front",
    "Grid",
    "Jump",
    "Kink",
    "Modes",
    "RinglessWarning",
    "Solution",
    "bvp",
    "cases",
    "derive",
    "eigs",
    "exact",
    "nodes",
    "reconstruct",
    "solve",
]
