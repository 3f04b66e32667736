"""Random functions. `cell` is the length that a grid will resolve."""

import numpy as np
from grids import Array, Function, Truth, log_uniform, wrapped
from numpy.random import Generator
from scipy.special import erf

STEPS: list[Function] = [
    np.tanh,
    np.tanh,
    erf,
    lambda z: np.arctan(z) * 2 / np.pi,
    lambda z: z / np.sqrt(1 + z * z),
]
PEAKS: list[Function] = [
    lambda z: np.exp(-z * z / 2),
    lambda z: 1 / (1 + z * z),
    lambda z: 1 - np.tanh(z) ** 2,
]


def waves(rng: Generator, top: float, count: int = 3) -> Function:
    """A periodic sum of sines, with up to `top` waves in a period."""
    k = np.pi * np.ceil([log_uniform(rng, 0.5, max(top, 0.6)) for _ in range(count)])
    sizes = rng.normal(size=count) * (k / k.min()) ** -rng.uniform(0, 1.5)
    phases = rng.uniform(0, 2 * np.pi, count)
    return lambda x: np.sin(x[..., None] * k + phases) @ sizes / np.abs(sizes).sum()


def feature(rng: Generator, cell: float, narrowest: float, kind: int) -> Function:
    """A periodic front, peak or wave packet."""
    centre, width = rng.uniform(-1, 1), cell * log_uniform(rng, narrowest, 8)
    step, peak = STEPS[rng.integers(len(STEPS))], PEAKS[rng.integers(len(PEAKS))]
    k, chirp = np.pi * np.ceil(2 / cell / log_uniform(rng, 2.8, 14)), rng.uniform(0, 3)
    is_single = rng.random() < 0.5

    def at(x: Array) -> Array:
        angle = np.pi * (x - centre)
        z = 2 * np.sin(angle / 2) / (np.pi * width)
        if kind == 0 and is_single:
            return step(wrapped(x - centre) / width) - wrapped(x - centre) * step(1 / np.r_[width])
        if kind == 0:
            return step(np.sin(angle) / (np.pi * width))
        if kind == 1:
            return peak(z)
        return np.asarray(np.exp(-z * z / 18) * np.sin(k * x + chirp * np.cos(angle)))

    return at


def smooth(rng: Generator, cell: float, narrowest: float) -> Function:
    parts = [waves(rng, 2 / cell / log_uniform(rng, 3, 60))]
    parts += [
        feature(rng, cell, narrowest, int(rng.integers(5)) % 3) for _ in range(rng.integers(4))
    ]
    sizes = [rng.choice([-1, 1]) * log_uniform(rng, 0.1, 1) for _ in parts]
    sizes[0] *= len(parts) == 1 or rng.random() < 0.6
    return lambda x: np.sum([size * f(x) for size, f in zip(sizes, parts, strict=True)], 0)


def analytic(rng: Generator, cell: float) -> Function:
    """Periodic functions of sums of a few sines, which are smooth but may look like anything."""
    inner, size = (
        waves(rng, 2 / cell / log_uniform(rng, 3, 20), int(rng.integers(1, 9))),
        log_uniform(rng, 0.5, 5),
    )
    outer: list[Function] = [
        np.positive,
        np.positive,
        np.sin,
        np.exp,
        np.square,
        *STEPS[1:],
        *PEAKS,
    ]
    chosen, shift = outer[rng.integers(len(outer))], rng.normal() / 2
    return lambda x: chosen(size * inner(x) + shift)


