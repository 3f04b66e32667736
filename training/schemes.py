"""Solvers that share no code with Ringless's own. Each takes a batch of problems at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from equations import Law
from grids import POLYNOMIAL, Array, Function, Grid, grid, log_uniform
from numpy.polynomial import chebyshev, legendre
from numpy.random import Generator
from scipy.linalg import block_diag


@dataclass(frozen=True)
class Scheme:
    grid: Grid
    # From a state and each problem's time step, the next state.
    step: Callable[[Array, Array], Array]
    # How far the fastest wave may go in a step.
    reach: float
    # The nodes of one element, if it has any.
    element: Grid | None = None


def runge_kutta(rate: Function, damping: Array | None = None) -> Callable[[Array, Array], Array]:
    """Shu and Osher's method of third order, and then a filter."""

    def step(q: Array, dt: Array) -> Array:
        stage = q + dt * rate(q)
        stage = 0.75 * q + 0.25 * (stage + dt * rate(stage))
        stage = (q + 2 * (stage + dt * rate(stage))) / 3
        return stage if damping is None else _times(damping, stage)

    return step


def _times(matrix: Array, q: Array) -> Array:
    return (q.reshape(-1, q.shape[-1]) @ matrix.T).reshape(*q.shape[:-1], -1)


def _shifted(q: Array, by: int) -> Array:
    return np.roll(q, -by, -1)


def _circulant(symbol: Array, n: int) -> Array:
    return np.fft.irfft(symbol[:, None] * np.fft.rfft(np.eye(n), axis=0), n, axis=0)


def riemann_flux(law: Law, left: Array, right: Array, is_hll: bool) -> Array:
    """Harten, Lax and van Leer's flux, or Rusanov's."""
    (a, b), (c, d) = law.speeds(left), law.speeds(right)
    low, high = np.minimum(np.minimum(a, c), -1e-9), np.maximum(np.maximum(b, d), 1e-9)
    if not is_hll:
        high = np.maximum(high, -low)
        low = -high
    mixed = high * law.flux(left) - low * law.flux(right) + low * high * (right - left)
    return np.asarray(mixed / (high - low))


