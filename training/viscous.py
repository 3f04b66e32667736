"""Runs with a physical viscosity. Their fronts have a true width, which must be kept."""

import functions
import numpy as np
from grids import Array, Line, Truth, grid, log_uniform
from numpy.random import Generator
from schemes import runge_kutta
from scipy.signal import resample

# The truth is a Fourier run on so many times the points.
FINER = 3


def _march(u: Array, slope: Array, kept: Array, square: float, dt: float, steps: int) -> Array:
    """For the flux u + square (u² / 2 − u). `slope` and `kept` act on each mode."""
    n = u.shape[-1]

    def rate(u: Array) -> Array:
        return -np.fft.irfft(0.5j * n * slope * np.fft.rfft(u + square * (u * u / 2 - u)), n)

    step = runge_kutta(rate)
    for _ in range(steps):
        u = np.fft.irfft(kept * np.fft.rfft(step(u, np.array(dt))), n)
    return u


def viscous_runs(rng: Generator) -> list[Line]:
    """Advection with diffusion, or Burgers' equation, by Fourier or central differences."""
    n, square = int(log_uniform(rng, 40, 240)), float(rng.random() < 0.55)
    h, fine = 2 / n, grid("fourier", FINER * n)
    steps = int(log_uniform(rng, 20, 2.5 * n if square else 120))
    # A shock's tanh is 0.8 to 3 cells wide, and the error function of a carried jump 1.8 to 6.
    widths = log_uniform(rng, 0.8, 3) / 2, log_uniform(rng, 1.8, 6) ** 2 / 4 / (0.3 * steps)
    viscosity, dt = h * widths[not square], 0.3 * h
    k, wide = np.arange(n // 2 + 1) * np.pi * h, np.arange(FINER * n // 2 + 1) * np.pi * h

    def initial() -> Array:
        if square and rng.random() < 0.5:
            u = functions.waves(rng, log_uniform(rng, 0.6, 3))(fine.x)
        else:
            u = functions.piecewise(rng, 3 * h).on(fine)
        u = np.fft.irfft(np.fft.rfft(u) * np.exp(-(wide**2) / 3), len(u))
        return np.asarray((u - u.mean()) / (np.ptp(u) + 1e-9) * 1.6 + rng.uniform(-0.5, 0.5))

    start = np.array([initial() for _ in range(8)])
    kept = np.exp(-viscosity * (wide / h) ** 2 * dt / 2)
    truths = _march(start, wide / FINER, kept, square, dt / 2, 2 * steps)
    slopes = [k, k, k, np.sin(k), 4 / 3 * np.sin(k) - np.sin(2 * k) / 6]
    damping = 36 * (k / np.pi) ** rng.choice([16, 24, 36]) * (rng.random() < 0.5)
    kept = np.exp(-viscosity * (k / h) ** 2 * dt - damping)
    slope = slopes[rng.integers(len(slopes))] * (k < np.pi)
    runs = _march(start[:, ::FINER], slope, kept, square, dt, steps)
    errors = np.abs(runs - truths[:, ::FINER]).max(1)
    return [
        Line(grid("fourier", n), u, _through(truth), "computed", bool(error > 0.02 * np.ptp(u)))
        for u, truth, error in zip(runs, truths, errors, strict=True)
    ]


def _through(values: Array) -> Truth:
    """Their trigonometric interpolant."""
    finer = resample(values, 16 * len(values))
    return Truth(lambda x: np.interp(x, grid("fourier", len(finer)).x, finer, period=2))
