"""Matrices, transforms and typed equations, as Python offers them."""

import numpy as np
import pytest
import ringless
from ringless import Grid, bvp, eigs

KINDS = "fourier uniform legendre-gauss legendre-lobatto chebyshev-gauss chebyshev-lobatto".split()
close = np.testing.assert_allclose


@pytest.mark.parametrize("kind", KINDS)
def test_transforms_take_stacks_and_keep_real_values_real(kind):
    grid, u = Grid(kind, 12), np.random.default_rng(0).normal(size=(2, 3, 12))
    back = grid.values(grid.coefficients(u))
    assert back.dtype == float
    close(back, u, atol=1e-13)
    close(grid.values(grid.coefficients(1j * u)), 1j * u, atol=1e-13)
    close(grid.interpolation(grid.nodes), np.eye(12), atol=1e-13)


def test_coefficients_are_numpys():
    u = np.random.default_rng(1).normal(size=9)
    close(Grid("fourier", 9).coefficients(u), np.fft.fft(u) / 9, atol=1e-15)
    for kind, series in [
        ("legendre", np.polynomial.Legendre),
        ("chebyshev", np.polynomial.Chebyshev),
    ]:
        grid = Grid(f"{kind}-lobatto", 9, (0, 3))
        close(series(grid.coefficients(u), domain=(0, 3))(grid.nodes), u, atol=1e-13)


def test_a_solution_has_the_shape_of_its_points():
    gx, gy = Grid("legendre-gauss", 9, (0, 1)), Grid("chebyshev-lobatto", 7, (1, 3))
    u = bvp("u_xx + u_yy = 2*y", gx, gy, ends="u = x^2*y")
    close(u.values, gx.nodes**2 * gy.nodes[:, None], atol=1e-13)
    x, y = np.meshgrid([0, 0.5, 1], [1, 2])
    close(u(x, y), u([0, 0.5, 1], [1, 2]))
    close(u(0.5, [1, 2], derivative=(1, 0)), [1, 2])
    assert isinstance(u(0.5, 2), float) and u.plot().get_ylabel() == "y"


def test_several_complex_fields():
    both = bvp("u_x = i*k*v; v_x = i*k*u", interval=(0, 1), left="u = 1, v = 1", k=2 + 1j)
    close(both([0, 1]), [np.exp([0, 2j - 1])] * 2, atol=1e-13)
    assert both["v"].fields == ["v"] and len(both.plot().lines) == 4


def test_every_kind_of_guess_finds_the_upper_branch():
    grid, problem = (
        Grid("chebyshev-lobatto", 48, (0, 1)),
        {"ends": "u = 0", "equation": "u_xx + exp(u) = 0"},
    )
    earlier = bvp("u_xx + 1.2*exp(u) = 0", (0, 1), ends="u = 0", guess="4*sin(pi*x)")
    for guess in [earlier, 4 * np.sin(np.pi * grid.nodes), lambda x: 16 * x * (1 - x)]:
        close(bvp(x=grid, guess=guess, **problem)(0.5), 4.091467246189260, rtol=1e-12)


def test_modes_are_sorted_by_their_distance_and_scaled_to_one():
    ends = {"left": ["u = 0", "u_x = 0"], "right": ["u_xx = 0", "u_xxx = 0"]}
    modes = eigs(
        "u_xxxx = lam*u", Grid("chebyshev-lobatto", 33, (0, 1)), count=3, near=4000, **ends
    )
    close(modes.values**0.25, [7.854757438237613, 4.694091132974175, 1.875104068711961])
    close([u(1) for u in modes.functions], 1)


def test_a_complex_run_is_whole_in_memory_and_in_its_file():
    run = ringless.solve("schrodinger", t_end=0.5, out="run")
    close(run.u[-1], np.exp(0.5j) / np.cosh(run.x), atol=1e-8)
    close(ringless.open("run").u, run.u)
    close(ringless.solve("orr_sommerfeld").eigenvalue, 0.2375264888204701 + 0.0037396706229794j)


