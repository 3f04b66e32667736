"""Derivatives of measured data, beside a Savitzky–Golay filter whose window knows the truth.

`SEEDS=200 pytest -s` runs more of them, and prints the ratios of the errors.
"""

import os

import numpy as np
import pytest
from reading import ringless
from scipy import ndimage, signal

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
SEEDS = int(os.environ.get("SEEDS", 40))


def derive(t, u, flags=""):
    """The derivative, and the warnings."""
    np.save("in.npy", np.c_[t, u])
    done = ringless(f"derive in.npy --out out.npy --force {flags}")
    assert done.returncode == 0, done.stderr
    return np.load("out.npy")[:, 1], done.stderr.decode()


def rms(u):
    return np.sqrt(np.mean(u**2))


def random_signal(random):
    a, b, phase = random.uniform(4, 30), random.uniform(2, 8), random.uniform(0, 6)
    return [
        lambda t: np.sin(a * t + phase),
        lambda t: np.exp(-b * t / 3) * np.sin(a * t),
        lambda t: np.exp(-((a * (t - 0.45) / 2) ** 2)),
        lambda t: np.tanh(a * (t - 0.55) / 2),
        lambda t: np.sin(b * t + a * t**2 / 2),
        lambda t: np.sin(b * t) + 0.4 * np.sin(a * t + phase),
        lambda t: np.exp(b * t / 8),
    ][random.integers(7)]


def measured(kind, u, random):
    size, noise = np.ptp(u) * 10 ** random.uniform(-3.5, -1.7), random.normal(size=len(u))
    if kind in ["filtered", "oscilloscope"]:
        length = random.uniform(1, 3)
        noise = [
            np.convolve(noise, np.hanning(int(4 * length) + 1), "same"),
            ndimage.uniform_filter1d(noise, int(3 * length)),
            ndimage.gaussian_filter1d(noise, length),
            signal.lfilter([1], [1, -np.exp(-1 / length)], noise),
        ][random.integers(4)]
    if kind != "quantised":
        u = u + size * noise / rms(noise)
    if kind in ["quantised", "oscilloscope"]:
        step = np.ptp(u) / random.uniform(16, 256)
        u = step * np.round(u / step)
    if kind == "outliers":
        count = random.integers(1, 7)
        spikes = random.choice([-1, 1], count) * random.uniform(0.2, 3, count) * np.ptp(u)
        u[random.choice(len(u), count, replace=False)] += spikes
    return u


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("kind", ["white", "filtered", "quantised", "oscilloscope", "outliers"])
def test_within_three_times_of_the_best_window(kind, order):
    ratios = []
    for seed in range(SEEDS):
        random = np.random.default_rng(seed)
        f, count = random_signal(random), int(10 ** random.uniform(2.4, 3.5))
        t, h = np.arange(count) / count, 1e-4
        exact = [(f(t + h) - f(t - h)) / (2 * h), (f(t + h) - 2 * f(t) + f(t - h)) / h**2][
            order - 1
        ]
        u = measured(kind, f(t), random)
        best = min(
            rms(signal.savgol_filter(u, width, degree, order, 1 / count) - exact)
            for degree in [2, 3, 4]
            for width in np.unique(np.geomspace(5, count - 1, 24).astype(int) | 1)
        )
        ratios.append(rms(derive(t, u, f"--derivative {order}")[0] - exact) / best)
    print(kind, order, np.quantile(ratios, [0.5, 0.9, 1]).round(2), np.sum(np.array(ratios) > 3))
    assert max(ratios) < 3, {seed: round(r, 1) for seed, r in enumerate(ratios) if r > 3}


def test_small_true_waves_are_no_noise():
    t = np.linspace(0, 1, 1000)
    for k, height in [([200], 1e-2), ([90, 170, 310], 1e-3), ([400], 1e-6)]:
        waves = height * np.exp(1j * np.outer(t, k))
        slope, warnings = derive(t, np.exp(t) + waves.imag.sum(1))
        assert not warnings and abs(slope - np.exp(t) - waves.real @ k).max() < 1e-5


@pytest.mark.parametrize("period", [30, 64, 400])
def test_exact_integers_are_not_taken_as_rounded(period):
    n = np.arange(200)
    phase = (n + 7) % period - period // 2
    slope, warnings = derive(n, abs(phase))
    is_straight = abs(phase) % (period // 2) != 0
    assert not warnings and abs(slope - np.sign(phase))[is_straight].max() < 1e-9


def test_doubts_get_a_warning():
    t, random = np.arange(1000) / 1000, np.random.default_rng(0)
    u = np.sin(9 * t) + 0.01 * random.normal(size=1000)
    assert not derive(t, u)[1]
    assert "filtered noise" in derive(t, ndimage.gaussian_filter1d(u, 2))[1]
    for clean in [u, np.sin(9 * t)]:
        slope, warnings = derive(t, clean + np.isin(t, [0.25, 0.6, 0.601]))
        assert "x = 0.25, 0.6, 0.601 " in warnings and rms(slope - 9 * np.cos(9 * t)) < 0.2


@pytest.mark.parametrize("count", [20, 30, 50])
def test_a_short_noisy_line_is_smoothed(count):
    t, ratios = np.linspace(0, 1, count), []
    for seed in range(20):
        u = np.sin(2 * t) + 0.02 * np.random.default_rng(seed).normal(size=count)
        errors = [rms(slope - 2 * np.cos(2 * t)) for slope in [derive(t, u)[0], np.gradient(u, t)]]
        ratios.append(errors[0] / errors[1])
    assert np.median(ratios) < 0.5