def linear(rng: Generator, law: Law, n: int, kind: str) -> Scheme:
    """A periodic derivative and a filter, each given by its action on a wave."""
    cfl, k = rng.uniform(0.3, 0.7), 2 * np.pi * np.arange(n // 2 + 1) / n
    if kind == "Fourier":
        cfl *= 0.75
        order = rng.choice([4, 6, 8, 8, 10, 12, 16, 16, 16, 16, 24, 36])
        strength = rng.choice([36, log_uniform(rng, 0.5, 36), 3 * cfl])
        slope, kept = k * (k < np.pi), np.exp(-strength * (k / np.pi) ** order)
        if rng.random() < 0.15:
            kept = np.exp(-log_uniform(rng, 0.3, 5) * (1.5 * k / np.pi) ** order) * (k < 2.1)
    elif kind == "compact":
        slope = (14 / 9 * np.sin(k) + np.sin(2 * k) / 18) / (1 + 2 / 3 * np.cos(k))
        alpha = rng.uniform(0.25, 0.47)
        kept = 1 - (1 - 2 * alpha) * np.sin(k / 2) ** 8 / (1 + 2 * alpha * np.cos(k))
    elif kind == "Tam-Webb":
        waves = np.outer(k, [1, 2, 3])
        slope = 2 * np.sin(waves) @ [0.770882380518, -0.166705904415, 0.020843142770]
        damped = 2 * (np.cos(waves) - 1) @ [-0.235718815308, 0.086150669577, -0.014281184692]
        kept = 1 - log_uniform(rng, 0.1, 1) * damped
    else:
        stencils = [[1.0], [4 / 3, -1 / 6], [4 / 3, -1 / 6], [1.5, -0.3, 1 / 30]]
        weights = stencils[rng.integers(4)]
        slope = np.sin(np.outer(k, 1 + np.arange(len(weights)))) @ weights
        order = 2 * (len(weights) + rng.integers(1, 3))
        kept = 1 - log_uniform(rng, 0.03, 1) * np.sin(k / 2) ** order
        if kind in ("undamped", "advective"):
            # Only a viscosity, at a cell Reynolds number of 5 to 50.
            kept = 1 - 4 * cfl / log_uniform(rng, 5, 50) * np.sin(k / 2) ** 2
    derivative = _circulant(0.5j * n * slope, n)

    def rate(q: Array) -> Array:
        if kind == "advective":  # As u u_x, which conserves mass only for Burgers' equation.
            return -law.speeds(q)[0] * _times(derivative, q)
        return -_times(derivative, law.flux(q))

    return Scheme(grid("fourier", n), runge_kutta(rate, _circulant(kept, n)), 2 * cfl / n)


def polynomials(rng: Generator, law: Law, n: int, has_elements: bool) -> Scheme:
    """Collocation on one polynomial or on equal elements, which upwind fluxes join."""
    size = int(rng.integers(3, 9)) if has_elements else n
    count = max(n // size, 6) if has_elements else 1
    own = grid(POLYNOMIAL[rng.integers(2) if has_elements else rng.choice([0, 1, 1, 3])], size)
    is_chebyshev = own.kind.startswith("chebyshev")
    vander = chebyshev.chebvander if is_chebyshev else legendre.legvander
    slopes = (chebyshev.chebder if is_chebyshev else legendre.legder)(np.eye(size))
    modes = np.linalg.inv(vander(own.x, size - 1))
    derivative = count * vander(own.x, size - 2) @ slopes @ modes
    ends = vander(np.array([-1, 1]), size - 1) @ modes
    lift = count * ends.T / own.w[:, None]
    reach = min(0.8 * own.w[0], 0.3 * own.w.max()) / count * (1.8 if size > 8 else 0.9)
    order = rng.choice([6, 8, 12, 16, 16, 16, 24])
    strength = log_uniform(rng, 1, 150) * reach * count / own.w.max()
    strength *= rng.choice([0, 0.05, 0.3, 1]) if has_elements else 1
    kept = np.exp(-strength * np.linspace(0, 1, size) ** order)
    damping = block_diag(*[np.linalg.solve(modes, kept[:, None] * modes)] * count)
    outside: list[Array] = []

    def rate(state: Array) -> Array:
        q = state.reshape(*state.shape[:2], count, size)
        f, traces = law.flux(q), _times(ends, q)
        if law.is_periodic or not outside:
            swapped = [traces[..., -1:, 1], traces[..., :1, 0]]
            outside[:] = swapped if law.is_periodic else swapped[::-1]
        left = np.concatenate([outside[0], traces[..., 1]], -1)
        right = np.concatenate([traces[..., 0], outside[1]], -1)
        flux = riemann_flux(law, left, right, False)
        gaps = (np.stack([flux[..., :-1], flux[..., 1:]], -1) - _times(ends, f)) * [1, -1]
        return (_times(lift, gaps) - _times(derivative, f)).reshape(state.shape)

    x = ((own.x + 1 + 2 * np.arange(count)[:, None]) / count - 1).ravel()
    whole = Grid("elements", x, np.tile(own.w, count) / count) if has_elements else own
    return Scheme(whole, runge_kutta(rate, damping), reach, own)


def two_step(rng: Generator, law: Law, n: int, kind: str) -> Scheme:
    """Dispersive schemes of second order, with a little viscosity or none."""
    viscosity = rng.choice([0, log_uniform(rng, 0.02, 1)])

    def step(q: Array, dt: Array) -> Array:
        ratio, f, right = dt * n / 2, law.flux(q), _shifted(q, 1)
        if kind == "MacCormack":
            flux = (_shifted(f, 1) + law.flux(q - ratio * (_shifted(f, 1) - f))) / 2
        elif kind == "Warming-Beam":
            rise, gain = right - q, ratio * (_shifted(f, 1) - f)
            sides = q + _shifted(rise - gain, -1) / 2, right - _shifted(rise + gain, 1) / 2
            flux = riemann_flux(law, *sides, True)
        else:
            flux = law.flux((q + right - ratio * (_shifted(f, 1) - f)) / 2)
        flux += viscosity * (riemann_flux(law, q, right, False) - (f + _shifted(f, 1)) / 2)
        return q - ratio * (flux - _shifted(flux, -1))

    return Scheme(grid("fourier", n), step, rng.uniform(0.3, 0.9) * 2 / n)


def _limited(limiter: Callable[[Array, Array], Array]) -> Callable[[list[Array]], Array]:
    def face(q: list[Array]) -> Array:
        back, ahead = q[2] - q[1], q[3] - q[2]
        return q[2] + (back * ahead > 0) * np.sign(back) * limiter(abs(back), abs(ahead)) / 2

    return face


def _weno(is_z: bool) -> Callable[[list[Array]], Array]:
    def face(q: list[Array]) -> Array:
        a, b, c, d, e = q
        values = [2 * a - 7 * b + 11 * c, 5 * c + 2 * d - b, 2 * c + 5 * d - e]
        bends = [a - 2 * b + c, b - 2 * c + d, c - 2 * d + e]
        slopes = [a - 4 * b + 3 * c, b - d, 3 * c - 4 * d + e]
        rough = 13 / 12 * np.square(bends) + np.square(slopes) / 4 + (1e-20 if is_z else 1e-6)
        weights = 1 + abs(rough[0] - rough[2]) / rough if is_z else 1 / (rough * rough)
        weights *= np.reshape([1, 6, 3], (3, 1, 1, 1))
        return np.asarray((weights * values).sum(0) / weights.sum(0) / 6)

    return face


def _eno(q: list[Array]) -> Array:
    """Of third order: the stencil grows twice, each time to the smoother side."""
    a, b, c, d, e = q
    values = [2 * a - 7 * b + 11 * c, 5 * c + 2 * d - b, 2 * c + 5 * d - e]
    left, middle, right = abs(a - 2 * b + c), abs(b - 2 * c + d), abs(c - 2 * d + e)
    chosen = np.where(abs(c - b) < abs(d - c), 1 * (middle <= left), 1 + (right < middle))
    return np.asarray(np.choose(chosen, values) / 6)


FACES: dict[str, list[Callable[[list[Array]], Array]]] = {
    "MUSCL": [
        _limited(np.minimum),
        _limited(lambda a, b: 2 * a * b / (a + b + 1e-300)),
        _limited(lambda a, b: np.minimum(2 * np.minimum(a, b), (a + b) / 2)),
        _limited(lambda a, b: np.minimum(2 * np.minimum(a, b), np.maximum(a, b))),
    ],
    "Koren": [_limited(lambda a, b: np.minimum(2 * np.minimum(a, b), (a + 2 * b) / 3))],
    "ENO": [_eno],
    "WENO": [_weno(False), _weno(True)],
    "upwind": [
        lambda q: q[2],
        lambda q: (3 * q[2] - q[1]) / 2,
        lambda q: q[2] + (q[3] - q[1]) / 4,
        lambda q: (5 * q[2] + 2 * q[3] - q[1]) / 6,
        lambda q: (2 * q[0] - 13 * q[1] + 47 * q[2] + 27 * q[3] - 3 * q[4]) / 60,
    ],
}


def finite_volumes(rng: Generator, law: Law, n: int, kind: str) -> Scheme:
    face, is_hll = FACES[kind][rng.integers(len(FACES[kind]))], rng.random() < 0.6

    def rate(q: Array) -> Array:
        around = [_shifted(q, by) for by in range(-2, 4)]
        flux = riemann_flux(law, face(around[:5]), face(around[:0:-1]), is_hll)
        return (_shifted(flux, -1) - flux) * n / 2

    return Scheme(grid("fourier", n), runge_kutta(rate), rng.uniform(0.45, 0.8) * 2 / n)


def scheme(rng: Generator, name: str, law: Law, n: int) -> Scheme:
    if name in ("Fourier", "central", "undamped", "advective", "compact", "Tam-Webb"):
        return linear(rng, law, n, name)
    if name in ("polynomial", "elements"):
        return polynomials(rng, law, n, name == "elements")
    return (finite_volumes if name in FACES else two_step)(rng, law, n, name)