def test_initial_data_may_be_a_function_or_an_array():
    heat = {"equation": "u_t = u_xx", "ends": "u = 0", "interval": (0, np.pi), "t_end": 0.1}
    x = ringless.nodes("chebyshev-lobatto", 41, (0, np.pi))
    for initial in [lambda x: np.sin(5 * x), np.sin(5 * x)]:
        run = ringless.solve("allen_cahn", initial=initial, **heat)
        close(run.u[-1], np.exp(-2.5) * np.sin(5 * run.x), atol=1e-7)


def test_initial_data_may_be_complex_or_several():
    period = {"interval": (0, 2 * np.pi), "ends": "periodic", "t_end": 1}
    x = ringless.nodes("fourier", 16)
    for initial in [lambda x: np.exp(2j * x), np.exp(2j * x)]:
        run = ringless.solve("schrodinger", initial=initial, **period)
        close(run.u[-1], np.exp(2j * (run.x - 1)), atol=1e-7)
    for initial in [[0, np.sin], [0 * x, np.sin(x)]]:
        run = ringless.solve(equation="u_tt = u_xx", initial=initial, **period)
        close(run.u[-1], np.sin(1) * np.sin(run.x), atol=1e-7)


def test_a_case_lends_its_conditions_and_says_so_if_they_do_not_fit():
    heat = {"equation": "u_t = u_xx", "initial": "cos(pi*x/2)", "t_end": 0.1, "points": 24}
    with pytest.warns(ringless.RinglessWarning, match="break the boundary condition `u = -1`"):
        ringless.solve("allen_cahn", **heat)
    with pytest.raises(ValueError, match="wrong number of boundary conditions"):
        ringless.solve(**heat)
    close(ringless.solve(ends="u = 0", **heat).u[-1, 0], 0, atol=1e-14)


def test_a_function_that_the_first_grid_misses_is_refined():
    heat = {"equation": "u_t = u_xx", "interval": (0, 2 * np.pi), "ends": "periodic", "t_end": 1e-3}
    run = ringless.solve(initial=lambda x: np.sin(20 * x), **heat)
    close(run.u[-1], np.exp(-0.4) * np.sin(20 * run.x), atol=1e-8)


def test_a_resumed_run_keeps_its_grid():
    first = ringless.solve("kuramoto_sivashinsky", t_end=0.1, out="run")
    with pytest.warns(ringless.RinglessWarning, match="not resolved"):
        later = ringless.solve("kuramoto_sivashinsky", t_end=10, out="run", resume=True)
    assert later.x.equals(first.x) and f"points = {first.x.size}" in later.case


def test_a_coarse_grid_gets_a_warning():
    with pytest.warns(ringless.RinglessWarning, match="not resolved on 12 points"):
        bvp("u_xx + 400*u = 1", Grid("chebyshev-lobatto", 12), ends="u = 0")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: bvp("u_xx = 1", lefft="u = 0"), TypeError, "did you mean 'left'"),
        (lambda: bvp("u_xx = 1", ends=0), TypeError, "such as 'u = 0'"),
        (lambda: bvp("u_xx = f", ends="u = 0", f=np.sin), TypeError, "formula in a string"),
        (lambda: bvp("u_xx = 1", np.arange(9.0), ends="u = 0"), TypeError, "not an array"),
        (lambda: bvp("u_xx = 1", Grid("uniform", 9), ends="u = 0"), ValueError, "Chebyshev"),
        (lambda: bvp("u_xx = 1", ends="u = 0")(2), ValueError, "in the domain"),
        (lambda: bvp("u_xx = 1", ends="u_x = 0"), ValueError, "singular"),
        (lambda: bvp("u_xx = -9*exp(u)", ends="u = 0"), RuntimeError, "Newton"),
        (lambda: eigs("u_xx = lam*u^2", ends="u = 0"), ValueError, "not linear"),
        (lambda: eigs("u_xx = lam*u", ends="u = 1"), ValueError, "not homogeneous"),
        (lambda: Grid("legendre-gauss", 9).derivative(stencil=3), ValueError, "equally spaced"),
        (lambda: Grid("fourier", 9).coefficients([1, 2]), ValueError, "9 entries"),
    ],
)
def test_a_refusal_names_its_cause(call, kind, words):
    with pytest.raises(kind, match=words):
        call()