def piecewise(rng: Generator, cell: float, is_periodic: bool = True) -> Truth:
    """Flat, curved or wavy pieces between some jumps and kinks."""
    places = [rng.uniform(-1, 1)]
    for _ in range(rng.integers(1 + min(5, int(0.08 / cell) + 2))):
        near = places[-1] + cell * log_uniform(rng, 3, 20)
        x = float(wrapped(np.array(near))) if rng.random() < 0.25 else rng.uniform(-1, 1)
        if np.abs(wrapped(np.array(places) - x)).min() > 3 * cell:
            places.append(x)
    edges = np.sort(places)
    starts = edges if is_periodic else np.r_[-1, edges]
    ends = np.r_[starts[1:], starts[0] + 2]
    is_flat, is_wavy = rng.random() < 0.25, rng.random() < 0.25
    is_continuous = not is_flat and rng.random() < 0.12
    pieces, level, kinks = [], 0.0, []
    for number, (start, end) in enumerate(zip(starts, ends, strict=True)):
        top = 2 / cell / (log_uniform(rng, 4, 16) if is_wavy and rng.random() < 0.5 else 40)
        f, bend = waves(rng, top, int(rng.integers(1, 4))), rng.normal(size=2)
        size = 0 if is_flat or rng.random() < 0.25 else log_uniform(rng, 0.05, 1)
        is_kink = is_continuous or (number > 0 and size > 0 and rng.random() < 0.25)
        level += 0 if is_kink else rng.choice([-1, 1]) * log_uniform(rng, 0.05, 2)
        kinks += [start] * is_kink
        pieces.append(_piece(f, size, bend, level, start, end))
        level = float(pieces[-1](np.array(end)))

    def at(x: Array) -> Array:
        y = (x - starts[0]) % 2 + starts[0] if is_periodic else x
        which = np.maximum(np.searchsorted(starts, y, "right") - 1, 0)
        tilt = level * (y - starts[0]) / 2 * is_continuous
        return np.asarray(np.piecewise(y, [which == j for j in range(len(pieces))], pieces) - tilt)

    return Truth(at, [x for x in edges if x not in kinks], kinks)


def _piece(f: Function, size: float, bend: Array, level: float, a: float, b: float) -> Function:
    def at(x: Array) -> Array:
        t = (x - a) / max(b - a, 0.3)
        return np.asarray(level + size * (f(x) - f(np.array(a)) + bend[0] * t + bend[1] * t * t))

    return at


def spectral_lines(rng: Generator, cell: float) -> Truth:
    """Peaks, some in close groups, as narrow as a grid can hold and narrower."""
    count, shape = rng.integers(1, 6), PEAKS[rng.integers(2)]
    apart = [cell * log_uniform(rng, 1.5, rng.choice([6, 80])) for _ in range(count)]
    centres, heights = rng.uniform(-1, 1) + np.cumsum(apart), rng.uniform(0.1, 1, count)
    widths = cell * log_uniform(rng, 0.25, 1.6) * rng.uniform(0.8, 1.25, count)
    return Truth(
        lambda x: shape(np.sin(np.pi * (x[:, None] - centres) / 2) * 2 / np.pi / widths) @ heights
    )


def fronts(rng: Generator, cell: float) -> Truth:
    """Steep smooth fronts; or ridges on a level, as stirring draws them out of a blob."""
    if rng.random() < 0.3:
        return Truth(smooth(rng, cell, 0.7))
    count = rng.integers(1, 5)
    crests = wrapped(rng.uniform(-1, 1) + np.cumsum(cell * np.exp(rng.uniform(1.2, 4, count))))
    heights, ways = rng.uniform(0.1, 1, count), rng.choice([-1, 1], count)
    backs = np.minimum(cell * np.exp(rng.uniform(-0.5, 2.8, count)), 0.2)
    faces = cell * np.exp(rng.uniform(-2, 0.5, count))
    faces[faces < 0.35 * cell] = 1e-12

    def at(x: Array) -> Array:
        z = ways * wrapped(x[:, None] - crests)
        return np.asarray(
            ((1 + np.tanh(z / faces)) * (1 - np.tanh(z / backs / 2) ** 2) / 2) @ heights
        )

    return Truth(at, list(crests[faces < 1e-9]))


