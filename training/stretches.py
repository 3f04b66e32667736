"""Lines, cut into the equally long stretches that a step of the fit takes."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import stencil
from families import ALL_FITTED, varied
from grids import Array, Line
from numpy.random import Generator

FACES = 112
# Near a cut the network lacks its context, so so many faces are not judged.
MARGIN = 14
# Smaller jumps and changes of slope over a cell, in data of range 1, need not be found.
LEAST_JUMP, LEAST_KINK = 0.012, 0.002
# As the network reads them.
ORIGINS, VIEWS = {"series": -1, "computed": 1}, {"coarsened": -1, "evened": 1}

Examples = dict[str, Array]


def padded(line: Line, values: Array, period: float = 0) -> Array:
    """A period goes on to either side."""
    n = len(values)
    j = np.arange(-FACES, n + FACES + 1) if line.grid.is_periodic else np.arange(n)
    return values[j % n] + period * (j // n)


def marks(line: Line, x: Array, places: list[float]) -> Array:
    """Each place is shared between the two faces around it."""
    periods = range(-16, 17, 2) if line.grid.is_periodic else [0]
    images = [place + k for place in places for k in periods if x[0] < place + k < x[-1]]
    at = np.clip(np.interp(images, x, np.arange(len(x))) - 0.5, 0, len(x) - 2)
    return np.asarray(
        np.minimum(np.maximum(1 - np.abs(np.arange(len(x) - 1)[:, None] - at), 0).sum(1), 1)
    )


def example(rng: Generator, line: Line) -> Examples:
    # A line of a plane is judged against the range of the whole plane.
    f, size = line.truth, np.ptp(line.u) * rng.choice([1, 1, 1, rng.uniform(1, 4)])
    x, u, w = padded(line, line.grid.x, 2), padded(line, line.u) / size, padded(line, line.grid.w)
    exact = padded(line, f.on(line.grid) if line.rings else f.at(line.grid.x)) / size
    if not line.rings and np.abs(u - exact).max() > 8 * np.median(np.abs(u - exact)):
        exact = u
    jumps = marks(line, x, [x for x in f.jumps if abs(f.step(x)) > LEAST_JUMP * size])
    cell = line.grid.w.max()
    kinks = marks(line, x, [x for x in f.kinks if abs(f.bend(x)) * cell > LEAST_KINK * size])
    shape, sizes = stencil.describe(x, u)
    flags = stencil.summarise(line.u / size, line.grid.is_periodic)
    flags += [ORIGINS.get(line.origin, 0), VIEWS.get(line.view, 0), 1]
    count, h = len(x) - 1, np.diff(x)

    # Most stretches are put around an edge or a steep place.
    odds = (jumps + kinks) * 3 + sizes[1] / (sizes[1].sum() + 1e-30) + 0.5 / count
    centre = rng.choice(count, p=odds / odds.sum()) + rng.integers(-30, 31)
    first = int(np.clip(centre - FACES // 2, 0, max(count + 1 - FACES, 0)))
    j = first + np.arange(FACES)
    judged = (
        (j <= count)
        & ((first == 0) | (j >= first + MARGIN))
        & (j >= MARGIN * line.grid.is_periodic)
    )
    judged &= (j[-1] >= count and not line.grid.is_periodic) | (j <= j[-1] - MARGIN)

    def cut(values: Array) -> Array:
        own, whole = values[..., first : first + FACES], np.zeros((*values.shape[:-1], FACES))
        whole[..., : own.shape[-1]] = own
        return whole

    return {
        "features": cut(np.r_[shape, np.outer(flags, np.ones(count))]),
        "sizes": cut(sizes),
        "marks": cut(np.array([jumps, kinks])),
        # Node j lies before face j.
        "error": cut(u - exact),
        "h": cut(h / cell),
        "w": np.where(j <= count, cut(w / cell), 1),
        "judged": 1.0 * judged,
        "rings": np.array(1.0 * (line.rings and np.abs(u - exact).max() > 1e-3)),
        "needs_origin": np.array(1.0 * line.needs_origin),
    }


def some(seed: int, number: int, name: str, count: int) -> Examples:
    """At least so many, of one family."""
    rng = np.random.default_rng([seed, number])
    made: list[Examples] = []
    family = ALL_FITTED[name][0]
    while len(made) < count:
        lines = [line for line in family(rng) if np.ptp(line.u) > 1e-6]
        # A run is costly, so each is used twice.
        lines = [varied(rng, line) for line in lines * (1 + (len(lines) > 1))]
        made += [example(rng, line) for line in lines if np.ptp(line.u) > 1e-6]
    joined = {key: np.array([each[key] for each in made], "f4") for key in made[0]}
    return joined | {"family": np.full(len(made), list(ALL_FITTED).index(name), "f4")}


def generate(seed: int, lines: int, families: list[str]) -> Examples:
    """About so many, in each family's share."""
    rounds = lines // 5000 + 1
    names = families * rounds
    counts = [int(ALL_FITTED[name][1] * lines / 100 / rounds) + 1 for name in names]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return merged(list(pool.map(some, [seed] * len(names), range(len(names)), names, counts)))


def merged(parts: list[Examples]) -> Examples:
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
