"""Ringing from other fields of work, and signals that only look as if they rang."""

import numpy as np
import pytest
from reading import ringless

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def fitted(u, options=""):
    np.save("in.npy", u)
    done = ringless(f"reconstruct in.npy {options} --force --out out.npy")
    assert done.returncode == 0, done.stderr
    return np.load("out.npy")


def line(u, options=""):
    return fitted(u, options)[:, 1]


def box(n):
    return 1.0 * (abs(np.arange(n) / n - 0.43) < 0.17)


@pytest.mark.parametrize("power, width, kept", [(1, 55, 80), (1, 40, 60), (2, 56, 100)])
def test_the_narrow_lines_of_a_cut_spectrum_become_no_boxes(power, width, kept):
    k = np.arange(1025)
    lines = np.exp(-2j * np.pi * np.outer(k, [0.31, 0.333, 0.62])) @ [0.7, 1, 0.5]
    modes = lines * np.exp(-((k / width) ** power))
    truth, raw = np.fft.irfft(modes), np.fft.irfft(modes * (k < kept))
    own = line(raw[::4], "--grid fourier --points 2048")
    assert np.linalg.norm(own - truth) < 1.1 * np.linalg.norm(raw - truth)


@pytest.mark.parametrize("courant, steps", [(0.5, 100), (0.8, 150)])
def test_the_wake_of_lax_and_wendroff_goes(courant, steps):
    u = box(240)
    for _ in range(steps):
        back, ahead = u - np.roll(u, 1), np.roll(u, -1) - u
        u = u - courant * (ahead + back) / 2 + courant**2 * (ahead - back) / 2
    assert u.max() > 1.1 and line(u, "--grid fourier --origin computed").max() < 1.02


@pytest.mark.parametrize("factor", [3, 4])
def test_a_resampled_step_loses_its_overshoot(factor):
    z = np.arange(110 * factor)[:, None] / factor - np.arange(110)
    u = (np.sinc(z) * np.i0(5 * np.sqrt(np.clip(1 - (z / 10) ** 2, 0, 1))) / np.i0(5)) @ box(110)
    assert u.max() > 1.1 and line(u, "--grid uniform --origin computed").max() < 1.02


def test_a_legendre_series_on_equally_spaced_points_loses_its_overshoot():
    values = np.polynomial.legendre.legvander(-0.3, 61)[0]
    modes = np.r_[1.3, values[:-2] - values[2:]] / 2
    u = np.polynomial.legendre.legval(np.linspace(-1, 1, 900), modes)
    assert u.max() > 1.08 and line(u, "--grid uniform --origin series").max() < 1.02


def test_the_steep_edges_of_a_digitised_square_wave_gain_no_overshoot():
    age, noise = np.arange(500) % 97.3, np.random.default_rng(0).normal(0, 0.007, 500)
    wave = np.where(age < 45, 1 - np.exp(-age / 0.6), np.exp(-abs(age - 45) / 0.6))
    u = np.round(70 * (wave + noise)) / 70
    own = line(u, "--grid uniform --points 8000")
    assert u.min() - 0.02 < own.min() and own.max() < u.max() + 0.02


def test_a_mask_that_the_fft_has_shifted_overshoots_no_more():
    x, k = np.arange(80) / 80 - 0.5, np.fft.fftfreq(80)
    modes = np.fft.fft2(np.hypot(x, 1.3 * x[:, None]) < 0.3)
    u = np.fft.ifft2(modes * np.exp(-2j * np.pi * (0.3 * k + 0.45 * k[:, None]))).real
    assert fitted(u, "--grid fourier").max() <= fitted(u, "--grid fourier --method none").max()
