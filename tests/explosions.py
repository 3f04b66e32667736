"""Toro's explosion on a plane and in a volume, from a solver that shares no code with Ringless."""

import json
from functools import cache
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image
from reading import ringless

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
GAMMA, RADIUS, INSIDE, OUTSIDE = 1.4, 0.4, np.array([1, 2.5]), np.array([0.125, 0.25])


def pressure(q):
    return (GAMMA - 1) * (q[1] - (q[2:] ** 2).sum(0) / q[0] / 2)


def flux(q, axis):
    """The unknowns are the density, the energy and the momenta."""
    p, u = pressure(q), q[2 + axis] / q[0]
    f = q * u
    f[1] += p * u
    f[2 + axis] += p
    return f


def march(q, rate, steps, t_end, damp=np.positive):
    dt = t_end / steps
    for _ in range(steps):
        stage = q + dt * rate(q)
        stage = 0.75 * q + 0.25 * (stage + dt * rate(stage))
        q = damp((q + 2 * (stage + dt * rate(stage))) / 3)
    return q


def radii(n, rank):
    return np.sqrt(sum(x**2 for x in np.meshgrid(*[2 * np.arange(n) / n - 1] * rank, sparse=True)))


def spectral_density(n, rank, t_end, order=16):
    """By filtered Fourier collocation on a period of length 2."""
    k, axes = np.arange(n // 2 + 1), range(1, rank + 1)

    def times(symbol, q, axis):
        modes = np.fft.rfft(q.swapaxes(axis, -1)) * symbol
        return np.fft.irfft(modes, n).swapaxes(axis, -1)

    def damp(q):
        for axis in axes:
            q = times(np.exp(-36 * (2 * k / n) ** order), q, axis)
        return q

    def rate(q):
        return -sum(times(1j * np.pi * k, flux(q, axis - 1), axis) for axis in axes)

    inside = np.clip((RADIUS - radii(n, rank)) * n / 2 + 0.5, 0, 1)
    q = np.zeros((2 + rank, *inside.shape))
    q[:2] = np.multiply.outer(INSIDE, inside) + np.multiply.outer(OUTSIDE, 1 - inside)
    return march(damp(q), rate, int(3.1 * n * t_end), t_end, damp)[0]


@cache
def radial_density(rank, t_end, cells=4000):
    """By MUSCL with Rusanov's flux, on so many cells that its error does not count."""
    r = (np.arange(cells) + 0.5) / cells

    def rate(q):
        wide = np.c_[q[:, 1::-1] * [[1], [1], [-1]], q, q[:, -2:]]
        back, ahead = np.diff(wide)[:, :-1], np.diff(wide)[:, 1:]
        least = np.minimum(2 * np.minimum(abs(back), abs(ahead)), abs(back + ahead) / 2)
        half = (back * ahead > 0) * np.sign(back) * least / 2
        left, right = (wide[:, 1:-1] + half)[:, :-1], (wide[:, 1:-1] - half)[:, 1:]
        speed = abs(left[2] / left[0]) + np.sqrt(GAMMA * pressure(left) / left[0])
        through = (flux(left, 0) + flux(right, 0) - speed * (right - left)) / 2
        spreading = flux(q, 0) - np.outer([0, 0, 1], pressure(q))
        return -np.diff(through) * cells - (rank - 1) / r * spreading

    q = np.r_[np.where(r < RADIUS, INSIDE[:, None], OUTSIDE[:, None]), [0 * r]]
    return r, march(q, rate, int(3.5 * cells * t_end), t_end)[0]


def reconstructed(density, *options):
    np.save("in.npy", density)
    grids = " ".join(f"--grid{axis} fourier" for axis in ["", "-y", "-z"][: density.ndim])
    done = ringless(f"reconstruct in.npy {grids} {' '.join(options)} --json --force --out out.npy")
    assert done.returncode == 0, done.stderr
    return np.load("out.npy"), json.loads(done.stdout)


@pytest.mark.parametrize("n, t_end, order", [(128, 0.25, 16), (120, 0.25, 12), (144, 0.22, 16)])
def test_the_shock_and_the_contact_are_found_and_nothing_else(n, t_end, order):
    data, (r, rho) = spectral_density(n, 2, t_end, order), radial_density(2, t_end)
    truth = np.interp(radii(768, 2), r, rho)
    raw, _ = reconstructed(data, "--points 768 --method none")
    (own, estimate), said = reconstructed(data, "--points 768 --error")
    assert abs(raw - truth).mean() > 2.5 * abs(own - truth).mean()
    assert max(own.max() - truth.max(), truth.min() - own.min()) < 0.01 * np.ptp(truth)
    assert (abs(own - truth) <= estimate).mean() > 0.9

    steps = -np.diff(rho) * (r[1:] > 0.5)
    first = r[steps.argmax()]
    places = sorted([first, r[(steps * (abs(r[1:] - first) > 0.05)).argmax()]])
    middle = np.mean(said["interval"])
    found = [np.hypot(*(np.array([e["x"], e["y"]]) / middle - 1)) for e in said["edges"]]
    assert len(found) == 2 and all(edge["closed"] for edge in said["edges"])
    for radius, place in zip(sorted(found, key=np.mean), places, strict=True):
        assert abs(radius - place).max() < 1 / n


def test_a_fine_run_is_solver_output_although_its_contact_is_wrinkled():
    assert ringless("solve explosion --set points=448 --set snapshots=1 --out run").returncode == 0
    with h5py.File("run/snapshots.h5") as file:
        own, said = reconstructed(file["rho"][-1])
    assert "solver output" in said["explanation"] and own.min() > 0.124
    assert max(said["edges"], key=lambda edge: len(edge["x"]))["closed"]


def test_a_whole_volume_loses_its_ringing_and_keeps_its_mass():
    data, (r, rho) = spectral_density(48, 3, 0.2), radial_density(3, 0.2)
    truth = np.interp(radii(96, 3), r, rho)
    raw, _ = reconstructed(data, "--points 96 --method none")
    (own, estimate), said = reconstructed(data, "--points 96 --error")
    assert "along x, y and z" in said["explanation"]
    assert "--origin" in said["warnings"][0]
    assert abs(raw - truth).mean() > 1.2 * abs(own - truth).mean()
    assert truth.min() - own.min() < (truth.min() - raw.min()) / 3
    assert (abs(own - truth) <= estimate).mean() > 0.9
    at_nodes, _ = reconstructed(data)
    assert abs(at_nodes.mean() - data.mean()) < 1e-12


def test_the_fields_of_a_plane_jump_together():
    assert ringless("solve explosion --set points=96 --out run").returncode == 0
    done = ringless("reconstruct run --field rho,p --points 700 --json --out all.h5")
    [rho, p] = json.loads(done.stdout)
    assert len(rho["edges"]) == 2
    # The pressure jumps at the shock, but not at the contact.
    shock, [own] = max(rho["edges"], key=lambda edge: max(edge["x"])), p["edges"]
    np.testing.assert_allclose([own["x"], own["y"]], [shock["x"], shock["y"]], atol=1e-8)
    with h5py.File("all.h5") as file:
        assert (file["p"][-1] / file["rho"][-1]).max() < 1.1 * 1.062


def test_the_radial_truth_agrees_with_an_independent_solver():
    assert ringless("case explosion --set points=96 --set baseline=false --out run").returncode == 0
    said = json.loads(Path("run/summary.json").read_text())["reconstruction"]["mean_error"]
    assert ringless("reconstruct run --points 601 --out rho.npy").returncode == 0
    x = np.linspace(-1, 1, 601)
    truth = np.interp(np.hypot(x, x[:, None]), *radial_density(2, 0.25))
    assert said == pytest.approx(abs(np.load("rho.npy") - truth).mean(), rel=0.1)


def test_a_plot_takes_limits_labels_and_colours():
    assert ringless("solve explosion --set points=32 --set snapshots=1 --out run").returncode == 0
    style = "--xlim 0,0.1 --ylim -0.1,0 --clim 2,3 --colormap gray"

    def drawn(words):
        assert ringless(f"plot run {style} {words} --force --out a.png").returncode == 0
        return np.asarray(Image.open("a.png").convert("RGB")).astype(int)

    plain = drawn("")
    assert np.ptp(plain, axis=2).max() == 0 and plain[450, 450].max() == 0
    assert plain[:80].min() == 0 and len(drawn("--title=")) < len(plain) - 80
    for label in ["--xlabel", "--ylabel", "--clabel"]:
        assert (drawn(f"{label} words") != plain).any()
    for wrong, cause in [
        ("--xlim 2,3", "outside"),
        ("--clim 1,0", "--clim"),
        ("--cmap jet", "magma"),
    ]:
        done = ringless(f"plot run {wrong} --out b.png")
        assert done.returncode == 2 and cause in done.stderr.decode()
