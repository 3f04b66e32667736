"""What the stencil gives on some lines, in NumPy. A test of the Rust code reads them too."""

from pathlib import Path

import numpy as np
import stencil
from grids import Array, Grid, grid
from stencil import Network

MODEL = Path(__file__).parents[1] / "reconstruct/src/model"
REFERENCE = MODEL / "reference.txt"


def write_weights(network: Network, numbers: Array) -> None:
    steps = np.round(numbers / stencil.QUANTUM)
    if np.abs(steps).max() >= 2**15:
        raise ValueError("the fitted numbers are too large for 16 bits")
    steps.astype("<i2").tofile(MODEL / f"{network.name}.bin")


def read_weights(network: Network) -> Array:
    steps = np.fromfile(MODEL / f"{network.name}.bin", "<i2")
    return np.asarray(steps.reshape(network.shape) * stencil.QUANTUM)


def predict(network: Network, nodes: Grid, u: Array, flags: list[float]) -> Array:
    """At the nodes the values and their bounds, and on the faces the chances of the edges."""
    n, padding = len(u), network.reach * nodes.is_periodic
    j = np.arange(-padding, n + padding)
    x = nodes.x[j % n] + 2 * (j // n)
    shape, sizes = stencil.describe(x, u[j % n])
    constant = np.outer([*stencil.summarise(u, nodes.is_periodic), *flags, 1], np.ones(len(x) - 1))
    inputs = np.r_[shape, constant][..., None], sizes[..., None]
    flux, logits, bounds = stencil.apply(np, network, read_weights(network), *inputs)
    values = u + np.diff(np.r_[0, flux[:, 0] * np.diff(x), 0])[padding:][:n] / nodes.w
    bounds = np.pad(np.exp(bounds[..., 0]), [(0, 0), (1, 1)], "edge")[:, padding:]
    short, whole = (bounds[:, :n] + bounds[:, 1 : n + 1]) / 2
    chances = 1 / (1 + np.exp(-logits[:2, padding : padding + n - (not nodes.is_periodic)]))
    rest = np.r_[short, chances.ravel()] if network == stencil.LINES else []
    return np.asarray(np.r_[values, whole, rest])


def table() -> Array:
    """For a step that rings, on three grids and with three contexts."""
    j, rows = np.arange(24), []
    u = 0.7 * (j > 9) + 0.2 * np.sin(2.5 * j) / (1 + np.abs(j - 9.4)) + 0.1 * np.cos(0.3 * j)
    contexts = {"fourier": [1, 1], "uniform": [0, -1], "legendre-lobatto": [-1, 0]}
    for network in (stencil.LINES, stencil.PLANES):
        for kind, flags in contexts.items():
            rows.append(predict(network, grid(kind, len(u)), u, [*flags]))
    return np.concatenate(rows)


def write() -> None:
    REFERENCE.write_text(" ".join(f"{value:.9f}" for value in table()) + "\n")
