"""The families of lines that the model is fitted to, and those that it never sees.

A new kind of failure is mended here, by a new family and a new fit.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import functions
import numpy as np
from equations import LAWS, Problem
from grids import POLYNOMIAL, Array, Grid, Line, Truth, grid, log_uniform, wrapped
from numpy.polynomial import chebyshev, legendre
from numpy.random import Generator
from schemes import scheme
from scipy.interpolate import make_interp_spline
from scipy.signal import resample, savgol_filter
from scipy.special import erfc
from views import coarsened, evened
from viscous import viscous_runs

Family = Callable[[Generator], list[Line]]
BATCH = 16


def runs(rng: Generator, laws: list[str], schemes: list[str]) -> list[Line]:
    """Every field of some problems of one law, by one scheme."""
    law, name = LAWS[rng.choice(laws)](rng), str(rng.choice(schemes))
    n = int(log_uniform(rng, 40, 130 if name == "polynomial" else 280))
    # The several waves of a tube need more room than one shock does.
    n = n if law.is_periodic else int(1.4 * n)
    n *= 1 + (not law.is_periodic and name not in ("polynomial", "elements"))
    solver = scheme(rng, name, law, n)
    problems: list[Problem] = []
    while len(problems) < BATCH:
        try:
            problems.append(law.problem(rng, solver.grid))
        except ValueError:  # The states part so fast that they leave a vacuum.
            continue
    q = np.array([[f.on(solver.grid) for f in problem.initial] for problem in problems])
    q, times = q.swapaxes(0, 1), np.array([[problem.t] for problem in problems])
    fastest = np.abs(law.speeds(q)).max((0, 2))[:, None] * (1.15 if law.is_periodic else 1.6)
    steps = int((times * fastest).max() / solver.reach) + 1
    with np.errstate(all="ignore"):
        for _ in range(steps):
            q = solver.step(q, times / steps)
        q = law.primitive(q)
    lines = []
    for problem, fields in zip(problems, q.swapaxes(0, 1), strict=True):
        pairs = list(zip(problem.final, fields, strict=False))
        # Only the density of a gas has a contact, and that is the field that most users look at.
        for truth, u in pairs + pairs[:1] * 2 * (len(pairs) == 3):
            exact = truth.on(solver.grid)
            # Runs that blew up, or whose error is as large as the solution, teach nothing.
            if np.abs(u - exact).max() < 1.2 * np.ptp(exact) > 15 * np.abs(u - exact).mean():
                line = Line(solver.grid, u, truth, "computed")
                if solver.element and (
                    name == "elements" or law.is_periodic and rng.random() < 0.4
                ):
                    line = evened(line, solver.element, law.is_periodic)
                lines.append(line)
    return lines


def window(rng: Generator, eta: Array) -> Array:
    """What is left of each mode, by its share of the last."""
    shapes = [
        np.exp(-36 * (0.8 * eta) ** rng.choice([4, 6, 8, 12, 16, 24, 36])),
        np.exp(-36 * eta ** rng.choice([8, 12, 16, 24, 36])),
        np.sinc(eta),
        1 - rng.uniform(0.2, 0.5) * (1 - np.cos(np.pi * eta)),
        np.sin(np.pi / 2 * np.clip((1 - eta) / rng.uniform(0.1, 0.6), 0, 1)) ** 2,
        erfc((eta - 0.85) / rng.uniform(0.04, 0.15)) / 2,
    ]
    return np.asarray(
        (shapes[rng.integers(len(shapes))] if rng.random() < 0.55 else 1) * (eta <= 1)
    )


def _fourier(truth: Truth, n: int, factors: Array) -> Array:
    return (
        np.fft.irfft(np.fft.rfft(truth.on(grid("fourier", 16 * n)))[: n // 2 + 1] * factors, n) / 16
    )


def _size(rng: Generator) -> tuple[int, float, str]:
    """The points, how many times too fine they are, and the view that they stand for."""
    n = int(log_uniform(rng, 36, 300))
    if rng.random() < 0.3:
        return n, rng.uniform(1.1, 2), "coarsened"
    return n, min(rng.choice([1, log_uniform(rng, 1, 3)]), n / 20), "own"


def fourier_series(rng: Generator, draw: Callable[[Generator, float], Truth]) -> list[Line]:
    n, finer, view = _size(rng)
    truth, eta = draw(rng, 2 * finer / n), np.arange(n // 2 + 1) / (n / 2 - 0.5) * finer
    u = _fourier(truth, n, window(rng, eta))
    return [Line(grid("fourier", n), u, truth, str(rng.choice(["series", "computed"])), view=view)]


def polynomial_series(rng: Generator) -> list[Line]:
    """On its own kind of grid, or on equally spaced points."""
    (n, finer, view), kind = _size(rng), str(rng.choice([*POLYNOMIAL, "uniform", "uniform"]))
    n = min(n // 4 * 4, 160)
    top = int(n / finer * (rng.uniform(0.9, 1.5) if kind == "uniform" else 1)) - 1
    truth, theta = functions.piecewise(rng, np.pi / top, False), np.linspace(np.pi, 0, 12 * top + 1)
    fine = Grid("fine", np.cos((theta[1:] + theta[:-1]) / 2), np.diff(np.cos(theta)))
    is_legendre = rng.random() < 0.5 if kind == "uniform" else kind.startswith("legendre")
    vander = legendre.legvander if is_legendre else chebyshev.chebvander
    basis, weights = vander(fine.x, top), np.sqrt(1 - fine.x**2) ** is_legendre
    gram = basis.T @ (basis * weights[:, None])
    modes = np.linalg.solve(gram, (weights * truth.on(fine)) @ basis)
    u = vander(grid(kind, n).x, top) @ (modes * window(rng, np.linspace(0, 1, top + 1)))
    return [Line(grid(kind, n), u, truth, "series", view=view)]


def kaiser(rng: Generator, z: Array) -> Array:
    reach = rng.choice([6, 10, z.shape[1] / 2])
    taper = np.i0(rng.uniform(0, 7) * np.sqrt(np.clip(1 - (z / reach) ** 2, 0, 1)))
    return np.asarray(np.sinc(z) * taper * (np.abs(z) < reach))


def lanczos(rng: Generator, z: Array) -> Array:
    reach = rng.integers(3, 6)
    return np.asarray(np.sinc(z) * np.sinc(z / reach) * (np.abs(z) < reach))


def spline(rng: Generator, z: Array) -> Array:
    """The cardinal spline of degree 3 or 5."""
    knots = np.arange(-z.shape[1], z.shape[1] + 1)
    return np.asarray(make_interp_spline(knots, 1.0 * (knots == 0), rng.choice([3, 5]))(z))


def resampled(rng: Generator, kernel: Callable[[Generator, Array], Array] = kaiser) -> list[Line]:
    """Samples of jumps, shifted or put on a finer grid by a kernel that rings."""
    n, finer, view = _size(rng)
    m, shift = int(n / finer), rng.uniform(-1, 1)
    f = functions.piecewise(rng, 2.5 / m)
    # Samples show a jump only to its cell, so the truth has it in the middle of that.
    places = (np.floor((np.array(f.jumps) + 1) * m / 2) + 0.5) * 2 / m - 1
    moves = [
        (min(a, b), max(a, b), f.step(a) * np.sign(a - b))
        for a, b in zip(f.jumps, places, strict=True)
    ]

    def at(x: Array) -> Array:
        y = (x - shift + 1) % 2 - 1
        return f.at(y) + sum(size * ((a <= y) & (y < b)) for a, b, size in moves)

    truth = Truth(at, list((places + shift + 1) % 2 - 1))
    z = ((grid("fourier", n).x[:, None] - shift - grid("fourier", m).x + 1) % 2 - 1) * m / 2
    weights = kernel(rng, z)
    u = weights @ f.at(grid("fourier", m).x) / weights.sum(1)
    return [Line(grid("fourier", n), u, truth, str(rng.choice(["series", "computed"])), view=view)]


def butterworth(rng: Generator) -> list[Line]:
    """A low-pass filter, run forwards and backwards."""
    n, finer = int(log_uniform(rng, 80, 400)), rng.uniform(1.5, 3)
    truth, eta = functions.piecewise(rng, 3 * finer / n), np.arange(n // 2 + 1) / (n / 2) * finer
    u = _fourier(truth, n, 1 / (1 + eta ** (2 * rng.integers(4, 9))))
    return [Line(grid("fourier", n), u, truth, "computed")]


def savitzky_golay(rng: Generator) -> list[Line]:
    """Cell means, smoothed by local polynomials."""
    nodes, degree = grid("fourier", int(log_uniform(rng, 80, 400))), 2 * int(rng.integers(1, 4))
    size = degree + 1 + 2 * int(rng.integers(1, 5))
    truth = functions.piecewise(rng, nodes.w[0] * size / 4)
    u = savgol_filter(truth.on(nodes), size, degree, mode="wrap")
    return [Line(nodes, u, truth, "computed")]


def magnitudes(rng: Generator) -> list[Line]:
    """The modulus of the series of an object on a dark ground, as in magnetic resonance imaging."""
    n, finer, view = _size(rng)
    a, b = np.sort(rng.uniform(0.15, 0.85, 2) * [-1, 1])
    f = functions.piecewise(rng, 3 * finer / n)
    floor = f.at(np.linspace(-1, 1, 200)).min() - log_uniform(rng, 0.5, 8)
    inner = [x for x in f.jumps if a < x < b]
    truth = Truth(lambda x: (f.at(x) - floor) * ((a <= x) & (x < b)), [a, *inner, b])
    u = _fourier(truth, n, (np.arange(n // 2 + 1) * finer < n / 2).astype(float))
    noise = rng.normal(size=(2, n)) * rng.choice([0, log_uniform(rng, 1e-3, 0.02)]) * np.ptp(u)
    return [Line(grid("fourier", n), np.hypot(u + noise[0], noise[1]), truth, "series", view=view)]


def _any_grid(rng: Generator, least: int) -> Grid:
    kind, n = str(rng.choice([*POLYNOMIAL, *["fourier"] * 6])), int(log_uniform(rng, least, 260))
    return grid(kind, n if kind == "fourier" or n < 64 else n // 16 * 16)


def smooth(rng: Generator) -> list[Line]:
    """Waves, fronts and peaks that the grid resolves, if only just."""
    nodes, view = _any_grid(rng, 8), str(rng.choice(["own", "own", "coarsened"]))
    origin = str(rng.choice(["samples", "samples", "computed", "series"]))
    narrowest = 0.5 if origin == "samples" and view == "own" else 1
    f = functions.smooth(rng, nodes.w.max(), narrowest)
    scale = 1 if nodes.is_periodic else rng.uniform(0.6, 1)
    truth = Truth(lambda x: f(scale * x))
    return [Line(nodes, truth.at(nodes.x), truth, origin, False, view)]


def viscous(rng: Generator) -> list[Line]:
    """A line of a resolved flow, with faint ripples from a steeper place elsewhere in the plane."""
    nodes = grid("fourier", int(log_uniform(rng, 64, 260)))
    truth, n = functions.layers(rng, nodes.w[0]), len(nodes.x)
    k = np.linspace(0, 1, n // 2 + 1)
    band = np.exp(-(((k - rng.uniform(0.4, 1)) / log_uniform(rng, 0.03, 0.3)) ** 2))
    ripples = np.fft.irfft(np.fft.rfft(rng.normal(size=n)) * band, n)
    u = truth.at(nodes.x)
    u = u + ripples / np.abs(ripples).max() * np.ptp(u) * log_uniform(rng, 1e-7, 1e-3)
    return [Line(nodes, u, truth, "computed", False, str(rng.choice(["own", "own", "coarsened"])))]


def analytic(rng: Generator) -> list[Line]:
    """Smooth functions on few points, and on the coarser views that are made of them."""
    kind = str(rng.choice([*POLYNOMIAL, "fourier", "fourier", "fourier"]))
    nodes, scale = grid(kind, int(log_uniform(rng, 8, 100))), rng.uniform(0.2, 1)
    while True:
        f = functions.analytic(rng, nodes.w.max() * (1 if nodes.is_periodic else scale))
        u = f(nodes.x * (1 if nodes.is_periodic else scale))
        modes = np.abs(
            np.fft.rfft(u) if nodes.is_periodic else chebyshev.chebfit(nodes.x, u, len(u) - 1)
        )
        if modes[-max(len(modes) // 8, 2) :].max() < 0.02 * modes[1:].max():
            break
    truth = Truth(lambda x: f(x * (1 if nodes.is_periodic else scale)))
    return [Line(nodes, u, truth, "samples", False, str(rng.choice(["own", "own", "coarsened"])))]


def samples(rng: Generator, draw: Callable[[Generator, float], Truth]) -> list[Line]:
    nodes = _any_grid(rng, 16)
    truth = draw(rng, nodes.w.max())
    u = truth.on(nodes) if rng.random() < 0.2 else truth.at(nodes.x)
    return [Line(nodes, u, truth, "samples", False)]


def circuit(rng: Generator) -> list[Line]:
    """The waves after a step are true, unless they are said to be a scheme's."""
    nodes, kind = grid("fourier", int(log_uniform(rng, 80, 300))), rng.integers(5)
    answer, square = functions.step_responses(rng, nodes.w[0], kind == 0)
    if kind in (1, 2):
        return [Line(nodes, answer.at(nodes.x), square, "computed", needs_origin=True)]
    return [Line(nodes, answer.at(nodes.x), answer, "samples", False)]


