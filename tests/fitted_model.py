"""The code in `training/`: its truths, its agreement with the stored model, and a short fit."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "training"))
import equations  # noqa: E402
import families  # noqa: E402
import grids  # noqa: E402
import reference  # noqa: E402
import stencil  # noqa: E402
import stretches  # noqa: E402
import survey  # noqa: E402

MEDIAN_GAINS = [6.9, 8.7, 12.4, 3.7, 6.0, 18.6, 134.6, 7.4, 9.3, 2.2, 4.2, 2.2, 20.0, 1.4]


def test_the_numbers_that_rust_is_tested_against_are_those_of_the_stored_weights():
    np.testing.assert_allclose(reference.table(), np.loadtxt(reference.REFERENCE), atol=1e-8)
    assert sum(file.stat().st_size for file in reference.MODEL.glob("*.bin")) < 300_000


@pytest.mark.parametrize("name", equations.LAWS)
def test_each_exact_solution_keeps_its_mass(name):
    rng, fine = np.random.default_rng(0), grids.grid("fourier", 4096)
    law = equations.LAWS[name](rng)
    for _ in range(3):
        problem = law.problem(rng, grids.grid("fourier", 128))
        before, after = problem.initial[0].on(fine), problem.final[0].on(fine)
        assert abs(before.mean() - after.mean()) < 1e-5 < np.abs(before - after).mean()


def test_a_short_fit_learns():
    import fit

    lines = stretches.merged(
        [stretches.some(0, *own, 40) for own in enumerate(families.ALL_FITTED)]
    )
    rng = np.random.default_rng(0)
    numbers = fit.fit(rng, stencil.PLANES, fit.start(rng, stencil.PLANES), lines, 400, 1e-2)
    gains = fit.gains(stencil.PLANES, numbers, lines, 500)
    assert gains["Fourier series"] > 2 and gains["scalar laws"] > 1.3, gains


@pytest.mark.parametrize("name", families.HELD_OUT)
def test_the_families_that_no_fit_has_seen(name):
    """A third of the median gains in the manual."""
    least = dict(zip(families.HELD_OUT, MEDIAN_GAINS, strict=True))[name] / 3
    verdicts = [
        survey.judge(os.environ["RINGLESS"], [], line) for line in survey.lines(name, 12, 0)
    ]
    gains = [verdict.gain for verdict in verdicts]
    assert np.median(gains) > least, gains
    if name in ("Butterworth filter", "Savitzky-Golay filter") and min(gains) <= 0.8:
        pytest.xfail("a known harm, which the manual reports as this family's worst gain")
    assert min(gains) > 0.8, gains
