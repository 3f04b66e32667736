"""Conservation laws, with random problems whose exact solutions are known.

A state has the axes (component, problem, node).
"""

from collections.abc import Callable
from dataclasses import dataclass

import functions
import numpy as np
from grids import Array, Function, Grid, Truth, log_uniform, wrapped
from numpy.random import Generator
from scipy.optimize import brentq


@dataclass(frozen=True)
class Problem:
    """The conserved fields at first, and the fields that are judged at the time `t`."""

    initial: list[Truth]
    final: list[Truth]
    t: float


@dataclass(frozen=True)
class Law:
    flux: Function
    # The slowest and the fastest wave speed.
    speeds: Callable[[Array], tuple[Array, Array]]
    primitive: Function
    problem: Callable[[Generator, Grid], Problem]
    # Whether its problems are periodic on every grid.
    is_periodic: bool = True


def advection(_: Generator) -> Law:
    def problem(rng: Generator, nodes: Grid) -> Problem:
        f, t = functions.piecewise(rng, 1.6 * nodes.w.max()), nodes.w.max() * rng.uniform(45, 60)
        t *= log_uniform(rng, 0.2, 2.5)
        jumps, kinks = (list(wrapped(np.array(x) + t)) for x in (f.jumps, f.kinks))
        return Problem([f], [Truth(lambda x: f.at(x - t), jumps, kinks)], t)

    return Law(lambda q: q, lambda q: (np.ones_like(q[0]),) * 2, lambda q: q, problem)


def convex(flux: Function, speed: Function) -> Law:
    def problem(rng: Generator, nodes: Grid) -> Problem:
        mean, f = rng.uniform(-0.8, 0.8), functions.waves(rng, log_uniform(rng, 0.6, 3))
        y = np.linspace(-1, 1, 4097)
        if rng.random() < 0.7:
            initial = Truth(lambda x: mean + f(x))
            steepest = -np.gradient(speed(initial.at(y)), y).min()
            t = min(log_uniform(rng, 1.25, 5) / steepest, 2)
        else:
            box = np.sort(rng.choice(nodes.faces[1:-1], 2, replace=False))
            height, size = rng.uniform(-1.2, 1.2), rng.choice([0, 0.3])
            initial = Truth(
                lambda x: mean + size * f(x) + height * ((box[0] <= x) & (x < box[1])), list(box)
            )
            t = rng.uniform(0.1, 0.8)
        t = min(t, 2.5 / np.abs(speed(initial.at(y))).max())
        return Problem([initial], [entropy_solution(flux, speed, initial, t)], t)

    return Law(flux, lambda q: (speed(q[0]),) * 2, lambda q: q, problem)


def entropy_solution(flux: Function, speed: Function, initial: Truth, t: float) -> Truth:
    """Of the characteristics that reach x, the one of least action (Lax and Oleinik)."""
    bounds, corners = np.r_[-1, initial.jumps, 1], []
    feet: list[Array] = []
    values: list[Array] = []
    for a, b in zip(bounds[:-1], bounds[1:], strict=True):
        y = np.linspace(a + 1e-12, b - 1e-12, int(2000 * (b - a)) + 3)
        sides = initial.at(np.array([b - 1e-12, b + 1e-12]))
        fan = np.linspace(sides[0], sides[1], 400 * (b < 1))
        feet, values = [*feet, y, np.full_like(fan, b)], [*values, initial.at(y), fan]
        corners += list(wrapped(b + t * speed(sides))) if b < 1 and sides[1] > sides[0] else []
    y = np.concatenate([np.concatenate(feet) + shift for shift in range(-4, 5, 2)])
    u = np.tile(np.concatenate(values), 5)
    x = y + t * speed(u)
    action = np.r_[0, np.cumsum(np.diff(y) * (u[1:] + u[:-1]) / 2)] + t * (u * speed(u) - flux(u))
    rising = np.flatnonzero(np.diff(np.r_[0, np.diff(x) > -1e-11, 0])).reshape(-1, 2)
    runs = [slice(a, b + 1) for a, b in rising if b - a > 2 and x[a] < 1.1 and x[b] > -1.1]

    def actions(at: Array) -> Array:
        return np.array([np.interp(at, x[run], action[run], np.inf, np.inf) for run in runs])

    probes, shocks = np.linspace(-1, 1, 2001), []
    best = actions(probes).argmin(0)
    for j in np.flatnonzero(np.diff(best)):
        fine = np.linspace(probes[j], probes[j + 1], 4001)
        shocks.append(fine[(actions(fine).argmin(0) == best[j]).sum() - 1])
    order = np.r_[best[0], best[1:][np.diff(best) != 0]]

    def at(points: Array) -> Array:
        z = wrapped(points)
        branches = np.array([np.interp(z, x[run], u[run]) for run in runs])
        return np.asarray(branches[order[np.searchsorted(shocks, z, "right")], np.arange(len(z))])

    return Truth(at, shocks, corners)