def varied(rng: Generator, line: Line) -> Line:
    """The line on a smooth ground, with true waves beside a jump, in noise, or in a window."""
    n, size, f, u = len(line.u), np.ptp(line.u), line.truth, line.u
    parts: list[Truth] = []
    if line.origin == "computed" and line.rings and rng.random() < 0.35:
        ground, height = (
            functions.smooth(rng, 2.5 * line.grid.w.max(), 1),
            log_uniform(rng, 0.03, 1),
        )
        parts.append(Truth(lambda x: height * size * ground(x)))
        u = u + parts[0].at(line.grid.x)
    if line.origin == "computed" and line.grid.is_periodic and f.jumps and rng.random() < 0.15:
        parts.append(_waves_beside(rng, f, n))
        u = u + _fourier(parts[-1], n, np.exp(-((np.arange(n // 2 + 1) / (0.4 * n)) ** 12)))
    if rng.random() < (0.1 if line.origin == "computed" else 0.35):
        noise = size * log_uniform(rng, 1e-5, 0.01 if line.rings else 0.03)
        u = u + noise * rng.normal(size=n)
        u = np.round(u / (2 * noise)) * 2 * noise if rng.random() < 0.3 else u
    truth = Truth(lambda x: f.at(x) + sum(part.at(x) for part in parts), f.jumps, f.kinks)
    line = replace(line, u=u, truth=truth)
    if line.view == "own" and line.grid.kind != "uniform" and rng.random() < 0.3:
        line = coarsened(line)
    n = len(line.u)
    if line.grid.is_periodic and rng.random() < 0.4 and n >= 16:
        return line.window(int(rng.integers(n)), int(n * rng.uniform(0.5, 1)))
    return line


def _waves_beside(rng: Generator, f: Truth, n: int) -> Truth:
    """Such as a shock leaves behind it when it runs through ripples."""
    place, way = rng.choice(f.jumps), rng.choice([-1, 1])
    height, phase = f.step(place) * log_uniform(rng, 0.03, 0.4), rng.uniform(0, 2 * np.pi)
    wavelength, reach = 2 / n * log_uniform(rng, 4.5, 16), min(2 / n * rng.uniform(15, 60), 0.8)

    def at(x: Array) -> Array:
        t = way * (x - place) % 2
        return np.asarray(
            height * np.exp(-((t / reach) ** 4)) * np.sin(2 * np.pi * t / wavelength + phase)
        )

    return Truth(at, [place])


def oblique(rng: Generator, family: Family) -> list[Line]:
    """The rows of a plane that waves cross at an angle. Half have had a sweep of their columns."""
    rows = []
    for line in family(rng) * 2:
        if not line.grid.is_periodic or line.view != "own":
            continue
        slope = np.tan(rng.uniform(0, 1))
        nodes = grid("fourier", int(len(line.u) * np.hypot(1, slope)))
        truth, u = _slanted(line.truth, nodes.w[0], slope), resample(line.u, len(nodes.x))
        u += rng.choice([0, rng.uniform(0.4, 1)]) * (truth.at(nodes.x) - u)
        rows.append(Line(nodes, u, truth, line.origin))
    return rows


def _slanted(f: Truth, cell: float, slope: float) -> Truth:
    """Each square cell that a jump crosses gets a share of either side."""
    steps, across = [f.step(x) for x in f.jumps], slope * np.linspace(-0.45, 0.45, 10)

    def at(x: Array) -> Array:
        z = wrapped(x[:, None] - np.array(f.jumps)) / cell
        shares = np.clip(z[..., None] + across + 0.5, 0, 1).mean(-1)
        return np.asarray(f.at(x) + (shares - (z >= 0)) @ steps)

    return Truth(at)


def one_of(*families: Family) -> Family:
    return lambda rng: families[rng.integers(len(families))](rng)


SCALAR = ["advection", "advection", "Burgers", "Burgers", "exponential flux", "quartic flux"]
GASES = ["ideal gas", "ideal gas", "ideal gas", "shallow water"]
SCHEMES = ["Fourier"] * 5 + ["polynomial"] * 3 + ["elements", "central", "Lax-Wendroff"] * 2
SCHEMES += ["MUSCL", "WENO", "upwind"]
ON_ONE_GRID = [name for name in SCHEMES if name != "elements"]
SMEARING = ["Lax-Wendroff", "MUSCL"] * 3 + ["WENO", "upwind", "central"] * 2

# Each with its lines, as a percentage of the count that is asked for.
FITTED: dict[str, tuple[Family, float]] = {
    "scalar laws": (partial(runs, laws=SCALAR, schemes=SCHEMES), 23),
    "tubes": (partial(runs, laws=GASES, schemes=SCHEMES), 27),
    "smeared jumps": (partial(runs, laws=SCALAR[:3], schemes=SMEARING), 10),
    "smeared tubes": (partial(runs, laws=GASES, schemes=SMEARING), 12),
    "Fourier series": (partial(fourier_series, draw=functions.piecewise), 9),
    "polynomial series": (polynomial_series, 5),
    "cut spectra": (partial(fourier_series, draw=functions.spectral_lines), 8),
    "cut fronts": (partial(fourier_series, draw=functions.fronts), 8),
    "wakes": (partial(runs, laws=SCALAR[1:4], schemes=["undamped", "undamped", "Lax-Wendroff"]), 5),
    "resampled": (resampled, 4),
    "magnitudes": (magnitudes, 4),
    "smooth": (one_of(smooth, smooth, smooth, analytic, analytic, viscous, viscous), 36),
    "samples": (partial(samples, draw=functions.piecewise), 4),
    "texture": (
        one_of(*[partial(f, draw=functions.texture) for f in (samples, fourier_series)]),
        3.5,
    ),
    "circuits": (circuit, 4),
}

# The network of lines is then fitted again, with these too.
OF_LINES: dict[str, tuple[Family, float]] = {
    "viscous runs": (viscous_runs, 22),
    "viscous layers": (viscous, 8),
    "long wakes": (partial(runs, laws=["Burgers", "exponential flux"], schemes=["undamped"]), 12),
    "advective form": (partial(runs, laws=["Burgers"], schemes=["advective"]), 14),
}

# Only the network of planes is fitted to these too.
_WAVES = ["Fourier"] * 4 + ["central", "Lax-Wendroff", "MUSCL", "WENO"]
OF_PLANES: dict[str, tuple[Family, float]] = {
    "oblique waves": (partial(oblique, family=partial(runs, laws=SCALAR, schemes=_WAVES)), 25),
    "oblique tubes": (partial(oblique, family=partial(runs, laws=GASES, schemes=_WAVES)), 45),
    "oblique fronts": (
        partial(oblique, family=partial(fourier_series, draw=functions.stirred)),
        45,
    ),
}
ALL_FITTED = FITTED | OF_PLANES | OF_LINES

# No fit has seen these. Nor has any choice of a family or a constant seen the last seven.
HELD_OUT: dict[str, Family] = {
    "isothermal gas": partial(runs, laws=["isothermal gas"], schemes=ON_ONE_GRID),
    "saturating flux": partial(runs, laws=["saturating flux"], schemes=ON_ONE_GRID),
    "compact differences": partial(runs, laws=SCALAR + GASES, schemes=["compact"]),
    "MacCormack": partial(runs, laws=SCALAR + GASES, schemes=["MacCormack"]),
    "Koren's limiter": partial(runs, laws=SCALAR + GASES, schemes=["Koren"]),
    "Lanczos resampling": partial(resampled, kernel=lanczos),
    "Butterworth filter": butterworth,
    "isentropic gas": partial(runs, laws=["isentropic gas"], schemes=ON_ONE_GRID),
    "cosh flux": partial(runs, laws=["cosh flux"], schemes=ON_ONE_GRID),
    "Tam and Webb": partial(runs, laws=SCALAR + GASES, schemes=["Tam-Webb"]),
    "Warming and Beam": partial(runs, laws=SCALAR + GASES, schemes=["Warming-Beam"]),
    "ENO3": partial(runs, laws=SCALAR + GASES, schemes=["ENO"]),
    "spline resampling": partial(resampled, kernel=spline),
    "Savitzky-Golay filter": savitzky_golay,
}
