"""Series that are given by their coefficients, in each convention."""

import numpy as np
import pytest
from reading import assert_refused, read, warning_of

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
RANDOM = np.random.default_rng(0)
SEEDED = RANDOM.bit_generator.state


@pytest.fixture(autouse=True)
def same_numbers_in_any_order():
    RANDOM.bit_generator.state = SEEDED


def samples(c, flags, count):
    np.save("in.npy", c)
    return read(f"in.npy --coefficients {flags} --method none --points {count}")[1]


@pytest.mark.parametrize("count", [16, 17, 64])
@pytest.mark.parametrize("interval", ["0,1", "-1,1", "0.3,5"])
@pytest.mark.parametrize("kind", ["fft", "rfft"])
def test_numpy_transforms_give_their_samples_back(kind, interval, count):
    u, flags = RANDOM.normal(size=count), f"{kind} --interval={interval}"
    c = getattr(np.fft, kind)(u)
    np.testing.assert_allclose(samples(c, flags, count), u, atol=1e-13)
    np.savetxt("in.txt", np.c_[c.real, c.imag])
    table = f"in.txt --coefficients {flags} --method none --points {count}"
    np.testing.assert_allclose(read(table)[1], u, atol=1e-13)
    assert not warning_of(table)


@pytest.mark.parametrize("count", [32, 33])
def test_fourier_counts_its_phase_from_zero_and_the_nyquist_mode_once(count):
    u = 1.0 * (np.arange(count) < 11) + np.eye(count)[3]
    c = np.fft.fft(u, norm="forward")
    for order in [c, np.fft.fftshift(c)]:
        np.testing.assert_allclose(samples(order, "fourier", count), u, atol=1e-13)
        assert not warning_of("in.npy --coefficients fourier --interval 2,4")
        assert "--coefficients fft" in warning_of("in.npy --coefficients fourier --interval=-1,1")
    x, k = 2 * np.arange(count) / count - 1, np.fft.fftfreq(count, 1 / count)
    series = (np.exp(1j * np.pi * np.outer(x, k)) @ c).real
    np.testing.assert_allclose(samples(c, "fourier --interval=-1,1", count), series, atol=1e-13)


def test_a_half_spectrum_that_may_be_misread_gets_a_warning():
    np.save("in.npy", np.fft.rfft(RANDOM.normal(size=32), norm="forward"))
    assert "Nyquist" in warning_of("in.npy --coefficients fourier")
    np.save("in.npy", [8.0, 4, 2, 1, 0.5])
    assert "8 samples" in warning_of("in.npy --coefficients rfft")


def test_complex_data_need_a_part():
    x = 2 * np.pi * np.arange(32) / 32
    u = np.exp(np.sin(x)) + 1j * np.sign(np.sin(x + 0.1))
    c = np.fft.fft(u)
    for part, expected in [("real", u.real), ("imag", u.imag), ("abs", abs(u))]:
        for given, kind in [(c, "fft"), (c / 32, "fourier"), (np.fft.fftshift(c) / 32, "fourier")]:
            found = samples(given, f"{kind} --part {part}", 32)
            np.testing.assert_allclose(found, expected, atol=1e-13)
    for order in [c, np.fft.fftshift(c)]:
        np.save("in.npy", np.where(np.arange(32) == 0, order.real, order))
        assert "--part" in warning_of("in.npy --coefficients fourier")
    assert_refused("in.npy --coefficients fft", "complex", "--part")
    np.savetxt("in.txt", [[-1, 1, 0], [0, 0, 0], [1, 0, 0], [2, 0, 0], [3, 0, 2]])
    assert_refused("in.txt --coefficients fourier", "complex", "--part")
    x, u = read("in.txt --coefficients fourier --part imag --method none")
    np.testing.assert_allclose(u, -np.sin(x) + 2 * np.cos(3 * x), atol=1e-13)


@pytest.mark.parametrize("count", [3, 40, 500])
def test_cosine_and_sine_series_are_summed_exactly(count):
    a, n = RANDOM.normal(size=count), np.arange(count)
    theta = np.linspace(0, np.pi, 101)[:, None]
    for given, kind, expected in [
        (a, "cosine", np.cos(n * theta) @ a),
        (a, "sine --interval 1,4", np.sin((n + 1) * theta) @ a),
        ([0, *a], "sine", np.sin((n + 1) * theta) @ a),
        (np.c_[1 + np.arange(9), np.eye(9)[1]], "sine", np.sin(2 * theta[:, 0])),
    ]:
        np.testing.assert_allclose(samples(given, kind, 101), expected, atol=1e-9)


@pytest.mark.parametrize("count", [32, 63, 200])
def test_cosine_and_sine_series_lose_their_ringing(count):
    n = np.arange(1, count + 1)
    for a, kind, exact in [
        (2 * (-1.0) ** (n + 1) / n, "sine", lambda x: x),
        (2 * (1 - np.cos(n)) / (np.pi * n), "sine", lambda x: x < 1),
        (np.r_[1, 2 * np.sin(n) / n] / np.pi, "cosine", lambda x: x < 1),
    ]:
        np.save("in.npy", a)
        x, u = read(f"in.npy --coefficients {kind}")
        np.testing.assert_allclose(u, exact(x), atol=1e-6)
