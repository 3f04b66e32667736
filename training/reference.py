"""What the stencil gives on some lines, in NumPy. A test of the Rust code reads them too."""

from pathlib import Path

import numpy as np
import stencil
from grids import Array, Grid, grid

ROOT = Path(__file__).parents[1] / "reconstruct"
WEIGHTS, REFERENCE = ROOT / "src/model/weights.bin", ROOT / "src/model/reference.txt"


def read_weights() -> list[Array]:
    sizes = np.cumsum([np.prod(shape) for shape in stencil.SHAPES])
    parts = np.split(np.fromfile(WEIGHTS, "<f4").astype(float), sizes[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, stencil.SHAPES, strict=True)]


def predict(nodes: Grid, u: Array, flags: list[float]) -> Array:
    """The values at the nodes; then, on the faces, the chances of a jump and of a kink."""
    n, padding = len(u), stencil.REACH * nodes.is_periodic
    j = np.arange(-padding, n + padding)
    x = nodes.x[j % n] + 2 * (j // n)
    shape, sizes = stencil.describe(x, u[j % n])
    constant = np.outer([*stencil.roughness(u, nodes.is_periodic), *flags, 1], np.ones(len(x) - 1))
    flux, logits, _ = stencil.apply(
        np, read_weights(), np.r_[shape, constant][:, None], sizes[:, None]
    )
    values = u + np.diff(np.r_[0, flux[0] * np.diff(x), 0])[padding:][:n] / nodes.w
    faces = slice(padding, padding + n - (not nodes.is_periodic))
    return np.asarray(np.r_[values, 1 / (1 + np.exp(-logits[:2, 0, faces].ravel()))])


def table() -> Array:
    """For a step that rings, on three grids and with three contexts."""
    j, rows = np.arange(24), []
    u = 0.7 * (j > 9) + 0.2 * np.sin(2.5 * j) / (1 + np.abs(j - 9.4)) + 0.1 * np.cos(0.3 * j)
    contexts = {"fourier": [0, 1, 0, 1], "uniform": [0, 0, 1, 0], "legendre-lobatto": [1, 0, 0, 0]}
    for kind, flags in contexts.items():
        rows.append(predict(grid(kind, len(u)), u, [*flags]))
    return np.concatenate(rows)


def write() -> None:
    REFERENCE.write_text(" ".join(f"{value:.9f}" for value in table()) + "\n")
