"""The diagnostics of a Boussinesq run against a NumPy solver that shares no code with it."""

import h5py
import numpy as np
import pytest
from reading import ringless

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
NX, NY, DT, STEPS, NU, KAPPA, GRAVITY = 96, 80, 0.004, 375, 0.01, 0.002, (0.6, -0.8)
KX, KY = np.meshgrid(np.fft.fftfreq(NX, 1 / NX), np.fft.fftfreq(NY, 1 / NY))
K2 = KX**2 + KY**2


def values(modes):
    return np.fft.ifft2(modes).real


def velocity(omega):
    psi = omega / np.where(K2 > 0, K2, 1)
    return values(1j * KY * psi), values(-1j * KX * psi)


def rate(state):
    u, v = velocity(state[1])
    change = -np.fft.fft2(u * values(1j * KX * state) + v * values(1j * KY * state))
    change[0] -= KAPPA * K2 * state[0]
    change[1] += 1j * (GRAVITY[1] * KX - GRAVITY[0] * KY) * state[0] - NU * K2 * state[1]
    return change


def measured(state):
    (rho, omega), (u, v) = values(state), velocity(state[1])
    return {
        "mass": rho.mean(),
        "rho_min": rho.min(),
        "rho_max": rho.max(),
        "omega_max": abs(omega).max(),
        "grad_rho_max": np.hypot(values(1j * KX * state[0]), values(1j * KY * state[0])).max(),
        "energy": (u * u + v * v).mean() / 2,
        "enstrophy": (omega**2).mean() / 2,
        "power": (rho * (GRAVITY[0] * u + GRAVITY[1] * v)).mean(),
    }


@pytest.fixture(scope="module")
def reference():
    """The diagnostics at each step of RK4, and the last state."""
    x, y = np.meshgrid(2 * np.pi * np.arange(NX) / NX, 2 * np.pi * np.arange(NY) / NY)
    state = np.fft.fft2([np.exp(np.sin(x) * np.cos(y)), 0.5 * np.cos(x + 2 * y)])
    rows = [measured(state)]
    for _ in range(STEPS):
        a = rate(state)
        b = rate(state + DT / 2 * a)
        c = rate(state + DT / 2 * b)
        state = state + DT / 6 * (a + 2 * b + 2 * c + rate(state + DT * c))
        rows.append(measured(state))
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}, state


@pytest.mark.parametrize("more", ["", "start_points=16"])
def test_the_history_and_the_spectra(reference, more):
    settings = (
        f"points={NX},{NY} dt={DT} t_end={DT * STEPS} snapshots=1 viscosity={NU}"
        f" diffusivity={KAPPA} gravity={GRAVITY[0]},{GRAVITY[1]} filter_order=0"
        f" initial=exp(sin(x)*cos(y)) initial_omega=0.5*cos(x+2*y) {more}"
    )
    done = ringless("solve boussinesq --out run --set " + " --set ".join(settings.split()))
    assert (done.returncode, done.stderr) == (0, b"")
    series, state = reference
    with h5py.File("run/history.h5") as history, h5py.File("run/spectra.h5") as spectra:
        steps = np.rint(history["t"][:] / DT).astype(int)
        assert len(steps) == 31
        for name in series.keys() - {"power"}:
            np.testing.assert_allclose(history[name], series[name][steps], rtol=1e-5, err_msg=name)
        for name, integrand, tolerance in [
            ("omega_max_integral", series["omega_max"], 1e-3),
            ("grad_rho_max_integral", series["grad_rho_max"], 1e-3),
            ("work", series["power"], 1e-4),
            ("dissipation", 2 * NU * series["enstrophy"], 1e-3),
        ]:
            assert history[name][-1] == pytest.approx(np.trapezoid(integrand, dx=DT), rel=tolerance)
        assert abs(history["energy_balance"][:]).max() < 1e-4 * series["energy"].max()
        shells = np.rint(np.sqrt(K2)).astype(int).ravel()
        for name, modes in zip(["rho", "omega"], state / (NX * NY), strict=True):
            sums = np.bincount(shells, abs(modes.ravel()) ** 2)
            np.testing.assert_allclose(spectra[name][-1, 1:20], sums[1:20], rtol=1e-3)
        assert spectra["x"][:20] == pytest.approx(np.arange(20))