def stirred(rng: Generator, cell: float) -> Truth:
    """Blobs with smooth sides, of which one is thinner than a cell."""
    count, step = rng.integers(1, 4), STEPS[rng.integers(3)]
    crests = rng.uniform(-1, 1) + np.cumsum(cell * np.exp(rng.uniform(1.5, 4, count)))
    heights, ways = rng.uniform(0.1, 1, count), rng.choice([-1, 1], count)
    backs = np.minimum(cell * np.exp(rng.uniform(0, 3.7, count)), 0.3)
    faces, skews = cell * np.exp(rng.uniform(-1.3, 0.4, count)), rng.uniform(0.5, 3, count)

    def at(x: Array) -> Array:
        z = ways * wrapped(x[:, None] - crests)
        rise = ((1 + step(z / faces)) / 2) ** (1 / skews)
        return np.asarray((rise * np.exp(-((z / backs) ** 2))) @ heights)

    return Truth(at)


def layers(rng: Generator, cell: float) -> Truth:
    """Bands and ridges whose sides diffusion has spread over a cell or more."""
    count, step = rng.integers(1, 5), STEPS[2 * rng.integers(2)]
    centres = rng.uniform(-1, 1) + np.cumsum(cell * np.exp(rng.uniform(1.5, 4, count)))
    widths = cell * log_uniform(rng, 1.3, 5) * np.exp(rng.uniform(0, 0.8, (2, count)))
    halves = np.minimum(cell * np.exp(rng.uniform(0, 3.2, count)), 0.4)
    heights, bends = rng.uniform(0.2, 1, count), rng.normal(size=(2, count)) * rng.random()

    def at(x: Array) -> Array:
        z = np.add.outer([-2, 0, 2], wrapped(x[:, None] - centres))
        band = (1 + step((halves + z) / widths[0])) * (1 + step((halves - z) / widths[1]))
        t = z / (halves + widths.sum(0))
        return np.asarray(
            (band * np.exp(bends[0] * np.tanh(t) + bends[1] * np.tanh(t) ** 2)).sum(0) @ heights
        )

    return Truth(at)


def texture(rng: Generator, cell: float) -> Truth:
    """A random function with detail on every scale, and perhaps steps in it."""
    k = np.arange(1, int(4 / cell))
    modes = (rng.normal(size=len(k)) + 1j * rng.normal(size=len(k))) * k ** -rng.uniform(0.3, 2)
    fine = np.fft.irfft(np.r_[0, modes], 8 * len(k))
    fine *= log_uniform(rng, 0.2, 2) / np.ptp(fine)
    nodes = np.linspace(-1, 1, len(fine), endpoint=False)
    base = piecewise(rng, cell) if rng.random() < 0.5 else Truth(np.zeros_like)
    return Truth(lambda x: base.at(x) + np.interp(x, nodes, fine, period=2), base.jumps)


def step_responses(rng: Generator, cell: float, is_damped: bool) -> tuple[Truth, Truth]:
    """A circuit's answer to a square wave, and that wave."""
    starts = np.sort(wrapped(rng.uniform(-1, 1) + np.array([0, rng.uniform(0.6, 1.4)])))
    omega = 0 if is_damped else 2 * np.pi / cell / log_uniform(rng, 3, 12)
    rate = 1 / cell / log_uniform(rng, 0.4, 5) if is_damped else omega * log_uniform(rng, 0.04, 0.4)
    lag = 0 if is_damped else rng.integers(2) * rate / omega

    def square(x: Array) -> Array:
        return np.asarray(1.0 * ((x - starts[0]) % 2 < starts[1] - starts[0]))

    def at(x: Array) -> Array:
        t = (x[:, None] - starts) % 2
        return square(x) - (np.exp(-rate * t) * (np.cos(omega * t) + lag * np.sin(omega * t))) @ [
            1,
            -1,
        ]

    delayed = starts + rate * (1 + (lag > 0)) / (rate**2 + omega**2) * (not is_damped)
    shift = delayed[0] - starts[0]
    return Truth(at), Truth(lambda x: square(x - shift), list(wrapped(delayed)))
