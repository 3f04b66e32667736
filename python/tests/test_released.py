"""A program that was written against a release still runs."""

import json
import runpy

import h5py
import numpy as np
import pytest
import ringless


def takes_the_same_calls(old, new):
    def by_position(parameters):
        return [each for each in parameters if not each.startswith("KEYWORD_ONLY")]

    def plain(parameter):
        return parameter.replace("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")

    # Every call gave a required parameter, so no call sees a default that it gains.
    new = [each.split("=")[0] if each.split("=")[0] in old else each for each in new]
    added = set(map(plain, new)) - set(map(plain, old))
    return (
        by_position(new)[: len(by_position(old))] == by_position(old)
        and set(map(plain, old)) <= set(map(plain, new))
        and all("=" in each or each.startswith("VAR_") for each in added)
    )


def test_every_name_takes_the_calls_that_it_took(data):
    today = runpy.run_path(data.parent / "released/python_api.py")["described"]()
    for name, old in json.loads((data / "31cf294/python.json").read_text()).items():
        assert takes_the_same_calls(old, today[name]), name


def test_the_comparison_sees_a_break():
    a, b = "POSITIONAL_OR_KEYWORD a", "POSITIONAL_OR_KEYWORD b=1"
    assert takes_the_same_calls([a, b], [a, b, "KEYWORD_ONLY c=None"])
    assert takes_the_same_calls([a, b], [a + "=None", b])
    assert not takes_the_same_calls([a + "=None", b], [a, b])
    for broken in [[a], [b, a], [a, "KEYWORD_ONLY b=1"], [a, b, "KEYWORD_ONLY c"], [a, b + "0"]]:
        assert not takes_the_same_calls([a, b], broken)


@pytest.mark.parametrize("run", ["elements", "gas", "water", "stiff", "disc", "bubble"])
@pytest.mark.parametrize("name", ["snapshots.h5", "reconstruction.h5"])
def test_stored_runs_open_with_every_value(data, run, name):
    path = data / "31cf294" / run / name
    opened = ringless.open(path)
    with h5py.File(path) as file:
        fields = [key for key, item in file.items() if getattr(item, "ndim", 0) > 1]
        assert fields
        for field in fields:
            np.testing.assert_array_equal(opened[field], file[field])


def test_released_calls_give_what_they_gave():
    grid = ringless.Grid("legendre-gauss", 64)
    fit = ringless.reconstruct(np.sign(grid.nodes - 0.3), grid, method="auto", origin="samples")
    [jump] = fit.jumps
    assert abs(jump.x - 0.3) < 0.05 and jump.size == pytest.approx(2)
    assert fit(0.6) == pytest.approx(1) and fit.values.shape == (64,)
    x = np.linspace(0, 1, 65)
    slope = ringless.derive(np.exp(x), x, method="endpoint", order=5)
    np.testing.assert_allclose(slope, np.exp(x), atol=1e-7)
    run = ringless.solve("advection", points=32, initial="sin(pi*x)", t_end=0.1, snapshots=2)
    assert run.u.shape == (2, 32)
