"""Boundary-value and eigenvalue problems, from their text."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _checks, _core
from ._grid import Grid
from ._messages import warn
from ._solution import Modes, Solution
from ._statement import Statement, texts
from ._worker import Worker

Texts = str | Sequence[str]
Domain = Grid | Sequence[float]
#: A function is sampled on so many points along an axis that has no grid.
GUESS_POINTS = 65


def bvp(
    equation: Texts,
    x: Domain | None = None,
    y: Domain | None = None,
    *,
    left: Texts | None = None,
    right: Texts | None = None,
    bottom: Texts | None = None,
    top: Texts | None = None,
    ends: Texts | None = None,
    guess: Any = None,
    tolerance: float | None = None,
    **parameters: Any,
) -> Solution:
    """Solves a boundary-value problem, linear or not, on a line or a rectangle.

    Parameters
    ----------
    equation
        Such as "u_xx + exp(u) = 0", or a list with one for each unknown.
    x, y
        A Fourier, Chebyshev or Legendre `Grid`; or an interval, whose points are then refined
        until the solution is resolved. By default x is (-1, 1), and y is as x. `interval` is
        another name for x.
    left, right, bottom, top
        The conditions on a side, such as "u + u_x = 1", or a list of them.
    ends
        Those on every other side; or "periodic". `u_n` is the outward normal derivative.
    guess
        Where Newton's method starts: a formula, a function, the values at the nodes, or an
        earlier `Solution`. For several unknowns, give a list.
    tolerance
        The relative error at which refinement stops, and above which there is a warning.
    **parameters
        A number or a formula for each further name in the equation, as in R=100, U="1 - x^2".

    Examples
    --------
    >>> u = ringless.bvp("u_xx + lam*exp(u) = 0", (0, 1), ends="u = 0", lam=1)
    >>> round(float(u(0.5)), 12), bool(u.error < 1e-13)
    (0.1405392144, True)
    """
    domain = _first(x, parameters)
    sides = {"left": left, "right": right, "bottom": bottom, "top": top, "ends": ends}
    statement = Statement("bvp", equation, {**sides, "tolerance": tolerance, **parameters})
    spans = _spans(statement, domain, y)
    if guess is not None:
        _set_guess(statement, guess, spans)
    with Worker() as worker:
        solution = Solution(_core.bvp(statement, _cores(spans), worker))
    warn(solution.warnings)
    return solution


def eigs(
    equation: Texts,
    x: Domain | None = None,
    y: Domain | None = None,
    *,
    left: Texts | None = None,
    right: Texts | None = None,
    bottom: Texts | None = None,
    top: Texts | None = None,
    ends: Texts | None = None,
    count: int = 6,
    near: complex = 0,
    tolerance: float | None = None,
    **parameters: Any,
) -> Modes:
    """The `count` eigenvalues that are nearest to `near`, with their errors and functions.

    The equations and conditions must be linear in the unknowns and in the eigenvalue, `lam`.
    Eigenvalues that change between two resolutions are spurious, and are left out. The other
    arguments are those of `bvp`.

    Examples
    --------
    >>> modes = ringless.eigs("-u_xx + x^2*u = lam*u", (-10, 10), ends="u = 0", count=3)
    >>> modes.values.round(10)
    array([1., 3., 5.])
    """
    domain = _first(x, parameters)
    sides = {"left": left, "right": right, "bottom": bottom, "top": top, "ends": ends}
    statement = Statement("eigs", equation, {**sides, "tolerance": tolerance, **parameters})
    spans, target = _cores(_spans(statement, domain, y)), _checks.values("near", near)
    if target.ndim:
        raise TypeError("near must be one number")
    parts = float(target.real), float(target.imag)
    with Worker() as worker:
        modes = Modes(*_core.eigs(statement, spans, _checks.count("count", count), parts, worker))
    warn(modes.warnings)
    return modes


def _first(x: Domain | None, parameters: dict[str, Any]) -> Domain:
    if x is not None and "interval" in parameters:
        raise TypeError("the domain is given twice; leave out interval=")
    if "points" in parameters:
        raise TypeError(
            'for a count of points, give a grid: ringless.Grid("chebyshev-lobatto", 33)'
        )
    domain: Domain = parameters.pop("interval", (-1, 1)) if x is None else x
    return domain


def _spans(statement: Statement, x: Domain, y: Domain | None) -> list[Grid | tuple[float, float]]:
    def span(name: str, given: Any) -> Grid | tuple[float, float]:
        if not isinstance(given, Grid) and np.size(given) > 2:
            raise TypeError(f"{name} must be a ringless.Grid or an interval, not an array of nodes")
        return given if isinstance(given, Grid) else _checks.interval(name, given)

    if y is None and _core.rank(statement) == 1:
        return [span("x", x)]
    return [span("x", x), span("y", x if y is None else y)]


def _cores(spans: Sequence[Grid | tuple[float, float]]) -> list[_core.Grid | tuple[float, float]]:
    return [span._core if isinstance(span, Grid) else span for span in spans]


def _set_guess(statement: Statement, guess: Any, spans: list[Grid | tuple[float, float]]) -> None:
    is_list = isinstance(guess, list | tuple) and len(guess) == len(statement.equations)
    items = list(guess) if is_list else [guess]
    if all(isinstance(item, str | numbers.Real) for item in items):
        statement.guess = texts("guess", [str(item) for item in items])
        return
    if isinstance(guess, Solution):
        grids, values = guess.grids, guess.values
    else:
        grids = [
            span if isinstance(span, Grid) else Grid("chebyshev-gauss", GUESS_POINTS, span)
            for span in spans
        ]
        mesh = np.meshgrid(*(grid.nodes for grid in grids))
        sampled = [item(*mesh) + 0 * mesh[0] if callable(item) else item for item in items]
        values = _checks.values("guess", sampled)
    points = int(np.prod([len(grid) for grid in grids]))
    if values.size != points * len(statement.equations):
        raise ValueError("the guess needs a value for each unknown at each node of the given grid")
    statement.guess_grids = [grid._core for grid in grids]
    statement.guess_values = list(values.reshape(-1, points).astype(complex))
