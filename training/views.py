"""The other grids on which `auto` shows a line to the model, as in `piecewise/view.rs`."""

from dataclasses import replace

import numpy as np
from grids import Array, Grid, Line, grid
from numpy.polynomial import legendre
from scipy.interpolate import BarycentricInterpolator
from scipy.signal import resample


def coarsened(line: Line) -> Line:
    """On 1.5 times the points that an edge's modes need, if those are clearly fewer."""
    n, is_periodic = len(line.u), line.grid.is_periodic
    rises = np.diff(np.r_[line.u, line.u[0]] if is_periodic else line.u)
    power = np.abs(np.fft.rfft(rises, len(rises) * (2 - is_periodic))) ** 2
    sums, k = np.r_[0, np.cumsum(power)], np.arange(8, len(power))

    def level(low: float, high: float) -> Array:
        first, end = (low * k).astype(int), (high * k).astype(int) + 1
        return np.asarray(np.sqrt((sums[end] - sums[first]) / (end - first)))

    is_level = level(0.88, 1) > np.maximum(0.15 * level(0.3, 0.7), 3e-3 * np.ptp(line.u))
    count = max(int(1.5 * n * k[is_level].max(initial=0) / (len(power) - 1)), 16)
    if not is_level.any() or n < 1.6 * count:
        return line
    nodes = grid(line.grid.kind, count)
    if is_periodic:
        u = resample(line.u, count * (n // count + 1))[:: n // count + 1]
    else:
        u = BarycentricInterpolator(line.grid.x, line.u, rng=0)(nodes.x)
    return replace(line, grid=nodes, u=u, view="coarsened")


def evened(line: Line, element: Grid, is_periodic: bool) -> Line:
    """Elements, or one polynomial whose ends meet, on equal cells, as in `view::evened`."""
    size = len(element.x)
    cells = max(int(len(line.u) * (2 / np.pi if size == len(line.u) else 0.5)), 16)
    modes = np.linalg.solve(legendre.legvander(element.x, size - 1), line.u.reshape(-1, size).T)
    x = (np.arange(16 * cells) + 0.5) / (16 * cells) * modes.shape[1]
    fine = legendre.legval(2 * (x % 1) - 1, modes[:, x.astype(int)], tensor=False)
    ends = [0, 0] if is_periodic else fine[[0, -1]]
    fine -= np.linspace(ends[0], ends[1], len(fine))
    fine = fine if is_periodic else np.r_[fine, -fine[::-1]]
    k = np.fft.rfftfreq(len(fine))
    u = np.fft.irfft(np.fft.rfft(fine) * np.exp(-1j * np.pi * k - (32 * k) ** 16))[::16]
    nodes = grid("fourier", cells) if is_periodic else grid("uniform", cells + 1)
    u = u[: len(nodes.x)] + np.linspace(ends[0], ends[1], len(nodes.x))
    return replace(line, grid=nodes, u=u, view="evened")