@dataclass(frozen=True)
class Gas:
    """An ideal gas; or, with no energy, one whose pressure is the density to the power gamma."""

    gamma: float
    has_energy: bool

    def primitive(self, q: Array) -> Array:
        u = q[1] / q[0]
        if self.has_energy:
            return np.array([q[0], u, (self.gamma - 1) * (q[2] - q[1] * u / 2)])
        return np.array([q[0], u, np.abs(q[0]) ** self.gamma])

    def conserved(self, rho: float, u: float, p: float) -> list[float]:
        return [rho, rho * u] + (
            [p / (self.gamma - 1) + rho * u * u / 2] if self.has_energy else []
        )

    def flux(self, q: Array) -> Array:
        _, u, p = self.primitive(q)
        return np.array([q[1], q[1] * u + p] + ([(q[2] + p) * u] if self.has_energy else []))

    def speeds(self, q: Array) -> tuple[Array, Array]:
        rho, u, p = self.primitive(q)
        c = np.sqrt(np.abs(self.gamma * p / rho))
        return u - c, u + c

    def behind(self, state: Array, p: float) -> tuple[float, float]:
        """The density behind a wave that takes a state to a pressure, and the loss of speed."""
        (rho, _, ahead), g = state, self.gamma
        density = rho * (p / ahead) ** (1 / g)
        if p > ahead:
            m = (g - 1) / (g + 1)
            density = rho * (p + m * ahead) / (m * p + ahead) if self.has_energy else density
            return density, np.sqrt((p - ahead) * (1 / rho - 1 / density))
        rise = np.log(p / ahead) if g == 1 else ((density / rho) ** ((g - 1) / 2) - 1) * 2 / (g - 1)
        return density, np.sqrt(g * ahead / rho) * rise

    def riemann(self, left: Array, right: Array) -> tuple[Array, list[float], list[float]]:
        """A table of x/t, density, speed and pressure; and the speeds of the jumps and kinks."""

        def gap(p: float) -> float:
            return float(self.behind(left, p)[1] + self.behind(right, p)[1] + right[1] - left[1])

        p = brentq(gap, 1e-9, 1e6)
        u, sides, kinks = left[1] - self.behind(left, p)[1], [], []
        jumps = [u] * self.has_energy
        for sign, state in ((-1, left), (1, right)):
            inner = np.array([self.behind(state, p)[0], u, p])
            if p > state[2]:
                jumps.append((inner[0] * u - state[0] * state[1]) / (inner[0] - state[0]))
                rows = [np.r_[jumps[-1], inner], np.r_[jumps[-1] + sign * 1e-12, state]]
            else:
                pressures = np.geomspace(p, state[2], 200)
                rho, loss = np.array([self.behind(state, each) for each in pressures]).T
                v = state[1] + sign * loss
                rows = list(
                    np.c_[v + sign * np.sqrt(self.gamma * pressures / rho), rho, v, pressures]
                )
                kinks += [rows[0][0], rows[-1][0]]
            sides.append([np.r_[u + sign * 1e-12, inner], *rows][::sign])
        return np.array(sides[0] + sides[1]), jumps, kinks

    def state(self, rng: Generator, spread: float) -> Array:
        rho = np.exp(rng.uniform(-1, 1) * min(spread, 1.5) / (1 if self.has_energy else 1.4))
        p = np.exp(rng.uniform(-1.2, 1.2) * spread) if self.has_energy else rho**self.gamma
        return np.array([rho, rng.uniform(-0.5, 0.5) * min(spread, 1.5), p])

    def problem(self, rng: Generator, nodes: Grid) -> Problem:
        """A tube. A period has two, the mirror images of which would be each other's."""
        spread = rng.choice([0.6, 1.2, 1.2, 1.2, 3])
        states = [self.state(rng, spread), self.state(rng, spread)]
        middles = [-0.5, 0.5] if nodes.is_periodic else [rng.uniform(-0.1, 0.1)]
        if rng.random() < 0.6:
            middles = [nodes.faces[np.abs(nodes.faces - x).argmin()] for x in middles]
        tubes = [self.riemann(*states[::way]) for way in (1, -1)[: len(middles)]]
        fastest = max(np.abs(table[:, 0]).max() for table, _, _ in tubes)
        t = rng.uniform(0.45, 0.88) / len(middles) / fastest
        pairs = list(zip(middles, tubes, strict=True))
        x = np.concatenate([middle + t * tube[0][:, 0] for middle, tube in pairs])
        fields = np.concatenate([tube[0][:, 1:] for tube in tubes]).T[: 2 + self.has_energy]
        jumps = [middle + t * s for middle, tube in pairs for s in tube[1]]
        kinks = [middle + t * s for middle, tube in pairs for s in tube[2]]
        sides = np.array([self.conserved(*states[j]) for j in (0, 1, 0)]).T
        initial = [Truth(_steps(middles, levels), middles) for levels in sides]
        return Problem(initial, [Truth(_table(x, u), jumps, kinks) for u in fields], t)

    def law(self) -> Law:
        return Law(self.flux, self.speeds, self.primitive, self.problem, False)


def _steps(places: list[float], levels: Array) -> Function:
    return lambda x: levels[np.searchsorted(places, x, "right")]


def _table(x: Array, u: Array) -> Function:
    return lambda points: np.interp(points, x, u)


LAWS: dict[str, Callable[[Generator], Law]] = {
    "advection": advection,
    "Burgers": lambda _: convex(lambda u: u * u / 2, lambda u: u),
    "exponential flux": lambda _: convex(np.exp, np.exp),
    "quartic flux": lambda _: convex(lambda u: u**4 / 8 + u * u / 4, lambda u: (u**3 + u) / 2),
    "ideal gas": lambda rng: Gas(rng.uniform(1.2, 1.7), True).law(),
    "shallow water": lambda _: Gas(2, False).law(),
    "isothermal gas": lambda _: Gas(1, False).law(),
    "isentropic gas": lambda _: Gas(1.4, False).law(),
    "cosh flux": lambda _: convex(np.cosh, np.sinh),
    "saturating flux": lambda _: convex(lambda u: np.hypot(1, u), lambda u: u / np.hypot(1, u)),
}
